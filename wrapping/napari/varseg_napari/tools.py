"""What a click or a drag means under each tool."""

from collections.abc import Callable
from typing import Any

import numpy as np
from skimage.draw import polygon2mask

from varseg import Editor
from varseg_napari.keeper import Reply
from varseg_napari.orientation import Array
from varseg_napari.sketch import edges_of, line_through
from varseg_napari.work import Dots, Work

TOOLS = {
    "Click": "Click on the object. Right-click where it has too much.",
    "Stroke": "Drag within the object, or with the right button or Shift outside it.",
    "Box": "Drag a loose box round the object, or round a part that it lacks. The right button cuts a part off.",
    "Lasso": "Draw loosely round the object, or round a part that it lacks. The right button cuts a part off.",
    "Outline": "Draw exactly round the object on one slice.",
    "Diameter": "Drag along the object's longest line on one slice.",
    "Split": "Click on the part that should be an object of its own.",
    "Merge": "Click on the object that should join the selected one.",
}
_DRAWN = ("Stroke", "Box", "Lasso", "Outline", "Diameter")


def _is_further_part(editor: Editor, middle: Array) -> bool:
    """Whether a box or lasso with this middle, an index into the labels, lies round a part that the object lacks."""
    there = editor.labels(tuple(slice(along, along + 1) for along in np.round(middle).astype(int)))
    return bool(editor.volumes.get(editor.label)) and there.item() != editor.label


class Tools:
    """Places are in the layer's voxels."""

    def __init__(self, work: Work, pick: Callable[[str], None]) -> None:
        self._work, self._pick = work, pick
        self.name = "Click"

    def draws(self, is_left: bool) -> bool:
        return self.name in (_DRAWN if is_left else _DRAWN[:3])

    def dots(self, path: Array) -> Array:
        if self.name == "Box":
            return edges_of(path[0], path[-1])
        return line_through(path[[0, -1]] if self.name == "Diameter" else path)

    def click(self, voxel: Array, inside: bool) -> None:
        work, point, tool = self._work, self._work.source.voxels(voxel), self.name
        dots = Dots(voxel[np.newaxis], inside)
        if tool in ("Split", "Merge"):
            self._pick("Click")
        if tool == "Split":
            work.mark(lambda editor: Reply(select=editor.split(point)), dots)
        elif tool != "Merge":
            work.mark(lambda editor: editor.click(point, inside), dots)
        elif (other := int(work.labels.data[tuple(voxel.astype(int))])) in (0, work.label):
            work.said.emit("error", "There is no other object there. Pick Merge again, and click on one.")
        else:
            work.mark(lambda editor: editor.merge(other), dots)

    def drag(self, path: Array, inside: bool, hidden: list[int]) -> None:
        """`hidden` has the axes that the view does not show."""
        points, orientation = self._work.source.voxels(path), self._work.source.orientation
        middle = orientation.stored_indices((path.min(0) + path.max(0)) / 2)
        across = orientation.order[hidden[-1]] if hidden else None
        filled = self._filled(path, hidden) if self.name in ("Lasso", "Outline") else None

        def kind(editor: Editor) -> dict[str, Any]:
            return {"inside": inside, "adds": inside and _is_further_part(editor, middle)}

        marks: dict[str, Callable[[Editor], object]] = {
            "Stroke": lambda editor: editor.stroke(list(np.round(points)), inside),
            "Box": lambda editor: editor.box(*np.round(points[[0, -1]]), **kind(editor)),
            "Lasso": lambda editor: editor.lasso(filled, axis=across, **kind(editor)),
            "Outline": lambda editor: editor.outline(filled, across),
            "Diameter": lambda editor: editor.diameter(*points[[0, -1]]),
        }
        self._work.mark(marks[self.name], Dots(self.dots(path), inside))

    def _filled(self, path: Array, hidden: list[int]) -> Array:
        orientation = self._work.source.orientation
        stored = np.zeros(orientation.shape, np.uint8)
        where = tuple(int(at) if axis in hidden else slice(None) for axis, at in enumerate(path[0]))
        plane = orientation.shown(stored)[where]
        plane[...] = polygon2mask(plane.shape, np.delete(path, hidden, axis=1))
        return stored
