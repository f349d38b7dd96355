"""The labels layer that follows one image's editor, which works on a thread of its own."""

from collections import deque
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from napari.layers import Labels
from napari.utils.colormaps import DirectLabelColormap
from qtpy.QtCore import QObject, Signal

from varseg import Editor, _core
from varseg._editor import Region
from varseg_napari.keeper import Answer, Keeper, Reply, State
from varseg_napari.orientation import Array
from varseg_napari.source import KEY, Source, placement_of
from varseg_napari.worker import Worker, plain_words


class Dots(NamedTuple):
    """A mark as it was drawn, in the layer's voxels."""

    places: Array
    inside: bool = True


class Work(QObject):
    changed = Signal()
    """The editor has answered."""
    queued = Signal()
    """A mark has joined `waiting`."""
    said = Signal(str, str)
    """Its kind, which is "error", "warning" or "note", and its text."""

    def __init__(self, image: Any) -> None:
        super().__init__()
        self.image, self.data, self.source = image, image.data, Source.of(image)
        self.state, self.keeper, self.worker = State(), Keeper(self.source), Worker()
        self.worker.failed.connect(lambda error: self.said.emit("error", plain_words(error)))
        self.takes = True
        """Whether a mark may take other objects' voxels."""
        self.hidden: set[int] = set()
        self.waiting: deque[Dots] = deque()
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
        self.worker.submit(lambda: self.keeper.editor, lambda _: None)
        if self.keeper.autosave.found_at:
            self.edit(lambda _: self.keeper.recover())

    @property
    def label(self) -> int:
        return int(self.labels.selected_label)

    @property
    def objects(self) -> list[int]:
        return sorted({self.label, *self.state.volumes} - {0})

    @property
    def has_unsaved(self) -> bool:
        return bool(self.state.marks) and not self.state.is_saved

    @property
    def _overlap(self) -> Literal["keep", "take"]:
        return "take" if self.takes else "keep"

    def name(self, label: int) -> str:
        return self.state.names.get(label, f"Label {label}")

    def colour(self, label: int) -> tuple[int, ...]:
        return self.state.colours.get(label) or tuple(_core.label_colour(label - 1))

    def volume(self, label: int, frame: int) -> str:
        """In that frame, if frames are followed."""
        if label in self.state.frame_volumes:
            return self.source.spelt(self.state.frame_volumes[label][frame], of_one_frame=True)
        return self.source.spelt(self.state.volumes.get(label, 0))

    def new_object(self) -> None:
        used = (mark.label for mark in self.state.marks)
        self.labels.selected_label = max(self._highest, *used, *self.state.names, 0) + 1

    def toggle_hidden(self) -> None:
        self.hidden ^= {self.label}
        self._show_colours()
        self.changed.emit()

    def mark(self, give: Callable[[Editor], object], dots: Dots | None = None) -> None:
        """For the object that is selected now, however long the mark has to wait. Its dots show meanwhile."""
        label, overlap = self.label, self._overlap
        self._highest = max(self._highest, label)
        self.hidden.discard(label)

        def job(editor: Editor) -> object:
            editor.label, editor.overlap = label, overlap
            return give(editor)

        def show(answer: Answer) -> None:
            self.waiting.popleft()
            self._show(answer)

        self.waiting.append(dots or Dots(np.empty((0, self._stored.ndim))))
        places = self.waiting[-1].places
        self._submit(lambda: self.keeper.run(job, places=places), show, self.waiting.popleft)
        self.queued.emit()

    def edit(self, job: Callable[[Editor], object], repaint: Region | None = None) -> None:
        self._submit(lambda: self.keeper.run(job, repaint), self._show)

    def undo(self) -> None:
        self.edit(lambda editor: editor.undo() or Reply("There is nothing to undo.", is_change=False))

    def redo(self) -> None:
        self.edit(lambda editor: editor.redo() or Reply("There is nothing to redo.", is_change=False))

    def remove(self, index: int) -> None:
        wanted = self.state.marks[index]

        def job(editor: Editor) -> object:
            if editor.marks[index : index + 1] != [wanted]:
                return Reply("The marks have changed meanwhile. Pick that one again.", is_change=False)
            return editor.remove(index)

        self.edit(job)

    def _submit(
        self, job: Callable[[], Answer], then: Callable[[Answer], None], otherwise: Callable[[], object] | None = None
    ) -> None:
        """The answer is shown before it is saved, and saved before the next job starts."""
        self.worker.submit(job, then, otherwise)
        self.worker.submit(self._autosave, lambda problem: self.said.emit("warning", problem) if problem else None)

    def _autosave(self) -> str:
        try:
            self.keeper.write_autosave()
        except (OSError, ValueError) as error:
            return f"Your work is not being saved automatically, so save it often. {error}"
        return ""

    def _show(self, answer: Answer) -> None:
        self.state = answer.state
        for region, values in answer.patches:
            self._stored[region] = values
        if answer.reply.select:
            self.labels.selected_label = answer.reply.select
        self._show_colours()
        self.labels.refresh()
        self.changed.emit()
        self.said.emit(answer.kind, answer.text)

    def _show_colours(self) -> None:
        palette = {label: (*self.colour(label), 255 * (label not in self.hidden)) for label in self.objects}
        if not palette.items() <= self._palette.items():
            self._palette = palette
            colours: dict[Any, Any] = {None: "white", 0: "transparent"}
            colours |= {label: np.array(colour) / 255 for label, colour in palette.items()}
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
        overlap = self._overlap

        def job(editor: Editor) -> None:
            editor.overlap = overlap
            editor.brush(tuple(voxels.T), label)

        self.edit(job, repaint=region)


def _dab(atom: Any) -> tuple[Array, int]:
    """The voxels and the new value of one entry of napari's history: a box with a mask, or else indices."""
    if not hasattr(atom, "slice_key"):
        return np.column_stack([np.ravel(along) for along in atom[0]]), int(np.max(atom[2], initial=0))
    sides = [part.stop - part.start for part in atom.slice_key]
    mask = np.ones(sides, bool) if atom.mask is None else atom.mask.reshape(sides)
    return np.argwhere(mask) + [part.start for part in atom.slice_key], int(atom.new_value)
