"""What the tests of formats share: random grids, DICOM as a scanner writes it, and the command as a plain reader."""

import json
import subprocess

import nibabel
import nrrd
import numpy as np
import pydicom
from conftest import VARSEG
from pydicom import uid
from scipy.spatial.transform import Rotation

FLIP = np.diag([-1.0, -1, 1, 1])  # Between RAS and LPS.
SIZE = (13, 12, 9)


def random_affine(random, mirrored=True):
    """In LPS millimetres."""
    affine = np.eye(4)
    signs = random.choice([-1, 1], 3) if mirrored else 1
    affine[:3, :3] = Rotation.random(rng=random).as_matrix() * signs * random.uniform(0.4, 3, 3)
    affine[:3, 3] = random.uniform(-200, 200, 3)
    return affine


def random_values(random, dtype, size=SIZE):
    """Indexed [x, y, z], of two clear classes, and over much of the type's range."""
    is_real = np.dtype(dtype).kind == "f"
    low, high = (-500, 1000) if is_real else (max(np.iinfo(dtype).min, -1e6), min(np.iinfo(dtype).max, 1e6))
    share = 0.7 * (np.indices(size)[0] + np.indices(size)[-1] > 8) + random.uniform(0, 0.25, size)
    return (low + share * (high - low)).astype(dtype)


def affine_of(header):
    affine = np.eye(4)
    directions = np.array(header["space directions"], float)
    axes = min(*directions.shape, 3)  # A list axis has no direction.
    affine[:axes, :axes] = directions[:axes, :axes].T
    affine[:axes, 3] = header["space origin"][:axes]
    return affine


class Seen:
    """What the command makes of an image. Without a bias field, the mixture's corrected image is the input itself."""

    def __init__(self, folder, image, *options, output="seen.nrrd"):
        self.output = folder / output
        line = [VARSEG, "mixture", image, self.output, "--classes", 2, "--max-iterations", 3, "--paper", *options]
        line += ["--corrected", folder / "values.nrrd", "--report", folder / "seen.json"]
        done = subprocess.run(list(map(str, line)), capture_output=True, text=True, errors="replace", timeout=120)
        self.status, self.said = done.returncode, done.stderr + done.stdout
        assert self.status in (0, 1), self.said
        if self.status == 0:
            self.values, header = nrrd.read(str(folder / "values.nrrd"))
            self.affine = affine_of(header)
            self.volume = sum(json.loads((folder / "seen.json").read_text())["volumes"].values())

    def matches(self, values, affine=None):
        assert self.status == 0, self.said
        values = np.asarray(values, float)
        np.testing.assert_allclose(self.values, values, rtol=1e-6, atol=1e-6 * np.ptp(values))
        if affine is not None:
            assert_same_place(self.affine, affine)
        return self

    def labels(self):
        assert self.status == 0, self.said
        return nrrd.read(str(self.output))[0]


def assert_same_place(found, affine):
    voxel = np.linalg.norm(affine[:3, :3], axis=0).min()
    np.testing.assert_allclose(found[:3, :3], affine[:3, :3], atol=1e-4 * voxel)
    np.testing.assert_allclose(found[:3, 3], affine[:3, 3], atol=1e-2 * voxel)


def decimals(values):
    return [pydicom.valuerep.DSfloat(float(value), auto_format=True) for value in np.ravel(values)]


def slices_of(values, affine, series="1.2.3", slope=1, intercept=0):
    """One CT data set for each slice of stored values."""
    spacing = np.linalg.norm(affine[:3, :3], axis=0)
    slices = []
    for z in range(values.shape[2]):
        data = pydicom.Dataset()
        data.SpecificCharacterSet, data.PatientName, data.PatientID = "ISO_IR 100", "Müller^Zoë", "p7"
        data.PatientBirthDate, data.PatientSex, data.ReferringPhysicianName = "19700101", "F", ""
        data.StudyDate, data.StudyTime, data.StudyID, data.AccessionNumber = "20200102", "101500", "4", "a9"
        data.SeriesDate, data.SeriesTime, data.SeriesNumber, data.InstanceNumber = "20200102", "101500", 1, z + 1
        data.SOPClassUID, data.SOPInstanceUID = pydicom.uid.CTImageStorage, f"{series}.{z + 1}"
        data.StudyInstanceUID, data.SeriesInstanceUID, data.FrameOfReferenceUID = "1.2.1", series, "1.2.2"
        data.Modality, data.Manufacturer, data.ImageType = "CT", "none", ["ORIGINAL", "PRIMARY", "AXIAL"]
        data.PositionReferenceIndicator = ""
        data.ImagePositionPatient = decimals((affine @ [0, 0, z, 1])[:3])
        data.ImageOrientationPatient = decimals((affine[:3, :2] / spacing[:2]).T)
        data.PixelSpacing, data.SliceThickness = decimals(spacing[1::-1]), decimals(spacing[2])[0]
        data.RescaleSlope, data.RescaleIntercept = slope, intercept
        pixels = np.ascontiguousarray(values[:, :, z].T)
        data.set_pixel_data(pixels, "MONOCHROME2", 8 * pixels.itemsize, generate_instance_uid=False)
        slices.append(data)
    return slices


def save_slices(folder, slices):
    folder.mkdir(exist_ok=True)
    for data in slices:
        data.save_as(folder / f"{data.SOPInstanceUID[::-1]}.dcm", enforce_file_format=True)
    return folder


def item(**elements):
    data = pydicom.Dataset()
    data.update(elements)
    return data


def scanned(seed, dtype="i2", **options):
    random = np.random.default_rng(seed)
    values, affine = random_values(random, dtype), random_affine(random, mirrored=False)
    return values, affine, slices_of(values, affine, **options)


def saved(path, data):
    data.save_as(path, enforce_file_format=True)
    return path


def inside(folder, image, mask, *names):
    return (
        Seen(folder, image, "--mask", mask, *(word for name in names for word in ("--mask-segment", name))).labels() > 0
    )


def structures(affine, outlines):
    """From names and lists of polygons in voxel indices."""
    data = item(
        SOPClassUID=uid.RTStructureSetStorage, SOPInstanceUID="1.2.9.1", SeriesInstanceUID="1.2.9", Modality="RTSTRUCT"
    )
    data.file_meta = pydicom.dataset.FileMetaDataset()
    data.file_meta.TransferSyntaxUID = uid.ImplicitVRLittleEndian
    data.StructureSetROISequence, data.ROIContourSequence = [], []
    for number, (name, polygons) in enumerate(outlines.items(), 4):
        points = [decimals(nibabel.affines.apply_affine(affine, polygon)) for polygon in polygons]
        contours = [item(ContourGeometricType="CLOSED_PLANAR", ContourData=each) for each in points]
        data.StructureSetROISequence.append(item(ROINumber=number, ROIName=name, ReferencedFrameOfReferenceUID="1.2.2"))
        data.ROIContourSequence.insert(0, item(ReferencedROINumber=number, ContourSequence=contours))
    return data


def circle(radius, z):
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    return np.stack([6.2 + radius * np.cos(angles), 5.7 + radius * np.sin(angles), np.full(400, z)], axis=1)
