"""The fixtures and helpers that the window's tests share. PYTEST_DONT_REWRITE, since they import it too."""

import subprocess
import sys
from importlib.resources import files

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import VARSEG, read, save
from screen import Hand, answer, pump, start_display, until

SHAPE, SPACING = (56, 22, 64), (1.0, 3.0, 1.0)
# In LPS, from the scan's middle.
BALLS = {"left": ((14, 0, 0), 10), "right": ((-15, 3, 6), 8)}


@pytest.fixture(scope="session")
def plugin():
    start_display()
    import npe2

    manager = npe2.PluginManager.instance()
    manager.discover()
    manager.disable("napari-nifti")  # It comes with nnInteractive's plug-in, and would be a third writer.
    if "varseg" not in manager:  # The build folder has no entry points.
        manager.register(npe2.PluginManifest.from_file(str(files("varseg_napari") / "napari.yaml")))


@pytest.fixture
def viewers(plugin, monkeypatch, request):
    """Closes them, and fails on any exception that Qt's loop met.

    Four views take long to draw in software, so only a test that names `all_views` has the small ones.
    """
    from napari import Viewer

    from varseg_napari.actions import Actions
    from varseg_napari.views import Views

    monkeypatch.setattr(Views, "is_wanted", "all_views" in request.fixturenames)
    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: raised.append(error))
    yield
    monkeypatch.setattr(Actions, "may_discard", lambda self: True)
    Viewer.close_all()
    pump()
    if raised:
        raise raised[0]


@pytest.fixture
def all_views():
    """See `viewers`."""


@pytest.fixture
def scan(tmp_path):
    """A CT of two balls: oblique, stored with its axes swapped and flipped, and with thick coronal slices."""
    turned = np.reshape(sitk.Euler3DTransform((0, 0, 0), 0.2, -0.1, 0.25).GetMatrix(), (3, 3))
    direction = turned @ [[0, 0, -1], [0, 1, 0], [1, 0, 0]]
    places = ((np.indices(SHAPE[::-1]).T - np.array(SHAPE[::-1]) / 2) * SPACING) @ direction.T
    values = np.random.default_rng(0).normal(0, 8, SHAPE) - 1000 * (np.linalg.norm(places, axis=-1) > 40)
    truth = {name: np.linalg.norm(places - centre, axis=-1) < radius for name, (centre, radius) in BALLS.items()}
    image = sitk.GetImageFromArray((values + 120 * sum(truth.values())).astype(np.int16))
    image.SetSpacing(SPACING)
    image.SetDirection(direction.ravel().tolist())
    image.SetOrigin((direction @ (-np.array(SHAPE[::-1]) / 2 * SPACING)).tolist())
    return save(tmp_path / "scan.nii.gz", image), truth


@pytest.fixture
def hand(viewers, scan):
    from varseg_napari.__main__ import open_window

    return Hand(*open_window(str(scan[0])))


def centre_of(hand, name):
    return np.round(hand.work.source.shown_at(BALLS[name][0]))


def stored(hand):
    return np.array(hand.work.source.orientation.stored(hand.work.labels.data))


def kinds(hand):
    return [(mark.label, mark.kind) for mark in hand.work.state.marks]


def save_as(hand, path):
    answer("key", "ctrl+a", "type", f"{path}\r")
    hand.key("shift+w")
    until(path.exists)
    hand.settle()


def replayed(scan, labels):
    again = labels.with_name("again.nii.gz")
    marks = labels.with_name(labels.name.split(".")[0] + ".marks.json")
    subprocess.run([VARSEG, "segment", scan, again, "--marks", marks, "--quiet"], check=True)
    return read(again)
