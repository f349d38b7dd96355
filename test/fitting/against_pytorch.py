"""AXES WEIGHTS: fits a few steps, and prints how far the C++ is from PyTorch with those and the shipped weights."""

import ctypes
import json
import struct
import sys
from pathlib import Path

import bridge
import fields
import fit
import numpy as np
import torch
from network import Network


def loaded(axes, data):
    network, place = Network(axes).eval(), 4
    for layer in network.layers():
        rows, columns = struct.unpack_from("<II", data, place)
        values = torch.tensor(np.frombuffer(data, "<f2", (rows + 1) * columns, place + 8).astype("f4"))
        place += 8 + 2 * len(values)
        values = values.reshape(rows + 1, columns)
        layer.weight.data = values[:-1].T.reshape(layer.weight.shape)
        if layer.norm:
            layer.norm.running_var -= layer.norm.eps
        (layer.norm or layer).bias.data = values[-1]
    assert place == len(data)
    return network


def difference(network, data, seen):
    """Over the spread of the log-odds. No data means the compiled weights."""
    expected = network(seen[None])[0].detach()
    found = torch.empty(expected.shape)
    arrays = bridge.address(seen.numpy()), bridge.address(found.numpy())
    bridge.LIBRARY.varseg_run(seen.ndim - 1, data, ctypes.c_size_t(len(data or b"")), *arrays)
    return float((found - expected).abs().max() / expected.std())


def fitted(axes):
    fields.seed(1)
    network = Network(axes)
    untouched = network.export()
    assert len(list(fit.fit(network, axes, 2))) == 2
    assert network.export() != untouched
    return network.eval()


torch.set_num_threads(1)
axes = int(sys.argv[1])
network = fitted(axes)
blocks = [bridge.CELLS[axes] // 2] * axes
seen, truth = torch.empty(*blocks, bridge.CHANNELS[axes] * 2**axes), torch.empty(*blocks, 2**axes)
bridge.look(*next(fit.user(axes)), seen.numpy(), truth.numpy())
figures = {
    "fresh": difference(network, network.export(), seen),
    "shipped": difference(loaded(axes, Path(sys.argv[2]).read_bytes()), None, seen),
    "repeats": fitted(axes).export() == network.export(),
}
print(json.dumps(figures))
