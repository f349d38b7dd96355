"""icon.py DOCS: the Slicer extension's icon, which is a click in a made-up object and the outline that it gives."""

import sys
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

import varseg

y, x = np.indices((512, 512)) - 256
angle = np.arctan2(y, x)
shape = np.hypot(x, y) < 160 + 28 * np.sin(3 * angle) + 14 * np.cos(5 * angle + 1)
scan = ndimage.gaussian_filter(45 + 125 * shape + np.random.default_rng(1).normal(0, 60, shape.shape), 3)
found = varseg.segment(scan, seed=[(256, 256)]).labels > 0

picture = np.dstack([np.clip(scan, 0, 255)] * 3 + [255 * (x**6.0 + y**6.0 < 254.0**6)])
picture[ndimage.distance_transform_edt(found) + ndimage.distance_transform_edt(~found) < 10, :3] = (255, 70, 40)
picture[np.hypot(x, y) < 30, :3] = (50, 220, 120)
icon = Image.fromarray(picture.astype(np.uint8)).resize((128, 128), Image.Resampling.LANCZOS)
icon.save(Path(sys.argv[1]).parent / "wrapping/slicer/extension/icon.png")
