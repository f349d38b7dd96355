"""The objects to segment, and a user who sees the truth and clicks in the largest mistake."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from harness import Array, read, spacing
from scipy import ndimage

Click = tuple[Array, bool]
Box = tuple[slice, ...]

# For each set: a pattern, which of its cases, and a label or else all but 0.
SETS = {
    "hippocampus": [("hippocampus/*", 0, 0), ("hippocampus/*", 1, 0), ("hippocampus/*", 2, 0)],
    "heart": [("acdc/*", 0, 1), ("acdc/*", 1, 3), ("atrium/*", 0, 0)],
    "ct-organs": [("btcv/*", 0, 1), ("btcv/*", 1, 6), ("btcv/*", 2, 11)],
    "ct-vessels": [("btcv/*", 0, 8), ("btcv/*", 1, 9), ("btcv/*", 2, 8)],
    "mr-organs": [("chaos/*", 0, 1), ("chaos/*", 1, 2), ("chaos/*", 2, 4)],
    "ct-lesions": [("lidc/*", 0, 0), ("sarcoma/*_ct", 0, 0), ("lung_ct/*", 0, 0)],
    "mr-lesions": [("brats/*", 0, 0), ("brats/*", 1, 0), ("sarcoma/*_mr", 0, 0)],
    "pet-lesions": [("sarcoma/*_pet", 0, 0), ("sarcoma/*_pet", 1, 0), ("sarcoma/*_pet", 2, 0)],
}


@dataclass
class Object:
    group: str
    image: Array
    truth: Array
    spacing: Array

    def click(self, found: Array) -> Click:
        """The deepest voxel of what is missing or of what has spilt, whichever is more."""
        missing, spilt = self.truth & ~found, found & ~self.truth
        adds = bool(np.count_nonzero(missing) >= np.count_nonzero(spilt))
        mistake = missing if adds else spilt
        box = bounds(mistake if mistake.any() else self.truth)
        depth = ndimage.distance_transform_edt(np.pad(mistake[box], 1), np.minimum(self.spacing, 2 * min(self.spacing)))
        deepest = np.unravel_index(depth[1:-1, 1:-1, 1:-1].argmax(), mistake[box].shape)
        return np.array(deepest) + [side.start for side in box], adds

    def window(self, mask: Array, clicks: list[Click]) -> Box:
        """What our correction looks at: the mask and the inside clicks, and 45% more."""
        points = [[side.start for side in bounds(mask)], [side.stop - 1 for side in bounds(mask)]]
        points += [list(voxel) for voxel, inside in clicks if inside]
        low, high = np.min(points, 0), np.max(points, 0) + 1
        sides = (high - low) * self.spacing
        margin = np.ceil(0.45 / 4 * (sides + np.cbrt(sides.prod())) / self.spacing).astype(int)
        return tuple(slice(max(a, 0), b) for a, b in zip(low - margin, high + margin, strict=True))


def bounds(mask: Array) -> Box:
    lines = (np.flatnonzero(mask.any(tuple(other for other in range(3) if other != axis))) for axis in range(3))
    return tuple(slice(line[0], line[-1] + 1) for line in lines)


def phantom(radius: float) -> Object:
    """A lobed object that touches one of like tone."""
    random = np.random.default_rng(int(radius))
    x, y, z = np.ogrid[-3 : 3 : 6j * radius, -3 : 3 : 6j * radius, -3 : 3 : 3j * radius]  # type: ignore[misc]
    truth = (x**2 + (1.3 * y) ** 2 + z**2 < 1) | ((x - 0.7) ** 2 + (y - 0.7) ** 2 + z**2 < 0.35)
    image = np.where(truth, 100, 85 * ((x + 1.7) ** 2 + y**2 + z**2 < 0.7)) + random.normal(0, 15, truth.shape)
    return Object("phantoms", image.astype(np.int16), truth, np.array([1.0, 1.0, 2.0]))


def objects(data: Path | None) -> Iterator[Object]:
    if data is None:
        yield from map(phantom, (6, 14, 30))
        return
    for group, sources in SETS.items():
        for pattern, case, label in sources:
            path = sorted(data.glob(f"{pattern}_image.nii.gz"))[case]
            labels = read(Path(str(path).replace("_image.", "_truth.")))
            yield Object(group, read(path), labels == label if label else labels > 0, spacing(path))
