"""`deadhead serve`."""

from __future__ import annotations

import signal
import threading
import time
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from deadhead.display.terminal import say
from deadhead.errors import InputError
from deadhead.options import is_address

if TYPE_CHECKING:
    from deadhead.server.readiness import Readiness

_NEEDED = ("fastapi", "uvicorn", "python_multipart")
_PATIENCE_SECONDS = 20  # getting ready takes less, unless kernels have to be compiled


def serve(
    host: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="Where to listen. Any but loopback needs --token."),
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any that is free.")
    ] = 8000,
    token: Annotated[
        str | None,
        typer.Option(
            metavar="TEXT", envvar="DEADHEAD_TOKEN", help="A secret that clients must send."
        ),
    ] = None,
    roads: Annotated[
        str | None,
        typer.Option(
            metavar="SOURCE", help="Plan on an OpenStreetMap extract, or your OSRM's URL."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Plan on this Dask cluster.")
    ] = None,
) -> None:
    """Serve a page for dispatchers, and plan over HTTP for programs."""
    if not all(map(find_spec, _NEEDED)):
        # Naming the extra would need a clone, which one who has a wheel or a git URL lacks.
        raise InputError(
            "deadhead serve needs FastAPI and Uvicorn. Install them: "
            "pip install --upgrade fastapi uvicorn python-multipart"
        )
    from deadhead.server.app import listen, make_app, make_server
    from deadhead.server.limits import Limits
    from deadhead.server.office import Office
    from deadhead.server.readiness import kinds_for

    _check_token(token, host)
    roads = roads if roads is None or is_address(roads) else _map_path(roads)
    with (
        listen(host, port) as listener,
        closing(Office(Limits(), kinds_for(roads), roads, scheduler)) as office,
    ):
        server = make_server(make_app(office, host, token))
        # It may come before Uvicorn has its own handler. Uvicorn also raises it again once it has
        # shut down, which would leave the workers unclosed.
        signal.signal(signal.SIGTERM, lambda *_: setattr(server, "should_exit", True))
        name = f"[{host}]" if ":" in host else host
        say(f"Serving on http://{name}:{listener.getsockname()[1]}/ until Ctrl-C.")
        threading.Thread(target=_tell_when_ready, args=(office.readiness,), daemon=True).start()
        server.run([listener])


def _check_token(token: str | None, host: str) -> None:
    from deadhead.server.guard import is_loopback

    if token is None and not is_loopback(host):
        raise InputError(
            f"Others could reach the server on {host or 'every address'}, so it needs a secret. "
            "Add --token TEXT, or set DEADHEAD_TOKEN."
        )
    if token is not None and not (token and all("!" <= letter <= "~" for letter in token)):
        raise InputError("--token must be ASCII letters, digits and signs, without spaces.")


def _map_path(roads: str) -> str:
    from deadhead.reading.roads.driving import check_map

    path = Path(roads).expanduser()
    check_map(path, roads)
    return str(path.absolute())


def _tell_when_ready(readiness: Readiness) -> None:
    began, has_explained = time.monotonic(), False
    while readiness.progress < 1 and not readiness.trouble:
        if not has_explained and time.monotonic() > began + _PATIENCE_SECONDS:
            say("Compiling for this machine, once. Until that is done, plans take longer.")
            has_explained = True
        time.sleep(0.2)
    if not readiness.trouble:
        say("Ready.")
