"""The front door on whole scans, and on objects that are too large or too thin for one window."""

import itertools

import numpy as np
import pytest
from conftest import HEAD, ball, dice, read
from scipy import ndimage

import varseg

pytestmark = pytest.mark.filterwarnings("ignore::varseg.SegmentationWarning")


def noisy(values, deviation=10, seed=1):
    return (values + np.random.default_rng(seed).standard_normal(values.shape, np.float32) * deviation).astype(np.int16)


def clicked(image, voxel, **options):
    editor = varseg.Editor(image, coordinates="voxel", **options)
    editor.click(voxel)
    return editor


def found(image, voxel, **options):
    return clicked(image, voxel, **options).labels() == 1


def rod(shape, start, end, radius):
    points, way = np.indices(shape).T.swapaxes(0, 2) - start, np.subtract(end, start)
    along = np.clip(points @ way / (way @ way), 0, 1)
    return np.linalg.norm(points - along[..., None] * way, axis=-1) <= radius


@pytest.fixture(scope="module")
def head():
    return read(HEAD)


# The README's click, (9, 3, 22) in LPS.
VENTRICLE = np.array([93, 122, 81])


@pytest.mark.parametrize("is_mirrored", [False, True])
def test_every_voxel_round_the_readmes_click_gives_a_ventricle(head, is_mirrored):
    editor = varseg.Editor(np.ascontiguousarray(head[..., ::-1]) if is_mirrored else head, coordinates="voxel")
    # The fluid that hangs together with the click: both lateral ventricles, without their thin horns.
    pieces = ndimage.label(ndimage.binary_opening(head < 60, iterations=2))[0]
    fluid = ndimage.binary_dilation(pieces == pieces[tuple(VENTRICLE)], iterations=3)
    for step in itertools.product((-1, 0, 1), repeat=3):
        z, y, x = VENTRICLE + step
        editor.click((z, y, head.shape[2] - 1 - x if is_mirrored else x))
        mask = editor.labels()[..., :: -1 if is_mirrored else 1] == 1
        assert 3000 < mask.sum() < 30000, step
        assert fluid[mask].mean() > 0.7, step
        editor.undo()


def test_storage_order_and_padding_do_not_decide_the_object(head):
    plain = found(head, VENTRICLE)
    turned = found(np.ascontiguousarray(head[::-1].T), (*VENTRICLE[:0:-1], len(head) - 1 - VENTRICLE[0]))
    assert dice(turned.T[::-1], plain) > 0.99
    assert dice(found(np.pad(head, 60), VENTRICLE + 60)[60:-60, 60:-60, 60:-60], plain) > 0.95


@pytest.mark.parametrize("width", [36, 360, 3600])
def test_a_disc_is_found_however_fine_the_grid(width):
    y, x = np.ogrid[-1 : 1 : 1.2j * width, -1 : 1 : 1.3j * width]
    disc = (1.2 * y) ** 2 + (1.3 * x) ** 2 < 1
    assert dice(found(noisy(disc * np.float32(80)), (0.7 * width, 0.55 * width)), disc) > 0.97


def test_a_vessel_tree_is_followed_beyond_any_one_window():
    shape, fork = (110, 120, 130), (50, 60, 60)
    tips = [(5, 55, 15), (100, 15, 110), (95, 110, 30), (40, 100, 122)]
    tree = np.any([rod(shape, fork, tip, 3 if tip == tips[0] else 2.2) for tip in tips], 0)
    assert dice(found(noisy(100 * tree), (27, 57, 37)), tree) > 0.85


def test_a_large_object_has_its_boundary_at_full_resolution_and_keeps_its_hole():
    z, y, x = np.ogrid[-80:80, -80:80, -80:80]
    ripples = 4 * np.sin(x / 4) * np.sin(y / 4) * np.sin(z / 4)
    hole = (z - 10) ** 2 + (x + 25) ** 2 < 9**2
    truth = (np.sqrt(x**2 + y**2 + z**2) < 60 + ripples) & ~hole
    mask = found(noisy(100 * truth), (70, 80, 105))
    assert ndimage.binary_erosion(mask ^ truth, np.ones((2, 2, 2))).sum() < 0.002 * truth.sum()
    assert mask[np.broadcast_to(hole, mask.shape)].mean() < 0.1


@pytest.mark.parametrize("is_first", [True, False])
def test_a_scan_that_does_not_show_the_object_does_no_harm(is_first):
    truth = ball((48, 50, 52), 11)
    clear, blind = noisy(60 * truth), noisy(0 * truth, 300, seed=2)
    image, channel = (clear, blind) if is_first else (blind, clear)
    alone = dice(found(clear, (22, 20, 25)), truth)
    assert dice(found(image, (22, 20, 25), channel=[channel]), truth) > alone - 0.01


def test_a_box_on_one_slice_gives_an_object_there_even_where_nothing_shows():
    editor = varseg.Editor(noisy(np.zeros((30, 40, 40))), coordinates="voxel")
    editor.box((15, 10, 10), (15, 28, 28))
    assert editor.labels()[15, 10:29, 10:29].mean() > 0.2
    assert editor.warnings


def test_an_inside_click_far_beyond_a_small_mask_gives_the_whole():
    truth = ball((90, 90, 90), 30)
    part = ball((90, 90, 90), 5).astype(np.uint8)
    result = varseg.segment(noisy(80 * truth), initial=part, seed=[(40, 40, 40), (40, 55, 50)], coordinates="voxel")
    assert dice(result.labels == 1, truth) > 0.93


def test_the_stop_reason_says_what_happened():
    truth = ball((30, 32, 34), 8)
    image, middle = noisy(100 * truth), (13, 14, 15)

    def reason(**marks):
        result = varseg.segment(image, coordinates="voxel", **marks)
        return result.report["stop_reason"], " ".join(result.report["notices"])

    assert reason(seed=[middle])[0] == "converged"
    assert reason(seed=[middle], initial=truth.astype(np.uint8))[0] == "nothing-to-solve"
    # Each of these lies alone among inside marks, so no correction mends another.
    strokes = np.ones((9, 9, 9), np.uint8)
    strokes[1::2, 1::2, 1::2] = 2
    strokes = np.pad(strokes, [(9, 12), (10, 13), (11, 14)])
    stop, notices = reason(initial=truth.astype(np.uint8), seeds=strokes, proposal="rules")
    assert stop == "iteration-limit" and "only their own voxels" in notices


def test_a_repair_says_how_much_it_changed():
    truth = ball((40, 42, 44), 9)
    result = varseg.segment(noisy(100 * truth), initial=ball(truth.shape, 12.5).astype(np.uint8))
    assert dice(result.labels == 1, truth) > 0.85
    assert "% of the given one's volume" in " ".join(result.report["warnings"])


def test_a_click_does_not_bury_a_mask_that_several_clicks_have_built():
    at = np.indices((72, 72, 110))
    small, large = (
        np.linalg.norm(at - np.reshape((36, 36, x), (3, 1, 1, 1)), axis=0) <= radius
        for x, radius in ((22, 11), (66, 26))
    )
    editor = clicked(noisy(100.0 * (small | large)), (36, 36, 22))
    for voxel in ((33, 36, 22), (36, 33, 22), (36, 36, 19), (39, 36, 22)):
        editor.click(voxel)
    assert dice(editor.labels() == 1, small) > 0.9
    editor.click((36, 36, 62))
    assert np.count_nonzero(editor.labels()) < 2 * small.sum()
    editor.choose(int(np.argmax([one.volume for one in editor.alternatives])))
    assert dice(editor.labels() == 1, small | large) > 0.8


def test_marks_from_before_a_given_mask_have_no_say_in_its_corrections():
    at = np.indices((60, 60, 60)) - 30
    radius = np.linalg.norm(at, axis=0)
    image, given = noisy(60.0 * (radius <= 22) + 40.0 * (radius <= 8)), (radius <= 8).astype(np.uint8)
    fresh, used = varseg.Editor(image, coordinates="voxel"), clicked(image, (30, 30, 30))
    for step in range(1, 5):
        used.click((30, 30, 30 + step))
    for editor in (fresh, used):
        editor.repair(given)
        editor.click((30, 30, 47))
    assert used.alternatives == fresh.alternatives
    assert np.array_equal(used.labels(), fresh.labels())


def two_discs():
    at = np.indices((64, 120))
    discs = [np.hypot(at[0] - 32, at[1] - x) for x in (30, 90)]
    return clicked(noisy(100.0 * (np.minimum(*discs) <= 12), 5), (32, 30)), discs[0]


def test_a_brush_changes_its_own_voxels_whatever_the_other_marks_ask():
    editor, distance = two_discs()
    editor.box((16, 74), (48, 106))
    before = editor.labels()
    editor.brush(([32], [3]))
    assert np.count_nonzero(editor.labels() != before) == 1

    editor, distance = two_discs()
    editor.volume_range(0.99 * editor.volumes[1], 1.01 * editor.volumes[1])
    before = editor.labels()
    editor.brush(np.nonzero(distance <= 5), 0)
    assert np.array_equal(editor.labels(), before * (distance > 5))


def test_an_outline_in_a_picture_beats_every_earlier_mark():
    editor, distance = two_discs()
    editor.volume_range(400, 480)
    editor.brush(np.nonzero(np.roll(distance, 12, 1) <= 4), 2)
    editor.outline(distance <= 16)
    assert np.array_equal(editor.labels() == 1, (distance <= 16) & (editor.labels() != 2))


def test_a_range_that_cannot_be_met_is_not_called_converged():
    image = noisy(100.0 * (np.linalg.norm(np.indices((32, 32, 32)) - 16, axis=0) <= 8))
    assert varseg.segment(image, seed=[(16, 16, 16)], volume_range=(0.1, 0.2)).report["stop_reason"] == "volume-limit"


@pytest.mark.parametrize(("width", "value"), [(9, -4725), (3, 0)])
def test_a_frame_of_padding_changes_no_voxel(head, width, value):
    crop, click = head[78:108, 95:150, 65:115].astype(np.int16), VENTRICLE - (78, 95, 65)
    padded = found(np.pad(crop, width, constant_values=value), click + width)
    assert np.array_equal(padded, np.pad(found(crop, click), width))


def test_a_flat_border_that_is_marked_or_is_the_only_background_is_no_padding():
    block = np.pad(np.ones((14, 16, 18), bool), 10)
    assert dice(found(100 * block.astype(np.int16), (17, 18, 19)), block) > 0.9
    half = np.pad(noisy(np.full((30, 20), 200.0)), [(0, 0), (0, 20)])
    assert found(half, (15, 30))[:, 20:].mean() > 0.5


def test_an_object_that_outgrows_its_flat_box_on_other_slices_is_warned_of():
    z, y, x = np.indices((50, 70, 70))
    cone = (np.hypot(y - 35, x - 35) < 0.7 * z) & (z < 42)
    for place, warns in ((12, True), (38, False)):
        editor = varseg.Editor(noisy(100 * cone), coordinates="voxel")
        editor.box((place, 33 - 0.7 * place, 33 - 0.7 * place), (place, 37 + 0.7 * place, 37 + 0.7 * place))
        assert any("far wider" in warning for warning in editor.warnings) == warns


def test_a_channel_sees_through_its_padding(head):
    crop, click = head[78:108, 95:150, 65:115].astype(np.int16), VENTRICLE - (78, 95, 65)
    blind = noisy(0 * crop, 300)
    padded = found(np.pad(blind, 9, constant_values=-4725), click + 9, channel=[np.pad(crop, 9, constant_values=-4725)])
    assert np.array_equal(padded, np.pad(found(blind, click, channel=[crop]), 9))


@pytest.mark.parametrize(("radius", "level"), [(12, 100), (16, 70)])
def test_an_outside_click_removes_a_spill_that_lies_far_from_the_new_boundary(radius, level):
    shape, x = (50, 50, 130), 36 + radius
    organ, spill = rod(shape, (25, 25, 16), (25, 25, 17), 12), rod(shape, (25, 25, x), (25, 25, x + 25), radius)
    given = organ | spill | rod(shape, (25, 25, 16), (25, 25, 38), 4)
    editor = varseg.Editor(noisy(np.where(organ, 100, level * given)), coordinates="voxel")
    editor.add_objects(given.astype(np.uint8))
    editor.click((25, 25, x + 12), inside=False)
    assert editor.labels()[spill].mean() < 0.25
    assert editor.labels()[organ].mean() > 0.98


def test_an_outside_click_lets_the_other_objects_in_a_box_compete():
    radius = np.linalg.norm(np.indices((60, 60, 60)) - 30, axis=0)
    editor = varseg.Editor(noisy(60.0 * (radius <= 22) + 60.0 * (radius <= 13)), coordinates="voxel")
    editor.box((6, 6, 6), (54, 54, 54))
    editor.click((30, 30, 30), inside=False)
    assert len(editor.alternatives) > 1
    assert editor.labels()[radius <= 11].mean() < 0.1


def test_a_leap_from_a_mask_that_many_clicks_have_settled_is_warned_of():
    shape = (50, 50, 90)
    first, second = (rod(shape, (25, 25, x), (25, 25, x + 1), 10) for x in (30, 51))
    for clicks, warns in ((1, False), (7, True)):
        editor = varseg.Editor(noisy(100 * first + 180 * (second & ~first)), coordinates="voxel")
        for step in range(clicks):
            editor.click((25, 22 + step, 28))
        editor.click((25, 25, 52))
        assert dice(editor.labels() == 1, first | second) > 0.85
        assert any("undo it" in warning for warning in editor.warnings) == warns


def test_a_correction_of_a_given_mask_does_not_trade_it_for_what_the_click_alone_would_give():
    shape = (80, 80, 80)
    organ, whole = rod(shape, (40, 40, 20), (40, 40, 56), 6), ball(shape, 32)
    editor = varseg.Editor(noisy(100 * whole + 25 * organ), coordinates="voxel")
    editor.add_objects((organ & (np.indices(shape)[2] < 42)).astype(np.uint8))
    editor.click((40, 40, 52))
    assert len(editor.alternatives) == 1
    assert dice(editor.labels() == 1, organ) > 0.85
