"""A whole study: from the table to the results."""

import os
from pathlib import Path
from typing import Any

from varseg import _core
from varseg._cohort.cases import CaseResult, Flags, kinds_of, read_cases, repeats, with_absolute_paths
from varseg._cohort.cluster import client_for, run_cases
from varseg._cohort.summary import MEASURES, RESULTS, write_measures, write_results, write_sheet
from varseg._cohort.work import Plan, request_for
from varseg._options import METHODS, count_of, errors_with_keywords, keyword, texts_of
from varseg._progress import reporting
from varseg._types import FilePath, Progress

ENDINGS = (".nii.gz", ".nii", ".nrrd", ".seg.nrrd", ".mha", ".mgz", ".dcm", ".png", ".tif", ".ome.tif")


def shared_flags(method: _core.Method, options: dict[str, Any]) -> tuple[Flags, tuple[str, ...]]:
    """The flags for all cases, and the soft outputs to write."""
    kinds, described = kinds_of(method), {option.flag: option for option in method.options}
    left = {name.replace("_", "-"): value for name, value in options.items() if value is not None}
    outputs = tuple(output.flag for output in method.outputs if left.pop(output.flag, False))
    flags = {}
    for flag, value in left.items():
        if flag not in kinds or flag == "image":
            raise TypeError(f"{keyword(flag)} is no option of {method.command}.")
        if flag in described:
            flags[flag] = texts_of(described[flag], value)
            continue
        values = value if repeats(kinds[flag]) and isinstance(value, list | tuple) else [value]
        if flag != "series" and not all(isinstance(each, str | os.PathLike) for each in values):
            raise TypeError(f"{keyword(flag)} takes a path or a name here, since the workers read the files.")
        flags[flag] = [os.fspath(each) if isinstance(each, os.PathLike) else str(each) for each in values]
    request_for(method, flags)
    return with_absolute_paths(flags, kinds, Path.cwd()), outputs


def _prepare(folder: Path, table: Path) -> None:
    if table.resolve() in ((folder / RESULTS).resolve(), (folder / MEASURES).resolve()):
        raise ValueError(f"The results would overwrite {table}. Rename it, or choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    if not os.access(folder, os.W_OK):
        raise ValueError(f"Cannot write to {folder}. Choose another folder.")


def batch(
    method: str,
    cases: FilePath,
    outdir: FilePath,
    *,
    scheduler: Any = None,
    workers: int | None = None,
    threads: int = 1,
    ending: str = ".nii.gz",
    progress: Progress = True,
    **options: Any,
) -> list[CaseResult]:
    """Run one method on every row of a table, and return the results in the rows' order.

    Each case gets a folder in `outdir`, beside `results.csv`, `measures.csv` and the contact sheet `index.html`. A case
    that fails is recorded and raises nothing. One whose files and options are as they were in an earlier run is not
    segmented again.

    Parameters
    ----------
    method
        "segment", "trust-region", "normalized-cut", "mixture" or "level-set".
    cases
        A CSV file with a column "image". Other columns are named like the method's keywords, and "reference" names
        labels to compare with.
    scheduler
        The address of a Dask scheduler, or a Dask cluster or client. By default a local cluster is started.
    workers
        The local cluster's processes. By default they fill the cores.
    threads
        For each case.
    ending
        Of the label images' names, which gives their format.
    progress
        True for a bar, or a function that is called with the share of the cases that have finished.
    options
        The method's keywords, for the cases that leave them empty. `probabilities=True` writes that soft output.

    Returns
    -------
    list of CaseResult

    Examples
    --------
    >>> with open("cases.csv", "w") as table:
    ...     print("case,image,mask", "s01,head.nii.gz,brain.nii.gz", sep="\\n", file=table)
    >>> [case.status for case in varseg.batch("mixture", "cases.csv", "study", workers=1, progress=False)]
    ['done']
    """
    described = METHODS.get(str(method).replace("_", "-"))
    if described is None:
        raise ValueError(f"{method!r} is no method. Name one of {', '.join(METHODS)}.")
    if ending not in ENDINGS:
        raise ValueError(f"The ending {ending!r} is not one of {', '.join(ENDINGS)}.")
    if workers is not None and scheduler is not None:
        raise ValueError("The number of workers is for a local cluster. Leave it out when you name a scheduler.")
    workers = None if workers is None else count_of(workers, "workers", lowest=1)
    with errors_with_keywords():
        shared, outputs = shared_flags(described, options)
    plan = Plan(described.command, Path(outdir).absolute(), ending, outputs, count_of(threads, "threads", lowest=1))
    listed = read_cases(Path(cases), described, shared)
    _prepare(plan.folder, Path(cases))

    finished = {}
    with client_for(scheduler, workers, plan.threads, len(listed)) as client, reporting(progress) as show:
        show(0.0)
        for place, result in run_cases(client, plan, listed):
            finished[place] = result
            show(len(finished) / len(listed))
    results = [finished[place] for place in range(len(listed))]
    write_results(plan.folder, listed, results)
    write_measures(plan.folder, listed, results)
    write_sheet(plan.folder, plan.command, results)
    return results
