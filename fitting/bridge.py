"""The product's own windows and channels, through Bridge.cxx. Here coordinates follow an array's axes."""

import ctypes
import os
from dataclasses import dataclass, field

import numpy as np

LIBRARY = ctypes.CDLL(os.environ["VARSEG_BRIDGE"])
CELLS = {2: 96, 3: 32}
CHANNELS = {2: 20, 3: 18}
# Places in Channels.h.
GUIDES, LAST_MASK, NEAR_NEWEST, INVALID = 8, 4, 11, 15


@dataclass
class Scan:
    """A phantom as a scanner gives it: `image` has its colours last."""

    image: np.ndarray
    truth: np.ndarray
    spacing: np.ndarray


@dataclass
class Marks:
    """Corners, like a window's, are two rows of coordinates."""

    clicks: list[tuple[np.ndarray, bool]] = field(default_factory=list)
    newest: int = 0
    slices: list[tuple[int, int]] = field(default_factory=list)
    drawn: np.ndarray | None = None
    box: np.ndarray | None = None
    diameter: np.ndarray | None = None
    mask: np.ndarray | None = None


@dataclass
class Belief:
    window: np.ndarray
    probability: np.ndarray


class Grid(ctypes.Structure):
    _fields_ = [("dimension", ctypes.c_int), ("size", ctypes.c_int * 3), ("spacing", ctypes.c_double * 3)]


class Look(ctypes.Structure):
    _fields_ = [
        ("image", ctypes.c_void_p),
        ("colours", ctypes.c_int),
        ("clicks", ctypes.c_void_p),
        ("click_count", ctypes.c_int),
        ("newest", ctypes.c_int),
        ("slices", ctypes.c_void_p),
        ("slice_count", ctypes.c_int),
        *((name, ctypes.c_void_p) for name in ("drawn", "box", "diameter", "mask", "guess_window", "guess", "truth")),
    ]


def grid(shape: tuple[int, ...], spacing: np.ndarray) -> object:
    return ctypes.byref(Grid(len(shape), shape[::-1], tuple(spacing[::-1])))


def address(array: np.ndarray | None) -> ctypes.c_void_p | None:
    if array is None:
        return None
    assert array.flags.c_contiguous
    return array.ctypes.data_as(ctypes.c_void_p)  # which keeps the array alive


def corners(rows: np.ndarray | None) -> ctypes.c_void_p | None:
    return None if rows is None else address(np.ascontiguousarray(rows[:, ::-1], float))


def look(
    scan: Scan, marks: Marks, window: np.ndarray, guess: Belief | None, seen: np.ndarray, truth: np.ndarray
) -> None:
    """Fills `seen` with the channels and `truth` with the answer, both folded into blocks."""
    axes = scan.truth.ndim
    held = [
        address(np.array([[*voxel[::-1], inside] for voxel, inside in marks.clicks], float)),
        address(np.array([[axes - 1 - axis, at] for axis, at in marks.slices], float)),
        address(marks.drawn),
        corners(marks.box),
        corners(marks.diameter),
        address(marks.mask),
        corners(guess.window) if guess else None,
        address(guess.probability) if guess else None,
        address(scan.truth),
    ]
    counts = len(marks.clicks), marks.newest, held[1], len(marks.slices)
    state = Look(address(scan.image), scan.image.shape[-1], held[0], *counts, *held[2:])
    place = grid(scan.truth.shape, scan.spacing)
    LIBRARY.varseg_look(place, ctypes.byref(state), corners(window), CHANNELS[axes], address(seen), address(truth))


def enlarged(scan: Scan, belief: Belief, beyond: np.ndarray | None = None) -> np.ndarray:
    """The belief as a mask."""
    mask = np.zeros_like(scan.truth) if beyond is None else beyond.copy()
    place = grid(mask.shape, scan.spacing)
    LIBRARY.varseg_enlarge(place, corners(belief.window), address(belief.probability), address(mask))
    return mask


def pieces_at(mask: np.ndarray, voxels: list[np.ndarray]) -> np.ndarray:
    anchors, kept = np.zeros_like(mask), mask.copy()
    anchors[tuple(np.transpose(voxels))] = kept[tuple(np.transpose(voxels))] = True
    LIBRARY.varseg_keep_anchored(grid(mask.shape, np.ones(mask.ndim)), address(anchors), address(kept))
    return kept


def depth(mask: np.ndarray, spacing: np.ndarray, limit: float) -> np.ndarray:
    """The distance to the other side, positive inside."""
    mask, distance = np.ascontiguousarray(mask), np.empty(mask.shape, np.float32)
    LIBRARY.varseg_distance(grid(mask.shape, spacing), address(mask), ctypes.c_double(limit), address(distance))
    return -distance
