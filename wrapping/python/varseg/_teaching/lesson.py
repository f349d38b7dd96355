"""Training against the clock, with a check before and after."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from varseg._teaching.cases import Case
from varseg._teaching.crops import views
from varseg._training import fields, training
from varseg._training.model_file import Model
from varseg._training.network import Network
from varseg._training.scanner import Scan

RATE = 1.5e-3
# Few, so that the editor soon answers with what has been learnt.
MEMORY = 25
# A case is held out for this share of the time. Then it is checked on, and learnt from too.
HELD_SHARE = 0.5
CHECKED_OBJECTS = 8


def check(case: Case, file: Path) -> list[float]:
    """The mean Dice of some of the case's objects, after each of a simulated user's clicks."""
    labels = list(case.boxes)
    chosen = labels[:: -(-len(labels) // CHECKED_OBJECTS)] * max(4 // len(labels), 1)
    spacing = case.spacing / case.spacing.min()
    scores = []
    for number, label in enumerate(chosen):
        with fields.seeded(number):
            scores.append(training.clicked(Scan(case.image, case.labels == label, spacing), file))
    return [float(score) for score in np.mean(scores, 0)]


def _precision() -> torch.dtype:
    """Half of the bits are twice as fast where the processor has them, and far slower elsewhere."""
    processor = Path("/proc/cpuinfo")
    return torch.bfloat16 if processor.exists() and "avx512_bf16" in processor.read_text() else torch.float32


def _rates(share_gone: Callable[[], float]) -> Iterator[float]:
    step = 0
    while (gone := share_gone()) < 1 or step == 0:
        step += 1
        yield RATE * min(step / 10, training.cooling(gone))


def learn(
    model: Model, cases: list[Case], file: Path, seconds: float, show: Callable[[float], object]
) -> tuple[list[float], list[float], int]:
    """Leaves the new model in the file. Returns the last case's Dice before and after, and the number of steps."""
    start, taught, steps = time.monotonic(), cases[:-1] or cases[:], 0

    def share_gone() -> float:
        return min((time.monotonic() - start) / seconds, 1)

    file.write_bytes(model.to_bytes())
    before, after = check(cases[-1], file), None
    objects = sum(len(case.boxes) for case in cases)
    lesson = f"Taught on {objects} objects in {len(cases)} cases for {seconds / 60:g} minutes."
    network = Network(
        replace(model, description=f"{model.description} {lesson}".strip(), cases=model.cases + len(cases))
    )
    for _ in training.train(network, views(taught), _rates(share_gone), file, _precision(), MEMORY):
        steps += 1
        show(share_gone())
        if len(taught) < len(cases) and share_gone() > HELD_SHARE and steps % MEMORY == 1 and steps > 1:
            after = check(cases[-1], file)
            taught.append(cases[-1])
    return before, after or check(cases[-1], file), steps
