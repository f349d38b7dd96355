"""RTSTRUCTs as programs write them: through voxels' centres, with gaps of their own, and in planes of their own."""

import nibabel
import numpy as np
import pytest
from conftest import save
from files import FLIP, SIZE, Seen, circle, inside, item, save_slices, saved, scanned, structures

X, Y, Z = np.indices(SIZE)


def flat(corners, z):
    return [(x, y, z) for x, y in corners]


def rounded(contours, digits):
    for drawn in contours.ROIContourSequence:
        for contour in drawn.ContourSequence:
            contour.ContourData = [round(float(number), digits) for number in contour.ContourData]
    return contours


@pytest.fixture
def tall(tmp_path):
    """Slices of 1 mm."""
    return save(tmp_path / "tall.nrrd", np.random.default_rng(1).normal(size=(60, 12, 13)))


def slices_in(mask):
    return np.flatnonzero(mask.any(axis=(0, 1))).tolist()


@pytest.mark.parametrize("seed", range(3))
def test_a_centre_on_the_path_is_inside(tmp_path, seed):
    _, affine, slices = scanned(seed)
    frame = [flat([(1, 1), (9, 1), (9, 8), (1, 8)], 2), flat([(3, 3), (3, 6), (7, 6), (7, 3)], 2)]
    diamond = flat([(6, 1), (10, 5), (6, 9), (2, 5)], 3)
    specks = [flat([(4, 4)], 4), flat([(7, 2), (10, 5)], 4)]
    contours = rounded(structures(affine, {"all": [*frame, diamond, *specks]}), 2)
    wanted = (Z == 2) & (abs(X - 5) <= 4) & (abs(Y - 4.5) < 4) & ~((abs(X - 5) < 2) & (abs(Y - 4.5) < 1))
    wanted |= (Z == 3) & (abs(X - 6) + abs(Y - 5) <= 4)
    wanted |= (Z == 4) & (((X == 4) & (Y == 4)) | ((X - Y == 5) & (X >= 7) & (X <= 10)))
    found = inside(tmp_path, save_slices(tmp_path / "in", slices), saved(tmp_path / "rt.dcm", contours))
    np.testing.assert_array_equal(found, wanted)


@pytest.mark.parametrize(
    ("heights", "wanted"),
    [
        ([10, 15, 20, 25], range(8, 28)),
        ([10, 13, 16, 17, 18, 19, 24, 29], range(9, 32)),
        ([10, 13, 17, 22, 25], range(9, 27)),
        ([4, 5, 6, 26, 51], [4, 5, 6, 26, 51]),
        ([10, 13, 16, 40, 43, 46], [*range(9, 18), *range(39, 48)]),
    ],
)
def test_each_structure_and_each_gap_has_its_own_thickness(tmp_path, tall, heights, wanted):
    outlines = {"own": [circle(4, z) for z in heights], "thin": [circle(2, z) for z in range(3)]}
    contours = saved(tmp_path / "rt.dcm", structures(np.eye(4), outlines))
    assert slices_in(inside(tmp_path, tall, contours, "own")) == list(wanted)
    assert slices_in(inside(tmp_path, tall, contours, "thin")) == [0, 1, 2]


def test_on_its_own_scan_a_slice_without_a_contour_is_empty(tmp_path):
    _, affine, slices = scanned(1)
    contours = structures(affine, {"specks": [circle(3, z) for z in (0, 1, 4, 7)]})
    for contour, z in zip(contours.ROIContourSequence[0].ContourSequence, (0, 1, 4, 7), strict=True):
        contour.ContourImageSequence = [item(ReferencedSOPInstanceUID=slices[z].SOPInstanceUID)]
    found = inside(tmp_path, save_slices(tmp_path / "in", slices), saved(tmp_path / "rt.dcm", contours))
    assert slices_in(found) == [0, 1, 4, 7]


def test_structures_in_other_planes_do_not_refuse_each_other(tmp_path):
    image = tmp_path / "in.nii"
    nibabel.Nifti1Image(np.random.default_rng(1).normal(size=(40, 40, 40)), FLIP).to_filename(image)
    turn = nibabel.affines.from_matvec(nibabel.eulerangles.euler2mat(0.3, 0.4, 0.2) * 2, [8, 4, 12])
    outlines = {
        "axial": [circle(4, z) for z in range(3)],
        "sagittal": [circle(4, x)[:, ::-1] for x in range(30, 35)],
        "oblique": [nibabel.affines.apply_affine(turn, circle(4, z)) for z in range(6)],
        "warped": [circle(4, 0) + np.outer(np.sin(np.arange(400) / 20), [0, 0, 5])],
    }
    contours = saved(tmp_path / "rt.dcm", structures(np.eye(4), outlines))
    disc = np.count_nonzero(np.hypot(X - 6.2, Y - 5.7)[..., 0] < 4)
    assert inside(tmp_path, image, contours, "axial").sum() == 3 * disc
    assert inside(tmp_path, image, contours, "sagittal").sum() == 5 * disc
    assert inside(tmp_path, image, contours, "oblique").sum() == pytest.approx(np.pi * 8**2 * 12, rel=0.03)
    every = Seen(tmp_path, image, "--mask", contours)
    assert every.status == 0 and '"warped"' in every.said
    alone = Seen(tmp_path, image, "--mask", contours, "--mask-segment", "warped")
    assert alone.status == 1 and "parallel" in alone.said
