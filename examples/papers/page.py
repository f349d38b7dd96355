"""The page that the redrawn figures go on, and the pictures that they share."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from skimage import data, transform

Array = NDArray[Any]
STYLE = "body{font-family:sans-serif;max-width:62em;margin:auto} td,th{padding:0 .8em;text-align:left} img{width:100%}"
CREDITS = (
    "The papers' own images are not ours to use. These are phantoms, and photographs from scikit-image that are in the "
    "public domain or under CC0: coffee by Rachel Michetti, and coins from the Brooklyn Museum."
)


class Page:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._parts = [f"<!doctype html><meta charset=utf-8><title>The papers</title><style>{STYLE}</style>"]
        self.say(CREDITS)

    def say(self, text: str, tag: str = "p") -> None:
        print(text, flush=True)
        self._parts.append(f"<{tag}>{escape(text)}</{tag}>")

    def table(self, rows: Iterable[Sequence[object]]) -> None:
        """The first row is the header."""
        self._parts.append("<table>")
        for number, row in enumerate(rows):
            print(*row, sep=" | ", flush=True)
            self._parts += ["<tr>", *(f"<{'td' if number else 'th'}>{escape(str(cell))}" for cell in row)]
        self._parts.append("</table>")

    def show(self, figure: Figure, name: str) -> None:
        figure.savefig(self._folder / f"{name}.png", dpi=90)
        self._parts.append(f'<img src="{name}.png" alt="{name}">')

    def save(self) -> None:
        (self._folder / "index.html").write_text("\n".join(self._parts), encoding="utf-8")


def panels(rows: int, columns: int) -> tuple[Figure, Any]:
    figure = Figure((12, 10.5 / columns * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)


def draw(axes: Any, image: Array, title: str, *outlines: Array) -> None:
    """The last outline is the result, and those before it are marks."""
    axes.imshow(image, cmap="gray")
    for mask, colour in zip(outlines[::-1], ("red", "yellow", "cyan"), strict=False):
        if 0 < np.count_nonzero(mask) < mask.size:
            axes.contour(mask.astype(float), [0.5], colors=colour, linewidths=1.3)
    axes.set_title(title)
    axes.set_axis_off()


def coffee() -> Array:
    return np.asarray(255 * transform.resize(data.coffee(), (100, 150))).astype(np.uint8)


def coins() -> Array:
    return np.asarray(data.coins()[160:228, 70:184])
