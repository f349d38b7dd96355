"""Whole commands on a 512 x 512 x 800 CT of 16-bit voxels, with one object the size of a kidney."""

import subprocess
import sys
import time

import harness
import numpy as np
from harness import Argument, Array

SHAPE, SPACING = (512, 512, 800), (0.8, 0.8, 0.8)
CENTRE, RADII = np.array([190, 250, 420]), np.array([36, 42, 68])
NEAR = tuple(map(slice, CENTRE - RADII - 25, CENTRE + RADII + 25))
# A small process starts the command, since a child's peak begins at its parent's.
PEAK = "import resource as r, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
PEAK += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"


def ellipsoid(scale: float) -> Array:
    offsets = np.ogrid[NEAR]
    return np.asarray(sum(((at - c) / (scale * r)) ** 2 for at, c, r in zip(offsets, CENTRE, RADII, strict=True)) < 1)


def whole(near: Array) -> Array:
    values = np.zeros(SHAPE, np.uint8, order="F")
    values[NEAR] = near
    return values


def scan() -> Array:
    x, y = np.ogrid[: SHAPE[0], : SHAPE[1]]
    body = np.where(np.hypot((x - 256) / 210, (y - 256) / 150) < 1, 30, -1000)
    noise = np.random.default_rng(0).normal(0, 15, (*SHAPE[:2], 40)) + body[..., np.newaxis]
    values = np.asfortranarray(np.tile(noise.astype(np.int16), SHAPE[2] // 40))
    values[NEAR] += 90 * ellipsoid(1).astype(np.int16)
    return values


def main() -> None:
    image, output = harness.write("ct", scan(), SPACING), harness.SCRATCH / "labels.nii.gz"
    truth, size = ellipsoid(1), 2 * np.prod(SHAPE)
    seed: list[Argument] = ["--coordinates", "voxel", "--seed", ",".join(map(str, CENTRE))]
    box = ",".join(map(str, [*(side.start for side in NEAR), *(side.stop for side in NEAR)]))
    jobs: dict[str, list[Argument]] = {
        "segment": seed,
        "trust-region": [*seed, "--volume-range", "180ml,260ml"],
        "normalized-cut": [*seed, "--box", box],
        "level-set": ["--initial", harness.write("rough", whole(ellipsoid(0.95)), SPACING)],
        "mixture": ["--classes", 2, "--mask", harness.write("mask", whole(ellipsoid(1.3)), SPACING)],
    }
    for method, options in jobs.items():
        line = [sys.executable, "-c", PEAK, harness.PROGRAMS / "varseg", method, image, output, *options, "--quiet"]
        started = time.perf_counter()
        peak = 1024 * int(subprocess.check_output([str(part) for part in line]))
        seconds = time.perf_counter() - started
        overlap = harness.dice(harness.read(output)[NEAR] == (2 if method == "mixture" else 1), truth)
        print(
            f"{method:15} large CT: {seconds:.1f} s, {peak / 1e6:.0f} MB, {peak / size:.2f} images, Dice {overlap:.3f}"
        )
