"""Runs jobs off the window's thread, one at a time and in the order given."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from qtpy.QtCore import QObject, Qt, Signal


class Worker(QObject):
    busy = Signal(bool)
    failed = Signal(object)
    _finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._thread = ThreadPoolExecutor(1, "varseg")
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.pending: deque[tuple[Future[Any], Callable[[Any], None], Callable[[], object] | None]] = deque()

    def submit(
        self, job: Callable[[], Any], then: Callable[[Any], None], otherwise: Callable[[], object] | None = None
    ) -> None:
        """`then` gets the job's result on the window's thread. If it raises, `otherwise` runs and `failed` is sent."""
        self.pending.append((self._thread.submit(job), then, otherwise))
        self.pending[-1][0].add_done_callback(lambda _: self._finished.emit())
        self.busy.emit(True)

    def wait(self) -> None:
        """Until every job so far is done and delivered."""
        wait([future for future, *_ in self.pending])
        self._deliver()

    def _deliver(self) -> None:
        while self.pending and self.pending[0][0].done():
            future, then, otherwise = self.pending.popleft()
            self.busy.emit(bool(self.pending))
            if future.exception() is None:
                then(future.result())
                continue
            if otherwise:
                otherwise()
            self.failed.emit(future.exception())


def plain_words(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory. Close other images, or crop this one."
    return str(error) if isinstance(error, ValueError | TypeError | OSError) else f"{type(error).__name__}: {error}"
