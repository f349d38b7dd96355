"""What the benchmarks share: running our filters, and printing figures in one form."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import nibabel
import numpy as np
from numpy.typing import NDArray
from PIL import Image

Array: TypeAlias = NDArray[Any]
Argument = str | float | Path

PROGRAMS = Path(__file__).resolve().parents[2] / "build/release/bin"
HEAD = Path("/usr/share/mricron/templates/ch2.nii.gz")
BRAIN = HEAD.with_name("ch2bet.nii.gz")
THREADS = os.cpu_count() or 1
_scratch = tempfile.TemporaryDirectory(prefix="varseg-benchmark-")
SCRATCH = Path(_scratch.name)


def data_folder() -> Path | None:
    """The folder of public data sets, if the command line names one."""
    return Path(sys.argv[1]) if len(sys.argv) > 1 else None


def read(path: Path) -> Array:
    """A NIfTI file indexed [x, y, z], or a picture indexed [row, column]."""
    if path.suffix in (".png", ".jpg"):
        return np.asarray(Image.open(path))
    return np.asarray(nibabel.Nifti1Image.from_filename(path).dataobj)


def spacing(path: Path) -> Array:
    return np.linalg.norm(nibabel.Nifti1Image.from_filename(path).affine[:3, :3], axis=0)


def write(name: str, values: Array, like: Path | Sequence[float] | None = None) -> Path:
    """Write a scratch NIfTI file on another file's grid, or with the given spacing."""
    if isinstance(like, Path):
        affine = nibabel.Nifti1Image.from_filename(like).affine
    else:
        affine = np.diag([-1.0, -1.0, 1.0, 1.0]) * [*(like or ()), 1, 1, 1, 1][:4]  # So that LPS is index * spacing.
    path = SCRATCH / f"{name}.nii"
    nibabel.Nifti1Image(values.astype(np.uint8) if values.dtype == bool else values, affine).to_filename(path)
    return path


@dataclass(frozen=True)
class Run:
    labels: Array
    report: dict[str, Any]
    seconds: float  # the median of the method's own time, without reading or writing files
    peak_bytes: float  # beyond the inputs and the requested soft outputs


def _output(image: Path) -> Path:
    return SCRATCH / ("output.png" if image.suffix in (".png", ".jpg") else "output.nii")


def _line(method: str, image: Path, *options: Argument, repeats: int, threads: int, scalar: bool = False) -> list[str]:
    command = [PROGRAMS / "varseg-measure", repeats, "scalar" if scalar else "vector", method, image, _output(image)]
    return [str(part) for part in (*command, *options, "--threads", threads, "--report", SCRATCH / "report.json")]


def measure(
    method: str, image: Path, *options: Argument, repeats: int = 3, threads: int = THREADS, scalar: bool = False
) -> Run:
    """Run one of our filters as `varseg` would; `scalar` turns Highway's vector instructions off."""
    line = _line(method, image, *options, repeats=repeats, threads=threads, scalar=scalar)
    figures = json.loads(subprocess.check_output(line))
    report = json.loads((SCRATCH / "report.json").read_text())
    return Run(
        np.array(read(_output(image))), report, statistics.median(figures["seconds"]), max(figures["peak_bytes"])
    )


def dice(found: Array, truth: Array) -> float:
    return float(2 * np.count_nonzero(found & truth) / (np.count_nonzero(found) + np.count_nonzero(truth)))


def print_ratio(name: str, theirs: Sequence[float], ours: Sequence[float]) -> None:
    """Their time over ours, as the geometric mean over the cases."""
    ratios = [their / our for their, our in zip(theirs, ours, strict=True)]
    print(f"ratio {name} {statistics.geometric_mean(ratios):.2f}", flush=True)


def print_gains(method: str, image: Path, *options: Argument) -> None:
    """What a second thread and Highway each bring."""
    rounds = [[measure(method, image, *options, threads=count).seconds for count in (1, 2)] for _ in range(3)]
    one, both = np.median(rounds, 0)
    print_ratio("two-threads", [one], [both])
    # Two virtual cores may be halves of a real one.
    line = _line(method, image, *options, repeats=5, threads=1)
    twins = [subprocess.Popen(line, stdout=subprocess.PIPE) for _ in range(2)]
    beside = statistics.median(each for twin in twins for each in json.loads(twin.communicate()[0])["seconds"])
    print(f"  two separate runs at once, which share nothing, gain {2 * one / beside:.2f} on this machine")
    scalar = measure(method, image, *options, threads=2, scalar=True, repeats=1).seconds
    print(f"gain from Highway {scalar / both:.2f} ({both:.3f} s with two threads and Highway)")


def command_seconds(method: str, image: Path, *options: Argument) -> float:
    """The whole command, with its start and its files."""
    line = [PROGRAMS / "varseg", method, image, SCRATCH / "labels.nii.gz", *options, "--quiet"]
    return statistics.median(timeit.repeat(lambda: subprocess.check_output(list(map(str, line))), number=1, repeat=3))
