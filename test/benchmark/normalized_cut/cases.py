"""The benchmark's volumes with strokes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import harness
import numpy as np
from harness import Array
from marks import around, strokes
from scipy import ndimage


@dataclass(frozen=True)
class Case:
    image: Array
    seeds: Array
    truth: Array  # the seeds' labels; the highest is the background
    spacing: tuple[float, ...]

    def dice(self, labels: Array) -> float:
        """The mean over the labels but the background."""
        return float(np.mean([harness.dice(labels == k, self.truth == k) for k in range(1, self.seeds.max())]))

    def files(self) -> tuple[Path, Path]:
        return harness.write("image", self.image, self.spacing), harness.write("seeds", self.seeds, self.spacing)

    def segment(self, repeats: int = 3) -> harness.Run:
        image, seeds = self.files()
        return harness.measure("normalized-cut", image, "--seeds", seeds, repeats=repeats)


def crop(image: Array, truth: Array, spacing: Sequence[float], seeds: Array | None = None) -> Case:
    """The truth's box with 20 mm around it. Without seeds, all of the truth is one object and gets strokes."""
    box = around(truth > 0, spacing, 20)
    labels = truth[box] if seeds is not None else truth[box] > 0
    marks = seeds[box].astype(np.uint8) if seeds is not None else strokes(labels)
    return Case(image[box].astype(np.float32), marks, np.where(labels, labels, marks.max()), tuple(spacing))


def load(path: Path, scribbles: str | None = None) -> Case:
    def beside(kind: str) -> Array:
        return harness.read(path.with_name(path.name.replace("_image.", f"_{kind}.")))

    return crop(
        harness.read(path), beside("truth"), list(harness.spacing(path)), beside(scribbles) if scribbles else None
    )


def phantom(voxels: float) -> Case:
    """A lobed object with noise and shading."""
    side = round(voxels ** (1 / 3))
    axis = np.linspace(-1, 1, side, dtype=np.float32)
    x, y, z = np.meshgrid(axis, axis, axis, indexing="ij", sparse=True)
    inside = x**2 + y**2 + z**2 < 0.35 + 0.12 * np.sin(5 * x) * np.cos(4 * y + 3 * z)
    noise = np.random.default_rng(1).standard_normal(inside.shape, np.float32)
    image = ndimage.gaussian_filter(inside.astype(np.float32), 1) + 0.25 * noise + 0.2 * x
    return Case(image.astype(np.float32), strokes(inside), np.where(inside, 1, 2).astype(np.uint8), (1.0, 1.0, 1.0))


def head() -> Case:
    """A whole 1 mm head, whose brain is the object."""
    brain = ndimage.binary_fill_holes(harness.read(harness.BRAIN) > 0)
    return Case(harness.read(harness.HEAD).astype(np.float32), strokes(brain), np.where(brain, 1, 2), (1.0, 1.0, 1.0))


def volume_sets(folder: Path | None) -> dict[str, list[Case]]:
    if folder is None:
        return {"phantom": [phantom(1e6)]}
    patterns = {
        "hippocampus": "hippocampus/*",
        "heart, four labels": "acdc/*",
        "glioma": "brats/*",
        "sarcoma": "sarcoma/*_mr",
        "lung": "lung_ct/*",
    }
    return {
        name: [
            load(path, "scribbles_all" if "heart" in name else None)
            for path in sorted(folder.glob(f"{pattern}_image.*"))
        ]
        for name, pattern in patterns.items()
    }
