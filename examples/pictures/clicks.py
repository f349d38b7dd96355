"""clicks.gif: the real viewer on the head, under a scripted hand."""

import sys
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont
from screen import Hand, pump, start_display
from slices import HEAD

WIDTH = 880


def main() -> None:
    start_display()
    from varseg_napari.__main__ import open_window

    hand = Hand(*open_window(HEAD))
    frames = []

    def at(x: int, y: int, z: int) -> Any:
        """From the file's voxel."""
        return hand.work.source.orientation.shown_indices((z, y, x))

    def film(caption: str) -> None:
        pump(1.5)  # For the surface.
        frame = hand.screenshot()
        font = ImageFont.load_default(28)
        ImageDraw.Draw(frame).text((300, 720), caption, "white", font, "mm", stroke_width=3, stroke_fill="black")
        frames.append(frame.resize((WIDTH, WIDTH * frame.height // frame.width), Image.Resampling.LANCZOS))

    hand.scroll_to(at(80, 122, 93))
    film("varseg-view ch2.nii.gz")
    hand.click(at(80, 122, 93))
    film("Click")
    hand.click(at(110, 92, 93))
    film("Click what is missing")
    hand.key("w")
    film("W: the next plane")
    hand.key("w")
    hand.key("n")
    hand.key("shift+b")
    hand.drag([at(115, 28, 50), at(115, 60, 30), at(115, 94, 8)])
    film("N: the next object. Drag a box")
    hand.key("n")
    hand.key("shift+c")
    hand.click(at(90, 103, 38))
    film("N, and click")

    strip = Image.new("RGB", (WIDTH, frames[0].height * len(frames)))
    for place, frame in enumerate(frames):
        strip.paste(frame, (0, place * frame.height))
    # Enough greys that the scan shows no bands.
    palette = strip.quantize(192, Image.Quantize.MAXCOVERAGE)
    palette.putpalette([*(palette.getpalette() or [])[: 3 * 192], *(4 * (part // 3) for part in range(3 * 64))])
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(Path(sys.argv[1], "clicks.gif"), save_all=True, append_images=rest, duration=1700, loop=0)


if __name__ == "__main__":
    main()
