"""What the server's user has chosen, and how a request is turned down."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    key: str = field(default="", repr=False)
    allowed_hosts: tuple[str, ...] = ()
    model: str | None = None
    threads: int = 0
    sessions: int = 8
    idle_seconds: float = 3600
    liveness_seconds: float = 60
    array_bytes: int = 4 * 10**9


class Refusal(Exception):
    """Any ValueError is one with the status 400."""

    def __init__(self, status: int, detail: str) -> None:
        super().__init__(detail)
        self.status = status
