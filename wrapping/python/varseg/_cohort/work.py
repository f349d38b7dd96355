"""What a worker does with one case."""

import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from varseg import _core
from varseg._cohort.cases import Case, CaseResult, Flags, kinds_of
from varseg._cohort.fingerprint import fingerprint
from varseg._measure import MEASURING, Row, rows_of
from varseg._options import METHODS

PREVIEW = "preview.png"
_REPORT = "report.json"
_STAMP = "case.json"
_READING = ("image", "series", "time-point", "image-channel", "nifti-form")


@dataclass(frozen=True)
class Plan:
    """What all cases share."""

    command: str
    folder: Path
    ending: str
    outputs: tuple[str, ...]
    threads: int


def request_for(method: _core.Method, flags: Flags) -> _core.Request:
    """Raises ValueError for an option that makes no sense."""
    request = _core.Request(method)
    for option in method.options:
        request.set_option(option, [os.fsencode(text) for text in flags.get(option.flag, [])])
    inputs = [image.flag for image in method.inputs]
    request.inputs = {flag: [os.fsencode(path) for path in flags[flag]] for flag in inputs if flag in flags}
    request.segments = {flag: flags[f"{flag}-segment"] for flag in inputs if f"{flag}-segment" in flags}
    request.image = os.fsencode(flags.get("image", [""])[0])
    request.series = flags.get("series", [""])[0]
    return request


def _read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None


def _measure(plan: Plan, case: Case, labels: Path, volumes: dict[int, float]) -> tuple[list[Row], list[str]]:
    """From the files, so that an earlier release's folder is measured too, and a new reference needs no new run."""
    reading = {flag: texts for flag, texts in case.flags.items() if flag in _READING}
    compared = {"reference": [case.reference]} if case.reference else {}
    found = sorted(label for label, volume in volumes.items() if volume > 0)
    if not (found or compared):
        return [], []
    try:
        request = request_for(MEASURING, reading | compared | {"labels": [str(labels)]})
        request.threads = plan.threads
        rows, said = rows_of(request)
    except ValueError as error:
        return [], [f"It was not measured. {error}"]
    if plan.ending == ".dcm":  # A SEG numbers its segments from 1.
        values = dict(enumerate(sorted(volumes), start=1))
        rows = [row | {"label": values.get(row["label"], row["label"])} for row in rows]
    # The method has said what there is to say about the image.
    return rows, [warning for warning in said if str(labels) in warning or (compared and case.reference in warning)]


def _segment(plan: Plan, case: Case, folder: Path) -> CaseResult:
    method = METHODS[plan.command]
    request = request_for(method, case.flags)
    labels = folder / f"labels{plan.ending}"
    soft_ending = ".nii.gz" if plan.ending.endswith((".png", ".tif", ".dcm")) else plan.ending.removeprefix(".seg")
    outputs = {flag: folder / f"{flag}{soft_ending}" for flag in plan.outputs}
    files = [labels, *outputs.values(), folder / PREVIEW, folder / _REPORT]
    stamp = {
        "format": "varseg-case",
        "format_version": 1,
        "fingerprint": fingerprint(plan.command, case.flags, kinds_of(method)),
        "files": [file.name for file in files],
    }
    is_current = (
        _read_json(folder / _STAMP) == stamp
        and all(file.is_file() for file in files)
        and _read_json(folder / _REPORT) is not None
    )
    if not is_current:
        folder.mkdir(exist_ok=True)
        # The stamp goes first and comes back last, so a worker that dies in between leaves the case to be done.
        (folder / _STAMP).unlink(missing_ok=True)
        for abandoned in folder.glob(".varseg-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        soft = {flag: bytes(path) for flag, path in outputs.items()}
        request.destinations = _core.Destinations(bytes(labels), soft, bytes(folder / _REPORT), bytes(folder / PREVIEW))
        request.threads = plan.threads
        request.run(lambda fraction: None)
        (folder / _STAMP).write_text(json.dumps(stamp, indent=2) + "\n")
    report = json.loads((folder / _REPORT).read_bytes())
    volumes = {int(label): volume for label, volume in report["volumes"].items()}
    measures, said = _measure(plan, case, labels, volumes)
    said = report["warnings"] + said
    return CaseResult(
        name=case.name,
        status="warning" if said else "done",
        folder=folder,
        message=" ".join(said),
        volumes=volumes,
        stop_reason=report["stop_reason"],
        seconds=report["seconds"],
        reused=is_current,
        measures=measures,
    )


def failure(plan: Plan, case: Case, cause: str) -> CaseResult:
    folder = plan.folder / case.folder_name
    stale = " Its folder still holds an earlier run's outputs." if (folder / _REPORT).exists() else ""
    return CaseResult(case.name, "failed", folder, cause + stale)


def run_case(plan: Plan, case: Case) -> CaseResult:
    if case.fault:
        return failure(plan, case, case.fault)
    try:
        return _segment(plan, case, plan.folder / case.folder_name)
    except OSError as error:
        return failure(plan, case, f"Cannot use {error.filename}: {error.strerror}.")
    except MemoryError:
        return failure(plan, case, "There is not enough memory. Use fewer workers, or a mask.")
    except ValueError as error:
        return failure(plan, case, str(error))
