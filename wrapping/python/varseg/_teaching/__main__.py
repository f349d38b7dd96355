"""Teaches the model of `varseg segment` a study's own anatomy, from a few finished cases."""

import sys
from pathlib import Path

from varseg import _core
from varseg._cohort.table import column_name, read_table
from varseg._script import Parser, say, say_warnings
from varseg._teaching.teach import teach

PROGRAM = "varseg-teach"
COLUMNS = ("image", "labels")


def pairs_of(path: Path) -> list[tuple[Path, Path]]:
    """Paths count from the table's folder."""
    table = read_table(path)
    names = [column_name(header) for header in table.headers]
    for name in COLUMNS:
        if names.count(name) != 1:
            raise ValueError(f'{path} has {names.count(name)} columns named "{name}". Give it one.')
    pairs = []
    for line, row in table.rows.items():
        cells = dict(zip(names, row, strict=False))
        for name in COLUMNS:
            if not cells.get(name):
                raise ValueError(f'Line {line} of {path} has no "{name}". Fill it in, or delete the line.')
        image, labels = (path.parent / Path(cells[name]).expanduser() for name in COLUMNS)
        pairs.append((image, labels))
    return pairs


def main() -> int:
    parser = Parser(prog=PROGRAM, description=__doc__, allow_abbrev=False)
    parser.add_argument("cases", type=Path, metavar="CASES.csv", help='a row for each case: "image" and "labels"')
    parser.add_argument("model", type=Path, metavar="MODEL", help="the file to write, for --model")
    parser.add_argument("--minutes", type=float, default=5, help="the time limit (default 5)")
    parser.add_argument("--start", metavar="MODEL", help="a model to go on from, in place of the built-in one")
    parser.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    parser.add_argument("--version", action="version", version=_core.version)
    given = parser.parse_args()
    say_warnings(PROGRAM)
    try:
        shows = not given.quiet and sys.stderr.isatty()
        result = teach(pairs_of(given.cases), given.model, given.minutes, start=given.start, progress=shows)
    except (ValueError, ImportError, OSError) as error:
        say(PROGRAM, error)
        return 1
    except KeyboardInterrupt:
        say(PROGRAM, "Interrupted. No model was written.")
        return 130
    if not given.quiet:
        print(f"{result}\nWrote {given.model}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
