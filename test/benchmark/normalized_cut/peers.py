"""The programs that the normalized cut is measured against. Each returns its answer and its time in seconds."""

import time
import warnings

import itk
import numpy as np
import pyamg
from cases import Case
from harness import Array
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg, splu
from skimage.segmentation import random_walker


def walk(case: Case, mode: str, beta: float) -> tuple[Array, float]:
    scaled = (case.image - case.image.min()) / np.ptp(case.image)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It doubts its own tolerance; the Dice shows the outcome.
        start = time.perf_counter()
        labels = random_walker(scaled, case.seeds.astype(np.int32), beta=beta, mode=mode, spacing=case.spacing)
    return labels, time.perf_counter() - start


def grow_cut(case: Case) -> tuple[Array, float]:
    image, seeds = (itk.image_from_array(np.ascontiguousarray(values.T)) for values in (case.image, case.seeds))
    for volume in (image, seeds):
        volume.SetSpacing([float(step) for step in case.spacing])
    grower = itk.FastGrowCut[type(image), type(seeds)].New()
    grower.SetInput(image)
    grower.SetSeedImage(seeds)
    start = time.perf_counter()
    grower.Update()
    seconds = time.perf_counter() - start
    return itk.array_from_image(grower.GetOutput()).T, seconds


def face_graph(picture: Array) -> sparse.csr_matrix:
    """The weights that the filter gives a colour picture."""
    ids = np.arange(picture[..., 0].size).reshape(picture.shape[:2])
    first = np.concatenate([ids[:-1].ravel(), ids[:, :-1].ravel()])
    second = np.concatenate([ids[1:].ravel(), ids[:, 1:].ravel()])
    colors = picture.reshape(ids.size, -1).astype(float)
    differences = np.linalg.norm(colors[first] - colors[second], axis=1)
    weights = np.exp(-3 * differences / np.sqrt(np.mean(differences**2))) + 1e-6
    half = sparse.csr_matrix((weights, (first, second)), shape=(ids.size, ids.size))
    return (half + half.T).tocsr()


def second_eigenvector(weights: sparse.csr_matrix, solver: str) -> tuple[Array, float]:
    """Of the normalised Laplacian, scaled back to a value for each pixel, and no more exact than a cut needs."""
    root = np.sqrt(np.asarray(weights.sum(1)).ravel())
    laplacian = (sparse.identity(root.size) - sparse.diags(1 / root) @ weights @ sparse.diags(1 / root)).tocsr()
    guess = np.random.default_rng(1).standard_normal((root.size, 1))
    start = time.perf_counter()
    shifted = (laplacian + 1e-9 * sparse.identity(root.size)).tocsr()
    if solver == "eigsh":
        # A symmetric ordering makes the factors much sparser than the default one.
        factors = splu(shifted.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        inverse = LinearOperator(shifted.shape, factors.solve, dtype=float)
        values, vectors = eigsh(laplacian, 2, sigma=-1e-9, OPinv=inverse, v0=guess[:, 0], ncv=8, tol=1e-3)
        vector = vectors[:, values.argmax()]
    else:
        cycle = pyamg.smoothed_aggregation_solver(shifted, root[:, None]).aspreconditioner()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Stopping at the cap only makes the peer faster.
            vector = lobpcg(laplacian, guess, M=cycle, Y=root[:, None], largest=False, tol=1e-6, maxiter=100)[1][:, 0]
    return vector / root, time.perf_counter() - start
