"""Several objects: taking, opening, editing and one a point; and that all of it undoes, saves and replays."""

import json
import subprocess
import sys
import warnings

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, dice, read, save

import varseg

pytestmark = pytest.mark.filterwarnings("ignore:.*(next click|plausible|alternative)")
SHAPE = (36, 44, 60)


def ball(centre, radius, shape=SHAPE):
    return np.linalg.norm(np.moveaxis(np.indices(shape), 0, -1) - centre, axis=-1) <= radius


def noisy(values, seed=0):
    return (values + np.random.default_rng(seed).normal(0, 5, values.shape)).astype(np.float32)


ORGAN, LESION, OTHER = ball((18, 22, 20), 15), ball((18, 27, 24), 5), ball((18, 22, 48), 7)
SCAN = noisy(100.0 * ORGAN + 90 * LESION + 120 * OTHER)
MAP = (3 * ORGAN + 700 * OTHER).astype(np.uint16)
IN_LESION = (18, 27, 24)


def opened(labels=MAP, **options):
    return varseg.Editor(SCAN, objects=labels, spacing=1, **options)


def with_lesion():
    editor = opened(overlap="take")
    label = editor.new_object("lesion")
    editor.click(IN_LESION)
    return editor, label


def test_a_lesion_takes_from_its_organ_only_if_asked():
    editor, label = with_lesion()
    labels = editor.labels()
    assert dice(labels == label, LESION) > 0.85
    assert np.array_equal(np.where(labels == label, 3, labels), MAP)
    keeping = opened()
    keeping.new_object()
    with pytest.warns(varseg.SegmentationWarning) as said:
        keeping.click(IN_LESION)
    assert "belong to another object" in " ".join(str(each.message) for each in said)
    assert np.array_equal(keeping.labels() == 3, ORGAN)


def test_what_was_taken_goes_back(tmp_path):
    editor, label = with_lesion()
    editor.save(marks=tmp_path / "marks.json")
    whole = editor.volumes[label]
    for each in (editor, varseg.Editor(SCAN, marks=tmp_path / "marks.json", spacing=1)):
        each.box((0, 0, 25), (35, 43, 59), inside=False)
        assert 0 < each.volumes[label] < 0.7 * whole
        assert np.array_equal(np.isin(each.labels(), (3, label)), ORGAN)
        each.delete("lesion")
        assert np.array_equal(each.labels(), MAP)
        assert label not in each.volumes
        assert all(each.undo() for _ in range(3))
        assert np.array_equal(each.labels(), MAP)


def test_it_goes_back_to_the_last_owner_who_still_wants_it():
    editor = opened(overlap="take")
    middle, core = ball(IN_LESION, 5), ball(IN_LESION, 2)
    editor.brush(np.nonzero(middle), 1)
    editor.brush(np.nonzero(core), 2)
    editor.delete(2)
    assert np.array_equal(editor.labels() == 1, middle)
    editor.undo()
    editor.delete(1)
    editor.label = 3
    editor.click(IN_LESION, inside=False)
    editor.delete(2)
    assert np.argwhere(editor.labels() != MAP).tolist() == [list(IN_LESION)]


@pytest.mark.parametrize("gap", [10, 14, 18])
def test_a_second_click_gets_its_share_of_two_cells_that_overlap(gap):
    both = ball((32, 30), 11, (64, 80)) | ball((32, 30 + gap), 11, (64, 80))
    editor = varseg.Editor(noisy(100.0 * both), overlap="take")
    editor.click((32, 30))
    editor.new_object()
    editor.click((32, 30 + gap))
    left = np.indices(both.shape)[1] < 30 + gap / 2
    assert dice(editor.labels() == 1, both & left) > 0.85
    assert dice(editor.labels() == 2, both & ~left) > 0.85


def test_an_eraser_leaves_nothing():
    editor, _ = with_lesion()
    editor.brush(np.nonzero(ball(IN_LESION, 2)), 0)
    assert not editor.labels()[ball(IN_LESION, 2)].any()


def test_an_organ_does_not_swallow_the_lesion_in_it():
    editor = opened(LESION.astype(np.uint8), overlap="take")
    editor.new_object()
    editor.repair(ORGAN)
    assert np.array_equal(editor.labels() == 1, LESION)
    assert dice(editor.labels() > 0, ORGAN) > 0.95


def test_a_segmentation_opens_with_its_names_and_one_object_is_corrected(tmp_path):
    image = save(tmp_path / "scan.nrrd", SCAN)
    source = varseg.Editor(image, objects=MAP)
    source.rename(3, "organ")
    source.recolour(3, (10, 200, 77))
    source.save(tmp_path / "all.seg.nrrd")
    editor = varseg.Editor(image, objects=tmp_path / "all.seg.nrrd")
    assert np.array_equal(editor.labels(), MAP)
    assert (editor.names[3], editor.colour(3)) == ("organ", (10, 200, 77))

    command = Command("segment", tmp_path)
    short = np.where(np.indices(SHAPE)[2] > 48, 0, MAP).astype(np.uint16)
    objects = ["--objects", save(tmp_path / "short.nrrd", short)]
    assert np.array_equal(command.labels(image, *objects), short)
    labels = command.labels(image, *objects, "--object", 700, "--seed", "52,22,18")
    assert dice(labels == 700, OTHER) > 0.9
    assert np.array_equal(labels == 3, ORGAN)
    labels = command.labels(image, *objects, "--overlap", "take", "--seed", "24,27,18")
    assert dice(labels == 701, LESION) > 0.85
    assert "--object" in command.report["notices"][0]
    command.labels(image, "--objects", tmp_path / "all.seg.nrrd", output="again.seg.nrrd")
    assert sitk.ReadImage(tmp_path / "again.seg.nrrd").GetMetaData("Segment0_Name") == "organ"
    command.labels(image, "--initial", tmp_path / "short.nrrd")
    assert "became one object" in command.report["warnings"][0]
    assert "--objects" in command.report["warnings"][0]


def test_objects_that_it_does_not_touch_have_no_say_in_a_click():
    faint = noisy(20.0 * OTHER)
    walls = (ball((18, 22, 48), 22) & ~ball((18, 22, 48), 12)).astype(np.uint8)
    editor = varseg.Editor(faint, objects=walls, spacing=1)
    editor.new_object()
    editor.click((18, 22, 48))
    assert np.array_equal(editor.labels() == 2, varseg.segment(faint, seed=(18, 22, 48), spacing=1).labels)


def test_merging_and_splitting_at_a_gap_a_neck_and_an_edge():
    editor = opened()
    editor.merge(700, into=3)
    assert np.array_equal(editor.labels() == 3, ORGAN | OTHER)
    assert list(editor.volumes) == [3]
    label = editor.split((18, 22, 48))
    assert np.array_equal(editor.labels() == label, OTHER)
    label = editor.split(IN_LESION)
    assert dice(editor.labels() == label, LESION) > 0.85
    assert np.array_equal(editor.labels() > 0, MAP > 0)

    balls = [ball((18, 22, x), 9) for x in (14, 29, 44)]
    editor = opened(np.any(balls, axis=0).astype(np.uint8))
    assert dice(editor.labels() == 1, balls[1]) < 0.6
    label = editor.split((20, 25, 31))
    assert dice(editor.labels() == label, balls[1]) > 0.94


def test_smoothing_rounds_and_keeps_the_volume_and_the_neighbours():
    rough = ORGAN ^ ((ball((18, 22, 20), 16) ^ ball((18, 22, 20), 14)) & (noisy(np.zeros(SHAPE), 3) > 3))
    block = (np.indices(SHAPE)[2] > 33) & ~rough
    editor = opened((rough + 2 * block).astype(np.uint8))
    editor.smooth(1.5, label=1)
    labels = editor.labels()
    assert np.count_nonzero(labels == 1) == np.count_nonzero(rough)
    assert np.count_nonzero((labels == 1) ^ ORGAN) < 0.4 * np.count_nonzero(rough ^ ORGAN)
    assert np.array_equal(labels == 2, block)


def test_a_locked_slice_stays_whatever_happens():
    editor = opened(overlap="take")
    editor.label = 3
    editor.lock(18)
    assert editor.locked == [np.s_[18:19, 0:44, 0:60]]
    with pytest.warns(varseg.SegmentationWarning, match="locked slice"):
        editor.box((0, 0, 0), (35, 43, 12), inside=False)
    editor.smooth(3)
    editor.intensity_range(highest=150)
    editor.brush(np.nonzero(ball((18, 15, 20), 3)), 9)
    assert np.array_equal(editor.labels()[18], MAP[18])
    assert not np.array_equal(editor.labels()[17], MAP[17])
    editor.unlock(18)
    editor.brush(np.nonzero(ball((18, 15, 20), 3)), 9)
    assert editor.locked == []
    assert editor.labels()[18, 15, 20] == 9


def test_an_intensity_range_cuts_now_and_holds_later():
    editor = opened()
    editor.label = 3
    editor.intensity_range(50, 150)
    assert np.array_equal(editor.labels() == 3, ORGAN & (SCAN >= 50) & (SCAN <= 150))
    with pytest.warns(varseg.SegmentationWarning, match="intensity range"):
        editor.click(IN_LESION)
    assert not editor.labels()[LESION].any()
    editor.intensity_range()
    editor.click(IN_LESION)
    assert editor.labels()[IN_LESION] == 3


def cells():
    """Discs in pairs that touch."""
    centres = [(y, x + step) for y in (14, 40, 66) for x in (14, 54) for step in (0, 15)]
    distances = np.stack([np.linalg.norm(np.moveaxis(np.indices((80, 84)), 0, -1) - c, axis=-1) for c in centres])
    truth = (distances.argmin(0) + 1) * (distances.min(0) <= 8)
    return noisy(100.0 * (truth > 0)), truth, centres


def test_one_object_a_point_for_any_threads_and_order(tmp_path):
    picture, truth, centres = cells()
    editor = varseg.Editor(picture, threads=2)
    assert editor.add_points(centres) == list(range(1, 13))
    labels = editor.labels()
    assert min(dice(labels == label, truth == label) for label in range(1, 13)) > 0.85
    assert np.array_equal(varseg.segment(picture, points=centres, threads=1).labels, labels)
    turned = varseg.segment(picture, points=centres[::-1]).labels
    assert np.array_equal(np.where(turned > 0, 13 - turned, 0), labels)
    assert editor.undo()
    assert not editor.labels().any()
    rows = "".join(f"p{i},{x},{y},0\n" for i, (y, x) in enumerate(centres))
    (tmp_path / "cells.fcsv").write_text("# CoordinateSystem = LPS\n" + rows)
    written = Command("segment", tmp_path).labels(
        save(tmp_path / "cells.nrrd", picture), "--points", tmp_path / "cells.fcsv"
    )
    assert dice(written > 0, truth > 0) > 0.9
    assert written.max() == 12


def test_a_point_whose_object_is_far_larger_than_the_others_is_named():
    picture, truth, centres = cells()
    picture = np.hstack([picture, noisy(100.0 * ball((40, 42), 30, truth.shape))])
    with pytest.warns(varseg.SegmentationWarning, match="far larger than the others.*: 13"):
        varseg.segment(picture, points=[*centres, (40, 126)])


def test_the_command_edits_as_the_editor_does(tmp_path):
    image, objects = save(tmp_path / "scan.nrrd", SCAN), save(tmp_path / "map.nrrd", MAP + ball((5, 5, 50), 3))
    editor = varseg.Editor(image, objects=objects)
    editor.delete(1)
    editor.merge(700, into=3)
    editor.label = 3
    editor.lock(20, axis=2)
    editor.intensity_range(highest=150)
    editor.split((48, 22, 18))
    editor.smooth(2, label=3)
    words = "--delete 1 --merge 3,700 --object 3 --lock 20,0,0 --lock-axis 0 "
    words += "--max-intensity 150 --split 48,22,18 --smooth 2"
    command = Command("segment", tmp_path)
    assert np.array_equal(command.labels(image, "--objects", objects, *words.split()), editor.labels())
    assert np.array_equal(read(tmp_path / "out.nrrd")[..., 20], MAP[..., 20])


def random_edit(editor, rng):
    point = (
        tuple(int(each) for each in rng.choice(np.argwhere(editor.labels() > 0)))
        if any(editor.volumes.values())
        else (30, 30)
    )
    editor.overlap = str(rng.choice(["keep", "take"]))
    editor.label = int(rng.integers(1, 6))
    edits = [
        lambda: editor.click(point, inside=bool(rng.integers(2))),
        lambda: editor.brush(np.nonzero(ball(point, 5, (80, 84))), int(rng.integers(0, 6))),
        editor.delete,
        lambda: editor.merge(int(rng.integers(1, 6))),
        lambda: editor.split(point),
        editor.smooth,
        lambda: editor.lock(point[0], axis=0),
        lambda: editor.intensity_range(95),
        lambda: editor.add_points([point]),
    ]
    edits[rng.integers(len(edits))]()


@pytest.mark.filterwarnings("ignore::varseg.SegmentationWarning")
@pytest.mark.parametrize("seed", range(6))
def test_any_edits_undo_save_and_replay(seed, tmp_path):
    rng = np.random.default_rng(seed)
    picture, truth, _ = cells()
    editor = varseg.Editor(picture, objects=(truth + 1) // 3)
    states, marks = [editor.labels()], tmp_path / "marks.json"
    while len(states) < 14:
        try:
            random_edit(editor, rng)
        except ValueError:
            assert np.array_equal(editor.labels(), states[-1])
            continue
        shown = states[-1].copy()
        shown[editor.changed] = editor.labels(editor.changed)
        states.append(editor.labels())
        assert np.array_equal(shown, states[-1])
        assert all(np.count_nonzero(shown == label) == volume for label, volume in editor.volumes.items())
    editor.save(marks=marks)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "The marks")
        reopened, replayed = varseg.Editor(picture, marks=marks), varseg.Editor(picture, marks=marks, replay=True)
    for each in (reopened, replayed):
        assert np.array_equal(each.labels(), states[-1])
        assert each.volumes == editor.volumes
    for _ in range(4):
        assert reopened.undo() and replayed.undo()
        assert np.array_equal(reopened.labels(), replayed.labels())
    for state in reversed(states[:-1]):
        assert editor.undo()
        assert np.array_equal(editor.labels(), state)


def test_saved_edits_open_without_a_replay_and_survive_a_removal(tmp_path):
    editor = varseg.Editor(SCAN, spacing=1)
    for point in ((18, 15, 15), (18, 22, 48)):
        editor.new_object()
        editor.click(point)
    editor.merge(2, into=1)
    editor.save(marks=tmp_path / "marks.json")
    result = varseg.segment(SCAN, marks=tmp_path / "marks.json", spacing=1)
    assert result.report["iterations"] == 0
    assert np.array_equal(result.labels, editor.labels())
    reopened = varseg.Editor(SCAN, marks=tmp_path / "marks.json", spacing=1)
    reopened.remove(1)
    assert "could not be taken again" in reopened.warnings[0]
    assert np.array_equal(reopened.labels() == 1, (editor.labels() == 1) & ~ball((18, 22, 48), 10))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda editor: editor.delete(5), "no object 5 to delete. The labels are 3 and 700"),
        (lambda editor: editor.merge(700), "label 700 twice"),
        (lambda editor: editor.merge("liver"), "no object 'liver'"),
        (lambda editor: editor.split((1, 1, 1)), "no object to split"),
        (lambda editor: editor.split((18, 22, 48)), "no gap, neck or edge"),
        (lambda editor: editor.smooth(-1), "sigma"),
        (lambda editor: editor.smooth(1e9), "sigma"),
        (lambda editor: editor.lock(36), "no slice or frame 36"),
        (lambda editor: editor.lock(), "index"),
        (lambda editor: editor.intensity_range(5, 1), "5 to 1"),
        (lambda editor: editor.intensity_range(np.nan), "intensity range"),
        (lambda editor: editor.add_points([]), "no point"),
        (lambda editor: editor.add_points([(1, 1, 1), (2, 2, 2), (1, 1, 1.2)]), "Points 1 and 3"),
        (lambda editor: editor.add_points([(1, 1, 100)]), "outside the image"),
        (lambda editor: editor.add_objects(0 * MAP), "empty"),
        (lambda editor: editor.add_objects(SCAN), "whole numbers"),
        (lambda editor: editor.add_objects(MAP * np.int32(100)), "70000"),
        (lambda editor: editor.add_objects(MAP, frame=0), "no frames"),
        (lambda editor: setattr(editor, "overlap", "share"), "keep"),
    ],
)
def test_a_bad_edit_is_named_and_changes_nothing(edit, words):
    editor = opened()
    with pytest.raises(ValueError, match=words):
        edit(editor)
    assert np.array_equal(editor.labels(), MAP)
    assert len(editor.marks) == 2


def test_a_second_label_map_takes_or_leaves_what_the_first_has():
    second = (LESION + 2 * ball((18, 22, 36), 3)).astype(np.uint8)
    editor = opened(overlap="take")
    editor.add_objects(second)
    assert np.array_equal(editor.labels(), np.where(second > 0, second, MAP))
    editor.undo()
    editor.overlap = "keep"
    with pytest.warns(varseg.SegmentationWarning, match="lost voxels.*: 1 and 2"):
        editor.add_objects(second)
    assert np.array_equal(editor.labels(), np.where(MAP > 0, MAP, second))


def test_a_label_map_elsewhere_is_refused(tmp_path):
    far = sitk.GetImageFromArray(MAP)
    far.SetOrigin((500, 0, 0))
    refusal = Command("segment", tmp_path).refusal
    assert "far.nrrd does not overlap" in refusal(
        save(tmp_path / "scan.nrrd", SCAN), "--objects", save(tmp_path / "far.nrrd", far)
    )


WHOLE = {"kind": "inside", "runs": [0, 64**3]}
OUTSIDE = {"kind": "box", "points": [[0, 0, 0], [63, 63, 63]], "outside": True}


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("marks", "outcome"),
    [
        ([WHOLE] * 2000, "262144"),
        ([{"kind": "inside", "runs": [0, 64**3] * 5000}], "262144"),
        ([{"kind": "mask", "runs": [0, 64**3], "exact": True}] * 2000 + [WHOLE], "262144"),
        ([WHOLE] * 2000 + [{"kind": "inside", "runs": [1, 64**3]}], "passes the image"),
        ([{"kind": "mask", "runs": [0, 64**3], "exact": True, "label": i} for i in range(1, 2000)], "both have"),
        ([OUTSIDE] * 3000, "many times over"),
    ],
)
def test_a_small_marks_file_takes_little_memory(marks, outcome, tmp_path):
    (tmp_path / "marks.json").write_text(
        json.dumps({"format": "varseg-marks", "format_version": 2, "steps": [{"marks": marks}]})
    )
    script = """import numpy, varseg
try:
    print(varseg.Editor(numpy.zeros((64, 64, 64)), marks="marks.json").volumes)
except ValueError as error:
    print(error)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    said, kilobytes = done.stdout.splitlines()
    assert outcome in said
    assert int(kilobytes) < 600_000


def test_a_broad_stroke_is_obeyed_voxel_for_voxel():
    broad = noisy(np.zeros(SHAPE), 5) > 0
    editor = varseg.Editor(SCAN, spacing=1)
    editor.brush(np.nonzero(broad))
    editor.brush(np.nonzero(ORGAN), 0)
    assert np.array_equal(editor.labels(), broad & ~ORGAN)
