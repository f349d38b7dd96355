"""AXES FOLDER: trains a few steps, and prints how far the C++ is from PyTorch with that model and the built-in one."""

import itertools
import json
import sys
from pathlib import Path

import torch

from varseg import _core
from varseg._training import examples, fields, phantoms, training
from varseg._training.__main__ import first_model
from varseg._training.model_file import Model
from varseg._training.network import Network


def difference(data, inputs):
    """Over the spread of the log-odds."""
    blocks = [_core.window_cells(axes) // 2] * axes
    expected = Network(Model.from_bytes(data))(inputs.reshape(1, *blocks, -1)).detach().flatten()
    found = examples.floats(_core.forward(data, inputs.numpy().tobytes()))
    return float((found - expected).abs().max() / expected.std())


def trained():
    with fields.seeded(1):
        model = first_model(axes, None)
        assert len(list(training.train(Network(model), phantoms.scans(axes), [1e-3] * 2, file))) == 2
    assert file.read_bytes() != model.to_bytes()
    return file.read_bytes()


torch.set_num_threads(1)
axes, file = int(sys.argv[1]), Path(sys.argv[2]) / "new.model"
fresh, built_in = trained(), _core.built_in_model(axes)
repeats = trained() == fresh
file.write_bytes(built_in)
with fields.seeded(2):
    some = list(itertools.islice(training.examples(phantoms.scans(axes), file, torch.float32, 0), 24))
inputs, truth = (torch.stack(part) for part in zip(*some, strict=True))
inputs = inputs.reshape(len(some), *[_core.window_cells(axes) // 2] * axes, -1)
model = Model.from_bytes(built_in)
with torch.no_grad():
    overlap = training.loss_of(model, Network(model)(inputs), inputs, truth)[1]
figures = {"fresh": difference(fresh, some[0][0]), "built_in": difference(built_in, some[0][0]), "repeats": repeats}
print(json.dumps(figures | {"overlap": overlap, "validation": training.validate(axes, file, 4)[-1]}))
