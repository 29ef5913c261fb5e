"""Put the routes together behind the guard, and run them."""

import asyncio
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match
from starlette.types import ASGIApp, Receive, Scope, Send

from deadhead.errors import InputError
from deadhead.keywords import in_keywords
from deadhead.server import page_routes, routes
from deadhead.server.guard import Guard, error_response
from deadhead.server.office import Office
from deadhead.server.schemas import errors
from deadhead.version import __version__

_CLEARING_SECONDS = 60
_PARTING_SECONDS = 1  # after Ctrl-C, for answers that are on their way


def make_app(office: Office, host: str, token: str | None) -> FastAPI:
    limits = office.limits
    app = FastAPI(
        title="deadhead",
        version=__version__,
        description=f"A request may have {limits.upload_bytes / 1e6:g} MB, and {limits.waiting} "
        f"jobs may wait. Planning stops after {limits.plan_seconds:g} s. A job's plan is kept for "
        f"{limits.kept_seconds / 3600:g} hours, unless {limits.kept_jobs:,} jobs or "
        f"{limits.kept_bytes / 1e6:g} MB of plans are newer. A restart forgets all jobs.",
        docs_url=None,  # these two pages would load their scripts from outside
        redoc_url=None,
        redirect_slashes=False,
        responses=errors(401, 403),
        generate_unique_id_function=lambda route: route.name,
        lifespan=_clearing_out,
    )
    app.state.office = office
    app.include_router(routes.router)
    app.include_router(page_routes.router)
    app.add_middleware(_answering_head)
    app.add_middleware(Guard, host=host, token=token, most_bytes=limits.upload_bytes)
    for kind in (InputError, RequestValidationError, ClientDisconnect, HTTPException):
        app.add_exception_handler(kind, _refuse)
    if token:
        document = app.openapi()
        document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        document["security"] = [{"token": []}]
    return app


def _answering_head(app: ASGIApp) -> ASGIApp:
    """Monitors ask with HEAD, which FastAPI's routes refuse. Uvicorn leaves out the body."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        await app(_as_routed(scope, scope.get("method")), receive, send)

    return answer


def _as_routed(scope: Scope, method: str | None) -> Scope:
    return {**scope, "method": "GET" if method == "HEAD" else method}


async def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException) and error.status_code == 405:
        allowed = ", ".join(_methods_at(request))
        return error_response(405, f"This address takes only {allowed}.", {"Allow": allowed})
    if isinstance(error, HTTPException):
        return error_response(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return error_response(422, f"{first['loc'][-1]}: {first['msg']}.")
    return error_response(422, in_keywords(str(error)))


def _methods_at(request: Request) -> list[str]:
    """Starlette names only those of the first route with this path."""
    return [
        method
        for method in ("GET", "HEAD", "POST", "DELETE")
        if any(
            route.matches(_as_routed(request.scope, method))[0] is Match.FULL
            for route in request.app.routes
        )
    ]


@asynccontextmanager
async def _clearing_out(app: FastAPI) -> AsyncIterator[None]:
    """Old plans must leave memory even if nobody calls."""

    async def again_and_again() -> None:
        while True:
            await asyncio.sleep(_CLEARING_SECONDS)
            app.state.office.shelf.clear_out()

    task = asyncio.create_task(again_and_again())
    yield
    task.cancel()


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(
            f"Can't listen on {host}, port {port}: {reason}. Give another --port or --host."
        ) from None
    # Connections inherit this. Without it, each answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def make_server(app: FastAPI) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        log_level="warning",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=_PARTING_SECONDS,
    )
    return uvicorn.Server(config)
