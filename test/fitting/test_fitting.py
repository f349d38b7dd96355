import json
import os
import subprocess

import pytest
from conftest import BUILD, ROOT


@pytest.mark.parametrize("axes", [2, 3])
def test_a_seeded_fit_repeats_and_the_cpp_agrees_with_pytorch(axes):
    weights = ROOT / f"src/interactive/weights/{axes}d.bin"
    assert weights.stat().st_size <= 1_000_000
    # Debian's Python, which has Debian's PyTorch.
    line = [os.environ.get("VARSEG_FIT_PYTHON", "/usr/bin/python3"), "-B", ROOT / "test/fitting/against_pytorch.py"]
    paths = {"PYTHONPATH": str(ROOT / "fitting"), "VARSEG_BRIDGE": str(BUILD / "lib/libvarseg_bridge.so")}
    figures = json.loads(subprocess.check_output([*line, str(axes), weights], env=os.environ | paths, timeout=900))
    assert figures["repeats"]
    assert figures["fresh"] < 0.02  # The file rounds to half floats.
    assert figures["shipped"] < 1e-3
