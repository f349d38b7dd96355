"""Whole studies, on real Dask clusters on loopback."""

import csv
import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from html.parser import HTMLParser

import distributed
import numpy as np
import pytest
from conftest import Command, ball, dice, read, save, scan

import varseg


def study(folder, count, tiles=1):
    for number in range(count):
        save(folder / f"s{number}.nrrd", np.tile(scan(seed=number), (tiles,) * 3))
    (folder / "cases.csv").write_text("image\n" + "".join(f"s{number}.nrrd\n" for number in range(count)))
    return folder / "cases.csv"


def rows_of(folder, name="results.csv"):
    with open(folder / name, encoding="utf-8-sig", newline="") as table:
        return list(csv.DictReader(table))


def batch_command(*arguments):
    line = [sys.executable, "-m", "varseg._cohort", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, timeout=180)


@pytest.fixture(scope="module")
def client():
    with distributed.Client(
        processes=False, n_workers=1, dashboard_address="127.0.0.1:0", host="127.0.0.1", protocol="tcp"
    ) as client:
        yield client


def test_the_command_goes_on_past_a_failure_and_says_so(tmp_path, image):
    (tmp_path / "cases.csv").write_text("case;image;seed\ngood;scan.nrrd;\nlost;none.nrrd;\nfar;scan.nrrd;99,0,0\n")
    marks = ["--seed", "11,10,9", "--background-seed", "-0.2,0,0"]
    done = batch_command("trust-region", tmp_path / "cases.csv", tmp_path / "out", *marks)
    assert done.returncode == 1
    assert done.stderr.count("\n") == 2, done.stderr
    good, lost, far = rows_of(tmp_path / "out")
    assert [row["status"] for row in (good, lost, far)] == ["done", "failed", "failed"]
    assert "none.nrrd" in lost["message"]
    assert "outside the image" in far["message"]
    expected = Command("trust-region", tmp_path).labels(image, *marks)
    np.testing.assert_array_equal(read(tmp_path / "out/good/labels.nii.gz"), expected)
    assert float(good["volume_1"]) == expected.sum()
    assert json.loads((tmp_path / "out/good/report.json").read_text())["threads"] == 1


@pytest.mark.parametrize(
    ("words", "status"), [(["--classes", "many"], 2), (["--nonsense"], 2), (["--workers", "0"], 1), ([], 1)]
)
def test_a_study_that_cannot_start_gets_one_line(tmp_path, words, status):
    done = batch_command("mixture", tmp_path / "none.csv", tmp_path / "out", *words)
    assert (done.returncode, done.stderr.count("\n")) == (status, 1), done.stderr
    assert not (tmp_path / "out").exists()


def test_a_script_needs_no_main_guard(tmp_path):
    study(tmp_path, 2)
    (tmp_path / "run.py").write_text(
        "import varseg\nprint(len(varseg.batch('mixture', 'cases.csv', 'out', classes=2)))"
    )
    assert subprocess.check_output([sys.executable, "run.py"], cwd=tmp_path, text=True, timeout=180) == "2\n"


def test_a_second_run_does_only_what_is_missing_or_changed(tmp_path, client):
    table = study(tmp_path, 5)
    save(tmp_path / "pair.mhd", scan())
    table.write_text(table.read_text().replace("image", "image,smoothing") + "pair.mhd\n")

    def redone(**options):
        results = varseg.batch("mixture", table, tmp_path / "out", scheduler=client, classes=2, **options)
        assert {result.status for result in results} == {"done"}
        return [result.name for result in results if not result.reused]

    assert len(redone()) == 6
    assert redone() == []
    before = (tmp_path / "s0.nrrd").stat()
    save(tmp_path / "s0.nrrd", scan(seed=77))
    os.utime(tmp_path / "s0.nrrd", ns=(before.st_atime_ns, before.st_mtime_ns))
    (tmp_path / "out/s1/labels.nii.gz").unlink()
    table.write_text(table.read_text().replace("s2.nrrd", "s2.nrrd,2"))
    (tmp_path / "s3.nrrd").touch()
    (tmp_path / "pair.raw").write_bytes(scan(seed=78).tobytes())
    assert redone() == ["s0", "s1", "s2", "pair"]
    assert len(redone(probabilities=True)) == 6
    assert read(tmp_path / "out/s4/probabilities.nii.gz").shape[0] == 2


def test_a_case_that_now_fails_keeps_its_outputs_and_says_so(tmp_path, client):
    table = study(tmp_path, 1)
    varseg.batch("mixture", table, tmp_path / "out", scheduler=client, classes=2)
    (result,) = varseg.batch("mixture", table, tmp_path / "out", scheduler=client, classes=1)
    assert result.status == "failed"
    assert "earlier run" in result.message
    assert (result.folder / "labels.nii.gz").exists()


@pytest.mark.parametrize("ending", [".nii.gz", ".seg.nrrd"])
def test_a_finished_study_gets_measures_and_a_reference_without_a_new_run(tmp_path, client, ending):
    table, out, truth = study(tmp_path, 3), tmp_path / "out", ball((20, 22, 24), 6.0)
    options = {"scheduler": client, "seed": (11, 10, 9), "ending": ending}
    varseg.batch("level-set", table, out, **options)
    # A case's folder is as version 1 left it.
    assert {file.name for file in (out / "s0").iterdir()} == {
        f"labels{ending}",
        "case.json",
        "preview.png",
        "report.json",
    }
    save(tmp_path / "truth.nrrd", truth.astype(np.uint8))
    table.write_text("image,Reference\ns0.nrrd,truth.nrrd\ns1.nrrd,lost.nrrd\ns2.nrrd,ward 4\n")
    results = varseg.batch("level-set", table, out, **options)
    assert [(result.reused, result.status) for result in results] == [(True, "done"), (True, "warning"), (True, "done")]
    assert "lost.nrrd" in results[1].message

    found = read(out / f"s0/labels{ending}") == 1
    wide, long = rows_of(out)[0], rows_of(out, "measures.csv")[0]
    assert list(wide)[:8] == ["case", "status", "volume_1", "stop_reason", "seconds", "message", "folder", "Reference"]
    assert float(wide["dice_1"]) == float(long["dice"]) == pytest.approx(dice(found, truth))
    assert float(wide["mean_1"]) == float(long["mean"]) == pytest.approx(scan(seed=0)[found].mean())
    assert (long["case"], long["Reference"], long["format_version"]) == ("s0", "truth.nrrd", "1")


def test_a_series_has_a_volume_for_each_frame(tmp_path, client):
    frames = np.stack([60 + 100 * ball((12, 14, 16), radius) for radius in (3, 4, 5)])
    save(tmp_path / "heart.nii", frames + np.random.default_rng(0).normal(0, 3, frames.shape))
    (tmp_path / "cases.csv").write_text("image\nheart.nii\n")
    varseg.batch("mixture", tmp_path / "cases.csv", tmp_path / "out", scheduler=client, classes=2)
    (row,), labels = rows_of(tmp_path / "out"), read(tmp_path / "out/heart/labels.nii.gz")
    assert [float(row[f"volume_2_frame_{frame}"]) for frame in range(3)] == list((labels == 2).sum(axis=(1, 2, 3)))
    assert len(rows_of(tmp_path / "out", "measures.csv")) == 6


def test_the_table_of_cases_is_never_overwritten(tmp_path):
    table = study(tmp_path, 1).rename(tmp_path / "results.csv")
    with pytest.raises(ValueError, match="overwrite"):
        varseg.batch("mixture", table, tmp_path)


def test_users_text_stays_text(tmp_path, client, image):
    name = '=1+1<img src=x onerror="x">'
    with open(tmp_path / "cases.csv", "w", newline="") as table:
        csv.writer(table).writerows(
            [["case", "image", "@note", "z"], [name, image, "+SUM(A1)", "-1.5"], ["b", "<i>.nii"]]
        )
    varseg.batch("mixture", tmp_path / "cases.csv", tmp_path / "out", scheduler=client, classes=2)
    row = rows_of(tmp_path / "out")[0]
    assert (row["case"], row["'@note"], row["z"], row["format_version"]) == ("'" + name, "'+SUM(A1)", "-1.5", "1")

    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, pairs: tags.append((tag, dict(pairs))), texts.append
    parser.feed((tmp_path / "out/index.html").read_text())
    assert name in texts
    assert "i" not in dict(tags)
    (picture,) = [attributes for tag, attributes in tags if tag == "img"]
    assert (tmp_path / "out" / picture["src"]).is_file()


def test_a_worker_killed_in_mid_run_loses_and_repeats_nothing(tmp_path):
    count, out, address = 24, tmp_path / "out", tmp_path / "scheduler.json"
    table = study(tmp_path, count, tiles=3)
    with ExitStack() as stack:

        def start(*words):
            line = [sys.executable, "-m", "dask", *words, "--scheduler-file", address, "--host", "127.0.0.1"]
            line += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(scheduler_file=str(address), timeout=120) as watcher:
            watcher.wait_for_workers(2, timeout=120)
            line = [sys.executable, "-m", "varseg._cohort", "mixture", table, out, "--classes", "2"]
            run = stack.enter_context(subprocess.Popen([*line, "--scheduler", watcher.scheduler.address]))
            stack.callback(run.kill)
            while len(list(out.glob("*/case.json"))) < 4:
                assert run.poll() is None
                time.sleep(0.01)
            workers[0].kill()
            finished = {stamp: stamp.stat().st_mtime_ns for stamp in out.glob("*/case.json") if stamp.stat().st_size}
            assert len(finished) < count - 2, "the kill came too late to test anything"
            assert run.wait(timeout=180) == 0
            assert len(watcher.nthreads()) == 1

    assert [(row["case"], row["status"]) for row in rows_of(out)] == [(f"s{number}", "done") for number in range(count)]
    assert finished == {stamp: stamp.stat().st_mtime_ns for stamp in finished}
    for number in range(count):
        expected = varseg.mixture(tmp_path / f"s{number}.nrrd", classes=2).labels
        np.testing.assert_array_equal(read(out / f"s{number}/labels.nii.gz"), expected)
    assert not list(out.glob("*/.varseg-*"))


KILLER = """
import os, sys

def hook(event, arguments):
    if event == "open" and str(arguments[0]).endswith("s3.nrrd"):
        os.kill(os.getpid(), 9)

sys.addaudithook(hook)
"""


@pytest.mark.parametrize("workers", [1, 2])
def test_only_the_case_that_kills_its_worker_fails(tmp_path, workers):
    (tmp_path / "killer.py").write_text(KILLER)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "preload": [str(tmp_path / "killer.py")]}
    with distributed.Client(n_workers=workers, threads_per_worker=3 - workers, silence_logs=50, **settings) as client:
        results = varseg.batch("mixture", study(tmp_path, 10), tmp_path / "out", scheduler=client, classes=2)
    assert [result.name for result in results if result.status == "failed"] == ["s3"]
    assert "died" in results[3].message
    assert not list((tmp_path / "out").glob(".*"))
