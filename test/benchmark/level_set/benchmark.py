"""The Sobolev level set against ITK's geodesic active contour, and against the L2 gradient."""

import math
import statistics
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import large
import numpy as np
from harness import (
    PROGRAMS,
    Argument,
    Array,
    data_folder,
    dice,
    measure,
    print_ratio,
    read,
    spacing,
    write,
)
from scipy import ndimage

CROP_MARGIN = 20  # mm around the truth
LEAK = 1.6  # times the true volume
PEER_SECONDS = 12.0  # for each setting; a peer that is still improving is charged only up to its best by then
# The peer's sigma, its K as a multiple of ours, and its propagation, curvature and advection weights.
GEODESIC_SETTINGS = {
    "refine": ((1.0, 2, 1, 0.2, 1), (1.5, 1, 1, 0.2, 2), (1.0, 2, 0.3, 0.2, 3), (1.5, 2, 0, 0.2, 5)),
    "grow": ((1.0, 2, 1, 0.2, 2), (1.5, 1, 1, 0.2, 1), (1.5, 2, 1, 0.5, 4)),
}

Trace = list[tuple[float, float]]  # seconds and Dice


@dataclass(frozen=True)
class Case:
    name: str
    image: Array
    truth: Array
    voxel: Array

    def cropped(self) -> "Case":
        points, margin = np.argwhere(self.truth), np.ceil(CROP_MARGIN / self.voxel).astype(int)
        ends = zip(points.min(0) - margin, points.max(0) + margin + 1, strict=True)
        box = tuple(slice(max(low, 0), high) for low, high in ends)
        return Case(self.name, self.image[box], self.truth[box], self.voxel)

    def depth(self) -> Array:
        """Of each voxel in the truth, in units of the smallest spacing."""
        box = ndimage.find_objects(ndimage.binary_dilation(self.truth).astype(np.uint8))[0]
        depth = np.zeros(self.truth.shape)
        depth[box] = ndimage.distance_transform_edt(self.truth[box], self.voxel / self.voxel.min())
        return depth

    def seed(self) -> Array:
        return np.array(np.unravel_index(self.depth().argmax(), self.truth.shape)) * self.voxel

    def seed_ball(self) -> Array:
        """What --seed paints."""
        offsets = np.moveaxis(np.indices(self.truth.shape), 0, -1) * self.voxel - self.seed()
        return np.linalg.norm(offsets, axis=-1) <= 4.000001 * self.voxel.min()

    def write(self, name: str, values: Array) -> Path:
        return write(name, values, list(self.voxel))


def load(pattern: str, label: int | None = None) -> list[Case]:
    cases = []
    folder = data_folder()
    for path in sorted(folder.glob(f"{pattern}/*_image.nii.gz")) if folder else []:
        labels = read(path.with_name(path.name.replace("_image", "_truth")))
        truth = labels > 0 if label is None else labels == label
        cases.append(Case(path.name.split("_")[0], read(path).astype(np.float32), truth, spacing(path)))
    return cases


def phantom() -> Case:
    """A lumpy bright object with a blurred rim, in texture and noise."""
    random = np.random.default_rng(0)
    lumps, texture = (ndimage.gaussian_filter(random.normal(size=(110,) * 3), sigma) for sigma in (7, 2))
    truth = np.linalg.norm(np.indices(lumps.shape) - 54.5, axis=0) < 28 + 3 * lumps / lumps.std()
    image = ndimage.gaussian_filter(100.0 * truth, 1) + 10 * texture / texture.std() + random.normal(0, 10, truth.shape)
    return Case("phantom", image.astype(np.float32), truth, np.ones(3))


def grow_from_seeds(cases: Sequence[Case]) -> None:
    print("Growing from one seed at the truth's deepest point, on the whole image")
    scores, leaks = [], 0
    for case in cases:
        seed = ",".join(map(str, case.seed()))
        run = measure("level-set", case.write("image", case.image), "--seed", seed, repeats=1)
        size = np.count_nonzero(run.labels) / np.count_nonzero(case.truth)
        scores.append(dice(run.labels > 0, case.truth))
        leaks += int(size > LEAK)
        warned = "  warned" if run.report["warnings"] else ""
        print(f"{case.name:11} Dice {scores[-1]:.3f}  {size:5.2f} of the true volume {run.seconds:6.2f} s{warned}")
    print(f"{leaks} of {len(cases)} leaked (goal: at most 3 of 14); mean Dice {np.mean(scores):.3f} (goal: 0.80)\n")


def trace(files: Sequence[Path], target: float, limit: float, *settings: Argument) -> Trace:
    command = [PROGRAMS / "varseg-level-set-trace", *files, target, limit, *settings]
    lines = subprocess.check_output([str(part) for part in command], text=True).splitlines()
    return [(float(line.split()[0]), float(line.split()[1])) for line in lines]


def best(points: Trace) -> float:
    return max(score for _, score in points)


def time_to(points: Trace, target: float) -> float:
    return min((seconds for seconds, score in points if score >= target), default=math.inf)


def race_geodesic(files: Sequence[Path], motion: str, target: float, edge_scale: float) -> tuple[float, float]:
    """The peer's least time, over its settings, to the target or else to its own best; and the Dice there."""
    points: Trace = []
    for sigma, factor, *weights in GEODESIC_SETTINGS[motion]:
        limit = min(PEER_SECONDS, time_to(points, target))
        points += trace(files, target, limit, "geodesic", sigma, factor * edge_scale, *weights)
    reached = min(target, best(points) - 0.002)
    return time_to(points, reached), reached


def race_gradients(files: Sequence[Path], motion: str, target: float) -> tuple[float, float]:
    """The times of the L2 and the Sobolev gradient to the target, or to the highest Dice that both reach."""
    l2, sobolev = (trace(files, target, PEER_SECONDS, gradient, motion) for gradient in ("l2", "sobolev"))
    reached = min(target, best(l2), best(sobolev))
    return time_to(l2, reached), time_to(sobolev, reached)


def race(case: Case, motion: str) -> tuple[float, float, float, float]:
    """The times of the geodesic contour and of our whole run, then of our two gradients."""
    start = case.depth() > 3 if motion == "refine" else case.seed_ball()
    files = [case.write("image", case.image), case.write("start", start), case.write("truth", case.truth)]
    ours = measure("level-set", files[0], "--initial", files[1], "--motion", motion)
    score = dice(ours.labels > 0, case.truth)
    geodesic, reached = race_geodesic(files, motion, score - 0.01, ours.report["options"]["edge-scale"])
    l2, sobolev = race_gradients(files, motion, score - 0.01)
    print(
        f"{case.name:8} {motion:6} ours {ours.seconds:.3f} s, Dice {score:.3f}, "
        f"{ours.peak_bytes / case.truth.size:.1f} bytes a voxel; geodesic {geodesic:.2f} s to {reached:.3f}; "
        f"to one Dice, L2 {l2:.3f} s and Sobolev {sobolev:.3f} s"
    )
    return geodesic, ours.seconds, l2, sobolev


def main() -> None:
    gliomas = load("brats") or [phantom()]
    grow_from_seeds(load("acdc", label=3) + gliomas)
    crops = [case.cropped() for case in gliomas]
    times = {motion: [race(case, motion) for case in crops] for motion in GEODESIC_SETTINGS}
    for motion, rows in times.items():
        gains = [statistics.geometric_mean(row[i] / row[i + 1] for row in rows) for i in (0, 2)]
        print(f"{motion} alone: {gains[0]:.1f} times as fast as the geodesic contour, and {gains[1]:.1f} as L2")
    geodesic, ours, l2, sobolev = zip(*times["refine"], *times["grow"], strict=True)
    print_ratio("vs-geodesic", geodesic, ours)
    print_ratio("vs-l2", l2, sobolev)
    large.load().refine("level-set")


if __name__ == "__main__":
    main()
