"""Repeats the paper's Table 2 and figure 6."""

from pathlib import Path

import numpy as np
from harness import SCRATCH, Array, data_folder, measure, read, write
from PIL import Image
from scipy.cluster.vq import kmeans2

# Noise deviation: the paper's objective and percentage of wrong pixels, for the raster scan and then the grid scan.
TABLE_2 = {
    25: (43.9, 0.1, 51.9, 0.13),
    28: (40.5, 0.17, 47.5, 0.18),
    47: (27.8, 0.5, 34.6, 0.5),
    52: (28.3, 0.8, 33.5, 0.6),
    95: (28.9, 3.7, 31.5, 3.2),
}
VARIANTS = {
    "raster": ("--paper", "--scan", "raster"),
    "grid": ("--paper",),
    "grid, untested": ("--paper", "--block-test", "none"),
    "default": (),
}


def phantom() -> Array:
    """Three classes in large flat regions. The paper's own image is not public."""
    row, column = np.indices((128, 128))
    labels = np.ones(row.shape, np.uint8)
    labels[16:72, 13:75] = labels[91:117, 15:41] = 2
    labels[(np.hypot(row - 83, column - 81) <= 31) | (np.hypot(row - 29, column - 102) <= 13)] = 3
    return labels


def table_2() -> None:
    print("\nTable 2: objective / % of pixels wrong")
    print("noise", *(f"{name:>16}" for name in ("printed raster", "printed grid", *VARIANTS)))
    truth = phantom()
    for sigma, printed in TABLE_2.items():
        noise = np.random.default_rng(0).normal(0, sigma, truth.shape)
        image = write("phantom", (95.0 * truth - 65 + noise).astype(np.float32))
        cells = [printed[:2], printed[2:]]
        for options in VARIANTS.values():
            run = measure("mixture", image, *options, repeats=1)
            cells.append((objectives(run.report)[-1], 100 * np.mean(run.labels.squeeze() != truth)))
        print(f"{sigma:5}", *(f"{objective:8.1f} /{wrong:6.2f}" for objective, wrong in cells))


def objectives(report: dict[str, dict[str, list[float]]]) -> list[float]:
    return report["history"]["objective"]


def church() -> Array:
    """BSDS 118035 at a quarter of its size, or else a noisy colour phantom."""
    folder = data_folder()
    if folder is None:
        colours = np.array([(0, 0, 0), (60, 90, 160), (200, 190, 180), (150, 70, 60)])[phantom()[::2, ::2]]
        return np.clip(np.random.default_rng(0).normal(colours, 25), 0, 255).astype(np.uint8)
    return np.asarray(Image.fromarray(read(next(folder.glob("bsds/118035_image.*")))).reduce(4))


def save(name: str, pixels: Array) -> Path:
    path = SCRATCH / f"{name}.png"
    Image.fromarray(pixels).save(path)
    return path


def figure_6(starts: int = 5) -> None:
    print(f"\nFigure 6: mean objective over {starts} perturbed k-means starts")
    pixels = church()
    image = save("church", pixels)
    curves: dict[str, list[list[float]]] = {"euclidean": [], "weighted": [], "exact": []}
    for seed in range(starts):
        random = np.random.default_rng(seed)
        clusters = kmeans2(pixels.reshape(-1, 3).astype(float), 3, minit="++", seed=random)[1]
        perturbed = np.eye(3)[clusters] + random.normal(0, 0.2, (clusters.size, 3))
        start = save("start", (1 + perturbed.argmax(1)).reshape(pixels.shape[:2]).astype(np.uint8))
        for solver, runs in curves.items():
            options = ("--paper", "--scan", "raster", "--site-solver", solver, "--max-iterations", 100)
            runs.append(objectives(measure("mixture", image, "--initial", start, *options, repeats=1).report))
    shown = (2, 5, 10, 20, 50, 100)
    print("iteration", *(f"{iteration:8}" for iteration in shown))
    for solver, runs in curves.items():
        print(f"{solver:9}", *(f"{np.mean(runs, 0)[iteration - 1]:8.3f}" for iteration in shown))
