"""Means over runs, and Markdown tables."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from habits import Run


def where(runs: Iterable[Run], **wanted: str | None) -> list[Run]:
    """Those with these fields. None allows any value."""
    return [run for run in runs if all(value in (None, getattr(run, name)) for name, value in wanted.items())]


def mean_of_sets(runs: list[Run], value: Callable[[Run], Any]) -> Any:
    """Each set weighs the same, however many objects it has."""
    names = dict.fromkeys(run.set for run in runs)
    return np.mean([np.mean([value(run) for run in where(runs, set=name)], 0) for name in names], 0)


def figures(values: Iterable[float], digits: int = 3) -> str:
    return " ".join(f"{value:.{digits}f}" for value in values)


def print_table(title: str, heads: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        lines = [f"| {' | '.join(row)} |" for row in (heads, *rows)]
        print(f"\n{title}\n", lines[0], "|---" * len(heads) + "|", *lines[1:], sep="\n", flush=True)
