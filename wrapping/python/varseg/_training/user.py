"""A simulated user, who marks a phantom in the product's own editor and corrects what comes of it."""

from collections.abc import Callable

import numpy as np
import torch

from varseg import _core
from varseg._editor import Editor
from varseg._training.fields import blur, chance, log_uniform, noise, pick, random, uniform, whole
from varseg._training.scanner import Scan


def extent(mask: np.ndarray) -> np.ndarray:
    """Two rows: the outer faces of the first voxels, and of the last."""
    shadow = np.asarray(mask.any(0))
    lines = [mask.reshape(len(mask), -1).any(1), *([shadow] if mask.ndim == 2 else [shadow.any(1), shadow.any(0)])]
    return np.array([np.flatnonzero(line)[[0, -1]] + (-0.5, 0.5) for line in lines]).T


def depth(mask: np.ndarray, spacing: np.ndarray, limit: float) -> np.ndarray:
    """The distance to the other side, positive inside."""
    distance = _core.signed_distance(mask.tobytes(), mask.shape, list(spacing), limit)
    return -np.frombuffer(distance, np.float32).reshape(mask.shape)


def wobbled(mask: np.ndarray, spacing: np.ndarray, size: float, length: float, gap: float = 0) -> np.ndarray:
    """With its boundary moved out by `gap`, and by about `size` either way, smoothly over `length`."""
    inward = depth(mask, spacing, gap + 3 * size + 2 * spacing.max())
    return inward + gap + size * noise(mask.shape, length / spacing).numpy().clip(-2.2, 2.2) > 0


def dice(found: np.ndarray, truth: np.ndarray) -> float:
    return 2 * np.count_nonzero(found & truth) / (np.count_nonzero(found) + np.count_nonzero(truth))


class User:
    def __init__(self, scan: Scan, model: str) -> None:
        self.truth, self.spacing, self.axes = scan.truth, scan.spacing, scan.truth.ndim
        self.editor = Editor(
            scan.image, spacing=tuple(scan.spacing), channel_axis=-1, coordinates="voxel", model=model, threads=1
        )
        self.grey = np.ascontiguousarray(scan.image[..., 0])
        self.is_real, self.extent = scan.is_real, extent(self.truth)
        volume = self.truth.sum() * self.spacing.prod()
        self.radius = float((volume / (np.pi if self.axes == 2 else 4.19)) ** (1 / self.axes))
        self.care = uniform(0.4, 0.7) if chance(0.75) else 0.15

    def found(self) -> np.ndarray:
        return self.editor.labels() == 1

    def aim(self, region: np.ndarray) -> np.ndarray:
        """Most people click well inside the plainest piece, and some anywhere."""
        first, end = (extent(region) + 0.5).astype(int)
        inward = depth(np.pad(region[tuple(map(slice, first, end))], 1), np.minimum(self.spacing, 2), 16).ravel()
        deep = np.flatnonzero(inward > self.care * inward.max())
        weights = np.cumsum(inward[deep] ** (5 * self.care))
        chosen = deep[min(int(np.searchsorted(weights, uniform(0, weights[-1]))), len(deep) - 1)]
        return np.array(np.unravel_index(chosen, end - first + 2)) + first - 1

    def lump(self, radius: float) -> np.ndarray:
        """A rough ball on the object's surface."""
        rim = np.argwhere(self.truth & ~np.roll(self.truth, random.choice([-1, 1]), whole(0, self.axes - 1)))
        centre = rim[whole(0, len(rim) - 1)] if len(rim) else self.extent[0]
        places = zip(self.truth.shape, centre, self.spacing, strict=True)
        grids = np.ix_(*((np.arange(n) - at) * step for n, at, step in places))
        distance = np.sqrt(sum(np.square(grid.astype(np.float32)) * log_uniform(0.7, 1.4) for grid in grids))
        roughness = noise(self.truth.shape, radius / self.spacing).numpy() * (radius * uniform(0.03, 0.25))
        return distance + roughness < radius

    def other_mask(self) -> np.ndarray:
        """Another tool's: rough, good, or good but for a few parts."""
        kind, radius = pick(rough=42, good=23, broken=35), self.radius
        if kind == "rough":
            shift = np.round(random.normal(0, uniform(0, 0.13) * radius, self.axes) / self.spacing).astype(int)
            mask = np.roll(self.truth, tuple(shift), tuple(range(self.axes)))
            return wobbled(mask, self.spacing, radius * uniform(0.07, 0.22), max(radius * log_uniform(0.3, 1.1), 2))
        lengths = (1, 2.5) if kind == "good" and chance(0.75) else (0.4, 1.5)
        mask = wobbled(self.truth, self.spacing, uniform(0.1, 0.7), max(radius * log_uniform(*lengths), 2))
        for _ in range(whole(1, 3) if kind == "broken" else whole(0, 1)):
            mask[self.lump(radius * (uniform(0.35, 1) if kind == "broken" else uniform(0.15, 0.45)))] = chance(0.5)
        return mask

    def section(self, region: np.ndarray, least: float) -> tuple[int, tuple[slice | int, ...]]:
        """The axis that the user scrolls along, and a slice with at least that share of the largest area."""
        if self.axes == 2:
            return 2, ()
        axis = int(np.argmax(self.spacing + random.uniform(0, 1.15, 3) + 0.3 * (np.arange(3) == 0)))
        areas = region.sum(tuple(other for other in range(3) if other != axis))
        return axis, (*[slice(None)] * axis, int(random.choice(np.flatnonzero(areas >= least * areas.max()))))

    def loop(self, region: np.ndarray, least: float, looseness: float) -> np.ndarray:
        """Drawn round the region on one slice, and filled."""
        axis, plane = self.section(region, least)
        spacing, drawn = self.spacing[np.arange(self.axes) != axis], np.zeros_like(region)
        gap = looseness * float(np.sqrt(region[plane].sum() * spacing.prod() / np.pi)) + (looseness > 0)
        size, length = max(uniform(0.1, 0.9), uniform(0.1, 0.4) * gap), max(uniform(5, 12), 3 * gap)
        filled = drawn[plane] = wobbled(region[plane], spacing, size, length, gap)
        if looseness:  # A quick loop skips holes and bays.
            sides = [np.maximum.accumulate(filled, 0), np.maximum.accumulate(filled[::-1], 0)[::-1]]
            sides += [np.maximum.accumulate(filled, 1), np.maximum.accumulate(filled[:, ::-1], 1)[:, ::-1]]
            drawn[plane] = np.all(sides, 0)
        drawn[plane] |= region[plane] * (not drawn.any())
        return drawn

    def click(self, region: np.ndarray | None = None, inside: bool = True) -> None:
        """At times the click is dragged into a stroke."""
        region = self.truth if region is None else region
        start = end = self.aim(region)
        step = np.eye(self.axes, dtype=int)[whole(1, self.axes - 1)]
        for _ in range(whole(2, round(self.radius) + 2) * chance(0.1)):
            end = end + step * ((end + step < region.shape).all() and region[tuple(end + step)])
        self.editor.stroke([start, end], inside)

    def box(self, region: np.ndarray | None = None) -> None:
        corners = extent(self.truth if region is None else region)
        sides = np.ptp(corners, axis=0)
        slack = np.where(sides > 1, random.uniform(-0.04, uniform(0.1, 0.33), (2, self.axes)) * sides, -0.5)
        self.editor.box(*np.clip(corners + slack * [[-1], [1]], -0.49, np.array(self.truth.shape) - 0.51))

    def slice_box(self) -> None:
        plane, section = self.section(self.truth, uniform(0.5, 0.9))[1], np.zeros_like(self.truth)
        section[plane] = self.truth[plane]
        self.box(section)

    def lasso(self) -> None:
        self.editor.lasso(self.loop(self.truth, uniform(0.5, 0.9), log_uniform(0.05, 0.45)).astype(np.uint8))

    def outline(self) -> None:
        self.editor.outline(self.loop(self.truth, uniform(0.4, 0.9), 0).astype(np.uint8))

    def diameter(self) -> None:
        axis, plane = self.section(self.truth, uniform(0.85, 1))
        section = np.zeros_like(self.truth)
        section[plane] = self.truth[plane]
        points = np.argwhere(section)
        ends = points[:1]
        for _ in range(3):
            ends = np.array([ends[-1], points[np.square((points - ends[-1]) * self.spacing).sum(1).argmax()]])
        error = random.normal(0, uniform(0.2, 0.8), ends.shape) * (np.arange(self.axes) != axis)
        self.editor.diameter(*np.clip(ends + error, 0, np.array(self.truth.shape) - 1))

    def repair(self) -> None:
        self.editor.repair(self.other_mask().astype(np.uint8))

    def resume(self) -> None:
        """A mask as it stands late in the work, with clicks that it obeys."""
        mask = self.other_mask()
        near = np.abs(depth(self.truth, self.spacing, self.radius)) < self.radius * uniform(0.3, 0.7)
        marks: dict[str, list[np.ndarray]] = {"seed": [], "background_seed": []}
        obeyed = np.argwhere(near & (mask == self.truth))
        for voxel in obeyed[random.integers(len(obeyed), size=whole(1, 5))]:
            marks["seed" if mask[tuple(voxel)] else "background_seed"].append(voxel)
        self.editor._add({"initial": mask.astype(np.uint8), **{name: some for name, some in marks.items() if some}})

    def misled(self) -> None:
        """A first click that gave a flood of like tissue, or only a part. On scans that is far commoner than here."""
        seed, size = self.aim(self.truth), self.radius * log_uniform(0.5, 2)
        places = zip(self.truth.shape, seed, self.spacing, strict=True)
        away = np.sqrt(
            sum(np.ix_(*(np.square((np.arange(n) - at) * step, dtype=np.float32) for n, at, step in places)))
        )
        grey = blur(torch.from_numpy(self.grey).float(), self.axes, uniform(0.8, 2)).numpy()
        unlike = np.abs(grey - grey[tuple(seed)])
        if chance(0.6):
            near = wobbled(self.truth, self.spacing, 0.4 * size, 1.5 * size, size)
            mask = self.truth | near & (unlike <= np.quantile(unlike[near], uniform(0.5, 0.95)))
        else:
            cost = away / self.radius + uniform(0, 1) * unlike / (unlike[self.truth].mean() + 1e-9)
            mask = self.truth & (cost <= np.quantile(cost[self.truth], uniform(0.08, 0.6)))
        mask = blur(torch.from_numpy(mask).float(), self.axes, uniform(0.7, 2)).numpy() > 0.5
        mask[tuple(seed)] = True
        self.editor._add({"initial": mask.astype(np.uint8), "seed": [seed]})

    def correct(self) -> None:
        found = self.found()
        missing, spilt = self.truth & ~found, found & ~self.truth
        if missing.sum() * log_uniform(0.7, 1.4) > spilt.sum():
            self.click(missing)
        elif spilt.any() and chance(0.08):
            self.editor.lasso((self.loop(spilt, 0.9, 0.2) & ~self.truth).astype(np.uint8), inside=False)
        elif spilt.any():
            self.click(spilt, inside=False)

    def any_opening(self) -> Callable[[], None]:
        on_slices = {"slice_box": 8, "outline": 7} if self.axes == 3 else {}
        clicks = 130 if self.is_real else 32  # Knowing the anatomy helps a click most.
        return getattr(
            self, pick(click=clicks, box=12, lasso=8, diameter=4, repair=14, resume=10, misled=16, **on_slices)
        )
