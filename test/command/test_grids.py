"""Files whose place in the world, or whose meaning as a mask, programs disagree about."""

import nibabel
import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from conftest import Command, ball, dice, read, save, scan, scribbles
from files import FLIP, Seen, assert_same_place, random_affine
from scipy import ndimage

SHAPE = (20, 22, 24)
TRUTH = ball(SHAPE, 6.5)


def nifti(path, values, sform, qform=None, unit="unknown"):
    image = nibabel.Nifti1Image(values.T.astype("u1" if values.dtype == bool else values.dtype), sform)
    image.header.set_xyzt_units(unit)
    if qform is not None:
        image.set_qform(qform, 1)
    image.to_filename(path)
    return path


def shifted(affine, *index):
    return affine @ nibabel.affines.from_matvec(np.eye(3), index)


def masked(folder, image, mask, *options):
    return Seen(folder, image, "--mask", mask, *options).labels().T > 0


def test_a_mask_on_either_form_fits(tmp_path):
    sform, qform = (random_affine(np.random.default_rng(seed)) for seed in (1, 2))
    image = nifti(tmp_path / "two.nii", scan(), sform, qform)
    for form in (sform, qform):
        assert (masked(tmp_path, image, nifti(tmp_path / "mask.nii", TRUTH, form)) == TRUTH).all()
        assert (
            masked(tmp_path, image, nifti(tmp_path / "part.nii", TRUTH[1:, 2:], shifted(form, 0, 2, 1))) == TRUTH
        ).all()
    seen = Seen(tmp_path, image).matches(scan().T, FLIP @ sform)
    assert "sform and qform" in seen.said and "--nifti-form qform" in seen.said
    Seen(tmp_path, image, "--nifti-form", "qform").matches(scan().T, FLIP @ qform)


@pytest.mark.parametrize("output", ["out.nii", "out.nrrd", "out.mgz"])
def test_a_sheared_grid_has_its_true_volume_and_keeps_its_place(tmp_path, output):
    tilted = np.array([[0.8, 0, 0, 5], [0, 0.7, 0, -9], [0, -0.3, 2, 30], [0, 0, 0, 1]])
    header = {"space": "LPS", "space directions": tilted[:3, :3].T, "space origin": tilted[:3, 3]}
    nrrd.write(str(tmp_path / "in.nrrd"), scan().T, header)
    both = nifti(tmp_path / "both.nii", scan(), FLIP @ tilted, FLIP @ tilted)
    alone = nifti(tmp_path / "alone.nii", scan(), FLIP @ tilted)
    for arguments in ([tmp_path / "in.nrrd"], [both], [alone, "--nifti-form", "sform"]):
        seen = Seen(tmp_path, *arguments, output=output).matches(scan().T, tilted)
        assert seen.volume == pytest.approx(scan().size * np.linalg.det(tilted))
        if output != "out.nrrd":
            assert_same_place(FLIP @ nibabel.load(seen.output).affine, tilted)


def test_rounded_and_tiny_sforms_are_square(tmp_path):
    turned = random_affine(np.random.default_rng(3))
    for affine in (np.round(turned, 3), np.diag([1e-3, 1e-3, 1e-3, 1]) @ turned):
        image = nibabel.Nifti1Image(scan().T, None)
        image.header.set_sform(affine, 2)  # The spacings stay 1.
        image.to_filename(tmp_path / "in.nii")
        Seen(tmp_path, tmp_path / "in.nii").matches(scan().T, FLIP @ affine)


@pytest.mark.parametrize(("of_image", "of_mask"), [("micron", "unknown"), ("unknown", "micron"), ("meter", "unknown")])
def test_a_companion_without_a_unit_takes_the_images(tmp_path, of_image, of_mask):
    affine = random_affine(np.random.default_rng(4))
    image = nifti(tmp_path / "in.nii", scan(), affine, unit=of_image)
    fine = TRUTH.repeat(3, axis=2), shifted(affine @ np.diag([1 / 3, 1, 1, 1]), -1, 0, 0)
    for values, grid in ((TRUTH, affine), (TRUTH[2:], shifted(affine, 0, 0, 2)), fine):
        assert (masked(tmp_path, image, nifti(tmp_path / "mask.nii", values, grid, unit=of_mask)) == TRUTH).all()


@pytest.mark.parametrize("dtype", [bool, "i4", "i8", "f8"])
def test_a_tiff_mask_needs_no_resolution(tmp_path, dtype):
    tifffile.imwrite(tmp_path / "mask.tif", TRUTH.astype(dtype))
    tifffile.imwrite(tmp_path / "dpi.tif", scan(), resolution=(300, 300), resolutionunit="inch")
    film = {"axes": "TYX", "unit": "um"}
    tifffile.imwrite(tmp_path / "film.tif", scan().astype("u2"), imagej=True, resolution=(2, 2), metadata=film)
    for image in ("dpi.tif", "film.tif"):
        assert (masked(tmp_path, tmp_path / image, tmp_path / "mask.tif").squeeze() == TRUTH).all()
    tifffile.imwrite(tmp_path / "mask.tif", TRUTH[1:].astype(dtype))
    assert "sizes equal" in Seen(tmp_path, tmp_path / "dpi.tif", "--mask", tmp_path / "mask.tif").said


def test_tiffs_of_several_images_or_files(tmp_path):
    with tifffile.TiffWriter(path := tmp_path / "two.ome.tif") as file:
        for seed in (1, 2):
            file.write(scan(seed=seed), metadata={"axes": "ZYX", "Name": f"well {seed}"})
    assert '2: "well 2"' in Seen(tmp_path, path).said
    Seen(tmp_path, path, "--series", 2).matches(scan(seed=2).T)
    planes = "".join(
        f'<TiffData FirstZ="{z}" IFD="0"><UUID FileName="{z}.tif">urn:uuid:{z}</UUID></TiffData>' for z in (0, 1)
    )
    pixels = f'<Pixels DimensionOrder="XYZCT" SizeX="24" SizeY="22" SizeZ="2" SizeC="1" SizeT="1">{planes}</Pixels>'
    tifffile.imwrite(tmp_path / "0.tif", scan()[9], description=f"<OME><Image>{pixels}</Image></OME>", metadata=None)
    assert "several files" in Seen(tmp_path, tmp_path / "0.tif").said
    tifffile.imwrite(tmp_path / "film.tif", np.stack([scan(seed=1), scan(seed=2)]))
    Seen(tmp_path, tmp_path / "film.tif", "--time-point", 1).matches(scan(seed=2).T)


def test_a_sound_file_in_another_compression_is_not_called_damaged(tmp_path):
    nrrd.write(str(tmp_path / "in.nrrd"), scan(), {"encoding": "bzip2"})
    tifffile.imwrite(tmp_path / "in.tif", scan(), compression="zstd")
    for name, cause in (("in.nrrd", "bzip2"), ("in.tif", "compression")):
        seen = Seen(tmp_path, tmp_path / name)
        assert seen.status == 0 or (cause in seen.said and "damaged" not in seen.said)


BLURRED = ndimage.gaussian_filter(TRUTH.astype("f4"), 0.7)
SPLINE = ndimage.shift(TRUTH.astype("f4"), 0.3)


@pytest.mark.parametrize(
    ("values", "full"),
    [(BLURRED, 1), (SPLINE, 1), (0.01 + 0.9 * BLURRED, 1), (255 * SPLINE, 255), ((255 * BLURRED).astype("u1"), 255)],
)
def test_a_soft_mask_is_cut_at_one_half(tmp_path, image, values, full):
    seen = Seen(tmp_path, image, "--mask", save(tmp_path / "soft.nrrd", values))
    assert ((seen.labels().T > 0) == (values >= full / 2)).all()
    assert "holds fractions" in seen.said


@pytest.mark.parametrize("values", [0.25 * TRUTH, TRUTH * scan() / 7, TRUTH * scan(), 255 * TRUTH.astype("u1")])
def test_a_scaled_mask_or_a_stripped_scan_is_inside_where_it_is_not_0(tmp_path, image, values):
    assert (masked(tmp_path, image, save(tmp_path / "mask.nrrd", values)) == TRUTH).all()


def test_a_soft_start_and_one_that_is_nowhere_likely(clicked, tmp_path, image):
    flag = "--mask" if clicked.method == "normalized-cut" else "--initial"
    assert "none is inside" in clicked.refusal(image, flag, save(tmp_path / "faint.nrrd", 0.4 * BLURRED))
    if flag == "--initial":
        assert dice(clicked.object(image, flag, save(tmp_path / "soft.nrrd", 0.01 + 0.9 * BLURRED)), TRUTH) > 0.9


def test_labels_a_hair_off_are_whole(cut, tmp_path, image):
    seeds = nibabel.Nifti1Image(np.array([0, 2, 7.0])[scribbles(SHAPE).T], FLIP)
    seeds.set_data_dtype("i2")
    seeds.to_filename(tmp_path / "seeds.nii")
    assert (nibabel.load(tmp_path / "seeds.nii").get_fdata() % 1).any()
    assert set(cut.labels(image, "--seeds", tmp_path / "seeds.nii").flat) == {2, 7}


@pytest.mark.parametrize("axes", [(), (3,)])
def test_one_class_of_a_softmax_is_picked(tmp_path, image, axes):
    softmax = np.expand_dims(np.stack([1 - BLURRED.T, BLURRED.T], axis=-1), axes)
    nibabel.Nifti1Image(softmax, FLIP).to_filename(path := tmp_path / "softmax.nii")
    command = Command("trust-region", tmp_path)
    assert "--prior-channel" in command.refusal(image, "--prior", path)
    assert "from 0 to 1" in command.refusal(image, "--prior", path, "--prior-channel", 2)
    expected = command.labels(image, "--prior", save(tmp_path / "one.nrrd", BLURRED))
    assert (command.labels(image, "--prior", path, "--prior-channel", 1) == expected).all()
    assert (masked(tmp_path, image, path, "--mask-channel", 1) == (BLURRED >= 0.5)).all()
    assert dice(Command("mixture", tmp_path).labels(image, "--prior", path) == 2, TRUTH) > 0.95


def test_a_time_point_is_picked_from_the_image_and_its_mask(tmp_path):
    film = nifti(tmp_path / "film.nii", np.stack([scan(seed=1), scan(seed=2)]), FLIP)
    masks = nifti(tmp_path / "masks.nii", np.stack([~TRUTH, TRUTH]), FLIP)
    seen = Seen(tmp_path, film, "--time-point", 1, output="out.nii").matches(scan(seed=2).T)
    assert sitk.ReadImage(seen.output).GetSize() == read(seen.output).shape[::-1] == SHAPE[::-1]
    assert (masked(tmp_path, film, masks, "--time-point", 1) == TRUTH).all()
    assert "from 0 to 1" in Seen(tmp_path, film, "--time-point", 2).said
