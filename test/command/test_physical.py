"""The result is physical: it does not depend on how the voxels are stored or scaled."""

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, ball, dice, save

SHAPE = (26, 30, 34)
LEAST_DICE = 0.99  # Sums run in another order, and samples fall on other voxels.


@pytest.mark.parametrize("seed", range(3))
def test_axes_origin_and_intensity_scale_do_not_matter(command, tmp_path, seed):
    random = np.random.default_rng(seed)
    values = 100 * ball(SHAPE, 6.5) + random.normal(0, 15, SHAPE)
    plain = sitk.GetImageFromArray(values)
    plain.SetSpacing(random.uniform(0.8, 1.4, 3))
    expected = command.object(save(tmp_path / "plain.nrrd", plain), *command.marks(SHAPE, plain))
    assert dice(expected, ball(SHAPE, 6.5)) > 0.9

    scale = 10 ** random.uniform(-6, 6)
    moved = sitk.GetImageFromArray(scale * (values + random.uniform(-1000, 1000)))
    moved.SetSpacing(plain.GetSpacing())
    moved.SetOrigin(random.uniform(-300, 300, 3))
    flips = [True, *(random.random(2) < 0.5).tolist()]
    stored = sitk.PermuteAxes(sitk.Flip(moved, flips), random.permutation(3).tolist())
    found = command.object(save(tmp_path / "stored.nrrd", stored), *command.marks(SHAPE, moved))
    back = sitk.GetImageFromArray(found.astype(np.uint8))
    back.CopyInformation(stored)
    back = sitk.Resample(back, moved, interpolator=sitk.sitkNearestNeighbor)
    assert dice(sitk.GetArrayFromImage(back) == 1, expected) >= LEAST_DICE


def test_the_ventricles_and_the_brain_of_a_real_head(tmp_path):
    command = Command("trust-region", tmp_path)
    head = "/usr/share/mricron/templates/ch2.nii.gz"
    clicks = ["--seed", "9,3,22", "--seed", "-10,3,22", "--seed-radius", 3]
    ventricles = command.object(head, *clicks, "--volume-range", "12ml,16ml")
    assert 12000 <= ventricles.sum() <= 16000
    assert np.percentile(sitk.GetArrayFromImage(sitk.ReadImage(head))[ventricles], 95) < 60  # Fluid is dark.
    brain = command.object(head, "--seed", "0,17,13", "--seed-radius", 50, "--volume-range", "1500ml,1900ml")
    assert dice(brain, sitk.GetArrayFromImage(sitk.ReadImage(head.replace("ch2", "ch2bet"))) > 0) >= 0.96
