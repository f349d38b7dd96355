"""The `varseg-serve` command."""

import argparse
import logging
import math
import os
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from varseg import _core
from varseg._script import Parser
from varseg._server.settings import Settings

_DEFAULTS = Settings()


def _within(kind: Callable[[str], float], lowest: float, highest: float = math.inf) -> Callable[[str], Any]:
    def number(text: str) -> float:
        if not (lowest <= kind(text) <= highest and math.isfinite(kind(text))):
            raise argparse.ArgumentTypeError(f"{text} is not from {lowest:g} to {highest:g}")
        return kind(text)

    return number


def _parser() -> argparse.ArgumentParser:
    about = "Lets the nnInteractive plug-ins of 3D Slicer, MITK and napari segment with varseg."
    parser = Parser(prog="varseg-serve", description=about, allow_abbrev=False)

    def add(flag: str, metavar: str, default: Any, text: str, kind: Callable[[str], Any] = str) -> None:
        parser.add_argument(flag, metavar=metavar, default=default, type=kind, help=f"{text} (default: {default})")

    add("--host", "ADDRESS", _DEFAULTS.host, "where to listen; any but loopback needs a key")
    add("--port", "N", 1527, "0 takes a free one", _within(int, 0, 65535))
    parser.add_argument("--key", help="what viewers must send. The variable VARSEG_KEY keeps it from other users' eyes")
    parser.add_argument("--model", metavar="FILE", help="a model in place of the built-in one")
    parser.add_argument("--allow-host", metavar="NAME", action="append", help="a further name of this server; repeats")
    add("--max-sessions", "N", _DEFAULTS.sessions, "viewers at once", _within(int, 1, 1000))
    add("--max-gb", "GB", _DEFAULTS.array_bytes / 1e9, "the largest image, unpacked", _within(float, 0.001))
    add("--idle-timeout", "SECONDS", _DEFAULTS.idle_seconds, "until an unused session ends", _within(float, 0.1))
    add("--threads", "N", _DEFAULTS.threads, "the most for each session; 0 is all", _within(int, 0, 1024))
    parser.add_argument("--version", action="version", version=_core.version)
    return parser


def _listen(host: str, port: int) -> socket.socket:
    listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    # Else an answer's body waits 40 ms for its header to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def main() -> int:
    parser = _parser()
    given = parser.parse_args()
    try:
        import uvicorn

        from varseg._server.app import make_app
        from varseg._server.guard import is_loopback
    except ImportError as error:
        sys.exit(f'varseg-serve needs {error.name}. Install it: pip install "varseg[serve]"')
    key = (given.key or os.environ.get("VARSEG_KEY", "")).strip()
    if not (key or is_loopback(given.host)):
        parser.error(f"--host {given.host} lets other machines in, so it needs a key: give --key, or set VARSEG_KEY")
    if not (key.isascii() and key.isprintable()):
        parser.error("the key travels in an HTTP header, so it takes only ASCII letters, digits and punctuation")
    settings = Settings(
        host=given.host,
        key=key,
        allowed_hosts=tuple(given.allow_host or ()),
        model=given.model,
        threads=given.threads,
        sessions=given.max_sessions,
        idle_seconds=given.idle_timeout,
        array_bytes=int(given.max_gb * 1e9),
    )
    try:
        if given.model is not None:
            _core.check_model(given.model)
        listener = _listen(given.host, given.port)
    except ValueError as error:
        sys.exit(f"varseg-serve: {error}")
    except OSError as error:
        sys.exit(f"varseg-serve: Cannot listen on {given.host}, port {given.port}: {error.strerror}. Choose another.")
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S", level=logging.INFO)
    host = f"[{given.host}]" if ":" in given.host else given.host
    print(f"varseg is at http://{host}:{listener.getsockname()[1]} until Ctrl-C", flush=True)
    # Longer than a client keeps a connection, so that the server never closes one that is about to be used.
    config = uvicorn.Config(
        make_app(settings), log_level="warning", ws="none", timeout_keep_alive=75, timeout_graceful_shutdown=5
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
    return 0


if __name__ == "__main__":
    sys.exit(main())
