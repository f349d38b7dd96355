"""The loop: one image, and marks that come and go."""

import math
import operator
import os
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from varseg import _core
from varseg._call import request_for
from varseg._editing import HIGHEST_LABEL, checked_label, region_mark, runs_of, slice_through
from varseg._images import Nibabel
from varseg._methods import SegmentResult
from varseg._options import METHODS, count_of, errors_with_keywords, with_keywords
from varseg._result import SegmentationWarning
from varseg._scan import Scan
from varseg._types import Count, FilePath, Image, Number, Numbers, Points, Volume

Region = tuple[slice, ...]
Overlap = Literal["keep", "take"]
_METHOD = METHODS["segment"]
_LONGEST_NAME = 10_000
_FILE_OPTIONS = {"series", "image_channel", "time_point", "nifti_form"}
_SETTINGS = {"model", "proposal", "finish", "follow", "replay", "channel"}
_MASK_OPTIONS = {"mask", "mask_label", "mask_segment", "mask_channel"}


class Mark(NamedTuple):
    """One of an editor's marks. Its points are physical (LPS); those of voxels, such as outlines, have none.

    The kinds are those of the marks file, and "outside-box", "outside-lasso", "adding-box" and "adding-lasso".
    """

    kind: str
    label: int
    points: list[list[float]]


class Alternative(NamedTuple):
    """One of the objects that the last mark could have meant. Its volume is an estimate, in the unit of `volumes`."""

    volume: float
    probability: float


class Editor:
    """Keeps an image while marks are added, removed, undone and redone. Each mark updates the current object at once.

    A bad mark raises ValueError and changes nothing, and so does Ctrl-C with KeyboardInterrupt. An array is not copied,
    and must not change while it is edited. Calls from several threads take turns, and others run meanwhile.

    Parameters
    ----------
    image
        A NumPy array, an image of ITK, SimpleITK or nibabel, or a path.
    marks
        A marks file to go on from. Its saved voxels are taken as they are.
    objects, earlier, frame
        A label map to open as its objects, as `add_objects` takes them.
    overlap
        With "take", marks may take other objects' voxels, which go back when the taker shrinks.
    coordinates
        How this editor's points are given: "lps" or "ras" in mm, or "voxel" indices.
    options
        `mask`, `channel`, `model`, `proposal`, `finish`, `follow`, `replay` and the options for reading files, as
        `varseg.segment` has them.

    Examples
    --------
    >>> editor = varseg.Editor("head.nii.gz")
    >>> changed = editor.click((9, 3, 22))
    >>> editor.save("ventricle.nii.gz", marks="ventricle.json")
    >>> varseg.Editor("head.nii.gz", marks="ventricle.json").volumes == editor.volumes
    True
    """

    def __init__(
        self,
        image: Image,
        *,
        marks: FilePath | None = None,
        objects: Image | None = None,
        earlier: Image | None = None,
        frame: Count | None = None,
        overlap: Overlap = "keep",
        coordinates: Literal["lps", "ras", "voxel"] = "lps",
        spacing: Number | Numbers | None = None,
        channel_axis: int | None = None,
        threads: Count = 0,
        **options: Any,
    ) -> None:
        for name in options.keys() - _FILE_OPTIONS - _SETTINGS - _MASK_OPTIONS:
            raise TypeError(f"Editor takes no {name}. Give marks to its methods.")
        if objects is None and (earlier is not None or frame is not None):
            raise ValueError("earlier and frame say where objects were drawn. Give objects too.")
        self._coordinates = coordinates
        self._nifti_form = options.get("nifti_form")
        self._turn = threading.RLock()
        with errors_with_keywords():
            self._scan = Scan(image, spacing, channel_axis)
            request = request_for(_METHOD, self._scan, {"marks": marks, "coordinates": coordinates, **options})
            request.threads = count_of(threads, "threads", lowest=0)
            self._session = _core.Session(request)
        self._warn(self._session.take_warnings(), stacklevel=3)
        self.overlap = overlap
        if objects is not None:
            self.add_objects(objects, earlier=earlier, frame=frame)
        self._label = self.marks[-1].label if self.marks else 1

    def click(self, point: Numbers, inside: bool = True) -> Region:
        """Marks one voxel. Like every edit, it returns the region of `labels()` that changed."""
        return self._add({"seed" if inside else "background_seed": [point]})

    def stroke(self, points: Sequence[Numbers], inside: bool = True) -> Region:
        """Marks the voxels along a line through the points."""
        return self._add({"seed" if inside else "background_seed": points}, is_stroke=True)

    def paint(self, seeds: Image) -> Region:
        """Marks an image's voxels: its lowest value but 0 is inside, and any other outside."""
        return self._add({"seeds": seeds})

    def brush(self, voxels: Sequence[NDArray[Any]], label: int | None = None) -> Region:
        """Gives exactly these voxels to an object, by default the current one, whichever has them now; 0 erases.

        They are indices into `labels()`, as `numpy.nonzero` gives them. Later marks build on them.
        """
        label = self._label if label is None else checked_label(label, lowest=0)
        indices = self._ordered([np.ravel(along) for along in voxels])[::-1]
        offsets, first = np.unique(np.ravel_multi_index(indices, self._session.size()[::-1]), return_index=True)
        with self._turn, errors_with_keywords():
            region = tuple(slice(int(np.min(along)), int(np.max(along)) + 1) for along in voxels)
            within = tuple(np.ravel(along)[first] - part.start for along, part in zip(voxels, region, strict=True))
            owners = self.labels(region)[within]
            strokes = [(int(one), False, runs_of(offsets[owners == one])) for one in sorted({*owners} - {0, label})]
            if label != 0 and self._overlap == "take":  # The stroke takes them, so that they can go back.
                strokes = []
            self._session.brush(strokes + [(label, True, runs_of(offsets))] * (label != 0))
            return self.changed

    def box(self, corner: Numbers, opposite: Numbers, inside: bool = True, *, adds: bool = False) -> Region:
        """A loose box round the object, in depth or on one slice.

        With `adds` it lies round a missing part instead, and confines nothing. If not `inside`, all of it is outside.
        """
        return self._add(region_mark("box", [corner, opposite], inside, adds))

    def lasso(self, filled: Image, inside: bool = True, *, adds: bool = False, axis: int | None = None) -> Region:
        """A loose loop round the object on one slice, filled in. The options are those of `box` and `outline`."""
        return self._add(region_mark("lasso", filled, inside, adds), axis=self._slice_axis(axis))

    def diameter(self, end: Numbers, other_end: Numbers) -> Region:
        """The object's longest line on one slice."""
        return self._add({"diameter": [end, other_end]})

    def outline(self, filled: Image, axis: int | None = None) -> Region:
        """The object, filled in on some slices. They lie across that axis of `labels()`, or else as they seem to."""
        return self._add({"outline": filled}, axis=self._slice_axis(axis))

    def repair(self, mask: Image) -> Region:
        """Replaces the object by a mask from elsewhere, and fits that to the image."""
        return self._add({"initial": mask})

    def volume_range(self, least: Volume, most: Volume) -> Region:
        """In cubic millimetres, or as text such as "12ml". It holds until the next range."""
        return self._add({"volume_range": [least, most]})

    def add_objects(self, labels: Image, *, earlier: Image | None = None, frame: Count | None = None) -> Region:
        """Each value of a label map or segmentation becomes an object, voxel for voxel, with its name and colour.

        If it was drawn on an `earlier` scan in the same space, the objects are carried from there. If it was drawn in
        one `frame`, they are followed through the others.
        """
        if labels is None:
            raise TypeError("labels is None. Give a label map.")
        given = {"objects": labels, "earlier": earlier, "frame": frame, "nifti_form": self._nifti_form}
        return self._edit(lambda: self._session.add_objects(self._request(given)))

    def add_points(self, points: Points) -> list[int]:
        """One object a point, found side by side; a path names a file of points. Returns the new labels."""
        with self._turn, errors_with_keywords():
            placed, first = self._session.points_of(self._request({"points": points})), self._unused_label()
            self._edit(lambda: self._session.add_points(placed, first))
            self._label = first + len(placed) - 1
            return list(range(first, first + len(placed)))

    def delete(self, label: int | str | None = None) -> Region:
        """Deletes an object, by default the current one. What it took from others goes back to them."""
        return self._edit(lambda: self._session.delete(self._label_of(label)))

    def merge(self, other: int | str, into: int | str | None = None) -> Region:
        """The other object joins this one, by default the current one, and is gone."""
        return self._edit(lambda: self._session.merge(self._label_of(into), self._label_of(other)))

    def split(self, point: Numbers) -> int:
        """The part of an object under the point becomes a new object, and the current one. Returns its label."""
        with self._turn, errors_with_keywords():
            placed, label = self._session.points_of(self._request({"points": [point]})), self._unused_label()
            if len(placed) != 1:
                raise ValueError(f"There are {len(placed)} points to split at. Give one.")
            self._edit(lambda: self._session.split(placed[0], label))
            self._label = label
            return label

    def smooth(self, sigma: Number | None = None, label: int | str | None = None) -> Region:
        """Rounds an object's surface, and keeps its volume. `sigma` is in mm, and by default about one voxel."""
        if sigma is not None and not float(sigma) > 0:
            raise ValueError(f"sigma is {sigma}. Give a length above 0.")
        return self._edit(lambda: self._session.smooth(self._label_of(label), float(sigma or 0)))

    def lock(self, index: int | None = None, axis: int | None = None, frame: int | None = None) -> Region:
        """The current object no longer changes on that slice of `labels()`, nor can another take from it there.

        `axis` is one of `labels()`, and by default the image's third. A picture is one slice, and needs no index.
        Where frames are followed, name the `frame` too; with no index, all of that frame is locked.
        """
        return self._edit(lambda: self._session.set_locked(self._label, *self._slice(index, axis, frame), True))

    def unlock(self, index: int | None = None, axis: int | None = None, frame: int | None = None) -> Region:
        return self._edit(lambda: self._session.set_locked(self._label, *self._slice(index, axis, frame), False))

    def intensity_range(self, lowest: Number | None = None, highest: Number | None = None) -> Region:
        """The current object holds only voxels with these values, now and until the next range. None is no limit."""
        ends = (-math.inf if lowest is None else float(lowest), math.inf if highest is None else float(highest))
        return self._edit(lambda: self._session.set_intensity_range(self._label, *ends))

    def remove(self, index: int) -> Region:
        """Removes `marks[index]`. The objects become what they would be had it never been given."""
        with self._turn, errors_with_keywords():
            self._session.remove(range(len(self.marks))[index])
            return self.changed

    def choose(self, index: int) -> Region:
        """Takes `alternatives[index]` as the answer to the last mark. It adds no mark, and can be undone."""
        with self._turn, errors_with_keywords():
            count = len(self.alternatives)
            if not -count <= operator.index(index) < count:
                raise IndexError(f"There is no alternative {index}: the last mark has {count}, which count from 0.")
            self._session.choose(range(count)[index])
            self._warn(self._session.warnings(), stacklevel=3)
            return self.changed

    def undo(self) -> bool:
        """False if there was nothing to undo. `changed` says what to repaint."""
        with self._turn, errors_with_keywords():
            return self._session.undo()

    def redo(self) -> bool:
        with self._turn:
            return self._session.redo()

    def new_object(self, name: str | None = None) -> int:
        """Begins the next object, and returns its label. `overlap` says whether it may take others' voxels."""
        with self._turn:
            label = self._unused_label()
            if name is not None:
                self.rename(label, name)
            self._label = label
            return label

    def rename(self, label: int, name: str) -> None:
        label = checked_label(label)
        if len(name) > _LONGEST_NAME:
            raise ValueError(f"The name has {len(name)} letters. Give one of up to {_LONGEST_NAME}.")
        with self._turn:
            if any(other != label and taken == name for other, taken in self.names.items()):
                raise ValueError(f'Another object is named "{name}". Give each a name of its own.')
            self._session.captions.names = self.names | {label: name}

    def recolour(self, label: int, colour: Sequence[int]) -> None:
        """Red, green and blue, each up to 255. The marks file, Slicer's segmentations and DICOM SEG keep it."""
        if len(colour) != 3 or not all(0 <= part <= 255 for part in colour):
            raise ValueError(f"The colour is {colour!r}. Give red, green and blue, each from 0 to 255.")
        with self._turn:
            self._session.captions.colours |= {checked_label(label): [int(part) for part in colour]}

    def colour(self, label: int) -> tuple[int, ...]:
        return tuple(self._session.captions.colours.get(label) or _core.label_colour(label - 1))

    @property
    def label(self) -> int:
        """The object that new marks go to. Set it to a label or a name."""
        return self._label

    @label.setter
    def label(self, wanted: int | str) -> None:
        self._label = self._label_of("" if wanted is None else wanted)

    @property
    def overlap(self) -> Overlap:
        """Whether the marks to come may "take" other objects' voxels, or those "keep" them."""
        return self._overlap

    @overlap.setter
    def overlap(self, wanted: Overlap) -> None:
        if wanted not in ("keep", "take"):
            raise ValueError(f'overlap is {wanted!r}. Give "keep" or "take".')
        with self._turn:
            self._session.set_takes(wanted == "take")
            self._overlap: Overlap = wanted

    @property
    def locked(self) -> list[Region]:
        """The current object's locked slices, as regions of `labels()`."""
        with self._turn:
            return [self._region(*each) for each in self._session.locked(self._label)]

    @property
    def frames(self) -> int:
        """How many are followed; 1 if none are."""
        return self._session.size()[-1] if self._session.follows() else 1

    @property
    def frame_volumes(self) -> dict[int, list[float]]:
        """Each object's volume in each frame, without the time step. It is empty unless frames are followed."""
        with self._turn:
            return self._session.frame_volumes()

    @property
    def names(self) -> dict[int, str]:
        return self._session.captions.names

    @property
    def marks(self) -> list[Mark]:
        """Oldest first."""
        with self._turn:
            return [Mark(*mark) for mark in self._session.marks()]

    @property
    def alternatives(self) -> list[Alternative]:
        """The objects that the last mark could have meant, likeliest first. `choose` leaves the list as it is."""
        with self._turn, errors_with_keywords():
            return [Alternative(*each) for each in self._session.alternatives()]

    @property
    def volumes(self) -> dict[int, float]:
        """Each object's voxel count times the product of the spacings: cubic millimetres in 3-D."""
        with self._turn:
            return self._session.volumes()

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the object that was last marked."""
        with self._turn:
            return [with_keywords(os.fsdecode(warning)) for warning in self._session.warnings()]

    @property
    def next_click(self) -> list[float] | None:
        """The physical (LPS) point where the image supports that object's boundary least."""
        with self._turn:
            return self._session.figures().get("next_click")

    @property
    def changed(self) -> Region:
        """The smallest region of `labels()` that holds all that the last edit, undo or redo changed."""
        with self._turn:
            return self._region(*self._session.changed())

    def labels(self, region: Region | None = None) -> NDArray[np.uint16]:
        """A new array, indexed like the image's own; for a path, slowest axis first. A region costs only its size."""
        sizes = self._session.size()
        parts = [slice(None)] * len(sizes) if region is None else self._ordered(region)
        spans = [range(size)[part] for size, part in zip(sizes, parts, strict=True)]
        if any(span.step != 1 for span in spans):
            raise ValueError("A region's slices take every voxel. Leave their steps out.")
        values = np.zeros([len(span) for span in reversed(spans)], np.uint16)
        if values.size:
            with self._turn:
                values = np.array(self._session.labels([s.start for s in spans], [len(s) for s in spans]))[..., 0]
        return values.T if isinstance(self._scan.kind, Nibabel) else values

    def result(self) -> SegmentResult:
        """The objects as they stand, as `varseg.segment` would return them."""
        with self._turn:
            return SegmentResult(_METHOD, self._session.outcome(), self._scan.kind)

    def save(self, labels: FilePath | None = None, *, marks: FilePath | None = None, **others: FilePath) -> None:
        """Writes the labels, the marks with their voxels, and any `report`, `preview` or `surface`: all or none."""
        self.result().save(labels, marks=marks, **others)

    def _ordered(self, entries: Sequence[Any]) -> list[Any]:
        """From the core's order of axes to the array's, or back."""
        return list(entries if isinstance(self._scan.kind, Nibabel) else reversed(entries))

    def _slice_axis(self, axis: int | None) -> int:
        """From an axis of `labels()` to the core's."""
        axes = len(self._session.size())
        if axis is not None and not -axes <= axis < axes:
            raise ValueError(f"axis is {axis}, but the image has {axes}.")
        return -1 if axis is None else int(self._ordered(range(axes))[axis])

    def _region(self, first: list[int], size: list[int]) -> Region:
        return tuple(self._ordered([slice(start, start + length) for start, length in zip(first, size, strict=True)]))

    def _slice(self, index: int | None, axis: int | None, frame: int | None) -> tuple[list[float], int]:
        """A point on the slice, and the core's axis across it."""
        across = 2 if axis is None else self._slice_axis(axis)
        voxel, across = slice_through(self._session.size(), self._session.follows(), index, across, frame)
        return self._session.point_at(voxel), across

    def _label_of(self, wanted: int | str | None) -> int:
        """From a label or a name; None is the current object."""
        if wanted is None:
            return self._label
        label = {name: label for label, name in self.names.items()}.get(wanted) if isinstance(wanted, str) else wanted
        if label is None or not 1 <= label <= HIGHEST_LABEL:
            raise ValueError(f"There is no object {wanted!r}. Give a name, or a label from 1 to {HIGHEST_LABEL}.")
        return int(label)

    def _unused_label(self) -> int:
        return checked_label(max(self._session.unused_label(), max(self.names, default=0) + 1))

    def _request(self, given: dict[str, Any]) -> _core.Request:
        return request_for(_METHOD, self._scan, {"coordinates": self._coordinates, **given})

    def _add(self, given: dict[str, Any], is_stroke: bool = False, axis: int = -1) -> Region:
        return self._edit(lambda: self._session.add(self._request(given), self._label, is_stroke, axis), stacklevel=5)

    def _edit(self, edit: Callable[[], None], stacklevel: int = 4) -> Region:
        with self._turn, errors_with_keywords():
            edit()
            self._warn(self._session.take_warnings() + self._session.warnings(), stacklevel)
            return self.changed

    def _warn(self, said: list[bytes], stacklevel: int) -> None:
        for warning in said:
            warnings.warn(with_keywords(os.fsdecode(warning)), SegmentationWarning, stacklevel=stacklevel)
