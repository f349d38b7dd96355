"""The editor's arguments, checked and put as the core takes them."""

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

HIGHEST_LABEL = 65535


def runs_of(offsets: NDArray[Any]) -> list[int]:
    """Pairs of a first offset and a length, from rising offsets."""
    starts = np.flatnonzero(np.diff(offsets, prepend=-2) > 1)
    return list(np.column_stack([offsets[starts], np.diff(starts, append=len(offsets))]).ravel().tolist())


def checked_label(label: int, lowest: int = 1) -> int:
    """A marks file holds no others."""
    if not lowest <= operator.index(label) <= HIGHEST_LABEL:
        raise ValueError(f"The label is {label}. Give one from {lowest} to {HIGHEST_LABEL}.")
    return int(label)


def region_mark(name: str, region: Any, inside: bool, adds: bool) -> dict[str, Any]:
    """The keywords for a box or a lasso."""
    if adds and not inside:
        raise ValueError(f"The {name} is outside the object, and also adds to it. Ask for only one of the two.")
    return {name if inside else f"background_{name}": region, "add": bool(adds)}


def slice_through(
    sizes: list[int], follows: bool, index: int | None, across: int, frame: int | None
) -> tuple[list[int], int]:
    """A voxel of the slice, and the axis across it, in the core's order of axes. That is -1 for a picture."""
    wanted = {} if index is None else {across: index}
    if frame is not None and not follows:
        raise ValueError(f"frame is {frame}, but no frames are followed.")
    if frame is not None:
        wanted[len(sizes) - 1] = frame
        across = len(sizes) - 1 if index is None else across
    if follows and len(sizes) - 1 not in wanted:
        raise ValueError("Frames are followed, so name the slice's frame too.")
    if across < len(sizes) and not wanted:
        raise ValueError("Give the index of the slice.")
    for along, place in wanted.items():
        count = sizes[along] if along < len(sizes) else 1
        if not 0 <= operator.index(place) < count:
            raise ValueError(f"There is no slice or frame {place}: that axis has {count}, which count from 0.")
    return [wanted.get(along, 0) for along in range(len(sizes))], across if across < len(sizes) else -1
