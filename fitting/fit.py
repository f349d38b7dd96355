"""Fits the proposer on phantoms, and writes its weights."""

import argparse
import time
from collections.abc import Generator, Iterator
from pathlib import Path

import bridge
import fields
import numpy as np
import scanner
import torch
from network import Network
from optimiser import Optimiser
from phantoms import Phantom
from sessions import Question, Session
from torch import Tensor
from torch.nn import functional

BATCH = 8
USERS = 96
SCANS_OF_A_PHANTOM = 4
RATE = 3e-3


def user(axes: int) -> Generator[Question, np.ndarray, None]:
    while True:
        phantom = Phantom(axes)
        scans = [scanner.scan(phantom) for _ in range(SCANS_OF_A_PHANTOM)]
        del phantom
        for scan in filter(None, scans):
            yield from Session(scan).run()


def loss_of(logits: Tensor, seen: Tensor, truth: Tensor) -> tuple[Tensor, float]:
    """Also the mean Dice. A correction counts once more, by its own Dice, however small it is beside the object."""

    def channel(number: int) -> Tensor:
        cells = logits.shape[-1]
        return seen[..., number * cells : (number + 1) * cells].flatten(1)

    def dice(found: Tensor, wanted: Tensor) -> Tensor:
        return (2 * (found * wanted).sum(1) + 3) / (found.square().sum(1) + wanted.square().sum(1) + 3)

    valid, newest, last = 1 - channel(bridge.INVALID), channel(bridge.NEAR_NEWEST), channel(bridge.LAST_MASK) / 2 + 0.5
    logits, truth = logits.flatten(1), truth.flatten(1) * valid
    probability = logits.sigmoid() * valid
    # Dice counts a mistake against the object's size.
    weights = valid * (1 + newest.abs()) / (truth.sum(1, keepdim=True) + 0.03 * truth.shape[1])
    entropy = functional.binary_cross_entropy_with_logits(logits, truth, weights, reduction="sum") / len(logits)
    sign = newest.sum(1, keepdim=True).sign() * valid
    change = dice(((probability - last) * sign).relu(), ((truth - last) * sign).relu())
    overlap = dice(probability, truth).mean()
    return 0.5 * entropy - overlap - 0.25 * change.mean(), float(overlap.detach())


def fit(network: Network, axes: int, steps: int) -> Iterator[float]:
    """Yields each step's Dice."""
    optimiser = Optimiser(network)
    users = [user(axes) for _ in range(min(USERS, BATCH * steps))]
    questions = [next(one) for one in users]
    blocks = (BATCH, *[bridge.CELLS[axes] // 2] * axes)
    seen, truth = torch.empty(*blocks, bridge.CHANNELS[axes] * 2**axes), torch.empty(*blocks, 2**axes)
    for step in range(steps):
        picks = fields.random.choice(len(users), BATCH, replace=False)
        for row, pick in enumerate(picks):
            scan, marks, window, guess = questions[pick]
            bridge.look(scan, marks, window, guess, seen[row].numpy(), truth[row].numpy())
        logits = network(seen)
        loss, dice = loss_of(logits, seen, truth)
        network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1, error_if_nonfinite=True)
        optimiser.step(RATE * min((step + 1) / 50, 1, (1 - step / steps) / 0.7 + 0.01))
        for pick, probability in zip(picks, logits.detach().sigmoid().numpy(), strict=True):
            questions[pick] = users[pick].send(probability.copy())
        yield dice


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("axes", type=int, choices=(2, 3))
    parser.add_argument("steps", type=int)
    parser.add_argument("weights", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    fields.seed(options.seed)
    network, scores = Network(options.axes), []
    for dice in fit(network, options.axes, options.steps):
        scores.append(dice)
        if len(scores) % 250 == 0 or len(scores) == options.steps:
            minutes = time.process_time() / 60
            print(f"{len(scores)} steps, {minutes:.1f} min: soft Dice {np.mean(scores[-250:]):.3f}", flush=True)
            options.weights.write_bytes(network.export())


if __name__ == "__main__":
    main()
