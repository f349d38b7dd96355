"""The command as built for Windows, against the formats' own libraries. platforms.sh runs this file."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import highdicom
import numpy as np
import pytest
from conftest import ball, dice, read, save, scan

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "command"))
from files import circle, save_slices, slices_of, structures  # noqa: E402

PROGRAM = Path(os.environ["VARSEG_WINDOWS"]) / "bin/varseg.exe"
TRUTH = ball((20, 22, 24), 6.5)
CLICK = ["--seed", "11,10,9", "--coordinates", "voxel"]


def line_of(*words):
    return [
        "wine",
        PROGRAM,
        *("Z:" + str(word).replace("/", "\\") if isinstance(word, Path) else word for word in words),
    ]


def varseg(*words, status=0):
    done = subprocess.run(line_of(*words), capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL, timeout=300)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def folder(tmp_path):
    """No code page of Windows but UTF-8 has all these letters."""
    (tmp_path / "Größe 肝脏 печень").mkdir()
    return tmp_path / "Größe 肝脏 печень"


@pytest.fixture
def series(folder):
    return save_slices(folder / "série", slices_of(scan().T, np.eye(4)))


@pytest.mark.parametrize("ending", ["nii.gz", "nii", "nrrd", "mha", "mhd", "tif"])
def test_each_format_under_a_path_that_is_not_ascii(folder, ending):
    image = save(folder / f"scan.{ending}", scan())
    varseg(
        "segment", image, folder / f"é.{ending}", *CLICK, "--report", folder / "é.json", "--preview", folder / "é.png"
    )
    assert dice(read(folder / f"é.{ending}") == 1, TRUTH) > 0.9
    assert "肝脏" in json.loads((folder / "é.json").read_text())["inputs"]["image"]
    assert read(folder / "é.png").shape[-1] == 3
    assert not list(folder.glob(".varseg-*"))


@pytest.mark.parametrize("method", ["trust-region", "level-set"])
def test_a_method_from_a_start(folder, method):
    start = save(folder / "start.nii", ball(TRUTH.shape, 5.5).astype(np.uint8))
    varseg(method, save(folder / "scan.nrrd", scan()), folder / "out.nrrd", "--initial", start)
    assert dice(read(folder / "out.nrrd") == 1, TRUTH) > 0.9


def test_a_dicom_folder_gives_a_seg_and_marks_that_open_again(folder, series):
    varseg("segment", series, folder / "out.dcm", *CLICK, "--save-marks", folder / "märks.json")
    seg = highdicom.seg.segread(folder / "out.dcm")
    assert seg.PatientName == "Müller^Zoë"
    found = seg.get_pixels_by_source_instance(
        [f"1.2.3.{z + 1}" for z in range(20)], combine_segments=True, assert_missing_frames_are_empty=True
    )
    assert dice(found == 1, TRUTH) > 0.9
    varseg("segment", series, folder / "again.nii", "--marks", folder / "märks.json")
    np.testing.assert_array_equal(read(folder / "again.nii"), found)


@pytest.mark.parametrize(
    ("terms", "name"), [("GB18030", "肝脏"), (["", "ISO 2022 IR 87"], "肝臓"), ("ISO_IR 144", "Печень")]
)
def test_a_structure_is_picked_by_a_name_in_its_character_set(folder, series, terms, name):
    contours = structures(np.eye(4), {name: [circle(40, 9)], "other": [circle(40, 2)]})
    contours.SpecificCharacterSet = terms
    contours.save_as(folder / "rt.dcm", enforce_file_format=True)
    varseg("mixture", series, folder / "out.nii", "--classes", "2", "--mask", folder / "rt.dcm", "--mask-segment", name)
    assert np.flatnonzero(read(folder / "out.nii").all(axis=(1, 2))).tolist() == [9]


def test_a_damaged_file_is_refused_by_name(folder, series):
    (folder / "bäd.dcm").write_bytes(next(series.iterdir()).read_bytes()[132:192])
    assert "bäd.dcm" in varseg("mixture", folder / "bäd.dcm", folder / "out.nii", status=1)


def test_the_helper_ends_with_the_command(folder):
    def helpers():
        listed = subprocess.run(["ps", "-eo", "args"], capture_output=True, text=True, errors="replace").stdout
        return [line for line in listed.splitlines() if "varseg.exe --help-varseg-with-files" in line]

    def wait_until(condition):
        assert any(time.sleep(0.1) or condition() for _ in range(600))

    # Opening a pipe that nobody writes to waits for good.
    os.mkfifo(folder / "voxels.raw")
    header = "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 4 4\nencoding: raw\ndata file: voxels.raw\n"
    (folder / "stuck.nhdr").write_text(header)
    holding = os.open(folder / "voxels.raw", os.O_RDWR)
    with subprocess.Popen(line_of("mixture", folder / "stuck.nhdr", folder / "out.nii")) as command:
        wait_until(helpers)
        command.kill()
    wait_until(lambda: not helpers())
    os.close(holding)
