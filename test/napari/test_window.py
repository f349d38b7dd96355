"""The planes, the readout, the object tools and the autosave, under real mouse and key events."""

import csv
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import HEAD, ROOT, ball, dice, read, save
from scenes import centre_of, kinds, replayed, save_as, stored
from screen import Hand, answer, press, pump, until, xdotool

import varseg

pytest_plugins = ["scenes"]
pytestmark = pytest.mark.usefixtures("plugin")


def shown_buttons(hand):
    from qtpy.QtWidgets import QAbstractButton

    buttons = hand.panel.findChildren(QAbstractButton)
    return {each.text() for each in buttons if not each.visibleRegion().isEmpty()} - {""}


def ring(centre, radius):
    return [centre + radius * np.array([0, np.sin(turn) / 3, np.cos(turn)]) for turn in np.linspace(0, 2 * np.pi, 9)]


def test_three_linked_planes_the_wheel_the_readout_and_the_surface(hand, scan, all_views):
    from qtpy.QtCore import QPoint

    from varseg_napari.compass import camera_of, plane_of

    actions, views, camera = hand.panel.current, hand.panel.desk.views, camera_of(hand.viewer)
    viewers, left = [hand.viewer, *(side.viewer for side in views.sides)], centre_of(hand, "left")
    assert shown_buttons(hand) == {"More"}
    assert [plane_of(viewer) for viewer in viewers] == ["Axial", "Coronal", "Sagittal"]
    assert hand.viewer.dims.axis_labels == ("axial", "coronal", "sagittal")

    hand.click(left, holding="ctrl")
    assert not kinds(hand) and np.array_equal(actions.crosshair, left)
    for side, pane in zip((None, 0, 1), views.panes, strict=True):
        crossing = pane.mapToGlobal(QPoint(*map(round, pane.crossing())))
        assert (crossing.x(), crossing.y()) == pytest.approx(hand.pixel_of(left, side), abs=2)

    zoom = camera.zoom
    hand.wheel(2)
    xdotool("mousemove", *hand.pixel_of(left, side=1))
    hand.wheel(-3)
    assert np.array_equal(actions.crosshair, left + (-2, 0, 3)) and camera.zoom == zoom
    assert len({viewer.dims.point for viewer in viewers}) == 1

    place = left + (1, 1, 3)
    xdotool("mousemove", *hand.pixel_of(place, side=1))
    intensity, seed = hand.panel.readout.text().split("\n--seed ")
    image = sitk.ReadImage(scan[0])
    voxel = image.TransformPhysicalPointToIndex([float(along) for along in seed.split(",")])
    assert np.array_equal(voxel, hand.work.source.voxels(place)) and intensity == f"{image[voxel]} HU"

    hand.scroll_to(left)
    assert hand.panel.readout.text().endswith(hand.work.source.position(left))

    hand.scroll_to(left + (-2, 0, 3))
    xdotool("click", 1)
    hand.settle()
    assert dice(stored(hand) == 1, scan[1]["left"]) > 0.85 and np.array_equal(actions.crosshair, place)
    assert shown_buttons(hand) == {"More", "Other answer", "Undo", "New object", "Save"}
    assert hand.panel.more.marks.item(0).text() == f"inside at {seed}"
    until(lambda: views.surface.viewer.layers)
    picture = np.asarray(hand.screenshot()).astype(int)
    for view in (*views.sides, views.surface):
        corner, size = view.canvas.mapToGlobal(QPoint(0, 0)), view.canvas.size()
        part = picture[corner.y() :, corner.x() :][: size.height(), : size.width()]
        assert np.mean(part[..., 0] > part[..., 1] + 50) > 0.02

    xdotool("mousemove", *hand.pixel_of(place))
    hand.wheel(5, holding="ctrl")
    zoom, before = camera.zoom, zoom
    hand.key("w")
    assert camera.zoom == pytest.approx(zoom) and zoom > 1.2 * before and np.array_equal(actions.crosshair, place)
    assert [plane_of(viewer) for viewer in viewers] == ["Coronal", "Axial", "Sagittal"]


def test_a_click_shows_at_once_and_its_warning_stays_with_its_object(hand):
    gate, left, marks = threading.Event(), centre_of(hand, "left"), hand.panel.current.sketch.layer
    hand.work.worker.submit(lambda: gate.wait(60), lambda _: None)
    hand.click(left, waits=False)
    assert not kinds(hand) and np.array_equal(marks.data, [left])
    gate.set()
    hand.key("n")
    hand.press(hand.panel.more.takes)
    hand.click(left)
    warning = hand.panel.message.text()
    assert warning.startswith("Warning:")
    hand.key("n")
    hand.click(centre_of(hand, "right"))
    assert hand.panel.message.text() != warning and hand.panel.objects.item(1, 0).text() == "⚠ Label 2"
    hand.key("shift+n")
    assert hand.panel.message.text() == warning and hand.panel.more.marks.item(0).text().startswith("⚠ inside at")


def test_the_lasso_and_the_object_tools(hand, scan, tmp_path):
    truth, left, right = scan[1], centre_of(hand, "left"), centre_of(hand, "right")
    hand.key("shift+f")
    hand.drag(ring(left, 13))
    hand.drag(ring(right, 11))
    assert kinds(hand) == [(1, "lasso"), (1, "adding-lasso")]
    assert dice(stored(hand) == 1, truth["left"] | truth["right"]) > 0.8
    both = stored(hand)

    hand.press("Split")
    hand.click(right)
    assert hand.work.label == 2 and dice(stored(hand) == 2, truth["right"]) > 0.8
    hand.key("h")
    assert hand.work.labels.get_color(2)[3] == 0 < hand.work.labels.get_color(1)[3]
    hand.key("shift+Delete")
    assert list(hand.work.state.volumes) == [1] and not stored(hand)[truth["right"]].any()
    hand.key("u")
    hand.key("shift+n")
    hand.key("shift+m")
    hand.click(right)
    assert np.array_equal(stored(hand), both)

    hand.scroll_to(left)
    hand.key("k")
    assert "slice locked" in hand.panel.readout.text()
    checked = hand.work.labels.data[int(left[0])].copy()
    hand.press(hand.panel.more.intensities)
    xdotool("type", "120 to 500 HU\r")
    hand.settle()
    free = np.arange(len(hand.work.labels.data)) != left[0]
    assert hand.work.image.data[free][hand.work.labels.data[free] > 0].min() >= 120
    assert np.array_equal(hand.work.labels.data[int(left[0])], checked)
    hand.key("k")
    hand.key("shift+h")
    assert [kind for _, kind in kinds(hand)[-2:]] == ["unlock", "smooth"]
    save_as(hand, tmp_path / "labels.nrrd")
    assert np.array_equal(replayed(scan[0], tmp_path / "labels.nrrd"), stored(hand))


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        *((text, (-100, 200)) for text in ("-100,200", "-100 to 200 HU", " −100 – 200", "-100-200", "-100 200")),
        ("-900 - -500", (-900, -500)),
        ("-900 -500", None),
        ("150,", (150, None)),
        (",1e3", (None, 1000)),
        ("", (None, None)),
        ("150", None),
        ("-150", None),
        ("1,5,2,5", None),
    ],
)
def test_a_range_of_intensities_as_people_type_it(text, ends):
    from varseg_napari.actions import intensities_in

    if ends is None:
        with pytest.raises(ValueError, match="no range"):
            intensities_in(text)
    else:
        assert intensities_in(text) == ends


def test_a_label_map_is_opened_corrected_and_measured(hand, scan, tmp_path):
    path, truth = scan
    values = (3 * truth["left"] + 7 * truth["right"]).astype(np.uint8)
    hand.viewer.open(str(save(tmp_path / "map.nii.gz", values, like=sitk.ReadImage(path))), plugin="varseg")
    answer("key", "Return")
    hand.choose(hand.panel.more.start, "map")
    until(lambda: hand.work.state.volumes)
    assert np.array_equal(stored(hand), values)

    row = hand.panel.objects.visualItemRect(hand.panel.objects.item(hand.work.objects.index(7), 0))
    pixel = hand.panel.objects.viewport().mapToGlobal(row.center())
    xdotool("mousemove", pixel.x(), pixel.y(), "click", 1)
    assert hand.work.label == 7 and np.abs(hand.panel.current.crosshair - centre_of(hand, "right")).max() <= 1

    hand.key("n")
    hand.click(centre_of(hand, "left"))
    assert hand.work.labels.data[tuple(centre_of(hand, "left").astype(int))] == 8
    assert np.array_equal(stored(hand) == 7, truth["right"])
    hand.key("u")
    assert np.array_equal(stored(hand), values)

    hand.work.edit(lambda editor: editor.rename(7, "cyst"))
    hand.press("Table of measures")
    hand.settle()
    measures, expected = hand.panel.desk.measures, varseg.measure(path, values)
    assert measures.table["volume"] == [f"{row['volume']:,.0f}" for row in expected]
    answer("key", "ctrl+a", "type", f"{tmp_path / 'table.csv'}\r")
    press(measures.export_button)
    until((tmp_path / "table.csv").exists)
    row = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))[1]
    assert (row["name"], float(row["mean"])) == ("cyst", pytest.approx(expected[1]["mean"]))


def test_a_second_scan_hides_nothing_and_a_model_can_be_chosen(hand, scan, tmp_path, all_views):
    path, truth = scan
    spot = np.roll(truth["right"], 18, axis=2) & ~truth["left"]
    uptake = (1 + 9 * spot + np.random.default_rng(0).normal(0, 0.3, spot.shape)).astype(np.float32)
    pet = save(tmp_path / "pet.nii.gz", uptake, like=sitk.ReadImage(path))
    hand.click(centre_of(hand, "left"))
    first, (layer,) = stored(hand), hand.viewer.open(str(pet), plugin="varseg")
    until(lambda: "second scan" in hand.panel.message.text())
    layers = hand.viewer.layers
    assert layer.opacity < 0.6 and layers.index(layer) < layers.index(hand.work.labels)
    assert layers.selection.active is hand.work.labels

    hand.choose(hand.panel.more.second, "pet")
    until(lambda: hand.panel.message.text() == 'Further marks look at "pet" too.')
    (tmp_path / "bad.model").write_text("no model")
    (tmp_path / "own.model").write_bytes(varseg._core.built_in_model(3))
    for name, said in (("bad.model", "Error:"), ("own.model", "Further marks use own.model")):
        answer("type", f"{tmp_path / name}\r")
        hand.press("Model")
        until(lambda said=said: hand.panel.message.text().startswith(said))
    assert np.array_equal(stored(hand), first)
    hand.key("n")
    hand.click(np.round(hand.work.source.orientation.shown_indices(np.argwhere(spot).mean(0))))
    assert dice(stored(hand) == 2, spot) > 0.8


@pytest.mark.filterwarnings("ignore::varseg.SegmentationWarning")
def test_one_key_steps_through_the_alternatives(viewers, tmp_path):
    from varseg_napari.__main__ import open_window

    picture = save(tmp_path / "slice.png", read(HEAD)[93])
    editor = varseg.Editor(picture, coordinates="voxel")
    # Which spots can mean several things is the model's matter.
    for row, column in np.argwhere(np.ones((10, 8))) * 10 + (60, 50):
        editor.click((column, row))
        if (count := len(editor.alternatives)) > 1:
            break
        editor.undo()
    hand = Hand(*open_window(str(picture)))
    hand.click((row, column))
    for turn in (1, 2):
        hand.key("q")
        editor.choose(turn % count)
        assert np.array_equal(stored(hand), editor.labels())
        assert f"Answer {turn % count + 1} of {count}" in hand.panel.message.text()


def test_one_click_follows_a_beating_ball_through_its_frames(viewers, tmp_path, all_views):
    from varseg_napari.__main__ import open_window

    truth = np.stack([ball((26, 28, 30), radius) for radius in (8, 7, 6, 7)])
    path = save(tmp_path / "cine.nii", 100 * truth + np.random.default_rng(0).normal(0, 6, truth.shape))
    hand = Hand(*open_window(str(path)))
    assert hand.viewer.dims.axis_labels[0] == "frame"
    hand.click(hand.work.source.orientation.shown_indices((0, 12, 13, 13)))
    for frame, wanted in enumerate(truth):
        found = stored(hand)[frame] == 1
        assert dice(found, wanted) > 0.85 and hand.panel.objects.item(0, 1).text() == f"{found.sum() / 1000:.2f} ml"
        hand.wheel(-1, holding="shift")
    hand.key("k")
    assert "slice locked" in hand.panel.readout.text()
    hand.wheel(1, holding="shift")
    assert "slice locked" not in hand.panel.readout.text()

    hand.key("shift+Delete")
    hand.panel.current.files.open_labels(str(save(tmp_path / "one.nii", 4 * truth[2].astype(np.uint8))))
    hand.press("Table of measures")
    hand.settle()
    assert np.array_equal(stored(hand)[2] == 4, truth[2]) and dice(stored(hand) == 4, truth) > 0.85
    assert hand.panel.desk.measures.table["frame"] == ["0", "1", "2", "3"]


CRASH = """
import os, signal, sys
import numpy as np
from screen import Hand
from varseg_napari.__main__ import open_window

hand = Hand(*open_window(sys.argv[1]))
for place in ((14, 0, 0), (-15, 3, 6)):
    hand.click(np.round(hand.work.source.shown_at(place)))
    hand.key("n")
hand.press(hand.panel.more.takes)
hand.click(np.round(hand.work.source.shown_at(place)))  # In the last object, so it warns.
hand.key("n")
np.save(sys.argv[2], hand.work.labels.data)
os.kill(os.getpid(), signal.SIGKILL)
"""


def test_work_is_there_again_after_a_kill_and_gone_once_it_is_discarded(viewers, scan, tmp_path):
    from varseg_napari.__main__ import open_window
    from varseg_napari.autosave import Autosave

    older = tmp_path / "older.json"
    varseg.Editor(scan[0]).save(marks=older)
    folders = os.pathsep.join([str(ROOT / "test/napari"), os.environ.get("PYTHONPATH", "")])
    line = [sys.executable, "-c", CRASH, scan[0], tmp_path / "shown.npy"]
    assert subprocess.run(line, env=os.environ | {"PYTHONPATH": folders}, timeout=300).returncode == -signal.SIGKILL

    hand = Hand(*open_window(str(scan[0]), marks=str(older)))
    hand.settle()
    assert np.array_equal(hand.work.labels.data, np.load(tmp_path / "shown.npy"))
    assert kinds(hand) == [(1, "inside"), (2, "inside"), (3, "inside")] and "broke off" in hand.panel.message.text()
    assert "another object" in hand.work.state.warnings()[3] and not hand.work.state.warnings()[1]
    hand.key("u")
    hand.key("u")
    assert list(np.unique(stored(hand))) == [0, 1]

    own, second = hand.work.keeper.autosave.path, Autosave(hand.work.source)
    assert own.exists() and second.path != own and not second.found_at
    answer("key", "Escape")
    hand.window.close()
    assert own.exists()
    hand.panel.current.may_discard = lambda: True
    hand.viewer.close()
    pump()
    assert not own.exists()
