"""A study's table of results and its contact sheet."""

import csv
import io
import os
import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from varseg._cohort.cases import Case, CaseResult
from varseg._cohort.work import PREVIEW

RESULTS = "results.csv"
MEASURES = "measures.csv"
SHEET = "index.html"
_STYLE = """
body { font: 15px system-ui, sans-serif; margin: 1.5em; background: #16181c; color: #e6e6e6 }
main { margin-top: 1em }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(620px, 100%), 1fr)); gap: 1em }
figure { margin: 0; padding: .6em; background: #23262c; border-top: 4px solid #4c9; overflow-wrap: anywhere }
figure.warning { border-color: #fb3 } figure.failed { border-color: #f55 }
img { width: 100%; max-height: 320px; object-fit: contain; background: #000 }
p { margin: .3em 0 } a { color: #9cf } .warning p + p { color: #fb3 } .failed p + p { color: #f99 }
"""


def _replace(path: Path, text: str, encoding: str) -> None:
    beside = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        beside.write_text(text, encoding=encoding, errors="replace", newline="")
        beside.replace(path)
    finally:
        beside.unlink(missing_ok=True)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"[+-]\d+([.,]\d+)?", cell)
    return "'" + cell if is_formula else cell


def _cell(value: Any) -> Any:
    return _as_text(value) if isinstance(value, str) else round(value, 9) if isinstance(value, float) else value


def _write_table(path: Path, ours: list[str], rows: list[tuple[dict[str, Any], Case]], more: list[str]) -> None:
    """Our first columns, the users' own, and our further ones."""
    notes = list(dict.fromkeys(header for _, case in rows for header in case.notes))
    taken = {*ours, *more}
    text = io.StringIO()
    # Quoted, so that a spreadsheet that splits at semicolons cannot start a cell inside a user's text.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    theirs = [f"input_{header}" if header.lower() in taken else _as_text(header) for header in notes]
    writer.writerow([*ours, *theirs, *more, "format_version"])
    for cells, case in rows:
        own = [case.notes.get(header, "") for header in notes]
        writer.writerow(map(_cell, [*map(cells.get, ours), *own, *map(cells.get, more), 1]))
    _replace(path, text.getvalue(), "utf-8-sig")


def _measures_across(result: CaseResult) -> dict[str, Any]:
    """A column for each measure and label. Of a series of frames only the volumes fit into one row."""
    if any(row["frame"] != result.measures[0]["frame"] for row in result.measures):
        return {f"volume_{row['label']}_frame_{row['frame']}": row["volume"] for row in result.measures}
    return {
        f"{column}_{row['label']}": value
        for row in result.measures
        for column, value in row.items()
        if column not in ("label", "frame", "volume") and value != ""
    }


def write_results(folder: Path, cases: list[Case], results: list[CaseResult]) -> None:
    labels = sorted({label for result in results for label in result.volumes})
    ours = ["case", "status", *(f"volume_{label}" for label in labels), "stop_reason", "seconds", "message", "folder"]
    rows = []
    more: dict[str, Any] = {}
    for case, result in zip(cases, results, strict=True):
        measures = _measures_across(result)
        more |= measures
        volumes = {f"volume_{label}": result.volumes.get(label, 0.0) for label in labels if result.status != "failed"}
        seconds = None if result.seconds is None else round(result.seconds, 3)
        cells = {"case": result.name, "status": result.status, "stop_reason": result.stop_reason, "seconds": seconds}
        rows.append((cells | volumes | measures | {"message": result.message, "folder": result.folder.name}, case))
    _write_table(folder / RESULTS, ours, rows, list(more))


def write_measures(folder: Path, cases: list[Case], results: list[CaseResult]) -> None:
    """A row for each object and frame, which is the shape that plots and statistics want."""
    rows = [
        ({"case": result.name} | row, case)
        for case, result in zip(cases, results, strict=True)
        for row in result.measures
    ]
    columns = dict.fromkeys(["case", *(column for cells, _ in rows for column in cells)])
    _write_table(folder / MEASURES, list(columns), rows, [])


def tally(results: list[CaseResult]) -> str:
    statuses = [result.status for result in results]
    return (
        f"{statuses.count('done')} done, {statuses.count('warning')} with warnings, {statuses.count('failed')} failed"
    )


def _card(result: CaseResult) -> str:
    picture = ""
    if result.status != "failed":
        link = quote(f"{result.folder.name}/{PREVIEW}")
        picture = f'<a href="{link}"><img loading="lazy" src="{link}" alt="{escape(result.name)}"></a>'
    volumes = " · ".join(
        f"{label}: {volume:,.{0 if volume >= 100 else 3}f}" for label, volume in result.volumes.items()
    )
    return (
        f'<figure class="{result.status}">{picture}<figcaption><b>{escape(result.name)}</b> ({result.status})'
        f"<p>{volumes}</p><p>{escape(result.message)}</p></figcaption></figure>"
    )


def write_sheet(folder: Path, command: str, results: list[CaseResult]) -> None:
    """The cases that need a look come first."""
    ordered = sorted(results, key=lambda result: ("failed", "warning", "done").index(result.status))
    page = [
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f"<title>varseg {command}</title><style>{_STYLE}</style><h1>varseg {command}</h1>",
        f"<p>{tally(results)}. Under each picture are the labels' volumes, in mm³ for a 3-D scan.",
        f'The same figures are in <a href="{RESULTS}">{RESULTS}</a>.</p><main>',
        *map(_card, ordered),
        "</main></html>\n",
    ]
    _replace(folder / SHEET, "\n".join(page), "utf-8")
