"""Keywords, errors, results, progress and threads."""

import inspect
import io
import itertools
import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import ROOT, ball, read, scan, scribbles
from PIL import Image

import varseg

SHAPE = (20, 22, 24)


def endless(**more):
    """Far longer than any test's patience."""
    noise = np.random.default_rng(1).normal(size=(100, 100, 100))
    return varseg.mixture(noise, classes=6, tolerance=0, max_iterations=10**6, **more)


def test_keywords_are_the_flags_and_all_are_documented(command):
    function = getattr(varseg, command.method.replace("-", "_"))
    flags = set(re.findall(r"^ {2,12}--([a-z-]+)", command.run("--help").stdout, re.MULTILINE))
    keywords = {name.replace("_", "-") for name in inspect.signature(function).parameters}
    assert flags - keywords == {"report", "preview", "quiet"}
    assert keywords - flags == {"image", "spacing", "channel-axis", "progress"}
    assert all(f"{name}\n" in function.__doc__ for name in inspect.signature(function).parameters)


def test_the_package_and_the_library_have_one_version():
    assert f'\nversion = "{varseg.__version__}"' in (ROOT / "pyproject.toml").read_text()
    assert f"\nversion: {varseg.__version__}" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.parametrize(
    ("error", "cause", "image", "keywords"),
    [
        (TypeError, "image is a list", [[1, 2], [3, 4]], {}),
        (TypeError, "complex", scan().astype(complex), {}),
        (TypeError, "masked array", np.ma.masked_less(scan(), 60), {}),
        (TypeError, "seed_radius takes numbers", scan(), {"seed_radius": [1, 2]}),
        (TypeError, "keep_shape takes True or False", scan(), {"keep_shape": 3}),
        (TypeError, "threads", scan(), {"threads": 1.5}),
        (TypeError, "sedd", scan(), {"sedd": (1, 2, 3)}),
        (ValueError, "1 axes", np.arange(9), {}),
        (ValueError, "empty", np.zeros((0, 5)), {}),
        (ValueError, "spacing", scan(), {"spacing": (1, 2)}),
        (ValueError, "spacing", scan(), {"spacing": (1, 0, np.nan)}),
        (ValueError, "max_cuts: 2.5 is not a whole", scan(), {"max_cuts": 2.5}),
        (ValueError, "optimizer", scan(), {"optimizer": "best"}),
        (ValueError, r"\(90, 1, 2\) is outside", scan(), {"seed": (90, 1, 2)}),
        (ValueError, "reversed", scan(), {"volume_range": (900, 100)}),
        (ValueError, "mask has the size", scan(), {"mask": np.ones(SHAPE[::-1])}),
        (ValueError, "NaN", np.where(ball(SHAPE, 1), np.nan, scan()), {}),
        (ValueError, "missing--file.nii", "missing--file.nii", {}),
    ],
)
def test_bad_input_names_its_cause(error, cause, image, keywords):
    with pytest.raises(error, match=cause):
        varseg.trust_region(image, **({"seed": (9, 10, 11)} | keywords))


def test_warnings_are_pythons_and_point_at_the_caller(capfd):
    with pytest.warns(varseg.SegmentationWarning, match="iteration-limit") as caught:
        result = varseg.mixture(scan(), classes=3, max_iterations=1)
    assert caught[0].filename == __file__
    assert result.report["stop_reason"] == "iteration-limit"
    assert capfd.readouterr() == ("", "")


def test_the_forms_of_points_boxes_and_volumes_agree():
    def options(**keywords):
        return varseg.trust_region(scan(), **keywords).report["options"]

    expected = options(seed=["9,10,11"], box="7,8,9,11,12,13", volume_range="1ml,1.3ml")
    assert expected["seed"] == [[9, 10, 11]]
    assert options(seed=(9, 10, 11), box=[(7, 8, 9), (11, 12, 13)], volume_range=(1000, 1300)) == expected
    assert (
        options(seed=np.array([[9, 10, 11]]), box=np.array([7, 8, 9, 11, 12, 13]), volume_range=["1ml", "1.3ml"])
        == expected
    )


def test_large_and_negative_labels_are_kept():
    seeds = np.choose(scribbles(SHAPE), [0, -3, 70000])
    assert set(np.unique(varseg.normalized_cut(scan(), seeds=seeds).labels)) == {-3, 70000}


def test_a_soft_output_is_the_same_asked_before_or_after():
    before = varseg.level_set(scan(), initial=ball(SHAPE, 5), signed_distance=True)
    after = varseg.level_set(scan(), initial=ball(SHAPE, 5))
    np.testing.assert_array_equal(before.signed_distance, after.signed_distance)
    np.testing.assert_array_equal(after.signed_distance < 0, after.labels == 1)


def test_a_soft_output_is_refused_once_the_input_has_changed():
    image = scan().astype(np.float32)
    result = varseg.mixture(image, classes=2)
    image[:] = image[::-1].copy()
    with pytest.raises(ValueError, match="changed"):
        _ = result.probabilities


def test_save_and_the_notebooks_picture(tmp_path):
    result = varseg.mixture(scan(), spacing=(2, 1, 1), classes=2)
    result.save(tmp_path / "l.nrrd", probabilities=tmp_path / "p.nrrd", report=tmp_path / "r.json")
    np.testing.assert_array_equal(read(tmp_path / "l.nrrd"), result.labels)
    np.testing.assert_array_equal(read(tmp_path / "p.nrrd"), result.probabilities)
    assert json.loads((tmp_path / "r.json").read_text()) == result.report
    picture = np.asarray(Image.open(io.BytesIO(result._repr_png_()))).astype(int)
    assert (np.ptp(picture, axis=-1) > 50).sum() > 100, "no coloured outline"
    with pytest.raises(ValueError, match="folder does not exist"):
        result.save(tmp_path / "new.nrrd", report=tmp_path / "none/r.json")
    assert not (tmp_path / "new.nrrd").exists()


def test_progress_rises_to_one_on_the_callers_thread(capsys):
    seen = []
    varseg.mixture(scan(), classes=2, progress=lambda share: seen.append((share, threading.get_ident())))
    assert seen == sorted(seen)
    assert seen[-1] == (1, threading.get_ident())
    varseg.mixture(scan(), classes=2, progress=True)
    assert "100%" in capsys.readouterr().err


def test_an_error_in_the_callback_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda share: 1 / 0)


def test_ctrl_c_ends_a_run_while_other_threads_go_on(request):
    # A shell's background jobs start with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    running, calls = threading.Event(), itertools.count()

    def watch(share):
        running.set()
        assert next(calls) < 1000, "the run went on"

    sender = threading.Thread(target=lambda: running.wait() and os.kill(os.getpid(), signal.SIGINT))
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        endless(progress=watch)
    sender.join()


def volume_of(image):
    return varseg.mixture(image, classes=2, threads=2).volumes[2]


def test_calls_from_several_threads_agree(image):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(volume_of, [image] * 12)) == {volume_of(image)}


def test_a_forked_process_can_go_on_segmenting():
    large = np.tile(scan(), (3, 3, 3))
    expected = volume_of(large)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(volume_of, [large]).get(timeout=60) == expected


def test_the_package_carries_the_command(command, image, tmp_path):
    marks = command.marks()
    line = [sys.executable, "-m", "varseg", *command.line(image, tmp_path / "python.nrrd", *marks)[1:]]
    assert "label 1" in subprocess.check_output(line, text=True)
    np.testing.assert_array_equal(read(tmp_path / "python.nrrd"), command.labels(image, *marks))
    assert subprocess.run([*line, "--nonsense"], capture_output=True).returncode == 2
