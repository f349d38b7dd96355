"""What the command writes and says, and that no failure costs an earlier result."""

import contextlib
import os
import pty
import resource
import signal
import subprocess

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, ball, dice, read, save, scan, scribbles
from PIL import Image


def test_report_preview_and_summary(command, tmp_path):
    path = save(tmp_path / "scan.nrrd", scan()).rename(tmp_path / '="a" <b>\t.nrrd')
    labels = command.labels(path, *command.marks(), "--preview", tmp_path / "view.png")
    report = command.report
    assert (report["format_version"], report["inputs"]["image"]) == (1, str(path))
    assert report["volumes"] == {str(label): np.count_nonzero(labels == label) for label in set(labels.flat) - {0}}
    assert {len(column) for column in report["history"].values()} == {report["iterations"]}
    assert report["stop_reason"] == "converged" and "converged" in command.done.stdout
    assert command.done.stderr == ""
    view = np.asarray(Image.open(tmp_path / "view.png"))
    assert view.shape[1] > 2 * view.shape[0] and (view == (255, 70, 40)).all(-1).sum() > 500
    assert command.run(path, tmp_path / "quiet.nrrd", *command.marks(), "--quiet").stdout == ""


def test_a_preview_names_the_same_sides_however_the_file_is_laid_out(tmp_path):
    mixture, views = Command("mixture", tmp_path), []
    upright = sitk.GetImageFromArray(scan())
    for name, image in (("a.nrrd", upright), ("b.nrrd", sitk.DICOMOrient(upright, "IRA")), ("c.tif", upright)):
        sitk.WriteImage(image, tmp_path / name)
        mixture.labels(tmp_path / name, "--classes", 2, "--preview", tmp_path / "view.png")
        views.append(np.asarray(Image.open(tmp_path / "view.png")))
    # The first panel's left edge has an R, whose stem is white on black. A TIFF has no sides.
    letters = [view[(len(view) - 14) // 2 :, 4:18][:14] for view in views]
    assert (letters[0][:, :2] == 0).all() and (letters[0][:, 2:4] == 255).all() and (letters[0][0, 2:10] == 255).all()
    assert np.array_equal(letters[0], letters[1]) and not (letters[2][:, 2:4] == 255).all()
    # The scale: 2 of the longest side's 24 mm. The legend: two colours.
    assert (views[0][-8] == 255).all(-1)[:200].sum() == pytest.approx(520 * 2 / 24, abs=2)
    assert [tuple(views[0][row, 10]) for row in (10, 30)] == [(255, 70, 40), (40, 170, 255)]


@pytest.mark.parametrize(("inside", "low", "high"), [(100, -160, 240), (-800, -1350, 150), (700, -500, 1300)])
def test_a_preview_of_a_ct_has_the_window_of_its_object(tmp_path, inside, low, high):
    values = np.where(ball((20, 22, 24), 5), inside, np.where(ball((20, 22, 24), 11), 20, -1000)).astype(np.int16)
    path = save(tmp_path / "ct.nrrd", values)
    Command("segment", tmp_path).labels(path, "--seed", "11,10,9", "--preview", tmp_path / "view.png")
    greys = np.bincount(np.asarray(Image.open(tmp_path / "view.png"))[..., 1].ravel(), minlength=256)
    for value in (inside, 20):
        grey = round(255 * (value - low) / (high - low))
        assert greys[grey - 1 : grey + 2].sum() > 10_000


def test_a_terminal_gets_a_progress_bar(command, image, tmp_path):
    ours, theirs = pty.openpty()
    subprocess.run(command.line(image, tmp_path / "out.nrrd", *command.marks()), stderr=theirs, check=True)
    os.close(theirs)
    shown = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(ours, 65536):
            shown += chunk
    assert b"####] 100%" in shown


def test_bad_command_lines_exit_with_2(command, image):
    assert "--help" in command.refusal(image, "--no-such-flag", status=2)
    assert "--mask-label" in command.refusal(image, "--mask-label", "one", status=2)
    assert "--mask" in command.run("--help").stdout


def test_volume_ranges(tmp_path, image):
    command = Command("trust-region", tmp_path)
    seed = ["--seed", "11,10,9", "--volume-range"]
    assert "reversed" in command.refusal(image, *seed, "2ml,1ml")
    assert "unit" in command.refusal(image, *seed, "1,2ml", status=2)
    assert 780 < command.object(image, *seed, "0.8ml, 0.9 mL").sum() < 920


def test_bad_destinations_are_refused_before_the_image_is_read(command, tmp_path):
    missing = tmp_path / "missing.nii"
    assert "missing.nii: No such file" in command.refusal(missing)
    assert "folder does not exist" in command.refusal(missing, output="nowhere/out.nii")
    assert "twice" in command.refusal(missing, "--report", tmp_path / "out.nrrd")
    (tmp_path / "kept.nii").touch(0o444)
    assert "read-only" in command.refusal(missing, output="kept.nii")
    assert "Cannot write /proc/out.nii" in command.refusal(missing, output="/proc/out.nii")  # Read-only even to root.


def test_formats_that_cannot_hold_the_result(command, image):
    for output, cause in {"a.png": "cannot hold", "a.jpg": "smear", "a.txt": "no format"}.items():
        assert cause in command.refusal(image, output=output)


def test_large_labels_are_kept_or_refused(cut, tmp_path):
    image = save(tmp_path / "scan.nrrd", scan((24, 24)))
    seeds = save(tmp_path / "seeds.nrrd", np.array([0, 7, 614454277], np.uint32)[scribbles((24, 24))])
    assert set(cut.labels(image, "--seeds", seeds).flat) == {7, 614454277}
    assert "label" in cut.refusal(image, "--seeds", seeds, output="a.png")


def test_one_path_as_input_and_output(command, image):
    assert dice(command.object(image, *command.marks(), output=image.name), ball((20, 22, 24), 6.5)) > 0.9


def test_upper_case_endings_and_links(command, image, tmp_path):
    (tmp_path / "link.nrrd").symlink_to(save(tmp_path / "real.nrrd", scan()))
    expected = command.labels(image, *command.marks(), output="link.nrrd")
    assert (tmp_path / "link.nrrd").is_symlink() and (read(tmp_path / "real.nrrd") == expected).all()
    assert command.run(image, tmp_path / "OUT.NII.GZ", *command.marks()).returncode == 0
    assert (read((tmp_path / "OUT.NII.GZ").rename(tmp_path / "out.nii.gz")) == expected).all()


@pytest.mark.parametrize("source", ["scan.nii", "scan.nrrd"])
@pytest.mark.parametrize("output", ["out.nii", "out.nii.gz", "out.nrrd", "out.mhd", "out.mha", "out.tif"])
def test_a_full_disk_leaves_the_earlier_output_whole(cut, tmp_path, source, output):
    image = save(tmp_path / source, scan())
    marks = cut.marks()
    earlier = cut.labels(image, *marks, output=output)
    message = cut.refusal(
        image, *marks, output=output, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))
    )
    assert f"Cannot write {tmp_path / output}" in message
    assert (read(tmp_path / output) == earlier).all()


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_while_writing_leaves_the_earlier_output_whole(tmp_path, sent):
    command = Command("mixture", tmp_path)
    image = save(tmp_path / "scan.nrrd", scan((100, 100, 100)))
    output = save(tmp_path / "out.mhd", scribbles((20, 22, 24)))
    line = command.line(image, output, "--max-iterations", 1, "--probabilities", tmp_path / "p.nrrd")
    with subprocess.Popen(line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        while process.poll() is None:
            with contextlib.suppress(FileNotFoundError):
                if any(tmp_path.glob(".varseg-*/p.nrrd")):
                    process.send_signal(sent)
                    break
    assert process.returncode == -sent
    assert (read(output) == scribbles((20, 22, 24))).all() and not (tmp_path / "p.nrrd").exists()
    assert sent == signal.SIGKILL or not any(tmp_path.glob(".varseg-*"))
