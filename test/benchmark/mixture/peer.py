"""peer.py atropos|dipy IMAGE MASK OUTPUT: runs one peer in a process of its own, and prints its cost as JSON."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import Array, read, spacing

Segmenter = Callable[[], Array]


def atropos(image: Array, mask: Array, voxel: Array) -> Segmenter:
    """The MRF weight, radius and iterations of antsAtroposN4.sh."""
    import ants

    scan, region = (ants.from_numpy(part.astype(np.float32), spacing=tuple(voxel)) for part in (image, mask))
    return lambda: ants.atropos(a=scan, x=region, i="Kmeans[3]", m="[0.1,1x1x1]", c="[5,0]")["segmentation"].numpy()


def dipy(image: Array, mask: Array, _: Array) -> Segmenter:
    """DIPY takes no mask, but keeps a class for the zeros; it gets the mask's box alone, as we do."""
    from dipy.segment.tissue import TissueClassifierHMRF

    points = np.argwhere(mask)
    box = tuple(slice(low, high + 1) for low, high in zip(points.min(0), points.max(0), strict=True))
    scan = np.ascontiguousarray(np.where(mask, image, 0)[box], np.float64)

    def segment() -> Array:
        labels = np.zeros(mask.shape, np.uint8)
        labels[box] = TissueClassifierHMRF(verbose=False).classify(scan, 3, 0.1, max_iter=10)[1]
        return labels

    return segment


def status_bytes(field: str) -> float:
    words = Path("/proc/self/status").read_text().split()
    return 1024 * float(words[words.index(field) + 1])


def main(name: str, image: Path, mask: Path, output: Path) -> None:
    inside = read(mask) > 0
    segment = {"atropos": atropos, "dipy": dipy}[name](read(image), inside, spacing(image).astype(float))
    Path("/proc/self/clear_refs").write_text("5")
    before, started = status_bytes("VmRSS:"), time.perf_counter()
    labels = segment()
    print(json.dumps({"seconds": time.perf_counter() - started, "peak_bytes": status_bytes("VmHWM:") - before}))
    np.save(output, labels.astype(np.uint8) * inside)


if __name__ == "__main__":
    main(sys.argv[1], *map(Path, sys.argv[2:]))
