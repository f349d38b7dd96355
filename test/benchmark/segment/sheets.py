"""Contact sheets: a slice through each object, with the truth in green and the result in red."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from boxes import Box, bounds
from habits import Run
from harness import Array
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage
from sitting import Sitting
from tables import where
from targets import Target

SHOWN = (("click", "wide"), ("edge", "large"), ("click", "fine"))
COUNTS = (1, 3, 10)
FOLDER = Path(__file__).resolve().parents[3] / "build/segment-sheets"
SIDE, TITLE, GAP = 256, 18, 10  # in pixels


def view(target: Target) -> Box:
    """A square round the object on its largest slice, as far as the image goes."""
    position = int(np.argmax(target.areas))
    box, spacing = bounds(target.truth[target.plane(position)]), np.delete(target.spacing, target.across)
    width = max(1.6 * max((side.stop - side.start) * step for side, step in zip(box, spacing, strict=True)), 40)
    sides = [
        slice(max(round((side.start + side.stop - count) / 2), 0), round((side.start + side.stop + count) / 2))
        for side, count in zip(box, width / spacing, strict=True)
    ]
    sides.insert(target.across, slice(position, position + 1))
    return tuple(sides)


def greys(values: Array, truth: Array) -> Array:
    """A window about the object's intensity, wide enough for it and half of what is round it, so air and bone clip."""
    middle = np.median(values[truth])
    offsets = np.abs(values - middle)
    reach = max(2 * np.percentile(offsets[truth], 90), 1.5 * np.median(offsets[~truth]) if not truth.all() else 0)
    return np.clip(128 + 127 * (values - middle) / (reach or 1), 0, 255).astype(np.uint8)


def outlined(target: Target, region: Box, found: Array) -> Array:
    image, truth, labels = (each.squeeze(target.across) for each in (target.image[region], target.truth[region], found))
    extent = np.array(truth.shape) * np.delete(target.spacing, target.across)
    height, width = (max(round(SIDE * length / extent.max()), 1) for length in extent)
    grey = Image.fromarray(greys(image.astype(float), truth)).resize((width, height), Image.Resampling.BILINEAR)
    pixels = np.array(grey.convert("RGB"))
    for mask, colour, thickness in ((truth, (0, 220, 0), 2), (labels == 1, (255, 40, 40), 1)):
        large = np.asarray(Image.fromarray(mask).resize((width, height), Image.Resampling.NEAREST))
        pixels[large & ~ndimage.binary_erosion(large, iterations=thickness)] = colour
    return pixels


def tile(sitting: Sitting, region: Box) -> Array:
    return outlined(sitting.target, region, sitting.editor.labels(region))


def shots(target: Target) -> dict[int, Callable[[Sitting], Array]]:
    return dict.fromkeys(COUNTS, partial(tile, region=view(target)))


def sheet(runs: list[Run], columns: int) -> Image.Image:
    width, height = len(COUNTS) * SIDE + GAP, SIDE + 2 * TITLE
    page = Image.new("RGB", (columns * width, -(-len(runs) // columns) * height))
    pen, font = ImageDraw.Draw(page), ImageFont.load_default(TITLE - 3)
    for index, run in enumerate(runs):
        left, top = index % columns * width, index // columns * height
        pen.text((left, top), f"{run.set}, {run.name}", "yellow", font)
        for place, (count, pixels) in enumerate(zip(COUNTS, run.tiles, strict=True)):
            title = f"click {count}: Dice {run.dice[count - 1]:.2f}" + ", warns" * run.warned[count - 1]
            pen.text((left + place * SIDE, top + TITLE), title, "white", font)
            page.paste(Image.fromarray(pixels), (left + place * SIDE, top + 2 * TITLE))
    return page


def write(runs: list[Run]) -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    for habit, group in SHOWN:
        members = where(runs, habit=habit, group=group)
        columns, count = (2, 12) if len(members) <= 24 else (3, 21)
        for old in FOLDER.glob(f"{group}-*.png") if members else ():
            old.unlink()
        for number, first in enumerate(range(0, len(members), count), 1):
            page, file = sheet(members[first : first + count], columns), FOLDER / f"{group}-{number}.png"
            page.thumbnail((1800, 1800))
            page.save(file)
            print(f"Wrote {file}")
