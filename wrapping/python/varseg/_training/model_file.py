"""The model file, whose layout docs/model.md gives. src/interactive/network/Model.cxx checks and runs it."""

import io
import os
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from varseg import _core
from varseg._types import FilePath

MAGIC, VERSION = b"varseg-model", 2


@dataclass
class Layer:
    """`weights` has a row for each input and a column for each output, and the bias as its last row."""

    kind: str
    weights: np.ndarray


@dataclass
class Model:
    axes: int
    description: str
    cases: int
    """How many real cases it was taught on."""
    channels: list[str]
    guides: int
    layers: list[Layer]

    def to_bytes(self) -> bytes:
        def numbers(*values: int) -> bytes:
            return struct.pack(f"<{len(values)}I", *values)

        def text(words: str) -> bytes:
            return numbers(len(words.encode())) + words.encode()

        parts = [MAGIC, numbers(VERSION, self.axes), text(self.description), numbers(self.cases, len(self.channels))]
        parts += [*map(text, self.channels), numbers(self.guides, len(self.layers))]
        for layer in self.layers:
            rows, columns = layer.weights.shape
            parts += [text(layer.kind), numbers(rows - 1, columns), layer.weights.astype("<f2").tobytes()]
        return b"".join(parts)

    @classmethod
    def read(cls, path: FilePath, axes: int) -> "Model":
        _core.check_model(os.fsencode(path))
        model = cls.from_bytes(Path(path).read_bytes())
        if model.axes != axes:
            raise ValueError(f"The model {path} is for images of {model.axes} axes, not {axes}. Give one for those.")
        return model

    @classmethod
    def from_bytes(cls, data: bytes) -> "Model":
        """The bytes must have passed the library's own check."""
        file = io.BytesIO(data[len(MAGIC) :])

        def number() -> int:
            return int.from_bytes(file.read(4), "little")

        def text() -> str:
            return file.read(number()).decode(errors="replace")

        def layer() -> Layer:
            kind, rows, columns = text(), number() + 1, number()
            return Layer(kind, np.frombuffer(file.read(2 * rows * columns), "<f2").reshape(rows, columns))

        version, axes, description = number(), number(), text()
        cases = number() if version > 1 else 0
        channels = [text() for _ in range(number())]
        return cls(axes, description, cases, channels, number(), [layer() for _ in range(number())])
