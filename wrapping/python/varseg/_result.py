"""What a method returns."""

import json
import os
import tempfile
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from varseg import _core
from varseg._images import Kind
from varseg._options import errors_with_keywords, keyword
from varseg._types import FilePath, Image


class SegmentationWarning(UserWarning):
    """A reason to doubt a result."""


def write(outcome: _core.Outcome, destinations: _core.Destinations) -> list[str]:
    """Returns the warnings."""
    with errors_with_keywords():
        return [os.fsdecode(warning) for warning in outcome.write(destinations)]


class Result:
    """A segmentation and the record of how it came about. Its images are of the input's kind, or arrays for a path."""

    def __init__(self, method: _core.Method, outcome: _core.Outcome, kind: Kind) -> None:
        self._method = method
        self._outcome = outcome
        self._kind = kind
        self.report: dict[str, Any] = json.loads(outcome.report())
        """The same record as the command's report: options as resolved, stop reason, history and warnings."""
        self.volumes: dict[int, float] = {int(label): size for label, size in self.report["volumes"].items()}
        """Each label's voxel count times the product of the spacings: cubic millimetres in 3-D."""

    @cached_property
    def labels(self) -> Image:
        """In the smallest integer type that holds them."""
        lowest, highest = min(self.volumes, default=0), max(self.volumes, default=0)
        types = (np.uint8, np.uint16, np.int16, np.int32)
        dtype = next(each for each in types if np.iinfo(each).min <= lowest and highest <= np.iinfo(each).max)
        return self._kind.wrap(np.asarray(self._outcome.labels()).astype(dtype))

    def save(
        self,
        labels: FilePath | None = None,
        *,
        report: FilePath | None = None,
        preview: FilePath | None = None,
        surface: FilePath | None = None,
        marks: FilePath | None = None,
        **outputs: FilePath,
    ) -> None:
        """Write files as the command does, all or none. Further keywords name soft outputs, such as `probabilities`."""
        if marks and not self._method.saves_marks:
            raise TypeError("Only segment and the Editor have marks to save.")
        flags = {keyword(output.flag): output.flag for output in self._method.outputs}
        for name in outputs:
            if name not in flags:
                raise TypeError(f"{name} is no output of this method, which has: {', '.join(flags) or 'none'}.")
            self._compute(flags[name])
        paths = {flags[name]: os.fsencode(path) for name, path in outputs.items()}
        destinations = _core.Destinations(
            os.fsencode(labels or ""),
            paths,
            os.fsencode(report or ""),
            os.fsencode(preview or ""),
            os.fsencode(surface or ""),
            os.fsencode(marks or ""),
        )
        for warning in write(self._outcome, destinations):
            warnings.warn(warning, SegmentationWarning, stacklevel=2)

    def _compute(self, flag: str) -> _core.Volume:
        if flag not in self._outcome.outputs():
            with errors_with_keywords():
                self._outcome.add_output(flag, lambda fraction: None)
        return self._outcome.outputs()[flag]

    def _soft_output(self, flag: str) -> Image:
        return self._kind.wrap(np.array(self._compute(flag)))

    def __repr__(self) -> str:
        return self._outcome.summary().rstrip()

    def _repr_png_(self) -> bytes:
        """What a notebook shows."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(preview=Path(folder, "preview.png"))
            return Path(folder, "preview.png").read_bytes()
