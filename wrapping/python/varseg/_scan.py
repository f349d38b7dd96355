"""The image of one call, and how its further inputs join it."""

import warnings
from typing import Any

import numpy as np

from varseg import _core
from varseg._images import BareArray, File, Grid, kind_of, to_volume


def _spacing_of(spacing: Any, axes: int) -> list[float]:
    try:
        steps = np.asarray(1.0 if spacing is None else spacing, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"spacing is {spacing!r}. Give a number for each axis.") from None
    if steps.shape not in ((), (axes,)) or not (np.isfinite(steps) & (steps > 0)).all():
        raise ValueError(f"spacing is {spacing!r}. Give a number above 0 for each of the image's {axes} axes.")
    return [float(step) for step in np.broadcast_to(steps, axes)]


class Scan:
    def __init__(self, image: Any, spacing: Any, channel_axis: int | None) -> None:
        self.kind = kind_of(image, "image")
        self.source: _core.Volume | bytes
        if isinstance(self.kind, BareArray):
            self.source = self._from_array(spacing, channel_axis)
        elif spacing is None and channel_axis is None:
            self.source = self.kind.source()
        else:
            raise ValueError("spacing and channel_axis are for arrays. This image says both itself.")
        self.axes = None if isinstance(self.source, bytes) else self.source.axes

    def _from_array(self, spacing: Any, channel_axis: int | None) -> _core.Volume:
        values = self.kind.array()
        if channel_axis is not None:
            values = np.moveaxis(values, channel_axis, -1)
        elif spacing is None and values.ndim == 3 and values.shape[-1] in (3, 4):
            warnings.warn(
                f"The array of shape {values.shape} is taken as a volume: give its spacing to confirm that, "
                "or channel_axis=-1 if it is a colour picture.",
                stacklevel=5,
            )
        grid = Grid.bare(_spacing_of(spacing, values.ndim - (channel_axis is not None)))
        return to_volume(values, grid, "image", is_colour=values.dtype == np.uint8)

    def further(self, image: Any, name: str, is_labels: bool) -> _core.Volume | bytes:
        """Where either has no position, the two are matched voxel by voxel."""
        kind = kind_of(image, name)
        if isinstance(kind, File) or not (isinstance(kind, BareArray) or isinstance(self.kind, BareArray)):
            return kind.source()
        values = self.kind.in_memory_order(kind.array())
        axes = min(self.axes or values.ndim, values.ndim)
        if values.ndim > axes + 1:
            raise ValueError(f"{name} has {values.ndim} axes and the image has {axes}. Give it the image's shape.")
        return to_volume(values, Grid.bare([1.0] * axes), name, is_colour=is_labels)
