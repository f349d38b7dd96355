"""Masks, seeds, segmentations and points, on the image's grid or another."""

import json

import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
import slicerio
from conftest import Command, ball, dice, read, save, scan, scribbles

SHAPE = (20, 22, 24)
ENCODINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16be": lambda text: text.encode("utf-16-be"),
    "blank": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}


def test_a_mask_on_another_grid_is_placed_by_position(command, image, tmp_path):
    values = np.zeros(SHAPE, np.uint8)
    values[2:18, 1:21, 2:22] = 255
    marks = command.marks()
    expected = command.labels(image, *marks, "--mask", save(tmp_path / "same.nrrd", values))
    assert "another grid" not in command.done.stdout and not expected[values == 0].any()
    mask = sitk.GetImageFromArray(values)
    thick = sitk.GetImageFromArray(values[::2])
    thick.SetSpacing((1, 1, 2))
    thick.SetOrigin((0, 0, 0.5))
    for other in (mask[2:22, 1:21, 2:18], mask[::-1, :, ::-1], sitk.PermuteAxes(mask, (2, 0, 1)), thick):
        assert (command.labels(image, *marks, "--mask", save(tmp_path / "other.nrrd", other)) == expected).all()
        assert "other.nrrd is on another grid" in command.done.stdout
    mask.SetOrigin((500, 0, 0))
    assert "does not overlap" in command.refusal(image, *marks, "--mask", save(tmp_path / "far.nrrd", mask))


def test_a_coarse_prior_is_interpolated(tmp_path, image):
    prior = sitk.GetImageFromArray(np.where(ball(SHAPE, 6.5), 0.9, 0.1).astype(np.float32))
    coarse = save(tmp_path / "prior.nii", sitk.BinShrink(prior, (2, 2, 2)))
    assert dice(Command("trust-region", tmp_path).object(image, "--prior", coarse), ball(SHAPE, 6.5)) > 0.9


def test_probabilities_of_one_run_are_priors_for_the_next(tmp_path, image):
    mixture = Command("mixture", tmp_path)
    first = mixture.labels(image, "--classes", 2, "--probabilities", tmp_path / "p.nii.gz")
    assert (read(tmp_path / "p.nii.gz").argmax(0) + 1 == first).all()
    assert (mixture.labels(image, "--prior", tmp_path / "p.nii.gz") == first).mean() > 0.99


def write_layers(path, layers, names, origin=(0, 0, 0)):
    header = {"space": "left-posterior-superior", "kinds": ["list", "domain", "domain", "domain"]}
    header |= {"space directions": [[np.nan] * 3, *np.eye(3)], "space origin": np.array(origin, float)}
    for layer, name in enumerate(names):
        fields = {"ID": f"id{layer}", "Name": name, "Layer": layer, "LabelValue": 1, "Color": f"0.5 0.{layer} 1"}
        header |= {f"Segment{layer}_{key}": str(value) for key, value in fields.items()}
    nrrd.write(str(path), np.stack([layer.T for layer in layers]).astype(np.uint8), header)
    return path


def test_segments_in_layers_stay_distinct_and_keep_their_names(cut, image, tmp_path):
    seeds = scribbles(SHAPE)
    seeds[0] = seeds[:, 0] = 0
    expected = cut.labels(image, "--seeds", save(tmp_path / "plain.nrrd", seeds))
    names = ['=tumour "a" <b>', "rest"]
    layers = write_layers(tmp_path / "in.seg.nrrd", [seeds[1:, 1:] == 1, seeds[1:, 1:] == 2], names, (0, 1, 1))
    assert (cut.labels(image, "--seeds", layers, output="out.seg.nrrd") == expected).all()
    written = slicerio.read_segmentation(str(tmp_path / "out.seg.nrrd"))
    assert [(each["name"], each["labelValue"]) for each in written["segments"]] == [(names[0], 1), ("rest", 2)]
    assert written["segments"][1]["color"] == [0.5, 0.1, 1]
    assert (expected == written["voxels"].T).all()

    swapped = cut.labels(image, "--seeds", layers, "--seeds-segment", "rest", "--seeds-segment", names[0])
    assert (swapped == 3 - expected).mean() > 0.99
    assert '"rest"' in cut.refusal(image, "--seeds", layers, "--seeds-segment", "liver")


def test_an_overlapped_segment_is_whole_when_named(command, image, tmp_path):
    layers = write_layers(tmp_path / "in.nrrd", [ball(SHAPE, 11), ball(SHAPE, 4)], ["head", "core"])
    marks = command.marks()
    expected = command.labels(image, *marks, "--mask", save(tmp_path / "plain.nrrd", ball(SHAPE, 11).astype("u1")))
    found = command.labels(image, *marks, "--mask", layers, "--mask-segment", "head", output="out.seg.nrrd")
    assert (found == expected).all()
    assert slicerio.read_segmentation(str(tmp_path / "out.seg.nrrd"))["segments"][0]["name"] == "Label 1"


def test_an_empty_segmentation_is_no_seeds(image, tmp_path):
    empty = write_layers(tmp_path / "empty.seg.nrrd", [np.zeros((1, 1, 1))], ["none"], (900, 0, 0))
    command = Command("trust-region", tmp_path)
    assert "no start" in command.refusal(image, "--seeds", empty)
    assert dice(command.object(image, "--seeds", empty, "--seed", "11,10,9"), ball(SHAPE, 6.5)) > 0.9


def test_points_in_any_form_are_the_same(clicked, image, tmp_path):
    others = ["--background-seed", "1,1,1"] if clicked.method == "normalized-cut" else []
    expected = clicked.labels(image, "--seed", "11,10,9", "--seed", "10,10.5,9", *others)
    controls = [{"position": [-11, -10, 9]}, {"positionStatus": "undefined"}, {"position": [-10, -10.5, 9]}]
    files = {
        "ras.mrk.json": json.dumps({"markups": [{"coordinateSystem": "RAS", "controlPoints": controls}]}, indent=1),
        "old.fcsv": '# CoordinateSystem = 0\na,-11,-10,9,0,0,0,1,1,1,0,"x,y",,\nb,-10,-10.5,9,0,0,0,1,1,1,0,é,,\n',
        "lps.fcsv": "# CoordinateSystem = LPS\na,11,10,9\nb,10,10.5,9\nc,0,0,0,0,0,0,1,1,1,0,unplaced,,,0,0\n",
    }
    for name, text in files.items():
        for encode in ENCODINGS.values():
            (tmp_path / name).write_bytes(encode(text))
            assert (clicked.labels(image, "--seed", tmp_path / name, *others) == expected).all()
            assert clicked.report["options"]["seed"] == [[11, 10, 9], [10, 10.5, 9]]


def test_bad_points_are_refused_with_the_cause(clicked, image, tmp_path):
    assert "fit as RAS" in clicked.refusal(image, "--seed", "-11,-10,9")
    assert "outside the image" in clicked.refusal(image, "--seed", "11,10,90")
    assert "3 axes" in clicked.refusal(image, "--seed", "11,10")
    for name, text, cause in [
        ("a.fcsv", "a,1,2,3\n", "coordinate system"),
        ("a.fcsv", "# CoordinateSystem = LPS\na,1,two,3\n", "line 2"),
        ("a.fcsv", "# CoordinateSystem = LPS\na;1,5;2,5;3,5;0\n", "line 2"),
        ("a.mrk.json", '{"markups": []}', "no placed points"),
        ("a.mrk.json", '{"markups": [', "not valid JSON"),
        ("a.mrk.json", '{"points": 1}', "not a Slicer markups file"),
    ]:
        (tmp_path / name).write_text(text)
        assert cause in clicked.refusal(image, "--seed", tmp_path / name)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_constraints_in_any_encoding(cut, tmp_path, encoding):
    image = save(tmp_path / "scan.nrrd", scan((24, 24)))
    marks = cut.marks((24, 24))
    assert cut.labels(image, *marks)[11, 19] == 2
    rows = [{"terms": [{"index": [19, 11], "coefficient": 1}], "lower": 0.9}]
    text = json.dumps({"format": "varseg-constraints", "format_version": 1, "constraints": rows}, indent=1)
    (tmp_path / "c.json").write_bytes(ENCODINGS[encoding](text))
    assert cut.labels(image, *marks, "--constraints", tmp_path / "c.json", "--connected", "off")[11, 19] == 1


def test_a_points_status_in_any_case_and_slicer_3s_list(image, tmp_path):
    command = Command("trust-region", tmp_path)
    controls = [{"position": [11, 10, 9], "positionStatus": "DEFINED"}, {"position": "", "positionStatus": "Preview"}]
    files = {
        "a.mrk.json": json.dumps({"markups": [{"controlPoints": controls}]}),
        "a.fcsv": "# Fiducial List file a.fcsv\n# columns = label,x,y,z,sel,vis\na,-11,-10,9,1,1\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
        command.labels(image, "--seed", tmp_path / name)
        assert command.report["options"]["seed"] == [[11, 10, 9]]
    (tmp_path / "a.mrk.json").write_text(files["a.mrk.json"].replace("Preview", "placed"))
    assert 'status "placed"' in command.refusal(image, "--seed", tmp_path / "a.mrk.json")
