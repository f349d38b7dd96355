"""What the server adds to a click: nnInteractive's client on loopback, against an editor in this process.

Both take each click in turn, and the quickest of three rounds counts for each. With a data folder, a whole CT joins in.
"""

import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from harness import HEAD, Array, data_folder, read, spacing
from serving import Server

import varseg

ROUNDS, CORRECTIONS = 3, 4
# A ventricle, an eye, the pons, the cerebellum and the white matter.
IN_HEAD = ((81, 122, 93), (54, 188, 34), (90, 103, 38), (115, 63, 36), (62, 115, 101))


def seconds_of(act: Callable[[], object]) -> float:
    start = time.perf_counter()
    act()
    return time.perf_counter() - start


def compare(name: str, server: Server, path: Path, starts: Sequence[Sequence[int] | Array]) -> None:
    image, steps = np.ascontiguousarray(read(path).T), spacing(path)[::-1].tolist()
    times = np.empty((ROUNDS, len(starts), 1 + CORRECTIONS, 2))
    with server.client(image, steps) as client:
        for turn, number in np.ndindex(times.shape[:2]):
            editor = varseg.Editor(image, spacing=steps, coordinates="voxel")
            client.reset_interactions()
            first = np.array(starts[number])[::-1]
            # Each further click contradicts the mask, so that each has work to do.
            for click, place in enumerate(
                [first, *(first + np.random.default_rng(number).integers(-9, 10, (CORRECTIONS, 3)))]
            ):
                inside = not client.target_buffer[tuple(place)]
                acts = (partial(act, place, inside) for act in (editor.click, client.add_point_interaction))
                times[turn, number, click] = [seconds_of(act) for act in acts]
            assert np.array_equal(client.target_buffer, editor.labels())
    own, served = 1000 * times.min(0).reshape(-1, 2).T
    added = served - own
    print(f"{name}, {len(own)} clicks: the editor takes a median of {np.median(own):.0f} ms")
    print(f"overhead {name}: median {np.median(added):.1f} ms, mean {added.mean():.1f} ms, most {added.max():.1f} ms")


def main() -> None:
    warnings.simplefilter("ignore", varseg.SegmentationWarning)
    with Server() as server:
        compare("head", server, HEAD, IN_HEAD)
        if folder := data_folder():
            truth = read(folder / "ircad/ircad17_truth.nii.gz")
            starts = [voxels[len(voxels) // 2] for voxels in (np.argwhere(truth == label) for label in (1, 2, 3))]
            compare("liver-ct", server, folder / "ircad/ircad17_image.nii.gz", starts)
        print(f"the server's peak memory: {server.megabytes('VmHWM'):.0f} MB")


if __name__ == "__main__":
    main()
