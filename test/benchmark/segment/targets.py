"""Reading the objects to segment. Arrays are indexed slowest axis first, as varseg.Editor takes them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import nibabel
import numpy as np
from boxes import Box, bounds
from harness import Array
from PIL import Image
from scipy import ndimage


@lru_cache(maxsize=3)
def load(file: Path) -> tuple[Array, Array]:
    """The voxels, with any colours last, and the spacing."""
    if file.name.endswith(".nii.gz"):
        volume = nibabel.Nifti1Image.from_filename(file)
        return np.ascontiguousarray(np.asarray(volume.dataobj).T), np.array(volume.header.get_zooms()[2::-1], float)
    return np.asarray(Image.open(file)), np.ones(2)


def case_name(image: Path) -> str:
    return image.name.split("_image.")[0]


def beside(image: Path, kind: str) -> Array:
    return load(next(image.parent.glob(f"{case_name(image)}_{kind}.*")))[0]


@dataclass
class Target:
    """One object in one image."""

    name: str
    file: Path
    image: Array
    spacing: Array
    truth: Array

    @cached_property
    def box(self) -> Box:
        return bounds(self.truth)

    @cached_property
    def size(self) -> int:
        return int(np.count_nonzero(self.truth[self.box]))

    @property
    def across(self) -> int:
        """The axis that slices are stacked along."""
        return int(np.argmax(self.spacing))

    @cached_property
    def areas(self) -> Array:
        """Of the object, on each slice."""
        areas = np.zeros(self.truth.shape[self.across], int)
        areas[self.box[self.across]] = self.truth[self.box].sum(tuple({0, 1, 2} - {self.across}))
        return areas

    def plane(self, position: int) -> tuple[slice | int, ...]:
        return (*[slice(None)] * self.across, position)


@dataclass(frozen=True)
class Source:
    """So many images of a pattern, after `skip` others.

    Each of `labels` is an object: 0 is all labels as one, and a tuple is its labels together, with each slice's holes
    filled. Or, with `pieces`, so many of the truth's connected pieces or instances are, spread evenly over the larger
    half of them.
    """

    pattern: str
    cases: int
    labels: tuple[int | tuple[int, ...], ...] = (0,)
    pieces: int = 0
    skip: int = 0

    def files(self, folder: Path, limit: int | None = None) -> list[Path]:
        files = sorted(folder.glob(f"{self.pattern}_image.*"))[self.skip :][: min(limit or self.cases, self.cases)]
        if not files:
            raise SystemExit(f"{folder} has no images of {self.pattern}.")
        return files

    def targets(self, file: Path) -> Iterator[Target]:
        for number, truth in (self._pieces if self.pieces else self._labelled)(beside(file, "truth")):
            if truth.any():
                yield Target(case_name(file) + (f":{number}" if number else ""), file, *load(file), truth)

    def _labelled(self, truth: Array) -> Iterator[tuple[int, Array]]:
        for label in self.labels:
            if isinstance(label, tuple):
                yield label[0], _filled(np.isin(truth, label))
            else:
                yield label, truth == label if label else truth > 0

    def _pieces(self, truth: Array) -> Iterator[tuple[int, Array]]:
        numbered = truth if truth.max() > 1 else ndimage.label(truth, np.ones((3,) * truth.ndim))[0]
        numbers, sizes = np.unique(numbered[numbered > 0], return_counts=True)
        larger = numbers[np.argsort(-sizes, kind="stable")][: (len(numbers) + 1) // 2]
        places = np.unique(((np.arange(self.pieces) + 0.5) * len(larger) / self.pieces).astype(int))
        yield from ((int(number), numbered == number) for number in larger[places])


def _filled(region: Array) -> Array:
    if region.any():
        within = ndimage.generate_binary_structure(2, 1).reshape((1,) * (region.ndim - 2) + (3, 3))
        box = bounds(region, 1)
        region[box] = ndimage.binary_fill_holes(region[box], within)
    return region
