"""A user without chance, who clicks the deepest voxel of the largest mistake, for comparing methods and times."""

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from boxes import Box, bounds, corner, end, joined, moved, widened
from hands import depths, felt
from harness import Array
from sitting import Sitting, open_editor
from targets import Target

Click = tuple[Array, bool]


@dataclass
class Session:
    """Ours, with an entry for each click."""

    target: Target
    seconds: list[float]
    clicks: list[Click] = field(default_factory=list)
    windows: list[Box] = field(default_factory=list)
    dice: list[float] = field(default_factory=list)


def next_click(found: Array, truth: Array, spacing: Array) -> Click:
    """In what is missing or in what has spilt, whichever is more."""
    missing, spilt = truth & ~found, found & ~truth
    adds = bool(np.count_nonzero(missing) >= np.count_nonzero(spilt))
    mistake = missing if adds else spilt
    region = mistake if mistake.any() else truth
    box = bounds(region)
    depth = depths(region[box], felt(spacing))
    return np.array(np.unravel_index(depth.argmax(), depth.shape)) + corner(box), adds


def window(sitting: Sitting, clicks: list[Click]) -> Box:
    """What a peer is given to work in: our mask and the inside clicks, and 45% more."""
    boxes = [tuple(map(slice, voxel, voxel + 1)) for voxel, inside in clicks if inside]
    box = joined(*boxes, *([moved(bounds(sitting.found), corner(sitting.box))] if sitting.found.any() else []))
    spacing = sitting.target.spacing
    sides = (end(box) - corner(box)) * spacing
    return widened(box, np.ceil(0.45 / 4 * (sides + np.cbrt(sides.prod())) / spacing).astype(int))


def ten_clicks(target: Target, options: dict[str, Any]) -> Session:
    sitting = Sitting(open_editor(target, **options), target, time.perf_counter)
    session = Session(target, sitting.seconds)
    for _ in range(10):
        voxel, inside = next_click(sitting.found, sitting.truth, target.spacing)
        session.clicks.append((voxel + corner(sitting.box), inside))
        sitting.edit("click", *session.clicks[-1])
        session.windows.append(window(sitting, session.clicks))
        session.dice.append(sitting.dice)
    return session
