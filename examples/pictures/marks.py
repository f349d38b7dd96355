"""segment.png: each kind of mark on the head, with the outline of what it gives."""

import warnings
from typing import Any

import numpy as np
from matplotlib import pyplot
from slices import INSIDE, OUTSIDE, SHAPE, dots, head, outline, save, show

import varseg

VENTRICLE, EYE = (80, 122, 93), (54, 188, 34)


def main() -> None:
    warnings.simplefilter("ignore", varseg.SegmentationWarning)
    image = head()
    x, y, z = np.ogrid[: image.shape[0], : image.shape[1], : image.shape[2]]
    figure, panels = pyplot.subplots(2, 4, figsize=(12, 6.4), layout="constrained")
    free = iter(panels.flat)

    def panel(title: str, editor: varseg.Editor, centre: tuple[int, int, int], reach: int = 26) -> Any:
        axes = next(free)
        show(axes, image.get_fdata(), centre, reach, f"{title}: {editor.volumes[1] / 1000:.1f} ml")
        outline(axes, editor.labels(), centre[2])
        return axes

    def marked(kind: str, *arguments: Any) -> varseg.Editor:
        editor = varseg.Editor(image, coordinates="voxel")
        getattr(editor, kind)(*arguments)
        return editor

    middle, other = (90, 108, 93), (100, 118, 93)
    editor = marked("click", VENTRICLE)
    dots(panel("A click", editor, middle, 42), [VENTRICLE])
    is_missing = not editor.labels()[other]
    editor.click(other, inside=is_missing)
    axes = panel("A correction", editor, middle, 42)
    dots(axes, [VENTRICLE])
    dots(axes, [other], INSIDE if is_missing else OUTSIDE)

    stroke = np.array([(103, 129, 93), (101, 110, 93), (112, 88, 93)])
    panel("A stroke", marked("stroke", list(stroke)), middle, 42).plot(*stroke.T[:2], color=INSIDE, linewidth=2)

    axes = panel("A box", marked("box", (38, 174, 19), (71, 203, 49)), EYE)
    axes.add_patch(pyplot.Rectangle((38, 174), 33, 29, fill=False, color=SHAPE, linewidth=1.5))
    ends = np.array([(41, 188, 34), (68, 188, 34)])
    panel("A diameter", marked("diameter", *ends), EYE).plot(*ends.T[:2], "|-", color=SHAPE)

    disc = (((x - 54.5) / 13.5) ** 2 + ((y - 188) / 11.5) ** 2 < 1) & (z == 34)
    outline(panel("An outline, 7 mm off", marked("outline", disc), (54, 188, 41)), disc, 34, SHAPE, "dashed")
    rough = (x - 58) ** 2 + (y - 185) ** 2 + (z - 34) ** 2 < (12 + 2.5 * np.sin(x / 3) * np.cos(y / 4)) ** 2
    outline(panel("A mask to repair", marked("repair", rough), EYE), rough, 34, SHAPE, "dashed")

    editor = marked("click", EYE)
    editor.volume_range("10ml", "11ml")
    dots(panel("A click and 10 to 11 ml", editor, EYE), [EYE])
    save(figure, "segment.png")


if __name__ == "__main__":
    main()
