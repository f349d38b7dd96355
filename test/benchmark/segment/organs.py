"""Which method to take for a whole organ: each on the same rough masks, strokes and volume ranges."""

import warnings
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import hands
import numpy as np
import sheets
from groups import Data
from harness import Array, dice
from PIL import Image, ImageDraw
from scipy import ndimage
from tables import print_table
from targets import Target

import varseg

METHODS = {
    "a rough mask": ("segment", "trust-region", "level-set"),
    "strokes": ("segment", "trust-region", "normalized-cut"),
    "strokes and the volume": ("segment", "trust-region", "normalized-cut"),
}
WORST = 5


@dataclass(frozen=True)
class Outcome:
    name: str
    start: float  # the Dice of the rough mask, or 0
    dice: float
    warned: bool
    seconds: float
    tile: Array


def strokes(target: Target) -> Array:
    """On each axis's fullest slice, 1 on the object's middle and 2 on a ring a fifth of its radius outside."""
    radius, _ = hands.surroundings(target)
    seeds = np.zeros(target.truth.shape, np.uint8)
    for axis in range(3):
        slices, marks = np.moveaxis(target.truth, axis, 0), np.moveaxis(seeds, axis, 0)
        fullest, steps = int(slices.sum((1, 2)).argmax()), np.delete(target.spacing, axis)
        depth = hands.depths(slices[fullest], steps)
        near = hands.near_to(slices[fullest], steps, max(0.2 * radius, 2 * steps.min()))
        marks[fullest][depth > 0.6 * depth.max()] = 1
        marks[fullest][ndimage.binary_dilation(near) & ~near] = 2
    return seeds


def inputs(target: Target, salt: int) -> Iterator[dict[str, Any]]:
    """For each row of METHODS."""
    seeds, volume = strokes(target), target.size * target.spacing.prod()
    yield {"initial": hands.warped(target, np.random.default_rng([salt, zlib.crc32(target.name.encode())]), 0.1)}
    yield {"seeds": seeds}
    yield {"seeds": seeds, "volume_range": (0.9 * volume, 1.1 * volume)}


def attempt(method: str, target: Target, given: dict[str, Any]) -> Outcome:
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        result = getattr(varseg, method.replace("-", "_"))(target.image, spacing=tuple(target.spacing), **given)
    start = dice(given["initial"] > 0, target.truth) if "initial" in given else 0.0
    found, region = result.labels == 1, sheets.view(target)
    tile = sheets.outlined(target, region, found[region])
    return Outcome(target.name, start, dice(found, target.truth), bool(said), result.report["seconds"], tile)


def draw_worst(outcomes: dict[tuple[str, str], list[Outcome]]) -> None:
    height = sheets.SIDE + sheets.TITLE
    page = Image.new("RGB", (WORST * sheets.SIDE, len(outcomes) * height))
    for row, ((job, method), some) in enumerate(outcomes.items()):
        for column, one in enumerate(sorted(some, key=lambda each: each.dice)[:WORST]):
            title = f"{method}, {job[-10:]}: {one.name} {one.dice:.2f}" + " warns" * one.warned
            ImageDraw.Draw(page).text((column * sheets.SIDE, row * height), title, "white")
            page.paste(Image.fromarray(one.tile), (column * sheets.SIDE, row * height + sheets.TITLE))
    sheets.FOLDER.mkdir(parents=True, exist_ok=True)
    page.save(sheets.FOLDER / "worst-organs.png")


def report(data: Data, salt: int) -> None:
    outcomes: dict[tuple[str, str], list[Outcome]] = {(job, one): [] for job in METHODS for one in METHODS[job]}
    for target in (one for name in data.groups["organs"] for one in data.targets("organs", name)):
        for job, given in zip(METHODS, inputs(target, salt), strict=True):
            for method in METHODS[job]:
                outcomes[job, method].append(attempt(method, target, given))
    rows = [
        [
            job,
            f"`{method}`",
            f"{np.mean([one.start for one in some]):.3f}" if some[0].start else "",
            f"{np.mean([one.dice for one in some]):.3f}",
            f"{min(one.dice for one in some):.2f}",
            str(sum(one.dice < one.start - 0.02 and not one.warned for one in some)) if some[0].start else "",
            str(sum(one.warned for one in some)),
            f"{np.median([one.seconds for one in some]):.2f} s",
        ]
        for (job, method), some in outcomes.items()
    ]
    heads = ("You have", "Method", "Start", "Dice", "Worst", "Harmed in silence", "Warned", "Median time")
    print_table("Whole organs", heads, rows)
    draw_worst(outcomes)
