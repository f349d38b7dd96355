"""Small widgets that the panels share."""

from collections.abc import Callable
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QWidget

WARNING_SIGN = "⚠ "
_COLOURS = {"error": "#ff6b60", "warning": "#e0a020"}


class Message(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)

    def say(self, kind: str, text: str) -> None:
        self.setStyleSheet(f"color: {_COLOURS[kind]}" if kind in _COLOURS else "")
        self.setText(f"{kind.title()}: {text}" if kind in _COLOURS else text)


class LayerChoice(QComboBox):
    """Lists the viewer's layers that fit, and keeps its choice as they come and go."""

    def __init__(self, viewer: Any, fits: Callable[[Any], bool], is_optional: bool, none: str = "") -> None:
        super().__init__()
        self._viewer, self._fits, self._is_optional = viewer, fits, is_optional
        self._none = none
        self._layers: list[Any] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for event in (viewer.layers.events.inserted, viewer.layers.events.removed):
            event.connect(self._list)
        self._list()

    @property
    def layer(self) -> Any:
        return self._layers[self.currentIndex()] if self._layers else None

    def _list(self) -> None:
        chosen = self.layer
        self._layers = [None] * self._is_optional + [layer for layer in self._viewer.layers if self._fits(layer)]
        self.blockSignals(True)
        self.clear()
        self.addItems([self._none if layer is None else layer.name for layer in self._layers])
        self.setCurrentIndex(self._layers.index(chosen) if chosen in self._layers else 0)
        self.blockSignals(False)
        for layer in self._layers[self._is_optional :]:
            layer.events.name.connect(self._list)
        if self.layer is not chosen:
            self.currentIndexChanged.emit(self.currentIndex())


def button(text: str, act: Callable[[], object], tip: str = "") -> QPushButton:
    """It takes no focus, so that the keys go on reaching the viewer."""
    made = QPushButton(text)
    made.setObjectName(text)
    made.setToolTip(tip)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.clicked.connect(lambda: act())
    return made


def row(*widgets: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setSpacing(3)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def unwrapped(viewer: Any) -> Any:
    """napari hands a plug-in a proxy, whose layers are proxies too and never the same twice."""
    return getattr(viewer, "__wrapped__", viewer)
