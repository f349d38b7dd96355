"""napari's reader and writer contributions, for every format that the command takes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import napari
import numpy as np
from napari.layers import Image
from napari.utils.notifications import show_warning
from npe2 import PluginManager

from varseg import _core
from varseg_napari.compass import show_letters
from varseg_napari.orientation import Array
from varseg_napari.source import KEY, Source

LayerData = tuple[Array, dict[str, Any], str]
CT_WINDOWS = {"Soft tissue": (-160, 240), "Lung": (-1350, 150), "Bone": (-500, 1300), "Brain": (0, 80)}
ENDINGS = tuple(ending for endings in _core.endings().values() for ending in endings)
_CHANNEL_COLOURS = ("green", "magenta", "cyan", "yellow", "red", "blue")


def stem_of(path: str) -> str:
    name = Path(path).absolute().name
    ending = max((one for one in (*ENDINGS, ".seg.nrrd") if name.lower().endswith(one)), key=len, default="")
    return name[: len(name) - len(ending)]


def _sample(picture: Array) -> Array:
    step = max(round((picture.size / 200_000) ** (1 / picture.ndim)), 1)
    values = picture[(slice(None, None, step),) * picture.ndim].ravel()
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)


def is_ct(picture: Array) -> bool:
    """Only Hounsfield units put air far below 0, much tissue near it, and little between."""
    values = _sample(picture).astype(float)
    air, tissue, between = (np.mean((a < values) & (values < b)) for a, b in ((-4e3, -700), (-150, 150), (-700, -300)))
    return bool(air > 0.001 and tissue > max(0.02, float(between)))


def window_of(picture: Array) -> tuple[float, float]:
    if is_ct(picture):
        return CT_WINDOWS["Soft tissue"]
    low, high = np.percentile(_sample(picture), (0.5, 99.8))
    return (float(low), float(high)) if low < high else (float(low), max(float(_sample(picture).max()), low + 1))


def image_layers(source: Source) -> list[LayerData]:
    pictures, layers = source.pictures(), []
    for number, picture in enumerate(pictures):
        settings = {"name": stem_of(source.path), "metadata": {KEY: source}, **source.placement()}
        settings["rgb"] = picture.ndim > len(source.orientation.shape)
        if not settings["rgb"]:
            settings["contrast_limits"] = window_of(picture)
        if len(pictures) > 1:
            colour = _CHANNEL_COLOURS[number % len(_CHANNEL_COLOURS)]
            settings |= {"name": f"{settings['name']} channel {number}", "colormap": colour, "blending": "additive"}
        layers.append((picture, settings, "image"))
    return layers


def let_show_through(viewer: Any, image: Any) -> list[str]:
    """Makes the opaque images that lie over this one see-through, as a PET is shown on a CT. Returns their names."""
    above = list(viewer.layers)[viewer.layers.index(image) + 1 :]
    opaque = [one for one in above if isinstance(one, Image) and one.opacity == 1 and one.blending != "additive"]
    for layer in opaque:
        layer.opacity = 0.45
        if layer.colormap.name == "gray" and not layer.rgb:
            layer.colormap = "inferno"
    return [layer.name for layer in opaque]


def _is_labels(source: Source, viewer: Any) -> bool:
    """A few whole numbers among many zeros, opened on top of an image."""
    if source.values.dtype.kind == "f" or source.values.shape[-1] > 1 or viewer is None or not viewer.layers:
        return False
    values = _sample(source.values[..., 0])
    return bool(values.min() == 0 and len(np.unique(values)) <= 120 and np.mean(values == 0) > 0.3)


def _is_dicom(path: str) -> bool:
    try:
        with open(path, "rb") as file:
            return file.read(132)[128:] == b"DICM" or path.lower().endswith((".dcm", ".ima"))
    except OSError:
        return False


def read(paths: str | list[str]) -> list[LayerData]:
    """Several paths are slices, and open the whole series that they belong to."""
    if isinstance(paths, str) or len(paths) == 1:
        source, warnings = Source.read(paths if isinstance(paths, str) else paths[0])
    else:
        source, warnings = Source.read(str(Path(paths[0]).parent), series=paths[0])
    for warning in warnings:
        show_warning(warning)
    viewer = napari.current_viewer()
    if viewer is not None:
        show_letters(viewer)
    if _is_labels(source, viewer):
        settings = {"name": stem_of(source.path), "metadata": {KEY: source}, **source.placement()}
        return [(np.array(source.pictures()[0]), settings, "labels")]
    return image_layers(source)


def get_reader(path: str | list[str]) -> Callable[[str | list[str]], list[LayerData]] | None:
    paths = [path] if isinstance(path, str) else path
    if len(paths) == 1 and (Path(paths[0]).is_dir() or paths[0].lower().endswith(ENDINGS)):
        return read
    return read if len({Path(one).parent for one in paths}) == 1 and all(map(_is_dicom, paths)) else None


def _write_by_another(path: str, data: Array, attributes: dict[str, Any]) -> list[str]:
    """napari tries only the first writer that claims an ending, so a layer that is not ours is passed on."""
    for writer in PluginManager.instance().iter_compatible_writers(["labels"]):
        if not writer.command.startswith("varseg.") and Path(path).suffix.lower() in writer.filename_extensions:
            takes_one = sum(kind.bounds[1] - 1 for kind in writer.layer_type_constraints()) <= 1
            written = writer.exec(
                args=(path, data, attributes) if takes_one else (path, [(data, attributes, "labels")])
            )
            return [written] if isinstance(written, str) else list(written or [])
    raise ValueError(f'"{attributes["name"]}" was not made by varseg, so its grid is unknown. Use another writer.')


def write_labels(path: str, data: Array, attributes: dict[str, Any]) -> list[str]:
    """napari's own writer would store the shown axes, which need not be the file's."""
    source = attributes["metadata"].get(KEY)
    if not isinstance(source, Source) or np.shape(data) != source.orientation.shown_shape:
        return _write_by_another(path, data, attributes)
    for warning in source.write(path, np.asarray(data)):
        show_warning(warning)
    return [path]
