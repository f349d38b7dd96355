"""One viewer's image and object. It is used by one thread at a time, and writes nothing to disk."""

import logging
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from varseg._editor import Editor, Region
from varseg._images import plain_numbers
from varseg._server.arrays import Array
from varseg._server.prompts import Click, Drawing, Prompt, Shape, bounds_of
from varseg._server.settings import Refusal, Settings

_log = logging.getLogger("varseg-serve")
_MOST_PROMPTS = 5000


class _LoggingEditor(Editor):
    """The protocol has no field for warnings."""

    number = 0

    def _warn(self, said: list[bytes], stacklevel: int) -> None:
        for warning in said:
            _log.warning("session %d: %s", self.number, os.fsdecode(warning))


@dataclass
class Diff:
    """The mask's new values in the region that has changed, if any has."""

    has_run: bool
    region: Region | None = None
    values: NDArray[np.uint8] | None = None


@dataclass
class _Step:
    """What one prompt did, so that one undo takes all of it back."""

    edits: int = 0
    click: Click | None = None
    choice: int = 0


@dataclass
class _Object:
    editor: Editor
    steps: list[_Step] = field(default_factory=list)
    queued: list[Prompt] = field(default_factory=list)
    earlier: "_Object | None" = None
    """What an initial mask replaced."""


def _union(a: Region | None, b: Region) -> Region | None:
    if any(part.stop <= part.start for part in b):
        return a
    return tuple(slice(min(x.start, y.start), max(x.stop, y.stop)) for x, y in zip(a or b, b, strict=True))


def _next_alternative(editor: Editor, step: _Step) -> Iterator[Region]:
    """After the last comes the first again."""
    if (count := len(editor.alternatives)) > 1:
        step.choice = (step.choice + 1) % count
        yield editor.choose(step.choice)


class Session:
    def __init__(self, number: int, settings: Settings) -> None:
        self._number, self._settings = number, settings
        self._image: Array | None = None
        self._spacing: Sequence[float] = ()
        self._current: _Object | None = None
        self._unsent: Region | None = None

    @property
    def shape(self) -> Shape:
        if self._image is None:
            raise ValueError("There is no image yet. Send one to /set_image first.")
        return tuple(self._image.shape[:3])

    def set_image(self, image: Array, spacing: Sequence[float]) -> None:
        """Its first axis holds the channels. One that the editor refuses leaves the earlier in place."""
        image = plain_numbers(np.moveaxis(image, 0, -1), "The image")
        editor = self._editor_for(image, spacing)
        self._image, self._spacing, self._current, self._unsent = image, spacing, _Object(editor), None

    def set_target(self, shape: Sequence[int]) -> None:
        if self._image is not None and tuple(shape) != self.shape:
            raise ValueError(f"The mask's shape is {tuple(shape)}, and the image's is {self.shape}. Make them equal.")
        self.reset()

    def reset(self) -> None:
        self._current = self._unsent = None

    def add(self, prompt: Prompt, runs: bool) -> Diff:
        current = self._object
        if len(current.steps) + len(current.queued) >= _MOST_PROMPTS:
            raise Refusal(413, f"This object has {_MOST_PROMPTS} prompts. Start from its mask to go on.")
        if not runs:
            held = sum(each.mask.size for each in (*current.queued, prompt) if isinstance(each, Drawing))
            if held > self._settings.array_bytes:
                raise Refusal(413, "The queued drawings fill the memory that a session may have. Run them first.")
            current.queued.append(prompt)
            return Diff(False)
        self._give_queued()
        self._give(prompt)
        return self._diff()

    def predict(self) -> Diff:
        if self._current is None or not self._current.queued:
            return Diff(False)
        self._give_queued()
        return self._diff()

    def start_from(self, mask: Array, refines: bool) -> Diff:
        """The viewer has put the mask in place already."""
        if mask.shape != self.shape:
            raise ValueError(f"The mask's shape is {mask.shape}, and the image's is {self.shape}. Make them equal.")
        inside, earlier = mask != 0, self._object
        editor = self._editor_for(self._image, self._spacing)
        if refines and inside.any():
            editor.repair(inside)
        elif inside.any():
            editor.add_objects(inside)
        earlier.earlier = None
        self._current, self._unsent = _Object(editor, earlier=earlier), None
        if not refines:
            return Diff(False)
        self._unsent = bounds_of(editor.labels() != inside)
        return self._diff()

    def undo(self) -> Diff:
        current = self._current
        if current is None or not (current.queued or current.steps or current.earlier):
            return Diff(False)
        if current.queued:
            current.queued.pop()
        elif current.steps:
            self._take_back(current.steps.pop())
        elif current.earlier:
            self._current = current.earlier
            if changed := bounds_of(current.editor.labels() != current.earlier.editor.labels()):
                self._unsent = _union(self._unsent, changed)
        return self._diff()

    @property
    def _object(self) -> _Object:
        if self._current is None:
            _ = self.shape
            self._current = _Object(self._editor_for(self._image, self._spacing))
        return self._current

    def _editor_for(self, image: Any, spacing: Sequence[float]) -> Editor:
        options: dict[str, Any] = {"model": self._settings.model, "threads": self._settings.threads}
        editor = _LoggingEditor(image, spacing=spacing, channel_axis=-1, coordinates="voxel", **options)
        editor.number = self._number
        return editor

    def _give_queued(self) -> None:
        """Their requests were answered long ago, so one that fails can only be logged."""
        current = self._object
        while current.queued:
            try:
                self._give(current.queued.pop(0))
            except ValueError as error:
                _log.warning("session %d: a queued prompt was left out: %s", self._number, error)
                current.steps.append(_Step())

    def _give(self, prompt: Prompt) -> None:
        current = self._object
        if current.steps and self._repeats(prompt, current.steps[-1].click):
            step = replace(current.steps[-1], edits=0)
            edits = _next_alternative(current.editor, step)
        else:
            step = _Step(click=prompt if isinstance(prompt, Click) else None)
            edits = prompt.give(current.editor)
        try:
            for changed in edits:
                step.edits += 1
                self._unsent = _union(self._unsent, changed)
        except (ValueError, MemoryError):
            self._take_back(step)
            raise
        current.steps.append(step)

    def _repeats(self, prompt: Prompt, last: Click | None) -> bool:
        """A hand may slip by a voxel, but a click that the mask disobeys is a correction however near."""
        if not isinstance(prompt, Click) or last is None or prompt.inside != last.inside:
            return False
        if np.linalg.norm(np.subtract(prompt.voxel, last.voxel) * self._spacing) > 1.5 * min(self._spacing):
            return False
        there = self._object.editor.labels(tuple(slice(along, along + 1) for along in prompt.voxel))
        return bool(there.any()) == prompt.inside

    def _take_back(self, step: _Step) -> None:
        editor = self._object.editor
        for _ in range(step.edits):
            editor.undo()
            self._unsent = _union(self._unsent, editor.changed)

    def _diff(self) -> Diff:
        values = None if self._unsent is None else self._object.editor.labels(self._unsent).astype(np.uint8)
        region, self._unsent = self._unsent, None
        return Diff(True, region, values)
