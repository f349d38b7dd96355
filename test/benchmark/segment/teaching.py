"""Teaching on one half of a set's cases, and clicks on the other half before and after."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from groups import Data
from habits import Run, drive
from sitting import Sitting, open_editor
from tables import figures, print_table
from targets import Source, Target

import varseg

SETS = {"openkbp": Source("openkbp/*", 2, (1, 3, 5)), "promise12": Source("promise12/*", 3)}
MINUTES = 5
SALTS = (0, 1)


def clicks(targets: list[Target], options: dict[str, Any]) -> str:
    """At 1, 5 and 10."""
    sittings = ((Sitting(open_editor(one, **options), one), salt) for one in targets for salt in SALTS)
    runs = [drive(Run("click", "", "", sitting.target.name), sitting, salt) for sitting, salt in sittings]
    return figures(np.mean([run.dice for run in runs], 0)[[0, 4, 9]], 2)


def report(data: Data, options: dict[str, Any]) -> None:
    rows = []
    for name, source in SETS.items():
        pairs = [(file, file.with_name(file.name.replace("_image.", "_truth."))) for file in source.files(data.folder)]
        others = replace(source, skip=source.cases)
        targets = [target for file in others.files(data.folder) for target in others.targets(file)]
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "taught.model")
            steps = varseg.teach(pairs, model, MINUTES, start=options.get("model")).steps
            scores = [clicks(targets, options), clicks(targets, options | {"model": model})]
        rows.append([name, f"{len(pairs)} cases, {steps} steps", f"{len(targets)} objects", *scores])
    heads = ["Set", "Taught on", "Left out", "Before: 1, 5, 10 clicks", "After"]
    print_table(f"Teaching for {MINUTES} minutes", heads, rows)
