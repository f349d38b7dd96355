"""Ours beside SAM 2.1 tiny on pictures. The scripted user clicks in each one's own mistakes."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from groups import Data
from habits import Run, drive
from sitting import Sitting, open_editor
from tables import figures, mean_of_sets, print_table, where
from targets import Target

MODEL = "facebook/sam2.1-hiera-tiny"
OPENINGS = ("click", "box")
KEPT = Path(__file__).resolve().parents[3] / "build/segment-peer-scores"
Objects = list[tuple[str, Target]]


def sam_runs(objects: Objects, salt: int) -> tuple[list[Run], float]:
    """Also the median time to embed a picture. Each picture is run once, and then read from a file."""
    file = KEPT / f"{MODEL.replace('/', '--')}-salt{salt}.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    kept = json.loads(file.read_text()) if file.exists() else {}
    pictures: dict[str, Objects] = {}
    for name, target in objects:
        pictures.setdefault(f"{name}/{target.file.name}", []).append((name, target))
    for key in (key for key in pictures if key not in kept):
        kept[key] = sam_on_picture(pictures[key], salt)
        file.write_text(json.dumps(kept))
    runs = [Run(**run) for key in pictures for run in kept[key]["runs"]]
    return runs, float(np.median([kept[key]["seconds"] for key in pictures]))


def sam_on_picture(objects: Objects, salt: int) -> dict[str, Any]:
    import sam  # PyTorch is slow to load, and is not needed once the scores are kept.

    embedding = sam.embed(MODEL, objects[0][1].image)
    runs = [
        drive(Run(habit, "flat", name, target.name), Sitting(sam.Editor(embedding), target), salt)
        for name, target in objects
        for habit in OPENINGS
    ]
    return {"seconds": embedding.seconds, "runs": [asdict(run) for run in runs]}


def print_dice(ours: list[Run], theirs: list[Run]) -> None:
    def cells(name: str | None, digits: int) -> list[str]:
        chosen = [where(runs, habit=habit, set=name) for habit in OPENINGS for runs in (ours, theirs)]
        return [figures(mean_of_sets(runs, lambda run: run.scores), digits) for runs in chosen]

    rows = [[name, *cells(name, 2)] for name in dict.fromkeys(run.set for run in ours)]
    heads = ["Set", "Ours, clicks: 1, 3, 5, 10", "SAM 2.1 tiny", "Ours, box: 1, 5", "SAM 2.1 tiny"]
    print_table("Mean Dice on pictures", heads, [*rows, ["**mean**", *cells(None, 3)]])


def time_cells(runs: list[Run]) -> list[str]:
    clicks = where(runs, habit="click")
    first, later = [run.seconds[0] for run in clicks], [each for run in clicks for each in run.seconds[1:]]
    floods = mean_of_sets(clicks, lambda run: run.flooded)
    return [f"{np.median(first):.3f} s", f"{np.median(later):.3f} s", f"{floods:.0%}"]


def report(data: Data, salt: int, options: dict[str, Any]) -> None:
    objects = [(name, target) for name in data.groups["flat"] for target in data.targets("flat", name)]
    theirs, embedding = sam_runs(objects, salt)
    ours = [
        drive(Run(habit, "flat", name, target.name), Sitting(open_editor(target, threads=1, **options), target), salt)
        for name, target in objects
        for habit in OPENINGS
    ]
    print_dice(ours, theirs)
    rows = [["ours", "", *time_cells(ours)], ["SAM 2.1 tiny", f"{embedding:.1f} s", *time_cells(theirs)]]
    print_table("Median time on one thread", ["", "Once a picture", "First click", "Later click", "Floods"], rows)
