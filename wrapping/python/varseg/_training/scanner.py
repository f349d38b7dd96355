"""Turns a phantom into a scan, with a label as imperfect as a person's."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from varseg._training.fields import blur, chance, log_uniform, noise, random, uniform, whole
from varseg._training.scene import Scene

FEWEST_VOXELS = 16


@dataclass
class Scan:
    """`image` has its colours last."""

    image: np.ndarray
    truth: np.ndarray
    spacing: np.ndarray
    is_real: bool = False


def label(phantom: Scene) -> Tensor:
    """A depth, a little off the image's boundary."""
    others = [depth for depth in phantom.objects[1:] if (depth > 2).sum() > FEWEST_VOXELS]
    depth = others[whole(0, len(others) - 1)] if others and chance(0.2) else phantom.objects[0]
    if chance(0.4):
        depth = blur(depth.clamp(-3, 3), phantom.axes, uniform(0.7, 1.5)) + 0.15
    return depth + uniform(-0.2, 0.5) + noise(depth.shape, log_uniform(4, 16)) * log_uniform(0.05, 0.55)


def sliced(image: Tensor, depth: Tensor, factor: int) -> tuple[Tensor, Tensor]:
    """Thick slices along the first axis. People label them one by one, and may leave out the last."""
    count = len(depth) // factor
    image = image[:, : count * factor].unflatten(1, (count, factor)).mean(2)
    depth = depth[: count * factor].unflatten(0, (count, factor)).clamp(-2, 2).mean(1)
    depth += torch.randn(count, 1, 1) * uniform(0, 0.3) + uniform(0, 0.3)
    areas = (depth > 0).sum((1, 2))
    if chance(0.4):
        depth[areas < uniform(0, 0.4) * areas.max()] = -1
    return image, depth


def acquired(image: Tensor, grain: float) -> Tensor:
    """Shading, noise, and the curve or the clipping of whoever saved it."""
    shape = image.shape[1:]
    if chance(0.5):
        floor = image.flatten()[::97].quantile(0.02) - uniform(0, 1)
        image = (image - floor) * (noise(shape, max(shape) * uniform(0.4, 1.2)) * uniform(0, 0.22)).exp()
    speckle = torch.randn(shape) if chance(0.5) else noise(shape, uniform(1.1, 2))
    image = image + speckle * (grain * log_uniform(0.5, 1.3))
    if len(image) > 1:
        image += torch.randn_like(image) * (0.2 * grain)
    low, high = image.flatten()[::97].quantile(torch.tensor([uniform(0, 0.25), uniform(0.96, 1)])).tolist()
    if chance(0.25):
        image = image.clamp(min=low)
    if chance(0.2):
        image = ((image - low) / (high - low + 1e-6)).clamp(min=0).add(0.05) ** log_uniform(0.6, 1.7)
    return image


def field_of_view(truth: np.ndarray) -> tuple[slice, ...]:
    """All of it, a tight crop, or one that cuts the object."""
    if chance(0.6):
        return (slice(None),) * truth.ndim
    tight, sides = chance(0.5), []
    for axis, size in enumerate(truth.shape):
        span = np.flatnonzero(truth.any(tuple(other for other in range(truth.ndim) if other != axis)))
        margins = (
            random.uniform(0.05, 0.6, 2)
            if tight
            else np.where(random.random(2) < 0.3, random.uniform(-0.25, 0.3, 2), 9)
        )
        before, after = np.round(margins * len(span)).astype(int)
        sides.append(slice(max(span[0] - before, 0), min(span[-1] + 1 + after, size)))
    return tuple(sides)


def scan(phantom: Scene) -> Scan | None:
    """None if too little of the object is left."""
    axes = phantom.axes
    order = [int(axis) for axis in random.permutation(axes)]
    image, depth = phantom.image.permute(0, *(axis + 1 for axis in order)), label(phantom).permute(order)
    if chance(0.55):
        image = blur(image.contiguous(), axes, uniform(0.4, 1))
    spacing = np.ones(axes)
    if axes == 3 and chance(0.5):
        spacing[0] = whole(2, int(np.clip(phantom.radius / 2.2, 2, 6)))
        image, depth = sliced(image, depth, int(spacing[0]))
    truth = (depth > 0).numpy()
    if not FEWEST_VOXELS <= truth.sum() <= 0.6 * truth.size:
        return None
    view = field_of_view(truth)
    pixels, truth = acquired(image.contiguous(), phantom.grain).movedim(0, -1).numpy()[view], truth[view]
    if not FEWEST_VOXELS <= truth.sum() <= 0.7 * truth.size or min(truth.shape) < 3:
        return None
    # Slices are mostly stacked along the slowest axis.
    order = [int(axis) for axis in random.permutation(axes)] if chance(0.25) else list(range(axes))
    flips = tuple(axis for axis in range(axes) if chance(0.5))
    pixels, truth = np.flip(pixels.transpose(*order, axes), flips), np.flip(truth.transpose(order), flips)
    return Scan(np.ascontiguousarray(pixels), np.ascontiguousarray(truth), spacing[order])
