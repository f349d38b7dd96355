"""One object in one editor, and what the user sees of it."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from boxes import bounds, corner, joined, moved, widened
from harness import Array, dice
from targets import Target

import varseg

Editor = Any  # ours, or a peer with those of its methods that are used


def open_editor(target: Target, **options: Any) -> varseg.Editor:
    colours = -1 if target.image.ndim > target.truth.ndim else None
    return varseg.Editor(target.image, spacing=target.spacing, channel_axis=colours, coordinates="voxel", **options)


class Sitting:
    """`found` and `truth` are only of `box`, which holds both with a voxel to spare, so a large scan costs no more."""

    def __init__(self, editor: Editor, target: Target, clock: Callable[[], float] = time.process_time) -> None:
        self.editor, self.target, self.clock = editor, target, clock
        self.box = widened(target.box, 1)
        self.truth: Array = target.truth[self.box]
        self.found: Array = np.zeros_like(self.truth)
        self.seconds: list[float] = []
        self.given: float | None = None  # the Dice of a mask to repair

    def edit(self, method: str, *arguments: Any) -> None:
        """Calls and times one of the editor's methods, and looks at the result."""
        start = self.clock()
        getattr(self.editor, method)(*arguments)
        self.seconds.append(self.clock() - start)
        self.look()

    def look(self) -> None:
        seen = joined(self.box, widened(joined(self.target.box, self.editor.changed), 1))
        found, truth = self.editor.labels(seen) == 1, self.target.truth[seen]
        within = bounds(found | truth, 1)
        self.box, self.found, self.truth = moved(within, corner(seen)), found[within], truth[within]

    def repair(self, mask: Array) -> None:
        self.given = dice(mask.view(bool), self.target.truth)
        self.edit("repair", mask)

    @property
    def dice(self) -> float:
        return dice(self.found, self.truth)
