"""The Dice of the four methods' defaults on public data, beside that of their starts. Prints the manual's table."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import harness
import marks
import numpy as np
from harness import Argument, Array
from PIL import Image

UNDECIDED = 128  # The rim of a photo's truth, which is not scored.


@dataclass
class Case:
    """Writing a start notes it, for its own Dice."""

    image: Path
    label: int
    start: Array | None = None
    truth: Array = field(init=False)

    def __post_init__(self) -> None:
        self.is_photo = not self.image.name.endswith(".gz")
        self.labels = harness.read(self.beside("truth"))
        self.truth = self.labels == self.label if self.label else self.labels > 0
        self.spacing = np.ones(2) if self.is_photo else harness.spacing(self.image)

    def beside(self, kind: str) -> Path:
        return next(self.image.parent.glob(f"{self.image.name.split('_image.')[0]}_{kind}.*"))

    def write(self, name: str, margin: float, make: Callable[[Array], Array]) -> Path:
        """What `make` gives for the truth with that margin, on the whole grid."""
        box, values = marks.around(self.truth, self.spacing, margin), np.zeros(self.truth.shape, np.uint8)
        values[box] = make(self.truth[box])
        self.start = values > 0 if name == "start" else self.start
        if not self.is_photo:
            return harness.write(name, values, self.image)
        Image.fromarray(values).save(harness.SCRATCH / f"{name}.png")
        return harness.SCRATCH / f"{name}.png"

    def crop(self) -> list[Argument]:
        return [] if self.is_photo else ["--mask", self.write("mask", 20, np.ones_like)]


def ellipsoid(case: Case) -> list[Argument]:
    volume = case.truth.sum() * case.spacing.prod()
    start = case.write("start", 40, marks.ellipsoid)
    return ["--initial", start, "--keep-shape", "--volume-range", f"{0.85 * volume},{1.15 * volume}"]


def histograms(case: Case) -> list[Argument]:
    target = case.write("target", 0, np.copy)
    return ["--initial", case.write("start", 0, np.ones_like), "--match-histogram", "kl", "--histogram-from", target]


def strokes(case: Case) -> list[Argument]:
    return ["--seeds", case.write("seeds", 20, marks.strokes), *case.crop()]


def scribbles(kind: str, case: Case) -> list[Argument]:
    return ["--seeds", case.beside(kind), *case.crop()]


def grown(steps: int, case: Case) -> list[Argument]:
    return ["--initial", case.write("start", 20, lambda truth: marks.grown(truth, case.spacing, steps))]


def network(case: Case) -> list[Argument]:
    case.start = harness.read(case.beside("pred")) > 0
    return ["--initial", case.beside("pred")]


def tissues(case: Case) -> list[Argument]:
    return ["--mask", case.beside("truth"), "--bias-degree", 2]


# A pattern and the object's label; 0 is all of them.
SETS = {
    "hippocampus": ("hippocampus/*", 0),
    "left ventricle": ("acdc/*", 3),
    "glioma": ("brats/*", 0),
    "sarcoma, MR": ("sarcoma/*_mr", 0),
    "sarcoma, CT": ("sarcoma/*_ct", 0),
    "sarcoma, PET": ("sarcoma/*_pet", 0),
    "lung tumour": ("lung_ct/*", 0),
    "spleen": ("btcv/*", 1),
    "atrium": ("atrium/*", 0),
    "photos": ("grabcut/*", 255),
    "BrainWeb": ("brainweb/t1", 0),
    "BrainWeb, noisy": ("brainweb/t1noisy", 0),
    "IBSR": ("ibsr/*", 0),
}
LESIONS = ("glioma", "sarcoma, MR", "sarcoma, CT", "sarcoma, PET", "lung tumour")
ROWS: list[tuple[str, str, Callable[[Case], list[Argument]], tuple[str, ...]]] = [
    ("trust-region", "ellipsoid", ellipsoid, ("hippocampus", "left ventricle", *LESIONS)),
    ("trust-region", "histograms", histograms, ("photos",)),
    ("normalized-cut", "strokes", strokes, ("hippocampus", *LESIONS, "spleen")),
    ("normalized-cut", "scribbles", partial(scribbles, "scribbles"), ("left ventricle", "photos")),
    ("normalized-cut", "dense scribbles", partial(scribbles, "scribbles2"), ("photos",)),
    ("mixture", "brain", tissues, ("BrainWeb", "BrainWeb, noisy", "IBSR")),
    ("level-set", "eroded by 3", partial(grown, -3), ("left ventricle", "glioma")),
    ("level-set", "dilated by 3", partial(grown, 3), LESIONS),
    ("level-set", "dilated by 1", partial(grown, 1), ("hippocampus",)),
    ("level-set", "network", network, ("atrium",)),
]


def score(method: str, case: Case, options: list[Argument]) -> tuple[float, float, bool]:
    """The start's Dice, the result's, and whether it warned."""
    run = harness.measure(method, case.image, *options, repeats=1)
    if method == "mixture":
        # IBSR's truth counts the fluid in the sulci as grey matter, so its fluid is not scored.
        classes = (2, 3) if case.image.parent.name == "ibsr" else (1, 2, 3)
        result = float(np.mean([harness.dice(run.labels == k, case.labels == k) for k in classes]))
    else:
        result = harness.dice((run.labels == 1) & (case.labels != UNDECIDED), case.truth)
    start = np.nan if case.start is None else harness.dice(case.start & (case.labels != UNDECIDED), case.truth)
    return start, result, bool(run.report["warnings"])


def main(data: Path, only: str) -> None:
    print(
        "| Method | Marks | Set (cases) | Start | Result | Worst | Below start | Warned |", "|" + "---|" * 8, sep="\n"
    )
    for method, name, options_for, sets in (row for row in ROWS if row[0].startswith(only)):
        for title in sets:
            cases = (Case(path, SETS[title][1]) for path in sorted(data.glob(f"{SETS[title][0]}_image.*")))
            starts, results, warned = np.array([score(method, case, options_for(case)) for case in cases]).T
            start, below = (
                ("", "") if np.isnan(starts[0]) else (f"{starts.mean():.3f}", (results < starts - 0.005).sum())
            )
            cells = [f"`{method}`", name, f"{title} ({len(results)})", start, f"{results.mean():.3f}"]
            print("", *cells, f"{results.min():.2f}", below, f"{warned.sum():.0f}", "", sep=" | ", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit("Name the folder of public data and, for one method's rows alone, that method.")
    main(Path(sys.argv[1]), "".join(sys.argv[2:]))
