"""What a canvas of napari gets from us: a crosshair, and a wheel that moves through the slices."""

from typing import Any

import numpy as np
from qtpy.QtCore import QEvent, QLineF, QObject, Qt, Signal
from qtpy.QtGui import QColor, QPainter, QWheelEvent
from qtpy.QtWidgets import QApplication, QWidget

from varseg_napari.actions import Actions
from varseg_napari.compass import camera_of
from varseg_napari.orientation import LETTERS

_GAP = 12
_NOTCH = 120
_CONTROL, _SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


class Pane(QWidget):
    """It lies over the canvas, and lets the mouse through. A layer would be in the user's list, and slower to move."""

    pointed = Signal(object)
    """The world position under the mouse, or None when that has left."""

    def __init__(self, viewer: Any, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.viewer, self._canvas = viewer, canvas
        self._actions: Actions | None = None
        self._turned = 0
        self._is_zooming = False
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        canvas.installEventFilter(self)
        camera, dims = camera_of(viewer).events, viewer.dims.events
        for event in (camera.center, camera.zoom, dims.point, dims.order, dims.ndisplay):
            event.connect(self._redraw)
        viewer.cursor.events.position.connect(self._tell_position)

    def follow(self, actions: Actions | None) -> None:
        """With None the canvas is napari's own again."""
        self._actions = actions
        self.setGeometry(self._canvas.rect())
        self.setVisible(actions is not None and actions.work.labels.ndim >= 3)

    def _redraw(self) -> None:
        self.update()

    def _tell_position(self) -> None:
        self.pointed.emit(self.viewer.cursor.position)

    def crossing(self) -> tuple[float, float]:
        """In the canvas's pixels."""
        dims, camera = self.viewer.dims, camera_of(self.viewer)
        signs = [1 if str(way) in ("down", "right") else -1 for way in camera.orientation2d]
        y, x = (np.array(dims.point)[list(dims.displayed)] - camera.center[-2:]) * camera.zoom * signs
        return x + self.width() / 2, y + self.height() / 2

    def paintEvent(self, event: Any) -> None:
        if self.viewer.dims.ndisplay != 2 or self._actions is None:
            return
        (x, y), painter = self.crossing(), QPainter(self)
        painter.setPen(QColor(255, 215, 0, 130))
        for line in (
            (0, y, x - _GAP, y),
            (x + _GAP, y, self.width(), y),
            (x, 0, x, y - _GAP),
            (x, y + _GAP, x, self.height()),
        ):
            painter.drawLine(QLineF(*line))
        if self.viewer is not self._actions.viewer and self._actions.work.source.orientation.is_anatomical:
            self._draw_letters(painter)

    def _draw_letters(self, painter: QPainter) -> None:
        """The large view's compass would cover too much of a small one."""
        dims, flag = self.viewer.dims, Qt.AlignmentFlag
        letters = "".join(LETTERS[axis - dims.ndim + 3] for axis in dims.displayed)
        places = (
            flag.AlignTop | flag.AlignHCenter,
            flag.AlignBottom | flag.AlignHCenter,
            flag.AlignLeft | flag.AlignVCenter,
            flag.AlignRight | flag.AlignVCenter,
        )
        for colour, shift in (("black", 1), ("gold", 0)):
            painter.setPen(QColor(colour))
            for letter, place in zip(letters, places, strict=True):
                painter.drawText(self.rect().adjusted(3, 0, -3, -2).translated(shift, shift), place, letter)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.resize(event.size())
        elif event.type() == QEvent.Type.Leave:
            self.pointed.emit(None)
        elif event.type() == QEvent.Type.Wheel and self.isVisible() and not self._is_zooming:
            return self._turn(event)
        return False

    def _turn(self, event: QWheelEvent) -> bool:
        """napari zooms by default, and scrolls under Ctrl. We swap the two, and Shift moves through the frames."""
        dims, actions, held = self.viewer.dims, self._actions, event.modifiers()
        if actions is None or dims.ndisplay != 2 or held & Qt.KeyboardModifier.AltModifier:
            return False
        if held & _CONTROL:
            self._zoom(event)
            return True
        place = actions.crosshair
        axis = 0 if held & _SHIFT and len(place) > 3 else dims.not_displayed[-1] - dims.ndim + len(place)
        # A touchpad sends parts of a notch.
        self._turned += event.angleDelta().y() or event.angleDelta().x()
        steps = int(self._turned / _NOTCH)
        self._turned -= steps * _NOTCH
        if steps and axis >= 0:
            place[axis] -= steps
            actions.go_to(place)
            self.pointed.emit(self._under_mouse())
        return True

    def _under_mouse(self) -> list[float]:
        dims = self.viewer.dims
        return [
            (self.viewer.cursor.position if axis in dims.displayed else dims.point)[axis] for axis in range(dims.ndim)
        ]

    def _zoom(self, event: QWheelEvent) -> None:
        place = (event.position(), event.globalPosition(), event.pixelDelta(), event.angleDelta())
        plain = QWheelEvent(*place, event.buttons(), event.modifiers() & ~_CONTROL, event.phase(), event.inverted())
        self._is_zooming = True
        try:
            QApplication.sendEvent(self._canvas, plain)
        finally:
            self._is_zooming = False
