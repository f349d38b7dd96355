import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import ball, dice, save, scan

import varseg

PYTHON = os.environ.get("VARSEG_TRAINING_PYTHON", "/usr/bin/python3")  # Debian's, which has Debian's PyTorch.


def run(python, *words):
    paths = {"PYTHONPATH": str(Path(varseg.__file__).parents[1]), "OMP_NUM_THREADS": "1"}
    line = [python, "-B", *map(str, words)]
    return subprocess.run(line, env=os.environ | paths, capture_output=True, text=True, timeout=900)


def table(folder, *rows, header="Image;Labels"):
    (folder / "cases.csv").write_text("\r\n".join([header, *rows]), "utf-8-sig")
    return folder / "cases.csv"


@pytest.fixture
def folder(tmp_path):
    for name in ("Doe_Jane", "Roe_John"):
        save(tmp_path / f"{name}.nrrd", scan(seed=len(name) + ord(name[0])))
    save(tmp_path / "ball.nrrd", ball((20, 22, 24), 6.5).astype(np.uint8))
    save(tmp_path / "empty.nrrd", np.zeros((20, 22, 24), np.uint8))
    save(tmp_path / "flat.png", (100 * ball((30, 30), 8)).astype(np.uint8))
    return tmp_path


def test_the_command_writes_a_model_that_names_no_patient(folder):
    cases = table(folder, "Doe_Jane.nrrd;ball.nrrd", "Roe_John.nrrd;ball.nrrd")
    done = run(PYTHON, "-m", "varseg._teaching", cases, folder / "new.model", "--minutes", 0.001)
    assert done.returncode == 0, done.stderr
    # One step cannot improve on a plain ball.
    assert "did not help" in done.stderr and "held out" in done.stdout
    data = (folder / "new.model").read_bytes()
    assert b"Taught on 2 objects in 2 cases" in data
    assert not any(word in data for word in (b"Doe_Jane", b"Roe_John", b"ball.nrrd", os.fsencode(folder)))
    found = varseg.segment(scan(), seed=[(9, 10, 11)], model=folder / "new.model").labels
    assert dice(found == 1, ball((20, 22, 24), 6.5)) > 0.8


def test_a_convention_that_no_edge_shows_is_learnt(tmp_path):
    done = run(PYTHON, Path(__file__).with_name("taught_margin.py"), tmp_path)
    assert done.returncode == 0, done.stderr
    figures = json.loads(done.stdout)
    assert figures["helped"] and figures["before"] < 0.7 and figures["after"] > 0.8


@pytest.mark.parametrize(
    ("rows", "words", "cause"),
    [
        (["Doe_Jane.nrrd;ball.nrrd", "Roe_John.nrrd;empty.nrrd"], [], "Case 2"),
        (["Doe_Jane.nrrd;"], [], "Line 2"),
        (["missing.nrrd;ball.nrrd"], [], "missing.nrrd"),
        (["Doe_Jane.nrrd;ball.nrrd", "flat.png;flat.png"], [], "has 2 axes"),
        (["Doe_Jane.nrrd;ball.nrrd"], ["--minutes", "nan"], "minutes"),
        (["flat.png;flat.png"], ["--start", "solid.model"], "3 axes, not 2"),
    ],
)
def test_a_bad_study_is_refused_and_an_older_model_stays(folder, monkeypatch, rows, words, cause):
    monkeypatch.chdir(folder)
    older = varseg._core.built_in_model(3)
    (folder / "solid.model").write_bytes(older)
    done = run(sys.executable, "-m", "varseg._teaching", table(folder, *rows), "solid.model", *words)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and cause in done.stderr, done.stderr
    assert (folder / "solid.model").read_bytes() == older


def test_a_table_needs_its_labels_and_a_model_replaces_no_other_file(folder):
    done = run(sys.executable, "-m", "varseg._teaching", table(folder, "a;b", header="image;mask"), folder / "m")
    assert done.returncode == 1 and '"labels"' in done.stderr
    with pytest.raises(ValueError, match="is no model"):
        varseg.teach([(folder / "Doe_Jane.nrrd", folder / "ball.nrrd")], folder / "ball.nrrd")
    with pytest.raises(TypeError, match="no pair"):
        varseg.teach([folder / "Doe_Jane.nrrd"], folder / "new.model")
