"""Following an object through time, and carrying it to a later scan."""

import json

import numpy as np
import pytest
import SimpleITK as sitk
from conftest import Command, dice, read, save

import varseg

pytestmark = pytest.mark.filterwarnings("ignore:.*(next click|plausible|alternative)")
SHAPE, SPACING = (14, 40, 48), (2.0, 1.0, 1.0)
RADII = 10 - 3 * np.sin(np.linspace(0, np.pi, 7)) ** 2
CENTRES = [(13, 20, 18 + 1.5 * frame) for frame in range(7)]


def distance(centre):
    return np.linalg.norm(np.moveaxis(np.indices(SHAPE), 0, -1) * SPACING - centre, axis=-1)


def drawn(centre, radius, seed=0, gain=100):
    edge = np.clip(radius + 0.5 - distance(centre), 0, 1)
    return (20 + gain * edge + np.random.default_rng(seed).normal(0, 5, SHAPE)).astype(np.float32)


TRUTH = np.stack([distance(centre) <= radius for centre, radius in zip(CENTRES, RADII, strict=True)])
CINE = np.stack([drawn(CENTRES[frame], RADII[frame], frame) for frame in range(7)])
VOLUMES = 4 / 3 * np.pi * RADII**3


def editor_on(cine=CINE, **options):
    return varseg.Editor(cine, spacing=(0.05, *SPACING), coordinates="voxel", **options)


def test_a_label_map_of_one_frame_is_followed_through_the_others():
    editor = editor_on(objects=TRUTH.astype(np.uint8), frame=0)
    assert editor.frames == 7
    assert np.array_equal(editor.labels()[0], TRUTH[0])
    assert editor.frame_volumes[1] == pytest.approx(VOLUMES, rel=0.08)
    assert editor.frame_volumes[1] == pytest.approx(2.0 * editor.labels().sum(axis=(1, 2, 3)))
    assert min(dice(found == 1, truth) for found, truth in zip(editor.labels(), TRUTH, strict=True)) > 0.92


@pytest.mark.filterwarnings("ignore:.*header was lost")
def test_a_mask_with_no_time_and_no_position_serves_every_frame():
    image = sitk.GetImageFromArray(CINE, isVector=False)
    image.SetOrigin((5, 6, 7, 0))
    start = TRUTH[3].astype(np.uint8)
    for editor in (editor_on(objects=start), varseg.Editor(image, objects=sitk.GetImageFromArray(start))):
        assert np.array_equal(editor.labels(), [start] * 7)


def test_a_click_gives_every_frame_and_a_correction_spreads(tmp_path):
    editor = editor_on()
    editor.click((1, 6, 20, 20))
    first = editor.labels()
    assert min(dice(found == 1, truth) for found, truth in zip(first, TRUTH, strict=True)) > 0.85
    editor.lock(frame=6)
    editor.box((3, 0, 23, 0), (3, 13, 39, 47), inside=False)
    cut = editor.labels()
    assert not cut[:6, :, 26:].any()
    assert np.array_equal(cut[:, :, :19], first[:, :, :19])
    assert np.array_equal(cut[6], first[6])
    editor.save(marks=tmp_path / "marks.json")
    for replay in (False, True):
        reopened = editor_on(marks=tmp_path / "marks.json", replay=replay)
        assert np.array_equal(reopened.labels(), cut)
        assert reopened.frame_volumes == editor.frame_volumes
    assert reopened.undo()
    assert np.array_equal(reopened.labels(), first)


@pytest.mark.parametrize("noise", [0, 10])
def test_an_object_that_shrinks_to_a_quarter_is_not_taken_for_a_darker_one(noise):
    truth = np.stack([distance((13, 20, 24)) <= radius for radius in (11, 12.5, 11, 8, 7, 9)])
    cine = 100.0 * truth + np.random.default_rng(0).normal(0, noise, truth.shape)
    editor = editor_on(cine, objects=truth.astype(np.uint8), frame=0)
    assert editor.frame_volumes[1] == pytest.approx(2.0 * truth.sum(axis=(1, 2, 3)), rel=0.06)


def test_a_brush_stays_in_its_frame():
    editor = editor_on(objects=TRUTH.astype(np.uint8))
    editor.brush(([2], [0], [1], [1]))
    assert np.argwhere(editor.labels() != TRUTH).tolist() == [[2, 0, 1, 1]]


def test_the_command_prints_reports_and_plots_each_frame(tmp_path):
    image = sitk.GetImageFromArray(CINE, isVector=False)
    image.SetSpacing((1, 1, 2, 0.05))
    start = sitk.GetImageFromArray(TRUTH[3].astype(np.uint8))
    start.SetSpacing((1, 1, 2))
    command, cine = Command("segment", tmp_path), save(tmp_path / "cine.nii", image)
    given = ["--objects", save(tmp_path / "start.nii", start), "--preview", tmp_path / "preview.png"]
    command.labels(cine, *given, "--follow", "off", output="out.nii")
    assert "frame_volumes" not in command.report
    plain = read(tmp_path / "preview.png")
    labels = command.labels(cine, *given, "--frame", 3, output="out.nii")
    volumes = command.report["frame_volumes"]["1"]
    assert volumes == pytest.approx(2.0 * labels.sum(axis=(1, 2, 3)))
    assert volumes == pytest.approx(VOLUMES, rel=0.08)
    assert f"label 1, frame 3: {volumes[3] / 1000:.3g} ml" in command.done.stdout + command.done.stderr
    rows, columns = np.nonzero((read(tmp_path / "preview.png")[len(plain) :] == (255, 70, 40)).all(axis=-1))
    assert abs(columns[rows == rows.max()].mean() - (columns.min() + columns.max()) / 2) < 10  # Least in the middle.
    assert "no frame 7" in command.refusal(cine, *given, "--frame", 7, output="out.nii")


def test_pictures_in_time_points_and_a_mask():
    film = CINE[:, 6]
    labels = varseg.segment(film, points=[(0, 20, 18)], follow=True, spacing=1).labels
    assert dice(labels == 1, TRUTH[:, 6]) > 0.9
    mask = np.zeros(CINE.shape, np.uint8)
    mask[2:6, 1:, 5:, 3:] = 1
    mask[4, :, 25:] = 0
    editor = editor_on(mask=mask)
    editor.click((3, 6, 20, 22))
    assert not editor.labels()[mask == 0].any()
    assert dice(editor.labels() == 1, TRUTH & (mask == 1)) > 0.85
    assert editor.frame_volumes[1] == pytest.approx(2.0 * editor.labels().sum(axis=(1, 2, 3)))


def test_an_object_that_vanishes_gets_a_warning():
    cine = CINE.copy()
    cine[5:] = drawn(CENTRES[5], 5, gain=0)
    with pytest.warns(varseg.SegmentationWarning, match="frames 5 and 6"):
        editor_on(cine, objects=TRUTH.astype(np.uint8), frame=0)


def test_work_saved_before_frames_were_followed_opens_as_it_was(tmp_path):
    editor = editor_on(objects=TRUTH.astype(np.uint8), follow=False)
    editor.save(marks=tmp_path / "marks.json")
    assert "follow" not in json.loads((tmp_path / "marks.json").read_text())
    assert editor_on(marks=tmp_path / "marks.json").frames == 1


def test_objects_are_carried_to_a_later_scan_of_another_scale():
    earlier, later = drawn((13, 20, 18), 7), 3 * drawn((14, 23, 23), 9, seed=1) + 500
    labels = 4 * (distance((13, 20, 18)) <= 7).astype(np.uint8)
    editor = varseg.Editor(later, objects=labels, earlier=earlier, spacing=SPACING)
    assert dice(editor.labels() == 4, distance((14, 23, 23)) <= 9) > 0.92
    assert np.array_equal(
        varseg.segment(later, objects=labels, earlier=earlier, spacing=SPACING).labels, editor.labels()
    )
    with pytest.warns(varseg.SegmentationWarning, match="may be lost: 4"):
        varseg.Editor(drawn((0, 0, 0), 0), objects=labels, earlier=earlier, spacing=SPACING)


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda: varseg.Editor(CINE[0, 0], follow=True), "no frames to follow"),
        (lambda: editor_on().diameter((0, 6, 20, 10), (1, 6, 20, 26)), "different frames"),
        (lambda: editor_on().click((7, 6, 20, 20)), "outside the image"),
        (lambda: editor_on(objects=TRUTH.astype(np.uint8)).lock(3), "frame"),
        (
            lambda: editor_on(objects=TRUTH * np.arange(7, dtype=np.uint8)[:, None, None, None], frame=1),
            "label 2 has no voxel in frame 1",
        ),
        (lambda: varseg.segment(CINE[0], earlier=CINE[1], spacing=1), "without an ObjectsImage"),
    ],
)
def test_bad_input_is_named(work, words):
    with pytest.raises(ValueError, match=words):
        work()
