"""Running cases on Dask."""

import logging
import sys
import types
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from varseg._cohort.cases import Case, CaseResult
from varseg._cohort.work import Plan, failure, run_case


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise ImportError('Cohorts need Dask. Install it: pip install "varseg[batch]"') from None
    return distributed


@contextmanager
def _without_main_script() -> Iterator[None]:
    """New processes would run the caller's script again. They need nothing of it, so it needs no __main__ guard."""
    script, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


@contextmanager
def _local_client(workers: int | None, threads: int, cases: int) -> Iterator[Any]:
    distributed = _distributed()
    from dask.system import CPU_COUNT

    with (
        _without_main_script(),
        distributed.LocalCluster(
            n_workers=min(workers or max(CPU_COUNT // threads, 1), cases),
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            memory_limit=None,  # A worker holds no data to spill, and the filters check their own need.
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@contextmanager
def client_for(scheduler: Any, workers: int | None, threads: int, cases: int) -> Iterator[Any]:
    distributed = _distributed()
    if isinstance(scheduler, distributed.Client):
        yield scheduler
    elif scheduler is None:
        with _local_client(workers, threads, cases) as client:
            yield client
    else:
        try:
            client = distributed.Client(scheduler, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ValueError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
        with client:
            yield client


def _attempt(plan: Plan, case: Case, marker: Path) -> CaseResult | None:
    """None if a worker has died on this attempt before: the marker outlives only a worker that dies."""
    if marker.exists():
        return None
    with suppress(OSError):  # The case itself will say what is wrong with the folder.
        marker.touch()
    try:
        return run_case(plan, case)
    finally:
        with suppress(OSError):
            marker.unlink()


def _round(client: Any, plan: Plan, cases: dict[int, Case]) -> Iterator[tuple[int, CaseResult | None]]:
    """Each case's place and result as they finish; None for one that a worker's death may be due to."""
    distributed = _distributed()
    markers = {place: plan.folder / f".running-{uuid.uuid4().hex}" for place in cases}
    places = {client.submit(_attempt, plan, case, markers[place], pure=False): place for place, case in cases.items()}
    try:
        for future in distributed.as_completed(list(places), loop=client.loop):
            place = places.pop(future)
            try:
                result = future.result()
            except distributed.KilledWorker:
                result = None
            except Exception as error:
                result = failure(plan, cases[place], f"{type(error).__name__}: {error}")
            future.release()
            yield place, result
    finally:
        for future in places:
            future.release()
        for marker in markers.values():
            with suppress(OSError):
                marker.unlink()


def run_cases(client: Any, plan: Plan, cases: list[Case]) -> Iterator[tuple[int, CaseResult]]:
    """Each case's place and result, once, as they finish.

    Dask gives a dead worker's cases to the others, but blames every case that the worker held. So each suspect runs
    once more at the end, alone, where a death can only be its own.
    """
    suspects = []
    for place, result in _round(client, plan, dict(enumerate(cases))):
        if result is None:
            suspects.append(place)
        else:
            yield place, result
    for suspect in suspects:
        for place, result in _round(client, plan, {suspect: cases[suspect]}):
            cause = "Each worker that tried it died, perhaps for lack of memory."
            yield place, result or failure(plan, cases[place], cause)
