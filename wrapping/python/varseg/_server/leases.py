"""The sessions that are open, under their secret tokens. Only the event loop's thread touches this."""

import asyncio
import hashlib
import itertools
import logging
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from time import monotonic

from varseg._server.session import Session
from varseg._server.settings import Refusal, Settings

_log = logging.getLogger("varseg-serve")


class Lease:
    def __init__(self, number: int, settings: Settings) -> None:
        self.number, self._settings = number, settings
        self.session = Session(number, settings)
        self.used = self.heard = monotonic()
        self._turn = asyncio.Lock()

    @property
    def remaining_seconds(self) -> float:
        return max(self.used + self._settings.idle_seconds - monotonic(), 0.0)

    @property
    def has_expired(self) -> bool:
        is_silent = monotonic() - self.heard > self._settings.liveness_seconds
        return (is_silent or self.remaining_seconds == 0) and not self._turn.locked()

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[Session]:
        """One request at a time, so that a session never holds more than one body."""
        async with self._turn:
            try:
                yield self.session
            finally:
                self.used = self.heard = monotonic()


def _digest(token: str) -> bytes:
    """A look-up by the token itself would take a time that depends on it."""
    return hashlib.sha256(token.encode()).digest()


class Leases:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._open: dict[bytes, Lease] = {}
        self._numbers = itertools.count(1)

    def claim(self) -> str:
        self.sweep()
        if len(self._open) >= self._settings.sessions:
            remedy = "Close one, or start it with a larger --max-sessions."
            raise Refusal(503, f"All {self._settings.sessions} sessions of this varseg server are in use. {remedy}")
        token = secrets.token_urlsafe(32)
        lease = self._open[_digest(token)] = Lease(next(self._numbers), self._settings)
        _log.info("session %d: opened", lease.number)
        return token

    def find(self, token: str) -> Lease:
        """It counts as a sign of life."""
        self.sweep()
        lease = self._open.get(_digest(token))
        if lease is None:
            raise Refusal(410, "This varseg session has expired, or never was. Connect again.")
        lease.heard = monotonic()
        return lease

    def release(self, token: str) -> None:
        if lease := self._open.pop(_digest(token), None):
            _log.info("session %d: closed", lease.number)

    def sweep(self) -> None:
        for digest in [digest for digest, lease in self._open.items() if lease.has_expired]:
            _log.info("session %d: expired", self._open.pop(digest).number)
