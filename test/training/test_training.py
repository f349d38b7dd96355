import json
import os
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

import varseg


@pytest.mark.parametrize("axes", [2, 3])
def test_seeded_training_repeats_and_the_cpp_agrees_with_pytorch(axes, tmp_path):
    assert (ROOT / f"src/interactive/models/{axes}d.model").stat().st_size <= 4_000_000
    # Debian's Python, which has Debian's PyTorch.
    python = os.environ.get("VARSEG_TRAINING_PYTHON", "/usr/bin/python3")
    line = [python, "-B", ROOT / "test/training/against_pytorch.py", str(axes), tmp_path]
    paths = {"PYTHONPATH": str(Path(varseg.__file__).parents[1])}
    figures = json.loads(subprocess.check_output(line, env=os.environ | paths, timeout=900))
    assert figures["repeats"]
    assert figures["fresh"] < 1e-3 and figures["built_in"] < 1e-3
    # Had an example's truth been turned otherwise than its inputs, no model would match it.
    assert figures["overlap"] > 0.75
    assert figures["validation"] > 0.7
