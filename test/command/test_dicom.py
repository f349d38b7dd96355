"""DICOM images, segmentations and contours, against pydicom, highdicom and dciodvfy."""

import copy
import subprocess

import highdicom
import nibabel
import numpy as np
import pydicom
import pytest
from conftest import Command, ball, save
from files import FLIP, SIZE, Seen, circle, decimals, inside, item, save_slices, saved, scanned, slices_of, structures
from pydicom import uid
from pydicom.sr.codedict import codes

SYNTAXES = [uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian, uid.DeflatedExplicitVRLittleEndian]
SYNTAXES += [uid.RLELossless, uid.JPEGLSLossless]
X, Y, Z = np.indices(SIZE)
PARTS = {"Läsion": ball(SIZE, 3), "gaps": (X < 7) & (Y > 3) & np.isin(Z, (1, 4, 7))}


def enhanced(slices, order):
    """One file with each slice's position and slope in a frame of its own."""
    data = copy.deepcopy(slices[0])
    data.file_meta = pydicom.dataset.FileMetaDataset()
    data.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian
    measures = item(PixelSpacing=data.PixelSpacing, SliceThickness=data.SliceThickness)
    plane = item(ImageOrientationPatient=data.ImageOrientationPatient)
    data.SharedFunctionalGroupsSequence = [item(PixelMeasuresSequence=[measures], PlaneOrientationSequence=[plane])]
    data.PerFrameFunctionalGroupsSequence = [
        item(
            PlanePositionSequence=[item(ImagePositionPatient=each.ImagePositionPatient)],
            FrameContentSequence=[item(TemporalPositionIndex=each.get("TemporalPositionIdentifier", 1))],
            PixelValueTransformationSequence=[
                item(RescaleSlope=each.RescaleSlope, RescaleIntercept=each.RescaleIntercept)
            ],
        )
        for each in (slices[place] for place in order)
    ]
    for name in ("ImagePositionPatient", "ImageOrientationPatient", "PixelSpacing", "RescaleSlope", "RescaleIntercept"):
        delattr(data, name)
    data.SOPClassUID, data.NumberOfFrames = uid.EnhancedCTImageStorage, len(order)
    data.PixelData = b"".join(slices[place].PixelData for place in order)
    return data


@pytest.mark.parametrize("seed", range(12))
def test_a_series_in_any_orientation_type_and_syntax(tmp_path, seed):
    values, affine, slices = scanned(seed, ["u1", "u2", "i2"][seed % 3], slope=[1, 0.25][seed % 2], intercept=-3 * seed)
    for data in slices:
        if (syntax := SYNTAXES[seed % 5]).is_compressed:
            data.compress(syntax, generate_instance_uid=False)
        data.file_meta.TransferSyntaxUID = syntax
        data.SOPClassUID = [uid.CTImageStorage, uid.SecondaryCaptureImageStorage][seed // 6]
    Seen(tmp_path, save_slices(tmp_path / "in", slices)).matches(values * [1, 0.25][seed % 2] - 3.0 * seed, affine)


@pytest.mark.parametrize("seed", range(4))
def test_frames_in_any_order_with_their_own_slopes(tmp_path, seed):
    values, affine, slices = scanned(seed)
    for z, data in enumerate(slices):
        data.RescaleSlope, data.RescaleIntercept = 1 + z / 8, z
        data.ImagePositionPatient = decimals(np.round(np.array(data.ImagePositionPatient, float), 4))
    path = saved(tmp_path / "in.dcm", enhanced(slices, np.random.default_rng(seed).permutation(len(slices))))
    Seen(tmp_path, path).matches(values * (1 + Z / 8) + Z, affine)


def test_time_points_form_an_axis_and_copies_are_refused(tmp_path):
    values, affine, first = scanned(1)
    second = slices_of(values // 2, affine)
    assert "one position" in Seen(tmp_path, saved(tmp_path / "a.dcm", enhanced(first + second, range(18)))).said
    for data in second:
        data.TemporalPositionIdentifier, data.SOPInstanceUID = 2, data.SOPInstanceUID + "0"
    for path in (
        saved(tmp_path / "a.dcm", enhanced(first + second, range(18))),
        save_slices(tmp_path / "in", first + second),
    ):
        Seen(tmp_path, path).matches(np.stack([values, values // 2], axis=-1), affine)
        Seen(tmp_path, path, "--time-point", 1).matches(values // 2, affine)


def test_a_tilted_gantry_and_one_slice(tmp_path):
    values, affine, _ = scanned(2)
    affine[:3, 2] += 0.4 * affine[:3, 1]
    slices = slices_of(values, affine)
    seen = Seen(tmp_path, save_slices(tmp_path / "in", slices)).matches(values, affine)
    assert seen.volume == pytest.approx(values.size * np.linalg.det(affine))
    seen = Seen(tmp_path, next((tmp_path / "in").glob("4.*"))).matches(values[..., 3:4])
    assert seen.volume == pytest.approx(
        values[..., 0].size * np.prod(slices[0].PixelSpacing) * slices[0].SliceThickness
    )
    assert "Give the folder" in seen.said


def test_a_mosaic_without_its_private_header_is_named(tmp_path):
    data = scanned(1)[2][0]
    data.ImageType = ["ORIGINAL", "PRIMARY", "M", "MOSAIC"]
    seen = Seen(tmp_path, saved(tmp_path / "in.dcm", data))
    assert seen.status == 1 and "mosaic" in seen.said


def seg_of(slices, pixels, kind="BINARY", **options):
    tissue = {"segmented_property_category": codes.SCT.Tissue, "segmented_property_type": codes.SCT.Tissue}
    segments = [
        highdicom.seg.SegmentDescription(number, name, algorithm_type="MANUAL", **tissue)
        for number, name in enumerate(PARTS, 1)
    ]
    pixels = np.ascontiguousarray(pixels.transpose(2, 1, 0, 3))
    seg = highdicom.seg.Segmentation(
        slices, pixels, kind, segments, "1.2.8", 2, "1.2.8.1", 1, "a", "b", "c", "d", **options
    )
    seg.SpecificCharacterSet = "ISO_IR 100"
    return seg


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(["BINARY", "BINARY", "FRACTIONAL", "LABELMAP"])))
def test_segments_of_a_seg_are_picked_by_name(tmp_path, seed, kind):
    values, affine, slices = scanned(seed)
    parts = dict(PARTS, gaps=PARTS["gaps"] & ~PARTS["Läsion"]) if kind == "LABELMAP" else PARTS
    pixels = np.stack(list(parts.values()), axis=-1)
    seg = saved(tmp_path / "seg.dcm", seg_of(slices, 0.2 + 0.6 * pixels if kind == "FRACTIONAL" else pixels, kind))
    mirrored = FLIP @ affine @ nibabel.affines.from_matvec(np.diag([-1, 1, 1]), [SIZE[0] - 1, 0, 0])
    nibabel.Nifti1Image(values[::-1], mirrored).to_filename(tmp_path / "converted.nii")
    folder = save_slices(tmp_path / "in", slices)
    for name, part in parts.items():
        np.testing.assert_array_equal(inside(tmp_path, folder, seg, name), part)
        np.testing.assert_array_equal(inside(tmp_path, tmp_path / "converted.nii", seg, name)[::-1], part)
    np.testing.assert_array_equal(inside(tmp_path, folder, seg), pixels.any(axis=-1))
    assert '"gaps"' in Seen(tmp_path, folder, "--mask", seg, "--mask-segment", "liver").said


def test_a_fractional_seg_is_a_prior(tmp_path):
    values, _, slices = scanned(1)
    bright = values > 0
    seg = saved(
        tmp_path / "seg.dcm", seg_of(slices, np.stack([0.1 + 0.8 * bright, 0.9 - 0.8 * bright], -1), "FRACTIONAL")
    )
    labels = Command("mixture", tmp_path).labels(save_slices(tmp_path / "in", slices), "--prior", seg)
    np.testing.assert_array_equal(labels.T == 1, bright)


@pytest.mark.parametrize("seed", range(3))
def test_contours_are_filled_with_their_holes(tmp_path, seed):
    values, affine, slices = scanned(seed)
    outlines = {"ring": [circle(radius, z) for z in (2, 3, 4, 7) for radius in (4.6, 2.1)], "all": [circle(40, 1)]}
    contours = saved(tmp_path / "rt.dcm", structures(affine, outlines))
    distance = np.hypot(X - 6.2, Y - 5.7)
    ring = (distance < 4.6) & (distance > 2.1) & np.isin(Z, (2, 3, 4, 7))
    folder = save_slices(tmp_path / "in", slices)
    np.testing.assert_array_equal(inside(tmp_path, folder, contours, "ring"), ring)
    np.testing.assert_array_equal(inside(tmp_path, folder, contours), ring | (Z == 1))
    # Resampled to three times as many slices, on another axis.
    finer = (affine @ nibabel.affines.from_matvec(np.diag([1, 1, 1 / 3]), [0, 0, -1 / 3]))[:, [2, 1, 0, 3]]
    nibabel.Nifti1Image(values.repeat(3, axis=2).T, FLIP @ finer).to_filename(tmp_path / "fine.nii")
    np.testing.assert_array_equal(inside(tmp_path, tmp_path / "fine.nii", contours, "ring").T, ring.repeat(3, axis=2))
    assert "RTSTRUCT" in Seen(tmp_path, contours).said


def test_contours_across_the_images_slices_keep_their_volume(tmp_path):
    turn = nibabel.affines.from_matvec(nibabel.eulerangles.euler2mat(0.3, 0.4, 0.2) * 2, [12, 6, 12])
    contours = saved(tmp_path / "rt.dcm", structures(turn, {"drum": [circle(4, z) for z in range(6)]}))
    image = save(tmp_path / "in.nrrd", np.random.default_rng(1).normal(size=(50, 50, 50)))
    assert inside(tmp_path, image, contours).sum() == pytest.approx(np.pi * 8**2 * 12, rel=0.03)


def test_an_export_gives_its_scan_and_its_contours(tmp_path):
    values, affine, slices = scanned(1)
    dose = scanned(2, series="1.2.0")[2][0]
    dose.Modality, dose.SOPClassUID, dose.DoseGridScaling = "RTDOSE", uid.RTDoseStorage, 0.5
    contours = structures(affine, {"all": [circle(40, 2)]})
    contours.StructureSetROISequence[0].ReferencedFrameOfReferenceUID = "1.2.77"
    folder = save_slices(tmp_path / "in", [*slices, dose, contours])
    assert "RTDOSE" not in Seen(tmp_path, folder).matches(values, affine).said
    Seen(tmp_path, folder, "--series", "1.2.0").matches(0.5 * dose.pixel_array.T[..., None])
    seen = Seen(tmp_path, folder, "--mask", folder)
    assert ((seen.labels() > 0) == (Z == 2)).all() and "another frame of reference" in seen.said


@pytest.mark.parametrize("seed", range(4))
def test_a_written_seg_is_valid_and_refers_to_its_source(tmp_path, seed):
    _, affine, slices = scanned(seed)
    source = (
        save_slices(tmp_path / "in", slices)
        if seed % 2
        else saved(tmp_path / "in.dcm", enhanced(slices, range(8, -1, -1)))
    )
    seeds = saved(tmp_path / "seeds.dcm", seg_of(slices, np.stack([X + Z > 14, X + Z < 4], axis=-1)))
    mask = saved(tmp_path / "mask.dcm", seg_of(slices, np.stack([Z != 3, Z < 0], axis=-1)))
    cut, marks = Command("normalized-cut", tmp_path), ["--seeds", seeds, "--mask", mask]
    labels = cut.labels(source, *marks)
    assert cut.run(source, tmp_path / "out.dcm", *marks).returncode == 0

    checked = subprocess.run(["dciodvfy", tmp_path / "out.dcm"], capture_output=True, text=True, errors="replace")
    assert "Segmentation" in checked.stderr and "Error" not in checked.stderr, checked.stderr
    seg = highdicom.seg.segread(tmp_path / "out.dcm")
    for name in ("PatientName", "PatientID", "StudyInstanceUID", "StudyDate", "FrameOfReferenceUID"):
        assert seg.get(name) == slices[0].get(name)
    described = [(each.SegmentLabel, each.SegmentAlgorithmName) for each in seg.SegmentSequence]
    assert described == [(name, "varseg normalized-cut") for name in PARTS]
    options = {"combine_segments": True, "assert_missing_frames_are_empty": True}
    if seed % 2:
        found = seg.get_pixels_by_source_instance([each.SOPInstanceUID for each in slices], **options)
    else:
        found = seg.get_pixels_by_source_frame(slices[0].SOPInstanceUID, range(9, 0, -1), **options)
    np.testing.assert_array_equal(found, labels)
    volume = seg.get_volume(combine_segments=True)
    placed = (
        np.linalg.inv(affine) @ volume.affine @ np.c_[np.argwhere(volume.array == 1), np.ones((labels == 1).sum())].T
    )
    assert (labels.T[tuple(np.round(placed[:3]).astype(int))] == 1).all() and np.abs(
        placed - np.round(placed)
    ).max() < 0.01
    np.testing.assert_array_equal(inside(tmp_path, source, tmp_path / "out.dcm", "gaps"), labels.T == 2)


def test_a_seg_needs_a_dicom_source(command, image):
    assert "has to be DICOM" in command.refusal(image, output="out.dcm")
