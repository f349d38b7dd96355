"""How a scan's voxels are shown: its axes swapped and flipped, never resampled, to lie as a radiologist expects."""

from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# In LPS, where the shown axes point. napari draws the first of a slice's axes downwards and the second to the right.
_SHOWN = np.array([[0, 0, -1], [0, 1, 0], [1, 0, 0]])
LETTERS = ("SI", "AP", "RL")
PLANES = {"Axial": (0, 1, 2), "Coronal": (1, 0, 2), "Sagittal": (2, 0, 1)}


@dataclass(frozen=True)
class Orientation:
    """Between the stored array, which has its slowest axis first, and the shown one."""

    shape: tuple[int, ...]
    """Of the stored array."""
    order: tuple[int, ...]
    """The stored axis that each shown one is."""
    flips: tuple[bool, ...]
    """Whether each shown axis runs against that."""
    is_anatomical: bool = False

    @staticmethod
    def plain(shape: tuple[int, ...]) -> "Orientation":
        return Orientation(shape, tuple(range(len(shape))), (False,) * len(shape))

    @staticmethod
    def radiological(shape: tuple[int, ...], direction: Array) -> "Orientation":
        """`direction` has a column in LPS for each axis, fastest first. Axes beyond the third stay in front."""
        cosines = _SHOWN @ direction[:3, :3][:, ::-1]
        nearest = max(permutations(range(3)), key=lambda order: np.abs(cosines[range(3), order]).sum())
        extra = len(shape) - 3
        order = (*range(extra), *(axis + extra for axis in nearest))
        return Orientation(shape, order, (False,) * extra + tuple((cosines[range(3), nearest] < 0).tolist()), True)

    def shown(self, stored: Array) -> Array:
        """A view. A further axis, of channels, stays last."""
        return stored.transpose(*self.order, *range(len(self.order), stored.ndim))[self._reversal]

    def stored(self, shown: Array) -> Array:
        return shown[self._reversal].transpose(*np.argsort(self.order))

    def stored_indices(self, shown: Any) -> Array:
        """Each row is a voxel, or a place between voxels."""
        return self._flipped(np.asarray(shown))[..., np.argsort(self.order)]

    def shown_indices(self, stored: Any) -> Array:
        return self._flipped(np.asarray(stored)[..., self.order])

    @property
    def shown_shape(self) -> tuple[int, ...]:
        return tuple(self.shape[axis] for axis in self.order)

    @property
    def _reversal(self) -> tuple[slice, ...]:
        return tuple(slice(None, None, -1 if flip else 1) for flip in self.flips)

    def _flipped(self, indices: Array) -> Array:
        return np.where(self.flips, np.array(self.shown_shape) - 1 - indices, indices)
