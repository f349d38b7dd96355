"""Every example, its Python twin, and the views."""

import os
import struct
import subprocess
import sys
import time

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import BUILD, HEAD, ROOT, ball, dice, oblique, read, save, scan, scribbles
from PIL import Image, ImageGrab
from scipy import ndimage

SHAPE = (20, 22, 24)
PANE = 340


@pytest.fixture(scope="module")
def display():
    reading, writing = os.pipe()
    line = ["Xvfb", "-displayfd", str(writing), "-screen", "0", "1400x600x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(line, pass_fds=[writing], stderr=subprocess.DEVNULL) as server:
        os.close(writing)
        with open(reading) as number:
            yield os.environ | {"DISPLAY": ":" + number.readline().strip()}
        server.terminate()


@pytest.fixture
def render(display, tmp_path):
    def render(example, *arguments):
        line = [BUILD / "examples" / example, *arguments, "--png", tmp_path / "picture.png"]
        done = subprocess.run(line, env=display, capture_output=True, text=True, timeout=300)
        assert (done.returncode, done.stderr) == (0, "")
        picture = np.asarray(Image.open(tmp_path / "picture.png").convert("RGB")).astype(int)
        assert coloured(picture).sum() > 200
        return picture, done.stdout

    return render


def coloured(picture):
    return np.ptp(picture, axis=-1) > 40


def twin(script, *arguments):
    subprocess.run([sys.executable, ROOT / "examples/python" / script, *arguments], check=True, timeout=300)
    return read(arguments[-1])


@pytest.mark.parametrize(
    ("example", "script", "marks", "label"),
    [
        ("NormalizedCut", "normalized_cut.py", scribbles(SHAPE), 1),
        ("Mixture", "mixture.py", ball(SHAPE, 10), 3),
        ("LevelSet", "level_set.py", ball(SHAPE, 5.5), 1),
    ],
)
def test_on_a_phantom(render, tmp_path, example, script, marks, label):
    values = scan() + (60 * ball(SHAPE, 8.5) if example == "Mixture" else 0)
    image = save(tmp_path / "scan.nii.gz", oblique(values.astype(np.int16)))
    marks = save(tmp_path / "marks.nii.gz", oblique(marks.astype(np.uint8)))
    render(example, image, marks, tmp_path / "c.nii.gz")
    assert dice(read(tmp_path / "c.nii.gz") == label, ball(SHAPE, 6.5)) > 0.9
    np.testing.assert_array_equal(twin(script, image, marks, tmp_path / "p.nii.gz"), read(tmp_path / "c.nii.gz"))


@pytest.mark.parametrize(("example", "script"), [("TrustRegion", "trust_region.py"), ("Pipeline", "pipeline.py")])
def test_on_the_head(render, tmp_path, example, script):
    render(example, HEAD, tmp_path / "c.nii.gz")
    ventricles = read(tmp_path / "c.nii.gz")
    assert 10000 < ventricles.sum() < 25000
    assert np.median(read(HEAD)[ventricles == 1]) < 40, "fluid is dark"
    np.testing.assert_array_equal(twin(script, HEAD, tmp_path / "p.nii.gz"), ventricles)


def test_the_evolving_contour_shows_several_moments(render):
    picture, said = render("EvolvingContour", HEAD)
    assert said.count("iteration") >= 3
    assert len(np.unique(picture[:, :PANE][coloured(picture[:, :PANE])], axis=0)) >= 3


def test_the_energy_plot_has_a_curve_for_each_optimiser(render):
    picture, said = render("EnergyPlot")
    assert said.count("cuts") == 4
    for colour in ((230, 158, 0), (87, 181, 232), (0, 158, 115), (204, 120, 166)):
        assert (np.abs(picture - colour).max(axis=-1) < 4).sum() > 150, "more than the legend's sample"


@pytest.fixture
def scene(tmp_path):
    """A bright slab, off centre in an oblique image."""
    slab = np.zeros((40, 50, 60), np.uint8)
    slab[8:20, 22:42, 10:40] = 1
    return save(tmp_path / "scan.nrrd", oblique(100 + 100 * slab)), save(tmp_path / "slab.nrrd", oblique(slab))


def test_the_outline_lies_on_the_object_of_an_oblique_image(render, scene):
    picture, _ = render("View", *scene)
    for pane in np.split(picture, 4, axis=1)[:3]:
        outline, bright = coloured(pane), pane.min(axis=-1) > 128
        assert bright.sum() > 2000
        closed = ndimage.binary_dilation(outline, iterations=2)  # Newer VTKs leave gaps between short, wide lines.
        assert dice(ndimage.binary_erosion(ndimage.binary_fill_holes(closed), iterations=4), bright) > 0.93


def test_a_saved_surface_is_in_patient_coordinates(render, scene, tmp_path):
    render("View", *scene, "--surface", tmp_path / "slab.stl")
    data = (tmp_path / "slab.stl").read_bytes()
    triangles = np.array([entry[3:12] for entry in struct.iter_unpack("<12fH", data[84:])]).reshape(-1, 3, 3)
    grid = sitk.ReadImage(scene[1])
    indices = np.array([grid.TransformPhysicalPointToContinuousIndex(point) for point in triangles[:, 0].tolist()])
    np.testing.assert_allclose([indices.min(0), indices.max(0)], [(9.5, 21.5, 7.5), (39.5, 41.5, 19.5)], atol=0.5)
    assert np.linalg.det(triangles).sum() / 6 == pytest.approx(12 * 20 * 30 * 0.875 * 1.25, rel=0.03)
    render("View", *scene, "--surface", tmp_path / "slab.vtp")
    assert f'NumberOfPolys="{len(triangles)}"'.encode() in (tmp_path / "slab.vtp").read_bytes()


def test_the_window_scrolls_turns_and_closes(display, scene):
    def panes():
        screen = np.asarray(ImageGrab.grab(xdisplay=display["DISPLAY"])).astype(int)
        return np.split(screen[:PANE, : 4 * PANE], 4, axis=1)

    def wait_until(condition):
        for _ in range(600):
            if condition(now := panes()):
                return now
            time.sleep(0.1)
        pytest.fail("the window did not answer")

    def send(words):
        subprocess.run(["xdotool", *words.split()], env=display, check=True)

    with subprocess.Popen([BUILD / "examples/View", *scene], env=display) as window:
        try:
            first = wait_until(lambda now: all(coloured(pane).any() for pane in now))
            send("mousemove 170 170 click --repeat 5 --delay 50 4")
            second = wait_until(lambda now: (now[0] != first[0]).any())
            assert (second[1] == first[1]).all()
            send("mousemove 1190 170 mousedown 1 mousemove 1230 190 mouseup 1")
            wait_until(lambda now: (now[3] != first[3]).any())
            send("key q")
            assert window.wait(timeout=60) == 0
        finally:
            window.kill()


def test_without_a_display_it_says_what_to_do(scene):
    done = subprocess.run([BUILD / "examples/View", *scene], env={}, capture_output=True, text=True)
    assert done.returncode == 1
    assert "xvfb-run" in done.stderr
