"""Saving and opening, with their dialogs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from qtpy.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from varseg import Editor
from varseg_napari.keeper import Reply
from varseg_napari.reader import stem_of
from varseg_napari.source import Source, companion
from varseg_napari.work import Work

_FORMATS = (
    "NIfTI (*.nii.gz *.nii);;Slicer segmentation (*.seg.nrrd);;DICOM SEG (*.dcm);;TIFF (*.tif *.tiff);;"
    "Any of varseg's formats (*)"
)


def _has_frames(labels: Any) -> bool:
    if not isinstance(labels, str):
        return bool((labels.ndim if isinstance(labels, np.ndarray) else labels.axes) == 4)
    try:
        return Source.read(labels)[0].volume.axes == 4
    except ValueError:  # Contours cannot be read without their image, and have no frames.
        return False


class Files:
    def __init__(self, work: Work, window: QWidget, shown_frame: Callable[[], int]) -> None:
        self._work, self._window, self._shown_frame = work, window, shown_frame
        self._saved_path = ""

    def beside_scan(self, ending: str) -> str:
        scan = Path(self._work.source.path or self._work.image.source.path or "image").absolute()
        return str(scan.with_name(stem_of(str(scan)) + ending))

    def save(self) -> None:
        volume = self._work.source.volume
        ending = "_labels.nii.gz" if volume.has_position and volume.has_origin else "_labels.tif"
        start = self._saved_path or self.beside_scan(ending)
        path, _ = QFileDialog.getSaveFileName(self._window, "Save the labels, and their marks", start, _FORMATS)
        if path:
            self._saved_path = path
            self._work.edit(lambda _: self._work.keeper.save(path))

    def may_discard(self) -> bool:
        """Asks first if there is unsaved work. A save that fails or is cancelled is a no."""
        self._work.worker.wait()
        if not self._work.has_unsaved:
            return True
        button = QMessageBox.StandardButton
        question = f'The objects of "{self._work.image.name}" are not saved. Save them?'
        answer = QMessageBox.question(
            self._window, "Unsaved work", question, button.Save | button.Discard | button.Cancel, button.Save
        )
        if answer == button.Save:
            self.save()
            self._work.worker.wait()
        return answer == button.Discard or not self._work.has_unsaved

    def open_marks(self, path: str = "") -> None:
        if path or (self.may_discard() and (path := self._ask("Open marks", "Marks (*.json)"))):
            self._work.edit(lambda _: self._work.keeper.reopen(path))

    def open_labels(self, path: str = "") -> None:
        if path := path or self._ask("Open labels as objects", "Labels, segmentations or DICOM (*)"):
            self._add_objects(path)

    def open_points(self) -> None:
        def job(editor: Editor) -> Reply:
            return Reply(f"There are {len(editor.add_points(path))} new objects.")

        if path := self._ask("Open points, one for each object", "Points (*.json *.fcsv)"):
            self._work.mark(job)

    def use_model(self, path: str | None = "") -> None:
        """None is the built-in one."""
        if path is None or (path := path or self._ask("Use a model", "Models (*.model);;Any file (*)")):
            model = path and str(Path(path).absolute())
            text = f"Further marks use {Path(model).name if model else 'the built-in model'}."
            self._work.edit(lambda _: self._work.keeper.change_settings(text, model=model))

    def use_second_scan(self, layer: Any) -> None:
        """None takes it away."""
        try:
            channel = None if layer is None else self._input_from(layer)
        except ValueError as error:
            self._work.said.emit("error", str(error))
            return
        text = "Further marks look at one scan." if layer is None else f'Further marks look at "{layer.name}" too.'
        self._work.edit(lambda _: self._work.keeper.change_settings(text, channel=channel))

    def start_from(self, layer: Any) -> None:
        """A layer of one label is repaired. Of several, the user says which, or takes all as they are."""
        work = self._work
        try:
            mask = companion(work.image, work.source, layer)
        except ValueError as error:
            work.said.emit("error", str(error))
            return
        values = np.unique(layer.data[np.asarray(layer.data) != 0]).tolist()
        choices = [f"Take all {len(values)} as objects, unchanged", *(f"Repair label {value}" for value in values)]
        chosen, is_accepted = choices[-1], True
        if len(values) > 1:
            question = f'"{layer.name}" has {len(values)} labels.'
            chosen, is_accepted = QInputDialog.getItem(
                self._window, "Start from a mask", question, choices, editable=False
            )
        if is_accepted and len(values) > 1 and chosen == choices[0]:
            self._add_objects(self._input_from(layer))
        elif is_accepted:
            label = values[choices.index(chosen) - 1] if values else None
            work.mark(lambda editor: editor._add({"initial": mask, "initial_label": label}))

    def _add_objects(self, labels: Any) -> None:
        """Labels without a time axis count as drawn in the frame that is shown."""
        shown = self._shown_frame()

        def job(editor: Editor) -> Reply:
            editor.add_objects(labels, frame=shown if editor.frames > 1 and not _has_frames(labels) else None)
            return Reply(f"There are {len(editor.volumes)} objects. Pick one in the table to correct it.")

        self._work.mark(job)

    def _input_from(self, layer: Any) -> Any:
        """Its file, if it is unchanged and has one, since that has the names and can be opened again after a crash."""
        source = Source.of(layer)
        is_whole_file = source.path and self._work.source.path and not source.options and len(source.pictures()) == 1
        return (
            str(Path(source.path).absolute())
            if is_whole_file
            else companion(self._work.image, self._work.source, layer)
        )

    def _ask(self, title: str, kinds: str) -> str:
        return str(
            QFileDialog.getOpenFileName(
                self._window, title, str(Path(self._saved_path or self.beside_scan("")).parent), kinds
            )[0]
        )
