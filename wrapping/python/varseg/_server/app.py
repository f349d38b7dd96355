"""The web application: the guard, the leases, and reading a request within its limit."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any

from fastapi import Depends, FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse

from varseg._server.guard import admit
from varseg._server.leases import Lease, Leases
from varseg._server.routes import CAPABILITIES, WITH_ARRAY, WITH_JSON, Call, Route
from varseg._server.settings import Refusal, Settings

_log = logging.getLogger("varseg-serve")
_JSON_BYTES = 1 << 16
_STALL_SECONDS = 120
_SWEEP_SECONDS = 5


async def _read(request: Request, most_bytes: int) -> bytearray:
    too_large = Refusal(413, f"The request is larger than the {most_bytes:,} bytes that {request.url.path} takes.")
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise too_large
    body, has_more = bytearray(), True
    while has_more:
        try:
            message = await asyncio.wait_for(request.receive(), _STALL_SECONDS)
        except asyncio.TimeoutError:
            raise Refusal(408, "The request stalled. Send it again.") from None
        if message["type"] == "http.disconnect":
            raise ValueError("The request was broken off.")
        body += message.get("body", b"")
        has_more = message.get("more_body", False)
        if len(body) > most_bytes:
            raise too_large
    return body


async def _refuse(request: Request, error: Exception) -> Response:
    """Viewers show the text for few statuses, so the log has it too."""
    status, detail = error.status if isinstance(error, Refusal) else 400, str(error)
    if isinstance(error, MemoryError):
        status, detail = 413, "The server has not enough memory for this. Crop the image, or close another session."
    _log.warning("refused %s with %d: %s", request.scope["route"].path, status, detail)
    return JSONResponse({"detail": detail}, status, {"WWW-Authenticate": "Bearer"} if status == 401 else None)


def _token_of(request: Request) -> str:
    return request.headers.get("x-lease-token", "")


def _add_lease_routes(app: FastAPI, leases: Leases, settings: Settings) -> None:
    def status_of(lease: Lease) -> dict[str, Any]:
        return {"remaining_seconds": lease.remaining_seconds, "idle_timeout_seconds": settings.idle_seconds}

    @app.get("/healthz")
    async def health() -> dict[str, Any]:
        return {"ok": True}

    @app.get("/capabilities")
    async def capabilities() -> dict[str, Any]:
        return CAPABILITIES

    @app.post("/claim")
    async def claim() -> dict[str, Any]:
        return {
            "lease_token": leases.claim(),
            "idle_timeout_seconds": settings.idle_seconds,
            "liveness_timeout_seconds": settings.liveness_seconds,
            "max_sessions": settings.sessions,
        }

    @app.post("/release")
    async def release(request: Request) -> dict[str, Any]:
        leases.release(_token_of(request))
        return {"released": True}

    @app.post("/heartbeat")
    @app.get("/lease_status")
    async def status(request: Request) -> dict[str, Any]:
        return status_of(leases.find(_token_of(request)))


def _endpoint(route: Route, body_bytes: int, leases: Leases, settings: Settings) -> Callable[..., Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        async with leases.find(_token_of(request)).turn() as session:
            call = Call(
                session, await _read(request, body_bytes), request.headers.get("x-meta", ""), settings.array_bytes
            )
            return await run_in_threadpool(route, call)

    return endpoint


def make_app(settings: Settings) -> FastAPI:
    leases = Leases(settings)

    async def guard(request: Request) -> None:
        admit(request.headers, request.scope["route"].path, settings)

    async def sweep() -> None:
        """So that a scan leaves the memory even if nobody calls again."""
        while True:
            await asyncio.sleep(_SWEEP_SECONDS)
            leases.sweep()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        sweeper = asyncio.create_task(sweep())
        yield
        sweeper.cancel()

    app = FastAPI(lifespan=lifespan, dependencies=[Depends(guard)], openapi_url=None, redirect_slashes=False)
    for kind in (Refusal, ValueError, MemoryError):
        app.add_exception_handler(kind, _refuse)
    _add_lease_routes(app, leases, settings)
    # Noise does not compress, and each chunk has a header.
    for routes, body_bytes in ((WITH_JSON, _JSON_BYTES), (WITH_ARRAY, settings.array_bytes + _JSON_BYTES)):
        for path, route in routes.items():
            app.add_api_route(path, _endpoint(route, body_bytes, leases, settings), methods=["POST"])
    return app
