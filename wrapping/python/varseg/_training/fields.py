"""Random numbers, and the random fields that phantoms are made of."""

import contextlib
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import torch
from torch import Tensor

random = np.random.default_rng(0)


@contextlib.contextmanager
def seeded(number: int) -> Iterator[None]:
    """Afterwards the numbers go on as they would have."""
    state = random.bit_generator.state
    random.bit_generator.state = np.random.default_rng(number).bit_generator.state
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(number)
            yield
    finally:
        random.bit_generator.state = state


def chance(probability: float) -> bool:
    return random.random() < probability


def uniform(low: float, high: float) -> float:
    return float(random.uniform(low, high))


def log_uniform(low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def whole(low: int, high: int) -> int:
    """Both ends included."""
    return int(random.integers(low, high + 1))


def pick(**shares: float) -> str:
    weights = np.array(list(shares.values()))
    return list(shares)[random.choice(len(shares), p=weights / weights.sum())]


def direction(axes: int) -> np.ndarray:
    way = random.normal(size=axes)
    return way / np.linalg.norm(way)


def rotation(axes: int, tilt: float = 100.0) -> np.ndarray:
    """A small `tilt` stays near the grid's axes, in any order."""
    turn = np.linalg.qr(np.eye(axes) + tilt * random.normal(size=(axes, axes)))[0]
    return turn[:, random.permutation(axes)] * random.choice([-1, 1], (axes, 1))


def along_axes(matrices: Sequence[Tensor], values: Tensor) -> Tensor:
    """Applies one matrix to each of the last axes."""
    values = matrices[-2] @ (values @ matrices[-1].T)
    if len(matrices) == 2:
        return values
    return (matrices[0] @ values.flatten(-2)).unflatten(-1, values.shape[-2:])


def bells(targets: np.ndarray, sources: np.ndarray, width: float) -> np.ndarray:
    weights = np.exp(-0.5 * ((targets[:, None] - sources[None]) / width) ** 2)
    return np.where(weights < 1e-4, 0, weights)  # Denormal numbers are slow.


@cache
def spreading(size: int, knots: int) -> Tensor:
    weights = bells(np.arange(size) * knots / size, np.arange(-1, knots + 2), 0.7)
    return torch.from_numpy(weights / np.linalg.norm(weights, axis=1, keepdims=True)).float()


def noise(shape: Sequence[int], length: float | np.ndarray) -> Tensor:
    """Of deviation 1, and smooth over `length` voxels."""
    lengths = np.broadcast_to(length, len(shape))
    matrices = [spreading(n, int(np.clip(round(n / at), 1, n))) for n, at in zip(shape, lengths, strict=True)]
    return along_axes(matrices, torch.randn([matrix.shape[1] for matrix in matrices]))


@cache
def blurring(size: int, sigma: float) -> Tensor:
    weights = bells(np.arange(size), np.arange(size), max(sigma, 0.05))
    return torch.from_numpy(weights / weights.sum(1, keepdims=True)).float()


def blur(values: Tensor, axes: int, sigma: float) -> Tensor:
    return along_axes([blurring(size, round(sigma, 1)) for size in values.shape[-axes:]], values)


@cache
def voxels(axes: int, side: int) -> Tensor:
    """One row for each coordinate."""
    along = torch.arange(side, dtype=torch.float32)
    return torch.stack(torch.meshgrid(*[along] * axes, indexing="ij")).flatten(1)
