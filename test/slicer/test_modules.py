"""Drives each module by the rules that Slicer follows: its XML, then the command line that Slicer would build."""

import csv
import json
import os
import re
import subprocess
import xml.etree.ElementTree as ET

import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
from conftest import BUILD, ROOT, Command, ball, dice, oblique, read, save, scan, scribbles

SHAPE = (20, 22, 24)
FOLDER = BUILD / "lib/cli-modules"
TITLES = {
    "segment": "InteractiveSegmentation",
    "trust-region": "FastTrustRegion",
    "normalized-cut": "DinkelbachNormalizedCut",
    "mixture": "SpatiallyVaryingMixture",
    "level-set": "SobolevLevelSet",
}
PLAIN = {"integer", "float", "double", "string"}
KINDS = {"boolean", "file", "image", "point", "pointfile", "region", "table"} | PLAIN
KINDS |= {f"{kind}-{form}" for kind in PLAIN for form in ("vector", "enumeration")}


class Module:
    def __init__(self, method, scratch, folder=FOLDER):
        self.program = folder / (TITLES | {"measure": "MeasureSegmentation"})[method]
        self.returns = scratch / "returns.params"
        self.root = ET.parse(self.program.with_suffix(".xml")).getroot()
        self.parameters = [each for group in self.root.iter("parameters") for each in group if each.tag in KINDS]

    def line(self, values):
        assert set(values) <= {each.findtext("name") for each in self.parameters}
        flagged, indexed = [], {}
        for each in self.parameters:
            value = values.get(each.findtext("name"), each.findtext("default", ""))
            flag = f"--{each.findtext('longflag')}"
            if each.find("index") is not None:
                indexed[int(each.findtext("index"))] = value
            elif each.find("longflag") is None:
                continue
            elif each.tag == "boolean":
                flagged += [flag] * (value in (True, "true"))
            elif each.tag in ("point", "region"):
                flagged += [word for point in value for word in (flag, ",".join(f"{x:.6g}" for x in point))]
            elif each.tag in ("float", "double"):
                flagged += [flag, f"{float(value):.6g}"]
            elif value != "" or each.tag == "integer" or each.tag.endswith("enumeration"):
                flagged += [flag, value]
        words = [self.program, "--returnparameterfile", self.returns, *flagged, *(indexed[i] for i in sorted(indexed))]
        return list(map(str, words))

    def run(self, environment=None, **values):
        return subprocess.run(self.line(values), capture_output=True, text=True, timeout=60, env=environment)

    def labels(self, image, output=None, **values):
        output = output or self.returns.with_name("module.nrrd")
        self.done = self.run(image=image, output=output, **values)
        assert (self.done.returncode, self.done.stderr) == (0, "")
        self.returned = dict(line.split(" = ", 1) for line in self.returns.read_text().splitlines())
        assert all(value.strip() for value in self.returned.values())
        return read(output)


@pytest.fixture
def module(command):
    return Module(command.method, command.folder)


def marks_of(command, *arguments):
    words = command.marks(*arguments)
    return words, {words[0].removeprefix("--"): words[1]}


def test_the_folder_holds_only_what_slicer_should_find():
    assert {path.name for path in FOLDER.iterdir()} == {
        title + end for title in (*TITLES.values(), "MeasureSegmentation") for end in ("", ".xml")
    }


@pytest.mark.parametrize("method", TITLES)
def test_the_description_keeps_the_parsers_rules(method, tmp_path):
    module = Module(method, tmp_path)
    printed = subprocess.run([module.program, "--xml"], capture_output=True, check=True)
    assert (printed.stdout, printed.stderr) == (module.program.with_suffix(".xml").read_bytes(), b"")
    assert printed.stdout.startswith(b"<?xml ")
    groups = module.root.findall("parameters")
    assert {child.tag for group in groups for child in group} <= KINDS | {"label", "description"}
    names = [each.findtext("name") for each in module.parameters]
    assert len(set(names)) == len(names)
    for each in module.parameters:
        assert re.fullmatch(r"[A-Za-z_]\w*", each.findtext("longflag", each.findtext("name")))
        assert each.findtext("label") and each.findtext("description")
        assert each.tag != "image" or each.findtext("channel") in ("input", "output")
        assert each.tag != "boolean" or each.findtext("default") == "false"
        assert each.tag != "double" or re.fullmatch(r"-?\d+\.\d+", each.findtext("default"))
        assert each.find("element") is None or each.findtext("default") in [e.text for e in each.iter("element")]
    top = [each.findtext("name") for each in groups[0] if each.tag in KINDS]
    assert (top[0], top[-1]) == ("image", "output")
    assert len(top) <= 6
    assert [group.get("advanced") for group in groups] == [None, None] + ["true"] * (2 if method == "mixture" else 3)


@pytest.mark.parametrize("shape", [SHAPE, (1, 22, 24)])
@pytest.mark.parametrize("paper", [False, True])
def test_the_defaults_give_the_commands_labels(command, module, tmp_path, shape, paper):
    grid = oblique(scan(shape))
    image = save(tmp_path / "scan.nrrd", grid)
    words, values = marks_of(command, shape, grid)
    expected = command.labels(image, *words, *["--paper"] * paper)
    np.testing.assert_array_equal(module.labels(image, paper=paper, **values), expected)
    assert module.returned["stop_reason"] == command.report["stop_reason"]
    if expected.any():
        volumes = zip(module.returned["labels"].split(","), module.returned["volumes"].split(","), strict=True)
        assert {label: 1000 * float(size) for label, size in volumes} == pytest.approx(command.report["volumes"])


def test_progress_tags(command, module, image):
    module.labels(image, **marks_of(command)[1])
    tags = ET.fromstring(f"<all>{module.done.stdout}</all>")
    assert (tags[0].tag, tags[-1].tag) == ("filter-start", "filter-end")
    shares = [float(tag.text) for tag in tags.iter("filter-progress")]
    assert shares == sorted(set(shares))
    assert shares[-1] == 1


def test_negative_points(clicked, tmp_path):
    grid = oblique(scan())
    image = save(tmp_path / "scan.nrrd", grid)
    inside, outside = (np.round(grid.TransformIndexToPhysicalPoint(index), 2) for index in ((11, 10, 9), (1, 1, 1)))
    assert inside[0] < 0
    values = {"seed": [inside, inside + 1]} | ({} if clicked.method == "level-set" else {"background_seed": [outside]})
    words = [
        word
        for name, points in values.items()
        for point in points
        for word in ("--" + name.replace("_", "-"), ",".join(map(str, point)))
    ]
    np.testing.assert_array_equal(
        Module(clicked.method, tmp_path).labels(image, **values), clicked.labels(image, *words)
    )


def test_unplaced_and_unselected_points_are_no_seeds(clicked, tmp_path, image):
    rows = ["a,11,10,9,0,0,0,1,1,1,0,a,,,2,0", "b,0,0,0,0,0,0,1,1,1,0,b,,,0,0", "c,20,2,2,0,0,0,1,1,0,0,c,,,2,0"]
    (tmp_path / "list.fcsv").write_text("\n".join(["# CoordinateSystem = LPS", *rows]))
    (tmp_path / "empty.fcsv").write_text("# CoordinateSystem = LPS\n")
    module = Module(clicked.method, tmp_path)
    others = {} if clicked.method == "level-set" else {"background_seed": [(21, 19, 17)]}
    expected = module.labels(image, seed=[(11, 10, 9)], **others)
    np.testing.assert_array_equal(module.labels(image, seed_file=tmp_path / "list.fcsv", **others), expected)
    both = module.labels(image, seed=[(11, 10, 9)], seed_file=tmp_path / "empty.fcsv", **others)
    np.testing.assert_array_equal(both, expected)
    # Slicer's parser refuses a whole description for a hidden point, so they are only kept out of the way.
    (group,) = (each for each in module.root.iter("parameters") if each.find("point") is not None)
    assert (group.findtext("label"), group.get("advanced")) == ("For scripts", "true")
    assert all(each.get("hidden") is None for each in group.iter("point"))


@pytest.mark.parametrize(("method", "label"), [("trust-region", 1), ("normalized-cut", 7)])
def test_the_first_segment_is_the_object_whatever_its_value(tmp_path, image, method, label):
    header = {}
    for place, (name, value) in enumerate([("tumour", 7), ("around", 3)]):
        fields = {"ID": name, "Name": name, "Layer": "0", "LabelValue": str(value)}
        header |= {f"Segment{place}_{key}": text for key, text in fields.items()}
    nrrd.write(str(tmp_path / "seeds.nrrd"), np.array([0, 7, 3], "u1")[scribbles(SHAPE).T], header)
    module = Module(method, tmp_path)
    labels = module.labels(image, seeds=tmp_path / "seeds.nrrd", min_volume=0.9, max_volume=1.4)
    assert dice(labels == label, ball(SHAPE, 6.5)) > 0.95
    volumes = dict(zip(module.returned["labels"].split(","), module.returned["volumes"].split(","), strict=True))
    assert float(volumes[str(label)]) == pytest.approx((labels == label).sum() / 1000)
    written = nrrd.read_header(str(tmp_path / "module.nrrd"))
    assert {written[key]: written[key.replace("LabelValue", "Name")] for key in written if "LabelValue" in key}[
        str(label)
    ] == "tumour"


def test_the_front_door_takes_a_line_and_clicks_and_saves_its_marks(tmp_path, image):
    rows = [f"{name},{x},10,9,0,0,0,1,1,1,0,{name},,,2,0" for name, x in (("a", 5), ("b", 17))]
    (tmp_path / "line.fcsv").write_text("\n".join(["# CoordinateSystem = LPS", *rows]))
    marks, command = tmp_path / "marks.json", Command("segment", tmp_path)
    values = {"diameter_file": tmp_path / "line.fcsv", "background_seed": [(11, 14, 9)], "save_marks": marks}
    labels = Module("segment", tmp_path).labels(image, **values)
    assert dice(labels == 1, ball(SHAPE, 6.5)) > 0.8
    words = "--diameter", "5,10,9,17,10,9", "--background-seed", "11,14,9"
    np.testing.assert_array_equal(labels, command.labels(image, *words))
    np.testing.assert_array_equal(labels, command.labels(image, "--marks", marks))


def test_the_diameter_offers_line_markups():
    fields = ET.parse(FOLDER / "InteractiveSegmentation.xml").iter("pointfile")
    kinds = {field.findtext("name"): field.get("type") for field in fields}
    lists = ("seed", "background_seed", "points", "split", "lock", "unlock")
    assert kinds == {f"{name}_file": None for name in lists} | {"diameter_file": "line"}


def test_the_front_door_opens_and_edits_objects(tmp_path, image):
    whole = ball(SHAPE, 9).astype(np.uint8)
    objects = save(tmp_path / "objects.nrrd", whole)
    values = {"objects": objects, "overlap": "take", "points": [(11, 10, 9)], "min_intensity": "100"}
    labels = Module("segment", tmp_path).labels(image, **values)
    assert dice(labels == 2, ball(SHAPE, 6.5)) > 0.9
    np.testing.assert_array_equal(labels > 0, whole)


def test_the_extensions_index_entry_and_pictures(tmp_path):
    extension = ROOT / "wrapping/slicer/extension"
    line = ["cmake", "-DVARSEG_REPOSITORY=git@github.com:owner/name.git", "-P", extension / "Addresses.cmake"]
    subprocess.run(line, cwd=tmp_path, check=True)
    entry = json.loads((tmp_path / "VariationalSegmentation.json").read_text())
    assert entry["scm_url"] == "https://github.com/owner/name.git"
    pictures = re.findall(r"\$\{pictures\}/(\S+)", (extension / "Addresses.cmake").read_text())
    assert [read(ROOT / picture).shape[:2] == (128, 128) for picture in pictures] == [True, False]


def test_the_front_door_takes_a_lasso_and_an_outside_roi(tmp_path, image):
    lasso = save(tmp_path / "loop.nrrd", (ball(SHAPE, 8.5) & (np.indices(SHAPE)[0] == 9)).astype(np.uint8))
    labels = Module("segment", tmp_path).labels(image, lasso=lasso, background_box=[(19, 10, 9, 4, 12, 12)], choice="0")
    assert labels[9, 10, 11] and not labels[:, :, 15:].any()
    words = "--lasso", lasso, "--background-box", "15,-2,-3,23,22,21"
    np.testing.assert_array_equal(labels, Command("segment", tmp_path).labels(image, *words))


def test_volumes_are_in_millilitres(tmp_path, image):
    labels = Module("trust-region", tmp_path).labels(image, seed=[(11, 10, 9)], min_volume=0.5, max_volume=0.6)
    assert 500 <= labels.sum() <= 600
    assert Module("level-set", tmp_path).labels(image, seed=[(11, 10, 9)], max_volume=0.6).sum() <= 600


def test_a_region_is_a_box_and_may_be_turned(tmp_path, image):
    module = Module("level-set", tmp_path)
    expected = Command("level-set", tmp_path).labels(image, "--box", "2,2,1,20,18,17")
    np.testing.assert_array_equal(module.labels(image, box=[(11, 10, 9, 9, 8, 8)]), expected)

    turn = np.reshape(sitk.Euler3DTransform((0, 0, 0), 0.3, -0.2, 0.5).GetMatrix(), (3, 3))
    along = (np.indices(SHAPE)[::-1].transpose(1, 2, 3, 0) - (11, 10, 9)) @ turn
    inside = (np.abs(along) <= (9, 4, 3)).all(axis=-1)
    start = save(tmp_path / "start.nrrd", inside.astype(np.uint8))
    brief = {"motion": "shrink", "max_iterations": 1}
    turned = module.labels(image, box=[(11, 10, 9, 9, 4, 3, *turn.ravel())], **brief)
    np.testing.assert_array_equal(turned, module.labels(image, initial=start, **brief))
    assert dice(turned == 1, inside) > 0.7


def test_a_layered_segmentation_under_a_plain_name(cut, tmp_path, image):
    layers = np.stack([scribbles(SHAPE).T == 2, scribbles(SHAPE).T == 1]).astype(np.uint8)
    header = {"kinds": ["list", "domain", "domain", "domain"], "space": "left-posterior-superior"}
    header |= {"space directions": np.vstack([np.full(3, np.nan), np.eye(3)]), "space origin": np.zeros(3)}
    for layer, name in enumerate(("around", "a <b> ball")):
        fields = {"ID": f"s{layer}", "Name": name, "Layer": layer, "LabelValue": 1}
        header |= {f"Segment{layer}_{key}": str(value) for key, value in fields.items()}
    seeds = tmp_path / "layers.nrrd"
    nrrd.write(str(seeds), layers, header)
    module = Module("normalized-cut", tmp_path)
    np.testing.assert_array_equal(module.labels(image, seeds=seeds), cut.labels(image, "--seeds", seeds))
    labels = module.labels(image, seeds=seeds, seeds_segment="a <b> ball, around,")
    assert dice(labels == 1, ball(SHAPE, 6.5)) > 0.95
    assert nrrd.read_header(str(tmp_path / "module.nrrd"))["Segment0_Name"] == "a <b> ball"


def test_an_empty_segmentation_beside_points_is_no_seeds(tmp_path, image):
    empty = save(tmp_path / "empty.nrrd", np.zeros((1, 1, 1), np.uint8))
    for method in ("normalized-cut", "trust-region"):
        labels = Module(method, tmp_path).labels(image, seeds=empty, seed=[(11, 10, 9)], background_seed=[(1, 1, 1)])
        assert dice(labels == 1, ball(SHAPE, 6.5)) > 0.9


def test_one_path_as_input_and_output(command, module, image):
    words, values = marks_of(command)
    expected = command.labels(image, *words)
    np.testing.assert_array_equal(
        module.labels(image, output=image if "classes" in values else words[1], **values), expected
    )


def test_probabilities_are_a_vector_volume(tmp_path, image):
    labels = Module("mixture", tmp_path).labels(image, classes=2, channel_2=image, probabilities=tmp_path / "p.nrrd")
    probabilities = sitk.ReadImage(tmp_path / "p.nrrd")
    assert (probabilities.GetDimension(), probabilities.GetNumberOfComponentsPerPixel()) == (3, 2)
    np.testing.assert_array_equal(sitk.GetArrayFromImage(probabilities).argmax(axis=-1) + 1, labels)


def test_a_warning_is_returned_and_keeps_stderr_empty(tmp_path, image):
    module = Module("mixture", tmp_path)
    module.labels(image, max_iterations=1)
    assert "did not converge" in module.returned["warnings"]


@pytest.mark.parametrize(
    ("values", "cause"),
    [({}, "seed"), ({"seed": [(-90, 0, 0)]}, "outside the image"), ({"seed_radius": "wide"}, '"Seed radius (mm)"')],
)
def test_a_failure_is_one_sentence_about_the_panel(tmp_path, image, values, cause):
    done = Module("trust-region", tmp_path).run(image=image, output=tmp_path / "out.nrrd", **values)
    assert done.returncode != 0
    assert cause in done.stderr
    assert done.stderr.count("\n") == 1
    assert not re.search(r"\. |--|InitialImage", done.stderr)
    assert not (tmp_path / "out.nrrd").exists()


def libraries_of(program):
    listed = subprocess.check_output(["ldd", program], text=True)
    return dict(re.findall(r"(\S+) => (\S+)", listed))


def test_slicers_libraries_do_not_shadow_ours(tmp_path, image):
    subprocess.run(["cmake", "--install", BUILD, "--prefix", tmp_path / "a", "--component", "Slicer"], check=True)
    moved = (tmp_path / "a/lib/cli-modules").rename(tmp_path / "moved")
    libraries = libraries_of(moved / TITLES["mixture"])
    ours = [name for name in libraries if not re.match(r"lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so", name)]
    assert all(libraries[name].startswith(str(moved)) for name in ours)
    assert any("ITK" in name for name in ours)
    assert not [path for path in moved.rglob("*") if "fftw" in path.name]
    (tmp_path / "decoys").mkdir()
    for name in ours:
        (tmp_path / "decoys" / name).write_text("not a library")
    environment = os.environ | {"LD_LIBRARY_PATH": str(tmp_path / "decoys")}
    for folder in (moved, FOLDER):
        assert Module("mixture", tmp_path, folder).labels(image, environment=environment, classes=2).max() == 2


def test_measuring_gives_the_commands_table(tmp_path):
    like = oblique(scan())
    image, labels = save(tmp_path / "scan.nrrd", like), save(tmp_path / "labels.nrrd", scribbles(SHAPE), like)
    reference = save(tmp_path / "reference.nrrd", ball(SHAPE, 4).astype(np.uint8), like)
    module = Module("measure", tmp_path)
    done = module.run(image=image, labels=labels, reference=reference, table=tmp_path / "module.csv")
    assert (done.returncode, done.stderr) == (0, "")
    assert module.returns.read_text() == 'warnings = Dice is 0 for want of voxels in label 2 of "Reference".\n'
    assert (
        Command("measure", tmp_path).run(image, labels, tmp_path / "own.csv", "--reference", reference).returncode == 0
    )
    assert (tmp_path / "module.csv").read_text() == (tmp_path / "own.csv").read_text()
    assert [row["label"] for row in csv.DictReader((tmp_path / "module.csv").read_text().splitlines())] == ["1", "2"]

    done = module.run(image=image, labels=labels, table="")
    assert (done.returncode, done.stderr) == (2, "An image, its labels and a table are needed; choose all three.\n")
