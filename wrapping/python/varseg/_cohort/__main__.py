"""The `varseg-batch` command."""

import argparse
import sys
from pathlib import Path
from typing import Any

from varseg import _core
from varseg._cohort.cases import kinds_of, repeats
from varseg._cohort.study import ENDINGS, batch, shared_flags
from varseg._cohort.summary import RESULTS, SHEET, tally
from varseg._options import METHODS
from varseg._script import Parser, say, say_warnings

PROGRAM = "varseg-batch"


def _add_method(parser: argparse.ArgumentParser, method: _core.Method) -> None:
    parser.add_argument("cases", metavar="CASES.csv", help='a row for each case: "image", "case" and any flag below')
    parser.add_argument("outdir", metavar="OUTDIR")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of an existing Dask cluster; else a local one starts")
    parser.add_argument("--workers", type=int, metavar="N", help="the local cluster's processes; else one a core")
    parser.add_argument("--threads", type=int, default=1, metavar="N", help="for each case (default 1)")
    parser.add_argument("--ending", default=ENDINGS[0], choices=ENDINGS, help="of the label images' names")
    parser.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    group = parser.add_argument_group("for the cases whose own cell is empty")
    helps = {each.flag: each.help.replace("%", "%%") for each in (*method.inputs, *method.options)}
    for flag, kind in kinds_of(method).items():
        if kind == "flag":
            group.add_argument(f"--{flag}", action="store_const", const=True, help=helps[flag])
        elif flag != "image":
            action = "append" if repeats(kind) else "store"
            group.add_argument(f"--{flag}", action=action, metavar=kind.upper().removesuffix("S"), help=helps.get(flag))
    for output in method.outputs:
        group.add_argument(f"--{output.flag}", action="store_true", help=f"Write this too. {output.help}")


def _with_negative_values(words: list[str]) -> list[str]:
    """argparse would take the point in `--seed -10,3,22` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1].startswith("--") and word[:1] == "-" and word[1:2] in set("0123456789."):
            joined[-1] += "=" + word
        else:
            joined.append(word)
    return joined


def _parse(words: list[str]) -> dict[str, Any]:
    parser = Parser(prog=PROGRAM, description="Segments every case of a table.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=_core.version)
    commands = parser.add_subparsers(dest="method", metavar="METHOD", required=True)
    for method in METHODS.values():
        _add_method(commands.add_parser(method.command, help=method.purpose, allow_abbrev=False), method)
    given = vars(parser.parse_args(_with_negative_values(words)))
    method = METHODS[given["method"]]
    try:
        shared_flags(
            method, {name: value for name, value in given.items() if name.replace("_", "-") in kinds_of(method)}
        )
    except ValueError as error:
        parser.error(str(error))
    return given


def main() -> int:
    given = _parse(sys.argv[1:])
    is_quiet = given.pop("quiet")
    say_warnings(PROGRAM)
    try:
        results = batch(**given, progress=not is_quiet and sys.stderr.isatty())
    except (ValueError, ImportError, OSError) as error:
        say(PROGRAM, error)
        return 1
    except KeyboardInterrupt:
        say(PROGRAM, "Interrupted. The same command will go on from here.")
        return 130
    for result in results:
        if result.message:
            say(PROGRAM, f"{result.name}: {result.status}: {result.message}")
    if not is_quiet:
        print(f"{tally(results)}; {sum(result.reused for result in results)} were up to date")
        print(f"See {Path(given['outdir'], RESULTS)} and {Path(given['outdir'], SHEET)}")
    return int(any(result.status == "failed" for result in results))


if __name__ == "__main__":
    sys.exit(main())
