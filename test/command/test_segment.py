import json

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import ROOT, Command, ball, dice, oblique, save, scan

SHAPE = (20, 22, 24)
CENTRE = (11, 10, 9)
TRUTH = ball(SHAPE, 6.5)
CLICK = {"kind": "inside", "points": [CENTRE]}


def spelt(*points):
    return ",".join(str(value) for point in points for value in point)


@pytest.fixture
def segment(tmp_path):
    return Command("segment", tmp_path)


@pytest.fixture
def turned(tmp_path):
    grid = oblique(scan())
    return grid, save(tmp_path / "turned.nrrd", grid)


def test_every_mark_is_saved_and_replayed(segment, turned, tmp_path):
    grid, image = turned
    outline = np.zeros(SHAPE, np.uint8)
    outline[9] = TRUTH[9]
    marks = tmp_path / "marks.json"
    made = segment.labels(
        image,
        *("--coordinates", "voxel", "--box", "3,2,1,19,18,17", "--diameter", "5,10,9,17,10,9"),
        *("--seed", "11,10,2", "--background-seed", "11,10,14", "--volume-range", "0.8ml,2ml"),
        *("--outline", save(tmp_path / "outline.nrrd", outline, grid), "--save-marks", marks),
    )
    assert dice(made == 1, TRUTH) > 0.8
    assert (made[2, 10, 11], made[14, 10, 11]) == (1, 0)
    assert np.array_equal(made[9], outline[9])
    saved = json.loads(marks.read_text())
    kinds = ["box", "diameter", "outline", "inside", "outside", "volume-range"]
    assert [mark["kind"] for mark in saved["steps"][0]["marks"]] == kinds
    assert np.array_equal(segment.labels(image, "--marks", marks), made)
    assert segment.report["warnings"] == []
    assert np.array_equal(segment.labels(image, "--marks", marks, "--replay"), made)
    assert segment.report["warnings"] == []

    other = save(tmp_path / "other.nrrd", scan())
    assert "another image" in segment.refusal(other, "--marks", marks)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"version": "0.0.1"}, "release 0.0.1"),
        ({"weights": "0123abcd"}, "model 0123abcd"),
        ({"objects": [{"label": 1, "volume": 5}]}, "had the volume 5"),
    ],
)
def test_a_replay_says_what_differs(segment, image, tmp_path, change, said):
    marks = tmp_path / "marks.json"
    made = segment.labels(image, "--seed", spelt(CENTRE), "--save-marks", marks)
    marks.write_text(json.dumps(json.loads(marks.read_text()) | change))
    assert np.array_equal(segment.labels(image, "--marks", marks, "--replay"), made)
    assert said in segment.done.stderr


def test_version_1_opens_and_further_marks_go_on_with_its_last_object(segment, image, tmp_path):
    marks = tmp_path / "marks.json"
    marks.write_text("""{"format": "varseg-marks", "format_version": 1, "objects": [{"label": 7, "name": "ball"}],
        "steps": [{"label": 7, "marks": [{"kind": "inside", "points": [[11, 10, 9]]}]}]}""")
    labels = segment.labels(image, "--marks", marks, "--background-seed", "16,10,9", output="out.seg.nrrd")
    # The cut falls between the two clicks, so over half of the ball stays.
    assert dice(labels == 7, TRUTH) > 2 / 3
    assert labels[9, 10, 16] == 0
    assert sitk.ReadImage(str(tmp_path / "out.seg.nrrd")).GetMetaData("Segment0_Name") == "ball"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"format_version": 3, "later": 1}, "newer varseg"),
        ({"format_version": 1.5}, "format_version"),
        ({"steps": [{"choice": -1, "marks": [CLICK]}]}, 'bad "choice"'),
        ({"steps": [{"marks": [CLICK | {"adds": True}]}]}, 'unknown key "adds"'),
        ({"steps": [{"marks": [{"kind": "lasso", "outside": 1}]}]}, 'bad "outside"'),
        ({"steps": [{"marks": [CLICK]}], "objects": [{"label": 1, "runs": [1, 10**9]}]}, "Label 1's run"),
        ({"steps": [{"marks": [CLICK]}], "objects": [{"label": 1, "runs": [1]}]}, "Label 1's runs"),
        ({"steps": [{"marks": [CLICK]}], "objects": [{"label": 2, "runs": [1, 1]}]}, "Label 2 has saved voxels"),
        ({"intensities": [1]}, 'bad "intensities"'),
        ({"format": "other"}, "no marks file"),
        ({"steps": [{"marks": [{"kind": "click"}]}]}, "Mark 1 of"),
        ({"steps": [{"marks": [{"kind": "inside", "point": [1, 2, 3]}]}]}, 'unknown key "point"'),
        ({"steps": [{"marks": [{"kind": "inside", "points": [1, 2, 3]}]}]}, 'bad "points"'),
        ({"steps": [{"marks": [{"kind": "mask", "runs": [1, -2]}]}]}, 'bad "runs"'),
        ({"steps": [{"marks": [{"kind": "mask", "runs": [1, 10**9]}]}]}, "passes the image"),
        ({"steps": [{"marks": []}]}, "no mark"),
        ({"grid": {"size": [1, 2]}}, "unequal axes"),
    ],
)
def test_a_bad_marks_file_is_refused(segment, image, tmp_path, change, said):
    marks = tmp_path / "marks.json"
    marks.write_text(json.dumps({"format": "varseg-marks", "format_version": 1, "steps": []} | change))
    assert said in segment.refusal(image, "--marks", marks)


def test_the_later_click_wins(segment, image):
    first, here = ("--seed", spelt(CENTRE)), "14,10,9"
    assert segment.labels(image, *first, "--seed", here, "--background-seed", here)[9, 10, 14] == 0
    assert segment.labels(image, *first, "--background-seed", here, "--seed", here)[9, 10, 14] == 1


def test_lassos_and_outside_regions_are_obeyed_on_a_turned_grid(segment, turned, tmp_path):
    grid, image = turned
    on_slice = np.indices(SHAPE)[0] == 9
    loop, bite = ball(SHAPE, 8.5) & on_slice, TRUTH & on_slice & (np.indices(SHAPE)[1] < 6)
    lasso = "--lasso", save(tmp_path / "loop.nrrd", loop.astype(np.uint8), grid)
    for first in (lasso, ("--box", "2,1,9,19,18,9")):
        assert dice(segment.labels(image, "--coordinates", "voxel", *first) == 1, TRUTH) > 0.85
    assert "flat" in segment.done.stdout
    labels = segment.labels(
        image,
        *(*lasso, "--coordinates", "voxel", "--background-box", "15,0,0,23,21,19"),
        *("--background-lasso", save(tmp_path / "bite.nrrd", bite.astype(np.uint8), grid)),
    )
    assert labels[9, 10, 11] and not labels[:, :, 15:].any() and not labels[bite].any()


def test_a_box_adds_to_a_given_mask(segment, image, tmp_path):
    given = np.zeros(SHAPE, np.uint8)
    given[:2, :2, :2] = 1
    marks = "--initial", save(tmp_path / "given.nrrd", given), "--box", "3,2,1,19,18,17"
    labels = segment.labels(image, *marks, "--add")
    assert labels[:2, :2, :2].all() and dice(labels == 1, TRUTH) > 0.85


def test_a_channel_on_another_grid_is_placed(segment, image, tmp_path):
    coarse = save(tmp_path / "coarse.nrrd", sitk.BinShrink(sitk.GetImageFromArray(scan(seed=2)), (2, 2, 2)))
    assert dice(segment.labels(image, "--seed", spelt(CENTRE), "--channel", coarse) == 1, TRUTH) > 0.85
    assert segment.report["inputs"]["channel"] == [str(coarse)]


def test_a_model_is_a_file_that_must_suit_the_image(segment, image):
    flat, solid = (next(ROOT.glob(f"src/interactive/*/{axes}d.*")) for axes in (2, 3))
    click = "--seed", spelt(CENTRE)
    assert np.array_equal(segment.labels(image, *click, "--model", solid), segment.labels(image, *click))
    assert "2 axes" in segment.refusal(image, *click, "--model", flat)
    assert "rules" in segment.refusal(image, *click, "--model", solid, "--proposal", "rules")
    assert image.name in segment.refusal(image, *click, "--model", image)


@pytest.mark.parametrize(
    ("words", "said"), [(["--add"], "no box or lasso"), (["--replay"], "--marks"), (["--choice", 99], "99")]
)
def test_an_option_with_nothing_to_work_on_is_refused(segment, image, words, said):
    assert said in segment.refusal(image, "--seed", spelt(CENTRE), *words)


def test_it_has_no_paper(segment, image):
    assert "--paper" in segment.refusal(image, "--paper", status=2)


@pytest.mark.parametrize("method", ["segment", "trust-region", "normalized-cut", "level-set"])
def test_every_reading_of_a_point_gives_the_same_labels(method, turned, tmp_path):
    grid, image = turned
    command = Command(method, tmp_path)
    lps = [np.array(grid.TransformIndexToPhysicalPoint(index)) for index in (CENTRE, (1, 1, 1))]
    readings = {"lps": lps, "ras": [point * (-1, -1, 1) for point in lps], "voxel": [CENTRE, (1, 1, 1)]}
    found = []
    for reading, (inside, outside) in readings.items():
        marks = ["--seed", spelt(inside)] + ["--background-seed", spelt(outside)] * (method == "normalized-cut")
        found.append(command.labels(image, *marks, "--coordinates", reading))
        for wrong in readings.keys() - {reading}:
            assert f"--coordinates {reading}" in command.refusal(image, *marks, "--coordinates", wrong)
    assert dice(found[0] == 1, TRUTH) > 0.8
    assert np.array_equal(found[0], found[1]) and np.array_equal(found[0], found[2])


def test_a_box_of_voxel_indices_turns_with_the_image(segment, turned):
    labels = segment.labels(turned[1], "--coordinates", "voxel", "--box", "13,2,1,3,18,17")
    assert labels[:, :, 13].any() and not labels[:, :, 14:].any()
