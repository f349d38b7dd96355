"""The programs that the normalized cut is measured against. Each returns its answer and its time in seconds."""

import time
import warnings

import itk
import numpy as np
from cases import Case
from harness import Array
from skimage.segmentation import random_walker


def walk(case: Case, beta: float) -> tuple[Array, float]:
    scaled = (case.image - case.image.min()) / np.ptp(case.image)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It doubts its own tolerance; the Dice shows the outcome.
        start = time.perf_counter()
        labels = random_walker(scaled, case.seeds.astype(np.int32), beta=beta, mode="cg_mg", spacing=case.spacing)
    return labels, time.perf_counter() - start


def grow_cut(case: Case, penalty: float) -> tuple[Array, float]:
    image, seeds = (itk.image_from_array(np.ascontiguousarray(values.T)) for values in (case.image, case.seeds))
    for volume in (image, seeds):
        volume.SetSpacing([float(step) for step in case.spacing])
    grower = itk.FastGrowCut[type(image), type(seeds)].New()
    grower.SetInput(image)
    grower.SetSeedImage(seeds)
    grower.SetDistancePenalty(penalty * float(case.image.std()) / float(min(case.spacing)))
    start = time.perf_counter()
    grower.Update()
    seconds = time.perf_counter() - start
    return itk.array_from_image(grower.GetOutput()).T, seconds
