"""nnInteractive's own napari plug-in, under real mouse events, against `varseg-serve` on loopback."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import dice
from screen import Hand, press, pump, start_display, until
from server.serving import Server

import varseg

SHAPE, SPACING = (14, 60, 80), (4.0, 1.0, 1.0)
pytestmark = pytest.mark.filterwarnings("ignore::varseg.SegmentationWarning")


class PluginHand(Hand):
    """The plug-in answers a prompt on the window's own thread, so there is nothing to wait for."""

    @property
    def work(self):
        return SimpleNamespace(labels=self.viewer.layers[0])

    def scroll_to(self, place):
        self.viewer.dims.set_point(0, place[0] * SPACING[0])

    def settle(self):
        pump(0.1)

    def pick(self, tool):
        self.panel.interaction_button.buttons[["point", "box", "scribble", "lasso"].index(tool)].click()


@pytest.fixture
def scene(monkeypatch):
    start_display()
    import napari
    from napari_nninteractive import _version_check, nnInteractiveWidget

    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: raised.append(error))
    monkeypatch.setattr(_version_check.VersionChecker, "start", lambda self: None)  # It would ask PyPI.
    balls = [np.linalg.norm((np.indices(SHAPE).T - (7, 30, x)) * SPACING, axis=-1).T < 12 for x in (22, 58)]
    image = (100 * sum(balls) + np.random.default_rng(0).normal(0, 8, SHAPE)).astype(np.int16)
    with Server(key="a-key-for-the-tests") as server:
        viewer = napari.Viewer()
        viewer.add_image(image, scale=SPACING)
        panel = nnInteractiveWidget(viewer)
        viewer.window.add_dock_widget(panel)
        hand = PluginHand(viewer, panel)
        panel.server_url_edit.setText(server.url)
        panel.api_key_edit.setText(server.key)
        press(panel.init_button)
        until(lambda: panel.interaction_button.buttons[0].isEnabled() and not panel._upload_dialog)
        yield hand, varseg.Editor(image, spacing=SPACING, coordinates="voxel"), balls
        panel._release_session()
        viewer.close()
        assert "refused" not in server.log and not raised


def test_every_tool_and_undo(scene):
    hand, editor, (left, right) = scene
    panel = hand.panel

    def shown():
        return np.array(hand.viewer.layers[panel.label_layer_name].data)

    assert "varseg" in panel.model_license_label.text()
    hand.pick("point")
    hand.click((7, 30, 22))
    editor.click((7, 30, 22))
    first = shown()
    assert np.array_equal(first, editor.labels()) and dice(first > 0, left) > 0.8

    panel.prompt_button.buttons[1].click()
    hand.click((7, 30, 30))
    editor.click((7, 30, 30), inside=False)
    assert np.array_equal(shown(), editor.labels()) and not np.array_equal(shown(), first)
    panel.undo_button.click()
    assert np.array_equal(shown(), first)

    panel.prompt_button.buttons[0].click()
    loop = [(7, 30 + 16 * np.sin(turn), 58 + 16 * np.cos(turn)) for turn in np.linspace(0, 2 * np.pi, 11)]
    for tool, path in {
        "box": [(7, 15, 43), (7, 30, 58), (7, 45, 73)],
        "scribble": [(7, 30, 53), (7, 30, 58), (7, 33, 62)],
        "lasso": loop,
    }.items():
        hand.pick(tool)
        hand.drag(path)
        until(lambda: (shown() != first).any())
        assert dice(shown() > 0, left | right) > 0.8, tool
        panel.undo_button.click()
        assert np.array_equal(shown(), first)
