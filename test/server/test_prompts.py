"""nnInteractive's own client drives every prompt, and has to get the voxels that an editor gives for the same marks."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import pytest
from conftest import HEAD, dice, read
from serving import Server

import varseg
from varseg._server.prompts import _walks

pytestmark = [pytest.mark.xdist_group("server"), pytest.mark.filterwarnings("ignore::varseg.SegmentationWarning")]


@pytest.fixture(scope="module")
def server():
    with Server() as server:
        yield server
        assert "Traceback" not in server.log
        assert not [path for path in server.folder.rglob("*") if path.is_file()]


class Scene:
    """An organ with a brighter core, and a second one beside it. A client and an editor both have it."""

    def __init__(self, server, spacing, seed=0):
        self.shape = shape = (1 if spacing[0] == 99 else round(40 / spacing[0]), 44, 64)
        self.slice = shape[0] // 2
        places = (np.indices(shape).T - (self.slice, 0, 0)) * spacing
        self.organ, self.core, self.other = (
            (np.linalg.norm(places - (0, 22, x), axis=-1) < radius).T for x, radius in ((20, 14), (20, 5), (48, 8))
        )
        noise = np.random.default_rng(seed).normal(0, 6, shape)
        self.image = (80 * (self.organ | self.other) + 60 * self.core + noise).astype(np.int16)
        self.client = server.client(self.image, spacing)
        self.editor = varseg.Editor(self.image, spacing=spacing, coordinates="voxel")

    @property
    def mask(self):
        return self.client.target_buffer

    def drawn(self, rows, columns):
        """On the middle slice: whole, cropped, and the crop's box."""
        whole = np.zeros(self.shape, np.uint8)
        whole[self.slice, slice(*rows), slice(*columns)] = 1
        crop = whole[self.slice : self.slice + 1, slice(*rows), slice(*columns)]
        return whole, crop, [[self.slice, self.slice + 1], rows, columns]

    def agrees(self):
        np.testing.assert_array_equal(self.mask, self.editor.labels())
        return self.mask.copy()


@pytest.fixture(params=[(1, 1, 1), (5, 1, 1), (99, 1, 1)], ids=["cubes", "thick slices", "picture"])
def scene(request, server):
    scene = Scene(server, request.param)
    with scene.client:
        yield scene


def test_points_and_undo(scene):
    client, editor, states = scene.client, scene.editor, [scene.agrees()]
    for (row, column), inside in [((22, 48), True), ((22, 10), True), ((22, 52), False)]:
        box = client.add_point_interaction((scene.slice + 0.2, row - 0.4, column + 0.4), inside)
        editor.click((scene.slice, row, column), inside)
        states.append(scene.agrees())
        changed = np.argwhere(states[-1] != states[-2])
        assert box == np.column_stack([changed.min(0), changed.max(0) + 1]).tolist()
    assert dice(states[1] > 0, scene.other) > 0.8
    for earlier in states[-2::-1]:
        assert client.undo()
        np.testing.assert_array_equal(scene.mask, earlier)
    assert not client.undo()


@pytest.mark.parametrize("is_flat", [True, False])
def test_boxes(scene, is_flat):
    client, editor = scene.client, scene.editor
    first, last = (scene.slice, scene.slice) if is_flat else (0, scene.shape[0] - 1)
    depth = [first, last + 1] if is_flat else [-3, 99]
    client.add_bbox_interaction([depth, [12.2, 33.4], [38, 59]], True)
    editor.box((first, 12, 38), (last, 32, 58))
    assert dice(scene.agrees() > 0, scene.other) > 0.7
    client.add_bbox_interaction([depth, [5, 40], [3, 37]], True)
    editor.box((first, 5, 3), (last, 39, 36), adds=True)
    assert scene.agrees()[scene.slice, 22, [20, 48]].all()
    client.add_bbox_interaction([depth, [12, 33], [38, 59]], False)
    editor.box((first, 12, 38), (last, 32, 58), inside=False)
    assert not scene.agrees()[scene.slice, 22, 48]


def test_lassos(scene):
    for rows, columns, inside, adds in [([12, 33], [38, 59], 1, 0), ([5, 40], [3, 37], 1, 1), ([2, 20], [2, 62], 0, 0)]:
        before, (whole, crop, box) = scene.mask.copy(), scene.drawn(rows, columns)
        scene.client.add_lasso_interaction(crop if inside else whole, inside, interaction_bbox=box if inside else None)
        scene.editor.lasso(whole, inside, adds=adds, axis=0)
        assert (scene.agrees() != before).any()


def test_scribbles(scene):
    whole, crop, box = scene.drawn([21, 23], [45, 51])
    scene.client.add_scribble_interaction(crop, True, interaction_bbox=box)
    scene.editor.paint(whole)
    first = scene.agrees()
    assert dice(first > 0, scene.other) > 0.7
    scene.client.add_scribble_interaction(
        scene.drawn([17, 18], [44, 53])[0] | scene.drawn([27, 28], [46, 50])[0], False
    )
    scene.editor.stroke([(scene.slice, 17, 44), (scene.slice, 17, 52)], inside=False)
    scene.editor.stroke([(scene.slice, 27, 46), (scene.slice, 27, 49)], inside=False)
    assert first[scene.slice, 17, 48] and not scene.agrees()[scene.slice, 17, 44:53].any()
    assert scene.client.undo()
    np.testing.assert_array_equal(scene.mask, first)


@pytest.mark.parametrize("seed", range(5))
def test_a_scribbles_strokes_hold_its_voxels_and_no_others(seed):
    voxels = set(map(tuple, np.argwhere(np.random.default_rng(seed).random((3, 9, 9)) < 0.15).tolist()))
    walks = list(_walks(set(voxels)))
    assert {voxel for walk in walks for voxel in walk} == voxels
    assert all(np.abs(np.diff(walk, axis=0)).max(initial=1) == 1 for walk in walks)


def test_queued_prompts(scene):
    client = scene.client
    assert client._predict() is None
    for column in (48, 10, 2):
        assert client.add_point_interaction((scene.slice, 22, column), True, run_prediction=False) is None
    assert client.undo() and not scene.mask.any()
    assert client._predict()
    for column in (48, 10):
        scene.editor.click((scene.slice, 22, column))
    assert scene.agrees().any()
    assert client._predict() is None


def test_an_initial_mask_is_kept_corrected_refined_and_undone(scene):
    client, rough = scene.client, np.roll(scene.organ, 2, axis=2).astype(np.uint8)
    client.add_point_interaction((scene.slice, 22, 48), True)
    clicked = scene.mask.copy()
    client.add_initial_seg_interaction(rough)
    client.add_point_interaction((scene.slice, 22, 48), True)
    assert scene.mask[rough > 0].all() and scene.mask[scene.slice, 22, 48]
    for earlier in (rough, clicked):
        assert client.undo()
        np.testing.assert_array_equal(scene.mask, earlier)
    ragged = scene.other & (np.random.default_rng(0).random(scene.shape) < 0.9)
    client.add_initial_seg_interaction(ragged, run_prediction=True)
    scene.editor.repair(ragged)
    assert (scene.agrees() != ragged).any()
    client.reset_interactions()
    client.add_point_interaction((scene.slice, 22, 48), True)
    np.testing.assert_array_equal(scene.mask, clicked)


def test_the_same_spot_again_steps_through_the_alternatives(server):
    head = read(HEAD)[np.newaxis, 93]
    editor, seen = varseg.Editor(head, spacing=1, coordinates="voxel"), set()
    # Which spots can mean several things is the model's matter.
    for spot in itertools.product([0], range(60, 160, 10), range(50, 130, 10)):
        editor.click(spot)
        if (count := len(editor.alternatives)) > 1:
            break
        editor.undo()
    with server.client(head) as client:
        for turn in range(count + 1):
            client.add_point_interaction(spot, True)
            editor.choose(turn % count)
            np.testing.assert_array_equal(client.target_buffer, editor.labels())
            seen.add(editor.volumes[1])
        assert len(seen) > 1 and client.undo()
        editor.choose(count - 1)
        np.testing.assert_array_equal(client.target_buffer, editor.labels())


def test_it_names_itself_and_logs_warnings(server):
    noise = np.random.default_rng(0).normal(size=(24, 24, 24)).astype(np.float16)
    with server.client(noise) as client:
        assert "varseg" in client.license and "varseg" in client.INFERENCE_SESSION_VERSION and client.ping()
        client.set_do_autozoom(False)
        client.add_point_interaction((12, 12, 12), True)
    editor = varseg.Editor(noise, coordinates="voxel")
    editor.click((12, 12, 12))
    assert editor.warnings and editor.warnings[0][:30] in server.log


def test_a_bad_prompt_costs_only_itself(server):
    scene = Scene(server, (1, 1, 1))
    client, dot = scene.client, np.ones((1, 1, 1), np.uint8)
    client.add_point_interaction((20, 22, 48), True)
    for words, send in {
        "outside the image": lambda: client.add_point_interaction((20, 22, 64), True, run_prediction=False),
        "coordinates.1": lambda: client.add_point_interaction((20, np.nan, 2), True),
        "reversed": lambda: client.add_bbox_interaction([[9, 3], [1, 9], [1, 9]], True),
        "is empty": lambda: client.add_lasso_interaction(0 * dot, True, interaction_bbox=[[1, 2]] * 3),
        "does not fill": lambda: client.add_scribble_interaction(dot, True, interaction_bbox=[[-1, 0]] * 3),
        "larger than the image": lambda: client.add_scribble_interaction(np.ones((41, 1, 1), np.uint8), True),
        "spacing": lambda: client.set_image(scene.image[np.newaxis], {"spacing": [1, 0, 1]}),
        "real numbers": lambda: client.set_image(scene.image[np.newaxis] + 0j),
        "Make them equal": lambda: client._post_json("/set_target_buffer", {"shape": [1, 2, 3], "dtype": "uint8"}),
    }.items():
        with pytest.raises(httpx.HTTPStatusError) as refused:
            send()
        assert refused.value.response.status_code == 400 and words in refused.value.response.json()["detail"]
        assert words in server.log
    with client:
        client.add_point_interaction((20, 22, 10), True)
    for column in (48, 10):
        scene.editor.click((20, 22, column))
    scene.agrees()


def test_three_clients_at_once_for_200_prompts_each_with_flat_memory(server):
    def work(seed):
        """Forty objects of five clicks. Each time it has to be the same object, whatever the others do."""
        scene, memory = Scene(server, (99, 1, 1), seed), []
        clicks = [((0, 22 + seed, 48), True), ((0, 22, 10), True), ((0, 22, 53), False), ((0, 3, 3), False)]
        clicks.append(((0, 30 - seed, 20), True))
        for click in clicks:
            scene.editor.click(*click)
        with scene.client:
            for _ in range(200 // len(clicks)):
                scene.client.reset_interactions()
                for click in clicks:
                    scene.client.add_point_interaction(*click)
                scene.agrees()
                memory.append(server.megabytes())
        return max(memory[-10:]) - max(memory[:15]), scene.mask.tobytes()

    with ThreadPoolExecutor(3) as pool:
        growths, masks = zip(*pool.map(work, range(3)), strict=True)
    assert max(growths) < 20 and len(set(masks)) == 3
