"""Reading a table of cases as spreadsheets save it."""

import codecs
import csv
import io
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

MAX_BYTES = 16_000_000
MAX_LINES = 200_000
MAX_COLUMNS = 1000
MAX_CELLS = 2_000_000
# A last row of our own, which a quote that is never closed would swallow along with the cases after it.
_END = "end"
_DELIMITERS = ",;\t"
# From the stand-ins for bytes that are not UTF-8. The five that Windows-1252 lacks stay, and cannot be encoded.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "surrogateescape") for byte in range(0x80, 0x100)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class Table:
    headers: list[str]
    rows: dict[int, list[str]]
    """Under their line numbers."""
    has_decimal_commas: bool


def column_name(header: str) -> str:
    """`Seed Radius`, `seed_radius` and `--seed-radius` are one column."""
    return re.sub(r"[\s_-]+", "-", header.casefold()).strip("-")


def _decode(data: bytes, path: Path) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError(f"{path} is a workbook or an archive. Save the sheet as CSV.")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) / 4:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8", "strict" if encoding else "surrogateescape")
        # Only the bytes that are not UTF-8 are Windows-1252, so one pasted letter does not garble the rest.
        text = text.translate(_WINDOWS_1252)
        text.encode()
    except UnicodeError:
        raise ValueError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV in UTF-8.") from None
    if "\0" in text:
        raise ValueError(f"{path} holds a zero byte, so it is not text. Save it again as CSV.")
    return text


def _rows(text: str, delimiter: str) -> dict[int, list[str]]:
    reader = csv.reader(io.StringIO(text + "\n" + _END, newline=None), delimiter=delimiter, skipinitialspace=True)
    rows = {}
    for row in reader:
        rows[reader.line_num] = [cell.strip() for cell in row]
    if rows.pop(reader.line_num) != [_END]:
        raise csv.Error("a cell runs on to the end of the file")
    return {line: row for line, row in rows.items() if any(row)}


def _require_few(count: int, most: int, what: str, path: Path) -> None:
    if count > most:
        raise ValueError(
            f"{path} has {count} {what}, and the limit for a table is {most}. Split it, or leave some out."
        )


def _is_header(row: list[str]) -> bool:
    return any("image" in cell.casefold() and column_name(cell) == "image" for cell in row)


def _header_width(text: str, delimiter: str) -> int:
    """Of the first row that names the column of images, or 0. Anything above it is a title."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):  # With the wrong delimiter, a quote that closes a cell may seem to open one.
        return next((len(row) for row in reader if _is_header(row)), 0)
    return 0


def parse_table(data: bytes, path: Path) -> Table:
    """Raises ValueError, and nothing else, for what is no table of cases. `path` is for messages."""
    text = _decode(data, path)
    _require_few(max(text.count("\n"), text.count("\r")), MAX_LINES, "lines", path)
    _require_few(max(map(text.count, _DELIMITERS)), MAX_CELLS, "cells", path)
    delimiter = max(_DELIMITERS, key=lambda each: _header_width(text, each))
    try:
        rows = _rows(text, delimiter)
    except csv.Error as error:
        raise ValueError(f"Cannot read {path}: {error}. Look for a quote that is not closed.") from None
    header = next((line for line, row in rows.items() if _is_header(row)), None)
    if header is None:
        raise ValueError(f'{path} has no column named "image". Give it a header row with one.')
    table = Table(rows[header], {line: row for line, row in rows.items() if line > header}, delimiter != ",")
    if not table.rows:
        raise ValueError(f"{path} has no cases below its header.")
    _require_few(len(table.headers), MAX_COLUMNS, "columns", path)
    _require_few(len(table.headers) * len(table.rows), MAX_CELLS, "cells", path)
    return table


def read_table(path: Path) -> Table:
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"{path} is larger than {MAX_BYTES // 1_000_000} MB, the limit for a table.")
    return parse_table(data, path)
