import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, dice, oblique, read, save

import varseg

SHAPE = (24, 30, 50)
OFFSETS = np.indices(SHAPE).T
LEFT, RIGHT = (np.linalg.norm(OFFSETS - (11, 14, x), axis=-1).T < 7 for x in (12, 36))
SCAN = (100 * LEFT + 160 * RIGHT + np.random.default_rng(1).normal(0, 8, SHAPE)).astype(np.int16)


def test_the_saved_marks_replay_to_the_saved_labels(tmp_path):
    image = save(tmp_path / "scan.nii.gz", oblique(SCAN))
    editor = varseg.Editor(image, coordinates="voxel")
    editor.new_object("left")
    editor.click((12, 14, 11))
    editor.stroke([(17, 10, 11), (17, 18, 11)], inside=False)
    assert editor.new_object("right") == 2
    editor.diameter((29, 14, 11), (43, 14, 11))
    editor.label = "left"
    editor.click((12, 14, 5), inside=False)
    editor.undo()
    editor.save(tmp_path / "labels.nii.gz", marks=tmp_path / "marks.json")

    labels = read(tmp_path / "labels.nii.gz")
    assert np.array_equal(labels, editor.labels())
    # The stroke cuts its ball halfway to the click, which leaves over half of it.
    assert dice(labels == 1, LEFT) > 2 / 3 and dice(labels == 2, RIGHT) > 0.9
    assert not labels[11, 10:19, 17].any()
    assert editor.volumes == pytest.approx({n: np.sum(labels == n) * 0.875 * 1.25 for n in (1, 2)})
    assert np.array_equal(Command("segment", tmp_path).labels(image, "--marks", tmp_path / "marks.json"), labels)

    reopened = varseg.Editor(image, marks=tmp_path / "marks.json")
    assert np.array_equal(reopened.labels(), labels)
    assert (reopened.names, reopened.marks, reopened.label) == ({1: "left", 2: "right"}, editor.marks, 2)


@pytest.mark.parametrize("kind", ["array", "nibabel", "sitk"])
def test_repainting_the_changed_region_keeps_a_viewer_current(kind):
    order = slice(None, None, 1 if kind == "array" else -1)
    image = {"array": SCAN, "nibabel": nibabel.Nifti1Image(SCAN.T, np.eye(4)), "sitk": sitk.GetImageFromArray(SCAN)}
    editor = varseg.Editor(image[kind], coordinates="voxel", **{"spacing": (1.2, 1, 1)} if kind == "array" else {})
    shown = editor.labels()
    edits = [
        lambda: editor.click((11, 14, 12)[order]),
        lambda: editor.click((11, 14, 36)[order]),
        lambda: editor.remove(0),
        editor.undo,
        editor.redo,
    ]
    for edit, expected in zip(edits, [LEFT, LEFT | RIGHT, RIGHT, LEFT | RIGHT, RIGHT], strict=True):
        edit()
        shown[editor.changed] = editor.labels(editor.changed)
        assert np.array_equal(shown, editor.labels())
        assert shown[editor.changed].size < shown.size / 4
        assert dice(shown == 1, expected.T if kind == "nibabel" else expected) > 0.88


def test_each_kind_of_mark_gives_what_the_function_gives():
    outline, rough = LEFT & (np.indices(SHAPE)[1] == 14), np.roll(LEFT, 2, 2)
    strokes = np.zeros(SHAPE, np.uint8)
    strokes[11, 14, 9:15], strokes[11, 2, :] = 1, 2
    for method, values, keyword in [
        ("box", [(3, 6, 4), (19, 22, 20)], "box"),
        ("diameter", [(11, 7, 12), (11, 21, 12)], "diameter"),
        ("outline", [outline], "outline"),
        ("repair", [rough], "initial"),
        ("paint", [strokes], "seeds"),
    ]:
        editor = varseg.Editor(SCAN)
        getattr(editor, method)(*values)
        result = varseg.segment(SCAN, **{keyword: values if len(values) == 2 else values[0]})
        assert np.array_equal(editor.result().labels, result.labels), method
        assert dice(result.labels == 1, LEFT) > 0.88, method
    with pytest.warns(varseg.SegmentationWarning, match="next click"):
        editor.volume_range("0.3ml", "0.4ml")
    assert 300 <= editor.volumes[1] <= 400
    assert len(editor.next_click) == 3


def test_a_bad_mark_is_named_and_changes_nothing():
    editor = varseg.Editor(SCAN)
    editor.click((11, 14, 12))
    before = editor.labels()
    for bad, said in [
        (lambda: editor.click((11, 14, 99)), r"seed \(11, 14, 99\) is outside"),
        (lambda: editor.stroke([(11, 14, 12), (1, 2)], inside=False), r"background seed \(1, 2\)"),
        (lambda: editor.outline(np.zeros(SHAPE)), "outline is empty"),
        (lambda: editor.repair(np.ones((3, 3, 3))), "initial"),
        (lambda: editor.volume_range(5, 4), "reversed"),
        (lambda: setattr(editor, "label", "liver"), "no object"),
    ]:
        with pytest.raises(ValueError, match=said):
            bad()
        assert np.array_equal(editor.labels(), before) and len(editor.marks) == 1
    with pytest.raises(IndexError):
        editor.remove(1)
    with pytest.raises(TypeError, match="seed"):
        varseg.Editor(SCAN, seed=(1, 2, 3))


def test_a_cohort_runs_it(tmp_path):
    save(tmp_path / "scan.nrrd", SCAN)
    (tmp_path / "cases.csv").write_text('case,image,seed,coordinates\na,scan.nrrd,"-12,-14,11",ras\n')
    (case,) = varseg.batch("segment", tmp_path / "cases.csv", tmp_path / "out", workers=1)
    assert case.status == "done"
    assert dice(read(case.folder / "labels.nii.gz") == 1, LEFT) > 0.9


def test_the_brush_sets_exactly_its_voxels_as_one_edit(tmp_path):
    editor = varseg.Editor(SCAN, spacing=1, coordinates="voxel")
    editor.click((11, 14, 12))
    before = editor.labels()
    stroke = np.zeros_like(before, bool)
    stroke[11, 13:16, 14:24] = True
    for label in (2, 0, 1):
        editor.brush(np.nonzero(stroke), label)
        assert np.array_equal(editor.labels(), np.where(stroke, label, before))
    editor.recolour(1, (1, 2, 3))
    editor.save(marks=tmp_path / "marks.json")
    again = varseg.Editor(SCAN, spacing=1, marks=tmp_path / "marks.json")
    assert np.array_equal(again.labels(), editor.labels()) and again.colour(1) == (1, 2, 3)
    for _ in range(3):
        editor.undo()
    assert np.array_equal(editor.labels(), before)


def loop_round(centre, radius):
    """Filled, on the slice through the centre."""
    return (radius > np.linalg.norm(OFFSETS - centre, axis=-1).T) & (np.indices(SHAPE)[0] == centre[0])


@pytest.mark.filterwarnings("ignore:.*next click")
def test_lassos_and_boxes_confine_cut_and_add(tmp_path):
    editor = varseg.Editor(SCAN)
    editor.lasso(loop_round((11, 14, 12), 9), axis=0)
    assert dice(editor.labels() == 1, LEFT) > 0.88
    assert np.array_equal(editor.labels(), varseg.segment(SCAN, lasso=loop_round((11, 14, 12), 9)).labels)
    left = editor.labels()
    for add in (
        lambda: editor.box((11, 5, 27), (11, 23, 45), adds=True),
        lambda: editor.lasso(loop_round((11, 14, 36), 9), adds=True),
        lambda: editor.box((2, 5, 27), (20, 23, 45), adds=True),
    ):
        if len(editor.marks) > 1:
            editor.undo()
        add()
        assert np.array_equal(editor.labels()[..., :24], left[..., :24])
        assert dice(editor.labels() == 1, LEFT | RIGHT) > 0.88
    editor.box((0, 0, 40), (23, 29, 49), inside=False)
    editor.lasso(loop_round((11, 14, 6), 3), inside=False)
    assert not editor.labels()[..., 40:].any() and not editor.labels()[loop_round((11, 14, 6), 3)].any()
    assert editor.labels()[11, 14, 14] == editor.labels()[11, 14, 33] == 1
    assert [mark.kind for mark in editor.marks] == ["lasso", "adding-box", "outside-box", "outside-lasso"]
    editor.save(marks=tmp_path / "marks.json")
    replayed = varseg.Editor(SCAN, marks=tmp_path / "marks.json", replay=True)
    assert np.array_equal(replayed.labels(), editor.labels()) and replayed.marks == editor.marks
    with pytest.raises(ValueError, match="only one"):
        editor.box((2, 5, 27), (20, 23, 45), inside=False, adds=True)


def test_a_lasso_on_a_picture_is_loose():
    editor, loop = varseg.Editor(SCAN[11]), loop_round((11, 14, 12), 9)[11]
    editor.lasso(loop)
    assert dice(editor.labels() == 1, LEFT[11]) > 0.88 and not editor.labels()[~loop].any()


@pytest.mark.filterwarnings("ignore::varseg.SegmentationWarning")
def test_an_alternative_is_chosen_saved_and_chosen_again(tmp_path):
    radii = np.linalg.norm(np.indices((45,) * 3).T - 22, axis=-1)
    scan = 20.0 * (radii < 4) + 100.0 * (radii < 16) + np.random.default_rng(1).normal(0, 8, radii.shape)
    editor, marks = varseg.Editor(scan), tmp_path / "marks.json"
    assert editor.alternatives == []
    editor.click((22, 22, 22))
    offered, first = editor.alternatives, editor.labels()
    assert len(offered) > 1 and offered == sorted(offered, key=lambda each: -each.probability)
    shown, region = first.copy(), editor.choose(1)
    shown[region] = editor.labels(region)
    assert np.array_equal(shown, editor.labels()) and not np.array_equal(shown, first)
    assert editor.alternatives == offered and len(editor.marks) == 1
    with pytest.raises(IndexError, match="no alternative"):
        editor.choose(len(offered))

    editor.save(marks=marks)
    result = varseg.segment(scan, seed=(22, 22, 22), choice=1)
    assert result.report["figures"]["alternatives"] == [each.volume for each in offered]
    assert np.array_equal(result.labels, shown)
    assert np.array_equal(varseg.segment(scan, marks=marks, replay=True).labels, shown)
    assert np.array_equal(varseg.segment(scan, marks=marks, choice=0).labels, first)
    assert editor.undo() and np.array_equal(editor.labels(), first)


def test_further_channels_are_taken_and_checked():
    channels = [(300 - SCAN).astype(np.float32), SCAN // 2]
    editor = varseg.Editor(SCAN, channel=channels)
    editor.click((11, 14, 12))
    assert dice(editor.labels() == 1, LEFT) > 0.88
    assert np.array_equal(editor.labels(), varseg.segment(SCAN, seed=(11, 14, 12), channel=channels).labels)
    with pytest.raises(ValueError, match="ChannelImage 2.*NaN"):
        varseg.Editor(SCAN, channel=[SCAN, np.where(RIGHT, np.nan, SCAN)])
    with pytest.raises(ValueError, match="absent.model"):
        varseg.Editor(SCAN, model="absent.model")
