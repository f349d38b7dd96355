"""`varseg.teach`. It needs no PyTorch until it is called."""

import importlib.util
import math
import os
import tempfile
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from varseg import _core
from varseg._progress import reporting
from varseg._result import SegmentationWarning
from varseg._teaching.cases import read_cases
from varseg._training.model_file import MAGIC, Model
from varseg._types import FilePath, Image, Number, Numbers, Progress

# A smaller rise in Dice may be chance.
LEAST_GAIN = 0.01


@dataclass(frozen=True)
class TeachingResult:
    """How well a simulated user's clicks find the objects of the last case."""

    before: list[float]
    """The mean Dice after one, two and three clicks."""
    after: list[float]
    is_held_out: bool
    """Whether `after` was measured before the model had seen that case. A single case cannot be held out."""
    steps: int

    @property
    def helped(self) -> bool:
        return sum(self.after) - sum(self.before) > LEAST_GAIN * len(self.before)

    def __str__(self) -> str:
        case = "the last case, while it was held out" if self.is_held_out else "the only case, which flatters the model"
        rows = ((name, *(f"{dice:.2f}" for dice in getattr(self, name))) for name in ("before", "after"))
        lines = [f"{self.steps} steps. Dice at 1, 2 and 3 clicks on {case}:"]
        return "\n".join(lines + [f"  {name:7}" + " ".join(scores) for name, *scores in rows])


def _require_replaceable(model: Path) -> None:
    if model.is_dir() or not model.parent.is_dir() or not os.access(model.parent, os.W_OK):
        raise ValueError(f"Cannot write the model {model}. Give a file's name in a folder that you can write to.")
    if model.exists():
        with model.open("rb") as file:
            if file.read(len(MAGIC)) not in (MAGIC, b""):
                raise ValueError(f"{model} exists and is no model, so it is not replaced. Give another name.")


def teach(
    cases: Iterable[tuple[Image, Image]],
    model: FilePath,
    minutes: Number = 5,
    *,
    start: FilePath | None = None,
    spacing: Number | Numbers | None = None,
    channel_axis: int | None = None,
    progress: Progress = False,
) -> TeachingResult:
    """Goes on training the built-in model on finished cases, and writes a file for `model=`. It needs PyTorch.

    It warns if that did not help. The file is written at the end, so an error or Ctrl-C leaves an older one as it was.

    Parameters
    ----------
    cases
        Pairs of an image and its labels, all 2-D or all 3-D, in any form that `Editor` takes. Each label is an object.
    model
        The file to write.
    minutes
        For training and its checks, once the cases are read.
    start
        A model file to go on from.
    spacing, channel_axis
        For images that are arrays.
    progress
        True for a bar, or a function that takes 0 to 1.
    """
    if not 0 < float(minutes) < math.inf:
        raise ValueError(f"minutes is {minutes}. Give a number above 0.")
    target = Path(os.path.realpath(model))
    _require_replaceable(target)
    read = read_cases(cases, {"spacing": spacing, "channel_axis": channel_axis})
    axes = read[0].labels.ndim
    first = Model.from_bytes(_core.built_in_model(axes)) if start is None else Model.read(start, axes)
    if importlib.util.find_spec("torch") is None:
        raise ImportError('Teaching needs PyTorch. Install it with: pip install "varseg[teach]"')
    from varseg._teaching.lesson import learn

    with tempfile.TemporaryDirectory(dir=target.parent) as folder, reporting(progress) as show:
        draft = Path(folder, "draft.model")
        before, after, steps = learn(first, read, draft, 60 * float(minutes), show)
        draft.replace(target)
    result = TeachingResult(before, after, len(read) > 1, steps)
    if not result.helped:
        advice = "Keep the built-in model, or teach for longer or on more cases."
        warnings.warn(f"Teaching did not help on the last case. {advice}", SegmentationWarning, stacklevel=2)
    return result
