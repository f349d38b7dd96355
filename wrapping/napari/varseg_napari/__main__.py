"""varseg-view: opens a scan in napari, ready to be clicked."""

import argparse
import os
import sys
from typing import Any

from varseg import __version__


def open_window(scan: str | None, marks: str | None = None, **options: Any) -> tuple[Any, Any]:
    """The viewer and its panel. A file that cannot be read raises before any window opens."""
    import napari

    from varseg_napari.panel import SegmentPanel
    from varseg_napari.reader import image_layers
    from varseg_napari.source import Source

    source, warnings = Source.read(scan, **options) if scan else (None, [])
    viewer = napari.Viewer(title=f"varseg {scan or ''}")
    panel = SegmentPanel(viewer)
    viewer.window.add_dock_widget(panel, name="Segment")
    for values, settings, _ in image_layers(source) if source else []:
        viewer.add_image(values, **settings)
    panel.attach()
    if panel.current is not None:
        if marks:
            panel.current.work.reopen(marks)
        if source and len(source.orientation.shape) > 3:
            warnings.append("A click here segments across time too. To take one time point, give --time-point.")
        if warnings:
            panel.current.work.said.emit("warning", " ".join(warnings))
    return viewer, panel


def main() -> int:
    parser = argparse.ArgumentParser(prog="varseg-view", description="Opens a scan in napari, ready to be clicked.")
    parser.add_argument("scan", nargs="?", help="an image file, or a folder of DICOM files")
    parser.add_argument("--marks", metavar="FILE", help="go on from these saved marks")
    parser.add_argument("--series", metavar="N", help="among several DICOM or OME series, this number or UID")
    parser.add_argument("--time-point", type=int, metavar="N", help="only this entry of a fourth axis, from 0")
    parser.add_argument("--image-channel", type=int, metavar="N", help="only this channel, from 0")
    parser.add_argument("--nifti-form", choices=("sform", "qform"), help="which transform places a NIfTI")
    parser.add_argument("--version", action="version", version=__version__)
    options = parser.parse_args()
    if options.marks and not options.scan:
        parser.error("--marks needs the scan that they were made on")
    try:
        import napari
    except ImportError:
        sys.exit('varseg-view needs napari. Install it: pip install "varseg[napari]"')
    if sys.platform == "linux" and not os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}:
        sys.exit("varseg-view needs a display. Without one, use varseg segment.")
    try:
        window = open_window(**vars(options))
    except ValueError as error:
        sys.exit(f"varseg-view: {error}")
    napari.run()
    del window
    return 0


if __name__ == "__main__":
    sys.exit(main())
