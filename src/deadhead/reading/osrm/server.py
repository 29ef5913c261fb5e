"""One question to an OSRM server, with a time-out and a few more tries."""

import base64
import http.client
import json
import re
import time
from typing import Any, NoReturn
from urllib import error, parse, request

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.reading.wording import printable
from deadhead.version import __version__

FIRST_SECONDS, SECONDS = 10.0, 120.0  # to wait for a first sign of life, and for any later answer
PAUSES = (0.5, 2.0)  # before each further try
_BUSY = {408, 429, 500, 502, 503, 504}
_TOO_LONG = {413, 414, 431}  # from a proxy in front of the server
_LOOPBACK = re.compile(r"localhost|127\.[\d.]+|::1")
# People paste a whole question. osrm-routed ignores the profile in it, but a proxy may not.
_SERVICE = re.compile(r"/(?:table|route|nearest)/v1/([^/]+).*")


class TooBig(Exception):
    """The server wants smaller questions."""


class NoWay(Exception):
    """The server has no route for the question."""


class _Stay(request.HTTPRedirectHandler):
    """The user's places go only to the address that they gave."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class Server:
    def __init__(self, address: str) -> None:
        try:
            parts = parse.urlsplit(address.strip())
            host = parts.netloc.rpartition("@")[2].encode("idna").decode()
            if not parts.hostname or parts.port == 0 or re.search(r"\s", host):
                raise ValueError
        except ValueError:
            raise InputError("--roads is no valid address. Write it as http://HOST:PORT") from None
        service = _SERVICE.search(parts.path)
        path = parse.quote(_SERVICE.sub("", parts.path).rstrip("/"), safe="/%")
        # Without any password or key, since it ends up in plans and messages.
        self.name = f"{parts.scheme}://{host}{path}"
        self._profile = parse.quote(service[1], safe="%") if service else "driving"
        self._query = {} if service else dict(parse.parse_qsl(parts.query))
        self._headers = {"User-Agent": f"deadhead/{__version__}"}
        if parts.username:
            login = parse.unquote_to_bytes(f"{parts.username}:{parts.password or ''}")
            self._headers["Authorization"] = f"Basic {base64.b64encode(login).decode()}"
        proxies: dict[str, str] | None = {} if _LOOPBACK.fullmatch(parts.hostname) else None
        self._opener = request.build_opener(_Stay, request.ProxyHandler(proxies))
        self._seconds = FIRST_SECONDS

    def ask(self, service: str, spots: Floats, **options: str) -> dict[str, Any]:
        """Return the answer about these latitudes and longitudes, or raise `TooBig` or `NoWay`."""
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in spots.tolist())
        query = parse.urlencode(self._query | options | {"generate_hints": "false"}, safe=";,")
        status, body = self._fetch(f"{self.name}/{service}/v1/{self._profile}/{places}?{query}")
        self._seconds = SECONDS
        try:
            answer = json.loads(body)
        except (ValueError, RecursionError):
            answer = None
        code = answer.get("code") if isinstance(answer, dict) else None
        if code == "Ok":
            return answer
        if code == "TooBig" or status in _TOO_LONG:
            raise TooBig
        if code in ("NoRoute", "NoTable"):
            raise NoWay
        if code is None:
            self.refuse(f"answers with HTTP {status}, and not as OSRM does", "Check the address")
        cure = "Give it a map that covers all places" if code == "NoSegment" else "See its log"
        self.refuse(f"reports {printable(code)}: {printable(answer.get('message'), 200)}", cure)

    def refuse(self, problem: str, cure: str) -> NoReturn:
        raise InputError(f"The server {self.name} {problem.rstrip('.')}. {cure}.")

    def _fetch(self, url: str) -> tuple[int, bytes]:
        for pause in (0.0, *PAUSES):
            time.sleep(pause)
            try:
                status, body = self._get(url)
            except (OSError, http.client.HTTPException) as failure:
                reason = getattr(failure, "reason", failure)
                trouble = getattr(reason, "strerror", None) or str(reason) or "cut off"
                continue
            if status not in _BUSY:
                return status, body
            trouble = f"HTTP {status}"
        self.refuse(
            f"gives no answer, in {1 + len(PAUSES)} tries ({printable(trouble, 120)})",
            "Check the address, and that osrm-routed is running there",
        )

    def _get(self, url: str) -> tuple[int, bytes]:
        try:
            response = self._opener.open(
                request.Request(url, None, self._headers), None, self._seconds
            )
        except error.HTTPError as refusal:  # OSRM's own errors come as HTTP 400, with a body
            response = refusal
        with response:
            return response.status, response.read()
