"""Boxes of voxels, and moving between grids."""

from collections.abc import Sequence

import numpy as np
from harness import Array

Box = tuple[slice, ...]


def bounds(region: Array, margin: int | Array = 0) -> Box:
    """The box round a region that is not empty. It may end beyond the array."""
    shadow = np.asarray(region.any(0))
    lines = [region.any(tuple(range(1, region.ndim)))]
    lines += [shadow] if region.ndim == 2 else [shadow.any(1), shadow.any(0)]
    return widened(tuple(slice(line[0], line[-1] + 1) for line in map(np.flatnonzero, lines)), margin)


def widened(box: Box, margin: int | Array) -> Box:
    margins = np.broadcast_to(margin, len(box))
    return tuple(slice(max(side.start - more, 0), side.stop + more) for side, more in zip(box, margins, strict=True))


def corner(box: Box) -> Array:
    return np.array([side.start for side in box])


def end(box: Box) -> Array:
    return np.array([side.stop for side in box])


def moved(box: Box, by: Array) -> Box:
    return tuple(map(slice, corner(box) + by, end(box) + by))


def joined(*boxes: Box) -> Box:
    """The box round those that are not empty."""
    full = [box for box in boxes if (end(box) > corner(box)).all()]
    return tuple(map(slice, np.min([*map(corner, full)], 0), np.max([*map(end, full)], 0)))


def resampled(values: Array, shape: Sequence[int]) -> Array:
    """Linearly, over the same extent."""
    values = values.astype(np.float32)
    for axis, size in reversed(list(enumerate(shape))):
        at = np.clip((np.arange(size) + 0.5) * values.shape[axis] / size - 0.5, 0, values.shape[axis] - 1)
        weight = (at % 1).astype(np.float32).reshape(-1, *[1] * (values.ndim - 1 - axis))
        values = values.take(at.astype(int), axis) * (1 - weight) + values.take(np.ceil(at).astype(int), axis) * weight
    return values
