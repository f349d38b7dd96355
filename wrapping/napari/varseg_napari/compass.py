"""The letters that say which way a slice lies, and the three planes."""

from typing import Any

from varseg_napari.orientation import LETTERS, PLANES
from varseg_napari.source import KEY, Source


def caption_of(viewer: Any) -> Any:
    """napari moved it in 0.9."""
    return viewer.canvas.overlays.text if hasattr(viewer, "canvas") else viewer.text_overlay


def camera_of(viewer: Any) -> Any:
    """That too."""
    return viewer.scene.camera if hasattr(viewer, "scene") else viewer.camera


class _Compass:
    """Equal to any other, so that a viewer's events hold only one."""

    def __init__(self, viewer: Any) -> None:
        self._viewer = viewer

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Compass)

    def __hash__(self) -> int:
        return 0

    def __call__(self, event: Any = None) -> None:
        dims, caption = self._viewer.dims, caption_of(self._viewer)
        sources = [layer.metadata.get(KEY) for layer in self._viewer.layers]
        is_anatomical = any(isinstance(one, Source) and one.orientation.is_anatomical for one in sources)
        if any(isinstance(one, Source) for one in sources):
            _name_sliders(dims, is_anatomical)
        axes = [axis - dims.ndim + 3 for axis in dims.displayed]
        if is_anatomical and len(axes) == 2 and min(axes) >= 0:
            (top, bottom), (left, right) = (tuple(LETTERS[axis]) for axis in axes)
            caption.text = f"    {top}\n{left}  +  {right}\n    {bottom}"
            caption.color, caption.font_size, caption.position, caption.visible = "gold", 13, "top_left", True
        elif "  +  " in caption.text:
            caption.text, caption.visible = "", False


def _name_sliders(dims: Any, is_anatomical: bool) -> None:
    """napari numbers them. Names that the user gave stay."""
    ours = ("frame", *(name.lower() for name in PLANES)) if is_anatomical else ("frame", "z", "y", "x")
    names = ("",) * dims.ndim + ours
    wanted = zip(dims.axis_labels, names[-dims.ndim :], strict=True)
    dims.axis_labels = tuple(
        name if name and (own.lstrip("-").isdigit() or own in "zyx") else own for own, name in wanted
    )


def _widen_contrast_range(event: Any) -> None:
    """A reader can set only the window, and napari then ends the slider there."""
    layer = event.value
    if KEY in layer.metadata and not getattr(layer, "rgb", True):
        low, high = layer.contrast_limits
        layer.contrast_limits_range = min(low, float(layer.data.min())), max(high, float(layer.data.max()))


def show_letters(viewer: Any) -> None:
    """From now on, whenever a scan with an orientation is open."""
    compass, layers, dims = _Compass(viewer), viewer.layers.events, viewer.dims.events
    for event in (layers.inserted, layers.removed, dims.order, dims.ndisplay, dims.ndim):
        event.connect(compass)
    layers.inserted.connect(_widen_contrast_range)
    compass()


def plane_of(viewer: Any) -> str | None:
    last = tuple(axis - viewer.dims.ndim + 3 for axis in viewer.dims.order[-3:])
    return next((name for name, order in PLANES.items() if order == last), None)


def show_plane(viewer: Any, name: str) -> None:
    """It keeps the zoom. If the plane then does not fit into the view, the crosshair comes to the middle."""
    dims, camera, extra = viewer.dims, camera_of(viewer), viewer.dims.ndim - 3
    if extra < 0:
        return
    zoom, was_flat = camera.zoom, dims.ndisplay == 2
    dims.ndisplay = 2
    dims.order = (*range(extra), *(axis + extra for axis in PLANES[name]))
    if was_flat:
        is_cropped = zoom > 1.2 * camera.zoom  # napari has just fitted the whole plane.
        camera.zoom = zoom
        if is_cropped:
            camera.center = tuple(dims.point[axis] for axis in dims.displayed)
