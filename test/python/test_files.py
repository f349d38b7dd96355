"""Files and objects in a host that has to live on."""

import nibabel
import numpy as np
import pydicom
import pytest
import SimpleITK as sitk
from conftest import ball, dice, oblique, scan

import varseg

TRUTH = ball((20, 22, 24), 6.5)


def slice_file(path, z):
    data = pydicom.Dataset()
    data.SOPClassUID, data.SOPInstanceUID, data.SeriesInstanceUID = pydicom.uid.CTImageStorage, f"1.2.{z}", "1.2"
    data.ImagePositionPatient, data.PixelSpacing = [0, 0, z], [1, 1]
    data.set_pixel_data(scan()[z], "MONOCHROME2", 16)
    data.save_as(path, enforce_file_format=True)
    return path


def test_a_file_that_aborts_gdcm_is_an_error_or_left_out(tmp_path):
    for z in range(20):
        slice_file(tmp_path / f"{z}.dcm", z)
    # Without its preamble, our own check cannot tell that it is cut short.
    whole = (tmp_path / "0.dcm").read_bytes()
    (deadly := tmp_path / "deadly.dcm").write_bytes(whole[128 + 4 : 128 + 4 + 60])
    # Debian's GDCM aborts on it; one built without assertions refuses it.
    with pytest.raises(ValueError, match=r"deadly.dcm: (the DICOM library crashed|GDCM cannot parse it)"):
        varseg.mixture(deadly)
    with pytest.warns(varseg.SegmentationWarning, match="deadly.dcm"):
        assert varseg.mixture(tmp_path, classes=2).labels.shape == TRUTH.shape


@pytest.mark.parametrize("form", ["auto", "qform"])
def test_a_path_and_its_nibabel_image_follow_one_rule(tmp_path, form):
    sform, qform = np.diag([-1.0, -1, 1, 1]), nibabel.affines.from_matvec(np.diag([-2.0, -1, 1]), [5.5, 0, 3])
    image = nibabel.Nifti1Image(scan().T, sform)
    image.set_qform(qform, 1)
    image.to_filename(tmp_path / "two.nii")
    for source in (tmp_path / "two.nii", nibabel.load(tmp_path / "two.nii")):
        for affine in (sform, qform):
            with pytest.warns(varseg.SegmentationWarning, match="sform and qform"):
                mask = nibabel.Nifti1Image(ball(TRUTH.shape, 8).T.astype("u1"), affine)
                result = varseg.mixture(source, mask=mask, classes=2, nifti_form=form)
            assert sum(result.volumes.values()) == ball(TRUTH.shape, 8).sum() * (2 if form == "qform" else 1)


def test_a_time_point_of_an_object_is_an_object_of_three_axes():
    film = sitk.JoinSeries([oblique(scan(seed=1)), oblique(scan(seed=2))])
    expected = varseg.mixture(oblique(scan(seed=2)), classes=2).labels
    labels = varseg.mixture(film, classes=2, time_point=1).labels
    assert (labels.GetOrigin(), labels.GetSpacing()) == (expected.GetOrigin(), expected.GetSpacing())
    np.testing.assert_array_equal(sitk.GetArrayFromImage(labels), sitk.GetArrayFromImage(expected))
    image = nibabel.MGHImage(sitk.GetArrayFromImage(film).T, np.diag([*expected.GetSpacing(), 1]))
    labels = varseg.mixture(image, classes=2, time_point=1).labels
    np.testing.assert_array_equal(np.asarray(labels.dataobj).T, sitk.GetArrayFromImage(expected))


def test_a_soft_array_and_a_surface(tmp_path):
    result = varseg.level_set(scan(), spacing=1, initial=0.1 + 0.8 * TRUTH, surface=tmp_path / "a.stl")
    np.testing.assert_array_equal(result.labels, varseg.level_set(scan(), spacing=1, initial=TRUTH).labels)
    result.save(surface=tmp_path / "b.stl")
    assert (tmp_path / "a.stl").read_bytes() == (tmp_path / "b.stl").read_bytes()


def test_a_dim_channel_counts_beside_a_bright_one():
    bright = np.random.default_rng(2).normal(5000, 500, (20, 22, 24))
    editor = varseg.Editor(np.stack([bright, scan() / 100], -1), channel_axis=-1)
    editor.click((9, 10, 11))
    assert dice(editor.labels() == 1, TRUTH) > 0.9
