"""What lies behind an image layer: a file that we read, or the layer's own array."""

import os
from typing import Any

import numpy as np

from varseg import _core
from varseg._call import request_for
from varseg._images import Grid, to_volume
from varseg._options import METHODS
from varseg._result import write
from varseg._scan import Scan
from varseg_napari.orientation import Array, Orientation

KEY = "varseg"


class Source:
    """An image as the core takes it, and how its voxels are shown."""

    def __init__(self, volume: _core.Volume, path: str = "", options: dict[str, Any] | None = None) -> None:
        self.volume, self.path = volume, path
        self.options = {name: value for name, value in (options or {}).items() if value is not None}
        """Those that picked a part of the file."""
        self.values = np.asarray(volume)
        shape = self.values.shape[:-1]
        self.direction = np.reshape(volume.direction, (len(shape), -1))
        is_placed = volume.has_position and volume.has_origin and len(shape) >= 3
        self.orientation = Orientation.radiological(shape, self.direction) if is_placed else Orientation.plain(shape)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Source":
        """napari copies a layer's metadata along with the layer."""
        return self

    @staticmethod
    def read(path: str, **options: Any) -> tuple["Source", list[str]]:
        """Also the warnings about the file."""
        volume, said = request_for(METHODS["segment"], Scan(path, None, None), options).read_image()
        return Source(volume, path, options), [text.decode(errors="replace") for text in said]

    @staticmethod
    def of(layer: Any) -> "Source":
        """The layer's file, unless its data has been replaced since."""
        data = _array_of(layer)
        known = layer.metadata.get(KEY)
        if isinstance(known, Source) and known.is_shown_by(layer, data):
            return known
        steps = np.linalg.norm(_linear_part(layer), axis=0)
        grid = Grid(steps[::-1].tolist(), [0.0] * layer.ndim, np.eye(layer.ndim), has_position=False)
        return Source(to_volume(data, grid, layer.name, is_colour=getattr(layer, "rgb", False)))

    def is_shown_by(self, layer: Any, data: Array) -> bool:
        if data.shape[: layer.ndim] != self.orientation.shown_shape:
            return False
        return any(
            one.__array_interface__ == data.__array_interface__ or np.array_equal(data, one) for one in self.pictures()
        )

    def pictures(self) -> list[Array]:
        """One for a grey or colour image, and else one for each channel."""
        shown = self.orientation.shown(self.values)
        return [shown] if self.volume.is_colour and shown.shape[-1] >= 3 else list(np.moveaxis(shown, -1, 0))

    def placement(self) -> dict[str, Any]:
        """A layer's scale and translation. Both are along the scan's own axes, so that its slices stay whole."""
        orientation = self.orientation
        first = self.physical(orientation.stored_indices(np.zeros(len(orientation.shape))))
        axes = self.direction[:, ::-1][:, orientation.order] * np.where(orientation.flips, -1, 1)
        return {"scale": np.array(self.volume.spacing[::-1])[list(orientation.order)], "translate": first @ axes}

    def physical(self, stored: Array) -> Array:
        return np.asarray(self.volume.origin + (stored[..., ::-1] * self.volume.spacing) @ self.direction.T)

    def shown_at(self, points: Any) -> Array:
        """From physical points."""
        indices = np.linalg.solve(self.direction, np.subtract(points, self.volume.origin).T).T / self.volume.spacing
        return self.orientation.shown_indices(indices[..., ::-1])

    def voxels(self, shown: Any) -> Array:
        """As coordinates="voxel" takes them, with the fastest axis first."""
        return self.orientation.stored_indices(shown)[..., ::-1]

    def spelt(self, volume: float, of_one_frame: bool = False) -> str:
        """Without a unit where the image has none."""
        axes = len(self.orientation.shape) - of_one_frame
        if not (self.volume.states_unit or self.orientation.is_anatomical) or axes > 3:
            return f"{volume:.4g}" if volume < 1000 else f"{volume:,.0f}"
        if axes == 2:
            return f"{volume:.4g} mm²"
        return f"{volume / 1000:,.2f} ml" if volume >= 100 else f"{volume:.3g} mm³"

    def position(self, shown: Array) -> str:
        """As --seed takes it, with enough digits to name that voxel."""
        digits = max(int(np.ceil(-np.log10(min(self.volume.spacing) / 4))), 0)
        point = np.round(self.physical(self.orientation.stored_indices(shown)), digits) + 0.0
        return ",".join(np.format_float_positional(along, trim="-") for along in point)

    def intensity(self, shown: Array) -> str:
        return ", ".join(f"{value:.5g}" for value in self.orientation.shown(self.values)[tuple(shown.astype(int))])

    def write(self, path: str, shown_labels: Array) -> list[str]:
        """Writes labels on this image's grid, and returns the warnings."""
        labels, axes = self.orientation.stored(shown_labels), len(self.orientation.shape)
        size = float(np.prod(self.volume.spacing))
        volumes = {
            int(label): size * count for label, count in zip(*np.unique(labels, return_counts=True), strict=True)
        }
        volumes.pop(0, None)
        request = request_for(METHODS["segment"], Scan(self.volume, None, None), {})
        outcome = request.outcome_with(to_volume(labels, Grid.bare([1.0] * axes), "The labels"), volumes)
        return write(outcome, _core.Destinations(os.fsencode(path)))


def _array_of(layer: Any) -> Array:
    return np.asarray(layer.data[0] if layer.multiscale else layer.data)


def _linear_part(layer: Any) -> Array:
    """Its columns are the steps along the layer's axes in the world."""
    origin = np.array(layer.data_to_world(np.zeros(layer.ndim)))
    return np.array([layer.data_to_world(step) - origin for step in np.eye(layer.ndim)]).T


def placement_of(layer: Any) -> dict[str, Any]:
    """What puts a new layer over this one."""
    return {name: getattr(layer, name) for name in ("scale", "translate", "rotate", "shear", "affine")}


def overlays(layer: Any, other: Any) -> bool:
    """Whether both layers' voxels lie at the same places."""
    shape = tuple(layer.level_shapes[0][: layer.ndim])
    if other.ndim != layer.ndim or tuple(other.level_shapes[0][: other.ndim]) != shape:
        return False
    corners = np.diag(shape).tolist() + [[0] * layer.ndim]
    return np.allclose([layer.world_to_data(other.data_to_world(corner)) for corner in corners], corners, atol=0.05)


def companion(image: Any, source: Source, layer: Any) -> _core.Volume | Array:
    """Another layer as a further input. The core places one from a file; any other has to share the image's grid."""
    if overlays(image, layer) and not getattr(layer, "rgb", False):
        return np.array(source.orientation.stored(_array_of(layer)))
    other = Source.of(layer)
    if not (other.path and source.path):
        raise ValueError(f'The layer "{layer.name}" does not lie on the voxels of "{image.name}". Give it that grid.')
    return other.volume
