"""How the scripted user marks. Each function sees the truth, and gives one imprecise mark."""

import numpy as np
from boxes import Box, bounds, corner, end, widened
from harness import Array
from scipy import ndimage
from scipy.spatial.distance import cdist
from sitting import Sitting
from targets import Target, beside

Random = np.random.Generator


def depths(region: Array, spacing: Array) -> Array:
    return ndimage.distance_transform_edt(np.pad(region, 1), spacing)[(slice(1, -1),) * region.ndim]


def felt(spacing: Array) -> Array:
    """People judge depth mostly within a slice."""
    return np.minimum(spacing, 2 * spacing.min())


def aim(region: Array, spacing: Array, random: Random, care: float) -> Array:
    """A voxel of the region's largest piece that is at least `care` times as deep as its deepest."""
    box, steps = bounds(region), felt(spacing)
    side = (np.count_nonzero(region[box]) * steps.prod() / 4000) ** (1 / region.ndim)
    stride = np.maximum(1, side // steps).astype(int)
    depth = depths(region[box][tuple(slice(None, None, step) for step in stride)], steps * stride)
    pieces, _ = ndimage.label(depth >= care * depth.max())
    largest = pieces == 1 + np.argmax(np.bincount(pieces.ravel(), depth.ravel())[1:])
    voxels, chance = np.argwhere(largest), depth[largest] ** (4 * care)
    return stride * voxels[random.choice(len(voxels), p=chance / chance.sum())] + corner(box)


def aim_at(target: Target, random: Random, care: float = 0.5) -> Array:
    return aim(target.truth[target.box], target.spacing, random, care) + corner(target.box)


def near_to(region: Array, spacing: Array, distance: float) -> Array:
    return ndimage.distance_transform_edt(~region, spacing) <= distance


def wobble(region: Array, spacing: Array, size: float, reach: float, random: Random) -> Array:
    """The region with its boundary moved by about `size` mm, smoothly over `reach` mm."""
    signed = depths(region, spacing) - ndimage.distance_transform_edt(~region, spacing)
    white = np.fft.rfftn(random.standard_normal(region.shape))
    smooth = ndimage.fourier_gaussian(white, reach / spacing, region.shape[-1])
    noise = np.fft.irfftn(smooth, region.shape, range(region.ndim))
    return signed + size * noise / noise.std() > 0


def large_slice(target: Target, random: Random) -> int:
    return int(random.choice(np.flatnonzero(target.areas >= 0.7 * target.areas.max())))


def loose_corners(box: Box, shape: tuple[int, ...], random: Random) -> tuple[Array, Array]:
    """Of a box whose faces lie from 3% inside to 20% outside this one's. A side of one voxel stays flat."""
    low, high = corner(box) - 0.5, end(box) - 0.5
    slack = np.where(high - low > 1, random.uniform(-0.03, 0.20, (2, len(box))) * (high - low), -0.5)
    return np.maximum(low - slack[0], -0.49), np.minimum(high + slack[1], np.array(shape) - 0.51)


def click(sitting: Sitting, random: Random, care: float = 0.5) -> None:
    """One click, well inside but not at the centre."""
    sitting.edit("click", aim_at(sitting.target, random, care))


def choose(sitting: Sitting, random: Random) -> None:
    """One click, and then the best of the first four alternatives."""
    click(sitting, random)
    scores = []
    for index in range(min(len(sitting.editor.alternatives), 4)):
        sitting.edit("choose", index)
        scores.append(sitting.dice)
    sitting.edit("choose", int(np.argmax(scores)))


def stroke(sitting: Sitting, random: Random) -> None:
    """A straight stroke within a slice, over about half of the object's width there."""
    target, truth = sitting.target, sitting.target.truth
    middle = aim_at(target, random)
    angle = random.uniform(0, np.pi)
    way = np.array([np.cos(angle), np.sin(angle)])
    way = np.insert(way, target.across, 0) if truth.ndim == 3 else way

    def half_way(step: Array) -> Array:
        far = middle.astype(float)
        while ((at := np.rint(far + step).astype(int)) >= 0).all() and (at < truth.shape).all() and truth[tuple(at)]:
            far = far + step
        return middle + 0.5 * (far - middle)

    sitting.edit("stroke", [half_way(way), half_way(-way)])


def box(sitting: Sitting, random: Random) -> None:
    sitting.edit("box", *loose_corners(sitting.target.box, sitting.target.truth.shape, random))


def slice_box(sitting: Sitting, random: Random) -> None:
    """A box on one of the larger slices, which is all that most viewers can draw."""
    target = sitting.target
    position = large_slice(target, random)
    sides = list(bounds(target.truth[target.plane(position)]))
    sides.insert(target.across, slice(position, position + 1))
    sitting.edit("box", *loose_corners(tuple(sides), target.truth.shape, random))


def drawn_on_slice(target: Target, random: Random, looseness: float) -> Array:
    flat = target.truth.ndim == 2
    plane = () if flat else target.plane(large_slice(target, random))
    section, spacing = target.truth[plane], target.spacing if flat else np.delete(target.spacing, target.across)
    gap = looseness * np.sqrt(np.count_nonzero(section) * spacing.prod() / np.pi)
    shape = ndimage.binary_fill_holes(near_to(section, spacing, gap + spacing.min())) if gap else section
    line = wobble(shape, spacing, max(0.8 * spacing.min(), 0.4 * gap), max(5 * spacing.min(), 2 * gap), random)
    drawn = np.zeros(target.truth.shape, np.uint8)
    drawn[plane] = line if line.any() else section
    return drawn


def outline(sitting: Sitting, random: Random) -> None:
    """One of the larger slices, outlined and filled, with the line off by about a pixel."""
    sitting.edit("outline", drawn_on_slice(sitting.target, random, 0))


def lasso(sitting: Sitting, random: Random) -> None:
    """A quick loop round the object on one slice, 10 to 30% of its radius away."""
    sitting.edit("lasso", drawn_on_slice(sitting.target, random, random.uniform(0.1, 0.3)))


def diameter(sitting: Sitting, random: Random) -> None:
    """The longest diameter on the largest slice, as for RECIST, each end off by about a pixel."""
    target = sitting.target
    position = int(np.argmax(target.areas))
    pieces, _ = ndimage.label(target.truth[target.plane(position)])
    piece = pieces == 1 + np.argmax(np.bincount(pieces.ravel())[1:])
    rim = np.argwhere(piece & ~ndimage.binary_erosion(piece))
    placed = rim * np.delete(target.spacing, target.across)
    farthest = list(np.unravel_index(np.argmax(cdist(placed, placed)), (len(rim),) * 2))
    ends = np.clip(rim[farthest] + random.normal(0, 0.7, (2, 2)), 0, np.array(piece.shape) - 1)
    sitting.edit("diameter", *np.insert(ends, target.across, position, axis=1))


def surroundings(target: Target) -> tuple[float, Box]:
    """The radius of a ball of the object's volume, and the object's box with that margin."""
    radius = np.cbrt(0.75 / np.pi * target.size * target.spacing.prod())
    return radius, widened(target.box, np.ceil(radius / target.spacing).astype(int))


def warped(target: Target, random: Random, share: float) -> Array:
    """A mask as an atlas or an earlier scan gives: shifted, and warped by that share of its radius."""
    radius, near = surroundings(target)
    shifted = ndimage.shift(target.truth[near], random.normal(0, 0.48 * share * radius / target.spacing), order=0)
    given = np.zeros(target.truth.shape, np.uint8)
    given[near] = wobble(shifted, target.spacing, share * radius, 0.3 * radius, random)
    given[near] &= near_to(shifted, target.spacing, 2 * share * radius)
    return given


def rough(sitting: Sitting, random: Random) -> None:
    """No mark, but a mask that is warped all round."""
    sitting.repair(warped(sitting.target, random, 1 / 6))


def repair(sitting: Sitting, random: Random) -> None:
    """No mark, but another tool's mask: good on the whole, with one part missing and one spill."""
    target = sitting.target
    radius, near = surroundings(target)
    truth, spacing = target.truth[near], target.spacing
    mask = wobble(truth, spacing, 0.4 * spacing.min(), 0.3 * radius, random)
    rim = np.argwhere(truth & ~ndimage.binary_erosion(truth))
    for value in (False, True):
        offsets = np.ix_(*map(np.arange, truth.shape))
        centre = rim[random.integers(len(rim))]
        squares = sum(((along - at) * step) ** 2 for along, at, step in zip(offsets, centre, spacing, strict=True))
        mask[wobble(np.sqrt(squares) <= 0.8 * radius, spacing, 0.12 * radius, 0.3 * radius, random)] = value
    given = np.zeros(target.truth.shape, np.uint8)
    given[near] = mask
    sitting.repair(given)


def network(sitting: Sitting, _: Random) -> None:
    """No mark, but the mask that a trained network really gave."""
    sitting.repair((beside(sitting.target.file, "pred") > 0).astype(np.uint8))


def correct(sitting: Sitting, random: Random, care: float) -> None:
    """Click in the larger of what is missing and what has spilt."""
    missing, spilt = sitting.truth & ~sitting.found, sitting.found & ~sitting.truth
    adds = bool(np.count_nonzero(missing) > np.count_nonzero(spilt))
    if adds or spilt.any():
        voxel = aim(missing if adds else spilt, sitting.target.spacing, random, care)
        sitting.edit("click", voxel + corner(sitting.box), adds)
