"""The README's snippets, and a project of a user's own, against an installed copy."""

import csv
import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys

import highdicom
import numpy as np
import pytest
import SimpleITK as sitk
from conftest import BUILD, HEAD, ROOT, dice, read, scan

import varseg

README = (ROOT / "README.md").read_text()


def snippet(language, containing):
    (found,) = [text for text in re.findall(f"```{language}\n(.*?)```", README, re.DOTALL) if containing in text]
    return found


def run(*line, **options):
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True, timeout=600, **options).stdout


@pytest.fixture
def prefix(tmp_path):
    """Moved after installing, and with no mention of the build folder or the sources, so it cannot lean on them."""
    for component in ("Development", "Command"):
        run("cmake", "--install", BUILD, "--prefix", tmp_path / "first", "--component", component)
    for file in (tmp_path / "first").rglob("*.cmake"):
        assert str(ROOT) not in file.read_text()
        assert str(BUILD) not in file.read_text()
    return (tmp_path / "first").rename(tmp_path / "prefix")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/head.nii.gz").symlink_to(HEAD)
    return tmp_path / "work"


def build(project, prefix, target="all"):
    run("cmake", "-S", project, "-B", project / "build", f"-DCMAKE_PREFIX_PATH={prefix}", "--log-level=WARNING")
    run("cmake", "--build", project / "build", "--target", target)
    return project / "build"


def assert_are_ventricles(path):
    """Against the fluid where the bodies of the lateral ventricles lie, which a threshold finds in this head."""
    found, head = read(path) == 1, read(HEAD)
    bodies = np.s_[88:100, 92:140, 70:111]
    assert dice(found[bodies], head[bodies] < 55) > 0.75
    assert found.sum() < 30000 and np.mean(head[found] < 80) > 0.9


def test_every_snippet_is_run_here():
    # Of the first two commands, one is running this test, and the other has a test of its own.
    assert re.findall(r"```(\w+)", README) == ["cpp", "sh", "sh", "python"]


def test_the_shell_snippet(prefix, folder):
    path = f"{prefix}/bin:{os.environ['PATH']}"
    run("bash", "-ec", snippet("sh", "varseg segment"), cwd=folder, env=os.environ | {"PATH": path})
    assert_are_ventricles(folder / "ventricles.nii.gz")
    assert np.array_equal(read(folder / "again.nii.gz"), read(folder / "ventricles.nii.gz"))


def test_the_python_snippet(folder):
    run(sys.executable, "-c", snippet("python", "import varseg"), cwd=folder)
    assert_are_ventricles(folder / "ventricles.nii.gz")


@pytest.mark.filterwarnings("ignore::varseg.SegmentationWarning")
@pytest.mark.parametrize(
    "name", ["segment", "trust_region", "normalized_cut", "mixture", "level_set", "Editor", "batch", "measure"]
)
def test_a_docstrings_example(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / "brain.nii.gz").symlink_to(HEAD.with_name("ch2bet.nii.gz"))
    example = doctest.DocTestParser().get_doctest(getattr(varseg, name).__doc__, {"varseg": varseg}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert failed == 0 < tried


def test_the_walk_through(prefix, folder):
    path = f"{prefix}/bin:{os.environ['PATH']}"
    blocks = re.findall("```sh\n(varseg .*?)```", (ROOT / "docs/index.md").read_text(), re.DOTALL)
    run("bash", "-ec", "".join(blocks), cwd=folder, env=os.environ | {"PATH": path})
    assert_are_ventricles(folder / "ventricles.nii.gz")


def test_from_a_folder_of_scans_to_a_table_with_a_plot(tmp_path):
    """The patients are the same head, enlarged about the points, so their ventricles are larger by a known factor."""
    (tmp_path / "scans").mkdir()
    head = sitk.ReadImage(HEAD)[40:140, 60:180, 55:130]
    for name, scale in {"control_1": 1.0, "control_2": 1.0, "patient_1": 1.2, "patient_2": 1.2}.items():
        scan = sitk.Image(head)
        scan.SetSpacing([scale] * 3)
        scan.SetOrigin((np.array(head.GetOrigin()) - (0, 3, 22)) * scale + (0, 3, 22))
        sitk.WriteImage(scan, tmp_path / f"scans/{name}.nii.gz")
    steps = (ROOT / "docs/measure.md").read_text().split("\n## ")[1]
    batch = f'varseg-batch() {{ "{sys.executable}" -m varseg._cohort "$@"; }}\n'
    run("bash", "-ec", batch + "".join(re.findall("```sh\n(.*?)```", steps, re.DOTALL)), cwd=tmp_path)
    (plotting,) = re.findall("```python\n(.*?)```", steps, re.DOTALL)
    run(sys.executable, "-c", plotting, cwd=tmp_path, env=os.environ | {"MPLBACKEND": "agg"})
    control, patient = csv.DictReader((tmp_path / "groups.csv").read_text().splitlines())
    assert float(control["ml"]) == pytest.approx(
        read(tmp_path / "study/control_1/labels.nii.gz").sum() / 1000, abs=0.06
    )
    assert float(patient["ml"]) / float(control["ml"]) == pytest.approx(1.2**3, rel=0.2)
    assert read(tmp_path / "ventricles.png").std() > 10


def test_the_cpp_snippet(prefix, folder):
    headers = ["InteractiveSegmentationImageFilter", "SobolevLevelSetImageFilter", "ImageFileReader", "ImageFileWriter"]
    includes = "".join(f'#include "itk{header}.h"\n' for header in headers)
    (folder / "main.cxx").write_text(f"{includes}int main() {{\n{snippet('cpp', 'itk::')}}}\n")
    (folder / "CMakeLists.txt").write_text(
        """cmake_minimum_required(VERSION 3.21)
        project(Snippet C CXX)
        find_package(ITK REQUIRED COMPONENTS ITKIONIFTI)
        include(${ITK_USE_FILE})
        find_package(VariationalSegmentation 0.1 REQUIRED)
        add_executable(main main.cxx)
        target_link_libraries(main VariationalSegmentation::VariationalSegmentation ${ITK_LIBRARIES})
        """
    )
    run(build(folder, prefix) / "main", cwd=folder)
    assert_are_ventricles(folder / "ventricles.nii.gz")


def test_the_outside_project(prefix, tmp_path):
    project = shutil.copytree(ROOT / "examples/installed", tmp_path / "project")
    assert float(run(build(project, prefix, "FindDisc") / "FindDisc")) == pytest.approx(np.pi * 20**2, rel=0.02)


def test_the_outside_project_replays_marks_on_a_dicom_folder_into_a_seg(prefix, tmp_path):
    slices = runpy.run_path(str(ROOT / "test/command/files.py"))["slices_of"](scan().T, np.eye(4))
    (tmp_path / "ct").mkdir()
    for data in slices:
        data.save_as(tmp_path / f"ct/{data.SOPInstanceUID}.dcm", enforce_file_format=True)
    editor = varseg.Editor(tmp_path / "ct")
    editor.click((11, 10, 9))
    editor.rename(1, "Läsion")
    editor.save(marks=tmp_path / "marks.json")

    project = shutil.copytree(ROOT / "examples/installed", tmp_path / "project")
    run(build(project, prefix, "ReplayMarks") / "ReplayMarks", "ct", "marks.json", "out.dcm", cwd=tmp_path)
    seg = highdicom.seg.segread(tmp_path / "out.dcm")
    options = {"combine_segments": True, "assert_missing_frames_are_empty": True}
    found = seg.get_pixels_by_source_instance([data.SOPInstanceUID for data in slices], **options)
    np.testing.assert_array_equal(found, editor.labels())
    assert seg.SegmentSequence[0].SegmentLabel == "Läsion" and found.sum() > 1000
