"""Surfaces, as trimesh reads them."""

import nibabel
import numpy as np
import pytest
import trimesh
from conftest import Command, ball, save, scan
from files import FLIP, random_affine


def surface_of(folder, labels, affine, name, *options):
    """With every voxel seeded, the result is the seeds."""
    nibabel.Nifti1Image(labels.astype("u1"), FLIP @ affine).to_filename(path := folder / "labels.nii")
    Command("normalized-cut", folder).labels(path, "--seeds", path, "--surface", folder / name, *options)
    mesh = trimesh.load(folder / name)
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.area_faces.min() > 0
    return mesh


@pytest.mark.parametrize("seed", range(4))
def test_a_ball_is_smooth_and_lies_where_it_does_in_the_image(tmp_path, seed):
    affine, inside = random_affine(np.random.default_rng(seed)), ball((30, 30, 30), 11)
    mesh = surface_of(tmp_path, 2 - inside, affine, ["ball.stl", "ball.PLY"][seed % 2])
    assert mesh.volume == pytest.approx(inside.sum() * abs(np.linalg.det(affine)), rel=0.02)
    mesh.apply_transform(np.linalg.inv(affine))
    assert np.abs(np.linalg.norm(mesh.vertices - 13.5, axis=1) - 11).max() < 0.35
    assert mesh.area == pytest.approx(4 * np.pi * 11**2, rel=0.03)  # A staircase has half as much again.


def test_any_mask_is_closed_even_at_the_images_edge(tmp_path):
    labels = np.random.default_rng(1).integers(1, 4, (9, 8, 7))
    mesh = surface_of(tmp_path, labels, np.eye(4), "noise.ply", "--surface-label", 1, "--surface-label", 3)
    # The solid angle of a closed surface is 4 pi from inside, and 0 from outside.
    for index in np.argwhere(labels > 0)[::7]:
        a, b, c = (trimesh.unitize(corners - index) for corners in mesh.triangles.swapaxes(0, 1))
        angles = 2 * np.arctan2((a * np.cross(b, c)).sum(1), 1 + (a * b + b * c + c * a).sum(1))
        assert round(angles.sum() / (4 * np.pi)) == (labels[tuple(index)] != 2)


def test_what_has_no_surface_is_refused(cut, image, tmp_path):
    assert ".stl or .ply" in cut.refusal(image, "--surface", tmp_path / "a.obj")
    assert "3 axes" in cut.refusal(save(tmp_path / "flat.nrrd", scan((20, 20))), "--surface", tmp_path / "a.stl")
    assert "no label 9" in cut.refusal(image, *cut.marks(), "--surface", tmp_path / "a.stl", "--surface-label", 9)
