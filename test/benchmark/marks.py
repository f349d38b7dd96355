"""A user's marks, made from the truth. They are kinder than a real user's."""

from collections.abc import Sequence

import numpy as np
from harness import Array
from scipy import ndimage
from skimage.morphology import skeletonize


def around(inside: Array, spacing: Sequence[float] | Array, margin: float) -> tuple[slice, ...]:
    tight = ndimage.find_objects(inside.astype(np.uint8))[0]
    margins = [int(np.ceil(margin / step)) for step in spacing]
    return tuple(slice(max(part.start - m, 0), part.stop + m) for part, m in zip(tight, margins, strict=True))


def strokes(inside: Array) -> Array:
    """On each axis's fullest slice, the object's skeleton and a ring four voxels outside."""
    seeds = np.zeros(inside.shape, np.uint8)
    for axis in range(inside.ndim):
        slices, marks = np.moveaxis(inside, axis, 0), np.moveaxis(seeds, axis, 0)
        fullest = int(slices.sum((1, 2)).argmax())
        marks[fullest][skeletonize(ndimage.binary_erosion(slices[fullest]))] = 1
        marks[fullest][np.floor(ndimage.distance_transform_edt(~slices[fullest])) == 4] = 2
    return seeds


def ellipsoid(inside: Array) -> Array:
    """With the object's centre, axes and volume."""
    voxels = np.argwhere(inside)
    whiten = np.linalg.inv(np.linalg.cholesky(np.cov(voxels, rowvar=False)))
    radii = np.linalg.norm((np.moveaxis(np.indices(inside.shape), 0, -1) - voxels.mean(0)) @ whiten.T, axis=-1)
    return np.asarray(radii <= np.quantile(radii, inside.mean()))


def grown(inside: Array, spacing: Array, steps: int) -> Array:
    """By that many of the smallest spacing; below 0 it shrinks."""
    distance = ndimage.distance_transform_edt(inside == (steps < 0), spacing / spacing.min())
    return np.asarray(distance <= steps if steps > 0 else distance > -steps)
