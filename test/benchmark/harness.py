"""What the benchmarks share: running our filters, and printing figures in one form."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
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


def measure(
    method: str, image: Path, *options: Argument, repeats: int = 3, threads: int = THREADS, scalar: bool = False
) -> Run:
    """Run one of our filters as `varseg` would; `scalar` turns Highway's vector instructions off."""
    output = SCRATCH / ("output.png" if image.suffix in (".png", ".jpg") else "output.nii")
    report = SCRATCH / "report.json"
    command = [PROGRAMS / "varseg-measure", repeats, "scalar" if scalar else "vector", method, image, output]
    command += [*options, "--threads", threads, "--report", report]
    figures = json.loads(subprocess.check_output([str(part) for part in command]))
    seconds = statistics.median(figures["seconds"])
    return Run(np.array(read(output)), json.loads(report.read_text()), seconds, max(figures["peak_bytes"]))


def dice(found: Array, truth: Array) -> float:
    return float(2 * np.count_nonzero(found & truth) / (np.count_nonzero(found) + np.count_nonzero(truth)))


def print_ratio(name: str, theirs: Sequence[float], ours: Sequence[float]) -> None:
    """Their time over ours, as the geometric mean over the cases."""
    ratios = [their / our for their, our in zip(theirs, ours, strict=True)]
    print(f"ratio {name} {statistics.geometric_mean(ratios):.2f}", flush=True)


def print_gains(method: str, image: Path, *options: Argument) -> None:
    """What a second thread and Highway each bring."""
    both = measure(method, image, *options, threads=2).seconds
    one = measure(method, image, *options, threads=1).seconds
    scalar = measure(method, image, *options, threads=2, scalar=True).seconds
    print(f"gain from two threads {one / both:.2f}, from Highway {scalar / both:.2f} ({both:.3f} s with both)")
