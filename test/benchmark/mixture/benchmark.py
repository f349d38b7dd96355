"""The spatially varying mixture against ANTs Atropos, DIPY and k-means, and its bias field against N4.

After the data folder, name any of the parts peers, large and further to run those alone.
"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import large
import numpy as np
import strong_field
from harness import (
    BRAIN,
    SCRATCH,
    THREADS,
    Array,
    Run,
    command_seconds,
    data_folder,
    dice,
    measure,
    print_gains,
    print_ratio,
    read,
    write,
)
from scipy import ndimage
from scipy.cluster.vq import kmeans2, vq

PEERS = ("atropos", "dipy")
IBSR_CASES = 2  # the peers take most of a minute for each


@dataclass(frozen=True)
class Case:
    name: str
    image: Path
    truth: Path  # its non-zero voxels are the mask
    scored: tuple[int, ...] = (1, 2, 3)


def simulated_brain() -> Case:
    """Debian's brain, cut into three classes by intensity, and imaged anew with blur and noise."""
    brain = read(BRAIN)
    truth = np.digitize(brain, (1, 68, 97)).astype(np.uint8)
    scan = ndimage.gaussian_filter(np.array([0, 45, 95, 130], np.float32)[truth], 0.5)
    scan = np.abs(scan + np.random.default_rng(0).normal(0, 7, scan.shape)).astype(np.float32)
    return Case("simulated", write("simulated", scan, BRAIN), write("simulated_truth", truth, BRAIN))


def cases() -> list[Case]:
    folder = data_folder()
    if folder is None:
        return [simulated_brain()]
    found = []
    for image in (*sorted(folder.glob("brainweb/t1*_image.*")), *sorted(folder.glob("ibsr/*_image.*"))[:IBSR_CASES]):
        # IBSR's truth counts the fluid in the sulci as grey matter, so its fluid is not scored.
        scored = (2, 3) if image.parent.name == "ibsr" else (1, 2, 3)
        truth = image.with_name(image.name.replace("_image", "_truth"))
        found.append(Case(image.name.split("_image")[0], image, truth, scored))
    return found


def run_peer(name: str, case: Case) -> Run:
    output = SCRATCH / f"{name}.npy"
    command = [sys.executable, str(Path(__file__).with_name("peer.py")), name, case.image, case.truth, output]
    limits = {"ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": str(THREADS), "TMPDIR": str(SCRATCH)}
    cost = json.loads(
        subprocess.check_output([str(part) for part in command], env=os.environ | limits).splitlines()[-1]
    )
    return Run(np.load(output), {}, cost["seconds"], cost["peak_bytes"])


def k_means(case: Case) -> Run:
    """Fitted on a sample, as ours is started."""
    image, inside = read(case.image).astype(np.float32), read(case.truth) > 0
    started = time.perf_counter()
    values, labels = image[inside], np.zeros(inside.shape, np.uint8)
    centres = kmeans2(
        values[:: 1 + values.size // 20000], np.quantile(values, (1 / 6, 1 / 2, 5 / 6)), 30, minit="matrix"
    )[0]
    labels[inside] = 1 + vq(values, centres.astype(np.float32))[0]
    return Run(labels, {}, time.perf_counter() - started, np.nan)


def report(case: Case, name: str, run: Run, truth: Array) -> float:
    scores = [dice(run.labels == label, truth == label) for label in case.scored]
    print(
        f"{case.name:10} {name:12} {run.seconds:7.2f} s {run.peak_bytes / np.count_nonzero(truth):6.0f} bytes a voxel"
        f"  Dice {np.mean(scores):.4f} ({' '.join(f'{score:.3f}' for score in scores)})"
    )
    return float(np.mean(scores))


def compare(case: Case, is_headline: bool) -> None:
    truth = read(case.truth)
    ours = measure("mixture", case.image, "--mask", case.truth, repeats=5 if is_headline else 1)
    our_dice = report(case, "ours", ours, truth)
    report(
        case, "ours, bias 2", measure("mixture", case.image, "--mask", case.truth, "--bias-degree", 2, repeats=1), truth
    )
    report(case, "k-means", k_means(case), truth)
    # Where only their Dice counts, the peers run side by side to save time.
    with ThreadPoolExecutor(1 if is_headline else len(PEERS)) as pool:
        runs = list(pool.map(lambda name: run_peer(name, case), PEERS))
    for name, theirs in zip(PEERS, runs, strict=True):
        their_dice = report(case, name, theirs, truth)
        if is_headline:
            print_ratio(f"vs-{name}", [theirs.seconds], [ours.seconds])
            print(f"  our mean Dice is {'at least' if our_dice >= their_dice else 'BELOW'} theirs")


def print_iteration_cost(case: Case) -> None:
    fixed = ("--mask", case.truth, "--tolerance", 0, "--max-iterations")
    short, long = (measure("mixture", case.image, *fixed, count, threads=1, repeats=1).seconds for count in (2, 22))
    print(f"{1e9 * (long - short) / 20 / np.count_nonzero(read(case.truth)):.0f} ns a voxel an iteration on one thread")


def compare_headline() -> None:
    headline = cases()[0]
    compare(headline, is_headline=True)
    print(f"the whole command {command_seconds('mixture', headline.image, '--mask', headline.truth):.2f} s")
    print_iteration_cost(headline)


def measure_large() -> None:
    case = large.load()
    image, mask = case.file("image"), ("--mask", case.file("truth"))
    for name, options in (("its whole scan", ()), ("as the mask", mask)):
        run = measure("mixture", image, *options)
        print(f"{case.name}, {name}: {run.seconds:.2f} s, {run.peak_bytes / 1e6:.0f} MB", end=", ")
        print(f"{run.report['iterations']} iterations")
    print_gains("mixture", image, *mask)


def compare_further() -> None:
    headline, *others = cases()
    print("\nFurther cases, for their Dice: the peers ran at the same time")
    for case in others:
        compare(case, is_headline=False)
    strong_field.compare(headline.image, headline.truth)


def main() -> None:
    parts = {"peers": compare_headline, "large": measure_large, "further": compare_further}
    if not parts.keys() >= {*sys.argv[2:]}:
        sys.exit(__doc__)
    for name in sys.argv[2:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
