"""Each method on the head at two sizes, and on a small object in a large image; and the time that files take."""

import subprocess
from pathlib import Path

import harness
import large_ct
import numpy as np
from harness import Argument, Array, measure, write
from scipy import ndimage

Job = tuple[Path, list[Argument]]


def jobs(head: Array, brain: Array, step: float) -> dict[str, Job]:
    """The same physical task at any resolution: the brain, from marks made of its mask."""
    spacing = [step] * 3
    image = write("head", head, spacing)
    depth = ndimage.distance_transform_edt(brain, step) - ndimage.distance_transform_edt(~brain, step)
    strokes = np.zeros(brain.shape, np.uint8)
    for axis, size in enumerate(brain.shape):
        plane = (slice(None),) * axis + (size // 2,)
        strokes[plane] = (depth[plane] > 12) + 2 * (depth[plane] < -8)
    rough = write("rough", depth > 3, spacing)
    return {
        "trust-region": (image, ["--initial", rough, "--volume-range", "1500ml,1900ml"]),
        "normalized-cut": (image, ["--seeds", write("strokes", strokes, spacing)]),
        "mixture": (image, ["--mask", write("brain", brain, spacing)]),
        "level-set": (image, ["--initial", rough]),
    }


def tenfold() -> None:
    head, brain = harness.read(harness.HEAD), ndimage.binary_fill_holes(harness.read(harness.BRAIN) > 0)
    step = 10 ** (1 / 3)
    coarse = jobs(ndimage.zoom(head, 1 / step, order=1), ndimage.zoom(brain, 1 / step, order=0), step)
    small = {method: measure(method, image, *options) for method, (image, options) in coarse.items()}
    for method, (image, options) in jobs(head, brain, 1).items():
        few, many = small[method], measure(method, image, *options, repeats=1)
        print(
            f"{method:15} voxels x{many.labels.size / few.labels.size:.1f}: "
            f"time {few.seconds:.2f} to {many.seconds:.2f} s (x{many.seconds / few.seconds:.1f}), "
            f"memory {few.peak_bytes / 1e6:.0f} to {many.peak_bytes / 1e6:.0f} MB "
            f"(x{many.peak_bytes / few.peak_bytes:.1f}), "
            f"iterations {few.report['iterations']} to {many.report['iterations']}"
        )


def small_mask() -> None:
    offsets = np.indices((24, 24, 24)) - 11.5
    cube = 100 * (np.linalg.norm(offsets, axis=0) < 8) + np.random.default_rng(1).normal(0, 10, (24, 24, 24))
    seed: list[Argument] = ["--seed", "12,12,12"]
    marks: dict[str, list[Argument]] = {
        "trust-region": seed,
        "normalized-cut": [*seed, "--background-seed", "2,2,2"],
        "mixture": ["--classes", 2],
        "level-set": seed,
    }
    files = []
    for margin in (0, 232):
        image = write(f"cube{margin}", np.pad(cube, (0, margin)).astype(np.float32))
        files.append((image, write(f"mask{margin}", np.pad(np.ones(cube.shape, bool), (0, margin)))))
    times = []
    for method, options in marks.items():
        alone, within = (measure(method, image, *options, "--mask", mask, repeats=9).seconds for image, mask in files)
        print(f"{method:15} 24^3 alone {1000 * alone:.1f} ms, as a mask in 256^3 {1000 * within:.1f} ms")
        times.append((alone, within))
    alone, within = min(times, key=lambda pair: pair[0] / pair[1])
    harness.print_ratio("small-in-large", [alone], [within])


def files() -> None:
    labels = write("labels", harness.read(harness.BRAIN) > 0, harness.BRAIN)
    line = [harness.PROGRAMS / "varseg-files", harness.HEAD, labels, harness.SCRATCH / "labels.nii.gz"]
    theirs, ours = map(float, subprocess.check_output(line).split())
    print(f"reading the head and writing its labels: ITK {1000 * theirs:.0f} ms, ours {1000 * ours:.0f} ms")
    harness.print_ratio("files-vs-itk", [theirs], [ours])


if __name__ == "__main__":
    tenfold()
    small_mask()
    files()
    large_ct.main()
