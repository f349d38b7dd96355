"""Runs the scripted user's habits over the groups, an image at a time in each of several processes."""

import multiprocessing
import sys
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import sheets
from groups import Data
from habits import HABITS, Run, drive, steadiness
from sitting import Sitting, open_editor
from targets import Source, Target

Task = tuple[str, str, str]  # a habit, a group and a set
Job = tuple[Path, dict[Source, list[Task]]]


@dataclass(frozen=True)
class Settings:
    salt: int
    options: dict[str, Any]  # the editor's
    pictured: bool  # whether the contact sheets are wanted


def tasks_of(data: Data, patterns: Iterable[str]) -> list[Task]:
    """Those that match any HABIT/GROUP/SET. A part that is empty or left out matches all."""
    every = [(habit, group, name) for habit in HABITS for group in HABITS[habit].groups for name in data.groups[group]]
    wanted: set[Task] = set()
    for pattern in patterns:
        parts = [*pattern.split("/"), "", ""][:3]
        matches = {task for task in every if all(part in ("", name) for part, name in zip(parts, task, strict=True))}
        if not matches:
            known = "; ".join(f"{name} has {', '.join(habit.groups)}" for name, habit in HABITS.items())
            raise SystemExit(f"Nothing matches {pattern}: {known}.")
        wanted |= matches
    return [task for task in every if task in wanted]


def jobs_of(data: Data, tasks: list[Task]) -> list[Job]:
    """The largest files first, so that the workers end together."""
    jobs: dict[Path, dict[Source, list[Task]]] = {}
    for task in tasks:
        for source in data.groups[task[1]][task[2]]:
            for file in source.files(data.folder, data.limit):
                jobs.setdefault(file, {}).setdefault(source, []).append(task)
    return sorted(jobs.items(), key=lambda job: -job[0].stat().st_size)


def run_task(task: Task, target: Target, settings: Settings) -> Run:
    run = Run(*task, target.name)
    options: dict[str, Any] = {"threads": 1, **settings.options, **HABITS[run.habit].options}
    if run.habit == "steady":
        run.scores = steadiness(partial(open_editor, **options), target, settings.salt)
        return run
    shots = sheets.shots(target) if settings.pictured and task[:2] in sheets.SHOWN else None
    return drive(run, Sitting(open_editor(target, **options), target), settings.salt, shots)


def run_job(job: Job, settings: Settings) -> tuple[list[Run], list[str]]:
    """Also the failures, so that one does not cost all the other results."""
    runs, failures = [], []
    for source, tasks in job[1].items():
        for target in source.targets(job[0]):
            for task in tasks:
                try:
                    runs.append(run_task(task, target, settings))
                except (ValueError, RuntimeError, MemoryError) as error:
                    failures.append(f"{'/'.join(task)} {target.name}: {error}")
    return runs, failures


def run_all(data: Data, tasks: list[Task], settings: Settings, workers: int) -> tuple[list[Run], list[str]]:
    jobs, runs, failures = jobs_of(data, tasks), list[Run](), list[str]()
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
        for count, (done, failed) in enumerate(pool.map(partial(run_job, settings=settings), jobs), 1):
            runs += done
            failures += failed
            if count % 10 == 0:
                print(f"{count} of {len(jobs)} images", file=sys.stderr)
    return sorted(runs, key=lambda run: (tasks.index((run.habit, run.group, run.set)), run.name)), failures
