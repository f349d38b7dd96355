"""FOLDER: teaches a margin round bright discs, and prints the Dice of a click in another picture, before and after."""

import itertools
import json
import sys
import types
import warnings
from pathlib import Path

import numpy as np

import varseg
from varseg._teaching import lesson


def case(seed):
    random = np.random.default_rng(seed)
    distance = np.hypot(*(np.indices((90, 100)) - random.uniform(40, 50, (2, 1, 1)))) / random.uniform(9, 13)
    return random.normal(100.0 * (distance < 1), 8), (distance < 1.7).astype(np.uint8)


def clicked(**model):
    image, truth = case(9)
    found = varseg.segment(image, seed=[np.argwhere(truth).mean(0)], coordinates="voxel", **model).labels
    return 2 * int((found & truth).sum()) / int(found.sum() + truth.sum())


# A clock that counts its readings, so that a slow machine takes as many steps.
lesson.time = types.SimpleNamespace(monotonic=itertools.count().__next__)
warnings.simplefilter("ignore")
file = Path(sys.argv[1]) / "margin.model"
result = varseg.teach([case(1), case(2)], file, minutes=4)
print(json.dumps({"helped": result.helped, "before": clicked(), "after": clicked(model=file)}))
