"""A simulated user, who marks a phantom and corrects the network's answers. So it learns from its own mistakes."""

from collections.abc import Generator

import bridge
import numpy as np
from bridge import Belief, Marks, Scan
from fields import SIDE, chance, log_uniform, noise, pick, random, uniform, whole

Question = tuple[Scan, Marks, np.ndarray, Belief | None]
# Yields what to look at, and is sent the probabilities.
Dialogue = Generator[Question, np.ndarray, np.ndarray]


def extent(mask: np.ndarray) -> np.ndarray:
    shadow = np.asarray(mask.any(0))
    lines = [mask.reshape(len(mask), -1).any(1), *([shadow] if mask.ndim == 2 else [shadow.any(1), shadow.any(0)])]
    return np.array([np.flatnonzero(line)[[0, -1]] + (-0.5, 0.5) for line in lines]).T


def around(corners: np.ndarray) -> tuple[slice, ...]:
    return tuple(slice(int(low + 0.5), int(high + 0.5)) for low, high in corners.T)


class Session:
    def __init__(self, scan: Scan) -> None:
        self.scan, self.truth, self.spacing = scan, scan.truth, scan.spacing
        self.axes, self.marks = self.truth.ndim, Marks()
        self.extent = extent(self.truth)
        volume = self.truth.sum() * self.spacing.prod()
        self.radius = float((volume / (np.pi if self.axes == 2 else 4.19)) ** (1 / self.axes))

    def aim(self, region: np.ndarray) -> np.ndarray:
        """Most people click well inside the plainest piece, and some anywhere."""
        corners = extent(region)
        depth = bridge.depth(np.pad(region[around(corners)], 1), np.minimum(self.spacing, 2), 12).ravel()
        deep = np.flatnonzero(depth > (uniform(0.4, 0.75) if chance(0.88) else 0.2) * depth.max())
        weights = np.cumsum(depth[deep] ** 3)
        chosen = deep[min(int(np.searchsorted(weights, uniform(0, weights[-1]))), len(deep) - 1)]
        return np.array(np.unravel_index(chosen, (corners[1] - corners[0] + 2).astype(int))) + corners[0] - 0.5

    def frame(self, corners: np.ndarray, margin: float, shift: float = 0.025) -> np.ndarray:
        sides = (corners[1] - corners[0]) * self.spacing
        sides += (margin - 1) * 0.5 * (sides + np.exp(np.log(sides).mean()))
        sides = np.maximum(sides, max(sides.max() * uniform(0.25, 0.6), 10)) / self.spacing
        return corners.mean(0) + sides * (random.normal(0, shift, self.axes) + np.array([[-0.5], [0.5]]))

    def cube(self, centre: np.ndarray, side: float) -> np.ndarray:
        return centre + np.array([[-0.5], [0.5]]) * side / self.spacing

    def holding(self, mask: np.ndarray) -> np.ndarray:
        """The extent of a mask and the clicks that are, or should be, in it."""
        pad = 0.1 * self.radius / self.spacing
        clicks = [voxel for voxel, inside in self.marks.clicks if inside]
        points = np.array(
            [*(extent(mask) if mask.any() else self.extent), *(c + s * pad for c in clicks for s in (-1, 1))]
        )
        return np.array([points.min(0), points.max(0)])

    def wobbled(self, mask: np.ndarray, size: float, length: float) -> np.ndarray:
        depth = bridge.depth(mask, self.spacing, 3 * size + 2 * self.spacing.max())
        return depth + size * noise(mask.shape, length / self.spacing).numpy().clip(-2.2, 2.2) > 0

    def lump(self, mask: np.ndarray, radius: float) -> np.ndarray:
        """A rough ball on the mask's surface."""
        rim = np.argwhere(
            mask & ~(np.roll(mask, 1, whole(0, self.axes - 1)) & np.roll(mask, -1, whole(0, self.axes - 1)))
        )
        centre = rim[whole(0, len(rim) - 1)] if len(rim) else self.extent[0]
        grids = np.ix_(
            *((np.arange(n) - at) * step for n, at, step in zip(mask.shape, centre, self.spacing, strict=True))
        )
        distance = np.sqrt(sum(np.square(grid.astype(np.float32)) * log_uniform(0.7, 1.4) for grid in grids))
        return distance + noise(mask.shape, radius / self.spacing).numpy() * (radius * uniform(0.03, 0.25)) < radius

    def given(self) -> np.ndarray:
        """Another tool's mask: rough, good, or good but for a few parts."""
        kind, radius = pick(rough=42, good=28, broken=30), self.radius
        if kind == "rough":
            shift = np.round(random.normal(0, uniform(0, 0.13) * radius, self.axes) / self.spacing).astype(int)
            mask = np.roll(self.truth, tuple(shift), tuple(range(self.axes)))
            return self.wobbled(mask, radius * uniform(0.07, 0.22), max(radius * log_uniform(0.3, 1.1), 2))
        smooth = kind == "good" and chance(0.75)
        mask = self.wobbled(
            self.truth, uniform(0.1, 0.8), max(radius * log_uniform(*((1, 2.5) if smooth else (0.4, 1.5))), 2)
        )
        for _ in range(whole(1, 3) if kind == "broken" else whole(0, 1)):
            size = radius * (uniform(0.35, 1) if kind == "broken" else uniform(0.15, 0.45))
            mask[self.lump(self.truth, size)] = chance(0.5)
        return mask

    def draw_box(self) -> np.ndarray:
        slack = random.uniform(-0.04, uniform(0.1, 0.35), (2, self.axes)) * np.ptp(self.extent, axis=0) * [[-1], [1]]
        self.marks.box = np.clip(self.extent + slack, -0.5, np.array(self.truth.shape) - 0.5)
        if chance(0.3):
            self.marks.clicks.append((self.aim(self.truth).astype(int), True))
        return self.frame(self.marks.box, uniform(1.15, 1.45), 0.01)

    def slices(self) -> tuple[int, np.ndarray]:
        """The axis that the user scrolls along, and the object's area on each slice."""
        axis = int(np.argmax(self.spacing + random.uniform(0, 1.15, self.axes) + 0.3 * (np.arange(self.axes) == 0)))
        return axis, self.truth.sum(tuple(other for other in range(self.axes) if other != axis))

    def draw_outlines(self) -> np.ndarray:
        axis, areas = self.slices()
        count = 1 if chance(0.75) else whole(2, 4)
        places = np.flatnonzero(areas >= areas.max() * (uniform(0.4, 0.9) if count == 1 else 0.1))
        drawn = self.wobbled(self.truth, uniform(0.1, 0.9), uniform(5, 12))
        self.marks.slices = [(axis, int(at)) for at in set(random.choice(places, count)) if drawn.take(at, axis).any()]
        self.marks.drawn = drawn
        if not self.marks.slices:
            return self.draw_box()
        corners = self.extent.copy()
        if chance(0.7):  # All that is known yet is the outline's own size.
            reach = (
                np.delete(np.ptp(corners, axis=0) * self.spacing, axis).mean() * uniform(0.4, 1) / self.spacing[axis]
            )
            at = [at for _, at in self.marks.slices]
            corners[:, axis] = min(at) - reach, max(at) + reach
        return self.frame(corners, uniform(1.25, 1.9), 0.05)

    def draw_diameter(self) -> np.ndarray:
        axis, areas = self.slices()
        at = random.choice(np.flatnonzero(areas >= uniform(0.85, 1) * areas.max()))
        points = np.argwhere(self.truth)
        points = points[points[:, axis] == at] if self.axes == 3 else points
        ends = points[:1]
        for _ in range(3):
            ends = np.array([ends[-1], points[np.square((points - ends[-1]) * self.spacing).sum(1).argmax()]])
        error = random.normal(0, uniform(0.2, 0.8), ends.shape) * (
            np.arange(self.axes) != axis if self.axes == 3 else 1
        )
        self.marks.diameter = ends + error
        length = max(float(np.linalg.norm(np.ptp(self.marks.diameter, axis=0) * self.spacing)), 6)
        return self.cube(ends.mean(0), length * uniform(1.3, 2.2))

    def click(self, region: np.ndarray, inside: bool) -> None:
        """At times the click is dragged into a stroke."""
        voxels = [self.aim(region)]
        step = np.eye(self.axes)[whole(1, self.axes - 1)]
        while len(voxels) < 14 and chance(0.07 if len(voxels) == 1 else 0.9):
            voxel = voxels[-1] + step
            if (voxel >= region.shape).any() or not region[tuple(voxel.astype(int))]:
                break
            voxels.append(voxel)
        self.marks.clicks += [(voxel.astype(int), inside) for voxel in voxels]
        self.marks.newest = len(voxels)

    def first_click(self) -> np.ndarray:
        """The size is not known, so the window may be far too small or too large."""
        self.click(self.truth, True)
        self.marks.newest = 0
        if chance(0.1):
            self.scatter_clicks(None)
        side = self.radius * log_uniform(1.8, 9)
        if side > 1.15 * SIDE[self.axes] and chance(0.8):
            side = SIDE[self.axes] * uniform(0.75, 1.15)
        return self.cube(self.marks.clicks[0][0], max(side, 12))

    def scatter_clicks(self, mask: np.ndarray | None) -> None:
        """Clicks that the mask already obeys."""
        near = np.abs(bridge.depth(self.truth, self.spacing, self.radius)) < self.radius * uniform(0.3, 0.7)
        voxels = np.argwhere(near if mask is None else near & (mask == self.truth))
        for voxel in voxels[random.integers(len(voxels), size=whole(1, 6))] if len(voxels) else ():
            self.marks.clicks.append((voxel, bool(self.truth[tuple(voxel)])))

    def ask(self, window: np.ndarray, guess: Belief | None = None) -> Generator[Question, np.ndarray, Belief]:
        return Belief(window, (yield self.scan, self.marks, window, guess))

    def held(self, belief: Belief) -> np.ndarray:
        mask = bridge.enlarged(self.scan, belief)
        clicks = [voxel for voxel, inside in self.marks.clicks if inside]
        return bridge.pieces_at(mask, clicks) if clicks else mask

    def opening(self, window: np.ndarray, looks: int) -> Dialogue:
        belief = yield from self.ask(window)
        for _ in range(looks - 1):
            if self.marks.box is None:
                window = self.frame(self.holding(self.held(belief)), uniform(1.3, 2))
            belief = yield from self.ask(window, belief)
        return self.held(belief)

    def correction(self, mask: np.ndarray) -> Dialogue:
        missing, spilt = self.truth & ~mask, mask & ~self.truth
        adds = bool(missing.sum() * log_uniform(0.7, 1.4) > spilt.sum())
        self.marks.mask = mask
        self.click(missing if adds else spilt, adds)
        voxel, whole_object = self.marks.clicks[-1][0], self.holding(mask)
        size = float(np.exp(np.log(np.ptp(whole_object, axis=0) * self.spacing).mean()))
        belief = None
        for look in range(1 + chance(0.35)):
            if chance(0.55 if look else 0.2) and size > 14:
                window = self.cube(
                    voxel + random.normal(0, 0.05 * size / self.spacing), max(size * uniform(0.5, 1.1), 14)
                )
            else:
                seen = self.holding(self.held(belief) | mask if adds else self.held(belief)) if belief else whole_object
                window = self.frame(seen, uniform(1.25, 1.9))
            belief = yield from self.ask(window, belief)
        assert belief is not None
        found = bridge.enlarged(self.scan, belief, mask)
        change = bridge.pieces_at(found & ~mask if adds else mask & ~found, [voxel])
        return mask | change if adds else mask & ~change

    def run(self) -> Dialogue:
        habit = pick(click=31, box=17, outline=10 * (self.axes == 3), diameter=6, given=30, late=6)
        if habit in ("given", "late"):
            mask = self.given()
            if not mask.any():
                return mask
            if habit == "late":
                self.scatter_clicks(mask)
            else:
                self.marks.mask = mask
                repaired = yield from self.opening(self.frame(extent(mask), uniform(1.25, 1.8)), 1 + chance(0.45))
                mask = repaired if chance(0.6) else mask
        else:
            openings = {"box": self.draw_box, "outline": self.draw_outlines, "diameter": self.draw_diameter}
            window = openings.get(habit, self.first_click)()
            mask = yield from self.opening(window, whole(1, 3 if habit == "click" else 2))
        for _ in range(max(whole(-4, 2 if habit == "given" else 6), habit == "late")):
            if (mask != self.truth).any() and mask.any():
                mask = yield from self.correction(mask)
        return mask
