"""Each measure against SimpleITK, brute force and shapes with a known answer; and the table's file."""

import csv
import itertools
import re

import nibabel
import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, ball, oblique, save, scan
from scipy import ndimage, spatial

import varseg

SHAPE = (20, 22, 24)


def blobs(seed, shape=SHAPE):
    """Three ragged labels, each in several pieces, that touch the border."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 2)
    return np.digitize(field, np.quantile(field, [0.8, 0.9, 0.97])).astype(np.uint8)


def placed(values, spacing, origin=None):
    image = sitk.GetImageFromArray(values, isVector=False)
    image.SetSpacing(spacing)
    image.SetOrigin(origin or [step / 2 for step in spacing])
    return image


def centres(image, mask):
    return np.array([image.TransformIndexToPhysicalPoint(index[::-1].tolist()) for index in np.argwhere(mask)])


def ellipsoid(radii, spacing, extent=90):
    """Turned by 30 degrees in the axial plane."""
    z, y, x = np.meshgrid(
        *[np.arange(-extent / 2, extent / 2, step) for step in spacing[::-1]], indexing="ij", sparse=True
    )
    turned = (x * np.sqrt(0.75) + y / 2, y * np.sqrt(0.75) - x / 2, z)
    inside = sum((along / radius) ** 2 for along, radius in zip(turned, radii, strict=True)) <= 1
    return placed(inside.astype(np.uint8), spacing, [-extent / 2] * 3)


def segmentation(path, **segments):
    """A layer for each."""
    header = {"space": "left-posterior-superior", "kinds": ["list", *["domain"] * 3], "space origin": [0, 0, 0]}
    header["space directions"] = [[np.nan] * 3, *np.eye(3)]
    for layer, name in enumerate(segments):
        fields = {"ID": f"id{layer}", "Name": name, "Layer": layer, "LabelValue": 1}
        header |= {f"Segment{layer}_{key}": value for key, value in fields.items()}
    nrrd.write(str(path), np.stack([mask.T for mask in segments.values()]).astype(np.uint8), header)
    return path


@pytest.mark.parametrize("shape", [SHAPE, (40, 44)])
@pytest.mark.parametrize("seed", range(3))
def test_against_simpleitk(seed, shape):
    values, labels = np.random.default_rng(seed).normal(40, 9, shape), blobs(seed, shape)
    image = oblique(values) if len(shape) == 3 else sitk.GetImageFromArray(values)
    image.SetSpacing([0.8] * len(shape))
    mask = sitk.GetImageFromArray(labels)
    mask.CopyInformation(image)
    theirs = sitk.LabelIntensityStatisticsImageFilter()
    theirs.ComputeFeretDiameterOn()
    theirs.Execute(mask, image)
    rows = varseg.measure(image, mask)
    assert [row["label"] for row in rows] == [1, 2, 3]
    getters = {
        "voxels": theirs.GetNumberOfPixels,
        "volume": theirs.GetPhysicalSize,
        "longest_diameter": theirs.GetFeretDiameter,
        "mean": theirs.GetMean,
        "standard_deviation": theirs.GetStandardDeviation,
        "minimum": theirs.GetMinimum,
        "maximum": theirs.GetMaximum,
    }
    for row in rows:
        label = row["label"]
        assert {key: row[key] for key in getters} == pytest.approx({key: get(label) for key, get in getters.items()})
        assert [row[f"centroid_{axis}"] for axis in "xyz"[: len(shape)]] == pytest.approx(theirs.GetCentroid(label))
        assert row["surface_area"] == pytest.approx(theirs.GetPerimeter(label), rel=1e-3)
        assert row["median"] == pytest.approx(np.median(values[labels == label]))


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_axial_axes_against_brute_force_however_the_file_is_stored(order):
    labels = blobs(sum(place * axis for place, axis in enumerate(order))) == 3
    image = placed(labels.astype(np.uint8), (0.7, 0.9, 2.5))
    points, lines = centres(image, labels), []
    for height in np.unique(points[:, 2]):
        flat = points[points[:, 2] == height, :2]
        lengths = spatial.distance_matrix(flat, flat)
        for a, b in np.argwhere((lengths > lengths.max() - 1e-9) & (lengths > 0)):
            x, y = (flat[b] - flat[a]) / lengths[a, b]
            lines.append((round(lengths[a, b], 9), np.ptp(flat @ [-y, x])))
    stored = sitk.Flip(sitk.PermuteAxes(image, order), [True, False, False])
    (row,) = varseg.measure(stored, stored)
    assert (row["long_axis"], row["short_axis"]) == pytest.approx(max(lines))
    assert row["longest_diameter"] == pytest.approx(spatial.distance.pdist(points).max())


@pytest.mark.parametrize("spacing", [(1, 1, 1), (0.7, 0.7, 4)])
def test_an_ellipsoid(spacing):
    a, b, c = radii = (30, 15, 40)
    image = ellipsoid(radii, spacing)
    (row,) = varseg.measure(image, image)
    thomsen = 4 * np.pi * np.mean(np.array([a * b, a * c, b * c]) ** 1.6075) ** (1 / 1.6075)
    assert row["volume"] == pytest.approx(4 / 3 * np.pi * a * b * c, rel=0.005)
    assert row["surface_area"] == pytest.approx(thomsen, rel=0.03)
    assert (row["long_axis"], row["short_axis"]) == pytest.approx((2 * a, 2 * b), abs=1)
    assert row["longest_diameter"] == pytest.approx(2 * c, abs=spacing[2])
    assert [row[f"centroid_{axis}"] for axis in "xyz"] == pytest.approx([0, 0, 0], abs=0.1)


def test_a_single_slice_is_a_picture_with_a_thickness():
    disc = ball((1, 70, 70), 30).astype(np.uint8)
    (flat,) = varseg.measure(disc[0], disc[0], np.roll(disc[0], 3, axis=1))
    (thick,) = varseg.measure(disc, disc, np.roll(disc, 3, axis=2), spacing=(5, 1, 1))
    assert flat["surface_area"] == pytest.approx(2 * np.pi * 30, rel=0.02) == thick["surface_area"] / 5
    assert (flat["volume"], flat["centroid_z"]) == (thick["volume"] / 5, None)
    assert flat["mean_surface_distance"] == thick["mean_surface_distance"] == pytest.approx(3 * 2 / np.pi, rel=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_agreement_against_simpleitk_and_brute_force(seed):
    masks = blobs(seed) > 1, np.roll(blobs(seed) > 0, 2, axis=seed) | (blobs(9) == 3)
    own, other = (oblique(mask.astype(np.uint8)) for mask in masks)
    (row,) = varseg.measure(own, own, other, tolerance=1.25)
    overlap, farthest = sitk.LabelOverlapMeasuresImageFilter(), sitk.HausdorffDistanceImageFilter()
    overlap.Execute(own, other)
    rims = [mask & ~ndimage.binary_erosion(mask) for mask in masks]
    farthest.Execute(*(oblique(rim.astype(np.uint8)) for rim in rims))
    a, b = (centres(own, rim) for rim in rims)
    there, back = spatial.KDTree(b).query(a)[0], spatial.KDTree(a).query(b)[0]
    expected = {
        "dice": overlap.GetDiceCoefficient(),
        "hausdorff": farthest.GetHausdorffDistance(),
        "hausdorff_95": max(np.percentile(there, 95), np.percentile(back, 95)),
        "mean_surface_distance": np.r_[there, back].mean(),
        "surface_dice": np.mean(np.r_[there, back] < 1.25 + 1e-9),
        "reference_volume": masks[1].sum() * 0.875 * 1.25,
    }
    assert {key: row[key] for key in expected} == pytest.approx(expected, rel=1e-5)


def test_balls_that_differ_by_4_mm_although_the_labels_are_cropped_and_of_another_value():
    inner, outer = ellipsoid([20] * 3, (1, 1, 1)), ellipsoid([24] * 3, (0.8, 0.8, 0.8)) * 255
    (row,) = varseg.measure(outer, inner[25:66, 25:66, 25:66], reference=outer, tolerance=2)
    assert row["dice"] == pytest.approx(2 * 20**3 / (20**3 + 24**3), abs=0.005)
    assert (row["mean_surface_distance"], row["hausdorff_95"]) == pytest.approx((4, 4), abs=0.6)
    assert row["surface_dice"] == 0


def test_drawn_on_pet_and_measured_on_ct():
    ct, pet = placed(scan(), (1, 1, 1)), placed(blobs(4, (5, 6, 6)), (4, 3, 4))
    theirs = sitk.LabelStatisticsImageFilter()
    theirs.Execute(ct, sitk.Resample(pet, ct, interpolator=sitk.sitkNearestNeighbor))
    for row in varseg.measure(ct, pet):
        assert (row["mean"], row["maximum"]) == pytest.approx(
            (theirs.GetMean(row["label"]), theirs.GetMaximum(row["label"]))
        )
        assert row["volume"] == np.count_nonzero(blobs(4, (5, 6, 6)) == row["label"]) * 48


def test_an_object_smaller_than_the_images_voxel_has_that_voxels_value():
    dot = np.zeros(SHAPE, np.uint8)
    dot[4, 8, 12] = 1
    pet = np.arange(180.0).reshape(5, 6, 6)
    (row,) = varseg.measure(placed(pet, (4, 4, 4)), placed(dot, (1, 1, 1)))
    assert (row["mean"], row["standard_deviation"], row["longest_diameter"]) == (pet[1, 2, 3], 0, 0)


def test_incomplete_intensities_are_named():
    values, labels = np.ones(SHAPE), np.zeros(SHAPE, np.uint8)
    labels[1], labels[2], labels[9:12], labels[15] = 1, 2, 3, 4
    values[2, 0, 0] = np.nan
    with pytest.warns(varseg.SegmentationWarning) as said:
        rows = varseg.measure(placed(values[:10], (1, 1, 1)), placed(labels, (1, 1, 1)))
    assert [row["mean"] for row in rows] == [1, 1, 1, None]
    for warning, words in zip(said, ["label 2 .* NaN", "part of label 3", "no intensities for label 4"], strict=True):
        assert re.search(words, str(warning.message))


@pytest.mark.parametrize("kind", [lambda values: values, lambda values: nibabel.Nifti1Image(values.T, np.eye(4))])
def test_a_row_for_each_frame(kind):
    labels = np.stack([ball(SHAPE, radius) for radius in (3, -1, 6)]).astype(np.uint8)
    values = np.stack([scan(seed=seed) for seed in range(3)])
    rows = varseg.measure(kind(values), kind(labels), kind(labels[0]))
    assert [(row["frame"], row["volume"]) for row in rows] == list(enumerate(labels.sum(axis=(1, 2, 3))))
    assert [row["mean"] for row in rows] == [values[0][labels[0] > 0].mean(), None, values[2][labels[2] > 0].mean()]
    assert [row["dice"] for row in rows[:2]] == [1, 0]
    assert varseg.measure(kind(values), kind(labels), kind(labels[0]), time_point=2) == rows[2:]
    curve = varseg.measure(kind(values), kind(labels[0]))
    assert [row["mean"] for row in curve] == [frame[labels[0] > 0].mean() for frame in values]


def test_overlapping_segments_count_whole_and_match_by_name(tmp_path, image):
    organ, lesion = ball(SHAPE, 8), ball(SHAPE, 3)
    own = segmentation(tmp_path / "own.seg.nrrd", organ=organ, lesion=lesion, unused=~ball(SHAPE, 99))
    other = segmentation(tmp_path / "other.seg.nrrd", missed=~organ, lesion=lesion, organ=organ)
    with pytest.warns(varseg.SegmentationWarning) as said:
        rows = varseg.measure(image, own, other)
    found = [(row["name"], row["volume"], row["dice"]) for row in rows]
    assert found == [("organ", organ.sum(), 1), ("lesion", lesion.sum(), 1), ("missed", 0, 0)]
    assert '"unused"' in str(said[0].message) and "label 4" in str(said[1].message)
    with pytest.raises(ValueError, match='"unused" of .* has no voxels'):
        varseg.measure(image, own, labels_segment=["organ", "unused"])


@pytest.mark.parametrize(("ending", "delimiter"), [(".csv", ","), (".TSV", "\t")])
def test_the_command_writes_the_same_rows_and_names_stay_text(tmp_path, image, ending, delimiter):
    editor = varseg.Editor(image)
    names = ["=1+1", 'Läsion, "left"; 2', "007"]
    for label, name in enumerate(names, start=1):
        editor.brush(np.nonzero(blobs(1) == label), label)
        editor.rename(label, name)
    editor.save(labels := tmp_path / "labels.seg.nrrd")
    done = Command("measure", tmp_path).run(image, labels, table := tmp_path / f"table{ending}", "--threads", 1)
    assert (done.returncode, done.stderr, done.stdout.count("\n")) == (0, "", 3)
    header, *lines = table.read_text("utf-8-sig").splitlines()
    written = csv.DictReader(lines, header.split(delimiter), delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    for line, row, name in zip(written, varseg.measure(image, labels), ["'=1+1", *names[1:]], strict=True):
        assert line == pytest.approx(row | {"name": name, "format_version": 1})


def test_bad_input_is_named_and_the_old_table_stays(tmp_path, image):
    command, mask = Command("measure", tmp_path), ball(SHAPE, 4).astype(np.uint8)
    labels, empty = save(tmp_path / "labels.nrrd", mask), save(tmp_path / "empty.nrrd", 0 * mask)
    apart = save(tmp_path / "apart.nrrd", placed(mask, (1, 1, 1), (900, 0, 0)))
    two, three = (save(tmp_path / f"{count}.nii", np.stack([mask] * count)) for count in (2, 3))
    (table := tmp_path / "table.csv").write_text("earlier")
    for words, arguments in {
        "no object in .*empty.nrrd": [image, empty, table],
        "no voxels in label 5 of .*labels.nrrd": [image, labels, table, "--label", 5],
        "No object of .*apart.nrrd overlaps .*scan.nrrd": [image, apart, table],
        "No object of .*apart.nrrd overlaps": [image, labels, table, "--reference", apart],
        "scan.nrrd .* looks like a scan": [labels, image, table],
        "3 frames in .*3.nii and 2 in .*2.nii": [two, three, table],
        "time points of .*scan.nrrd": [image, labels, table, "--time-point", 1],
        "tolerance is -1": [image, labels, table, "--tolerance", -1],
        "labels.nrrd: a table is text": [image, empty, labels],
        "nowhere": [image, labels, tmp_path / "nowhere/table.csv"],
    }.items():
        done = command.run(*arguments)
        assert (done.returncode, done.stderr.count("\n")) == (1, 1) and re.search(words, done.stderr), done.stderr
    assert command.run(image, labels).returncode == 2
    assert table.read_text() == "earlier"
