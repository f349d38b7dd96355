"""The modules through Slicer's own parser, launcher, writers and readers. with_slicer_core.sh runs this file."""

import ctypes
import os
from pathlib import Path

import ctk_cli
import numpy as np
import pytest
import slicer
import slicer_core
import vtk
from vtk.util import numpy_support

MODULES = (
    Path(os.environ.get("VARSEG_BUILD", Path(__file__).resolve().parents[2] / "build/release")) / "lib/cli-modules"
)
TITLES = ["FastTrustRegion", "DinkelbachNormalizedCut", "SpatiallyVaryingMixture", "SobolevLevelSet"]
TITLES += ["InteractiveSegmentation"]
SHAPE, CENTRE = (20, 22, 24), (11, 10, 9)
DISTANCE = np.linalg.norm(np.indices(SHAPE).T - CENTRE[::-1], axis=-1).T
TRUTH = DISTANCE < 6.5


def describe(logic, program):
    """A description is no VTK object, so Python reaches Slicer's parser only by its C++ symbols."""
    library = ctypes.CDLL(str(Path(slicer_core.__file__).with_name("libvtkSlicerBaseLogic.so")))

    def call(symbol, *arguments, returns=ctypes.c_void_p):
        function = getattr(library, symbol)
        function.restype = returns
        return function(*arguments)

    def string(text):
        held = ctypes.create_string_buffer(32)
        call("_ZNSsC1EPKcRKSaIcE", held, text, held)
        return held

    pointer = ctypes.c_void_p(int(logic.GetAddressAsString("vtkObjectBase").split("=")[1], 16))
    description = ctypes.c_void_p(call("_ZNK23vtkSlicerCLIModuleLogic27GetDefaultModuleDescriptionEv", pointer))
    xml, parser = string(program.with_suffix(".xml").read_bytes()), ctypes.create_string_buffer(64)
    parse = "_ZN23ModuleDescriptionParser5ParseERKSsR17ModuleDescription"
    assert call(parse, parser, xml, description, returns=ctypes.c_int) == 0
    call("_ZN17ModuleDescription7SetTypeERKSs", description, string(b"CommandLineModule"))
    call("_ZN17ModuleDescription9SetTargetERKSs", description, string(bytes(program)))


class Session:
    def __init__(self, folder):
        self.scene = slicer.vtkMRMLScene()
        self.scene.RegisterNodeClass(slicer.vtkMRMLCommandLineModuleNode())
        self.scene.SetCacheManager(slicer.vtkCacheManager())
        self.application = slicer.vtkSlicerApplicationLogic()
        self.application.SetMRMLScene(self.scene)
        self.application.SetTemporaryPath(str(folder))
        self.logics = []
        for name in ("Volumes", "Markups"):
            self.add_logic(getattr(slicer, f"vtkSlicer{name}Logic")())
        self.add_logic(slicer.vtkSlicerSegmentationsModuleLogic())
        self.application.CreateProcessingThread()
        turn = vtk.vtkTransform()
        turn.Translate(60, 35, -12)
        turn.RotateWXYZ(35, 1, 2, 3)
        turn.Scale(0.875, 1, 1.25)
        self.to_ras = turn.GetMatrix()
        noise = np.random.default_rng(1).normal(0, 6, SHAPE)
        self.image = self.volume("Scalar", (60 + 100 * TRUTH + noise).astype(np.int16))

    def add_logic(self, logic):
        logic.SetMRMLApplicationLogic(self.application)
        logic.SetMRMLScene(self.scene)
        self.logics.append(logic)
        return logic

    def node(self, kind):
        return self.scene.AddNewNodeByClass(f"vtkMRML{kind}Node")

    def volume(self, kind, values):
        voxels = vtk.vtkImageData()
        voxels.SetDimensions(values.shape[::-1])
        voxels.GetPointData().SetScalars(numpy_support.numpy_to_vtk(values.ravel(), deep=True))
        node = self.node(f"{kind}Volume")
        node.SetIJKToRASMatrix(self.to_ras)
        node.SetAndObserveImageData(voxels)
        return node

    def place(self, index):
        return self.to_ras.MultiplyPoint((*index, 1))[:3]

    def points(self, *indices):
        node = self.node("MarkupsFiducial")
        for index in indices:
            node.AddControlPoint(*self.place(index))
        return node

    def segmentation(self, **regions):
        """A layer for each segment."""
        node = self.node("Segmentation")
        for name, region in regions.items():
            logic = slicer.vtkSlicerSegmentationsModuleLogic
            segment = logic.CreateSegmentFromLabelmapVolumeNode(self.volume("LabelMap", region.astype(np.uint8)))
            segment.SetName(name)
            node.GetSegmentation().AddSegment(segment, name)
        return node

    def apply(self, title, **values):
        logic = self.add_logic(slicer.vtkSlicerCLIModuleLogic())
        describe(logic, MODULES / title)
        run = logic.CreateNodeInScene()
        for name, value in ({"image": self.image} | values).items():
            assert run.SetParameterAsString(name, value.GetID() if hasattr(value, "GetID") else str(value))
        logic.ApplyAndWait(run, False)
        while self.application.GetReadDataQueueSize():
            self.application.ProcessReadData()
        return run

    def array(self, node):
        """The voxels, once the node is seen to lie on the image."""
        matrix = vtk.vtkMatrix4x4()
        node.GetIJKToRASMatrix(matrix)
        np.testing.assert_allclose(matrix.MultiplyPoint((3, 5, 7, 1))[:3], self.place((3, 5, 7)), atol=1e-4)
        return numpy_support.vtk_to_numpy(node.GetImageData().GetPointData().GetScalars()).reshape(*SHAPE, -1).squeeze()

    def segment(self, node, name):
        names = vtk.vtkStringArray()
        names.InsertNextValue(node.GetSegmentation().GetSegmentIdBySegmentName(name))
        labels = self.node("LabelMapVolume")
        assert slicer.vtkSlicerSegmentationsModuleLogic.ExportSegmentsToLabelmapNode(node, names, labels, self.image)
        return self.array(labels) > 0


@pytest.fixture
def session(tmp_path):
    session = Session(tmp_path)
    yield session
    session.application.TerminateProcessingThread()


def assert_is_ball(run, found):
    assert (run.GetStatusString(), run.GetErrorText()) == ("Completed", "")
    assert 2 * (found & TRUTH).sum() / (found.sum() + TRUTH.sum()) > 0.9
    assert run.GetParameterAsString("stop_reason") == "converged"
    volumes = [float(text) for text in run.GetParameterAsString("volumes").split(",")]
    assert pytest.approx(found.sum() * 0.875 * 1.25 / 1000, rel=1e-4) in volumes


@pytest.mark.parametrize("title", TITLES)
def test_ctk_parses_the_description(title):
    assert [each.name for each in ctk_cli.CLIModule(str(MODULES / title)).parameters()][0] == "image"


def test_trust_region_from_markups(session):
    output = session.node("LabelMapVolume")
    run = session.apply(
        TITLES[0], seed=session.points(CENTRE, (12, 10, 9)), min_volume=1, max_volume=1.5, output=output
    )
    assert_is_ball(run, session.array(output) == 1)


def test_normalized_cut_from_overlapping_segments_into_their_own_node(session):
    seeds = session.segmentation(ball=DISTANCE < 3, around=DISTANCE > 9.5, unused=DISTANCE < 8)
    run = session.apply(TITLES[1], seeds=seeds, seeds_segment="ball,around", output=seeds)
    assert_is_ball(run, session.segment(seeds, "ball"))


def test_mixture_with_probabilities(session):
    output, probabilities = session.node("Segmentation"), session.node("VectorVolume")
    mask = session.volume("LabelMap", (DISTANCE < 11).astype(np.uint8))
    run = session.apply(TITLES[2], mask=mask, classes=2, output=output, probabilities=probabilities)
    assert_is_ball(run, session.segment(output, "Label 2"))
    assert_is_ball(run, session.array(probabilities)[..., 1] > 0.5)


def test_level_set_from_a_turned_roi(session):
    roi, output, distance = session.node("MarkupsROI"), session.node("LabelMapVolume"), session.node("ScalarVolume")
    turn = vtk.vtkTransform()
    turn.Translate(session.place(CENTRE))
    turn.RotateWXYZ(35, 1, 2, 3)
    roi.SetSize(14, 16, 20)
    roi.GetObjectToNodeMatrix().DeepCopy(turn.GetMatrix())
    run = session.apply(TITLES[3], box=roi, output=output, signed_distance=distance)
    assert_is_ball(run, session.array(output) == 1)
    assert_is_ball(run, session.array(distance) < 0)

    # One step from the start still shows the box, which lies along the image's own axes.
    session.apply(TITLES[3], box=roi, output=output, max_iterations=1, time_step=0.01)
    offsets = np.abs(np.indices(SHAPE).T - CENTRE[::-1]).T
    assert (session.array(output)[(offsets <= 7).all(axis=0)] == 1).all()
    assert not session.array(output)[(offsets > 8).any(axis=0)].any()


def test_interactive_segmentation_from_a_click_and_from_a_line(session):
    output = session.node("Segmentation")
    run = session.apply(TITLES[4], seed_file=session.points(CENTRE), output=output)
    assert_is_ball(run, session.segment(output, "Label 1"))

    line, labels = session.node("MarkupsLine"), session.node("LabelMapVolume")
    for end in ((5, 10, 9), (17, 10, 9)):
        line.AddControlPoint(*session.place(end))
    run = session.apply(TITLES[4], diameter_file=line, output=labels)
    assert_is_ball(run, session.array(labels) == 1)


def test_a_failure_reaches_the_panel(session):
    run = session.apply(TITLES[0], seed=session.points((90, 0, 0)), output=session.node("LabelMapVolume"))
    assert run.GetStatusString() == "Completed with errors"
    assert "outside the image" in run.GetErrorText()


def test_overlapping_segments_into_a_table(session):
    table = session.node("Table")
    labels = session.segmentation(**{'ball, "whole"': TRUTH, "all": np.ones(SHAPE, bool)})
    run = session.apply("MeasureSegmentation", labels=labels, table=table)
    assert (run.GetStatusString(), run.GetErrorText()) == ("Completed", "")
    rows = [
        {table.GetColumnName(column): table.GetCellText(row, column) for column in range(table.GetNumberOfColumns())}
        for row in range(table.GetNumberOfRows())
    ]
    assert [(row["name"], int(row["voxels"])) for row in rows] == [("ball, 'whole'", TRUTH.sum()), ("all", TRUTH.size)]
    assert float(rows[0]["volume"]) == pytest.approx(TRUTH.sum() * 0.875 * 1.25)
