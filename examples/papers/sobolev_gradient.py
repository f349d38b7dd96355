"""Renka: figures 1 to 3, and table 1."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from page import Array, Page, coins, draw, panels

import varseg

METHODS: dict[str, dict[str, Any]] = {
    "full grid, L2": {"full_grid": True, "gradient": "l2"},
    "full grid, Sobolev": {"full_grid": True},
    "band, L2": {"gradient": "l2"},
    "band, Sobolev": {},
}


def pictures() -> Iterator[tuple[str, Array, tuple[int, ...]]]:
    """Each with the printed iterations for the picture that it stands in for."""
    yield "1: two coins, for two cells", coins(), (210, 70, 160, 62)
    y, x = np.indices((84, 84)) - 41.5
    objects = (np.hypot(x + 17, y + 12) < 14) | ((abs(x - 16) < 11) & (abs(y - 14) < 15))
    yield "2: two objects", np.where(objects, 200.0, 50.0), (310, 110, 260, 71)
    x, y = np.indices((342, 342)) - 170.5
    radius = np.where(y > 0, np.hypot(x, y), np.abs(x))
    yield "3: a horseshoe", np.where((radius >= 60) & (radius <= 120) & (y > -120), 200.0, 50.0), (820, 190, 640, 174)


def redraw(page: Page) -> None:
    page.say("Image segmentation with a Sobolev gradient method", "h2")
    figure, rows = panels(3, len(METHODS))
    table: list[list[object]] = [["Picture", *METHODS]]
    for row, (name, image, printed) in zip(rows, pictures(), strict=True):
        start = np.pad(np.ones(np.subtract(image.shape, 6), bool), 3)
        cells = []
        for axes, (method, options), count in zip(row, METHODS.items(), printed, strict=True):
            result = varseg.level_set(image, initial=start, motion="shrink", paper=True, **options)
            draw(axes, image, f"{name[0]}: {method}", start, np.asarray(result.labels))
            cells.append(f"{result.report['iterations']} ({count}), {1000 * result.report['seconds']:.0f} ms")
        table.append([name, *cells])
    page.show(figure, "sobolev-gradient")
    page.say("Table 1: our iterations, the printed ones, and our time.")
    page.table(table)
    page.say(
        "The Sobolev gradient needs several times fewer iterations, as printed. It does not always save time: the "
        "paper's times include drawing each step, and ours do not. The stop rule is ours, as the paper's L2 runs were "
        "stopped by eye. The airplane is left out."
    )
