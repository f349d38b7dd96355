"""What other programs mean by their files, where the bare header would mislead."""

import json

import nibabel
import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from conftest import METHODS, Command, ball, dice, oblique, read, save, scan
from files import Seen

SHAPE = (20, 22, 24)
TRUTH = ball(SHAPE, 6.5)
CLICK = ["--seed", "11,10,9", "--coordinates", "voxel"]


@pytest.fixture
def segment(tmp_path):
    return Command("segment", tmp_path)


@pytest.mark.parametrize("writer", ["ITK", "nibabel"])
def test_a_mask_that_lost_its_header_is_matched_voxel_by_voxel(tmp_path, writer):
    mask = ball(SHAPE, 9).astype(np.uint8)
    if writer == "ITK":
        save(tmp_path / "mask.nii", mask)
    else:
        nibabel.Nifti1Image(mask.T, np.eye(4)).to_filename(tmp_path / "mask.nii")
    seen = Seen(tmp_path, save(tmp_path / "in.nrrd", oblique(scan())), "--mask", tmp_path / "mask.nii")
    np.testing.assert_array_equal(seen.labels().T > 0, mask)
    assert "warning" in seen.said and "header was lost" in seen.said


@pytest.mark.parametrize("order", "<>")
def test_analyze_lies_where_spms_origin_says(tmp_path, order):
    header = nibabel.Spm2AnalyzeImage.header_class(endianness=order)
    image = nibabel.Spm2AnalyzeImage(scan().T, None, header)
    image.header.set_zooms((2, 1.5, 3))
    image.header["origin"][:3] = (7, 12, 4)
    image.to_filename(tmp_path / "spm.img")
    seen = Seen(tmp_path, tmp_path / "spm.img", output="out.nii")
    np.testing.assert_allclose(nibabel.load(seen.output).affine, nibabel.load(tmp_path / "spm.img").affine)


@pytest.mark.parametrize(("unit", "seconds"), [("min", 120), ("ms", 0.002), ("hour", 7200), ("sec", 2)])
def test_imagejs_unit_of_time(tmp_path, unit, seconds):
    said = {"axes": "TZYX", "finterval": 2, "tunit": unit}
    tifffile.imwrite(tmp_path / "in.tif", np.stack([scan(), scan()]), imagej=True, metadata=said)
    written = nibabel.load(Seen(tmp_path, tmp_path / "in.tif", output="out.nii").output)
    assert written.header.get_zooms()[3] == pytest.approx(seconds)


def test_a_stack_that_calls_its_slices_channels_gives_a_warning(tmp_path):
    tifffile.imwrite(tmp_path / "in.tif", scan(), imagej=True)
    mixture = Command("mixture", tmp_path)
    mixture.labels(tmp_path / "in.tif", "--classes", 2, "--image-channel", 9)
    assert "20 planes are channels" in mixture.done.stderr


def test_an_ome_size_of_0_is_no_size(tmp_path):
    said = {"axes": "ZYX", "PhysicalSizeX": 500, "PhysicalSizeY": 500, "PhysicalSizeZ": 0}
    tifffile.imwrite(tmp_path / "in.ome.tif", scan(), metadata=said)
    seen = Seen(tmp_path, tmp_path / "in.ome.tif").matches(scan().T, np.diag([0.5, 0.5, 0.5, 1]))
    assert "no PhysicalSizeZ" in seen.said


@pytest.mark.parametrize("method", ["segment", *METHODS])
def test_the_unit_of_time_changes_no_mask(tmp_path, method):
    command, found = Command(method, tmp_path), []
    marks = ["--classes", 2] if method == "mixture" else ["--seed", "11,10,9,1", "--coordinates", "voxel"]
    marks += ["--background-seed", "1,1,1,1"] * (method == "normalized-cut")
    for step in (0.04, 40):
        image = nibabel.Nifti1Image(np.stack([scan(seed=time).T for time in range(3)], -1), np.eye(4))
        image.header.set_zooms((1, 1, 1, step))
        image.to_filename(tmp_path / "cine.nii")
        found.append(command.object(tmp_path / "cine.nii", *marks))
    np.testing.assert_array_equal(*found)
    assert dice(found[0][1], TRUTH) > 0.8


@pytest.mark.parametrize("method", ["segment", *METHODS])
def test_the_unit_of_a_channel_changes_no_mask(tmp_path, method):
    command, found = Command(method, tmp_path), []
    background = np.random.default_rng(2).normal(50, 5, SHAPE)
    for unit in (1, 1024):
        image = sitk.GetImageFromArray(np.stack([unit * background, scan()], -1).astype(np.float32), isVector=True)
        marks = CLICK if method == "segment" else command.marks()
        found.append(command.labels(save(tmp_path / "two.nrrd", image), *marks))
    np.testing.assert_array_equal(*found)
    assert dice(found[1] == found[1][9, 10, 11], TRUTH) > 0.85


def test_a_label_map_as_a_start_says_that_its_objects_became_one(tmp_path, image, segment):
    start = save(tmp_path / "start.nrrd", (TRUTH * (1 + (np.indices(SHAPE)[0] > 9))).astype(np.uint8))
    segment.labels(image, "--initial", start)
    assert "--initial-label" in segment.done.stderr
    segment.labels(image, "--initial", start, "--initial-label", 1, "--initial-label", 2)
    assert "became one" not in segment.done.stderr


@pytest.mark.parametrize("axis", range(3))
def test_a_closed_line_as_an_outline_is_filled_and_a_ring_is_not(tmp_path, image, segment, axis):
    on_slice = np.indices(SHAPE)[axis] == 10
    for inner, is_filled in ((5.2, True), (2.2, False)):
        drawn = save(tmp_path / "drawn.nrrd", (TRUTH & ~ball(SHAPE, inner) & on_slice).astype(np.uint8))
        found = segment.object(image, "--outline", drawn)
        np.testing.assert_array_equal(found & on_slice, TRUTH & on_slice if is_filled else read(drawn))
        assert ("filled in" in segment.done.stderr) == is_filled


def test_probabilities_in_nrrd_are_a_list_in_the_patients_space(tmp_path):
    image = oblique(scan())
    labels = Command("mixture", tmp_path).labels(
        save(tmp_path / "in.nrrd", image), "--classes", 2, "--probabilities", tmp_path / "p.nrrd"
    )
    values, header = nrrd.read(str(tmp_path / "p.nrrd"))
    assert (header["kinds"], header["space"]) == (["domain"] * 3 + ["list"], "left-posterior-superior")
    np.testing.assert_array_equal(values.argmax(-1).T + 1, labels)
    np.testing.assert_allclose(sitk.ReadImage(tmp_path / "p.nrrd").GetDirection(), image.GetDirection(), atol=1e-6)


@pytest.mark.parametrize("axis", [0, 3])
def test_a_slicer_sequences_axis_is_time(tmp_path, axis):
    frames = np.stack([scan(seed=time).T for time in range(3)], axis)
    header = {"space": "left-posterior-superior", "kinds": ["domain"] * 3, "space origin": np.zeros(3)}
    header["kinds"].insert(axis, "list")
    header["space directions"] = np.insert(np.eye(3), axis, np.nan, 0)
    header |= {f"axis {axis} index type": "numeric", f"axis {axis} index values": "0 1 2"}
    nrrd.write(str(tmp_path / "in.nrrd"), frames, header)
    Seen(tmp_path, tmp_path / "in.nrrd", "--time-point", 2).matches(scan(seed=2).T, np.eye(4))


def test_no_output_replaces_an_input_of_another_kind(tmp_path, segment):
    image, marks = save(tmp_path / "scan.hdr", scan()), tmp_path / "marks.json"
    segment.labels(image, *CLICK, "--save-marks", marks)
    (tmp_path / "link.json").symlink_to(marks)
    for flag, path in (
        ("--save-marks", image),
        ("--report", tmp_path / "scan.img"),
        ("--report", tmp_path / "link.json"),
    ):
        assert "replace an input" in segment.refusal(image, "--marks", marks, flag, path)
    picture = save(tmp_path / "scan.png", scan((24, 24)).astype(np.uint8))
    assert "replace an input" in segment.refusal(picture, "--seed", "11,11", "--preview", picture)
    segment.labels(image, "--marks", marks, "--background-seed", "1,1,1", "--save-marks", marks)
    assert len(json.loads(marks.read_text())["steps"]) == 2
