"""ITKGrowCut and the random walker, each in a window whose rim counts as background wherever the scan goes on."""

import time
import warnings

import itk
import numpy as np
from boxes import Box, resampled
from deepest import Click
from harness import Array
from scipy import ndimage
from skimage.segmentation import random_walker
from targets import Target

CELLS = 32


def seeds_in(window: Box, whole: tuple[int, ...], shape: tuple[int, ...], clicks: list[Click]) -> Array:
    """On a grid of `shape` over the window. A click is a small ball, which serves both peers better than a voxel."""
    seeds = np.zeros(shape, np.uint8)
    for axis, side in enumerate(window):
        for end, goes_on in ((0, side.start > 0), (-1, side.stop < whole[axis])):
            np.moveaxis(seeds, axis, 0)[end] |= np.uint8(2 * goes_on)
    if not seeds.any():
        seeds[..., [0, -1]] = 2
    first = np.array([side.start for side in window])
    sides = np.minimum([side.stop for side in window], whole) - first
    for voxel, inside in clicks:
        centre = np.floor((voxel - first + 0.5) * shape / sides)
        offsets = np.ix_(*((np.arange(n) - at) / max(0.04 * n, 1) for n, at in zip(shape, centre, strict=True)))
        seeds[sum(offset**2 for offset in offsets) <= 1] = 1 if inside else 2
    return seeds


def clipped(image: Array) -> Array:
    low, high = np.percentile(image[:, ::2, ::2], (1, 99))
    return np.clip((image - low) / (high - low), 0, 1).astype(np.float32)


def grow_cut(target: Target, window: Box, clicks: list[Click], penalty: float, coarse: bool) -> tuple[Array, float]:
    """Also its time."""
    values, spacing = prepared(target, window, coarse)
    seeds = seeds_in(window, target.image.shape, values.shape, clicks)
    image, marks = (itk.image_from_array(np.ascontiguousarray(each)) for each in (1000 * values, seeds))
    for volume in (image, marks):
        volume.SetSpacing([float(step) for step in spacing[::-1] / np.cbrt(spacing.prod())])
    grower = itk.FastGrowCut[type(image), type(marks)].New(Input=image, SeedImage=marks, DistancePenalty=penalty)
    start = time.perf_counter()
    grower.Update()
    seconds = time.perf_counter() - start
    return pasted(target, window, itk.array_from_image(grower.GetOutput()) == 1), seconds


def grow(target: Target, window: Box, clicks: list[Click], penalty: float) -> Array:
    return grow_cut(target, window, clicks, penalty, True)[0]


def walk(target: Target, window: Box, clicks: list[Click], beta: float) -> Array:
    values, spacing = prepared(target, window, True)
    seeds = seeds_in(window, target.image.shape, values.shape, clicks).astype(np.int32)
    if not (seeds == 1).any():
        return np.zeros_like(target.truth)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It doubts its own tolerance; the Dice shows the outcome.
        shares = random_walker(values, seeds, beta, "cg_mg", spacing=spacing / spacing.min(), return_full_prob=True)
    return pasted(target, window, shares[0])


def prepared(target: Target, window: Box, coarse: bool) -> tuple[Array, Array]:
    """The window's intensities and spacing: as they are, or averaged to our own number of cells."""
    values = clipped(target.image[window])
    steps = np.maximum(np.array(values.shape) / CELLS, 1) if coarse else np.ones(3)
    if coarse:
        values = ndimage.zoom(
            ndimage.uniform_filter(values, np.round(steps)), 1 / steps, order=1, mode="nearest", grid_mode=True
        )
    return values, target.spacing * steps


def pasted(target: Target, window: Box, share: Array) -> Array:
    found = np.zeros(target.truth.shape, bool)
    found[window] = resampled(share, found[window].shape) > 0.5
    return found
