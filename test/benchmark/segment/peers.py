"""Dice against the number of clicks, beside the random walker and ITKGrowCut at their best settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from boxes import Box, corner, joined, moved, widened
from deepest import Click, Session, next_click
from habits import CLICKS
from harness import Array, dice
from solvers import grow, walk
from tables import figures, print_table
from targets import Target

# The first of each is the best that was found.
BETAS = (30000, 500, 2000, 8000, 120000)
PENALTIES = (0, 10, 40)
Peer = Callable[[Target, Box, list[Click]], Array]


def theirs(peer: Peer, session: Session) -> list[float]:
    """The peer gets clicks in its own mistakes, and the window that we had found by then."""
    near = widened(joined(*session.windows, session.target.box), 3)
    target = replace(session.target, image=session.target.image[near], truth=session.target.truth[near])
    found, clicks, scores = np.zeros_like(target.truth), list[Click](), []
    for window in session.windows:
        clicks.append(next_click(found, target.truth, target.spacing))
        inside = [widened(tuple(map(slice, voxel, voxel + 1)), 2) for voxel, is_inside in clicks if is_inside]
        found = peer(target, joined(moved(window, -corner(near)), *inside), clicks)
        scores.append(dice(found, target.truth))
    return scores


def tuned(name: str, peers: dict[int, Peer], sessions: list[Session]) -> tuple[str, list[list[float]]]:
    scores = {value: [theirs(peer, session) for session in sessions] for value, peer in peers.items()}
    best = max(scores, key=lambda value: np.mean(scores[value]))
    return f"{name} {best}, of {len(peers)} tried", scores[best]


def report(sets: dict[str, list[Session]], tunes: bool) -> None:
    sessions, tried = [session for members in sets.values() for session in members], None if tunes else 1
    columns = dict(
        [
            ("Ours", [session.dice for session in sessions]),
            tuned("Random walker, beta", {beta: partial(walk, beta=beta) for beta in BETAS[:tried]}, sessions),
            tuned("ITKGrowCut, penalty", {one: partial(grow, penalty=one) for one in PENALTIES[:tried]}, sessions),
        ]
    )
    tables = [np.array(scores)[:, np.array(CLICKS) - 1] for scores in columns.values()]
    names = np.array([name for name, members in sets.items() for _ in members])
    rows = [[name, *(figures(table[names == name].mean(0), 2) for table in tables)] for name in sets]
    rows.append(["**mean**", *(figures(table.mean(0)) for table in tables)])
    print_table(f"Mean Dice at 1, 3, 5 and 10 deepest clicks, on {len(sessions)} objects", ["Set", *columns], rows)
