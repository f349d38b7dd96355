"""`benchmark.py [DATA] [PART ...]`: several objects, and time. The marks come from scripts that see the truth.

  nested   a liver and then its tumours, beside each tumour clicked alone
  opened   a label map opened, and one of its objects corrected
  points   pictures of nuclei from a point each
  beating  a beating phantom, and hearts that are warped into a series
  later    the same hearts' cavities, carried to a moved and warped scan

Without DATA, only the phantom is run.
"""

import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from harness import Array, dice, read, spacing
from scipy import ndimage

import varseg

FRAMES = 12
CAVITY = 3


def deepest(mask: Array, steps: Any = None) -> tuple[int, ...]:
    box = ndimage.find_objects(mask.astype(np.uint8))[0]
    depth = ndimage.distance_transform_edt(np.pad(mask[box], 1), sampling=steps)
    return tuple(
        int(at + part.start - 1) for at, part in zip(np.unravel_index(depth.argmax(), depth.shape), box, strict=True)
    )


def scan(path: Path) -> tuple[Array, Array, Array]:
    """The image, the truth and the spacing, slowest axis first."""
    return read(path).T.copy(), read(Path(str(path).replace("_image", "_truth"))).T.copy(), spacing(path)[::-1]


def nested(data: Path) -> None:
    image, truth, steps = scan(data / "ircad/ircad17_image.nii.gz")
    editor = varseg.Editor(image, spacing=steps, coordinates="voxel", overlap="take")
    editor.click(deepest(truth == 1, steps))
    liver = editor.labels() == 1
    print(f"liver: Dice {dice(liver, truth > 0):.3f}")
    for value in (2, 3):
        tumour = truth == value
        alone = varseg.segment(image, spacing=steps, coordinates="voxel", seed=deepest(tumour, steps)).labels == 1
        label = editor.new_object()
        editor.click(deepest(tumour, steps))
        print(
            f"tumour {value}, {liver[tumour].mean():.0%} of it in the liver's mask: "
            f"Dice {dice(editor.labels() == label, tumour):.3f}, and alone {dice(alone, tumour):.3f}"
        )


def opened(data: Path) -> None:
    """Each of some labels in turn has lost its top 30%, and gets one click there."""
    for path in sorted(data.glob("totalseg_ct/*_image.nii.gz")):
        image, truth, steps = scan(path)
        for label in (each for each in (3, 5, 12, 38, 42, 50, 78, 90, 91, 100, 110) if (truth == each).sum() > 500):
            whole = truth == label
            lost = whole & (np.arange(len(truth)) > np.quantile(np.nonzero(whole)[0], 0.7))[:, None, None]
            given = np.where(lost, 0, truth)
            started = time.perf_counter()
            editor = varseg.Editor(image, spacing=steps, coordinates="voxel", objects=given)
            seconds, is_exact = time.perf_counter() - started, np.array_equal(editor.labels(), given)
            editor.label = label
            editor.click(deepest(lost, steps))
            labels = editor.labels()
            changed = np.count_nonzero((labels != given) & ((given != 0) | (labels != label)))
            print(
                f"{path.name[:5]}: {len(editor.volumes)} labels opened in {seconds:.2f} s, exact: {is_exact}. "
                f"Label {label} goes from {dice(given == label, whole):.3f} to {dice(labels == label, whole):.3f}, "
                f"and {changed} other voxels change"
            )


def points(data: Path) -> None:
    everyone = []
    for path in sorted(data.glob("nuclei_dsb/*_image.png")):
        image, truth = read(path), read(Path(str(path).replace("_image", "_truth")))
        nuclei = [truth == value for value in np.unique(truth)[1:]]
        clicks = [deepest(nucleus) for nucleus in nuclei]
        started = time.perf_counter()
        labels = varseg.segment(image, points=clicks, channel_axis=-1 if image.ndim == 3 else None).labels
        seconds = time.perf_counter() - started
        scores = [dice(labels == label, nucleus) for label, nucleus in enumerate(nuclei, 1)]
        everyone += scores
        empty = len(nuclei) - len(np.unique(labels[labels > 0]))
        print(
            f"{path.name[:11]}: {len(nuclei)} nuclei, median Dice {np.median(scores):.3f}, "
            f"{empty} empty, {seconds:.1f} s"
        )
    print(f"all {len(everyone)} nuclei: median Dice {np.median(everyone):.3f}, mean {np.mean(everyone):.3f}")


def phantom() -> tuple[Array, Array, Array, Array]:
    """A cavity in a wall of constant volume, which loses 60% of its own. The volumes are the ellipsoids'."""
    steps, rng = np.array([4.0, 1.5, 1.5]), np.random.default_rng(0)
    places = np.moveaxis(np.indices((26, 80, 80)), 0, -1) * steps
    frames, cavities, volumes = [], [], []
    for squeeze in np.sin(np.linspace(0, np.pi, FRAMES, endpoint=False)) ** 2:
        radius = 24 * (1 - 0.6 * squeeze) ** (1 / 3)
        wall = (radius**3 + 32**3 - 24**3) ** (1 / 3)
        distance = np.linalg.norm((places - (50, 58 + 4 * squeeze, 60)) / (1.3, 1, 1), axis=-1)
        values = (
            100 - 50 * np.clip((wall - distance) / 2 + 0.5, 0, 1) + 150 * np.clip((radius - distance) / 2 + 0.5, 0, 1)
        )
        frames.append(values + rng.normal(0, 12, values.shape))
        cavities.append(distance <= radius)
        volumes.append(4 / 3 * np.pi * 1.3 * radius**3)
    return np.array(frames, np.float32), np.array(cavities), np.array(volumes), steps


def warped(
    image: Array, cavity: Array, steps: Array, squeeze: float, shift: Array, seed: int
) -> tuple[Array, Array, float]:
    """Contracts round the cavity, which loses about half at a squeeze of 1, with a twist and fresh noise."""
    centre = np.array(ndimage.center_of_mass(cavity))[1:, None, None, None]
    z, *plane = np.indices(image.shape).astype(float)
    y, x = plane - centre - (shift / steps[1:])[:, None, None, None]
    nearness = np.exp(-0.5 * (x**2 + y**2) / (1.6**2 * cavity.sum(axis=(1, 2)).max() / np.pi))
    scale, angle = 1 + 0.5 * squeeze * nearness, 0.12 * squeeze * nearness
    source = [
        z,
        *(centre + scale * np.array([y * np.cos(angle) + x * np.sin(angle), x * np.cos(angle) - y * np.sin(angle)])),
    ]
    values = ndimage.map_coordinates(image, source, order=1, mode="nearest")
    share = ndimage.map_coordinates(cavity.astype(float), source, order=1, mode="nearest")
    noise = np.random.default_rng(seed).normal(0, 0.04 * image[cavity].mean(), image.shape)
    return (values + noise).astype(np.float32), share > 0.5, float(share.sum() * steps.prod())


def hearts(data: Path) -> Iterator[tuple[str, Array, Array, Array]]:
    for path in sorted(data.glob("acdc/*_image.nii.gz")):
        image, truth, steps = scan(path)
        yield path.name[:10], image.astype(float), truth == CAVITY, steps


def by_trust_region(cine: Array, first: Array, steps: Array, **terms: Any) -> Array:
    """The volumes if each frame is a run of the trust region from the last one's mask."""
    masks = [first]
    for frame in cine[1:]:
        masks.append(varseg.trust_region(frame, initial=masks[-1], spacing=steps, **terms).labels == 1)
    return np.array([mask.sum() * steps.prod() for mask in masks])


def follow(name: str, cine: Array, truth: Array, volumes: Array, steps: Array) -> None:
    options: dict[str, Any] = {"spacing": (1, *steps), "coordinates": "voxel"}
    started = time.perf_counter()
    given = varseg.Editor(cine, objects=truth.astype(np.uint8), frame=0, **options)
    seconds = time.perf_counter() - started
    clicked = varseg.Editor(cine, **options)
    clicked.click((0, *deepest(truth[0], steps)))
    of_mask, of_click = (np.array(editor.frame_volumes[1]) / volumes for editor in (given, clicked))
    least = min(dice(found == 1, own) for found, own in zip(given.labels(), truth, strict=True))
    print(
        f"{name}: ejects {1 - volumes.min() / volumes[0]:.0%}. Worst volume from the first frame's mask "
        f"{abs(of_mask - 1).max():.1%} (least Dice {least:.3f}, {seconds:.1f} s, {len(given.warnings)} warnings); "
        f"from one click {abs(of_click - 1).max():.1%}, of which the clicked frame has {abs(of_click[0] - 1):.1%} "
        f"and following adds {abs(of_click / of_click[0] - 1).max():.1%}"
    )
    held = by_trust_region(cine, truth[0], steps, keep_shape=True, match_histogram="bhattacharyya") / volumes
    tidied = by_trust_region(cine, truth[0], steps) / volumes
    print(f"  trust region with both terms {abs(held - 1).max():.1%}, with its defaults {abs(tidied - 1).max():.1%}")


def beating(data: Path | None) -> None:
    follow("phantom", *phantom())
    for name, image, cavity, steps in hearts(data) if data else ():
        squeezes = np.sin(np.linspace(0, np.pi, FRAMES, endpoint=False)) ** 2
        frames = [
            warped(image, cavity, steps, each, each * np.array([3, -2]), seed) for seed, each in enumerate(squeezes)
        ]
        cine, truth, volumes = (np.array(part) for part in zip(*frames, strict=True))
        follow(name, cine, truth, volumes, steps)


def later(data: Path) -> None:
    for name, image, cavity, steps in hearts(data):
        moved, truth, volume = warped(image, cavity, steps, 0.5, np.array([10, -8]), 0)
        result = varseg.segment(700 * moved + 50, objects=cavity.astype(np.uint8), earlier=image, spacing=steps)
        print(
            f"{name}: Dice {dice(cavity, truth):.3f} before and {dice(result.labels == 1, truth):.3f} after, "
            f"volume off by {result.volumes[1] / volume - 1:.1%}, {len(result.report['warnings'])} warnings"
        )


PARTS = {part.__name__: part for part in (nested, opened, points, beating, later)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", varseg.SegmentationWarning)
    if len(sys.argv) == 1:
        beating(None)
    elif not Path(sys.argv[1]).is_dir() or not set(sys.argv[2:]) <= PARTS.keys():
        sys.exit(__doc__)
    else:
        for wanted in sys.argv[2:] or PARTS:
            print(f"\n{wanted}")
            PARTS[wanted](Path(sys.argv[1]))
