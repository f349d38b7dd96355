"""Air, padding and thick slices do not move a result."""

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, dice, save

Z, Y, X = np.indices((26, 60, 64))
RADIUS = np.hypot(X - 31, Y - 29)
LESION = np.hypot(np.hypot(X - 28, Y - 30), Z - 13) <= 7.5
MARKS = {
    "trust-region": ["--seed", "28,30,13"],
    "normalized-cut": ["--seed", "28,30,13", "--background-seed", "45,27,13"],
    "mixture": ["--classes", 3],
    "level-set": ["--seed", "28,30,13"],
}


def ct(contrast=45):
    noise = np.random.default_rng(5).normal(0, 9, X.shape)
    return np.round(np.where(RADIUS < 23, 30 + contrast * LESION, -1000) + noise).astype("i2")


def lesion(command, image, *marks):
    return command.labels(image, *(marks or MARKS[command.method])) == (3 if command.method == "mixture" else 1)


@pytest.mark.parametrize("fill", [None, -1024, -3024, -32768])
def test_a_faint_lesion_is_found_beside_air_and_a_round_field_of_view(command, tmp_path, fill):
    values = ct() if fill is None else np.where(RADIUS < 28, ct(), fill).astype("i2")
    assert dice(lesion(command, save(tmp_path / "ct.nrrd", values)), LESION) > 0.93


def test_a_box_shrinks_onto_a_dark_lesion_beside_air(tmp_path):
    found = lesion(Command("level-set", tmp_path), save(tmp_path / "ct.nrrd", ct(-45)), "--box", "17,19,2,39,41,24")
    assert dice(found, LESION) > 0.85


@pytest.mark.parametrize("fill", [-1024, -3024])
@pytest.mark.parametrize("part", [np.s_[:], np.s_[:, 16:44, 16:50]])
def test_a_border_changes_no_voxel(command, tmp_path, fill, part):
    first = 0 if part == np.s_[:] else 16
    image = sitk.GetImageFromArray(ct()[part])
    image.SetOrigin((first, first, 0))
    expected = command.labels(save(tmp_path / "ct.nrrd", image), *MARKS[command.method])
    padded = sitk.ConstantPad(image, (9, 4, 0), (2, 7, 3), fill)
    found = command.labels(save(tmp_path / "padded.nrrd", padded), *MARKS[command.method])
    np.testing.assert_array_equal(found, np.pad(expected, ((0, 3), (4, 7), (9, 2))))
    assert "padding" in command.done.stdout


def test_air_can_be_the_object_and_padding_can_be_marked(clicked, tmp_path):
    image = save(
        tmp_path / "ct.nrrd", np.pad(np.where(LESION, ct() - 1000, ct() + 60 * (X > 45)), (0, 6), constant_values=-3024)
    )
    others = [] if clicked.method == "level-set" else ["--background-seed", "45,27,13", "--background-seed", "67,63,29"]
    assert dice(lesion(clicked, image, "--seed", "28,30,13", *others)[:-6, :-6, :-6], LESION) > 0.9
    assert "ignored" not in clicked.done.stdout


@pytest.mark.parametrize(("axis", "thickness", "contrast"), [(0, 5, 100), (0, 4, -80), (2, 6, 100)])
def test_thick_slices_keep_a_balls_volume(command, tmp_path, axis, thickness, contrast):
    fine = np.linalg.norm(np.indices((60, 60, 60)) - 29.2, axis=0) <= 15
    shares = np.moveaxis(np.moveaxis(fine, axis, 0).reshape(-1, thickness, 60, 60).mean(axis=1), 0, axis)
    image = sitk.GetImageFromArray(contrast * shares + np.random.default_rng(1).normal(0, 8, shares.shape))
    image.SetSpacing(np.roll([1.0, 1, thickness], -axis))
    marks = {"mixture": ["--classes", 2], "normalized-cut": ["--seed", "28,28,28", "--background-seed", "6,6,6"]}
    labels = command.labels(save(tmp_path / "thick.nrrd", image), *marks.get(command.method, ["--seed", "28,28,28"]))
    found = labels == (2 if command.method == "mixture" and contrast > 0 else 1)
    assert found.sum() * thickness == pytest.approx(fine.sum(), rel=0.05)
