"""Image files as people save them."""

import gzip
import random
import resource

import nibabel
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
import tifffile
from conftest import ball, dice, read, save, scan, scribbles
from PIL import Image

TRUTH = ball((20, 22, 24), 6.5)
TURN = np.array([[0.8, -0.36, 0.48], [0.6, 0.48, -0.64], [0, 0.8, 0.6]])


def test_formats_types_and_names_give_the_same_labels(command, image, tmp_path):
    marks = command.marks()
    expected = command.object(image, *marks)
    assert dice(expected, TRUTH) > 0.9
    kinds = {"a.nii": "f8", "b.nii.gz": "u1", "c.mha": "i4", "d.mhd": "f4", "e.tif": "u2", "f.nhdr": "i8"}
    for name, kind in kinds.items():
        assert (command.object(save(tmp_path / name, scan().astype(kind)), *marks) == expected).all(), name
    for old, new in {"b.nii.gz": "Tête à 3 T.NII.GZ", "a.nii": "a b.NII", "c.mha": "C.MHA"}.items():
        assert (command.object((tmp_path / old).rename(tmp_path / new), *marks) == expected).all(), new
    assert "upper case" in command.refusal((tmp_path / "a b.NII").rename(tmp_path / "a.Nii"))


def test_one_time_point_big_endian_and_a_slope(command, image, tmp_path):
    marks = command.marks()
    header = nibabel.Nifti1Header(endianness=">")
    header.set_data_dtype("i2")
    volume = nibabel.Nifti1Image(scan().T[..., None], np.diag([-1.0, -1, 1, 1]), header)
    volume.header.set_slope_inter(-2, 5)
    volume.header["pixdim"][4] = 0
    volume.to_filename(tmp_path / "4d.nii")
    found = command.labels(tmp_path / "4d.nii", *marks, output="out.nii")
    assert dice(found == 1, TRUTH) > 0.9  # The slope makes the ball the darker class.


def test_alpha_palettes_and_dots_per_inch(command, tmp_path):
    grey = scan((40, 44)).astype(np.uint8)
    marks = command.marks(grey.shape, suffix=".png")
    expected = command.object(save(tmp_path / "grey.png", grey), *marks, output="out.png")
    for mode in ("P", "LA", "RGBA"):
        picture = Image.fromarray(grey).convert(mode)
        if mode != "P":
            picture.putalpha(Image.fromarray(np.random.default_rng(1).integers(1, 256, grey.shape, np.uint8)))
        picture.save(tmp_path / "picture.png")
        assert (command.object(tmp_path / "picture.png", *marks) == expected).all(), mode
    Image.fromarray(grey).save(tmp_path / "photo.JPG", dpi=(300, 300), quality=98)
    assert dice(command.object(tmp_path / "photo.JPG", *marks), expected) > 0.97
    assert command.report["volumes"]["1"] == np.count_nonzero(read(tmp_path / "out.nrrd") == 1)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_each_colour_of_a_scribble_is_a_label(cut, tmp_path, mode):
    grey = save(tmp_path / "grey.png", scan((40, 44)).astype(np.uint8))
    numbers = scribbles((40, 44))
    colours = np.array([[9, 9, 9, 0] if mode == "RGBA" else [0, 0, 0, 255], [0, 200, 0, 255], [255, 0, 0, 255]], "u1")
    Image.fromarray(colours[numbers]).convert(mode).save(tmp_path / "colours.png")
    expected = cut.labels(grey, "--seeds", save(tmp_path / "numbers.png", numbers))
    assert (cut.labels(grey, "--seeds", tmp_path / "colours.png") == expected).all()


@pytest.mark.parametrize("output", ["out.nii.gz", "out.nrrd", "out.mhd", "out.hdr"])
def test_the_output_overlays_an_oblique_input(command, tmp_path, output):
    oblique = sitk.GetImageFromArray(scan())
    oblique.SetDirection(TURN.ravel())
    oblique.SetSpacing((0.9, 1.0, 1.2))
    oblique.SetOrigin((83.020264, -7, 12))
    path = save(tmp_path / "oblique.nii.gz", oblique)
    assert dice(command.object(path, *command.marks(like=oblique), output=output), TRUTH) > 0.9
    result = sitk.ReadImage(str(tmp_path / output))
    for corner in ((0, 0, 0), (23, 0, 19), (0, 21, 0)):
        assert np.allclose(*(each.TransformIndexToPhysicalPoint(corner) for each in (result, oblique)), atol=1e-3)
    if output in ("out.nii.gz", "out.hdr"):
        assert np.allclose(nibabel.load(tmp_path / output).affine, nibabel.load(path).affine, atol=1e-4)


def test_a_sheared_sform_is_refused_or_kept(command, tmp_path):
    sheared = np.diag([-1.0, -1, 1, 1])
    sheared[0, 2] = 0.3
    volume = nibabel.Nifti1Image(scan().T, sheared)
    volume.to_filename(tmp_path / "sheared.nii")
    marks = command.marks()
    assert "sheared.nii: its sform is sheared" in command.refusal(tmp_path / "sheared.nii", *marks)
    volume.set_qform(np.diag([-1.0, -1, 1, 1]), 1)
    volume.to_filename(tmp_path / "both.nii")
    command.labels(tmp_path / "both.nii", *marks, output="out.nii")
    assert np.allclose(nibabel.load(tmp_path / "out.nii").affine, sheared)


@pytest.mark.parametrize("name", ["nan.nii.gz", "nan.nrrd"])
def test_nan_is_not_read_as_zero(command, tmp_path, name):
    values = scan().astype(np.float32)
    values[1, 2, 3] = np.nan
    message = command.refusal(save(tmp_path / name, values), *command.marks())
    assert "1 NaN" in message and "(3, 2, 1)" in message


def write_series(folder, values, uid="1.2.3", heights=None):
    """One file a slice, in shuffled order, without endings, and each with its own intercept."""
    folder.mkdir(exist_ok=True)
    for number, z in enumerate(random.Random(1).sample(range(len(values)), len(values))):
        data = pydicom.Dataset()
        data.SOPClassUID, data.SOPInstanceUID = pydicom.uid.CTImageStorage, f"{uid}.{number}"
        data.SeriesInstanceUID, data.SeriesDescription, data.Modality = uid, f"series {uid}", "CT"
        data.ImagePositionPatient = [0, 0, heights[z] if heights else z]
        data.ImageOrientationPatient, data.PixelSpacing = [1, 0, 0, 0, 1, 0], [1, 1]
        data.RescaleSlope, data.RescaleIntercept = 0.5 if z % 2 else 1, -40 * z
        data.set_pixel_data(((values[z] + 40 * z) / data.RescaleSlope).astype(np.uint16), "MONOCHROME2", 16)
        data.save_as(folder / f"IM{uid[-1]}{number}", enforce_file_format=True)
    return folder


def test_a_dicom_folder(command, image, tmp_path):
    marks = command.marks()
    expected = command.object(image, *marks)
    folder = write_series(tmp_path / "dicom", scan())
    (folder / "README").write_text("stray")
    (folder / ".DS_Store").write_bytes(random.Random(2).randbytes(4000))
    assert (command.object(folder, *marks) == expected).all()
    assert command.done.stderr == ""

    write_series(folder, scan()[:4], uid="1.2.2")
    message = command.refusal(folder, *marks)
    assert "--series" in message and "series 1.2.2" in message and "20 files" in message
    for choice in ("2", "1.2.3"):
        assert (command.object(folder, *marks, "--series", choice) == expected).all()


def test_uneven_repeated_and_cut_dicom_slices(command, tmp_path):
    marks = command.marks()
    command.labels(write_series(tmp_path / "uneven", scan(), heights=[*range(19), 19.5]), *marks)
    assert "uneven gaps" in command.done.stderr and "uneven gaps" in command.report["warnings"][0]
    assert "one position" in command.refusal(write_series(tmp_path / "twice", scan(), heights=[*range(10)] * 2), *marks)
    folder = write_series(tmp_path / "cut", scan())
    whole = (folder / "IM35").read_bytes()
    for size in (150, 400, len(whole) - 100):
        (folder / "IM35").write_bytes(whole[:size])
        assert "IM35" in command.refusal(folder, *marks)


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("name", ["nii", "nii.gz", "nrrd", "mha", "mhd", "nhdr", "hdr", "tif", "png", "jpg"])
def test_a_truncated_file_is_refused(cut, tmp_path, name, compressed):
    values = scan((60, 64)) if name in ("png", "jpg") else scan()
    (folder := tmp_path / "files").mkdir()
    path = folder / f"short.{name}"
    sitk.WriteImage(sitk.GetImageFromArray(values.astype(np.uint8)), str(path), compressed)
    largest = max(folder.iterdir(), key=lambda file: file.stat().st_size)
    whole = largest.read_bytes()
    for size in (0, 30, len(whole) // 2, len(whole) * 9 // 10):
        largest.write_bytes(whole[:size])
        assert path.name in cut.refusal(path), size


def test_a_tiff_with_its_pages_first_and_a_damaged_archive_are_refused(cut, tmp_path):
    tifffile.imwrite(tmp_path / "one.tif", scan((60, 64)))
    (tmp_path / "one.tif").write_bytes((tmp_path / "one.tif").read_bytes()[:-500])
    assert "one.tif" in cut.refusal(tmp_path / "one.tif")
    packed = bytearray(gzip.compress(save(tmp_path / "a.nii", scan()).read_bytes(), 0))
    packed[5000] ^= 1
    (tmp_path / "bad.nii.gz").write_bytes(packed)
    assert "bad.nii.gz" in cut.refusal(tmp_path / "bad.nii.gz")


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


@pytest.mark.parametrize("side, cause", [(100000, "limits are"), (1000, "GB of memory")])
def test_a_huge_header_is_refused_before_allocating(command, tmp_path, side, cause):
    sizes = f"{side} {side} {side}"
    (tmp_path / "a.nrrd").write_text(f"NRRD0004\ntype: uchar\ndimension: 3\nsizes: {sizes}\nencoding: raw\n\nabc")
    (tmp_path / "a.mha").write_text(f"NDims = 3\nDimSize = {sizes}\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n")
    for name in ("a.nrrd", "a.mha"):
        message = command.refusal(tmp_path / name, preexec_fn=cap_memory)
        assert name in message and cause in message


def test_a_job_past_the_memory_is_refused_with_an_estimate(cut, tmp_path):
    values = np.zeros((400, 400, 400), np.uint8)
    values[:200] = 1
    sitk.WriteImage(sitk.GetImageFromArray(values), str(tmp_path / "large.nrrd"), True, 1)
    message = cut.refusal(tmp_path / "large.nrrd", preexec_fn=cap_memory)
    assert "GB of memory" in message and "--mask" in message


def test_deep_json_is_refused(cut, image, tmp_path):
    (tmp_path / "deep.json").write_text("[" * 5_000_000)
    for flag in ("--seed", "--constraints"):
        assert "nested" in cut.refusal(image, flag, tmp_path / "deep.json", preexec_fn=cap_memory)


CONSTRAINTS = '{"format":"varseg-constraints","format_version":1,"constraints":[{"lower":0,"terms":['
MARKUPS = '{"markups":[{"controlPoints":['


@pytest.mark.parametrize(
    ("flag", "name", "start", "entry", "megabytes"),
    [
        ("--constraints", "a.json", CONSTRAINTS, '{"index":[1,2,3]},', 230),
        ("--constraints", "a.json", CONSTRAINTS, "[],", 230),
        ("--constraints", "a.json", CONSTRAINTS, "\n", 230),
        ("--seed", "a.mrk.json", MARKUPS, '{"position":[1,2,3]},', 200),
        ("--seed", "a.mrk.json", MARKUPS, '{"position":[1,2,3]},', 90),
        ("--seed", "a.fcsv", "# CoordinateSystem = LPS\n", "\n", 90),
        ("--seed", "a.fcsv", "# CoordinateSystem = LPS\n", ",", 90),
    ],
)
def test_oversize_text_is_refused_before_it_is_built(cut, image, tmp_path, flag, name, start, entry, megabytes):
    (tmp_path / name).write_text(start + entry * (megabytes * 1_000_000 // len(entry)))
    message = cut.refusal(image, flag, tmp_path / name, preexec_fn=cap_memory)
    (tmp_path / name).unlink()
    assert name in message and "limit" in message
