"""Python's values as the texts that the command would be given, so that one parser checks both."""

import numbers
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from varseg import _core

METHODS = {method.command: method for method in _core.methods()}


def keyword(flag: str) -> str:
    return flag.replace("-", "_")


def _is_text(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _number(value: Any, name: str) -> str:
    if _is_text(value):
        return str(os.fspath(value))
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise TypeError(f"{name} takes numbers, not {value!r}.")
    return repr(float(value)).removesuffix(".0")


def _entries(value: Any) -> list[Any]:
    """ITK's points can be indexed but are not Iterable."""
    is_single = _is_text(value) or (isinstance(value, np.ndarray) and value.ndim == 0)
    return list(value) if not is_single and (isinstance(value, Iterable) or hasattr(value, "__len__")) else [value]


def _joined(value: Any, name: str) -> str:
    return ",".join(_number(entry, name) for part in _entries(value) for entry in _entries(part))


def _texts(option: _core.Option, value: Any) -> list[str]:
    name = keyword(option.flag)
    if option.kind == "points":
        entries = _entries(value)
        is_one_point = bool(entries) and isinstance(entries[0], numbers.Real)
        return [_joined(point, name) for point in ([entries] if is_one_point else entries)]
    if _is_text(value):
        return [str(os.fspath(value))]
    if option.kind in ("flag", "switch"):
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"{name} takes True or False, not {value!r}.")
        return ["on" if value else "off"]
    if option.kind in ("choice", "file"):
        raise TypeError(f"{name} takes a {'path' if option.kind == 'file' else 'string'}, not {value!r}.")
    if option.kind == "labels":
        return [_number(label, name) for label in _entries(value)]
    return [_joined(value, name) if option.kind in ("box", "volume-range") else _number(value, name)]


def texts_of(option: _core.Option, value: Any) -> list[str]:
    """One for each time that the flag would be named."""
    return [] if value is None else _texts(option, value)


def names_of(value: Any, name: str) -> list[str]:
    names = [] if value is None else _entries(value)
    if not all(isinstance(entry, str) for entry in names):
        raise TypeError(f"{name} takes segments' names, not {value!r}.")
    return names


def count_of(value: Any, name: str, lowest: int) -> int:
    if not isinstance(value, numbers.Integral) or isinstance(value, bool):
        raise TypeError(f"{name} takes a whole number, not {value!r}.")
    if not lowest <= int(value) <= 1024:
        raise ValueError(f"{name} is {value}. Give a number from {lowest} to 1024.")
    return int(value)


def with_keywords(message: str) -> str:
    """The core's messages name flags."""
    return re.sub(r"(?<![^\s(])--([a-z][a-z-]*)", lambda flag: keyword(flag[1]), message)


@contextmanager
def errors_with_keywords() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if type(error) is ValueError and error.args:
            error.args = (with_keywords(str(error.args[0])), *error.args[1:])
        raise
