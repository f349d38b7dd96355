"""The table of measures, in a dock of its own."""

from typing import Any

from magicgui.widgets import Table
from napari.layers import Image
from qtpy.QtWidgets import QFileDialog, QLabel, QStyledItemDelegate, QVBoxLayout, QWidget

from varseg._call import request_for
from varseg._measure import MEASURING, Row, rows_of
from varseg._scan import Scan
from varseg_napari.actions import Actions
from varseg_napari.source import Source, companion
from varseg_napari.widgets import LayerChoice, button, row

_HIDDEN = ("voxels", "centroid_x", "centroid_y", "centroid_z")


def _shown(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


class MeasuresPanel(QWidget):
    """It measures only while it can be seen."""

    def __init__(self, viewer: Any) -> None:
        super().__init__()
        self._actions: Actions | None = None
        self._measured: object = None
        self.table = Table()
        self.table.read_only = True
        self.table.native.setItemDelegate(QStyledItemDelegate(self))  # Its own pads numbers with zeros.
        self.table.native.verticalHeader().hide()
        self.scan = LayerChoice(viewer, lambda layer: isinstance(layer, Image), is_optional=True, none="the scan")
        self.scan.setMinimumContentsLength(18)
        self.scan.currentIndexChanged.connect(lambda _: self._measure())
        self.export_button = button("Export", self._export, "Write all columns to a CSV file")
        top = row(QLabel("Lengths are in mm, and volumes in mm³. Intensities of"), self.scan)
        top.addStretch()
        top.addWidget(self.export_button)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.table.native)

    def follow(self, actions: Actions | None) -> None:
        if self._actions is not None:
            self._actions.work.changed.disconnect(self._measure)
        self._actions = actions
        if actions is not None:
            actions.work.changed.connect(self._measure)
        self._measure()

    def showEvent(self, event: Any) -> None:
        self._measure()

    def _measure(self) -> None:
        if self._actions is None or not self.isVisible():
            return
        state = self._actions.work.state
        wanted = (self._actions, self.scan.layer, state.marks, state.volumes, state.names)
        if wanted != self._measured:
            self._measured = wanted
            self._submit("")

    def _export(self) -> None:
        if self._actions is not None:
            start = self._actions.files.beside_scan("_measures.csv")
            if path := QFileDialog.getSaveFileName(self, "Export the table", start, "Tables (*.csv *.tsv)")[0]:
                self._submit(path)

    def _submit(self, path: str) -> None:
        assert self._actions is not None
        work, layer = self._actions.work, self.scan.layer or self._actions.work.image
        try:
            if layer is not work.image:
                companion(work.image, work.source, layer)  # Refuses one that has no known place beside the scan.
            volume = (work.source if layer is work.image else Source.of(layer)).volume
        except ValueError as error:
            work.said.emit("error", str(error))
            return

        def job() -> tuple[list[Row], list[str]]:
            editor = work.keeper.editor
            if not (path or any(editor.volumes.values())):
                return [], []
            labels = editor._session.outcome().labels()
            return rows_of(request_for(MEASURING, Scan(volume, None, None), {"labels": labels}), path)

        def show(found: tuple[list[Row], list[str]]) -> None:
            rows, said = found
            hidden = _HIDDEN if any(each["frame"] for each in rows) else (*_HIDDEN, "frame")
            self.table.value = [
                {key.replace("_", " "): _shown(each[key]) for key in each if key not in hidden} for each in rows
            ]
            self.table.native.resizeColumnsToContents()
            if path:
                work.said.emit("warning" if said else "note", " ".join([f"Wrote {len(rows)} rows.", *said]))

        work.worker.submit(job, show)
