"""The two other planes and the surface, beside napari's own canvas. Each is a viewer, on the same arrays."""

from typing import Any

import numpy as np
from napari.components import ViewerModel
from napari.layers import Image, Labels
from napari.qt import QtViewer
from qtpy.QtCore import Qt, QTimer, Signal
from qtpy.QtWidgets import QMainWindow, QSizePolicy, QVBoxLayout, QWidget

from varseg_napari.actions import Actions
from varseg_napari.compass import plane_of, show_plane
from varseg_napari.orientation import PLANES, Array
from varseg_napari.pane import Pane
from varseg_napari.source import placement_of

_STYLES = {
    Image: ("contrast_limits", "colormap", "gamma", "opacity", "blending", "visible"),
    Labels: ("colormap", "opacity", "contour", "visible"),
}
# Voxels along each axis of the surface's view. More would be slow where it is drawn in software.
_SURFACE_VOXELS = 110
_SURFACE_DELAY_MS = 300


def _styles_of(layer: Any) -> tuple[str, ...]:
    return _STYLES[Image if isinstance(layer, Image) else Labels]


def _copy_of(layer: Any) -> Any:
    """On the same array."""
    shared = {"metadata": layer.metadata, "multiscale": layer.multiscale, **placement_of(layer)}
    if isinstance(layer, Image):
        return Image(layer.data, rgb=layer.rgb, contrast_limits=layer.contrast_limits, **shared)
    return Labels(layer.data, **shared)


def _thinned(values: Array) -> tuple[slice, ...] | None:
    """The box round all objects, in steps that leave few voxels; None if there is no object."""
    shadow = np.asarray(values.any(0))
    used = [np.flatnonzero(along) for along in (values.any((1, 2)), shadow.any(1), shadow.any(0))]
    if not len(used[0]):
        return None
    return tuple(slice(at[0], at[-1] + 1, (at[-1] - at[0]) // _SURFACE_VOXELS + 1) for at in used)


class _View:
    def __init__(self, layout: QVBoxLayout) -> None:
        self.viewer = ViewerModel()
        self.widget = QtViewer(self.viewer)
        self.widget.setAcceptDrops(False)
        self.widget.dims.hide()  # There is no room for sliders.
        self.widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.canvas = self.widget.canvas.native
        self.canvas.setMinimumSize(1, 1)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The keys stay with the large view.
        layout.addWidget(self.widget, 1)


class Views(QWidget):
    pointed = Signal(object)
    """As a pane's, from any of them."""
    is_wanted = True

    def __init__(self, viewer: Any, window: QMainWindow) -> None:
        super().__init__()
        self._viewer = viewer
        self._actions: Actions | None = None
        self._copies: list[tuple[Any, Any]] = []
        self._pointers: list[Any] = []
        self.sides: list[_View] = []
        self.surface: _View | None = None
        large = window.findChild(QtViewer)
        self.panes = [self._pane(viewer, large.canvas.native)]
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(0)
        row = window.centralWidget().layout()
        row.setStretchFactor(large, 2)
        row.addWidget(self, 1)
        self.hide()
        # Layers must not be copied while napari is adding or removing one.
        self._copying = QTimer(self, singleShot=True, interval=0, timeout=self._copy_layers)
        self._fitting = QTimer(self, singleShot=True, interval=0, timeout=self._fit)
        self._surfacing = QTimer(self, singleShot=True, interval=_SURFACE_DELAY_MS, timeout=self._show_surface)
        self._frame: tuple[int, ...] = ()
        for event in (viewer.layers.events.inserted, viewer.layers.events.removed, viewer.layers.events.reordered):
            event.connect(self._copy_soon)
        viewer.dims.events.order.connect(self._choose_planes)
        viewer.dims.events.point.connect(self._link)

    def follow(self, actions: Actions | None) -> None:
        if self._actions is not None:
            self._actions.work.changed.disconnect(self._refresh)
            self._actions.sketch.copies = []
        self._actions = actions
        if actions is not None:
            actions.work.changed.connect(self._refresh)
        is_solid = (
            actions is not None and actions.work.labels.ndim >= 3 and min(actions.work.labels.data.shape[-3:]) > 1
        )
        if is_solid and self.is_wanted and not self.sides:
            self._make_views()
        self.setVisible(is_solid and self.is_wanted)
        for pane in self.panes:
            pane.follow(actions)
        self._copy_layers()

    def want(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted
        self.follow(self._actions)

    def _pane(self, viewer: Any, canvas: QWidget) -> Pane:
        pane = Pane(viewer, canvas)
        pane.pointed.connect(self.pointed)
        return pane

    def _make_views(self) -> None:
        self.sides, self.surface = [_View(self._layout), _View(self._layout)], _View(self._layout)
        for side in self.sides:
            self.panes.append(self._pane(side.viewer, side.canvas))

    def resizeEvent(self, event: Any) -> None:
        self._fitting.start()

    def _fit(self) -> None:
        for view in (*self.sides, self.surface) if self.surface else ():
            view.viewer.fit_to_view()

    def _copy_soon(self) -> None:
        self._copying.start()

    def _copy_layers(self) -> None:
        actions = None if self.isHidden() else self._actions
        self._copies, self._pointers = [], []
        for side in self.sides:
            side.viewer.layers.clear()
        if actions is not None:
            actions.sketch.copies = []
            for side in self.sides:
                self._fill(side.viewer, actions)
            self._restyle()
            actions.sketch.show()
        self._choose_planes()
        self._surfacing.start()

    def _fill(self, viewer: Any, actions: Actions) -> None:
        labels = actions.work.labels
        images = [layer for layer in self._viewer.layers if isinstance(layer, Image) and layer.ndim <= labels.ndim]
        for layer in (*images, labels):
            self._copies.append((layer, viewer.add_layer(_copy_of(layer))))
            for name in _styles_of(layer):
                getattr(layer.events, name).connect(self._restyle)
            for name in placement_of(layer):
                getattr(layer.events, name).connect(self._copy_soon)
        own = self._copies[-1][1]
        actions.sketch.copies.append(viewer.add_layer(actions.sketch.new_layer()))
        viewer.layers.selection.active = own
        self._pointers.append(actions.pointer_for(viewer, own))

    def _restyle(self) -> None:
        for layer, copy in self._copies:
            for name in _styles_of(layer):
                own, wanted = getattr(copy, name), getattr(layer, name)
                if own is not wanted and (name == "colormap" or own != wanted):
                    setattr(copy, name, wanted)

    def _choose_planes(self) -> None:
        others = [name for name in PLANES if name != plane_of(self._viewer)]
        for side, name in zip(self.sides if self._copies else (), others, strict=False):
            show_plane(side.viewer, name)
            side.viewer.fit_to_view()
        self._link()

    def _link(self) -> None:
        """Whichever view moves the crosshair does so in the large one, which the others follow."""
        if not self._copies or self._actions is None:
            return
        for side in self.sides:
            if 3 <= side.viewer.dims.ndim <= self._viewer.dims.ndim:
                side.viewer.dims.point = self._viewer.dims.point[-side.viewer.dims.ndim :]
        if self._viewer.dims.ndim > 3 and tuple(self._actions.crosshair[:-3]) != self._frame:
            self._surfacing.start()

    def _refresh(self) -> None:
        for _, copy in self._copies:
            if isinstance(copy, Labels):
                copy.refresh()
        for pointer in self._pointers:
            pointer.hold_view()
        self._surfacing.start()

    def _show_surface(self) -> None:
        if self.surface is None or self._actions is None or self.isHidden():
            return
        viewer, labels = self.surface.viewer, self._actions.work.labels
        self._frame = tuple(self._actions.crosshair[:-3])
        region = _thinned(labels.data[self._frame])
        for layer in viewer.layers:
            layer.visible = region is not None
        if region is None:
            return
        # With a margin, which closes the surface; and turned so that the patient faces us.
        values = np.pad(labels.data[self._frame][region], 2).transpose(1, 0, 2)[::-1]
        scale = (np.abs(labels.scale[-3:]) * [part.step for part in region])[[1, 0, 2]]
        if viewer.layers:
            viewer.layers[0].data, viewer.layers[0].scale, viewer.layers[0].colormap = values, scale, labels.colormap
        else:
            viewer.add_labels(values, scale=scale, colormap=labels.colormap, opacity=1, iso_gradient_mode="smooth")
            viewer.dims.ndisplay = 3
        viewer.fit_to_view()
