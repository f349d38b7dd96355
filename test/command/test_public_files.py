"""Every image among pydicom's and nibabel's own test files is read as they read it, or refused in one line.

Run with -s for the tally.
"""

import warnings
from collections import Counter
from pathlib import Path

import nibabel
import numpy as np
import pydicom
from files import FLIP, Seen, assert_same_place


def by_nibabel(path):
    if path.suffix == ".dcm":
        from nibabel.nicom.dicomwrappers import wrapper_from_file

        wrapper = wrapper_from_file(path)
        return wrapper.get_data().swapaxes(0, 1), wrapper.affine[:, [1, 0, 2, 3]]
    image = nibabel.load(path)
    is_placed = (
        isinstance(image, nibabel.MGHImage) or image.header.get("sform_code", 0) or image.header.get("qform_code", 0)
    )
    return image.get_fdata(), FLIP @ image.affine if is_placed else None


def by_pydicom(path):
    data = pydicom.dcmread(path, force=True)
    if "MOSAIC" in data.get("ImageType", ""):
        return by_nibabel(path)
    if "TransferSyntaxUID" not in data.file_meta:
        data.file_meta.TransferSyntaxUID = pydicom.uid.ImplicitVRLittleEndian
    values = data.pixel_array
    if data.PhotometricInterpretation == "PALETTE COLOR":
        values = pydicom.pixels.apply_color_lut(values, data)
    if data.PhotometricInterpretation == "MONOCHROME1":
        values = (-1 if data.PixelRepresentation else 2**data.BitsStored - 1) - values
    values = values.reshape(
        -1, data.Rows, data.Columns, values.size // (data.Rows * data.Columns * int(data.get("NumberOfFrames") or 1))
    )
    if values.shape[-1] == 1:
        values = values * float(data.get("DoseGridScaling", data.get("RescaleSlope", 1))) + float(
            data.get("RescaleIntercept", 0)
        )
    elif (values == values[..., :1]).all():
        values = values[..., :1]
    return values.transpose(2, 1, 0, 3), None


def verdict(folder, path, reference):
    seen = Seen(folder, path)
    if seen.status == 1:
        assert seen.said.count("\n") >= 1 and (path.name in seen.said or "input image" in seen.said), seen.said
        return "read, but of no use to the mixture" if "input image" in seen.said else "refused"
    try:
        values, affine = reference(path)
    except Exception:
        return "read by us alone"
    # Decoders of lossy JPEG may round and spread colours as they like.
    is_lossy = path.suffix == ".dcm" and pydicom.dcmread(path, force=True).file_meta.get(
        "TransferSyntaxUID", ""
    ).endswith((".50", ".51", ".91"))
    found, values = seen.values.squeeze(), values.squeeze().astype(float)
    if found.shape != values.shape:
        return "misread"
    error = np.abs(found - values)
    if (
        error.mean() > 0.01 * np.ptp(values)
        if is_lossy
        else error.max() > 1e-5 * np.ptp(values) + (found.shape[-1] == 3)
    ):
        return "misread"
    if affine is not None:
        assert_same_place(seen.affine, affine)
    return "read as they do"


def test_none_is_misread_and_none_aborts(tmp_path):
    ofnibabel = Path(nibabel.__file__).parent
    endings = (".nii", ".nii.gz", ".hdr", ".mgz", ".mgh")
    files = {path: by_nibabel for path in ofnibabel.rglob("*") if path.name.endswith(endings)}
    for folder in (ofnibabel, Path(pydicom.__file__).parent / "data"):
        for path in folder.rglob("*"):
            if path.is_file() and (path.suffix == ".dcm" or path.read_bytes()[128:132] == b"DICM"):
                files[path] = by_pydicom
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        verdicts = {path: verdict(tmp_path, path, reference) for path, reference in sorted(files.items())}
    print(Counter(verdicts.values()))
    assert [path.name for path, said in verdicts.items() if said == "misread"] == []
    assert Counter(verdicts.values())["read as they do"] >= 100
