"""Turns the mouse's clicks and drags on the labels layer into marks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from skimage.draw import polygon2mask

from varseg_napari.orientation import Array
from varseg_napari.sketch import Sketch, edges_of, line_through
from varseg_napari.work import Work

TOOLS = {
    "Click": "Click to add. Right-click or Shift-click to remove. Drag to pan.",
    "Stroke": "Drag within the object, or with the right button or Shift outside it.",
    "Box": "Drag a loose box round the object.",
    "Outline": "Draw round the object on one slice.",
    "Diameter": "Drag along the object's longest line on one slice.",
}
# In screen pixels. A hand moves a little while it clicks.
_SLIP = 4
_LEFT, _RIGHT = 1, 2


class Pointer:
    def __init__(self, viewer: Any, work: Work, sketch: Sketch) -> None:
        self._viewer, self._work, self._sketch = viewer, work, sketch
        self._last = np.array(work.source.orientation.shown_shape) - 1
        self.tool = "Click"
        work.labels.mouse_drag_callbacks.append(self._follow)
        work.labels.events.mode.connect(self._hold_view)

    def pick(self, tool: str) -> None:
        self.tool = tool
        self._work.labels.mode = "pan_zoom"
        self._hold_view()

    def _hold_view(self) -> None:
        if self._work.labels.mode == "pan_zoom":
            self._work.labels.mouse_pan = self.tool == "Click"

    def place_of(self, position: Any) -> Array:
        """In the layer's voxels, and on the slice that is shown."""
        place = np.array(self._work.labels.world_to_data(position), float)
        place[self._hidden_axes()] = np.round(place[self._hidden_axes()])
        return place

    def on_slice(self, dots: Array, place: Array) -> Array:
        return dots[(np.abs(dots - place)[:, self._hidden_axes()] <= 0.5).all(1)]

    def _hidden_axes(self) -> list[int]:
        dims, axes = self._viewer.dims, self._work.labels.ndim
        return [axis for axis in range(axes) if axis + dims.ndim - axes not in dims.displayed]

    def _follow(self, layer: Any, event: Any) -> Iterator[None]:
        is_ours = event.button in (_LEFT, _RIGHT) and "Alt" not in event.modifiers
        if not is_ours or layer.mode != "pan_zoom" or self._viewer.dims.ndisplay != 2:
            return
        inside = event.button == _LEFT and "Shift" not in event.modifiers
        draws = self.tool == "Stroke" or (self.tool != "Click" and event.button == _LEFT)
        start, path, has_moved = np.array(event.pos), [self.place_of(event.position)], False
        yield
        while True:
            has_moved |= bool(np.abs(event.pos - start).max() > _SLIP)
            path.append(self.place_of(event.position))
            path[-1][self._hidden_axes()] = path[0][self._hidden_axes()]
            if event.type != "mouse_move":
                break
            if draws and has_moved:
                self._sketch.show(dragged=self._dots(np.clip(path, 0, self._last)))
            yield
        if not has_moved:
            self._click(path[0], inside)
        elif draws:
            self._drag(np.clip(path, 0, self._last), inside)

    def _dots(self, path: Array) -> Array:
        if self.tool == "Box":
            return edges_of(path[0], path[-1])
        return line_through(path[[0, -1]] if self.tool == "Diameter" else path)

    def _click(self, place: Array, inside: bool) -> None:
        voxel = np.round(place)
        if (voxel < 0).any() or (voxel > self._last).any():
            self._work.said.emit("error", "That click is beside the image. Click on the object.")
            return
        self._work.mark(lambda editor: editor.click(self._work.source.voxels(voxel), inside))

    def _drag(self, path: Array, inside: bool) -> None:
        points, work = self._work.source.voxels(path), self._work
        if self.tool == "Stroke":
            work.mark(lambda editor: editor.stroke(list(np.round(points)), inside))
        elif self.tool == "Box":
            work.mark(lambda editor: editor.box(*np.round(points[[0, -1]])))
        elif self.tool == "Diameter":
            work.mark(lambda editor: editor.diameter(*points[[0, -1]]))
        else:
            self._outline(path)

    def _outline(self, path: Array) -> None:
        orientation, hidden = self._work.source.orientation, self._hidden_axes()
        stored = np.zeros(orientation.shape, np.uint8)
        where = tuple(int(at) if axis in hidden else slice(None) for axis, at in enumerate(path[0]))
        plane = orientation.shown(stored)[where]
        plane[...] = polygon2mask(plane.shape, np.delete(path, hidden, axis=1))
        across = orientation.order[hidden[-1]] if hidden else None
        self._work.mark(lambda editor: editor.outline(stored, across))
