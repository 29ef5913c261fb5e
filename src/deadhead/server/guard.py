"""Turn away what is not for this server, before anything else reads it."""

import ipaddress
import json
import re
import secrets
import socket
from typing import Any

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from deadhead.server.limits import Refusal

# The page must load to ask for the token, and a supervisor's probe has none.
_OPEN = re.compile(r"/|/health|/page/\w+\.(?:js|css)")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?")
_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    # The report, which the page shows in a frame, has its scripts and styles inline.
    "Content-Security-Policy": "default-src 'none'; script-src 'self' 'unsafe-inline'; "
    "style-src 'self' 'unsafe-inline'; img-src data:; connect-src 'self'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
}


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def is_ours(named: str, listening_on: str) -> bool:
    """Tell whether a `Host` header names this server.

    Another site can point a name of its own at our address, and its scripts could then read our
    answers. It can't do that with an address, which routers and containers may well change.
    """
    if not (match := _HOST.fullmatch(named.lower())):
        return False
    name = match[1] or match[2]
    if is_loopback(name) or is_loopback(listening_on):
        return is_loopback(name)
    machine = socket.gethostname().lower()
    return bool(_address(name)) or name in (listening_on.lower(), machine, f"{machine}.local")


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def error_response(status: int, message: str, headers: Any = None) -> Response:
    extra = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}}.get(status, headers)
    return Response(json.dumps({"error": message}), status, extra, "application/json")


class Guard:
    def __init__(self, app: ASGIApp, host: str, token: str | None, most_bytes: int) -> None:
        self._app, self._host, self._token, self._most_bytes = app, host, token, most_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        received = 0

        async def counted() -> Message:  # a chunked body states no length
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            self._check_size(received)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        try:
            self._check(Headers(scope=scope), scope["path"])
            await self._app(scope, counted, with_headers)
        except Refusal as refusal:
            await error_response(refusal.status, refusal.message)(scope, receive, with_headers)

    def _check(self, headers: Headers, path: str) -> None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not is_ours(host, self._host):
            raise Refusal(403, "The Host header names another server. Use this one's own address.")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise Refusal(403, "The Origin header names another site, and only this one may ask.")
        if self._token and not _OPEN.fullmatch(path):
            scheme, _, token = headers.get("authorization", "").partition(" ")
            is_right = secrets.compare_digest(token.strip().encode(), self._token.encode())
            if not (is_right and scheme.lower() == "bearer"):
                raise Refusal(401, "This server needs its token, as Authorization: Bearer TOKEN.")
        if (length := headers.get("content-length", "")).isdecimal():
            self._check_size(int(length))

    def _check_size(self, size: int) -> None:
        if size > self._most_bytes:
            raise Refusal(
                413,
                f"The upload is larger than the limit of {self._most_bytes / 1e6:g} MB. Zip the "
                "files, or remove the rows and columns that are not needed.",
            )
