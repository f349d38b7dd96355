"""Repeats the paper's Table 1: its four methods, shrinking from a rectangle."""

from collections.abc import Iterator

import numpy as np
from harness import Array, data_folder, dice, measure, write
from PIL import Image

METHODS = {
    "full L2": ("--full-grid", "--gradient", "l2"),
    "full Sobolev": ("--full-grid",),
    "band L2": ("--gradient", "l2"),
    "band Sobolev": (),
}
PRINTED_ITERATIONS = {"twocells": (210, 70, 160, 62), "twoObj": (310, 110, 260, 71), "horseshoe": (820, 190, 640, 174)}


def pictures() -> Iterator[tuple[str, Array]]:
    if folder := data_folder():
        for name in ("twocells", "twoObj"):
            yield name, np.asarray(Image.open(folder / f"levelset/{name}_image.png").convert("L"))
    # The paper's horseshoe is not public; this one has its size.
    x, y = np.indices((342, 342)) - 170.5
    radius = np.where(y > 0, np.hypot(x, y), np.abs(x))
    yield "horseshoe", np.where((radius >= 60) & (radius <= 120) & (y > -120), 200, 50)


def table_1() -> None:
    print("\nTable 1: iterations to our stop rule (as printed), seconds, and Dice with the full-grid L2 result")
    for name, pixels in pictures():
        image = write("picture", pixels.astype(np.float32))
        start = write("rectangle", np.pad(np.ones(np.subtract(pixels.shape, 10), bool), 5))
        common = ("--paper", "--initial", start, "--motion", "shrink")
        runs = {
            method: measure("level-set", image, *common, *options, repeats=1) for method, options in METHODS.items()
        }
        for (method, run), printed in zip(runs.items(), PRINTED_ITERATIONS[name], strict=True):
            agreement = dice(run.labels > 0, runs["full L2"].labels > 0)
            print(
                f"{name:10} {method:13} {run.report['iterations']:5} ({printed:3}) {run.seconds:7.3f} s {agreement:.3f}"
            )
