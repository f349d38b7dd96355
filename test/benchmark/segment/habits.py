"""The scripted user's habits: one quick mark on the whole image, and then clicks in the largest mistake."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import hands
import numpy as np
from harness import Array, dice
from scipy import ndimage
from sitting import Editor, Sitting
from targets import Target


@dataclass(frozen=True)
class Habit:
    opening: Callable[[Sitting, hands.Random], None]
    counts: tuple[int, ...]  # the numbers of marks that are scored; a mask to repair is none
    groups: tuple[str, ...]
    care: float = 0.5
    draws: str | None = None  # the habit whose random numbers it shares
    options: dict[str, Any] = field(default_factory=dict)


CLICKS = (1, 3, 5, 10)
SCANS = ("known", "wide")
HABITS = {
    "click": Habit(hands.click, CLICKS, (*SCANS, "flat", "fine")),
    "no-finish": Habit(hands.click, CLICKS, ("known",), draws="click", options={"finish": False}),
    "rules": Habit(hands.click, CLICKS, ("known",), draws="click", options={"proposal": "rules"}),
    "choose": Habit(hands.choose, (1,), (*SCANS, "flat"), draws="click"),
    "careless": Habit(partial(hands.click, care=0.15), (1, 5, 10), SCANS, care=0.15),
    "stroke": Habit(hands.stroke, (1,), (*SCANS, "flat")),
    "box": Habit(hands.box, (1, 5), (*SCANS, "flat")),
    "slice-box": Habit(hands.slice_box, (1, 5), SCANS),
    "lasso": Habit(hands.lasso, (1, 5), (*SCANS, "flat")),
    "outline": Habit(hands.outline, (1, 5), SCANS),
    "edge": Habit(hands.click, (1, 5), ("large",)),
    "diameter": Habit(hands.diameter, (1,), ("lesions",)),
    "rough": Habit(hands.rough, (0,), SCANS),
    "repair": Habit(hands.repair, (0, 2, 5), SCANS),
    "network": Habit(hands.network, (0, 5), ("atrium",)),
    "steady": Habit(hands.click, (1,), SCANS),
}


@dataclass
class Run:
    """One habit on one object."""

    habit: str
    group: str
    set: str
    name: str
    scores: list[float] = field(default_factory=list)  # at the habit's counts
    dice: list[float] = field(default_factory=list)  # after the opening, and after each correction
    warned: list[bool] = field(default_factory=list)  # likewise
    seconds: list[float] = field(default_factory=list)  # the processor's, for each edit
    flooded: bool = False  # the first result is over ten times the object
    given: float | None = None
    tiles: list[Array] = field(default_factory=list)


def draws(habit: str, target: Target, salt: int) -> hands.Random:
    return np.random.default_rng([salt, zlib.crc32(f"{HABITS[habit].draws or habit} {target.name}".encode())])


def edge_share(sitting: Sitting) -> float:
    """The share of both surfaces that lies within 2 mm of the other: the surface Dice."""
    rims = [mask & ~ndimage.binary_erosion(mask, border_value=1) for mask in (sitting.found, sitting.truth)]
    close = [one & hands.near_to(other, sitting.target.spacing, 2) for one, other in (rims, rims[::-1]) if other.any()]
    return float(sum(map(np.count_nonzero, close)) / sum(map(np.count_nonzero, rims)))


def marking(habit: str, sitting: Sitting, salt: int, last: int) -> Iterator[int]:
    """Gives marks up to the `last`, and yields their number after each."""
    random, first = draws(habit, sitting.target, salt), HABITS[habit].counts[0]
    HABITS[habit].opening(sitting, random)
    yield first
    for count in range(first + 1, last + 1):
        hands.correct(sitting, random, HABITS[habit].care)
        yield count


def drive(run: Run, sitting: Sitting, salt: int, shots: dict[int, Callable[[Sitting], Array]] | None = None) -> Run:
    """Fills the run in. `shots` make its tiles at their numbers of marks, even beyond the habit's last."""
    counts, shots = HABITS[run.habit].counts, shots or {}
    for count in marking(run.habit, sitting, salt, max([*counts, *shots])):
        if count == counts[0]:
            run.flooded = bool(np.count_nonzero(sitting.found) > 10 * sitting.target.size)
        run.dice.append(sitting.dice)
        run.warned.append(bool(sitting.editor.warnings))
        if count in counts:
            run.scores.append(edge_share(sitting) if run.habit == "edge" else run.dice[-1])
        if count in shots:
            run.tiles.append(shots[count](sitting))
    run.seconds, run.given = sitting.seconds, sitting.given
    return run


def steadiness(open_editor: Callable[[Target], Editor], target: Target, salt: int) -> list[float]:
    """The Dice of a first click's result with that of a neighbouring voxel, and with that of the scan mirrored."""

    def clicked(on: Target, voxel: Array) -> Array:
        editor = open_editor(on)
        editor.click(voxel)
        found = np.zeros(target.truth.shape, bool)
        found[editor.changed] = editor.labels(editor.changed) == 1
        return found

    random = draws("steady", target, salt)
    voxel, last = hands.aim_at(target, random), np.array(target.truth.shape) - 1
    fine = np.eye(len(voxel), dtype=int)[target.spacing < 1.5 * target.spacing.min()]
    near = np.clip(voxel + random.permutation([*fine, *-fine]), 0, last)
    found = clicked(target, voxel)
    neighbour = clicked(target, next((one for one in near if target.truth[tuple(one)]), voxel))
    mirrored = replace(target, image=np.ascontiguousarray(np.flip(target.image, -1)))
    twin = np.flip(clicked(mirrored, np.append(voxel[:-1], last[-1] - voxel[-1])), -1)
    return [dice(found, other) if found.any() else 0.0 for other in (neighbour, np.ascontiguousarray(twin))]
