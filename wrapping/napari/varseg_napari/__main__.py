"""varseg-view: opens a scan in napari, ready to be clicked."""

import argparse
import os
import sys
from typing import Any

from varseg import __version__, _core


def _start(panel: Any, marks: str | None, objects: str | None, model: str | None, second: Any) -> None:
    """What a crash has left counts for more than a file that is older."""
    actions = panel.current
    if model:
        actions.files.use_model(model)
    if second is not None:
        panel.more.second.setCurrentText(second.name)
        actions.files.use_second_scan(second)
    for path, open_file in ((marks, actions.files.open_marks), (objects, actions.files.open_labels)):
        if path and not actions.work.keeper.autosave.is_newer_than(path):
            open_file(path)


def open_window(
    scan: str | None,
    marks: str | None = None,
    objects: str | None = None,
    model: str | None = None,
    channel: str | None = None,
    **options: Any,
) -> tuple[Any, Any]:
    """The viewer and its panel. A scan or a model that cannot be read raises before any window opens."""
    import napari
    from qtpy.QtCore import QTimer

    from varseg_napari.panel import SegmentPanel
    from varseg_napari.reader import image_layers
    from varseg_napari.source import Source

    source, warnings = Source.read(scan, **options) if scan else (None, [])
    other, more = Source.read(channel) if channel else (None, [])
    if model:
        _core.check_model(model)
    viewer = napari.Viewer(title=f"varseg {scan or ''}")
    panel = SegmentPanel(viewer)
    viewer.window.add_dock_widget(panel, name="Segment", add_vertical_stretch=False).show()
    for values, settings, _ in (layer for each in (source, other) if each for layer in image_layers(each)):
        viewer.add_image(values, **settings)
    second = viewer.layers[-1] if other else None
    panel.attach()
    if panel.current is not None:
        panel.more.layer_docks.setChecked(False)
        QTimer.singleShot(0, viewer.fit_to_view)  # Once the views have their sizes.
        _start(panel, marks, objects, model, second)
        if warnings or more:
            panel.current.work.said.emit("warning", " ".join(warnings + more))
    return viewer, panel


def main() -> int:
    parser = argparse.ArgumentParser(prog="varseg-view", description="Opens a scan in napari, ready to be clicked.")
    parser.add_argument("scan", nargs="?", help="an image file, or a folder of DICOM files")
    parser.add_argument("--marks", metavar="FILE", help="go on from these saved marks")
    parser.add_argument("--objects", metavar="FILE", help="open these labels as objects, unchanged")
    parser.add_argument("--channel", metavar="FILE", help="a second scan of the same subject, such as a PET")
    parser.add_argument("--model", metavar="FILE", help="a model in place of the built-in one")
    parser.add_argument("--series", metavar="N", help="among several DICOM or OME series, this number or UID")
    parser.add_argument("--time-point", type=int, metavar="N", help="only this entry of a fourth axis, from 0")
    parser.add_argument("--image-channel", type=int, metavar="N", help="only this channel, from 0")
    parser.add_argument("--nifti-form", choices=("sform", "qform"), help="which transform places a NIfTI")
    parser.add_argument("--version", action="version", version=__version__)
    options = parser.parse_args()
    for name in ("marks", "objects", "channel", "model"):
        if getattr(options, name) and not options.scan:
            parser.error(f"--{name} needs the scan that it goes with")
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
