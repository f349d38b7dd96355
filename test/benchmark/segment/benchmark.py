"""Every table of `segment`. The marks come from scripts that see the truth.

  user      a scripted user's Dice for each habit and group, its floods, how true the warnings are, and a plot
  sheets    contact sheets of one, three and ten clicks, in build/segment-sheets
  pictures  ours beside SAM 2.1 tiny, whose scores are kept in build/segment-peer-scores
  organs    every method on the same rough masks and strokes, with a sheet of the worst results
  speed     times, memory and the ratios
  peers     ours beside the random walker and ITKGrowCut
  teaching  clicks on other patients, before and after teaching; it needs DATA

Without a part, all are run. Without DATA, phantoms stand in.
"""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

import organs
import pictures
import scores
import sheets
import teaching
import user
from deepest import ten_clicks
from groups import GROUPS, Data, phantoms
from harness import THREADS

import varseg

PARTS = ("user", "sheets", "pictures", "organs", "speed", "peers", "teaching")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        usage="%(prog)s [DATA] [PART ...] [options]",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("parts", nargs="*", help=argparse.SUPPRESS)
    add(
        "--only", nargs="+", default=[""], metavar="HABIT/GROUP/SET", help="for user and sheets: box, /wide, click/flat"
    )
    add("--salt", type=int, default=0, help="draw other marks")
    add("--limit", type=int, help="the first N cases of each source")
    add("--workers", type=int, default=THREADS, help="processes for user and sheets, of one thread each")
    add("--plot", type=Path, default=sheets.FOLDER / "clicks.png", help="where Dice against clicks is drawn")
    add("--model", help="a model file, in place of the built-in one")
    add("--no-tuning", action="store_true", help="run the peers only at the settings that were found best")
    given = parser.parse_intermixed_args()
    given.data = Path(given.parts.pop(0)) if given.parts and given.parts[0] not in PARTS else None
    if given.data and not given.data.is_dir():
        parser.error(f"{given.data} is neither a folder nor one of {', '.join(PARTS)}")
    if not set(given.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    given.parts = set(given.parts or PARTS)
    return given


def scripted_user(data: Data, given: argparse.Namespace, options: dict[str, Any]) -> list[str]:
    """Returns the failures."""
    tasks = [task for task in user.tasks_of(data, given.only) if "user" in given.parts or task[:2] in sheets.SHOWN]
    settings = user.Settings(given.salt, options, "sheets" in given.parts)
    runs, failures = user.run_all(data, tasks, settings, given.workers)
    if "user" in given.parts:
        scores.print_all(runs)
        scores.plot(runs, given.plot)
    if "sheets" in given.parts:
        sheets.write(runs)
    return failures


def deepest_clicks(data: Data, given: argparse.Namespace, options: dict[str, Any]) -> None:
    import peers  # ITK is slow to load, and the other parts do without it.
    import speed

    sets = {
        name: [ten_clicks(one, options) for one in data.targets("compared", name)] for name in data.groups["compared"]
    }
    if "speed" in given.parts:
        speed.report(data, sets, options)
    if "peers" in given.parts:
        peers.report(sets, tunes=not given.no_tuning)


def main() -> None:
    given = arguments()
    warnings.simplefilter("ignore", varseg.SegmentationWarning)
    data = Data(given.data, GROUPS, given.limit) if given.data else phantoms(given.limit)
    options = {"model": given.model} if given.model else {}
    # First, since its workers are forked, which is safe only before any thread has started.
    failures = scripted_user(data, given, options) if given.parts & {"user", "sheets"} else []
    if given.parts & {"speed", "peers"}:
        deepest_clicks(data, given, options)
    if "pictures" in given.parts:
        pictures.report(data, given.salt, options)
    if "organs" in given.parts:
        organs.report(data, given.salt)
    if "teaching" in given.parts and given.data:
        teaching.report(data, options)
    if failures:
        sys.exit("These runs failed, and are in no table:\n" + "\n".join(failures))


if __name__ == "__main__":
    main()
