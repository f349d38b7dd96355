"""Random views of the cases' objects, so that a few patients stand for many."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from varseg._teaching.cases import FEWEST_VOXELS, Case
from varseg._training import phantoms
from varseg._training.fields import blur, chance, log_uniform, noise, random, uniform, whole
from varseg._training.scanner import Scan

# The most voxels that a view has along an axis.
SIDES = {2: 256, 3: 72}
# Phantoms keep the model from forgetting what an edge is.
PHANTOM_SHARE = 0.08


def _turn(spacing: np.ndarray) -> np.ndarray:
    """A small rotation and stretch, in physical space. Thick slices stay level."""
    axes = len(spacing)
    is_fine = spacing < 2 * spacing.min()
    tilt = np.triu(random.normal(0, 0.12, (axes, axes)), 1) * np.outer(is_fine, is_fine)
    stretch = np.exp(random.normal(0, 0.07, axes) + random.normal(0, 0.07)) ** is_fine
    return torch.matrix_exp(torch.from_numpy(tilt - tilt.T)).numpy() * stretch


def _places(case: Case, box: np.ndarray) -> tuple[Tensor, np.ndarray]:
    """Where among the case's voxels those of a view lie, and the view's spacing."""
    spacing, shape, axes = case.spacing, np.array(case.labels.shape), case.labels.ndim
    sides = (np.ptp(box, axis=0) + 1) * spacing
    # At times far wider than the object, since a click is tried in windows of every size.
    margin = max(sides.prod() ** (1 / axes), 10 * spacing.min()) * log_uniform(0.6, 4 if chance(0.4) else 1.5)
    low, high = np.maximum(box[0] - margin / spacing, 0), np.minimum(box[1] + margin / spacing, shape - 1)
    steps = np.maximum(spacing, float(np.sort((high - low) * spacing)[-2]) / SIDES[axes])
    counts = ((high - low) * spacing / steps + 1).astype(int)
    along = [(torch.arange(count) - (count - 1) / 2) * float(step) for count, step in zip(counts, steps, strict=True)]
    grid = torch.stack(torch.meshgrid(*along, indexing="ij"), -1)
    warp = torch.stack([noise(list(counts), np.maximum(sides / steps, 8)) for _ in range(axes)], -1)
    grid += warp * torch.from_numpy(sides * uniform(0, 0.04) * (spacing < 2 * spacing.min())).float()
    first = np.round(low) + (counts - 1) / 2 * steps / spacing
    matrix = torch.from_numpy(_turn(spacing).T / spacing).float()
    return grid @ matrix + torch.from_numpy(first).float(), steps


def _sampled(case: Case, label: int, places: Tensor) -> tuple[Tensor, Tensor]:
    """The image with its channels first, and the object's share of each voxel."""
    flat, last = places.flatten(0, -2).numpy(), np.array(case.labels.shape) - 1
    low, high = np.clip([np.floor(flat.min(0)), np.ceil(flat.max(0))], 0, last).astype(int)
    region = tuple(map(slice, low, high + 1))
    planes = np.concatenate([np.moveaxis(case.image[region], -1, 0), [case.labels[region] == label]], dtype=np.float32)
    grid = (places - torch.from_numpy(low)) * torch.from_numpy(2 / np.maximum(high - low, 1)).float() - 1
    values = functional.grid_sample(torch.from_numpy(planes)[None], grid.flip(-1)[None], "bilinear", "border", True)[0]
    return values[:-1], values[-1]


def _rescanned(image: Tensor, truth: Tensor) -> Tensor:
    """With the sharpness, shading and noise of another day."""
    shape, spread = image.shape[1:], float(image[:, truth].std(unbiased=False))
    image = blur(image, truth.ndim, uniform(0.3, 0.7)) if chance(0.25) else image
    image = image + noise(shape, max(shape) * uniform(0.15, 0.6)) * (spread * uniform(0, 0.3))
    return image + torch.randn(shape) * (spread * uniform(0, 0.25) * chance(0.5))


def view(case: Case, label: int) -> Scan | None:
    """None if too little of the object is left."""
    places, spacing = _places(case, case.boxes[label])
    image, share = _sampled(case, label, places)
    truth = share > 0.5
    if not FEWEST_VOXELS <= truth.sum() < truth.numel() or min(truth.shape) < 2:
        return None
    pixels = _rescanned(image, truth).movedim(0, -1).contiguous().numpy()
    return Scan(pixels, truth.numpy(), spacing / spacing.min(), is_real=True)


def views(cases: list[Case]) -> Iterator[Scan]:
    """Without end, and from the list as it stands."""
    others = phantoms.scans(cases[0].labels.ndim)
    while True:
        case = cases[whole(0, len(cases) - 1)]
        if chance(PHANTOM_SHARE):
            yield next(others)
        elif scan := view(case, int(random.choice(list(case.boxes)))):
            yield scan
