"""The classical normalized cut by SciPy's eigensolver, on our graph of face neighbours. It is the rival in the
benchmark and in examples/papers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import eigsh

Array: TypeAlias = NDArray[Any]


class Graph:
    """Of a grey or colour picture, with the weights that --contrast describes."""

    def __init__(self, picture: Array) -> None:
        self.shape = picture.shape[:2]
        pixels = np.arange(np.prod(self.shape)).reshape(self.shape)
        self.first = np.append(pixels[:, :-1], pixels[:-1])
        self.second = np.append(pixels[:, 1:], pixels[1:])
        colours = picture.reshape(pixels.size, -1).astype(float)
        gaps = np.linalg.norm(colours[self.first] - colours[self.second], axis=1)
        self.weights = np.exp(-3 * gaps / np.sqrt(np.mean(gaps**2))) + 1e-6
        half = sparse.csr_array((self.weights, (self.first, self.second)), (pixels.size,) * 2)
        self.degrees = (half + half.T).sum(0)
        scale = sparse.diags_array(self.degrees**-0.5)
        self._affinity = sparse.csc_array(scale @ (half + half.T) @ scale)

    def eigenvectors(self, count: int, tolerance: float = 0.0, *, factorized: bool = True) -> Array:
        """The smoothest generalized ones after the constant. Factorized, it is much quicker than plain Lanczos."""
        start = np.random.default_rng(0).random(self.degrees.size)
        way: dict[str, Any] = {"sigma": 1 + 1e-9} if factorized else {"which": "LA"}
        values, vectors = eigsh(self._affinity, count + 1, v0=start, tol=tolerance, **way)
        return np.asarray(vectors[:, np.argsort(-values)[1:]].T / np.sqrt(self.degrees)).reshape(count, *self.shape)

    def best_cut(self, relaxed: Array) -> tuple[float, Array]:
        """The least NCUT among the thresholds at each percentile, and its mask."""
        values, total = relaxed.ravel(), self.degrees.sum()
        costs = {}
        for threshold in np.percentile(values, range(1, 100)):
            inside = values > threshold
            cut, volume = self.weights[inside[self.first] != inside[self.second]].sum(), self.degrees[inside].sum()
            costs[threshold] = cut * total / (volume * (total - volume)) if inside.any() else np.inf
        best = min(costs, key=costs.__getitem__)
        return float(costs[best]), np.asarray(relaxed > best)
