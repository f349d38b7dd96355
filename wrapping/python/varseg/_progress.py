"""A progress bar on stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from varseg._types import Progress

_WIDTH = 40


@contextmanager
def reporting(progress: Progress) -> Iterator[Callable[[float], object]]:
    """A callback that takes 0 to 1: the caller's own, a bar for True, or one that does nothing."""
    if not (callable(progress) or isinstance(progress, bool)):
        raise TypeError(f"progress takes True, False or a function, not {progress!r}.")
    if progress is not True:
        yield progress or (lambda fraction: None)
        return

    def show(fraction: float) -> None:
        print(f"\r[{'#' * int(fraction * _WIDTH):{_WIDTH}}] {fraction:4.0%}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(file=sys.stderr)
