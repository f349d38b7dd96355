"""The panel for segmenting by clicks. It only shows a `Work`, and calls its `Actions`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from napari.layers import Image
from qtpy.QtCore import Qt, QTimer
from qtpy.QtGui import QColor, QIcon, QPixmap
from qtpy.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QProgressBar,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)
from superqt import QCollapsible

from varseg_napari.actions import Actions
from varseg_napari.compass import show_letters
from varseg_napari.desk import Desk
from varseg_napari.more import More, named_button
from varseg_napari.reader import is_ct, let_show_through
from varseg_napari.widgets import WARNING_SIGN, LayerChoice, Message, row, unwrapped

_MOVING = "The wheel moves through the slices, Ctrl and the wheel zoom, and Ctrl-click moves the crosshair."
_FOLLOWING = " Mark one frame, and the others follow. Shift and the wheel move through them."


class SegmentPanel(QWidget):
    """At first it shows only what to do. The objects appear with the first mark, and the rest is under More."""

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__()
        self.viewer = unwrapped(napari_viewer)
        self.current: Actions | None = None
        self.desk: Desk | None = None
        self._links: list[tuple[Any, Callable[..., None]]] = []
        self._unit, self._pointed = "", None
        # Layers must not be added while napari is adding or removing one, so these wait for their turn.
        self._attaching = QTimer(self, singleShot=True, interval=0, timeout=self.attach)
        self._revealing = QTimer(self, singleShot=True, interval=0, timeout=self._reveal)
        self.image = LayerChoice(self.viewer, lambda layer: isinstance(layer, Image), is_optional=False)
        self.image.setToolTip("The scan that your clicks segment")
        self.image.currentIndexChanged.connect(self._attach_soon)
        self.readout, self.message, self.progress = Message(), Message(), QProgressBar()
        self.objects, self.more = self._object_table(), More(self.viewer, self._doing)
        self.results, self.fold = QWidget(), QCollapsible("More")
        self._lay_out()
        self.message.say("note", "Open an image.")
        show_letters(self.viewer)

    def _doing(self, act: Callable[[Actions], object]) -> Callable[..., None]:
        def do(*_: Any) -> None:
            if self.current is not None:
                act(self.current)

        return do

    def _object_table(self) -> QTableWidget:
        table = QTableWidget(0, 2)
        table.horizontalHeader().hide()
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.clicked.connect(self._doing(lambda actions: actions.select(actions.work.objects[table.currentRow()])))
        table.doubleClicked.connect(self._doing(Actions.rename))
        return table

    def _lay_out(self) -> None:
        self.progress.setTextVisible(False)
        self.progress.setFixedHeight(4)
        self.readout.setToolTip(
            "Under the mouse, or else at the crosshair. The position is in LPS, as --seed takes it."
        )
        for label, lines in ((self.readout, 2), (self.message, 6)):
            label.setMinimumHeight(lines * self.fontMetrics().height())
        inner = QVBoxLayout(self.results)
        inner.setContentsMargins(0, 0, 0, 0)
        inner.addWidget(self.objects)
        for names in (("Other answer", "Undo"), ("New object", "Save")):
            inner.addLayout(row(*(named_button(name, self._doing) for name in names)))
        self.fold.addWidget(self.more)
        self.fold.toggleButton().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for layout in (self.fold.layout(), self.fold.content().layout()):
            layout.setContentsMargins(0, 0, 0, 0)
        outer = QVBoxLayout(self)
        for widget in (self.image, self.readout, self.progress, self.message, self.results, self.fold):
            outer.addWidget(widget)
        outer.addStretch()
        self.setMinimumWidth(self.more.minimumSizeHint().width() + 24)
        for widget in (self.results, self.fold):
            widget.hide()

    def showEvent(self, event: Any) -> None:
        if self.current is None:
            self._attach_soon()

    def hideEvent(self, event: Any) -> None:
        """Once the panel is closed, the window is napari's own again."""
        if not event.spontaneous() and self.desk is not None:
            self._attach_soon()

    def _attach_soon(self) -> None:
        self._attaching.start()

    def attach(self) -> None:
        """To the chosen image, and its earlier work if it has any."""
        self._attaching.stop()
        for signal, slot in self._links:
            signal.disconnect(slot)
        self._links, self.current, image = [], None, self.image.layer
        if image is not None and self.isVisible():
            self.desk = Desk.of(self.viewer, self)
            try:
                self.current = self.desk.actions_for(image)
            except (TypeError, ValueError) as error:
                self.message.say("error", str(error))
        self.fold.setVisible(self.current is not None)
        self.results.hide()
        if self.current is not None and self.desk is not None:
            self._link(self.current, self.desk)
        if self.desk is not None:
            self.desk.follow(self.current)
            self.desk = self.desk if self.current else None  # The panel may outlive the window.

    def _link(self, actions: Actions, desk: Desk) -> None:
        work, events = actions.work, self.viewer.events
        self._links = [(work.changed, self._show), (work.said, self.message.say), (work.worker.busy, self._show_busy)]
        self._links += [(work.labels.events.selected_label, self._show_selected), (work.labels.events.mode, self._show)]
        self._links += [(event, self._attach_soon) for event in (work.image.events.data, work.image.events.scale)]
        self._links += [(desk.views.pointed, self._point), (self.viewer.dims.events.point, self._show_place)]
        self._links += [(events.status, self._replace_status), (self.viewer.layers.events.inserted, self._reveal_soon)]
        for signal, slot in self._links:
            signal.connect(slot)
        self._unit = " HU" if is_ct(work.source.values[..., 0]) else ""
        self.more.attach(actions)
        let_show_through(self.viewer, work.image)
        actions.pick(actions.tools.name)
        if work.labels.ndim >= 3:
            self.message.say("note", f"{self.message.text()} {_MOVING}{_FOLLOWING * (work.labels.ndim == 4)}")

    def _reveal_soon(self, event: Any) -> None:
        if isinstance(event.value, Image):
            self._revealing.start()

    def _reveal(self) -> None:
        """A scan that is opened over ours must hide neither that nor the objects."""
        if self.current is not None and (names := let_show_through(self.viewer, self.current.work.image)):
            self.current.show_layers()
            text = f'"{names[-1]}" is shown over "{self.current.work.image.name}", which your clicks go on segmenting.'
            self.message.say(
                "note", f"{text} Pick it above to segment it, or as the second scan under More to use both."
            )
        self._show()

    def _show_busy(self, is_busy: bool) -> None:
        self.progress.setRange(0, 0 if is_busy else 1)

    def _show_selected(self) -> None:
        self._show()
        if self.current is not None:
            warning = self.current.work.state.warnings().get(self.current.work.label, "")
            self.message.say("warning" if warning else "note", warning)

    def _show(self) -> None:
        self.image.setVisible(self.image.count() > 1)
        if self.current is None:
            return
        work, warnings = self.current.work, self.current.work.state.warnings()
        self.results.setVisible(bool(work.state.marks) or not work.state.is_saved)
        self.objects.setRowCount(len(work.objects))
        self.objects.setVerticalHeaderLabels([str(label) for label in work.objects])
        for place, label in enumerate(work.objects):
            swatch = QPixmap(12, 12)
            swatch.fill(QColor(*work.colour(label), 40 if label in work.hidden else 255))
            name = QTableWidgetItem(QIcon(swatch), WARNING_SIGN * bool(warnings.get(label)) + work.name(label))
            name.setToolTip(warnings.get(label, ""))
            self.objects.setItem(place, 0, name)
            if label == work.label:
                self.objects.selectRow(place)
        self.more.show_state(self.current)
        self._show_place()

    def _show_place(self, event: Any = None) -> None:
        """What depends on the crosshair. Once that has moved, the mouse's last position may be on another slice."""
        self._pointed = None if event else self._pointed
        if self.current is not None and self.viewer.dims.ndim >= self.current.work.labels.ndim:
            work, frame = self.current.work, self.current.crosshair[0]
            for place, label in enumerate(work.objects):
                self.objects.setItem(place, 1, QTableWidgetItem(work.volume(label, frame)))
        self._show_readout()

    def _point(self, position: Any) -> None:
        self._pointed = position
        self._show_readout()

    def _show_readout(self) -> None:
        if self.current is None or self.viewer.dims.ndim < self.current.work.labels.ndim:
            return
        work, voxel, is_locked = self.current.work, self.current.crosshair, self.current.is_locked
        if self._pointed is not None and len(self._pointed) >= len(voxel):
            under = np.round(work.labels.world_to_data(self._pointed)).astype(int)
            voxel = under if ((under >= 0) & (under < work.labels.data.shape)).all() else voxel
        label = int(work.labels.data[tuple(voxel)])
        facts = [
            work.source.intensity(voxel) + self._unit,
            *[work.name(label)] * bool(label),
            *["slice locked"] * is_locked,
        ]
        self.readout.setText(f"{' · '.join(facts)}\n--seed {work.source.position(voxel)}")
        self.more.buttons["Lock slice"].setChecked(is_locked)

    def _replace_status(self) -> None:
        """napari's own coordinates are along the shown axes, which no command takes."""
        if isinstance(self.viewer.status, dict):
            QTimer.singleShot(0, lambda: setattr(self.viewer, "status", self.readout.text().replace("\n", " · ")))
