"""A panel for each single method, made from its description."""

import json
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from napari.layers import Image, Labels, Points, Shapes
from qtpy.QtCore import Signal
from qtpy.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QProgressBar, QScrollArea, QVBoxLayout, QWidget
from superqt import QCollapsible

from varseg import _core
from varseg._call import request_for
from varseg._options import METHODS, keyword
from varseg._scan import Scan
from varseg_napari.source import KEY, Source, companion, placement_of
from varseg_napari.widgets import LayerChoice, Message, button, row, unwrapped
from varseg_napari.worker import Worker, plain_words

# A layer has settled these already.
_ABOUT_FILES = ("coordinates", "time-point", "nifti-form", "surface-label")
# From the image's layer and its source, to the option's value.
Getter = Callable[[Any, Source], Any]


class _Cancelled(Exception):
    pass


def _places(image: Any, layer: Any, points: Any) -> Any:
    return np.array([image.world_to_data(layer.data_to_world(point)) for point in points])


def _points_of(image: Any, source: Source, layer: Any) -> Any:
    return source.voxels(np.round(_places(image, layer, layer.data))) if len(layer.data) else None


def _box_of(image: Any, source: Source, layer: Any) -> Any:
    """Round all of its shapes, so that a rectangle on the first slice and one on the last make a box."""
    if not len(layer.data):
        return None
    corners = source.voxels(np.round(_places(image, layer, np.vstack(layer.data))))
    return corners.min(0), corners.max(0)


class MethodPanel(QWidget):
    command = ""
    _advanced = Signal(float)

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__()
        self.viewer, self._method = unwrapped(napari_viewer), METHODS[self.command]
        self.worker, self._cancelled = Worker(), threading.Event()
        self.fields: dict[str, QWidget] = {}
        self._getters: dict[str, Getter] = {}
        self.image = LayerChoice(self.viewer, lambda layer: isinstance(layer, Image), is_optional=False)
        self.message, self.progress = Message(), QProgressBar()
        self.run_button, self.cancel_button = button("Run", self.run), button("Cancel", self._cancelled.set)
        self._lay_out()
        self._advanced.connect(self._show_progress)
        self.worker.busy.connect(self._show_busy)
        self.worker.failed.connect(self._show_failure)
        self._show_busy(False)
        self.message.say("note", self._method.purpose)

    def _lay_out(self) -> None:
        method, first, folded = self._method, QFormLayout(), QWidget()
        rest = QFormLayout(folded)
        first.addRow("Image", self.image)
        order = {flag: place for place, flag in enumerate(method.essentials)}
        entries: list[_core.Wording] = [*method.inputs, *method.options, *method.outputs]
        for entry in sorted(entries, key=lambda one: (order.get(one.flag, len(order)), one.is_advanced)):
            if entry.flag not in _ABOUT_FILES and not entry.flag.endswith("-channel"):
                self.fields[entry.flag], self._getters[entry.flag] = self._field(entry)
                self.fields[entry.flag].setToolTip(entry.help)
                (first if entry.flag in order else rest).addRow(entry.label, self.fields[entry.flag])
        scrolled, self.more = QScrollArea(), QCollapsible("More")
        scrolled.setWidget(folded)
        scrolled.setWidgetResizable(True)
        self.more.addWidget(scrolled)
        layout = QVBoxLayout(self)
        layout.addLayout(first)
        layout.addWidget(self.more)
        layout.addLayout(row(self.run_button, self.cancel_button))
        layout.addWidget(self.progress)
        layout.addWidget(self.message)
        layout.addStretch()

    def _field(self, entry: _core.Wording) -> tuple[QWidget, Getter]:
        if isinstance(entry, _core.Input):
            kind = Labels if entry.is_labels else Image
            return self._layer_list(kind) if entry.repeats else self._layer_field(kind, companion)
        if not isinstance(entry, _core.Option) or entry.kind == "flag":
            box = QCheckBox()
            return box, lambda *_: box.isChecked() or None
        if entry.kind in ("points", "box"):
            return self._layer_field(*((Points, _points_of) if entry.kind == "points" else (Shapes, _box_of)))
        if entry.kind in ("choice", "switch"):
            choice = QComboBox()
            choice.addItems(["auto"] * entry.allows_auto + (entry.choices or ["on", "off"]))
            choice.setCurrentText(entry.default)
            return choice, lambda *_: choice.currentText()
        text = QLineEdit()
        text.setPlaceholderText(entry.default)
        split = entry.kind == "labels"
        return text, lambda *_: (text.text().replace(",", " ").split() if split else text.text().strip()) or None

    def _layer_field(self, kind: type, take: Callable[[Any, Source, Any], Any]) -> tuple[QWidget, Getter]:
        choice = LayerChoice(self.viewer, lambda layer: isinstance(layer, kind), is_optional=True)
        return choice, lambda image, source: None if choice.layer is None else take(image, source, choice.layer)

    def _layer_list(self, kind: type) -> tuple[QWidget, Getter]:
        """Filling the last field adds another."""
        holder, getters = QWidget(), []
        layout = QVBoxLayout(holder)
        layout.setContentsMargins(0, 0, 0, 0)

        def add_after(place: int) -> None:
            if place == layout.count():
                choice, getter = self._layer_field(kind, companion)
                choice.currentIndexChanged.connect(lambda: add_after(place + 1))
                layout.addWidget(choice)
                getters.append(getter)

        add_after(0)
        return holder, lambda *image: [one for one in (get(*image) for get in getters) if one is not None] or None

    def run(self) -> None:
        image = self.image.layer
        try:
            if image is None:
                raise ValueError("There is no image. Open one.")
            source = Source.of(image)
            given = {keyword(flag): get(image, source) for flag, get in self._getters.items()}
            request = request_for(self._method, Scan(source.volume, None, None), given | {"coordinates": "voxel"})
        except (TypeError, ValueError) as error:
            self._show_failure(error)
            return
        wanted = {output.flag: b"" for output in self._method.outputs if given[keyword(output.flag)]}
        request.destinations = _core.Destinations(outputs=wanted)
        self._cancelled.clear()
        self.worker.submit(lambda: request.run(self._report), lambda outcome: self._show(image, source, outcome))

    def _report(self, share: float) -> None:
        if self._cancelled.is_set():
            raise _Cancelled
        self._advanced.emit(share)

    def _show_progress(self, share: float) -> None:
        self.progress.setValue(round(100 * share))

    def _show_busy(self, is_busy: bool) -> None:
        self.run_button.setEnabled(not is_busy)
        self.cancel_button.setEnabled(is_busy)
        self.progress.setValue(0)

    def _show_failure(self, error: BaseException) -> None:
        if isinstance(error, _Cancelled):
            self.message.say("note", "Cancelled.")
        else:
            self.message.say("error", self._with_labels(plain_words(error)))

    def _with_labels(self, text: str) -> str:
        """The core's messages name flags, which the panel does not show."""
        entries: list[_core.Wording] = [*self._method.inputs, *self._method.options]
        for entry in sorted(entries, key=lambda one: -len(one.flag)):
            text = text.replace(f"--{entry.flag}", f'"{entry.label}"')
        return text

    def _show(self, image: Any, source: Source, outcome: _core.Outcome) -> None:
        def shown(volume: _core.Volume) -> Any:
            return np.moveaxis(source.orientation.shown(np.array(volume)), -1, 0)

        for flag, volume in outcome.outputs().items():
            channels = shown(volume)
            for number, channel in enumerate(channels, 1):
                name = f"{flag} {number}" if len(channels) > 1 else flag
                self.viewer.add_image(channel, name=name, rgb=False, visible=False, **placement_of(image))
        name = f"{image.name} {self.command}"
        self.viewer.add_labels(shown(outcome.labels())[0], name=name, metadata={KEY: source}, **placement_of(image))
        report = json.loads(outcome.report())
        volumes = [f"Label {label}: {source.spelt(volume)}" for label, volume in report["volumes"].items()]
        text = self._with_labels("\n".join([*report["warnings"], *volumes, *report["notices"]]))
        self.message.say("warning" if report["warnings"] else "note", text)


class TrustRegionPanel(MethodPanel):
    command = "trust-region"


class NormalizedCutPanel(MethodPanel):
    command = "normalized-cut"


class MixturePanel(MethodPanel):
    command = "mixture"


class LevelSetPanel(MethodPanel):
    command = "level-set"
