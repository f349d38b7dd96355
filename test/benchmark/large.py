"""The large object on which every method's threads, time and memory are measured: a liver at full resolution."""

import functools
from dataclasses import dataclass
from pathlib import Path

import harness
import numpy as np
from harness import Array
from marks import around
from scipy import ndimage


@dataclass(frozen=True)
class Large:
    """Arrays are indexed [x, y, z]. The marks are made from the truth."""

    name: str
    image: Array
    truth: Array
    spacing: tuple[float, ...]

    @property
    def volume(self) -> float:
        return float(np.count_nonzero(self.truth) * np.prod(self.spacing))

    @property
    def radius(self) -> float:
        """Of a ball of its volume."""
        return float(np.cbrt(0.75 * self.volume / np.pi))

    @property
    def volume_range(self) -> str:
        """The true volume within 10%, as --volume-range takes it."""
        return f"{0.9 * self.volume:.0f},{1.1 * self.volume:.0f}"

    @functools.cached_property
    def start(self) -> Array:
        """The truth, shifted and warped by a tenth of its radius."""
        random, error, steps = np.random.default_rng(0), 0.1 * self.radius, np.array(self.spacing)
        box = around(self.truth, steps, 4 * error)
        moved = ndimage.shift(self.truth[box], random.normal(0, 0.48 * error / steps), order=0)
        outside = ndimage.distance_transform_edt(~moved, steps)
        depth = ndimage.distance_transform_edt(moved, steps) - outside
        spectrum = np.fft.rfftn(random.standard_normal(moved.shape))
        waves = np.fft.irfftn(
            ndimage.fourier_gaussian(spectrum, 3 * error / steps, moved.shape[-1]), moved.shape, (0, 1, 2)
        )
        start = np.zeros(self.truth.shape, np.uint8)
        start[box] = (depth > -error * waves / waves.std()) & (outside <= 2 * error)
        return start

    @functools.cached_property
    def strokes(self) -> Array:
        """On each axis's fullest slice, 1 on the object's middle and 2 on a ring a fifth of its radius outside."""
        seeds = np.zeros(self.truth.shape, np.uint8)
        for axis in (2, 1, 0):
            slices, marks = np.moveaxis(self.truth, axis, 0), np.moveaxis(seeds, axis, 0)
            fullest, steps = int(slices.sum((1, 2)).argmax()), np.delete(self.spacing, axis)
            depth = ndimage.distance_transform_edt(np.pad(slices[fullest], 1), steps)[1:-1, 1:-1]
            near = ndimage.distance_transform_edt(~slices[fullest], steps) <= 0.2 * self.radius
            marks[fullest][depth > 0.6 * depth.max()] = 1
            marks[fullest][ndimage.binary_dilation(near) & ~near] = 2
        return seeds

    def file(self, part: str) -> Path:
        """Writes "image", "truth", "start" or "strokes" as a scratch file."""
        return harness.write(f"large_{part}", getattr(self, part), self.spacing)

    def refine(self, method: str) -> None:
        """Prints what a method makes of the start, at what cost, and what a second thread brings."""
        arguments = (self.file("image"), "--initial", self.file("start"))
        run = harness.measure(method, *arguments)
        print(f"{self.name}: Dice {self.dice(self.start):.3f} to {self.dice(run.labels):.3f}", end=", ")
        print(f"{run.seconds:.2f} s, {run.peak_bytes / 1e6:.0f} MB")
        harness.print_gains(method, *arguments)

    def dice(self, labels: Array) -> float:
        return harness.dice(labels == 1, self.truth)


def liver(image: Path) -> Large:
    """With its tumours, and the vessels that each slice encloses."""
    labels = harness.read(image.with_name(image.name.replace("_image.", "_truth.")))
    in_slice = ndimage.generate_binary_structure(2, 1)[..., np.newaxis]
    truth = ndimage.binary_fill_holes(np.isin(labels, (1, 2, 3)), in_slice)
    return Large("liver", harness.read(image), truth, tuple(map(float, harness.spacing(image))))


def phantom() -> Large:
    """A CT of as many voxels: a lobed organ in fat, against muscle of nearly its own value, with air around."""
    shape, spacing = (400, 320, 96), (0.75, 0.75, 2.0)
    x, y, z = np.meshgrid(*(np.linspace(-1, 1, size, dtype=np.float32) for size in shape), indexing="ij", sparse=True)
    organ = ((x + 0.2) / 0.55) ** 2 + (y / 0.6) ** 2 + (z / 0.7) ** 2 < 1 + 0.25 * np.sin(6 * x) * np.cos(4 * y + 3 * z)
    body = np.hypot(x, y) + 0 * z
    tissue = np.select([organ, body > 0.95, body > 0.72], [110.0, -1000.0, 60.0], -90.0).astype(np.float32)
    noise = np.random.default_rng(1).standard_normal(shape, np.float32)
    return Large("phantom", (ndimage.gaussian_filter(tissue, 0.8) + 20 * noise).astype(np.int16), organ, spacing)


@functools.cache
def load() -> Large:
    """The liver of the data folder that the command line names, or else the phantom."""
    folder = harness.data_folder()
    images = sorted(folder.glob("ircad/*_image.*")) if folder else []
    return liver(images[0]) if images else phantom()
