"""A scan under a field from 0.6 to 1.4 that is no polynomial: our own correction, and N4's before our mixture."""

from pathlib import Path

import numpy as np
from harness import Argument, dice, measure, read, spacing, write


def compare(image: Path, truth: Path) -> None:
    import ants

    labels = read(truth)
    x, y, z = np.ix_(*(np.linspace(-1, 1, size) for size in labels.shape))
    wave = np.sin(1.5 * x + 0.4) + np.cos(1.8 * y - 0.7) + 0.8 * np.sin(1.6 * z + x * y)
    low, high = wave[labels > 0].min(), wave[labels > 0].max()
    shaded = (read(image) * np.clip(0.6 + 0.8 * (wave - low) / (high - low), 0.6, 1.4)).astype(np.float32)
    scan, mask = (ants.from_numpy(part, spacing=tuple(spacing(image))) for part in (shaded, (labels > 0).astype("f")))
    runs: dict[str, tuple[Path, list[Argument]]] = {
        "no correction": (write("shaded", shaded, image), []),
        "N4": (write("corrected", ants.n4_bias_field_correction(scan, mask).numpy(), image), []),
    }
    runs |= {f"degree {degree}": (runs["no correction"][0], ["--bias-degree", degree]) for degree in (2, 3, 4)}
    for name, (path, options) in runs.items():
        found = measure("mixture", path, "--mask", truth, *options, repeats=1).labels
        print(f"strong field, {name}: Dice {np.mean([dice(found == k, labels == k) for k in (1, 2, 3)]):.3f}")
