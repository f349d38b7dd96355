"""The real viewer, under real mouse and key events."""

import json
import runpy
import subprocess
import sys
import threading

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import ROOT, dice, read, save
from scenes import BALLS, SHAPE, centre_of, kinds, replayed, save_as, stored
from screen import Hand, answer, press, pump, until, xdotool

pytest_plugins = ["scenes"]
pytestmark = pytest.mark.usefixtures("plugin")


def test_click_correct_undo_add_an_object_and_save(hand, scan, tmp_path):
    path, truth = scan
    left = centre_of(hand, "left")
    hand.click(left)
    first = stored(hand)
    assert dice(first == 1, truth["left"]) > 0.85

    hand.click(left + (0, 0, 7), button=3)
    assert hand.work.labels.data[tuple((left + (0, 0, 7)).astype(int))] == 0
    corrected = stored(hand)
    hand.key("u")
    assert np.array_equal(stored(hand), first)
    hand.key("shift+u")
    assert np.array_equal(stored(hand), corrected)
    hand.key("ctrl+z")

    hand.key("n")
    hand.key("w")
    hand.click(centre_of(hand, "right"))
    assert dice(stored(hand) == 2, truth["right"]) > 0.8
    answer("type", "cyst\r")
    hand.key("shift+r")
    until(lambda: hand.work.state.names)
    shown = [hand.panel.objects.item(1, column).text() for column in (0, 1)]
    assert shown == ["cyst", f"{np.count_nonzero(stored(hand) == 2) * 3 / 1000:.2f} ml"]

    hand.key("shift+n")
    hand.click(left + (6, 0, 0), holding="shift")
    assert kinds(hand) == [(1, "inside"), (2, "inside"), (1, "outside")]

    labels = tmp_path / "labels.nii.gz"
    save_as(hand, labels)
    assert np.array_equal(read(labels), stored(hand))
    assert np.array_equal(read(labels), replayed(path, labels))
    written, source = sitk.ReadImage(labels), sitk.ReadImage(path)
    for part in ("GetOrigin", "GetSpacing", "GetDirection"):
        assert getattr(written, part)() == getattr(source, part)()

    from varseg_napari.__main__ import open_window

    later = Hand(*open_window(str(path), marks=str(tmp_path / "labels.marks.json")))
    later.settle()
    assert np.array_equal(stored(later), read(labels))
    assert later.work.name(2) == "cyst"


def test_a_ct_opens_as_a_radiologist_sees_it(hand):
    from varseg_napari.compass import caption_of

    assert list(hand.work.image.contrast_limits) == [-160, 240]
    assert hand.work.image.contrast_limits_range[0] < -1000
    assert np.allclose(hand.work.image.scale, (1, 3, 1))
    for letters, rightwards, downwards in (("ARLP", 0, (0, 9, 0)), ("SRLI", 0, (0, 0, -9)), ("SAPI", 1, (0, 0, -9))):
        pump()
        assert "".join(filter(str.isalpha, caption_of(hand.viewer).text)) == letters
        middle, right, down = (
            np.array(hand.pixel_of(hand.work.source.shown_at(point)))
            for point in ((0, 0, 0), 9 * np.eye(3)[rightwards], downwards)
        )
        assert (right - middle)[0] > 2 * abs((right - middle)[1])
        assert (down - middle)[1] > 2 * abs((down - middle)[0])
        hand.key("w")


@pytest.mark.parametrize("plane", [0, 1, 2])
def test_a_box_a_diameter_an_outline_and_a_stroke_in_each_plane(hand, scan, plane):
    hand.press(hand.panel.more.planes[plane])
    centre, radius = centre_of(hand, "left"), BALLS["left"][1]
    down, across = (np.eye(3)[list(hand.viewer.dims.displayed)] / hand.work.image.scale) * radius
    circle = [centre + np.cos(turn) * across + np.sin(turn) * down for turn in np.linspace(0, 2 * np.pi, 13)]
    for key, kind, path in (
        ("shift+b", "box", [centre - 1.2 * (across + down), centre, centre + 1.2 * (across + down)]),
        ("shift+d", "diameter", [centre - across, centre, centre + across]),
        ("shift+o", "outline", circle),
        ("shift+s", "inside", [centre - 0.4 * across, centre, centre + 0.4 * down]),
    ):
        hand.key(key)
        hand.drag(path)
        assert kinds(hand) == [(1, kind)]
        assert dice(stored(hand) == 1, scan[1]["left"]) > 0.8, kind
        hand.key("shift+x")
        assert not stored(hand).any()


def test_clicks_made_while_it_works_are_kept_in_order(hand):
    gate = threading.Event()
    hand.work.worker.submit(lambda: gate.wait(60), lambda _: None)
    left, right = centre_of(hand, "left"), centre_of(hand, "right")
    places = [left, left + (0, 0, 7), right, left + (0, 0, -6)]
    hand.click(places[0], waits=False)
    hand.click(places[1], button=3, waits=False)
    hand.key("n", waits=False)
    hand.click(places[2], waits=False)
    hand.click(places[3], button=3, waits=False)
    assert not kinds(hand)
    gate.set()
    hand.settle()
    assert kinds(hand) == [(1, "inside"), (1, "outside"), (2, "inside"), (2, "outside")]
    assert np.allclose(hand.work.source.shown_at([mark.points[0] for mark in hand.work.state.marks]), places)


def test_the_brush_is_kept_and_built_on(hand, scan, tmp_path):
    left = centre_of(hand, "left")
    hand.click(left)
    before = stored(hand)
    hand.work.labels.brush_size = 3
    # Not by napari's keys, which a slow machine takes for held ones.
    hand.work.labels.mode = "paint"
    hand.drag([left + (0, 0, 8), left + (0, 0, 11), left + (0, 0, 14)])
    painted = (stored(hand) == 1) & (before == 0)
    hand.work.labels.mode = "erase"
    hand.drag([left + (0, 0, -4), left + (0, 0, -6)])
    erased = (stored(hand) == 0) & (before == 1)
    assert 3 <= painted.sum() <= 30 and 3 <= erased.sum() <= 20

    hand.key("shift+c")
    hand.click(centre_of(hand, "right"))
    hand.click(left + (0, 2, 4), button=3)
    assert stored(hand)[painted].all() and not stored(hand)[erased].any()
    save_as(hand, tmp_path / "brushed.nrrd")
    assert np.array_equal(replayed(scan[0], tmp_path / "brushed.nrrd"), stored(hand))


def test_a_range_is_typed_and_errors_show_in_the_window(hand):
    hand.click(centre_of(hand, "left"))
    for text, holds in (
        ("5 - 6 ml", lambda: 5000 <= hand.work.state.volumes[1] <= 6000),
        ("9ml,2ml", lambda: hand.panel.message.text().startswith("Error:") and len(kinds(hand)) == 2),
    ):
        xdotool("windowfocus", int(hand.window.winId()))
        hand.press(hand.panel.more.range)
        xdotool("key", "ctrl+a", "type", text + "\r")
        hand.settle()
        assert holds(), hand.panel.message.text()
    hand.key("n")
    hand.press(hand.panel.more.takes)
    hand.click(centre_of(hand, "left"))
    assert hand.panel.message.text().startswith("Warning: Some marked voxels belong to another object")


def test_closing_asks_first_even_without_the_panel_and_its_layers(hand, tmp_path, all_views):
    hand.click(centre_of(hand, "left"))
    expected = stored(hand)
    hand.viewer.layers.remove(hand.work.labels)
    hand.viewer.window.remove_dock_widget(hand.panel)
    answer("key", "Escape")
    hand.window.close()
    assert hand.window.isVisible()

    _, panel = hand.viewer.window.add_plugin_dock_widget("varseg", "Segment by clicking")
    until(lambda: panel.current)
    assert panel.current.work.labels in hand.viewer.layers
    answer("key", "Return")
    answer("key", "ctrl+a", "type", f"{tmp_path / 'last.seg.nrrd'}\r")
    assert panel.current.may_discard()
    assert np.array_equal(read(tmp_path / "last.seg.nrrd"), expected)


def test_an_image_that_was_in_napari_already_keeps_its_scale(viewers, tmp_path, all_views):
    import napari
    import tifffile

    offsets = (np.indices((14, 50, 60)).T - (7, 22, 35)) * (3, 1, 1)
    truth = np.linalg.norm(offsets, axis=-1).T < 11
    viewer = napari.Viewer()
    image = viewer.add_image(
        truth + np.random.default_rng(0).normal(0, 0.1, truth.shape), scale=(3, 1, 1), translate=(5, -9, 2)
    )
    _, panel = viewer.window.add_plugin_dock_widget("varseg", "Segment by clicking")
    until(lambda: panel.current)
    hand = Hand(viewer, panel)
    image.translate = (2, 3, 4)
    assert np.array_equal(hand.work.labels.translate, (2, 3, 4))
    hand.click((7, 22, 35))
    assert dice(hand.work.labels.data == 1, truth) > 0.85
    assert hand.work.state.volumes[1] == 3 * np.count_nonzero(hand.work.labels.data)
    save_as(hand, tmp_path / "cells.tif")
    assert np.array_equal(tifffile.imread(tmp_path / "cells.tif"), hand.work.labels.data)


def test_the_reader_the_writer_and_every_methods_panel(viewers, scan, tmp_path):
    import napari

    from varseg_napari.source import KEY

    path, truth = scan
    viewer = napari.Viewer()
    (image,) = viewer.open(str(path), plugin="varseg")
    source, place = image.metadata[KEY], {"scale": image.scale, "translate": image.translate}
    viewer.add_points([source.shown_at(BALLS["left"][0])], name="in", **place)
    viewer.add_points(source.shown_at([(14, 0, 16), (-4, 0, -9), (14, 15, 0), (14, -15, 0)]), name="out", **place)
    near = np.linalg.norm(source.physical(np.moveaxis(np.indices(SHAPE), 0, -1)), axis=-1) < 28
    viewer.open(str(save(tmp_path / "near.nrrd", near.astype(np.uint8), like=sitk.ReadImage(path))), plugin="varseg")
    for title, settings, label, wanted in (
        ("Trust region", {"seed": "in", "volume-range": "3.8ml,4.6ml"}, 1, truth["left"]),
        ("Normalized cut", {"seed": "in", "background-seed": "out", "mask": "near"}, 1, truth["left"]),
        ("Mixture", {"classes": "2", "mask": "near"}, 2, truth["left"] | truth["right"]),
        ("Level set", {"seed": "in"}, 1, truth["left"]),
    ):
        _, panel = viewer.window.add_plugin_dock_widget("varseg", title)
        pump(0.2)
        assert not panel.fields["max-cuts" if title == "Trust region" else "tolerance"].visibleRegion().rectCount()
        for flag, text in settings.items():
            getattr(panel.fields[flag], "setText", getattr(panel.fields[flag], "setCurrentText", None))(text)
        press(panel.run_button)
        until(lambda panel=panel: "Label" in panel.message.text() or "Error" in panel.message.text())
        assert "Label" in panel.message.text()
        viewer.layers[-1].save(str(tmp_path / "out.nii.gz"), plugin="varseg")
        assert dice(read(tmp_path / "out.nii.gz") == label, wanted) > 0.8, title
        viewer.window.remove_dock_widget(panel)


def test_a_method_is_cancelled_and_names_its_fields_in_errors(hand):
    _, panel = hand.viewer.window.add_plugin_dock_widget("varseg", "Mixture")
    hand.viewer.window.remove_dock_widget(hand.panel)
    pump(0.2)
    layers, gate = len(hand.viewer.layers), threading.Event()
    panel.worker.submit(lambda: gate.wait(60), lambda _: None)
    panel.run()
    press(panel.cancel_button)
    gate.set()
    until(lambda: not panel.worker.pending)
    assert (panel.message.text(), len(hand.viewer.layers)) == ("Cancelled.", layers)
    panel.fields["classes"].setText("many")
    press(panel.run_button)
    assert panel.message.text().startswith('Error: "Classes"')


def test_no_key_is_one_of_naparis():
    from napari.layers import Labels
    from napari.utils.key_bindings import coerce_keybinding
    from napari.utils.shortcuts import default_shortcuts

    from varseg_napari.actions import KEYS

    ours = [coerce_keybinding(key) for key in KEYS.values()]
    assert len(set(ours)) == len(ours)
    assert not set(ours) & {*Labels.class_keymap, *(key for keys in default_shortcuts.values() for key in keys)}


def test_the_manifest_names_every_format():
    import npe2

    from varseg_napari.reader import ENDINGS

    (reader,) = npe2.PluginManager.instance().get_manifest("varseg").contributions.readers
    of_slices = {"*.ima", "*.dicom", "*" + 6 * "[!.]", "*.[0-9]", "*[0-9][0-9]"}
    assert set(reader.filename_patterns) == {"*" + ending for ending in ENDINGS} | of_slices


@pytest.mark.parametrize("naming", ["{}.IMA", "IM{:04}", "1.2.840.{}", "{}.dcm"])
def test_dicom_slices_open_alone_or_as_a_stack_under_any_name(viewers, tmp_path, naming):
    import napari

    helpers = runpy.run_path(str(ROOT / "test/command/files.py"))
    paths = [str(tmp_path / naming.format(z)) for z in range(18)]
    for path, data in zip(paths, helpers["scanned"](1)[2] + helpers["scanned"](2, series="1.2.4")[2], strict=True):
        data.save_as(path, enforce_file_format=True)
    viewer = napari.Viewer()
    assert sorted(viewer.open(paths[0], plugin="varseg")[0].data.shape) == [1, 12, 13]
    if not naming.startswith("1."):  # napari itself refuses a stack whose endings differ.
        assert sorted(viewer.open(paths[9:], stack=True, plugin="varseg")[0].data.shape) == [9, 12, 13]


@pytest.mark.parametrize("name", ["cells.tif", "cells.tiff", "cells"])
def test_anothers_labels_are_saved_as_if_we_were_not_there(tmp_path, name):
    from napari.layers import Labels

    layer = Labels(np.arange(64, dtype=np.uint8).reshape(8, 8))
    for plugin in ("varseg", "napari"):
        (tmp_path / plugin).mkdir()
        layer.save(str(tmp_path / plugin / name), plugin=plugin)
    ours, theirs = (
        {path.name: path.read_bytes() for path in (tmp_path / one).iterdir()} for one in ("varseg", "napari")
    )
    assert ours == theirs and len(ours) == 1


@pytest.mark.parametrize("seed", range(12))
def test_any_orientation_is_shown_upright_and_comes_back(seed):
    from scipy.spatial.transform import Rotation

    from varseg_napari.orientation import Orientation

    random = np.random.default_rng(seed)
    direction = Rotation.random(random_state=seed).as_matrix() * random.choice([-1, 1], 3)
    values = np.arange(2 * 3 * 4).reshape(2, 3, 4)
    orientation = Orientation.radiological(values.shape, direction)
    shown = orientation.shown(values)
    assert np.array_equal(orientation.stored(shown), values)
    voxels = np.argwhere(shown >= 0)
    assert np.array_equal(values[tuple(orientation.stored_indices(voxels).T)], shown.ravel())
    assert np.array_equal(orientation.shown_indices(orientation.stored_indices(voxels)), voxels)
    steps = (orientation.stored_indices(np.eye(3)) - orientation.stored_indices(np.zeros(3)))[:, ::-1] @ direction.T
    assert steps[0, 2] < 0 < min(steps[1, 1], steps[2, 0])


def test_a_colour_is_saved_and_a_bad_scan_opens_no_window(hand, tmp_path):
    hand.click(centre_of(hand, "left"))
    answer("key", "alt+h", "ctrl+a", "type", "#102030\r")
    hand.key("shift+k")
    until(lambda: hand.work.colour(1) == (16, 32, 48))
    save_as(hand, tmp_path / "coloured.seg.nrrd")
    assert json.loads((tmp_path / "coloured.marks.json").read_text())["objects"][0]["colour"] == [16, 32, 48]

    done = subprocess.run([sys.executable, "-m", "varseg_napari", "missing.nii"], capture_output=True, text=True)
    assert done.returncode == 1 and "missing.nii" in done.stderr and "Traceback" not in done.stderr


def test_a_colour_picture_is_clicked(viewers, tmp_path):
    from varseg_napari.__main__ import open_window

    disc = np.hypot(*(np.indices((70, 90)).T - (30, 55)).T) < 16
    colours = np.where(disc[..., None], (200, 60, 50), (70, 120, 60)) + np.random.default_rng(0).normal(
        0, 8, (70, 90, 3)
    )
    picture = save(tmp_path / "picture.png", sitk.GetImageFromArray(colours.astype(np.uint8), isVector=True))
    hand = Hand(*open_window(str(picture)))
    hand.click((30, 55))
    assert hand.work.image.rgb and dice(stored(hand) == 1, disc) > 0.9


def test_a_dicom_folder_is_saved_as_a_seg_of_its_own_slices(viewers, tmp_path):
    import highdicom
    from command.files import save_slices, slices_of

    from varseg_napari.__main__ import open_window

    ball = np.linalg.norm((np.indices((40, 36, 14)).T - (22, 17, 7)) * (1, 1, 2), axis=-1).T < 9
    values = (100 * ball + np.random.default_rng(0).normal(0, 8, ball.shape)).astype("i2")
    slices = slices_of(values, np.diag([1.0, 1, 2, 1]))
    hand = Hand(*open_window(str(save_slices(tmp_path / "series", slices))))
    hand.click(np.round(hand.work.source.shown_at((22, 17, 14))))
    save_as(hand, tmp_path / "seg.dcm")
    found = highdicom.seg.segread(tmp_path / "seg.dcm").get_pixels_by_source_instance(
        [each.SOPInstanceUID for each in slices], combine_segments=True, assert_missing_frames_are_empty=True
    )
    assert dice(found.T == 1, ball) > 0.85
