"""A picture for each single method's page, and the walk-through's preview."""

import sys
import warnings
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from matplotlib import pyplot
from scipy import ndimage
from slices import HEAD, OUTSIDE, SHAPE, dots, head, outline, save, show

import varseg

MIDDLE = (90, 112, 93)
CLICKS = [(81, 122, 93), (100, 122, 93)]


def row(count: int) -> tuple[Any, Any]:
    return pyplot.subplots(1, count, figsize=(3.4 * count, 3.7), layout="constrained")


def values(image: Any) -> Any:
    return np.asarray(image.dataobj)


def trust_region(image: Any) -> None:
    figure, panels = row(3)
    for axes, (least, most) in zip(panels, ((5, 6), (12, 16), (28, 30)), strict=True):
        found = varseg.trust_region(
            image, seed=CLICKS, seed_radius=3, coordinates="voxel", volume_range=f"{least}ml,{most}ml"
        )
        show(axes, values(image), MIDDLE, 45, f"Two seeds and {least} to {most} ml")
        outline(axes, values(found.labels), MIDDLE[2])
        dots(axes, CLICKS)
    save(figure, "trust-region.png")


def normalized_cut(image: Any) -> None:
    figure, panels = row(3)
    strokes = np.zeros(image.shape, np.uint8)
    strokes[79:82, 108:130, 93] = strokes[99:102, 108:130, 93] = 1
    strokes[60:62, 80:150, 93] = strokes[119:121, 80:150, 93] = strokes[60:121, 152:154, 93] = 2
    found = varseg.normalized_cut(
        image, seeds=strokes, relaxed=True, coordinates="voxel", box=[45, 65, 70, 135, 160, 110]
    )
    show(panels[0], values(image), MIDDLE, 45, "Strokes")
    outline(panels[0], strokes == 1, MIDDLE[2], "#33ff33")
    outline(panels[0], strokes == 2, MIDDLE[2], OUTSIDE)
    show(panels[1], values(found.relaxed), MIDDLE, 45, "The relaxed solution", 1)
    show(panels[2], values(image), MIDDLE, 45, "The object")
    outline(panels[2], values(found.labels) == 1, MIDDLE[2])
    save(figure, "normalized-cut.png")


def mixture(image: Any) -> None:
    figure, panels = row(3)
    brain = values(nibabel.load(HEAD.replace("ch2", "ch2bet"))) > 0
    found = varseg.mixture(image, mask=brain, bias_degree=2, partial_volumes=True)
    show(panels[0], values(image), MIDDLE, 98, "A T1 scan and its mask")
    outline(panels[0], brain, MIDDLE[2], SHAPE)
    show(panels[1], values(found.labels), MIDDLE, 98, "Three classes", 3)
    show(panels[2], values(found.partial_volumes)[..., 1], MIDDLE, 98, "Grey matter's partial volume", 1)
    save(figure, "mixture.png")


def level_set(image: Any) -> None:
    figure, panels = row(2)
    centre = (54, 188, 34)
    x, y, z = np.ogrid[: image.shape[0], : image.shape[1], : image.shape[2]]
    rough = (x - 56) ** 2 + (y - 186) ** 2 + (z - 34) ** 2 < (11 + 2 * np.sin(x / 3) * np.cos(y / 4)) ** 2
    seed = ndimage.binary_dilation((x == 54) & (y == 186) & (z == 34), iterations=4)
    runs: list[tuple[str, Any, Any]] = [("A rough mask, refined", rough, "refine"), ("A seed, grown", seed, "grow")]
    for axes, (title, start, motion) in zip(panels, runs, strict=True):
        show(axes, values(image), centre, 26, title)
        outline(axes, start, centre[2], SHAPE, "dashed")
        outline(axes, values(varseg.level_set(image, initial=start, motion=motion).labels), centre[2])
    save(figure, "level-set.png")


def preview() -> None:
    path = Path(sys.argv[1], "preview.png")
    varseg.segment(HEAD, seed=CLICKS, coordinates="voxel").save(preview=path)


if __name__ == "__main__":
    warnings.simplefilter("ignore", varseg.SegmentationWarning)
    for picture in (trust_region, normalized_cut, mixture, level_set):
        picture(head())
    preview()
