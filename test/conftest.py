import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import SimpleITK as sitk

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("VARSEG_BUILD", ROOT / "build/release"))
VARSEG = str(BUILD / "bin/varseg")
HEAD = Path("/usr/share/mricron/templates/ch2.nii.gz")
METHODS = ["trust-region", "normalized-cut", "mixture", "level-set"]

# An installed package is tested in place of the one in the build folder.
if importlib.util.find_spec("varseg") is None:
    sys.path.insert(0, str(BUILD / "python"))
    os.environ["PYTHONPATH"] = str(BUILD / "python")


def ball(shape, radius):
    """Indexed like SimpleITK's arrays, last axis first. Off centre, so that a flip would show."""
    offsets = np.indices(shape).T - (np.array(shape) * 0.45)
    return (np.linalg.norm(offsets, axis=-1) <= radius).T


def scan(shape=(20, 22, 24), seed=1):
    noise = np.random.default_rng(seed).normal(0, 6, shape)
    return np.round(60 + 100 * ball(shape, 6.5) + noise).astype(np.int16)


def scribbles(shape):
    return (ball(shape, 3) + 2 * ~ball(shape, 9.5)).astype(np.uint8)


def dice(a, b):
    return 2 * np.count_nonzero(a & b) / (np.count_nonzero(a) + np.count_nonzero(b))


def read(path):
    return sitk.GetArrayFromImage(sitk.ReadImage(str(path)))


def save(path, values, like=None):
    image = values if isinstance(values, sitk.Image) else sitk.GetImageFromArray(values, isVector=False)
    if like is not None:
        image.CopyInformation(like)
    sitk.WriteImage(image, str(path))
    return path


def oblique(values):
    """Turned about all three axes, with unequal spacing, at negative coordinates."""
    image = sitk.GetImageFromArray(values, isVector=False)
    image.SetSpacing((0.875, 1.0, 1.25))
    image.SetOrigin((-60.0, -35.0, 12.0))
    image.SetDirection(sitk.Euler3DTransform((0, 0, 0), 0.3, -0.2, 0.5).GetMatrix())
    return image


class Command:
    """Runs one method in a scratch folder, with the marks that it needs to find the ball."""

    def __init__(self, method, folder):
        self.method = method
        self.folder = folder

    def marks(self, shape=(20, 22, 24), like=None, suffix=".nrrd"):
        if self.method == "mixture":
            return ["--classes", 2]
        if self.method == "normalized-cut":
            return ["--seeds", save(self.folder / f"marks{suffix}", scribbles(shape), like)]
        return ["--initial", save(self.folder / f"marks{suffix}", ball(shape, 5.5).astype(np.uint8), like)]

    def line(self, *arguments):
        return [VARSEG, self.method, *map(str, arguments)]

    def run(self, *arguments, **options):
        return subprocess.run(self.line(*arguments), capture_output=True, text=True, timeout=60, **options)

    def labels(self, image, *arguments, output="out.nrrd"):
        report = self.folder / "report.json"
        self.done = self.run(image, self.folder / output, *arguments, "--report", report)
        assert self.done.returncode == 0, self.done.stderr
        self.report = json.loads(report.read_text())
        return read(self.folder / output)

    def object(self, *arguments, **options):
        return self.labels(*arguments, **options) == (2 if self.method == "mixture" else 1)

    def refusal(self, image, *arguments, output="out.nrrd", status=1, **options):
        """The one line of a run that must fail and leave the folder as it was."""
        before = {path: path.stat().st_size for path in self.folder.rglob("*")}
        done = self.run(image, self.folder / output, *arguments, **options)
        assert done.returncode == status, done.stderr
        assert done.stderr.count("\n") == 1, done.stderr
        assert {path: path.stat().st_size for path in self.folder.rglob("*")} == before
        return done.stderr


@pytest.fixture(params=METHODS)
def command(request, tmp_path):
    return Command(request.param, tmp_path)


@pytest.fixture(params=[method for method in METHODS if method != "mixture"])
def clicked(request, tmp_path):
    """The methods that take points."""
    return Command(request.param, tmp_path)


@pytest.fixture
def cut(tmp_path):
    """The method whose output shows the seeds' own values."""
    return Command("normalized-cut", tmp_path)


@pytest.fixture
def image(tmp_path):
    return save(tmp_path / "scan.nrrd", scan())
