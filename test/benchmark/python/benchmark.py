"""What a second worker brings to a cohort, and what a call from Python costs beyond the filter."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import distributed
import harness
import nibabel
import numpy as np
import SimpleITK
from harness import BRAIN, HEAD

import varseg

CASES = 100


def cohort() -> Path:
    """The head at 2 mm, with other noise for each case."""
    head = harness.read(HEAD)[::2, ::2, ::2]
    mask = harness.write("brain", harness.read(BRAIN)[::2, ::2, ::2] > 0, [2, 2, 2])
    noise = np.random.default_rng(1)
    scans = [
        harness.write(f"case{number}", (head + noise.normal(0, 3, head.shape)).astype(np.int16), [2, 2, 2])
        for number in range(CASES)
    ]
    table = harness.SCRATCH / "cases.csv"
    table.write_text("image,mask\n" + "".join(f"{scan},{mask}\n" for scan in scans))
    return table


def time_cohort(table: Path, workers: int, run: int) -> float:
    with distributed.Client(n_workers=workers, threads_per_worker=1, dashboard_address="127.0.0.1:0") as client:
        client.run(lambda: varseg.__version__)  # Importing it belongs to the start-up.
        started = time.perf_counter()
        results = varseg.batch("mixture", table, harness.SCRATCH / f"{workers}-{run}", scheduler=client, progress=False)
        seconds = time.perf_counter() - started
    if any(result.status == "failed" or result.reused for result in results):
        raise SystemExit("not every case was done")
    return seconds


def workers() -> None:
    table = cohort()
    one, two = np.median([[time_cohort(table, count, run) for count in (1, 2)] for run in range(3)], axis=0)
    print(f"{CASES} cases: one worker {one:.1f} s, two {two:.1f} s")
    harness.print_ratio("two-workers", [one], [two])


def overhead(name: str, call: Callable[[], varseg.Result]) -> None:
    """From the call to labels in hand, over the filter's own Update() within that same call."""
    shares = []
    for _ in range(5):
        started = time.perf_counter()
        result = call()
        _ = result.labels
        shares.append((time.perf_counter() - started) / result.report["seconds"] - 1)
    print(f"{name}: filter {result.report['seconds']:.2f} s, the call {statistics.median(shares):.1%} more")


def calls() -> None:
    loaders: dict[str, Callable[[Path], Any]] = {
        "NumPy": lambda path: harness.read(path).T,
        "SimpleITK": SimpleITK.ReadImage,
        "nibabel": lambda path: nibabel.Nifti1Image(harness.read(path), nibabel.Nifti1Image.from_filename(path).affine),
    }
    for kind, load in loaders.items():
        methods(kind, load(HEAD), load(BRAIN))


def methods(kind: str, head: Any, brain: Any) -> None:
    overhead(f"mixture, {kind}", lambda: varseg.mixture(head, mask=brain))
    overhead(f"trust region, {kind}", lambda: varseg.trust_region(head, initial=brain, volume_range="1500ml,1900ml"))
    overhead(f"level set, {kind}", lambda: varseg.level_set(head, initial=brain))
    overhead(f"normalized cut, {kind}", lambda: varseg.normalized_cut(head, mask=brain))


if __name__ == "__main__":
    workers()
    calls()
