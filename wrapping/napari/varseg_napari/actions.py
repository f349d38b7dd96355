"""Everything that a user can do to one image's objects, for the keys and the panel's buttons alike."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QColorDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

from varseg_napari.compass import plane_of, show_plane
from varseg_napari.orientation import PLANES, Array
from varseg_napari.reader import stem_of
from varseg_napari.sketch import Sketch
from varseg_napari.source import companion, placement_of
from varseg_napari.tools import TOOLS, Pointer
from varseg_napari.work import Work

# None is one of napari's. They work while the objects' layer is selected.
KEYS = {
    **{tool: f"Shift-{tool[0]}" for tool in TOOLS},
    "Undo": "U",
    "Redo": "Shift-U",
    "Remove mark": "Shift-X",
    "New object": "N",
    "Earlier object": "Shift-N",
    "Rename": "Shift-R",
    "Colour": "Shift-K",
    "Next plane": "W",
    "Weakest place": "G",
    "Save": "Shift-W",
}
_FORMATS = (
    "NIfTI (*.nii.gz *.nii);;Slicer segmentation (*.seg.nrrd);;DICOM SEG (*.dcm);;TIFF (*.tif *.tiff);;"
    "Any of varseg's formats (*)"
)


class Actions:
    def __init__(self, viewer: Any, image: Any, window: QWidget) -> None:
        self.viewer, self.window = viewer, window
        self.work = Work(image)
        self.sketch = Sketch(image, self.work.source)
        self.pointer = Pointer(viewer, self.work, self.sketch)
        self.saved_path = ""
        self.named: dict[str, Callable[[], object]] = {
            **{tool: partial(self.pick, tool) for tool in TOOLS},
            "Undo": self.work.undo,
            "Redo": self.work.redo,
            "Remove mark": self.remove_nearest,
            "New object": self.work.new_object,
            "Earlier object": self.earlier_object,
            "Rename": self.rename,
            "Colour": self.recolour,
            "Next plane": self.next_plane,
            "Weakest place": self.go_to_weakest,
            "Save": self.save,
        }
        # A labels layer's own history knows only its brush, so its keys lead to ours.
        for name, key in (*KEYS.items(), ("Undo", "Control-Z"), ("Redo", "Control-Shift-Z")):
            self.work.labels.bind_key(key, self._callback(name), overwrite=True)
        self.work.changed.connect(self._show_marks)
        self.work.labels.events.selected_label.connect(self._show_marks)
        for name in placement_of(image):
            getattr(image.events, name).connect(self._follow_image)

    def _follow_image(self) -> None:
        for name, value in placement_of(self.work.image).items():
            setattr(self.work.labels, name, value)
            setattr(self.sketch.layer, name, value)

    def _callback(self, name: str) -> Callable[[Any], None]:
        def act(layer: Any) -> None:
            self.named[name]()

        return act

    def _show_marks(self) -> None:
        self.sketch.show([mark for mark in self.work.state.marks if mark.label == self.work.label])

    def show_layers(self) -> None:
        """Also brings them back, with the work, if they were deleted."""
        for layer in (self.work.labels, self.sketch.layer):
            if layer not in self.viewer.layers:
                self.viewer.add_layer(layer)
        self.viewer.layers.selection.active = self.work.labels

    def pick(self, tool: str) -> None:
        self.show_layers()
        self.pointer.pick(tool)
        self.work.changed.emit()
        self.work.said.emit("note", TOOLS[tool])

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

    def repair(self, layer: Any) -> None:
        """Starts from the layer's selected label, if it has that, and else from all of them."""
        try:
            mask = companion(self.work.image, self.work.source, layer)
        except ValueError as error:
            self.work.said.emit("error", str(error))
            return
        if isinstance(mask, np.ndarray) and layer.selected_label and (mask == layer.selected_label).any():
            mask = mask == layer.selected_label
        self.show_layers()
        self.work.mark(lambda editor: editor.repair(mask))

    def go_to(self, place: Array) -> None:
        axes = range(self.viewer.dims.ndim - len(place), self.viewer.dims.ndim)
        self.viewer.dims.set_point(axes, self.work.labels.data_to_world(np.round(place)))

    def show_plane(self, name: str) -> None:
        """Through the object's last mark."""
        show_plane(self.viewer, name)
        marks = [mark for mark in self.work.state.marks if mark.points and mark.label == self.work.label]
        if marks:
            self.go_to(self.work.source.shown_at(marks[-1].points).mean(0))

    def next_plane(self) -> None:
        names = list(PLANES)
        self.show_plane(names[(names.index(plane_of(self.viewer) or names[-1]) + 1) % len(names)])

    def go_to_weakest(self) -> None:
        if self.work.state.next_click:
            place = np.round(self.work.source.shown_at(self.work.state.next_click))
            self.go_to(place)
            self.sketch.show(dragged=place[np.newaxis])
            self.work.said.emit("note", "The image supports the boundary least at the yellow dot.")

    def save(self) -> None:
        source = self.work.source
        ending = ".nii.gz" if source.volume.has_position and source.volume.has_origin else ".tif"
        beside = Path(source.path or self.work.image.source.path or "image").absolute()
        start = self.saved_path or str(beside.with_name(f"{stem_of(str(beside))}_labels{ending}"))
        path, _ = QFileDialog.getSaveFileName(self.window, "Save the labels, and their marks", start, _FORMATS)
        if path:
            self.saved_path = path
            self.work.save(path)

    def reopen(self) -> None:
        if self.may_discard():
            folder = str(Path(self.saved_path or self.work.source.path).parent)
            path, _ = QFileDialog.getOpenFileName(self.window, "Open marks", folder, "Marks (*.json)")
            if path:
                self.work.reopen(path)

    def may_discard(self) -> bool:
        """Asks first if there is unsaved work. A save that fails or is cancelled is a no."""
        self.work.worker.wait()
        if not self.work.has_unsaved:
            return True
        button = QMessageBox.StandardButton
        question = f'The objects of "{self.work.image.name}" are not saved. Save them?'
        answer = QMessageBox.question(
            self.window, "Unsaved work", question, button.Save | button.Discard | button.Cancel, button.Save
        )
        if answer == button.Save:
            self.save()
            self.work.worker.wait()
        return answer == button.Discard or not self.work.has_unsaved
