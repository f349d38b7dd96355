"""Follows the mouse's buttons in one view, for the tools and the crosshair."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from varseg_napari.orientation import Array
from varseg_napari.sketch import Sketch
from varseg_napari.tools import Tools
from varseg_napari.work import Work

# In screen pixels. A hand moves a little while it clicks.
_SLIP = 4
_LEFT, _RIGHT = 1, 2


class Pointer:
    def __init__(
        self, viewer: Any, layer: Any, work: Work, tools: Tools, sketch: Sketch, go_to: Callable[[Array], None]
    ) -> None:
        self._viewer, self._layer = viewer, layer
        self._work, self._tools, self._sketch, self._go_to = work, tools, sketch, go_to
        self._last = np.array(work.source.orientation.shown_shape) - 1
        layer.mouse_drag_callbacks.append(self._follow)
        layer.events.mode.connect(self.hold_view)
        self.hold_view()

    def hold_view(self) -> None:
        """A drag pans, unless it draws."""
        if self._layer.mode == "pan_zoom":
            self._layer.mouse_pan = not self._tools.draws(is_left=True)

    def place_of(self, position: Any) -> Array:
        """In the layer's voxels, and on the slice that is shown."""
        place = np.array(self._layer.world_to_data(position), float)
        place[self.hidden_axes()] = np.round(place[self.hidden_axes()])
        return place

    def on_slice(self, dots: Array, place: Array) -> Array:
        return dots[(np.abs(dots - place)[:, self.hidden_axes()] <= 0.5).all(1)]

    def hidden_axes(self) -> list[int]:
        dims, axes = self._viewer.dims, self._layer.ndim
        return [axis for axis in range(axes) if axis + dims.ndim - axes not in dims.displayed]

    def _follow(self, layer: Any, event: Any) -> Iterator[None]:
        is_ours = event.button in (_LEFT, _RIGHT) and "Alt" not in event.modifiers
        if not is_ours or layer.mode != "pan_zoom" or self._viewer.dims.ndisplay != 2:
            return
        only_looks, inside = "Control" in event.modifiers, event.button == _LEFT and "Shift" not in event.modifiers
        draws = self._tools.draws(event.button == _LEFT) and not only_looks
        start, path, has_moved = np.array(event.pos), [self.place_of(event.position)], False
        yield
        while True:
            has_moved |= bool(np.abs(event.pos - start).max() > _SLIP)
            path.append(self.place_of(event.position))
            path[-1][self.hidden_axes()] = path[0][self.hidden_axes()]
            if event.type != "mouse_move":
                break
            if draws and has_moved:
                self._sketch.show(dragged=self._tools.dots(np.clip(path, 0, self._last)))
            yield
        if not has_moved:
            self._click(np.round(path[0]), inside, only_looks)
        elif draws:
            drawn = np.clip(path, 0, self._last)
            self._tools.drag(drawn, inside, self.hidden_axes())
            self._go_to((drawn.min(0) + drawn.max(0)) / 2)

    def _click(self, voxel: Array, inside: bool, only_looks: bool) -> None:
        if (voxel < 0).any() or (voxel > self._last).any():
            self._work.said.emit("error", "That click is beside the image. Click on the object.")
            return
        if not only_looks:
            self._tools.click(voxel, inside)
        self._go_to(voxel)
