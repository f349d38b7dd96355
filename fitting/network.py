"""The proposer in PyTorch. src/interactive/Network.cxx runs the same layers from the file that `export` writes."""

import struct

import numpy as np
import torch
from bridge import CHANNELS, GUIDES
from torch import Tensor, nn
from torch.nn import functional

# Channels at each level, from blocks of two cells an axis to the coarsest.
WIDTHS = {2: (24, 32, 48, 64), 3: (24, 48, 56)}
HIDDEN = 32


class Layer(nn.Module):
    """A convolution of side 1 or 3 over values whose channels come last, with its batch norm."""

    def __init__(self, inputs: int, outputs: int, axes: int = 0, normalised: bool = True) -> None:
        super().__init__()
        self.axes = axes
        self.weight = nn.Parameter(torch.randn(outputs, *[3] * axes, inputs) / np.sqrt(3**axes * inputs))
        self.norm = nn.BatchNorm1d(outputs, momentum=0.02) if normalised else None
        self.bias = None if normalised else nn.Parameter(torch.zeros(outputs))

    def forward(self, values: Tensor) -> Tensor:
        shape = values.shape
        if self.axes:
            convolve = functional.conv3d if self.axes == 3 else functional.conv2d
            values = convolve(values.movedim(-1, 1), self.weight.movedim(-1, 1), padding=1).movedim(1, -1)
        else:
            values = functional.linear(values, self.weight, self.bias)
        return self.norm(values.flatten(0, -2)).reshape(*shape[:-1], -1) if self.norm else values

    def folded(self) -> tuple[Tensor, Tensor]:
        """The weights, outputs last, and the bias, with the batch norm worked in."""
        weight = self.weight.flatten(1).T
        if self.norm is None:
            assert self.bias is not None
            return weight, self.bias
        gain = self.norm.weight / (self.norm.running_var + self.norm.eps).sqrt()
        return weight * gain, self.norm.bias - self.norm.running_mean * gain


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
    """A U-Net whose last layer gives each block a bias for each cell, and weights for the guiding channels."""

    def __init__(self, axes: int) -> None:
        super().__init__()
        widths, self.cells = WIDTHS[axes], 2**axes
        steps = list(zip(widths, widths[1:], strict=False))
        self.stem = Layer(CHANNELS[axes] * self.cells, HIDDEN)
        self.downs = nn.ModuleList(
            nn.ModuleList(
                [Layer(self.cells * (fine if level else HIDDEN), coarse), *(Layer(coarse, coarse, axes) for _ in "ab")]
            )
            for level, (fine, coarse) in enumerate(steps)
        )
        self.context = Layer(widths[-1], widths[-1], normalised=False)
        self.skip = Layer(HIDDEN, widths[0], normalised=False)
        self.ups = nn.ModuleList(
            nn.ModuleList([Layer(coarse, self.cells * fine, normalised=False), Layer(fine, fine, axes)])
            for fine, coarse in reversed(steps)
        )
        self.head = Layer(widths[0], self.cells + GUIDES, normalised=False)
        assert self.head.bias is not None
        with torch.no_grad():
            self.head.weight *= 0.1
            self.head.bias.copy_(torch.tensor([-1.0] * self.cells + [0, 0, 0, 0.5, 1, 1, 1.5, 1.5]))

    def forward(self, seen: Tensor) -> Tensor:
        values = self.stem(seen).relu_()
        skips = [self.skip(values)]
        for down, *convolutions in self.downs:
            values = down(gathered(values)).relu_()
            if len(skips) == len(self.downs):
                values = values + self.context(values.mean(tuple(range(1, values.ndim - 1)), keepdim=True))
            for convolution in convolutions:
                values = values + convolution(values).relu_()
            skips.append(values)
        for (up, convolution), skip in zip(self.ups, reversed(skips[:-1]), strict=True):
            values = (skip + scattered(up(values))).relu_()
            values = values + convolution(values).relu_()
        biases, weights = self.head(values).split([self.cells, GUIDES], -1)
        guides = seen[..., : GUIDES * self.cells].unflatten(-1, (GUIDES, self.cells))
        return biases + (weights[..., None] * guides).sum(-2)

    def layers(self) -> list[Layer]:
        """In the order of the file, which is the order of their definitions."""
        return [module for module in self.modules() if isinstance(module, Layer)]

    @torch.no_grad()
    def export(self) -> bytes:
        """Little-endian: the number of layers, then each one's rows and columns, weights and biases as half floats."""
        parts = [struct.pack("<I", len(self.layers()))]
        for weight, bias in (layer.folded() for layer in self.layers()):
            parts += [
                struct.pack("<II", *weight.shape),
                torch.cat([weight, bias[None]]).numpy().astype("<f2").tobytes(),
            ]
        return b"".join(parts)
