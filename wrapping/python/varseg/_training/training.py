"""The steps of training, and a check on phantoms that it has not learnt from."""

import copy
import itertools
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from varseg import _core
from varseg._result import SegmentationWarning
from varseg._training import fields, phantoms
from varseg._training.examples import Example, examples_of
from varseg._training.model_file import Model
from varseg._training.network import Network
from varseg._training.optimiser import Optimiser
from varseg._training.scanner import Scan
from varseg._training.user import User, dice

BATCH = 8
MEMORY = 200
VALIDATION_SEED = 2**31


def loss_of(model: Model, logits: Tensor, inputs: Tensor, truth: Tensor) -> tuple[Tensor, float]:
    """Also the mean Dice. A correction counts once more, by its own Dice, however small it is beside the object."""

    def channel(name: str) -> Tensor:
        return inputs.unflatten(-1, (len(model.channels), -1))[..., model.channels.index(name), :].flatten(1).float()

    def overlap(found: Tensor, wanted: Tensor) -> Tensor:
        return (2 * (found * wanted).sum(1) + 3) / (found.square().sum(1) + wanted.square().sum(1) + 3)

    valid, newest, last = 1 - channel("invalid"), channel("near-newest"), channel("last-mask") / 2 + 0.5
    logits, truth = logits.flatten(1), truth * valid
    probability = logits.sigmoid() * valid
    # Dice counts a mistake against the object's size.
    weights = valid * (1 + newest.abs()) / (truth.sum(1, keepdim=True) + 0.03 * truth.shape[1])
    entropy = functional.binary_cross_entropy_with_logits(logits, truth, weights, reduction="sum") / len(logits)
    sign = newest.sum(1, keepdim=True).sign() * valid
    change = overlap(((probability - last) * sign).relu(), ((truth - last) * sign).relu())
    whole = overlap(probability, truth).mean()
    return 0.5 * entropy - whole - 0.25 * change.mean(), float(whole.detach())


def mirrored(example: Example, axes: int) -> Example:
    """Along every axis: the blocks run backwards, and so do the cells of each."""
    inputs, truth = example
    return inputs.reshape(len(truth) >> axes, -1, 2**axes).flip(0, 2).flatten(), truth.flip(0)


def examples(scans: Iterator[Scan], file: Path, precision: torch.dtype, pooled: int) -> Iterator[Example]:
    """Each comes twice, as mirror images. They wait in a pool, so that those of one scan are spread over many steps."""
    pool: list[Example] = []
    for scan in scans:
        for example in examples_of(scan, str(file), precision):
            # Views of a few cases differ little, so they are not worth making afresh each time.
            pool += [example, mirrored(example, scan.truth.ndim)] * (2 if scan.is_real else 1)
        while len(pool) > pooled:
            yield pool.pop(fields.whole(0, len(pool) - 1))


def train(
    network: Network,
    scans: Iterator[Scan],
    rates: Iterable[float],
    file: Path,
    precision: torch.dtype = torch.float32,
    memory: int = MEMORY,
) -> Iterator[float]:
    """Takes a step at each learning rate, and yields its Dice.

    The file follows the network: it holds the mean of the weights over about `memory` steps, and is written as often.
    """
    model, optimiser, mean = network.model, Optimiser(network), copy.deepcopy(network)
    blocks = [_core.window_cells(model.axes) // 2] * model.axes
    source = examples(scans, file, precision, BATCH * memory)
    for step, rate in enumerate(rates):
        if step % memory == 0:
            file.write_bytes(mean.exported().to_bytes())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SegmentationWarning)
            inputs, truth = (torch.stack(part) for part in zip(*itertools.islice(source, BATCH), strict=True))
        inputs = inputs.reshape(BATCH, *blocks, -1)
        halved = torch.autocast("cpu", torch.bfloat16, enabled=precision == torch.bfloat16)
        with halved:
            logits = network(inputs)
        loss, overlap = loss_of(model, logits, inputs, truth)
        network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1, error_if_nonfinite=True)
        with halved:
            optimiser.step(rate)
        for old, new in zip(mean.parameters(), network.parameters(), strict=True):
            old.data.lerp_(new.data, max(1 / memory, 1 / (step + 1)))
        yield overlap
    file.write_bytes(mean.exported().to_bytes())


def cooling(share_gone: float) -> float:
    """The share of the highest learning rate that is left."""
    return min((1 - share_gone) / 0.7 + 0.01, 1)


def clicked(scan: Scan, file: Path) -> list[float]:
    """Dice after each of three clicks, with nothing left out of the loop."""
    user, scores = User(scan, str(file)), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SegmentationWarning)
        for mark in (user.click, user.correct, user.correct):
            mark()
            scores.append(dice(user.found(), user.truth))
    return scores


def validate(axes: int, file: Path, count: int) -> np.ndarray:
    """The mean of `clicked`, on the same phantoms every time."""
    scores = []
    for number in range(count):
        with fields.seeded(VALIDATION_SEED + number):
            scores.append(clicked(next(phantoms.scans(axes)), file))
    return np.mean(scores, 0)
