"""What the network learns from: the windows that the product's loop shows it while a simulated user works."""

import contextlib
from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor

from varseg import _core
from varseg._training.fields import chance, log_uniform, whole
from varseg._training.scanner import Scan
from varseg._training.user import User, dice

# The folded channels, and the share of each cell that is truly inside.
Example = tuple[Tensor, Tensor]
# The share of first windows that do not hold their object, by the number of axes.
TOO_SMALL = {2: 0.35, 3: 0.05}


def floats(values: bytearray) -> Tensor:
    return torch.frombuffer(values, dtype=torch.float32)


class Recorder:
    """Takes a few of each mark's forward passes, and spares the loop the others: many scans teach more than many
    windows of one."""

    def __init__(self, user: User, precision: torch.dtype) -> None:
        self.user, self.precision = user, precision
        self.examples: list[Example] = []
        self.tiles: list[Example] = []
        self.is_tile, self.side, self.windows = False, 0.0, 0

    def begin_mark(self, is_first: bool, knows_size: bool) -> None:
        """Picks the window in which a new object is looked for. On a phantom, one far too large teaches only to hedge.

        Some must be too small, or any speck within a large object passes for an object itself. But with many, a small
        object passes for a speck.
        """
        radius, sides = self.user.radius, np.ptp(self.user.extent, axis=0) * self.user.spacing
        side = log_uniform(1.5 * radius, max(6 * radius, 1.6 * float(np.exp(np.log(sides).mean()))))
        side *= log_uniform(0.15, 0.5) if chance(TOO_SMALL[self.user.axes]) else 1
        field = float(np.exp(np.log(self.user.truth.shape * self.user.spacing).mean()))
        side = log_uniform(radius, field) if self.user.is_real and chance(0.6) else side
        self.side, self.windows = 0 if knows_size else min(side, field), int(is_first or chance(0.25))

    def wants(self, side: float, is_tile: bool, has_mask: bool, has_guess: bool) -> bool:
        self.is_tile = is_tile
        if is_tile:
            return chance(0.5 / (1 + len(self.tiles)) ** 3)
        if has_guess:
            return chance(0.5)
        if not has_mask and (self.windows == 0 or side < self.side):
            return False
        self.windows -= not has_mask and (self.side > 0 or chance(0.7))
        return True

    def record(self, inputs: bytearray, target: bytearray) -> None:
        example = floats(inputs).to(self.precision), floats(target)
        (self.tiles if self.is_tile else self.examples).append(example)

    def end_mark(self) -> None:
        """A tile cannot know that its guess is of another object altogether."""
        if self.tiles and dice(self.user.found(), self.user.truth) > 0.5:
            self.examples += self.tiles
        self.tiles = []


@contextlib.contextmanager
def watched(recorder: Recorder) -> Iterator[None]:
    _core.watch(recorder.user.truth.tobytes(), recorder.user.truth.shape, recorder.wants, recorder.record)
    try:
        yield
    finally:
        _core.unwatch()


def examples_of(scan: Scan, model: str, precision: torch.dtype) -> list[Example]:
    user = User(scan, model)
    opening = user.any_opening()
    recorder = Recorder(user, precision)
    corrections = whole(1, 2) if opening in (user.resume, user.misled) else max(whole(-4, 5), 0)
    # A mark that the editor refuses, such as an empty loop, only ends the session.
    with watched(recorder), contextlib.suppress(ValueError):
        for number, mark in enumerate([opening, *[user.correct] * corrections]):
            recorder.begin_mark(number == 0, opening not in (user.click, user.resume, user.misled, user.repair))
            mark()
            recorder.end_mark()
    return recorder.examples
