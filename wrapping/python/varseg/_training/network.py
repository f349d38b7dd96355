"""A model's layers in PyTorch. src/interactive/network/Network.cxx runs the same ones."""

from dataclasses import replace

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from varseg._training.model_file import Layer, Model

# Features at each level of a new model, from blocks of two cells an axis to the coarsest.
WIDTHS = {2: (32, 48, 64, 96), 3: (32, 48, 96)}
# A new model's first weights for the guiding channels.
GUIDES = (0, 0, 0, 0.5, 1, 1, 1.5, 1.5)


def untrained(axes: int, channels: list[str]) -> Model:
    """A U-Net whose last layer gives each block a bias for each cell, and weights for the guiding channels."""

    def layer(kind: str, inputs: int, outputs: int, gain: float = 1.0) -> Layer:
        weights = torch.randn(inputs, outputs).numpy() * (gain / np.sqrt(inputs))
        return Layer(kind, np.vstack([weights, np.zeros(outputs)]))

    def residual(width: int) -> Layer:
        return layer("residual", 3**axes * width, width, 0.5)

    widths, cells = WIDTHS[axes], 2**axes
    steps = list(zip(widths, widths[1:], strict=False))
    layers = [layer("stem", len(channels) * cells, widths[0], 2)]
    for fine, coarse in steps:
        context = [layer("context", coarse, coarse, 0.5)] * (coarse == widths[-1])
        layers += [layer("down", cells * fine, coarse, 1.4), *context, residual(coarse), residual(coarse)]
    for fine, coarse in reversed(steps):
        lateral = [layer("lateral", fine, fine)] * (fine == widths[0])
        layers += [*lateral, layer("up", coarse, cells * fine), residual(fine)]
    layers.append(layer("head", widths[0], cells + len(GUIDES), 0.1))
    layers[-1].weights[-1] = (-1,) * cells + GUIDES
    return Model(axes, "", 0, channels, len(GUIDES), layers)


def gathered(values: Tensor) -> Tensor:
    """Half the side, with each block's sites side by side."""
    batch, side, axes = len(values), values.shape[1] // 2, values.ndim - 2
    split = values.reshape(batch, *[side, 2] * axes, -1)
    return split.permute(0, *range(1, 2 * axes, 2), *range(2, 2 * axes + 1, 2), -1).reshape(batch, *[side] * axes, -1)


def scattered(values: Tensor) -> Tensor:
    """The reverse of `gathered`."""
    batch, side, axes = len(values), values.shape[1], values.ndim - 2
    order = [place for axis in range(1, axes + 1) for place in (axis, axis + axes)]
    split = values.reshape(batch, *[side] * axes, *[2] * axes, -1)
    return split.permute(0, *order, -1).reshape(batch, *[2 * side] * axes, -1)


class Network(nn.Module):
    """Values have their features last."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        tables = [torch.tensor(layer.weights, dtype=torch.float32) for layer in model.layers]
        self.weights = nn.ParameterList(nn.Parameter(table[:-1].T.contiguous()) for table in tables)
        self.biases = nn.ParameterList(nn.Parameter(table[-1].clone()) for table in tables)

    def convolved(self, values: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        convolve = functional.conv3d if self.model.axes == 3 else functional.conv2d
        kernel = weight.reshape(len(weight), *[3] * self.model.axes, -1).movedim(-1, 1)
        return convolve(values.movedim(-1, 1), kernel, bias, padding=1).movedim(1, -1)

    def forward(self, inputs: Tensor) -> Tensor:
        """From folded channels to folded log-odds."""
        values, skips, cells = inputs, list[Tensor](), 2**self.model.axes
        for layer, *own in zip(self.model.layers, self.weights, self.biases, strict=True):
            match layer.kind:
                case "stem":
                    values = functional.linear(values, *own).relu_()
                case "down":
                    skips.append(values)
                    values = functional.linear(gathered(values), *own).relu_()
                case "context":
                    values = values + functional.linear(values.mean(tuple(range(1, values.ndim - 1)), True), *own)
                case "residual":
                    values = values + self.convolved(values, *own).relu_()
                case "lateral":
                    skips[-1] = functional.linear(skips[-1], *own)
                case "up":
                    values = (skips.pop() + scattered(functional.linear(values, *own))).relu_()
                case "head":
                    values = functional.linear(values, *own)
        biases, weights = values.float().split([cells, self.model.guides], -1)
        guides = inputs[..., : self.model.guides * cells].float().unflatten(-1, (self.model.guides, cells))
        return biases + (weights[..., None] * guides).sum(-2)

    @torch.no_grad()
    def exported(self) -> Model:
        tables = (torch.cat([weight.T, bias[None]]) for weight, bias in zip(self.weights, self.biases, strict=True))
        layers = [Layer(old.kind, table.numpy()) for old, table in zip(self.model.layers, tables, strict=True)]
        return replace(self.model, layers=layers)
