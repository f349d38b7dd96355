"""Keeps a window's work, so that it outlives the panel and the layers, and guards the window's closing."""

from typing import Any

import numpy as np
from qtpy.QtCore import QEvent, QObject
from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

from varseg_napari.actions import Actions
from varseg_napari.measures import MeasuresPanel
from varseg_napari.source import Source
from varseg_napari.views import Views


class Desk(QObject):
    def __init__(self, viewer: Any, window: QMainWindow) -> None:
        super().__init__(window)
        self._viewer, self._window = viewer, window
        self._all: list[Actions] = []
        self._current: Actions | None = None
        self.views = Views(viewer, window)
        self.measures: MeasuresPanel | None = None
        window.installEventFilter(self)

    @staticmethod
    def of(viewer: Any, widget: QWidget) -> "Desk":
        while widget.parentWidget() is not None:
            widget = widget.parentWidget()
        return widget.findChild(Desk) or Desk(viewer, widget)

    def actions_for(self, image: Any) -> Actions:
        """An image whose values or voxel size have changed begins afresh, once its work is saved or given up."""
        known = next((actions for actions in self._all if actions.work.image is image), None)
        if known is not None:
            spacing = known.work.source.volume.spacing
            is_current = image.data is known.work.data and np.allclose(Source.of(image).volume.spacing, spacing)
            if is_current or not known.may_discard():
                return known
            self._all.remove(known)
            known.work.keeper.autosave.clear()
            for layer in (known.work.labels, known.sketch.layer):
                if layer in self._viewer.layers:
                    self._viewer.layers.remove(layer)
        self._all.append(Actions(self._viewer, image, self._window))
        return self._all[-1]

    def follow(self, actions: Actions | None) -> None:
        """Whose work the views and the table show."""
        self._current = actions
        self.views.follow(actions)
        if self.measures is not None:
            self.measures.follow(actions)

    def show_measures(self) -> None:
        if self.measures is None:
            self.measures = MeasuresPanel(self._viewer)
            self.measures.follow(self._current)
        if self.measures.parentWidget() is None:
            self._viewer.window.add_dock_widget(
                self.measures, name="Measures", area="bottom", add_vertical_stretch=False
            )
        self.measures.parentWidget().show()

    def show_layer_docks(self, is_wanted: bool) -> None:
        """napari's list of layers, and their controls with the brush."""
        for dock in self._window.findChildren(QDockWidget):
            if dock.objectName() in ("layer list", "layer controls"):
                dock.setVisible(is_wanted)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Close:
            return False
        if not all(actions.may_discard() for actions in self._all):
            event.ignore()
            return True
        for actions in self._all:
            actions.work.worker.wait()
            actions.work.keeper.autosave.clear()
        return False
