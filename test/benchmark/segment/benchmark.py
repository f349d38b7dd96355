"""The editor's time for an update, and its Dice against the number of clicks beside two tuned peers'."""

import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from harness import Array, data_folder, dice, print_ratio
from objects import Box, Click, Object, bounds, objects, phantom
from peers import grow, grow_cut, walk

import varseg

COUNTS = (1, 3, 5, 10)
PENALTIES = (0, 10, 40)
BETAS = (500, 2000, 8000, 30000, 120000)
STAGES: dict[str, dict[str, Any]] = {"without the finish": {"finish": False}, "by rules": {"proposal": "rules"}}
Peer = Callable[[Object, Box, list[Click]], Array]


@dataclass
class Session:
    """Ours, with an entry for each click."""

    target: Object
    clicks: list[Click] = field(default_factory=list)
    windows: list[Box] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    scores: list[float] = field(default_factory=list)


def cropped(target: Object) -> Object:
    """Only the script's own work shrinks: no window reaches this far."""
    margins = np.ceil(150 / target.spacing).astype(int)
    box = tuple(slice(max(s.start - m, 0), s.stop + m) for s, m in zip(bounds(target.truth), margins, strict=True))
    return replace(target, image=np.ascontiguousarray(target.image[box]), truth=np.ascontiguousarray(target.truth[box]))


def timed_click(editor: varseg.Editor, voxel: Array, inside: bool) -> float:
    start = time.perf_counter()
    editor.click(voxel, inside)
    return time.perf_counter() - start


def ours(target: Object, **options: Any) -> Session:
    editor = varseg.Editor(target.image, spacing=target.spacing, coordinates="voxel", **options)
    session, found = Session(target), np.zeros_like(target.truth)
    for _ in range(max(COUNTS)):
        session.clicks.append(target.click(found))
        session.seconds.append(timed_click(editor, *session.clicks[-1]))
        found[editor.changed] = editor.labels(editor.changed)
        session.windows.append(target.window(found, session.clicks))
        session.scores.append(dice(found, target.truth))
    return session


def theirs(peer: Peer, session: Session) -> list[float]:
    """The peer gets clicks in its own mistakes, and the window that we had found by then."""
    corners = np.array(
        [[(side.start, side.stop) for side in box] for box in [*session.windows, bounds(session.target.truth)]]
    )
    first = np.maximum(corners[..., 0].min(0) - 1, 0)
    near = tuple(slice(low, high + 1) for low, high in zip(first, corners[..., 1].max(0), strict=True))
    target = replace(session.target, image=session.target.image[near], truth=session.target.truth[near])
    found, clicks, scores = np.zeros_like(target.truth), list[Click](), []
    for window in corners[:-1] - first[:, None]:
        clicks.append(target.click(found))
        inside = np.array([voxel for voxel, is_inside in clicks if is_inside])
        low, high = np.minimum(window[:, 0], inside.min(0) - 2).clip(0), np.maximum(window[:, 1], inside.max(0) + 3)
        found = peer(target, tuple(map(slice, low, high)), clicks)
        scores.append(dice(found, target.truth))
    return scores


def print_dice(name: str, sessions: list[Session], scores: list[list[float]]) -> None:
    groups = np.array([session.target.group for session in sessions])
    table = np.array(scores)[:, np.array(COUNTS) - 1]
    print(f"{name}: Dice at {COUNTS} clicks")
    for group in [*dict.fromkeys(groups), "all"]:
        print(f"  {group:14}", *(f"{mean:.3f}" for mean in table[(groups == group) | (group == "all")].mean(0)))


def print_tuned(name: str, peers: dict[float, Peer], sessions: list[Session]) -> None:
    scores = {value: [theirs(peer, session) for session in sessions] for value, peer in peers.items()}
    best = max(scores, key=lambda value: np.mean(scores[value]))
    print_dice(f"{name} {best}, the best of {tuple(peers)}", sessions, scores[best])


def print_small_in_large() -> None:
    target = phantom(14)
    clicks = ours(target).clicks
    large = np.random.default_rng(1).integers(-25, 25, (512, 512, 800), np.int16)
    corner = np.array([200, 220, 400])
    large[tuple(map(slice, corner, corner + target.image.shape))] = target.image
    seconds: list[list[float]] = [[], []]
    for _ in range(3):
        for times, image, shift in zip(seconds, (target.image, large), (0, corner), strict=True):
            editor = varseg.Editor(image, spacing=target.spacing, coordinates="voxel")
            times += [timed_click(editor, voxel + shift, inside) for voxel, inside in clicks]
    print_ratio("small-in-large", [float(np.sum(seconds[0]))], [float(np.sum(seconds[1]))])


def main() -> None:
    warnings.simplefilter("ignore", varseg.SegmentationWarning)
    sessions = [ours(cropped(target)) for target in objects(data_folder())]
    seconds = np.array([session.seconds for session in sessions])
    for name, times in (("an update", seconds), ("a first click", seconds[:, 0])):
        print(f"{name}: median {np.median(times):.3f} s, 95th percentile {np.percentile(times, 95):.3f} s")
    picks = [(session, count) for session in sessions for count in (1, 5, 10)]
    grown = [grow_cut(one.target, one.windows[n - 1], one.clicks[:n], 0, False)[1] for one, n in picks]
    print_ratio("vs-grow-cut", grown, [one.seconds[n - 1] for one, n in picks])
    print_small_in_large()

    print_dice("ours", sessions, [session.scores for session in sessions])
    for name, options in STAGES.items():
        print_dice(name, sessions, [ours(session.target, **options).scores for session in sessions])
    print_tuned("ITKGrowCut with the penalty", {value: partial(grow, penalty=value) for value in PENALTIES}, sessions)
    print_tuned("the random walker with beta", {beta: partial(walk, beta=beta) for beta in BETAS}, sessions)


if __name__ == "__main__":
    main()
