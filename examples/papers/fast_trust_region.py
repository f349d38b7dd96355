"""Gorelick, Schmidt and Boykov: figures 4, 6, 8 and 9."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from page import Array, Page, coffee, draw, panels

import varseg

OPTIMIZERS = {"paper": "Fast Trust Region", "gradient-descent": "gradient descent", "line-search": "line search"}


def experiments() -> Iterator[tuple[str, str, Array, dict[str, Any]]]:
    """A name, what the paper reports, the image, and the keywords."""
    y, x = np.indices((100, 100)) - 49.5
    angle = np.arctan2(y, x)
    blob = np.hypot(x, y) < 28 * (1 + 0.35 * np.cos(3 * angle) + 0.2 * np.sin(5 * angle))
    yield "4: volume", "a disc", np.zeros(blob.shape), {"initial": blob, "volume_range": [int(blob.sum())] * 2}

    bright = (np.hypot(x / 30, y / 17) < 1 + 0.12 * np.cos(3 * angle)) | (np.hypot(x, y - 36) < 11)
    organ = 100 * bright + np.random.default_rng(0).normal(0, 25, blob.shape)
    shape = {"initial": np.hypot((x - 2) / 30, y / 17) < 1, "keep_shape": True}
    yield "6: moments", "10 to 100 times as fast as the others", organ, shape

    photo = coffee()
    y, x = np.indices(photo.shape[:2])
    cup = np.hypot((x - 72.5) / 30, (y - 28.5) / 24.5) < 1
    box = (abs(x - 72) < 38) & (abs(y - 32) < 30)
    for name, distance in (("8: KL", "kl"), ("9: Bhattacharyya", "bhattacharyya")):
        options = {"initial": box, "histogram_from": cup, "match_histogram": distance, "channel_axis": -1}
        yield name, "gradient descent is stuck; line search is about 100 times as slow", photo, options


def redraw(page: Page) -> None:
    page.say("Fast Trust Region for Segmentation", "h2")
    figure, rows = panels(4, 4)
    table: list[list[object]] = [["Figure", *(f"{name}: cuts, energy" for name in OPTIMIZERS.values()), "The paper"]]
    for row, (name, printed, image, options) in zip(rows, experiments(), strict=True):
        cells = []
        for axes, (optimizer, title) in zip(row, OPTIMIZERS.items(), strict=False):
            settings: dict[str, Any] = {"optimizer": optimizer, "max_cuts": 1000, **options}
            result = varseg.trust_region(image, paper=True, **settings)
            history, figures = result.report["history"], result.report["figures"]
            draw(axes, image, f"{name}\n{title}", options["initial"], np.asarray(result.labels))
            row[-1].semilogx(history["cuts"], history["energy"], ".-", markersize=3, label=title)
            limit = " (the limit)" * (result.report["stop_reason"] == "iteration-limit")
            cells.append(f"{figures['cuts'][0]:.0f}{limit}, {figures['energy'][0]:.1f}")
        row[-1].set(xlabel="cuts", ylabel="energy")
        table.append([name, *cells, printed])
    rows[0][-1].legend()
    page.show(figure, "fast-trust-region")
    page.table(table)
    page.say(
        "Cuts stand in for the paper's seconds. With the printed weight the disc ends about an eighth too small. The "
        "paper gives no unit for the moments' coordinates; in pixels its weight allows no move, so ours are whitened."
    )
