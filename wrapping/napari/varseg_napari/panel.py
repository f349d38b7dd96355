"""The panel for segmenting by clicks. It only shows a `Work`, and calls its `Actions`."""

from collections.abc import Callable
from functools import partial
from typing import Any

from napari.layers import Image, Labels
from qtpy.QtCore import Qt, QTimer
from qtpy.QtGui import QColor, QIcon, QPixmap
from qtpy.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QProgressBar,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from varseg_napari.actions import KEYS, Actions
from varseg_napari.compass import show_letters
from varseg_napari.desk import Desk
from varseg_napari.orientation import PLANES
from varseg_napari.reader import CT_WINDOWS, is_ct
from varseg_napari.tools import TOOLS
from varseg_napari.widgets import LayerChoice, Message, button, row, unwrapped


class SegmentPanel(QWidget):
    def __init__(self, napari_viewer: Any) -> None:
        super().__init__()
        self.viewer = unwrapped(napari_viewer)
        self.current: Actions | None = None
        self._links: list[tuple[Any, Callable[..., None]]] = []
        # Layers must not be added while napari is adding or removing one, so attaching waits for its turn.
        self._attaching = QTimer(self, singleShot=True, timeout=self.attach)
        self.image = LayerChoice(self.viewer, lambda layer: isinstance(layer, Image), is_optional=False)
        self.image.currentIndexChanged.connect(self._attach_soon)
        self.message, self.progress = Message(), QProgressBar()
        self.progress.setTextVisible(False)
        self.progress.setFixedHeight(4)
        self.tools = {tool: self._button(tool) for tool in TOOLS}
        self.objects, self.marks, self.form = self._object_table(), self._mark_list(), self._form()
        self.controls = QWidget()
        self._lay_out()
        self.message.say("note", "Open an image.")
        show_letters(self.viewer)

    def _button(self, name: str) -> QPushButton:
        tip = f"{TOOLS.get(name, name)} [{KEYS[name]}]"
        made = button(name, self._doing(lambda actions: actions.named[name]()), tip)
        made.setCheckable(name in TOOLS)
        return made

    def _doing(self, act: Callable[[Actions], object]) -> Callable[..., None]:
        def do(*_: Any) -> None:
            if self.current is not None:
                act(self.current)

        return do

    def _object_table(self) -> QTableWidget:
        table = QTableWidget(0, 2)
        table.setHorizontalHeaderLabels(["Object", "Volume"])
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.clicked.connect(self._doing(self._select_object))
        table.doubleClicked.connect(self._doing(Actions.rename))
        return table

    def _mark_list(self) -> QListWidget:
        marks = QListWidget()
        marks.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        marks.clicked.connect(self._doing(self._go_to_mark))
        return marks

    def _form(self) -> QFormLayout:
        self.range = QLineEdit()
        self.range.setPlaceholderText("12ml,16ml")
        self.range.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.range.returnPressed.connect(self._doing(self._limit_volume))
        self.start = LayerChoice(self.viewer, lambda layer: isinstance(layer, Labels), is_optional=True)
        self.start.activated.connect(self._doing(self._repair))
        self.windows = QComboBox()
        self.windows.addItems(list(CT_WINDOWS))
        self.windows.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.windows.activated.connect(self._doing(self._set_window))
        form = QFormLayout()
        for label, field in (("Volume range", self.range), ("Repair a mask", self.start), ("CT window", self.windows)):
            form.addRow(label, field)
        return form

    def _lay_out(self) -> None:
        self.planes = [button(name, self._doing(partial(Actions.show_plane, name=name))) for name in PLANES]
        remove = button("Remove mark", self._doing(self._remove_mark), f"The selected mark [{KEYS['Remove mark']}]")
        reopen = button("Open marks", self._doing(Actions.reopen), "Go on from saved marks")
        inner = QVBoxLayout(self.controls)
        inner.setContentsMargins(0, 0, 0, 0)
        inner.addLayout(row(*self.tools.values()))
        inner.addLayout(row(*self.planes, self._button("Weakest place")))
        inner.addWidget(self.objects, 2)
        inner.addLayout(row(*map(self._button, ("New object", "Rename", "Colour"))))
        inner.addWidget(self.marks, 2)
        inner.addLayout(row(self._button("Undo"), self._button("Redo"), remove))
        inner.addLayout(self.form)
        inner.addLayout(row(self._button("Save"), reopen))
        self.controls.setEnabled(False)
        self.message.setMinimumHeight(5 * self.fontMetrics().height())
        outer = QVBoxLayout(self)
        for widget in (self.image, self.controls, self.progress, self.message):
            outer.addWidget(widget)

    def showEvent(self, event: Any) -> None:
        if self.current is None:
            self._attach_soon()

    def _attach_soon(self) -> None:
        self._attaching.start(0)

    def attach(self) -> None:
        """To the chosen image, and its earlier work if it has any."""
        self._attaching.stop()
        for signal, slot in self._links:
            signal.disconnect(slot)
        self._links, self.current, image = [], None, self.image.layer
        self.controls.setEnabled(False)
        if image is None or self.parentWidget() is None:
            return
        try:
            self.current = Desk.of(self).actions_for(self.viewer, image)
        except (TypeError, ValueError) as error:
            self.message.say("error", str(error))
            return
        work = self.current.work
        self._links = [(work.changed, self._show), (work.said, self.message.say), (work.worker.busy, self._show_busy)]
        self._links += [(work.labels.events.selected_label, self._show), (work.labels.events.mode, self._show)]
        self._links += [(event, self._attach_soon) for event in (image.events.data, image.events.scale)]
        for signal, slot in self._links:
            signal.connect(slot)
        for widget in (self.windows, self.form.labelForField(self.windows)):
            widget.setVisible(is_ct(work.source.values[..., 0]))
        for plane in self.planes:
            plane.setEnabled(image.ndim >= 3)
        self.controls.setEnabled(True)
        self.current.pick(self.current.pointer.tool)

    def _show_busy(self, is_busy: bool) -> None:
        self.progress.setRange(0, 0 if is_busy else 1)

    def _show(self) -> None:
        if self.current is None:
            return
        work = self.current.work
        for tool, pressed in self.tools.items():
            pressed.setChecked(tool == self.current.pointer.tool and work.labels.mode == "pan_zoom")
        self.objects.setRowCount(len(work.objects))
        self.objects.setVerticalHeaderLabels([str(label) for label in work.objects])
        for place, label in enumerate(work.objects):
            swatch = QPixmap(12, 12)
            swatch.fill(QColor(*work.colour(label)))
            self.objects.setItem(place, 0, QTableWidgetItem(QIcon(swatch), work.name(label)))
            self.objects.setItem(place, 1, QTableWidgetItem(work.source.spelt(work.state.volumes.get(label, 0))))
            if label == work.label:
                self.objects.selectRow(place)
        self.marks.clear()
        self.marks.addItems([f"{work.name(mark.label)}: {mark.kind}" for mark in work.state.marks])
        self.marks.setCurrentRow(self.marks.count() - 1)

    def _select_object(self, actions: Actions) -> None:
        actions.work.labels.selected_label = actions.work.objects[self.objects.currentRow()]
        actions.show_layers()

    def _go_to_mark(self, actions: Actions) -> None:
        if points := actions.work.state.marks[self.marks.currentRow()].points:
            actions.go_to(actions.work.source.shown_at(points).mean(0))

    def _remove_mark(self, actions: Actions) -> None:
        if self.marks.currentRow() >= 0:
            actions.work.remove(self.marks.currentRow())

    def _limit_volume(self, actions: Actions) -> None:
        actions.limit_volume(self.range.text())
        self.range.clearFocus()

    def _repair(self, actions: Actions) -> None:
        if self.start.layer is not None:
            actions.repair(self.start.layer)
        self.start.setCurrentIndex(0)

    def _set_window(self, actions: Actions) -> None:
        actions.work.image.contrast_limits = CT_WINDOWS[self.windows.currentText()]
