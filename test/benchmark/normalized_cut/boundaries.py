"""The paper's figure 12: how well the boundaries of unseeded regions agree with those that people drew."""

from collections.abc import Callable
from pathlib import Path

import harness
import numpy as np
import spectral
from harness import Array
from matplotlib.figure import Figure
from PIL import Image
from scipy.cluster.vq import kmeans, vq
from scipy.sparse import csgraph
from scipy.spatial import KDTree
from skimage.morphology import thin

SHRINK = 3  # the paper's contour graph has 150 weights a pixel
TOLERANCE = 0.0075  # of the diagonal, as in the Berkeley benchmark
SHARES = np.linspace(0.1, 0.9, 5)  # of a photo's segmentations that have a boundary there
PICTURE = harness.PROGRAMS.parents[1] / "boundaries.png"

Method = Callable[[Path, list[int]], list[Array]]


def ours(*options: str) -> Method:
    def segment(photo: Path, counts: list[int]) -> list[Array]:
        return [harness.measure("normalized-cut", photo, "--classes", k, *options, repeats=1).labels for k in counts]

    return segment


def eigenvectors(photo: Path, counts: list[int]) -> list[Array]:
    """k-means on the directions of as many eigenvectors as regions."""
    graph = spectral.Graph(harness.read(photo))
    vectors = graph.eigenvectors(max(counts) - 1).reshape(max(counts) - 1, -1)
    vectors = np.vstack([np.full(vectors.shape[1], graph.degrees.sum() ** -0.5), vectors])
    places = [(vectors[:count] / np.linalg.norm(vectors[:count], axis=0)).T for count in counts]
    return [vq(each, kmeans(each[::7], each.shape[1], 5, seed=0)[0])[0].reshape(graph.shape) for each in places]


def chance(photo: Path, counts: list[int]) -> list[Array]:
    """The cells of random points."""
    shape, random = harness.read(photo).shape[:2], np.random.default_rng(list(photo.name.encode()))
    pixels = np.moveaxis(np.indices(shape), 0, -1)
    return [KDTree(random.random((count, 2)) * shape).query(pixels)[1] for count in counts]


def boundary(labels: Array) -> Array:
    padded = np.pad(labels, (0, 1), "edge")
    return np.asarray((labels != padded[1:, :-1]) | (labels != padded[:-1, 1:]))


def matches(found: Array, drawn: list[Array]) -> Array:
    """Found pixels that match someone's, all found; drawn pixels that are matched, all drawn. Pairs are one to one."""
    points = KDTree(np.argwhere(thin(found)))
    is_matched, recalled, everyone = np.zeros(points.n, bool), 0, 0
    for person in drawn:
        theirs = KDTree(np.argwhere(thin(person)))
        near = points.sparse_distance_matrix(theirs, TOLERANCE * np.hypot(*found.shape), output_type="coo_matrix")
        near.data += 1  # A distance of 0 is a pair too.
        partners = csgraph.maximum_bipartite_matching(near.tocsr(), "column")
        is_matched |= partners >= 0
        recalled, everyone = recalled + int(np.sum(partners >= 0)), everyone + theirs.n
    return np.array([np.count_nonzero(is_matched), points.n, recalled, everyone])


def shrunk(photo: Path) -> tuple[Path, list[Array]]:
    """The photo's file, and each person's regions."""
    small = harness.SCRATCH / f"{photo.stem}.png"
    Image.open(photo).reduce(SHRINK).save(small)
    people = sorted(photo.parent.glob(photo.stem.replace("_image", "_truth*")))
    size = Image.open(small).size
    return small, [np.asarray(Image.open(file).resize(size, Image.Resampling.NEAREST)) for file in people]


def compare(folder: Path) -> None:
    """Each method cuts a photo into as many regions as each person did, and its boundaries are averaged."""
    methods = {"defaults": ours(), "--paper": ours("--paper"), "eigenvectors": eigenvectors, "chance": chance}
    totals = {name: np.zeros((len(SHARES), 4)) for name in methods} | {"people": np.zeros((1, 4))}
    for photo, people in map(shrunk, sorted(folder.glob("bsds/*_image.*"))):
        drawn = [boundary(regions) for regions in people]
        counts = [max(np.unique(regions).size, 2) for regions in people]
        for name, method in methods.items():
            strength = np.mean([boundary(labels) for labels in method(photo, counts)], 0)
            totals[name] += [matches(strength >= share, drawn) for share in SHARES]
        totals["people"] += sum(matches(one, drawn[:k] + drawn[k + 1 :]) for k, one in enumerate(drawn))
    figure = Figure((5, 5), layout="constrained")
    axes = figure.add_subplot(xlabel="Recall", ylabel="Precision", xlim=(0, 1), ylim=(0, 1))
    for name, sums in totals.items():
        precision, recall = sums[:, 0] / np.maximum(sums[:, 1], 1), sums[:, 2] / sums[:, 3]
        scores = 2 * precision * recall / np.maximum(precision + recall, 1e-9)
        best = scores.argmax()
        print(f"boundaries, {name}: F {scores[best]:.3f} at precision {precision[best]:.2f}, recall {recall[best]:.2f}")
        axes.plot(recall, precision, "o-", label=f"{name}, F = {scores[best]:.2f}")
    axes.legend()
    figure.savefig(PICTURE)
    print(f"The curves are in {PICTURE}")
