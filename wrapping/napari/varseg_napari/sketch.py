"""A layer that shows the marks, and the line that is being dragged, as dots."""

from itertools import product

import numpy as np
from napari.layers import Points

from varseg import Mark
from varseg_napari.orientation import Array
from varseg_napari.source import placement_of
from varseg_napari.work import Work

_INSIDE, _OUTSIDE, _SHAPE = (0.2, 1.0, 0.2, 1.0), (0.2, 0.6, 1.0, 1.0), (1.0, 1.0, 0.3, 1.0)


def line_through(corners: Array) -> Array:
    legs = [np.linspace(a, b, int(np.abs(b - a).max()) + 2) for a, b in zip(corners, corners[1:], strict=False)]
    return np.vstack(legs or [corners])


def edges_of(corner: Array, opposite: Array) -> Array:
    ends = np.array([corner, opposite])
    vertices = np.unique([ends[pick, range(len(corner))] for pick in product((0, 1), repeat=len(corner))], axis=0)
    pairs = [(a, b) for a, b in product(vertices, repeat=2) if np.count_nonzero(a != b) == 1 and (a <= b).all()]
    return np.vstack([line_through(np.array(pair)) for pair in pairs] or [ends])


class Sketch:
    def __init__(self, work: Work) -> None:
        self._work = work
        self.layer = self.new_layer()
        self.copies: list[Points] = []
        """In the other views."""
        self._dot = max(work.source.orientation.shape) / 260
        for signal in (work.changed, work.queued):
            signal.connect(self.show)
        work.labels.events.selected_label.connect(self._show_marks)

    def new_layer(self) -> Points:
        image = self._work.image
        layer = Points(ndim=image.ndim, name=f"{image.name} marks", border_width=0, **placement_of(image))
        layer.editable = False
        return layer

    def dots_of(self, mark: Mark) -> Array:
        """None for a mark that is made of voxels, since the labels show it."""
        if not mark.points:
            return np.empty((0, self.layer.ndim))
        corners = self._work.source.shown_at(mark.points)
        return edges_of(*np.round(corners)) if mark.kind.endswith("box") else line_through(corners)

    def show(self, dragged: Array | None = None) -> None:
        """The selected object's marks, and all that wait for an answer."""
        work = self._work
        colours = {"inside": _INSIDE, "outside": _OUTSIDE, "outside-box": _OUTSIDE}
        marks = [mark for mark in work.state.marks if mark.label == work.label]
        parts = [(self.dots_of(mark), colours.get(mark.kind, _SHAPE)) for mark in marks]
        parts += [(dots.places, _INSIDE if dots.inside else _OUTSIDE) for dots in work.waiting]
        parts.append((np.empty((0, self.layer.ndim)) if dragged is None else dragged, _SHAPE))
        places = np.vstack([dots for dots, _ in parts])
        for layer in (self.layer, *self.copies):
            if not np.array_equal(layer.data, places):
                layer.data = places
            if len(places):
                layer.size = [self._dot * (3.5 if len(dots) == 1 else 1) for dots, _ in parts for _ in dots]
                layer.face_color = np.array([colour for dots, colour in parts for _ in dots])

    def _show_marks(self) -> None:
        self.show()
