"""The protocol's prompts as an editor's marks. Each is checked when it comes, and may be given later."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from varseg._editor import Editor, Region
from varseg._server.arrays import Array

Voxel = tuple[int, ...]
Shape = tuple[int, ...]
_MOST_OUTSIDE_VOXELS = 200_000
_STEPS = sorted(product((-1, 0, 1), repeat=3), key=np.count_nonzero)[1:]


def _nearest(place: float) -> int:
    return math.floor(place + 0.5)


def bounds_of(mask: Array) -> Region | None:
    """The smallest region that holds all but its zeros; None if there are only those."""
    region: list[slice] = []
    for axis in range(mask.ndim):
        others = tuple(other for other in range(mask.ndim) if other != axis)
        used = np.flatnonzero(mask[tuple(region)].any(axis=others))
        if not used.size:
            return None
        region.append(slice(int(used[0]), int(used[-1]) + 1))
    return tuple(region)


def _corrects(editor: Editor, inside: bool) -> bool:
    """Once there is an object, a box or a lasso lies round a part that it lacks."""
    return inside and any(editor.volumes.values())


@dataclass(frozen=True)
class Click:
    inside: bool
    voxel: Voxel

    @staticmethod
    def at(coordinates: Sequence[float], inside: bool, shape: Shape) -> "Click":
        voxel = tuple(map(_nearest, coordinates))
        if not all(0 <= along < size for along, size in zip(voxel, shape, strict=True)):
            raise ValueError(f"The point {tuple(coordinates)} is outside the image, whose shape is {shape}.")
        return Click(inside, voxel)

    def give(self, editor: Editor) -> Iterator[Region]:
        """Makes the edits, and yields what each has changed."""
        yield editor.click(self.voxel, self.inside)


@dataclass(frozen=True)
class Box:
    inside: bool
    first: Voxel
    last: Voxel

    @staticmethod
    def of(ranges: Sequence[tuple[float, float]], inside: bool, shape: Shape) -> "Box":
        """A viewer's box may reach past the image, and be thinner than a voxel."""
        first = tuple(max(_nearest(start), 0) for start, _ in ranges)
        last = tuple(
            min(max(_nearest(end) - 1, _nearest(start)), size - 1)
            for (start, end), size in zip(ranges, shape, strict=True)
        )
        if any(start > end for start, end in (*ranges, *zip(first, last, strict=True))):
            raise ValueError(f"The box {list(ranges)} is reversed or outside the image, whose shape is {shape}.")
        return Box(inside, first, last)

    def give(self, editor: Editor) -> Iterator[Region]:
        yield editor.box(self.first, self.last, self.inside, adds=_corrects(editor, self.inside))


def _walks(voxels: set[Voxel]) -> Iterator[list[Voxel]]:
    """For each connected piece, a line from neighbour to neighbour that visits all of it and nothing else."""
    for start in sorted(voxels):
        if start not in voxels:
            continue
        voxels.remove(start)
        walk, trail = [start], [start]
        while trail:
            a, b, c = trail[-1]
            ahead = next((voxel for i, j, k in _STEPS if (voxel := (a + i, b + j, c + k)) in voxels), None)
            if ahead is None:
                trail.pop()
            else:
                voxels.remove(ahead)
                trail.append(ahead)
            walk += trail[-1:]
        yield walk


@dataclass(frozen=True, eq=False)
class Drawing:
    """A scribble or a lasso, held in its own box."""

    inside: bool
    is_lasso: bool
    shape: Shape
    region: Region
    mask: Array

    @staticmethod
    def of(
        values: Array, ranges: Sequence[tuple[int, int]] | None, inside: bool, is_lasso: bool, shape: Shape
    ) -> "Drawing":
        ranges = ranges or [(0, size) for size in shape]
        fits = (
            a >= 0 and b <= size and b - a == own for (a, b), size, own in zip(ranges, shape, values.shape, strict=True)
        )
        if not all(fits):
            raise ValueError(f"An array of shape {values.shape} does not fill {list(ranges)} of an image of {shape}.")
        used = bounds_of(values)
        if used is None:
            raise ValueError(f"The {'lasso' if is_lasso else 'scribble'} is empty.")
        mask = values[used] != 0
        if not (inside or is_lasso) and np.count_nonzero(mask) > _MOST_OUTSIDE_VOXELS:
            raise ValueError(f"The scribble has over {_MOST_OUTSIDE_VOXELS:,} voxels. Draw a lasso or a box there.")
        region = tuple(slice(a + part.start, a + part.stop) for (a, _), part in zip(ranges, used, strict=True))
        return Drawing(inside, is_lasso, shape, region, mask)

    def give(self, editor: Editor) -> Iterator[Region]:
        if not (self.inside or self.is_lasso):
            # In an image of seeds the lowest value is inside, so outside alone has to be strokes.
            voxels = np.argwhere(self.mask) + [part.start for part in self.region]
            for walk in _walks(set(map(tuple, voxels.tolist()))):
                yield editor.stroke(walk, inside=False)
            return
        whole = np.zeros(self.shape, np.uint8)
        whole[self.region] = self.mask
        if self.is_lasso:
            axis = self.mask.shape.index(1) if self.mask.shape.count(1) == 1 else None
            yield editor.lasso(whole, self.inside, adds=_corrects(editor, self.inside), axis=axis)
        else:
            yield editor.paint(whole)


Prompt = Click | Box | Drawing
