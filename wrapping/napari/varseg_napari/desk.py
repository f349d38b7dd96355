"""Keeps a window's work, so that it outlives the panel and the layers, and guards the window's closing."""

from typing import Any

import numpy as np
from qtpy.QtCore import QEvent, QObject
from qtpy.QtWidgets import QWidget

from varseg_napari.actions import Actions
from varseg_napari.source import Source


class Desk(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._all: list[Actions] = []
        window.installEventFilter(self)

    @staticmethod
    def of(widget: QWidget) -> "Desk":
        while widget.parentWidget() is not None:
            widget = widget.parentWidget()
        return widget.findChild(Desk) or Desk(widget)

    def actions_for(self, viewer: Any, image: Any) -> Actions:
        """An image whose values or voxel size have changed begins afresh, once its work is saved or given up."""
        known = next((actions for actions in self._all if actions.work.image is image), None)
        if known is not None:
            spacing = known.work.source.volume.spacing
            is_current = image.data is known.work.data and np.allclose(Source.of(image).volume.spacing, spacing)
            if is_current or not known.may_discard():
                return known
            self._all.remove(known)
            for layer in (known.work.labels, known.sketch.layer):
                if layer in viewer.layers:
                    viewer.layers.remove(layer)
        self._all.append(Actions(viewer, image, self._window))
        return self._all[-1]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close and not all(actions.may_discard() for actions in self._all):
            event.ignore()
            return True
        return False
