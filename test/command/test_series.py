"""DICOM series as scanners and other programs write them, against pydicom, highdicom and ITK."""

import copy
import json
import subprocess

import highdicom
import imagecodecs
import nibabel
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from conftest import Command, ball, scan
from files import Seen, circle, inside, item, save_slices, saved, scanned, slices_of, structures
from pydicom import uid

HEIGHTS = [0, 4, 8, 9, 10, 11, 12, 13, 14, 16, 18, 22]
CLICK = ["--seed", "11,10,9", "--coordinates", "voxel"]


@pytest.fixture
def uneven(tmp_path):
    """A ramp along the patient, so that interpolation is exact."""
    x, y, z = np.indices((13, 12, 23))
    values = (10 * z + 400 * (x > 6) + y).astype("i2")
    slices = [slices_of(values, np.eye(4))[height] for height in HEIGHTS]
    return values, slices, save_slices(tmp_path / "in", slices)


def test_uneven_slices_count_where_they_lie(tmp_path, uneven):
    values, _, folder = uneven
    assert "uneven gaps" in Seen(tmp_path, folder).matches(values, np.eye(4)).said


def test_masks_that_were_drawn_on_uneven_slices_stay_on_them(tmp_path, uneven):
    _, _, folder = uneven
    wanted = [2, 3, 4, 5, 15, 16]  # Those nearest to the slices at 4 and 16 mm.
    reader = sitk.ImageSeriesReader()
    reader.SetFileNames(reader.GetGDCMSeriesFileNames(str(folder)))
    mask = sitk.Image(reader.Execute() > 1e4)
    mask[:, :, 1] = mask[:, :, 9] = 1
    sitk.WriteImage(sitk.DICOMOrient(mask, "LAS"), tmp_path / "stacked.nii")
    contours = saved(tmp_path / "rt.dcm", structures(np.eye(4), {"all": [circle(40, 4), circle(40, 16)]}))
    for path in (tmp_path / "stacked.nii", contours):
        assert np.flatnonzero(inside(tmp_path, folder, path).all(axis=(0, 1))).tolist() == wanted


def test_a_seg_of_uneven_slices_has_their_positions_and_thicknesses(tmp_path, uneven):
    _, slices, folder = uneven
    seen = Seen(tmp_path, folder, output="out.dcm")
    checked = subprocess.run(["dciodvfy", seen.output], capture_output=True, text=True, errors="replace")
    assert "Segmentation" in checked.stderr and "Error" not in checked.stderr, checked.stderr
    seg = highdicom.seg.segread(seen.output)
    found = seg.get_pixels_by_source_instance([each.SOPInstanceUID for each in slices], combine_segments=True)
    np.testing.assert_array_equal(found.T, Seen(tmp_path, folder).labels()[..., HEIGHTS])
    frames = seg.PerFrameFunctionalGroupsSequence[: len(HEIGHTS)]
    assert [frame.PlanePositionSequence[0].ImagePositionPatient[2] for frame in frames] == HEIGHTS
    assert sum(frame.PixelMeasuresSequence[0].SliceThickness for frame in frames) == 23
    assert inside(tmp_path, folder, seen.output).all()


def test_a_tilted_scans_nifti_keeps_the_slices_axes_in_its_qform(tmp_path):
    values, affine, _ = scanned(2)
    affine[:3, 2] += 0.4 * affine[:3, 1]
    seen = Seen(tmp_path, save_slices(tmp_path / "in", slices_of(values, affine)), output="out.nii")
    written = nibabel.load(seen.output)
    np.testing.assert_allclose(written.get_qform()[:, [0, 1, 3]], written.get_sform()[:, [0, 1, 3]], atol=1e-3)
    assert "qform" in seen.said and "NRRD" in seen.said


def test_a_series_is_picked_by_place_number_description_or_file(tmp_path):
    values, affine, _ = scanned(1)
    for place, (number, description) in enumerate([(2, "Native"), (301, "Venous"), (7, "Late"), (8, "Late")], 1):
        slices = slices_of(values // place, affine, series=f"1.2.{place + 2}")
        for data in slices:
            data.SeriesNumber, data.SeriesDescription = number, description
        folder = save_slices(tmp_path / "in", slices)
    assert '2: "Venous", Series Number 301' in Seen(tmp_path, folder).said
    for wanted in (2, "number=301", "venous", folder / "1.4.2.1.dcm"):
        assert "Venous" in Seen(tmp_path, folder, "--series", wanted).matches(values // 2).said
    assert "give --series number=2" in Seen(tmp_path, folder, "--series", 2).said
    assert Seen(tmp_path, folder, "--series", "Late").status == 1


@pytest.mark.parametrize(
    "tell",
    [
        lambda time, z: {"InstanceNumber": 1 + z + 9 * time},
        lambda time, z: {"InstanceNumber": 1 + 3 * z + time},
        lambda time, z: {"DiffusionBValue": 500.0 * time},
        lambda time, z: {"FrameReferenceTime": 30000 * time, "InstanceNumber": 99 - z - 9 * time},
        lambda time, z: {"AcquisitionTime": f"1015{20 * time + z:02}"},
        lambda time, z: {"ImageType": ["DERIVED", "PRIMARY", "DIXON", ["FAT", "IN_PHASE", "WATER"][time]]},
    ],
)
def test_frames_at_one_position_form_a_fourth_axis(tmp_path, tell):
    values, affine, _ = scanned(1)
    volumes, slices = [values // (time + 1) for time in range(3)], []
    for time, volume in enumerate(volumes):
        for z, data in enumerate(slices_of(volume, affine)):
            data.update(tell(time, z) | {"SOPInstanceUID": f"1.2.3.{z + 1}.{3 - time}"})
            slices.append(data)
    Seen(tmp_path, save_slices(tmp_path / "in", slices)).matches(np.stack(volumes, axis=-1), affine)


def test_copies_under_new_uids_are_still_refused(tmp_path):
    slices = scanned(1)[2]
    copies = copy.deepcopy(slices)
    for data in copies:
        data.SOPInstanceUID += ".5"
    assert "copies" in Seen(tmp_path, save_slices(tmp_path / "in", slices + copies)).said


def test_a_deflated_seg_is_read_and_a_cut_one_refused(tmp_path):
    folder = save_slices(tmp_path / "in", slices_of(scan().T, np.eye(4)))
    wanted = Command("segment", tmp_path).labels(folder, *CLICK).T > 0
    assert Command("segment", tmp_path).run(folder, tmp_path / "seg.dcm", *CLICK).returncode == 0
    seg = pydicom.dcmread(tmp_path / "seg.dcm")
    seg.file_meta.TransferSyntaxUID = uid.DeflatedExplicitVRLittleEndian
    path = saved(tmp_path / "deflated.dcm", seg)
    np.testing.assert_array_equal(inside(tmp_path, folder, path), wanted)
    path.write_bytes(path.read_bytes()[:-40])
    assert "cut short" in Seen(tmp_path, folder, "--mask", path).said


@pytest.mark.parametrize(("syntax", "name"), [(uid.HTJ2KLossless, "HTJ2K"), ("1.2.840.10008.1.2.4.110", "JPEG XL")])
def test_a_newer_codec_is_read_or_named(tmp_path, syntax, name):
    values, affine, slices = scanned(1, "u2")
    for data in slices:
        encode = imagecodecs.htj2k_encode if name == "HTJ2K" else imagecodecs.jpegxl_encode
        data.PixelData = pydicom.encaps.encapsulate([bytes(encode(data.pixel_array))])
        data["PixelData"].VR, data["PixelData"].is_undefined_length = "OB", True
        data.file_meta.TransferSyntaxUID = uid.HTJ2KLossless
    folder = save_slices(tmp_path / "in", slices)
    for path in folder.iterdir():
        path.write_bytes(path.read_bytes().replace(uid.HTJ2KLossless.encode(), syntax.encode()))
    seen = Seen(tmp_path, folder)
    # ITK's own copy of OpenJPEG may be too old for HTJ2K.
    assert name in seen.said if seen.status else seen.matches(values, affine)


@pytest.mark.parametrize(
    ("terms", "name"),
    [
        ("GB18030", "肝脏"),
        ("ISO_IR 144", "Печень"),
        ("ISO_IR 101", "Wątroba"),
        ("ISO_IR 126", "Ήπαρ"),
        ("ISO 2022 IR 100", "Rückenmark"),
        (["", "ISO 2022 IR 87"], "GTV 肝臓 1"),
        (["", "ISO 2022 IR 149"], "간 2"),
        (["ISO 2022 IR 100", "ISO 2022 IR 144"], "Läsion Печень"),
    ],
)
def test_names_in_any_character_set_are_picked_and_passed_on(tmp_path, terms, name):
    _, affine, slices = scanned(1)
    contours = structures(affine, {name: [circle(40, 2)], "other": [circle(40, 4)]})
    for data in (contours, *slices):
        data.SpecificCharacterSet, data.PatientName, data.StudyDescription = terms, "A^B", name
    folder, path = save_slices(tmp_path / "in", slices), saved(tmp_path / "rt.dcm", contours)
    seen = Seen(tmp_path, folder, "--mask", path, "--mask-segment", name, output="out.dcm")
    assert seen.status == 0, seen.said
    assert pydicom.dcmread(seen.output).StudyDescription == name


@pytest.mark.parametrize("length", [60, 70])
def test_a_seg_keeps_64_letters_of_a_name_and_says_what_was_cut(tmp_path, length):
    slices, name = slices_of(scan().T, np.eye(4)), "я" * length
    for data in slices:
        data.SpecificCharacterSet, data.PatientName = "ISO_IR 144", "Иванов"
    marks = {"format": "varseg-marks", "format_version": 2, "objects": [{"label": 1, "name": name}]}
    marks["steps"] = [{"marks": [{"kind": "inside", "points": [[11, 10, 9]]}]}]
    (tmp_path / "marks.json").write_text(json.dumps(marks))
    folder = save_slices(tmp_path / "in", slices)
    done = Command("segment", tmp_path).run(folder, tmp_path / "out.dcm", "--marks", tmp_path / "marks.json")
    seg = pydicom.dcmread(tmp_path / "out.dcm")
    assert (seg.SegmentSequence[0].SegmentLabel, seg.PatientName) == (name[:64], "Иванов")
    assert ("was cut" in done.stderr) == (length > 64)


@pytest.mark.parametrize("second", [0.05, 0.02])
def test_an_ultrasounds_panes_of_other_scales_give_a_warning(tmp_path, second):
    data = slices_of(100 * ball((20, 20, 1), 5).astype("u1"), np.eye(4))[0]
    del data.PixelSpacing
    units = {"PhysicalUnitsXDirection": 3, "PhysicalUnitsYDirection": 3}
    data.SequenceOfUltrasoundRegions = [item(PhysicalDeltaX=cm, PhysicalDeltaY=cm, **units) for cm in (0.05, second)]
    seen = Seen(tmp_path, saved(tmp_path / "in.dcm", data))
    assert seen.affine[0, 0] == 0.5 and ("ultrasound regions" in seen.said) == (second != 0.05)


def test_no_output_replaces_a_slice_or_contours(tmp_path):
    _, affine, slices = scanned(1)
    folder = save_slices(tmp_path / "in", slices)
    contours = saved(tmp_path / "rt.dcm", structures(affine, {"all": [circle(40, 2)]}))
    for output in (next(folder.iterdir()), contours):
        assert "replace an input" in Command("mixture", tmp_path).refusal(folder, "--mask", contours, output=output)
