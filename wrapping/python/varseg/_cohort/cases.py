"""A table's rows as cases: a name, and the texts that the command would be given."""

import bisect
import difflib
import hashlib
import os
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from varseg import _core
from varseg._cohort.table import Table, column_name, read_table

Flags = dict[str, list[str]]
_NAME_COLUMNS = ("case", "id", "subject", "name")
_SWITCHES = dict.fromkeys(("true", "yes", "1", "x"), "on") | dict.fromkeys(("false", "no", "0"), "off")


@dataclass
class Case:
    name: str
    flags: Flags
    """The image, further inputs and options, with absolute paths."""
    notes: dict[str, str]
    """The cells of the columns that mean nothing to the method."""
    fault: str = ""
    """What is wrong with the row."""
    reference: str = ""
    """The path of labels to compare the result with."""

    @property
    def folder_name(self) -> str:
        """Safe on any file system. It has no dot, so it cannot be a file of ours or lead elsewhere."""
        safe = re.sub(r"[^\w-]", "_", self.name)[:50]
        digest = hashlib.sha256(os.fsencode(self.name)).hexdigest()[:8]
        return safe if safe == self.name else f"{safe}-{digest}"


@dataclass
class CaseResult:
    """One row of a study's results."""

    name: str
    status: Literal["done", "warning", "failed"]
    folder: Path
    message: str = ""
    """The cause of a failure, or the warnings."""
    volumes: dict[int, float] = field(default_factory=dict)
    stop_reason: str = ""
    seconds: float | None = None
    reused: bool = False
    """An earlier run's outputs were still up to date."""
    measures: list[dict[str, Any]] = field(default_factory=list)
    """The rows that `varseg.measure` gives for the case."""


def kinds_of(method: _core.Method) -> dict[str, str]:
    """The kind of every flag that a case can have."""
    kinds = {"image": "path", "series": "text"} | {option.flag: option.kind for option in method.options}
    for image in method.inputs:
        kinds[image.flag] = "paths" if image.repeats else "path"
        if image.is_labels:
            kinds[f"{image.flag}-segment"] = "names"
    return kinds


def repeats(kind: str) -> bool:
    return kind in ("paths", "names", "points", "labels")


def is_path(kind: str, text: str) -> bool:
    return kind in ("path", "paths", "file") or (kind == "points" and text.lower().endswith((".json", ".fcsv")))


def with_absolute_paths(flags: Flags, kinds: dict[str, str], folder: Path) -> Flags:
    return {
        flag: [str(folder / os.path.expanduser(text)) if is_path(kinds[flag], text) else text for text in texts]
        for flag, texts in flags.items()
    }


def _texts(cell: str, kind: str, has_decimal_commas: bool) -> list[str]:
    if kind in ("flag", "switch"):
        return [_SWITCHES.get(cell.casefold(), cell)]
    if kind in ("number", "volume") and has_decimal_commas:
        return [cell.replace(",", ".")]
    return [part.strip() for part in cell.split("|") if part.strip()] if repeats(kind) else [cell]


def _columns(table: Table, kinds: dict[str, str], path: Path) -> list[str]:
    """Each column's flag, or its plain name. A flag that repeats can have numbered columns."""
    columns: list[str] = []
    for header in table.headers:
        name = column_name(header)
        stem = name.rstrip("0123456789").rstrip("-.")
        name = stem if repeats(kinds.get(stem, "")) else name
        if name in kinds and name in columns and not repeats(kinds[name]):
            raise ValueError(f'{path} has two columns named "{header}". Keep one.')
        if name not in kinds and (meant := difflib.get_close_matches(name, kinds, 1, 0.8)):
            warnings.warn(f'The column "{header}" of {path} is no option. Was "{meant[0]}" meant?', stacklevel=4)
        columns.append(name)
    return columns


def _case(table: Table, line: int, columns: list[str], kinds: dict[str, str]) -> Case:
    row = table.rows[line]
    name_column = next((name for name in _NAME_COLUMNS if name in columns), None)
    case = Case("", {}, {})
    for place, (header, column) in enumerate(zip(table.headers, columns, strict=True)):
        cell = row[place] if place < len(row) else ""
        if column == "format-version":
            if cell not in ("", "1"):
                raise ValueError(f"Line {line} is of format version {cell}, and this varseg reads 1. Upgrade it.")
        elif column in kinds:
            if cell:
                case.flags.setdefault(column, []).extend(_texts(cell, kinds[column], table.has_decimal_commas))
        elif column == name_column and place == columns.index(column):
            case.name = cell
        elif header or cell:
            case.notes[header if header and header not in case.notes else f"{header} ({place + 1})".strip()] = cell
    if any(row[len(columns) :]):
        case.fault = f"Line {line} has more cells than the header. Put quotes around a value that holds commas."
    elif "image" not in case.flags:
        case.fault = f"Line {line} names no image."
    return case


def _name_by_images(cases: dict[int, Case]) -> None:
    """By as much of the end of the image's path as tells the unnamed cases apart."""
    ending = re.compile(r"(\.[a-z]{3,4})?(\.gz)?$", re.IGNORECASE)
    parts = {}
    for line, case in cases.items():
        if not case.name:
            path = ending.sub("", case.flags.get("image", [f"line-{line}"])[0], count=1)
            parts[line] = [part for part in Path(path).parts if part.strip("./\\")] or [f"line-{line}"]
    distinct = len({tuple(each) for each in parts.values()})
    depths = range(1, max(map(len, parts.values()), default=0) + 1)
    depth = 1 + bisect.bisect_left(
        depths, distinct, key=lambda end: len({tuple(each[-end:]) for each in parts.values()})
    )
    for line, each in parts.items():
        cases[line].name = "_".join(each[-depth:])


def _reference_of(case: Case, folder: Path) -> str:
    """A column "reference" may also hold a plain note, such as a case's number."""
    cell = next((cell for header, cell in case.notes.items() if column_name(header) == "reference"), "")
    path = os.path.join(folder, os.path.expanduser(cell))
    endings = tuple(ending for some in _core.endings().values() for ending in some)
    return path if cell and (cell.lower().endswith(endings) or os.path.exists(path)) else ""


def read_cases(path: Path, method: _core.Method, shared: Flags) -> list[Case]:
    """A case's own cells beat the `shared` flags."""
    table, kinds = read_table(path), kinds_of(method)
    columns = _columns(table, kinds, path)
    cases = {line: _case(table, line, columns, kinds) for line in table.rows}
    _name_by_images(cases)
    lines: dict[str, int] = {}
    for line, case in cases.items():
        if (first := lines.setdefault(case.folder_name.casefold(), line)) != line:
            raise ValueError(
                f'Lines {first} and {line} of {path} are both named "{case.name}". '
                'Give each a name of its own in a column "case".'
            )
        case.flags = shared | with_absolute_paths(case.flags, kinds, path.absolute().parent)
        case.reference = _reference_of(case, path.absolute().parent)
    return list(cases.values())
