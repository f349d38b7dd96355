"""Everything that a user can do to one image's objects, for the keys and the panel's buttons alike."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QColorDialog, QInputDialog, QWidget

from varseg import Editor
from varseg_napari.compass import plane_of, show_plane
from varseg_napari.files import Files
from varseg_napari.keeper import Reply
from varseg_napari.orientation import PLANES, Array
from varseg_napari.pointer import Pointer
from varseg_napari.sketch import Sketch
from varseg_napari.source import placement_of
from varseg_napari.tools import TOOLS, Tools
from varseg_napari.work import Work

# None is one of napari's. They work while the objects' layer is selected.
KEYS = {
    **{tool: f"Shift-{tool[0]}" for tool in TOOLS},
    "Lasso": "Shift-F",
    "Split": "Shift-T",
    "Other answer": "Q",
    "Undo": "U",
    "Redo": "Shift-U",
    "Remove mark": "Shift-X",
    "New object": "N",
    "Earlier object": "Shift-N",
    "Rename": "Shift-R",
    "Colour": "Shift-K",
    "Hide": "H",
    "Smooth": "Shift-H",
    "Delete": "Shift-Delete",
    "Lock slice": "K",
    "Next plane": "W",
    "Weakest place": "G",
    "Save": "Shift-W",
}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"


def intensities_in(text: str) -> tuple[float | None, float | None]:
    """From "-100,200", "-100 to 200 HU" or "150,"; an end that is left out is open."""
    plain = text.lower().replace("−", "-").replace("hu", "").strip()
    # A dash between the ends has a space on both sides or on neither, since "-900 -500" could mean either.
    between = r"\s*(?:,|;|to|–|\.\.)\s*|(?<=\d)-|\s+-\s+|\s+(?![\s-])"
    found = re.fullmatch(f"({_NUMBER})?(?:{between})({_NUMBER})?", plain or ",")
    if not found:
        raise ValueError(f'"{text}" is no range. Give the lowest and highest intensity, as in -100,200.')
    lowest, highest = (None if end is None else float(end) for end in found.groups())
    return lowest, highest


class Actions:
    def __init__(self, viewer: Any, image: Any, window: QWidget) -> None:
        self.viewer, self.window = viewer, window
        self.work = work = Work(image)
        self.sketch, self.tools, self.files = (
            Sketch(work),
            Tools(work, self.pick),
            Files(work, window, lambda: int(self.crosshair[0])),
        )
        self.pointer = self.pointer_for(viewer, work.labels)
        self.named: dict[str, Callable[[], object]] = {
            **{tool: partial(self.pick, tool) for tool in TOOLS},
            "Other answer": lambda: work.edit(lambda _: work.keeper.next_alternative()),
            "Undo": work.undo,
            "Redo": work.redo,
            "Remove mark": self.remove_nearest,
            "New object": work.new_object,
            "Earlier object": self.earlier_object,
            "Rename": self.rename,
            "Colour": self.recolour,
            "Hide": work.toggle_hidden,
            "Smooth": lambda: work.mark(lambda editor: editor.smooth()),
            "Delete": lambda: work.mark(lambda editor: editor.delete()),
            "Lock slice": self.toggle_lock,
            "Next plane": self.next_plane,
            "Weakest place": self.go_to_weakest,
            "Save": self.files.save,
        }
        # A labels layer's own history knows only its brush, so its keys lead to ours.
        for name, key in (*KEYS.items(), ("Undo", "Control-Z"), ("Redo", "Control-Shift-Z")):
            work.labels.bind_key(key, self._callback(name), overwrite=True)
        for name in placement_of(image):
            getattr(image.events, name).connect(self._follow_image)

    def pointer_for(self, viewer: Any, layer: Any) -> Pointer:
        return Pointer(viewer, layer, self.work, self.tools, self.sketch, self.go_to)

    def _follow_image(self) -> None:
        for name, value in placement_of(self.work.image).items():
            setattr(self.work.labels, name, value)
            setattr(self.sketch.layer, name, value)

    def _callback(self, name: str) -> Callable[[Any], None]:
        def act(layer: Any) -> None:
            self.named[name]()

        return act

    def show_layers(self) -> None:
        """On top of the others. It also brings them back, with the work, if they were deleted."""
        layers = self.viewer.layers
        for layer in (self.work.labels, self.sketch.layer):
            if layer not in layers:
                self.viewer.add_layer(layer)
        if list(layers)[-2:] != [self.work.labels, self.sketch.layer]:
            layers.move_multiple([layers.index(self.work.labels), layers.index(self.sketch.layer)], len(layers))
        layers.selection.active = self.work.labels

    def pick(self, tool: str) -> None:
        self.show_layers()
        self.tools.name = tool
        self.work.labels.mode = "pan_zoom"
        self.pointer.hold_view()
        self.work.changed.emit()
        self.work.said.emit("note", TOOLS[tool])

    def may_discard(self) -> bool:
        return self.files.may_discard()

    def earlier_object(self) -> None:
        """From the first, it goes round to the last."""
        objects = self.work.objects or [1]
        self.work.labels.selected_label = max((one for one in objects if one < self.work.label), default=objects[-1])

    def remove_nearest(self) -> None:
        """Of the object's marks on this slice, the one nearest to the mouse; if there is none, its last."""
        cursor, labels = self.pointer.place_of(self.viewer.cursor.position), self.work.labels
        distances = {}
        for index, mark in reversed(list(enumerate(self.work.state.marks))):
            if mark.label == self.work.label:
                dots = self.pointer.on_slice(self.sketch.dots_of(mark), cursor)
                distances[index] = np.linalg.norm((dots - cursor) * labels.scale, axis=1).min(initial=np.inf)
        if distances:
            self.work.remove(min(distances, key=lambda index: distances[index]))

    def rename(self) -> None:
        label = self.work.label
        name, accepted = QInputDialog.getText(
            self.window, "Rename", f"Name of object {label}", text=self.work.state.names.get(label, "")
        )
        if accepted and name.strip() and label:
            self.work.edit(lambda editor: editor.rename(label, name.strip()))

    def recolour(self) -> None:
        label = max(self.work.label, 1)
        colour = QColorDialog.getColor(QColor(*self.work.colour(label)), self.window)
        if colour.isValid():
            self.work.edit(lambda editor: editor.recolour(label, colour.getRgb()[:3]))

    def limit_volume(self, text: str) -> None:
        """As "12ml,16ml" or "12 - 16 ml"; nothing lifts the range."""
        ends = re.split(r",|–|to|(?<!e)-", text.replace(" ", "")) if text.strip() else ["0", "1e15"]
        if len(ends) != 2 or not all(ends):
            self.work.said.emit("error", f'"{text}" is no range. Give the least and greatest volume, as in 12ml,16ml.')
            return
        ends[0] += "ml" * (ends[1].lower().endswith("ml") and ends[0][-1].isdigit())
        self.work.mark(lambda editor: editor.volume_range(*ends))

    def limit_intensities(self, text: str) -> None:
        self.work.mark(lambda editor: editor.intensity_range(*intensities_in(text)))

    @property
    def is_locked(self) -> bool:
        """Whether the selected object is, on all of the slice that the large view shows."""
        orientation, hidden = self.work.source.orientation, self.pointer.hidden_axes()
        at, across = orientation.stored_indices(self.crosshair), {orientation.order[axis] for axis in hidden}
        for region in self.work.state.locked.get(self.work.label, []):
            spans = [range(size)[part] for size, part in zip(orientation.shape, region, strict=True)]
            holds = (
                at[axis] in span if axis in across else len(span) == orientation.shape[axis]
                for axis, span in enumerate(spans)
            )
            if all(holds):
                return True
        return False

    def toggle_lock(self) -> None:
        orientation, hidden, was_locked = self.work.source.orientation, self.pointer.hidden_axes(), self.is_locked
        at, where = orientation.stored_indices(self.crosshair).tolist(), {}
        if hidden:
            where = {"index": at[orientation.order[hidden[-1]]], "axis": orientation.order[hidden[-1]]}

        def job(editor: Editor) -> Reply:
            frame = at[0] if editor.frames > 1 else None
            (editor.unlock if was_locked else editor.lock)(**where, frame=frame)
            return Reply(f"The object {'may change again' if was_locked else 'no longer changes'} on this slice.")

        self.work.mark(job)

    @property
    def crosshair(self) -> Array:
        """The voxel that all views go through."""
        place = np.round(self.work.labels.world_to_data(self.viewer.dims.point)).astype(int)
        return np.clip(place, 0, np.array(self.work.labels.data.shape) - 1)

    def go_to(self, place: Array) -> None:
        dims, labels = self.viewer.dims, self.work.labels
        voxel = np.clip(np.round(place), 0, np.array(labels.data.shape) - 1)
        dims.point = (*dims.point[: dims.ndim - len(place)], *labels.data_to_world(voxel))

    def place_of_mark(self, index: int) -> Array | None:
        points, drawn = self.work.state.marks[index].points, self.work.state.notes[index].places
        places = self.work.source.shown_at(points) if points else drawn
        return None if places is None or not len(places) else places.mean(0)

    def select(self, label: int) -> None:
        """The crosshair goes into the object, unless it is there."""
        values = self.work.labels.data
        self.work.labels.selected_label = label
        self.show_layers()
        if values[tuple(self.crosshair)] != label and self.work.state.volumes.get(label):
            frame = self.crosshair[: max(values.ndim - 3, 0)]
            if len(voxels := np.argwhere(values[tuple(frame)] == label)):
                self.go_to(np.r_[frame, voxels[np.square(voxels - voxels.mean(0)).sum(1).argmin()]])

    def show_plane(self, name: str) -> None:
        show_plane(self.viewer, name)

    def next_plane(self) -> None:
        names = list(PLANES)
        self.show_plane(names[(names.index(plane_of(self.viewer) or names[-1]) + 1) % len(names)])

    def go_to_weakest(self) -> None:
        if self.work.state.next_click:
            place = np.round(self.work.source.shown_at(self.work.state.next_click))
            self.go_to(place)
            self.sketch.show(dragged=place[np.newaxis])
            self.work.said.emit("note", "The image supports the boundary least at the yellow dot.")
