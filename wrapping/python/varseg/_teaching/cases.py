"""Finished cases, read as the editor reads them."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from varseg._call import request_for
from varseg._editor import Editor
from varseg._images import Nibabel
from varseg._options import METHODS, errors_with_keywords
from varseg._result import SegmentationWarning
from varseg._scan import Scan
from varseg._types import Image

# A smaller object has no shape to learn.
FEWEST_VOXELS = 8


@dataclass
class Case:
    """Its axes are those longer than one voxel, slowest first. `image` has its channels last."""

    image: np.ndarray
    labels: np.ndarray
    spacing: np.ndarray
    boxes: dict[int, np.ndarray]
    """Under each object's label, two rows: its first voxel, and its last."""


def _boxes(labels: np.ndarray) -> dict[int, np.ndarray]:
    voxels = np.argwhere(labels)
    values = labels[labels != 0]
    owns = ((int(label), voxels[values == label]) for label in np.unique(values))
    return {label: np.array([own.min(0), own.max(0)]) for label, own in owns if len(own) >= FEWEST_VOXELS}


def _read(image: Image, labels: Image, placing: dict[str, Any]) -> Case:
    scan = Scan(image, **placing)
    with errors_with_keywords():
        volume, _ = request_for(METHODS["segment"], scan, {}).read_image()
    placed = Editor(image, objects=labels, **placing).labels()
    placed = placed.T if isinstance(scan.kind, Nibabel) else placed
    is_long = np.array(placed.shape) > 1
    if not 2 <= is_long.sum() <= 3:
        raise ValueError(f"The image has {is_long.sum()} axes. Give pictures or volumes.")
    placed = placed.squeeze()
    values = np.array(volume).reshape(*placed.shape, -1)
    case = Case(values, placed, np.array(volume.spacing[::-1])[is_long], _boxes(placed))
    if not case.boxes:
        raise ValueError(f"The labels hold no object of {FEWEST_VOXELS} voxels or more. Outline one, or leave it out.")
    return case


def _name(number: int, image: Image) -> str:
    return f"Case {number}" + (f" ({os.fsdecode(image)})" if isinstance(image, str | os.PathLike) else "")


def read_cases(pairs: Iterable[tuple[Image, Image]], placing: dict[str, Any]) -> list[Case]:
    """An error or a warning names its case, counted from 1."""
    cases: list[Case] = []
    for number, pair in enumerate(pairs, 1):
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"Case {number} is no pair. Give a list of (image, labels).")
        name = _name(number, pair[0])
        try:
            with warnings.catch_warnings(record=True) as said:
                warnings.simplefilter("always")
                cases.append(_read(pair[0], pair[1], placing))
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
        for warning in said:
            warnings.warn(f"{name}: {warning.message}", SegmentationWarning, stacklevel=3)
        if (axes := cases[-1].labels.ndim) != cases[0].labels.ndim:
            raise ValueError(f"{name} has {axes} axes, and case 1 has {cases[0].labels.ndim}. Teach each kind apart.")
    if not cases:
        raise ValueError("There is no case. Give one or more, each an image and its labels.")
    return cases
