"""One image's editor, kept on a thread of its own, and the labels layer that follows it."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from napari.layers import Labels
from napari.utils.colormaps import DirectLabelColormap
from qtpy.QtCore import QObject, Signal

from varseg import Editor, Mark, _core
from varseg._editor import Region
from varseg._result import write
from varseg_napari.orientation import Array
from varseg_napari.reader import stem_of
from varseg_napari.source import KEY, Source, placement_of
from varseg_napari.worker import Worker, plain_words


class _QuietEditor(Editor):
    """Python's warnings would repeat what the panel shows."""

    said: tuple[str, ...] = ()

    def _warn(self, said: list[bytes], stacklevel: int) -> None:
        self.said += tuple(text.decode(errors="replace") for text in said)


@dataclass
class State:
    """What the window knows of the editor, which only the worker touches."""

    marks: list[Mark] = field(default_factory=list)
    volumes: dict[int, float] = field(default_factory=dict)
    names: dict[int, str] = field(default_factory=dict)
    colours: dict[int, tuple[int, ...]] = field(default_factory=dict)
    next_click: list[float] | None = None
    is_saved: bool = True


@dataclass
class _Answer:
    state: State
    patches: list[tuple[Region, Array]]
    kind: str
    text: str


def marks_path_for(labels: str) -> str:
    return str(Path(labels).with_name(stem_of(labels) + ".marks.json"))


class Work(QObject):
    changed = Signal()
    said = Signal(str, str)
    """Its kind, which is "error", "warning" or "note", and its text."""

    def __init__(self, image: Any) -> None:
        super().__init__()
        self.image, self.data, self.source = image, image.data, Source.of(image)
        self.state = State()
        self.worker = Worker()
        self.worker.failed.connect(lambda error: self.said.emit("error", plain_words(error)))
        self._editor: _QuietEditor | None = None
        self._is_saved = True
        self._stored = np.zeros(self.source.orientation.shape, np.uint16)
        self.labels = Labels(
            self.source.orientation.shown(self._stored),
            name=f"{image.name} objects",
            opacity=0.45,
            metadata={KEY: self.source},
            **placement_of(image),
        )
        self.labels.events.paint.connect(self._take_brush)
        self.labels.events.selected_label.connect(self._show_colours)
        self._palette: dict[int, tuple[int, ...]] = {}
        self._highest = 0
        self._show_colours()
        # A bad image is told of at once, and the first click finds the editor ready.
        self.worker.submit(self._ready_editor, lambda _: None)

    @property
    def label(self) -> int:
        return int(self.labels.selected_label)

    @property
    def objects(self) -> list[int]:
        return sorted({self.label, *self.state.volumes, *self.state.names} - {0})

    @property
    def has_unsaved(self) -> bool:
        return bool(self.state.marks) and not self.state.is_saved

    def name(self, label: int) -> str:
        return self.state.names.get(label, f"Label {label}")

    def colour(self, label: int) -> tuple[int, ...]:
        return self.state.colours.get(label) or tuple(_core.label_colour(label - 1))

    def new_object(self) -> None:
        self.labels.selected_label = max(self._highest, *self.state.volumes, *self.state.names, 0) + 1

    def mark(self, give: Callable[[Editor], object]) -> None:
        """For the object that is selected now, however long the mark has to wait."""
        label = self.label
        self._highest = max(self._highest, label)

        def job(editor: Editor) -> None:
            editor.label = label
            give(editor)

        self.edit(job)

    def edit(self, job: Callable[[Editor], object], repaint: Region | None = None) -> None:
        """A job that returns text has it shown, and counts as no change."""
        self.worker.submit(lambda: self._run(job, repaint), self._show)

    def undo(self) -> None:
        self.edit(lambda editor: editor.undo() or "There is nothing to undo.")

    def redo(self) -> None:
        self.edit(lambda editor: editor.redo() or "There is nothing to redo.")

    def remove(self, index: int) -> None:
        wanted = self.state.marks[index]

        def job(editor: Editor) -> object:
            if editor.marks[index : index + 1] != [wanted]:
                return "The marks have changed meanwhile. Pick that one again."
            return editor.remove(index)

        self.edit(job)

    def save(self, path: str) -> None:
        """The labels, and beside them the marks with their voxels."""
        marks = marks_path_for(path)

        def job(editor: Editor) -> str:
            said = write(editor._session.outcome(), _core.Destinations(os.fsencode(path), marks=os.fsencode(marks)))
            self._is_saved = True
            return " ".join([f"Saved {Path(path).name} and {Path(marks).name}.", *said])

        self.edit(job)

    def reopen(self, marks: str) -> None:
        def job(_: Editor) -> str:
            self._editor, self._is_saved = _QuietEditor(self.source.volume, coordinates="voxel", marks=marks), True
            return f"Opened {Path(marks).name}."

        self.edit(job, repaint=(slice(None),) * self._stored.ndim)

    def _ready_editor(self) -> _QuietEditor:
        self._editor = self._editor or _QuietEditor(self.source.volume, coordinates="voxel")
        return self._editor

    def _run(self, job: Callable[[Editor], object], repaint: Region | None) -> _Answer:
        try:
            reply = job(self._ready_editor())
            is_change, editor = not isinstance(reply, str), self._ready_editor()
            self._is_saved &= not is_change
            doubts = " ".join(dict.fromkeys([*editor.said, *editor.warnings * is_change]))
            kind, text = ("warning", doubts) if doubts else ("note", "" if is_change else str(reply))
        except ValueError as error:
            kind, text, editor = "error", str(error), self._ready_editor()
        editor.said = ()
        colours = {label: editor.colour(label) for label in {*editor.volumes, *editor._session.captions.colours}}
        state = State(editor.marks, editor.volumes, editor.names, colours, editor.next_click, self._is_saved)
        regions = [editor.changed, *filter(None, [repaint])]
        return _Answer(state, [(region, editor.labels(region)) for region in regions], kind, text)

    def _show(self, answer: _Answer) -> None:
        self.state = answer.state
        for region, values in answer.patches:
            self._stored[region] = values
        self._show_colours()
        self.labels.refresh()
        self.changed.emit()
        self.said.emit(answer.kind, answer.text)

    def _show_colours(self) -> None:
        palette = {label: self.colour(label) for label in self.objects}
        if not palette.items() <= self._palette.items():
            self._palette = palette
            colours: dict[Any, Any] = {None: "white", 0: "transparent"}
            colours |= {label: np.array([*colour, 255]) / 255 for label, colour in palette.items()}
            self.labels.colormap = DirectLabelColormap(color_dict=colours)

    def _take_brush(self, event: Any) -> None:
        """napari has painted the layer already. The editor follows, and what it refuses is painted over."""
        dabs = [_dab(atom) for atom in event.value]
        for label in dict.fromkeys(label for _, label in dabs):
            voxels = self.source.orientation.stored_indices(np.vstack([at for at, own in dabs if own == label]))
            if len(voxels):
                self._highest = max(self._highest, label)
                self._brush(voxels, label)

    def _brush(self, voxels: Array, label: int) -> None:
        region = tuple(map(slice, voxels.min(0), voxels.max(0) + 1))
        self.edit(lambda editor: editor.brush(tuple(voxels.T), label), repaint=region)


def _dab(atom: Any) -> tuple[Array, int]:
    """The voxels and the new value of one entry of napari's history: a box with a mask, or else indices."""
    if not hasattr(atom, "slice_key"):
        return np.column_stack([np.ravel(along) for along in atom[0]]), int(np.max(atom[2], initial=0))
    sides = [part.stop - part.start for part in atom.slice_key]
    mask = np.ones(sides, bool) if atom.mask is None else atom.mask.reshape(sides)
    return np.argwhere(mask) + [part.start for part in atom.slice_key], int(atom.new_value)
