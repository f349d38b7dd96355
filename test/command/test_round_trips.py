"""Each format against an independent writer and reader: the same voxels at the same physical places."""

import nibabel
import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
from files import FLIP, SIZE, Seen, assert_same_place, random_affine, random_values
from PIL import Image

TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"]
SPACES = {
    "right-anterior-superior": (-1, -1, 1),
    "left-anterior-superior": (1, -1, 1),
    "left-posterior-superior": (1, 1, 1),
    "RAS": (-1, -1, 1),
    "scanner-xyz": (1, 1, 1),
    "3D-left-handed": (1, 1, 1),
}
MILLIMETRES = {"mm": 1, "um": 1e-3, "µm": 1e-3, "micron": 1e-3, "nm": 1e-6, "cm": 10, "meter": 1e3, "unknown": 1}


def scaled(affine, factor):
    return np.diag([factor, factor, factor, 1]) @ affine


@pytest.mark.parametrize("seed", range(20))
def test_nifti(tmp_path, seed):
    random = np.random.default_rng(seed)
    values, affine = random_values(random, TYPES[seed % 10]), random_affine(random)
    ending, unit = random.choice([".nii", ".nii.gz", ".img", ".hdr.gz"]), random.choice(["mm", "micron", "meter"])
    kind = getattr(nibabel, f"Nifti{1 + seed // 10}{'Image' if 'nii' in ending else 'Pair'}")
    image = kind(values, None, kind.header_class(endianness=random.choice(["<", ">"])), dtype=values.dtype)
    for form in [["sform"], ["qform"], ["sform", "qform"]][seed % 3]:
        getattr(image, f"set_{form}")(FLIP @ affine, 1)
    image.header.set_xyzt_units(unit)
    image.header.set_slope_inter(*[(1, 0), (0.25, -7)][seed % 2])
    image.to_filename(path := tmp_path / f"in{ending}")
    source = nibabel.load(path)
    labels = Seen(tmp_path, path).matches(source.get_fdata(), scaled(affine, MILLIMETRES[unit])).labels()

    written = nibabel.load(Seen(tmp_path, path, output=f"out{ending}").output)
    assert (type(written), written.header.get_xyzt_units()[0]) == (kind, unit)
    np.testing.assert_array_equal(written.affine, source.affine)
    np.testing.assert_array_equal(written.get_fdata(), labels)


@pytest.mark.parametrize("seed", range(8))
def test_mgh(tmp_path, seed):
    random = np.random.default_rng(seed)
    values, affine = random_values(random, ["u1", "i2", "i4", "f4"][seed % 4]), random_affine(random)
    ending = [".mgz", ".mgh"][seed // 4]
    nibabel.MGHImage(values, FLIP @ affine).to_filename(path := tmp_path / f"in{ending}")
    labels = Seen(tmp_path, path).matches(values, affine).labels()
    for output in (f"out{ending}", "out.nii.gz"):
        written = nibabel.load(Seen(tmp_path, path, output=output).output)
        assert_same_place(FLIP @ written.affine, affine)
        np.testing.assert_array_equal(np.asarray(written.dataobj), labels)
    assert_same_place(FLIP @ written.get_qform(), affine)


@pytest.mark.parametrize("seed", range(20))
def test_nrrd(tmp_path, seed):
    random = np.random.default_rng(seed)
    values, affine = random_values(random, random.choice(["<", ">"]) + TYPES[seed % 10]), random_affine(random)
    space, unit = list(SPACES)[seed % 6], random.choice(["mm", "um", "cm", "nm", "unknown"])
    stored = np.diag([*SPACES[space], 1]) @ affine
    header = {"space": space, "space directions": stored[:3, :3].T, "space origin": stored[:3, 3]}
    header |= {"encoding": random.choice(["raw", "gzip"])} | ({} if unit == "unknown" else {"space units": [unit] * 3})
    nrrd.write(str(path := tmp_path / random.choice(["in.nrrd", "in.nhdr"])), values, header)
    Seen(tmp_path, path).matches(values, scaled(affine, MILLIMETRES[unit]))


@pytest.mark.parametrize("place", range(4))
def test_nrrd_channels_on_any_axis(tmp_path, place):
    random = np.random.default_rng(place)
    values, affine = random_values(random, "f4", (*SIZE, 2)), random_affine(random)
    header = {"space": "LPS", "space origin": affine[:3, 3], "kinds": list(np.insert(["domain"] * 3, place, "list"))}
    header["space directions"] = np.insert(affine[:3, :3].T, place, np.nan, axis=0)
    nrrd.write(str(tmp_path / "in.nrrd"), np.moveaxis(values, 3, place), header)
    Seen(tmp_path, tmp_path / "in.nrrd", "--image-channel", 1).matches(values[..., 1], affine)


@pytest.mark.parametrize("seed", range(10))
def test_metaimage(tmp_path, seed):
    random = np.random.default_rng(seed)
    values, affine = random_values(random, TYPES[seed]), random_affine(random)
    image, spacing = sitk.GetImageFromArray(values.T), np.linalg.norm(affine[:3, :3], axis=0)
    image.SetSpacing(spacing), image.SetOrigin(affine[:3, 3]), image.SetDirection((affine[:3, :3] / spacing).ravel())
    sitk.WriteImage(image, path := tmp_path / ["in.mha", "in.mhd"][seed % 2], seed < 5)
    labels = Seen(tmp_path, path).matches(values, affine).labels()
    written = sitk.ReadImage(Seen(tmp_path, path, output="out.mha").output)
    np.testing.assert_array_equal(sitk.GetArrayFromImage(written).T, labels)
    np.testing.assert_allclose(written.TransformIndexToPhysicalPoint((3, 5, 7)), (affine @ [3, 5, 7, 1])[:3])


@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_png(tmp_path, dtype):
    values = random_values(np.random.default_rng(1), dtype, SIZE[:2])
    Image.fromarray(values.T).save(tmp_path / "in.png", dpi=(300, 300))
    labels = Seen(tmp_path, tmp_path / "in.png").matches(values, np.eye(4)).labels()
    np.testing.assert_array_equal(Image.open(Seen(tmp_path, tmp_path / "in.png", output="out.png").output), labels.T)


@pytest.mark.parametrize("seed", range(22))
def test_tiff_samples_in_any_layout(tmp_path, seed):
    random = np.random.default_rng(seed)
    values = random_values(random, [*TYPES, "f2"][seed % 11], (37, 20, 5))
    layout = [{"tile": (16, 16)}, {"rowsperstrip": 3}, {"bigtiff": True}][seed % 3]
    layout |= {
        "byteorder": random.choice(["<", ">"]),
        "compression": random.choice(["none", "zlib", "lzw", "packbits"]),
    }
    tifffile.imwrite(tmp_path / "in.tif", values.T, photometric="minisblack", **layout)
    Seen(tmp_path, tmp_path / "in.tif").matches(values, np.eye(4))


@pytest.mark.parametrize("planes", ["contig", "separate"])
@pytest.mark.parametrize("tile", [None, (16, 16)])
def test_tiff_colours_keep_16_bits(tmp_path, planes, tile):
    values = random_values(np.random.default_rng(1), "u2", (21, 18, 3))
    stored = values.T if planes == "separate" else values.transpose(1, 0, 2)
    tifffile.imwrite(tmp_path / "in.tif", stored, photometric="rgb", planarconfig=planes, tile=tile)
    Seen(tmp_path, tmp_path / "in.tif").matches(values)


def voxel_size_of(path):
    """In millimetres, as tifffile gives it."""
    with tifffile.TiffFile(path) as file:
        if file.is_ome:
            pixels = tifffile.xml2dict(file.ome_metadata)["OME"]["Image"]["Pixels"]
            return [1e-3 * pixels[f"PhysicalSize{axis}"] for axis in "XYZ"]
        said = file.imagej_metadata
        return MILLIMETRES[said["unit"]] * np.array([*np.reciprocal(file.pages[0].resolution), said["spacing"]])


@pytest.mark.parametrize("seed", range(16))
def test_imagej_and_ome_stacks(tmp_path, seed):
    random = np.random.default_rng(seed)
    is_ome = seed % 2 == 1
    values = random_values(
        random, random.choice(TYPES[:6] + TYPES[8:] if is_ome else ["u1", "u2", "f4"]), (*SIZE, 2, 3)
    )
    size, unit = random.uniform(0.2, 4, 3), random.choice(["µm" if is_ome else "um", "nm", "mm"])
    axes = "".join(random.permutation(list("TZC"))) + "YX" if is_ome else "TZCYX"
    stored = values.transpose(["XYZCT".index(axis) for axis in axes])
    path = tmp_path / ("in.ome.tif" if is_ome else "in.tif")
    if is_ome:
        said = {f"PhysicalSize{axis}": step for axis, step in zip("XYZ", size, strict=True)}
        said |= {f"{key}Unit": str(unit) for key in said}
        tifffile.imwrite(path, stored, photometric="minisblack", metadata=said | {"axes": axes})
    else:
        said = {"axes": axes, "spacing": size[2], "unit": unit}
        tifffile.imwrite(path, stored, imagej=True, resolution=1 / size[:2], metadata=said, truncate=seed % 4 == 0)
    size *= MILLIMETRES[unit]
    Seen(tmp_path, path, "--image-channel", 1).matches(values[..., 1, :], np.diag([*size, 1]))
    labels = Seen(tmp_path, path, "--time-point", 2).matches(values[..., 2], np.diag([*size, 1])).labels()
    for output in ("out.tif", "out.ome.tif"):
        written = Seen(tmp_path, path, "--time-point", 2, output=output).output
        np.testing.assert_array_equal(tifffile.imread(written), labels.T)
        np.testing.assert_allclose(voxel_size_of(written), size, rtol=1e-5)
    with tifffile.TiffFile(Seen(tmp_path, path, output="film.tif").output) as film:
        assert (film.series[0].axes, film.series[0].shape) == ("TZYX", (3, *SIZE[::-1]))
