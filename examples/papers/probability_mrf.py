"""Sfikas, Nikou, Heinrich and Galatsanos: figure 4, table 2 and figure 6."""

from typing import Any

import numpy as np
from page import Array, Page, coffee, draw, panels

import varseg

# For each noise: the printed objective and percentage of wrong pixels, of the raster scan and then the grid scan.
TABLE_2 = {
    25: ("43.9, 0.1", "51.9, 0.13"),
    28: ("40.5, 0.17", "47.5, 0.18"),
    47: ("27.8, 0.5", "34.6, 0.5"),
    52: ("28.3, 0.8", "33.5, 0.6"),
    95: ("28.9, 3.7", "31.5, 3.2"),
}
VARIANTS: dict[str, dict[str, Any]] = {
    "--paper": {"paper": True},
    "raster, by proportions": {"paper": True, "scan": "raster", "label_source": "proportions"},
    "tested grid, by proportions": {"paper": True, "block_test": "boundary", "label_source": "proportions"},
    "the defaults": {},
}


def phantom() -> Array:
    row, column = np.indices((128, 128))
    labels = np.ones(row.shape, np.uint8)
    labels[16:72, 13:75] = labels[91:117, 15:41] = 2
    labels[(np.hypot(row - 83, column - 81) <= 31) | (np.hypot(row - 29, column - 102) <= 13)] = 3
    return labels


def table_2(page: Page) -> None:
    truth = phantom()
    figure, rows = panels(3, 1 + len(VARIANTS))
    shown = dict(zip((28, 52, 95), rows, strict=True))
    table: list[list[object]] = [["Noise", "printed raster", "printed grid", *VARIANTS]]
    for sigma, printed in TABLE_2.items():
        image = 95.0 * truth - 65 + np.random.default_rng(0).normal(0, sigma, truth.shape)
        results = [varseg.mixture(image, **options) for options in VARIANTS.values()]
        cells = [
            f"{one.report['history']['objective'][-1]:.1f}, {100 * np.mean(one.labels != truth):.2f}" for one in results
        ]
        table.append([sigma, *printed, *cells])
        pictures = [(image, f"4: noise {sigma}"), *zip((one.labels for one in results), VARIANTS, strict=True)]
        for axes, (picture, title) in zip(shown.get(sigma, []), pictures, strict=False):
            draw(axes, np.asarray(picture), title)
    page.show(figure, "probability-mrf")
    page.say("Table 2: the objective, and the percentage of wrong pixels.")
    page.table(table)
    page.say(
        "The grid scan's objective is the higher, as printed. Error rates within about twice the printed need two "
        "things that the text does not say: labels from the proportions, and a test of each cube. Algorithm 1 "
        "overwrites large cubes untested, and the fitted prior then freezes them."
    )


def figure_6(page: Page) -> None:
    figure, ((left, right),) = panels(1, 2)
    figure.set_figheight(3.6)
    photo = coffee()[::2, ::2]
    ends = {}
    for solver in ("euclidean", "weighted"):
        options: dict[str, Any] = {"site_solver": solver, "scan": "raster", "max_iterations": 100}
        result = varseg.mixture(photo, channel_axis=-1, paper=True, **options)
        right.plot(result.report["history"]["objective"], label=solver)
        ends[solver] = f"{result.report['history']['objective'][-1]:.2f}"
    draw(left, np.asarray(result.labels), "6: three classes of a photograph")
    right.set(xlabel="iteration", ylabel="objective")
    right.legend()
    page.show(figure, "projections")
    page.table([["After 100 iterations", *ends, "The paper"], ["objective", *ends.values(), "weighted is the higher"]])
    page.say("Neither projection maximises a site's objective, so which ends higher depends on the image.")


def redraw(page: Page) -> None:
    page.say("On the optimization of probability vector MRFs in image segmentation", "h2")
    table_2(page)
    figure_6(page)
