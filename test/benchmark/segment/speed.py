"""The editor's time and memory, with all threads."""

import ctypes
import time
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from boxes import resampled
from deepest import Session, next_click, ten_clicks
from groups import Data, phantom
from harness import THREADS, Array, print_ratio
from sitting import Sitting, open_editor
from solvers import grow_cut
from tables import print_table
from targets import Target

MANY_VOXELS = 143e6


class Cost(NamedTuple):
    opening: float
    seconds: float
    megabytes: float
    dice: float


def print_updates(groups: dict[str, list[Session]]) -> None:
    rows = []
    for name, sessions in groups.items():
        seconds = np.array([session.seconds for session in sessions])
        for kind, times in (("a first click", seconds[:, 0]), ("another update", seconds[:, 1:])):
            rows.append([kind, f"{name} ({len(sessions)})", *(f"{at:.3f} s" for at in np.percentile(times, (50, 95)))])
    print_table(f"Time with {THREADS} threads", ["Time", "Objects", "Median", "95th percentile"], rows)


def megabytes(field: str) -> float:
    words = Path("/proc/self/status").read_text().split()
    return 1024e-6 * int(words[words.index(f"{field}:") + 1])


def first_click(target: Target, voxel: Array, options: dict[str, Any]) -> Cost:
    """The memory is the peak beyond the input, from opening the editor to the click's end."""
    # Each run pays for fresh pages, and the high-water mark starts from here.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before, start = megabytes("VmRSS"), time.perf_counter()
    editor = open_editor(target, **options)
    opened = time.perf_counter()
    editor.click(voxel)
    seconds, peak = time.perf_counter() - opened, megabytes("VmHWM") - before
    sitting = Sitting(editor, target)
    sitting.look()
    return Cost(opened - start, seconds, peak, sitting.dice)


def finer(target: Target, voxel: Array, voxels: float) -> tuple[Target, Array]:
    """The object and the click on a grid of about so many voxels."""
    old = np.array(target.truth.shape)
    new = np.rint(old * np.cbrt(voxels / old.prod())).astype(int)
    truth = target.truth
    for axis in (2, 1, 0):
        truth = truth.take(((np.arange(new[axis]) + 0.5) * old[axis] / new[axis]).astype(int), axis)
    image = resampled(target.image, tuple(new)).round().astype(target.image.dtype)
    larger = replace(target, image=image, truth=truth, spacing=target.spacing * old / new)
    return larger, ((voxel + 0.5) * new / old).astype(int)


def print_liver(target: Target, voxels: float, options: dict[str, Any]) -> None:
    voxel = next_click(np.zeros_like(target.truth), target.truth, target.spacing)[0]
    rounds = [[first_click(target, voxel, options | more) for more in ({}, {"finish": False})] for _ in range(3)]
    finished, unfinished = (Cost(*medians) for medians in np.median(rounds, 0))
    larger, there = finer(target, voxel, voxels)
    costs = {
        "as it is": (target, finished),
        "without the finish": (target, unfinished),
        "resampled": (larger, first_click(larger, there, options)),
    }
    rows = [
        [name, f"{on.truth.size / 1e6:.1f}", f"{opening:.2f} s", f"{seconds:.2f} s", f"{peak:.0f} MB", f"{dice:.3f}"]
        for name, (on, (opening, seconds, peak, dice)) in costs.items()
    ]
    heads = ["Scan", "Million voxels", "Opening", "Click", "Memory", "Dice"]
    print_table(f"A first click on {target.name}", heads, rows)
    print()
    print_ratio("finish-cost", [unfinished.seconds], [finished.seconds])


def print_grow_cut(sessions: list[Session]) -> None:
    """The peer works at full resolution in our window."""
    picks = [(session, count) for session in sessions for count in (1, 5, 10)]
    grown = [grow_cut(one.target, one.windows[n - 1], one.clicks[:n], 0, False)[1] for one, n in picks]
    print_ratio("vs-grow-cut", grown, [one.seconds[n - 1] for one, n in picks])


def print_small_in_large(options: dict[str, Any]) -> None:
    small = phantom(14)
    clicks = ten_clicks(small, options).clicks
    large = replace(small, image=np.random.default_rng(1).integers(-25, 25, (800, 512, 512), np.int16))
    corner = np.array([400, 220, 200])
    large.image[tuple(map(slice, corner, corner + small.image.shape))] = small.image
    seconds = [0.0, 0.0]
    for index, target, shift in 3 * [(0, small, 0 * corner), (1, large, corner)]:
        editor = open_editor(target, **options)
        start = time.perf_counter()
        for voxel, inside in clicks:
            editor.click(voxel + shift, inside)
        seconds[index] += time.perf_counter() - start
    print_ratio("small-in-large", seconds[:1], seconds[1:])


def report(data: Data, sets: dict[str, list[Session]], options: dict[str, Any]) -> None:
    compared = [session for members in sets.values() for session in members]
    whole = [ten_clicks(next(data.targets("wide", name)), options) for name in data.groups["wide"]]
    print_updates({"those of the peers": compared, "on whole scans": whole})
    liver = next(data.targets("large", next(iter(data.groups["large"]))))
    print_liver(liver, min(MANY_VOXELS, 16 * liver.truth.size), options)  # A phantom stays smaller.
    print_grow_cut(compared)
    print_small_in_large(options)
