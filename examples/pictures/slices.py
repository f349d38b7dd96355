"""What the pictures share: the head, and an axial slice of it with outlines."""

import io
import sys
from pathlib import Path
from typing import Any

import matplotlib
import nibabel
import numpy as np
from numpy.typing import NDArray
from PIL import Image

matplotlib.use("agg")
Array = NDArray[Any]
HEAD = "/usr/share/mricron/templates/ch2.nii.gz"
RESULT, INSIDE, OUTSIDE, SHAPE = "#ff4628", "#33ff33", "#33a0ff", "#ffff50"


def head() -> Any:
    """Indexed [x, y, z], which run to the right, the front and the top."""
    return nibabel.load(HEAD)


def show(axes: Any, values: Array, centre: tuple[int, int, int], reach: int, title: str, top: float = 170) -> None:
    """The patient's right is on the left, as radiologists have it."""
    axes.imshow(values[:, :, centre[2]].T, cmap="gray", vmin=0, vmax=top, interpolation="bilinear")
    axes.set(xlim=(centre[0] + reach, centre[0] - reach), ylim=(centre[1] - reach, centre[1] + reach), title=title)
    axes.set_axis_off()


def outline(axes: Any, mask: Array, level: int, colour: str = RESULT, style: str = "solid") -> None:
    if mask[:, :, level].any():
        axes.contour(np.asarray(mask[:, :, level].T, float), [0.5], colors=colour, linewidths=1.5, linestyles=style)


def dots(axes: Any, voxels: Any, colour: str = INSIDE) -> None:
    axes.scatter(*np.array(voxels).T[:2], s=45, c=colour, edgecolors="black", zorder=3)


def save(figure: Any, name: str) -> None:
    """Into the folder that the command line names."""
    drawn = io.BytesIO()
    figure.savefig(drawn, dpi=80)
    Image.open(drawn).convert("RGB").save(Path(sys.argv[1], name), optimize=True)
