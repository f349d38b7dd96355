"""Each package's images as the core's volumes, and back. No package is imported before the caller has done so."""

import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from varseg import _core

Array = NDArray[Any]


@dataclass
class Grid:
    """Where an array's voxels lie, in ITK's terms: the first entry is for the array's last axis."""

    spacing: Sequence[float]
    origin: Sequence[float]
    direction: Array
    has_position: bool = True
    fields: dict[str, str] = field(default_factory=dict)
    nifti_header: bytes = b""
    """If there is one, the core places the voxels by it, as it does those of a file."""

    @staticmethod
    def bare(spacing: Sequence[float]) -> "Grid":
        """The axes point so that a point's coordinates come in the order of the array's axes."""
        return Grid(spacing[::-1], [0.0] * len(spacing), np.eye(len(spacing))[::-1], has_position=False)


def plain_numbers(values: Array, name: str) -> Array:
    """Contiguous, in this machine's byte order and in a type that the core has. A copy only where needed."""
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} holds {values.dtype}. Give real numbers.")
    if values.size == 0:
        raise ValueError(f"{name} is empty: its shape is {values.shape}.")
    dtype = np.dtype(np.uint8) if values.dtype.kind == "b" else values.dtype.newbyteorder("=")
    if dtype.kind == "f" and dtype.itemsize not in (4, 8):
        dtype = np.dtype(np.float32)
    return np.require(values, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def to_volume(values: Array, grid: Grid, name: str, is_colour: bool = False) -> _core.Volume:
    """`values` has the grid's axes, slowest first, and perhaps one more for channels."""
    axes = len(grid.spacing)
    if not 2 <= axes <= 5:
        raise ValueError(f"{name} has {axes} axes. Give an image with 2, 3 or 4.")
    values = plain_numbers(values if values.ndim > axes else values[..., np.newaxis], name)
    return _core.Volume(
        values,
        values.dtype.name,
        name=name,
        spacing=[float(step) for step in grid.spacing],
        origin=[float(place) for place in grid.origin],
        direction=[float(entry) for entry in np.ravel(grid.direction)],
        has_position=grid.has_position,
        is_colour=is_colour and values.shape[-1] in (3, 4),
        fields=grid.fields,
        nifti_header=grid.nifti_header,
    )


class Kind:
    """One image as its package holds it."""

    def __init__(self, image: Any, name: str) -> None:
        self.image = image
        self.name = name

    def array(self) -> Array:
        """As the package's users index it."""
        raise NotImplementedError

    def source(self) -> _core.Volume | bytes:
        raise NotImplementedError

    def in_memory_order(self, values: Array) -> Array:
        """An array that is indexed like this image's, with the slowest axis first."""
        return values

    def wrap(self, values: Array) -> Any:
        """An image like this one, from values with the slowest axis first and channels last."""
        return values[..., 0] if values.shape[-1] == 1 else values


class File(Kind):
    def source(self) -> _core.Volume | bytes:
        return os.fsencode(self.image)


class Loaded(File):
    """A file that the core has read already."""

    def source(self) -> _core.Volume:
        return self.image


class BareArray(Kind):
    def array(self) -> Array:
        if np.ma.is_masked(self.image):
            raise TypeError(f"{self.name} is a masked array. Give its data, and the voxels to use as mask.")
        return np.asarray(self.image)


class SimpleItk(Kind):
    def array(self) -> Array:
        # A copy, since a view does not keep its image alive.
        return np.asarray(sys.modules["SimpleITK"].GetArrayFromImage(self.image))

    def source(self) -> _core.Volume:
        image = self.image
        fields = {key: image.GetMetaData(key) for key in image.GetMetaDataKeys() if key.startswith("Segment")}
        grid = Grid(image.GetSpacing(), image.GetOrigin(), np.array(image.GetDirection()), fields=fields)
        values = self.array()
        return to_volume(values, grid, self.name, is_colour=not fields and values.dtype == np.uint8)

    def wrap(self, values: Array) -> Any:
        is_whole = values[..., 0].size == self.image.GetNumberOfPixels()
        like = self.image if is_whole else self.image[:, :, :, 0]
        values = values.reshape(*like.GetSize()[::-1], -1)
        result = sys.modules["SimpleITK"].GetImageFromArray(super().wrap(values), isVector=values.shape[-1] > 1)
        result.CopyInformation(like)
        return result


class Itk(Kind):
    def array(self) -> Array:
        # A copy, since the image's pipeline may free its buffer while the result still needs it.
        return np.asarray(sys.modules["itk"].array_from_image(self.image))

    def source(self) -> _core.Volume:
        image, values = self.image, self.array()
        keys = [key for key in image.GetMetaDataDictionary().GetKeys() if key.startswith("Segment")]
        first = image.TransformIndexToPhysicalPoint(image.GetBufferedRegion().GetIndex())
        direction = sys.modules["itk"].array_from_matrix(image.GetDirection())
        grid = Grid(list(image.GetSpacing()), list(first), direction, fields={key: image[key] for key in keys})
        return to_volume(values, grid, self.name, is_colour=type(image).__name__.startswith("itkImageRGB"))

    def wrap(self, values: Array) -> Any:
        itk, region = sys.modules["itk"], self.image.GetBufferedRegion()
        is_whole = values[..., 0].size == region.GetNumberOfPixels()
        values = values.reshape(*list(region.GetSize())[: None if is_whole else 3][::-1], -1)
        if values.shape[-1] == 1:
            result = itk.image_from_array(values[..., 0])
        else:
            result = itk.image_from_array(values, ttype=itk.VectorImage[itk.F, values.ndim - 1])
        if not is_whole:
            result.SetSpacing(list(self.image.GetSpacing())[:3])
            result.SetOrigin(list(self.image.TransformIndexToPhysicalPoint(region.GetIndex()))[:3])
            result.SetDirection(itk.matrix_from_array(itk.array_from_matrix(self.image.GetDirection())[:3, :3].copy()))
            return result
        result.SetRegions(region)
        result.SetSpacing(self.image.GetSpacing())
        result.SetOrigin(self.image.GetOrigin())
        result.SetDirection(self.image.GetDirection())
        return result


class Nibabel(Kind):
    def array(self) -> Array:
        return np.asarray(self.image.dataobj)

    def axes(self) -> int:
        """NIfTI keeps a vector's entries on a fifth axis, after a time axis of size 1."""
        shape = self.image.shape
        return 3 if len(shape) == 5 and shape[3] == 1 else len(shape)

    def in_memory_order(self, values: Array) -> Array:
        axes = min(self.axes(), values.ndim)
        return values.transpose(*reversed(range(axes)), *range(axes, values.ndim))

    def source(self) -> _core.Volume:
        values = self.in_memory_order(self.array())
        colours = values.dtype.names
        if colours:
            values = np.stack([values[colour] for colour in colours], axis=-1)
        values = values.reshape(*values.shape[: self.axes()], -1)
        return to_volume(values, self.grid(), self.name, is_colour=bool(colours))

    def grid(self) -> Grid:
        nibabel, image, axes = sys.modules["nibabel"], self.image, self.axes()
        affine = image.header.get_best_affine() if image.affine is None else image.affine
        if not np.isfinite(affine).all() or np.linalg.matrix_rank(affine[:3, : min(axes, 3)]) < min(axes, 3):
            raise ValueError(f"The affine of {self.name} is singular or not finite. Give it a valid one.")
        # A new image brings its header into line with its affine, as saving would.
        blank = np.broadcast_to(np.uint8(0), image.shape)
        if isinstance(image.header, nibabel.Nifti1Header):
            header = type(image)(blank, image.affine, image.header).header
        else:
            header = nibabel.Nifti1Image(blank, affine).header
            header.set_qform(affine, "aligned")
        return Grid([1.0] * axes, [0.0] * axes, np.eye(axes), nifti_header=header.binaryblock)

    def wrap(self, values: Array) -> Any:
        shape = self.image.shape[: self.axes()]
        if values[..., 0].size != np.prod(shape):  # A time point was picked.
            shape = shape[:3]
        values = values.reshape(*shape[::-1], -1)
        if values.shape[-1] == 1:
            values = values.reshape(shape[::-1]).T
        else:
            values = np.moveaxis(values.T, 0, -1)
            values = values.reshape(*values.shape[:-1], *(1,) * (4 - values.ndim), -1)
        result = type(self.image)(values, self.image.affine, self.image.header)
        result.set_data_dtype(values.dtype)
        if hasattr(result.header, "set_intent"):
            result.header.set_intent("none")
            result.header["cal_min"] = result.header["cal_max"] = 0
        return result


def kind_of(image: Any, name: str) -> Kind:
    if isinstance(image, str | bytes | os.PathLike):
        return File(image, name)
    if isinstance(image, _core.Volume):
        return Loaded(image, name)
    packages = {base.__module__.partition(".")[0] for base in type(image).__mro__}
    for package, attribute, kind in (
        ("SimpleITK", "GetSpacing", SimpleItk),
        ("itk", "GetBufferedRegion", Itk),
        ("nibabel", "dataobj", Nibabel),
    ):
        if package in packages and hasattr(image, attribute):
            return kind(image, name)
    if hasattr(image, "__array__"):
        return BareArray(image, name)
    raise TypeError(
        f"{name} is a {type(image).__name__}. Give a NumPy array, an image of ITK, SimpleITK or nibabel, or a path."
    )
