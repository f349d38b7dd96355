"""The marks file, through the editor, the function and the command."""

import json
import signal
import subprocess
import time
import warnings
from pathlib import Path

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, dice, save
from test_editor import LEFT, RIGHT, SCAN

import varseg

IMAGE = sitk.GetImageFromArray(SCAN)
# Release 0.1.0 saved it, on that image.
VERSION_1 = Path(__file__).with_name("version_1.marks.json")
pytestmark = pytest.mark.filterwarnings("ignore:.*next click")


@pytest.fixture
def saved(tmp_path):
    editor = varseg.Editor(IMAGE)
    editor.click((12, 14, 11))
    editor.box((16, 5, 2), (22, 23, 20), inside=False)
    editor.new_object("right")
    editor.click((36, 14, 11))
    editor.click((41, 14, 11), inside=False)
    editor.save(marks=tmp_path / "marks.json")
    return editor, tmp_path / "marks.json"


def rewritten(path, change):
    contents = json.loads(path.read_text())
    change(contents)
    path.write_text(json.dumps(contents, indent=1, sort_keys=True))
    return path


def said_by(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return work(), " ".join(str(warning.message) for warning in caught)


def test_it_opens_exactly_whatever_made_it_and_whatever_opens_it(saved, tmp_path):
    editor, marks = saved
    rewritten(marks, lambda file: file.update(version="0.0.1", weights="0123abcd"))
    for options in ({}, {"proposal": "rules", "finish": False}):
        reopened, said = said_by(lambda options=options: varseg.Editor(IMAGE, marks=marks, **options))
        assert np.array_equal(reopened.labels(), editor.labels()) and not said
        assert (reopened.marks, reopened.names, reopened.volumes) == (editor.marks, editor.names, editor.volumes)
    command = Command("segment", tmp_path)
    assert np.array_equal(command.labels(save(tmp_path / "scan.nrrd", IMAGE), "--marks", marks), editor.labels())
    assert command.report["iterations"] == 0 and "0123abcd" in command.report["notices"][0]
    replayed, said = said_by(lambda: varseg.Editor(IMAGE, marks=marks, replay=True))
    assert np.array_equal(replayed.labels(), editor.labels()) and "model 0123abcd" in said


def test_edits_after_opening_give_what_they_gave_before_saving(saved):
    editor, marks = saved
    reopened = varseg.Editor(IMAGE, marks=marks)
    assert reopened.alternatives == editor.alternatives
    edits = [("click", (36, 19, 11), False), ("undo",), ("remove", 1), ("undo",), ("choose", 0), ("undo",)]
    for name, *arguments in [*edits, *[("undo",)] * 5, *[("redo",)] * 4]:
        assert getattr(reopened, name)(*arguments) == getattr(editor, name)(*arguments), name
        assert np.array_equal(reopened.labels(), editor.labels()), name


@pytest.mark.parametrize(
    ("change", "is_as_saved"),
    [(lambda file: file["steps"].pop(1), False), (lambda file: file["objects"][0]["runs"].extend([0, 5]), True)],
)
def test_a_file_that_was_edited_by_hand_is_replayed(saved, change, is_as_saved):
    editor, marks = saved
    reopened, said = said_by(lambda: varseg.Editor(IMAGE, marks=rewritten(marks, change)))
    assert "changed after they were saved" in said
    assert np.array_equal(reopened.labels(), editor.labels()) == is_as_saved


def test_names_may_be_edited_by_hand(saved):
    marks = rewritten(saved[1], lambda file: file["objects"][1].update(name="other"))
    reopened, said = said_by(lambda: varseg.Editor(IMAGE, marks=marks))
    assert reopened.names == {2: "other"} and not said


def test_another_grid_image_or_mask_is_told_of(saved):
    editor, marks = saved
    cropped, said = said_by(lambda: varseg.Editor(IMAGE[2:, :, :], marks=marks))
    assert "another grid" in said and dice(cropped.labels() > 0, editor.labels()[..., 2:] > 0) > 0.8
    brighter, said = said_by(lambda: varseg.Editor(IMAGE * 2, marks=marks))
    assert "other values" in said and "replay" in said and np.array_equal(brighter.labels(), editor.labels())
    mask = np.indices(SCAN.shape)[0] < 14
    masked, said = said_by(lambda: varseg.Editor(IMAGE, marks=marks, mask=mask))
    assert "outside the mask" in said and np.array_equal(masked.labels(), editor.labels() * mask)


@pytest.mark.parametrize("axis", [0, 2])
def test_the_voxels_within_a_mask_of_one_slice_are_saved_in_their_places(tmp_path, axis):
    editor = varseg.Editor(IMAGE, mask=np.indices(SCAN.shape)[axis] == (11, 14, 12)[axis])
    editor.click((12, 14, 11))
    editor.save(marks=tmp_path / "marks.json")
    assert editor.volumes[1] > 100
    assert np.array_equal(varseg.Editor(IMAGE, marks=tmp_path / "marks.json").labels(), editor.labels())


def test_version_1_opens_with_all_that_it_holds_and_says_that_it_was_replayed(tmp_path):
    editor, said = said_by(lambda: varseg.Editor(IMAGE, marks=VERSION_1))
    assert "replayed by a newer model" in said
    kinds = ["inside", "outside", "box", "outline", "diameter", "volume-range"]
    assert [mark.kind for mark in editor.marks] == kinds
    assert (editor.names, editor.colour(2)) == ({1: "left", 2: "right"}, (200, 40, 10))
    assert dice(editor.labels() == 1, LEFT) > 0.9 and dice(editor.labels() == 2, RIGHT) > 0.9

    command, again = Command("segment", tmp_path), tmp_path / "again.json"
    image = save(tmp_path / "scan.nrrd", IMAGE)
    assert np.array_equal(command.labels(image, "--marks", VERSION_1, "--save-marks", again), editor.labels())
    assert "replayed by a newer model" in command.done.stderr
    assert json.loads(again.read_text())["steps"] == json.loads(VERSION_1.read_text())["steps"]
    assert np.array_equal(command.labels(image, "--marks", again), editor.labels())
    assert command.report["warnings"] == []


def test_version_2_opens_to_the_voxels_that_it_was_first_saved_with():
    editor, said = said_by(lambda: varseg.Editor(IMAGE, marks=VERSION_1.with_name("version_2.marks.json")))
    assert editor.volumes == {1: 1158, 2: 3567} and not said


@pytest.fixture
def long_work(tmp_path):
    """Minutes of boxes, each of which segments its ball anew."""
    boxes = [{"marks": [{"kind": "box", "points": [[3, 5, 2], [21, 23, 20 + step % 2]]}]} for step in range(5000)]
    file = {"format": "varseg-marks", "format_version": 2, "steps": boxes, "objects": [{"label": 1, "runs": [7, 3]}]}
    (tmp_path / "long.json").write_text(json.dumps(file))
    return tmp_path / "long.json"


def test_ctrl_c_stops_a_replay_and_leaves_the_editor_as_it_was(long_work, request):
    editor = varseg.Editor(IMAGE, marks=long_work)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGALRM, before))
    for work in (
        lambda: varseg.Editor(IMAGE, marks=long_work, replay=True),
        lambda: editor.remove(0),
        lambda: editor.choose(0),
        editor.undo,
    ):
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.5)
            work()
        assert editor.volumes == {1: 3} and len(editor.marks) == 5000
    editor.new_object()
    editor.click((36, 14, 11))
    assert dice(editor.labels() == 2, RIGHT) > 0.9


def test_ctrl_c_stops_the_command_s_replay(long_work, tmp_path):
    image, output = save(tmp_path / "scan.nrrd", IMAGE), tmp_path / "out.nrrd"
    line = Command("segment", tmp_path).line(image, output, "--marks", long_work, "--replay")
    # A shell's background jobs start with Ctrl-C ignored.
    with subprocess.Popen(line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
    assert not output.exists()
