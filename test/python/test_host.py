"""Reading and writing leave their host alone. Each case has a Python of its own, which a failure would hang or end."""

import os
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import VARSEG, save, scan

import varseg


def python(folder, code):
    line = [sys.executable, "-c", "import os, signal, threading, varseg\n" + textwrap.dedent(code)]
    return subprocess.Popen(line, cwd=folder, stdout=subprocess.PIPE, text=True)


def output_of(process):
    try:
        said = process.communicate(timeout=120)[0]
    finally:
        process.kill()
    assert process.returncode == 0
    return said.strip()


def wait_for(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("it did not come about")


def children_of(process):
    return [
        int(child)
        for path in Path(f"/proc/{process.pid}/task").glob("*/children")
        for child in path.read_text().split()
    ]


def has_ended(child):
    try:
        return ") Z" in Path(f"/proc/{child}/stat").read_text()
    except OSError:
        return True


@pytest.fixture
def stuck(tmp_path, image):
    """A header whose voxels are a pipe, so that reading it waits for good."""
    os.mkfifo(tmp_path / "voxels.raw")
    header = "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 4 4\nencoding: raw\ndata file: voxels.raw\n"
    (tmp_path / "stuck.nhdr").write_text(header)
    return tmp_path


def test_reading_and_writing_never_fork(tmp_path, image):
    """The C library calls such a handler at each fork, which is how OpenBLAS comes to stop its threads."""
    code = """
        import ctypes
        forks = []
        handler = ctypes.CFUNCTYPE(None)(lambda: forks.append(1))
        ctypes.CDLL(None).__register_atfork(handler, None, None, None)
        varseg.mixture("scan.nrrd", classes=2).save("out.mha")
        print(len(forks), flush=True)
        os.fork() or os._exit(0)
        print(len(forks), flush=True)
        os._exit(0)
    """
    assert output_of(python(tmp_path, code)).split() == ["0", "1"]


def test_a_read_holds_up_neither_another_nor_a_forked_worker(stuck):
    code = """
        import multiprocessing
        threading.Thread(target=varseg.mixture, args=["stuck.nhdr"], daemon=True).start()
        pipe = open("voxels.raw", "wb")
        worker = multiprocessing.get_context("fork").Process(target=varseg.mixture, args=["scan.nrrd"])
        worker.start()
        worker.join()
        print(worker.exitcode, len(varseg.mixture("scan.nrrd", classes=2).volumes), flush=True)
        os._exit(0)
    """
    assert output_of(python(stuck, code)) == "0 2"


@pytest.mark.parametrize("call", ["mixture", "Editor"])
def test_ctrl_c_stops_a_read_and_its_helper(stuck, call):
    code = f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            varseg.{call}("stuck.nhdr")
        except KeyboardInterrupt:
            print(repr(open(f"/proc/self/task/{{os.getpid()}}/children").read()))
    """
    process = python(stuck, code)
    with open(stuck / "voxels.raw", "wb"):
        process.send_signal(signal.SIGINT)
        assert output_of(process) == "''"


def test_a_killed_command_leaves_no_helper(stuck):
    with subprocess.Popen([VARSEG, "mixture", stuck / "stuck.nhdr", stuck / "out.nii"]) as process:
        (helper,) = wait_for(lambda: children_of(process))
        process.kill()
    wait_for(lambda: has_ended(helper))


def test_a_host_without_standard_streams_can_read(tmp_path, image):
    code = """
        kept = os.dup(1)
        os.closerange(0, 3)
        os.write(kept, b"%d" % len(varseg.mixture("scan.nrrd", classes=2).volumes))
    """
    assert output_of(python(tmp_path, code)) == "2"


@pytest.mark.parametrize("ending", ["png", "tif", "nrrd", "mha", "mhd", "nii", "nii.gz", "mgz"])
def test_a_disk_that_fills_in_mid_file_is_an_error(tmp_path, ending):
    save(tmp_path / "noise.nii", np.random.default_rng(1).normal(size=(600, 600)))
    code = f"""
        import resource
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        result = varseg.mixture("noise.nii", classes=4, max_iterations=1, smoothing=0.001)
        for limit in (100, 5000, 20000):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
            try:
                result.save("out.{ending}")
            except ValueError as error:
                print("Cannot write" in str(error))
    """
    assert output_of(python(tmp_path, code)).split() == ["True"] * 3
    assert [path.name for path in tmp_path.iterdir()] == ["noise.nii"]


def test_an_editor_takes_no_label_that_its_file_could_not_hold(tmp_path):
    editor = varseg.Editor(scan())
    editor.click((9, 10, 11))
    for edit in (lambda: editor.rename(70000, "a"), lambda: editor.recolour(-1, (1, 2, 3))):
        with pytest.raises(ValueError, match="65535"):
            edit()
    editor.rename(65535, "last")
    with pytest.raises(ValueError, match="65535"):
        editor.new_object()
    editor.save(marks=tmp_path / "marks.json")
    assert varseg.Editor(scan(), marks=tmp_path / "marks.json").names == {65535: "last"}


def test_a_later_save_spares_the_scan(tmp_path, image):
    editor = varseg.Editor(image)
    editor.click((11, 10, 9))
    with pytest.raises(ValueError, match="replace an input"):
        editor.save(marks=image)
