"""Reading a table of cases as spreadsheets save it."""

import codecs
import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

MAX_BYTES = 256_000_000
# A last row of our own, which a quote that is never closed would swallow along with the cases after it.
_END = "end"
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
        text = re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252"), text)
    except UnicodeDecodeError:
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


def _table(text: str, delimiter: str) -> Table | None:
    """The header is the first row that names the column of images; anything above it is a title."""
    rows = _rows(text, delimiter)
    for line, row in rows.items():
        if "image" in map(column_name, row):
            return Table(row, {later: cells for later, cells in rows.items() if later > line}, delimiter != ",")
    return None


def read_table(path: Path) -> Table:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"{path} is larger than {MAX_BYTES // 1_000_000} MB, the limit for a table.")
        text = _decode(path.read_bytes(), path)
        tables = [table for delimiter in ",;\t" if (table := _table(text, delimiter))]
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except csv.Error as error:
        raise ValueError(f"Cannot read {path}: {error}. Look for a quote that is not closed.") from None
    if not tables:
        raise ValueError(f'{path} has no column named "image". Give it a header row with one.')
    table = max(tables, key=lambda each: len(each.headers))
    if not table.rows:
        raise ValueError(f"{path} has no cases below its header.")
    return table
