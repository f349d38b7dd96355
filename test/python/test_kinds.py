"""Every kind of image gives the command's labels, and comes back as its own kind."""

import subprocess
import sys

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, ball, dice, oblique, read, save, scan, scribbles

import varseg

SHAPE = (20, 22, 24)
CENTRE = (11, 10, 9)


def load_itk(path):
    import itk

    return itk.imread(str(path))


def array_of(image):
    """Indexed [z, y, x]."""
    if isinstance(image, sitk.Image):
        return sitk.GetArrayFromImage(image)
    if isinstance(image, nibabel.Nifti1Image):
        values = np.asarray(image.dataobj)
        return values.transpose(2, 1, 0, *range(3, values.ndim))
    return image if isinstance(image, np.ndarray) else sys.modules["itk"].array_from_image(image)


def place_of(image, index):
    """A voxel's LPS position, as the image's own package computes it."""
    if isinstance(image, nibabel.Nifti1Image):
        return nibabel.affines.apply_affine(image.affine, index) * [-1, -1, 1]
    return np.array(list(image.TransformIndexToPhysicalPoint(index)))


LOADERS = {"path": lambda path: path, "SimpleITK": sitk.ReadImage, "nibabel": nibabel.load, "itk": load_itk}


@pytest.fixture
def tilted(tmp_path):
    return save(tmp_path / "scan.nii.gz", oblique(scan()))


def marks_for(method, point, far):
    """Points, since they show a wrong geometry where a mask on the same grid would not."""
    if method == "mixture":
        return {"classes": 2}
    marks = {"seed": tuple(point), "seed_radius": 2.5}
    return marks | {"background_seed": tuple(far)} if method == "normalized-cut" else marks


def as_flags(keywords):
    return [
        word
        for name, value in keywords.items()
        for word in ("--" + name.replace("_", "-"), ",".join(map(str, np.ravel(value))))
    ]


def function_of(command):
    return getattr(varseg, command.method.replace("-", "_"))


@pytest.mark.xdist_group("itk")
@pytest.mark.parametrize("kind", LOADERS)
def test_gives_the_commands_labels(command, kind, tilted, tmp_path):
    grid = sitk.ReadImage(tilted)
    marks = marks_for(command.method, place_of(grid, CENTRE), place_of(grid, (19, 16, 14)))
    # Cropped, so that it has to be placed by position.
    mask = save(tmp_path / "mask.nii.gz", oblique(np.ones(SHAPE, np.uint8))[1:, 2:, :-1])
    expected = command.labels(tilted, *as_flags(marks), "--mask", mask)
    assert dice(expected == (2 if command.method == "mixture" else 1), ball(SHAPE, 6.5)) > 0.85

    image = LOADERS[kind](tilted)
    result = function_of(command)(image, mask=LOADERS[kind](mask), **marks)
    np.testing.assert_array_equal(array_of(result.labels), expected)
    assert result.volumes == pytest.approx({int(label): size for label, size in command.report["volumes"].items()})
    if kind != "path":
        assert type(result.labels).__module__ == type(image).__module__
        np.testing.assert_allclose(place_of(result.labels, (3, 5, 7)), place_of(grid, (3, 5, 7)), atol=1e-4)


def test_an_arrays_spacing_and_points_follow_its_axes(command, tilted):
    grid = sitk.ReadImage(tilted)
    expected = command.labels(
        tilted, *as_flags(marks_for(command.method, place_of(grid, CENTRE), place_of(grid, (19, 16, 14))))
    )
    spacing = np.array(grid.GetSpacing()[::-1])
    marks = marks_for(command.method, spacing * CENTRE[::-1], spacing * (14, 16, 19))
    np.testing.assert_array_equal(function_of(command)(read(tilted), spacing=spacing, **marks).labels, expected)


@pytest.mark.xdist_group("itk")
@pytest.mark.parametrize("kind", LOADERS)
def test_soft_outputs_are_the_commands(kind, tilted, tmp_path):
    Command("mixture", tmp_path).labels(tilted, "--classes", 2, "--probabilities", tmp_path / "p.nrrd")
    result = varseg.mixture(LOADERS[kind](tilted), classes=2)
    np.testing.assert_allclose(array_of(result.probabilities), read(tmp_path / "p.nrrd"), atol=1e-4)


@pytest.mark.xdist_group("itk")
@pytest.mark.parametrize("kind", LOADERS)
def test_an_array_beside_an_image_is_indexed_like_that_images_own(kind, tilted):
    seeds = scribbles(SHAPE)
    result = varseg.normalized_cut(LOADERS[kind](tilted), seeds=seeds.T if kind == "nibabel" else seeds)
    assert dice(array_of(result.labels) == 1, ball(SHAPE, 6.5)) > 0.95


@pytest.mark.xdist_group("itk")
def test_an_itk_region_keeps_its_start_index():
    import itk

    image = itk.image_from_array(scan())
    image.SetRegions(itk.ImageRegion[3]([100, 50, -7], image.GetBufferedRegion().GetSize()))
    labels = varseg.trust_region(image, seed=image.TransformIndexToPhysicalPoint([111, 60, 2])).labels
    assert labels.GetPixel([111, 60, 2]) == 1
    assert dice(np.array(labels) == 1, ball(SHAPE, 6.5)) > 0.95


@pytest.mark.parametrize("dtype", [np.float64, np.int64, np.float16, ">i2", np.uint64])
def test_any_numbers_and_views_are_taken_and_left_alone(dtype):
    expected = varseg.normalized_cut(scan(), seeds=scribbles(SHAPE)).labels
    image = np.ascontiguousarray(scan().T).astype(dtype).T
    seeds, mask = np.asfortranarray(scribbles(SHAPE).astype(dtype)), np.ones(SHAPE, bool)
    for values in (image, seeds, mask):
        values.flags.writeable = False
    result = varseg.normalized_cut(image, seeds=seeds, mask=mask, classes=np.int64(2), connected=np.True_)
    np.testing.assert_array_equal(result.labels, expected)
    np.testing.assert_array_equal(image, scan())
    np.testing.assert_array_equal(seeds, scribbles(SHAPE))


def test_a_boolean_image():
    truth = ball(SHAPE, 6.5)
    assert dice(varseg.trust_region(truth, seed=CENTRE[::-1]).labels == 1, truth) > 0.97


def test_a_colour_picture_with_coloured_scribbles():
    disc = ball((40, 50), 12)
    picture = np.where(disc[..., None], [200, 60, 60], [60, 200, 60]) + np.random.default_rng(1).normal(
        0, 9, (40, 50, 3)
    )
    strokes = np.zeros((40, 50, 3), np.uint8)
    strokes[ball((40, 50), 3)], strokes[~ball((40, 50), 20)] = (0, 0, 255), (255, 0, 0)
    result = varseg.normalized_cut(picture.astype(np.uint8), channel_axis=-1, seeds=strokes)
    assert dice(result.labels == 1, disc) > 0.97
    with pytest.warns(UserWarning, match="channel_axis"):
        varseg.mixture(picture, classes=2)


def test_nibabels_time_axis_scaling_and_units(tmp_path):
    image = nibabel.Nifti1Image(scan().T[..., None].astype(float) / 7, np.diag([0.002, 0.002, 0.002, 1]))
    image.header.set_xyzt_units("meter")
    image.set_data_dtype(np.int16)
    image.to_filename(tmp_path / "scaled.nii")
    result = varseg.mixture(nibabel.load(tmp_path / "scaled.nii"), classes=2)
    assert sum(result.volumes.values()) == pytest.approx(8 * scan().size)
    result.labels.to_filename(tmp_path / "labels.nii")
    saved = nibabel.load(tmp_path / "labels.nii").get_fdata()
    assert saved.shape == image.shape
    assert dice(saved[..., 0].T == 2, ball(SHAPE, 6.5)) > 0.97


def test_a_sheared_affine_is_refused():
    with pytest.raises(ValueError, match="sheared"):
        varseg.mixture(nibabel.Nifti1Image(scan(), np.eye(4) + 0.3 * np.eye(4, k=1)))


@pytest.mark.parametrize("order", ["varseg itk SimpleITK", "itk SimpleITK varseg", "SimpleITK varseg itk"])
def test_it_shares_a_process_with_other_copies_of_itk(order, tilted):
    uses = {
        "varseg": "assert varseg.mixture(path, classes=2).volumes[2] > 1000",
        "itk": "assert itk.image_duplicator(itk.image_from_array(numpy.ones((3, 3), 'f'))).GetPixel([1, 1]) == 1",
        "SimpleITK": "assert SimpleITK.Median(SimpleITK.ReadImage(path)).GetSize()[0] == 24",
    }
    first = [f"import {name}; {uses[name]}" for name in order.split()]
    script = "\n".join(["import numpy, sys; path = sys.argv[1]", *first, *uses.values()])
    subprocess.run([sys.executable, "-c", script, tilted], check=True, timeout=120)
