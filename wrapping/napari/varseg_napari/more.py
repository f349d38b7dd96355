"""The part of the panel that is folded away at first: a tab each for the marks, the object and the scan."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from napari.layers import Image, Labels
from qtpy.QtCore import Qt
from qtpy.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QTabWidget,
    QWidget,
)

from varseg_napari.actions import KEYS, Actions
from varseg_napari.desk import Desk
from varseg_napari.orientation import PLANES
from varseg_napari.reader import CT_WINDOWS, is_ct
from varseg_napari.tools import TOOLS
from varseg_napari.widgets import WARNING_SIGN, LayerChoice, button, row

Doing = Callable[[Callable[[Actions], object]], Callable[..., None]]
"""Makes a slot of something to do with the present image's actions."""


def named_button(name: str, doing: Doing) -> QPushButton:
    made = button(name, doing(lambda actions: actions.named[name]()), f"{TOOLS.get(name, name)} [{KEYS[name]}]")
    made.setCheckable(name in (*TOOLS, "Hide", "Lock slice"))
    return made


def _switch(text: str, act: Callable[[bool], object]) -> QCheckBox:
    made = QCheckBox(text)
    made.setChecked(True)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.toggled.connect(act)
    return made


class More(QTabWidget):
    def __init__(self, viewer: Any, doing: Doing) -> None:
        super().__init__()
        self._viewer, self._doing = viewer, doing
        self._listed: list[int] = []
        names = (*TOOLS, "Redo", "Weakest place", "Rename", "Colour", "Hide", "Smooth", "Delete", "Lock slice")
        self.buttons = {name: named_button(name, doing) for name in names}
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tabs = {"Marks": self._marks, "Object": self._object, "View": self._view, "Open": self._inputs}
        for title, fill in tabs.items():
            form = QFormLayout(page := QWidget())
            form.setContentsMargins(4, 4, 4, 4)
            fill(form)
            self.addTab(page, title)

    def _row(self, *names: str) -> Any:
        return row(*(self.buttons[name] for name in names))

    def _button(self, text: str, act: Callable[[Actions], object], tip: str = "") -> QPushButton:
        self.buttons[text] = button(text, self._doing(act), tip)
        return self.buttons[text]

    def _field(self, example: str, act: Callable[[Actions, str], object]) -> QLineEdit:
        field = QLineEdit()
        field.setPlaceholderText(example)
        field.setToolTip("Press Enter. An empty field lifts the range.")
        field.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        field.returnPressed.connect(self._doing(lambda actions: act(actions, field.text())))
        field.returnPressed.connect(field.clearFocus)
        return field

    def _marks(self, form: QFormLayout) -> None:
        self.marks = QListWidget()
        self.marks.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.marks.setFixedHeight(6 * self.fontMetrics().height())
        self.marks.clicked.connect(self._doing(self._go_to_mark))
        self.takes = _switch("A mark may take other objects' voxels", self._doing(self._set_taking))
        self._button("Brush", self._brush, "napari's own brush and eraser")
        self._button("Remove mark", self._remove_mark, f"The selected mark [{KEYS['Remove mark']}]")
        for each in (
            self._row("Click", "Stroke", "Box", "Lasso"),
            self._row("Outline", "Diameter", "Brush"),
            self.marks,
        ):
            form.addRow(each)
        form.addRow(self._row("Redo", "Remove mark", "Weakest place"))
        form.addRow(self.takes)

    def _object(self, form: QFormLayout) -> None:
        self._button("Table of measures", lambda _: self._desk.show_measures())
        form.addRow(self._row("Rename", "Colour", "Hide", "Delete"))
        form.addRow(self._row("Split", "Merge", "Smooth", "Lock slice"))
        self.range = self._field("12ml,16ml", Actions.limit_volume)
        self.intensities = self._field("-100,200", Actions.limit_intensities)
        form.addRow("Volume range", self.range)
        form.addRow("Intensities", self.intensities)
        form.addRow(self._row("Table of measures"))

    def _view(self, form: QFormLayout) -> None:
        self.planes = [self._button(name, partial(Actions.show_plane, name=name)) for name in PLANES]
        self.windows = QComboBox()
        self.windows.addItems(list(CT_WINDOWS))
        self.windows.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.windows.activated.connect(self._doing(self._set_window))
        self.side_views = _switch("The other planes and the surface", lambda is_on: self._desk.views.want(is_on))
        self.layer_docks = _switch(
            "napari's layers and their controls", lambda is_on: self._desk.show_layer_docks(is_on)
        )
        form.addRow(row(*self.planes))
        form.addRow("CT window", self.windows)
        form.addRow(self.side_views)
        form.addRow(self.layer_docks)
        self._windows_label = form.labelForField(self.windows)

    def _inputs(self, form: QFormLayout) -> None:
        self._button("Marks", lambda actions: actions.files.open_marks(), "Go on from saved marks")
        self._button("Labels", lambda actions: actions.files.open_labels(), "Each label becomes an object, unchanged")
        self._button("Points", lambda actions: actions.files.open_points(), "Each point of a file finds an object")
        self.start = LayerChoice(self._viewer, lambda layer: isinstance(layer, Labels), is_optional=True)
        self.start.activated.connect(self._doing(self._start_from))
        self.second = LayerChoice(self._viewer, lambda layer: isinstance(layer, Image), is_optional=True)
        self.second.activated.connect(self._doing(lambda actions: actions.files.use_second_scan(self.second.layer)))
        self._button("Model", lambda actions: actions.files.use_model(), "Choose a model file")
        self._button("Built-in", lambda actions: actions.files.use_model(None), "Go back to the built-in model")
        form.addRow("From a file", self._row("Marks", "Labels", "Points"))
        form.addRow("Repair a mask", self.start)
        form.addRow("Second scan", self.second)
        form.addRow("Model", self._row("Model", "Built-in"))

    @property
    def _desk(self) -> Desk:
        return Desk.of(self._viewer, self)

    def attach(self, actions: Actions) -> None:
        for widget in (self.windows, self._windows_label):
            widget.setVisible(is_ct(actions.work.source.values[..., 0]))
        for widget in (*self.planes, self.side_views):
            widget.setEnabled(actions.work.labels.ndim >= 3)
        self.takes.setChecked(actions.work.takes)

    def show_state(self, actions: Actions) -> None:
        work, model = actions.work, actions.work.state.settings.get("model")
        for tool in TOOLS:
            self.buttons[tool].setChecked(tool == actions.tools.name and work.labels.mode == "pan_zoom")
        self.buttons["Hide"].setChecked(work.label in work.hidden)
        self.buttons["Model"].setText(Path(model).name[:16] if model else "Choose")
        self.buttons["Built-in"].setEnabled(bool(model))
        self._listed = [index for index, mark in enumerate(work.state.marks) if mark.label == work.label]
        self.marks.clear()
        for index in self._listed:
            place, warning = actions.place_of_mark(index), work.state.notes[index].warning
            where = "" if place is None else f" at {work.source.position(place)}"
            item = QListWidgetItem(f"{WARNING_SIGN * bool(warning)}{work.state.marks[index].kind}{where}")
            item.setToolTip(warning)
            self.marks.addItem(item)
        self.marks.setCurrentRow(self.marks.count() - 1)

    def _go_to_mark(self, actions: Actions) -> None:
        index = self._listed[self.marks.currentRow()]
        if (place := actions.place_of_mark(index)) is not None:
            actions.go_to(place)
        if warning := actions.work.state.notes[index].warning:
            actions.work.said.emit("warning", warning)

    def _remove_mark(self, actions: Actions) -> None:
        if self.marks.currentRow() >= 0:
            actions.work.remove(self._listed[self.marks.currentRow()])

    def _brush(self, actions: Actions) -> None:
        self.layer_docks.setChecked(True)
        actions.show_layers()
        actions.work.labels.mode = "paint"

    def _set_taking(self, actions: Actions) -> None:
        actions.work.takes = self.takes.isChecked()

    def _start_from(self, actions: Actions) -> None:
        if self.start.layer is not None:
            actions.files.start_from(self.start.layer)
            actions.show_layers()
        self.start.setCurrentIndex(0)

    def _set_window(self, actions: Actions) -> None:
        actions.work.image.contrast_limits = CT_WINDOWS[self.windows.currentText()]
