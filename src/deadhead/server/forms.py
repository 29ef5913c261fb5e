"""Read a request's body, a multipart form or one JSON object, into the keywords of an order."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from deadhead.errors import InputError
from deadhead.server.order import ENTRIES, REQUIRED, Shape
from deadhead.upload import Upload

_MOST_FILES, _MOST_FIELDS = 50, 500
_LONGEST_NAME = 100
_LARGEST = 1e18  # beyond any option, and safe to make a float of
_SWITCHES = {"true": True, "1": True, "on": True, "false": False, "0": False, "off": False}
_WANTED: dict[Shape, str] = {
    "file": "an uploaded file, or in JSON its content. The server opens no path or address",
    "files": "uploaded files, or in JSON their content. The server opens no path or address",
    "number": "a number",
    "whole": "a whole number",
    "switch": "true or false",
    "text": "text",
    "figure": "a number or text",
    "texts": 'a list of headers, such as ["Booked at"]',
    "pairs": 'an object of fields and headers, such as {"due": "Deliver by"}',
}


async def read_keywords(request: Request) -> dict[str, Any]:
    if stray := [key for key in request.query_params if key.replace("-", "_") in ENTRIES]:
        raise InputError(f"{stray[0]} is not read from the address. Put it into the form or JSON.")
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        given = {key: _from_form(key, values) for key, values in (await read_form(request)).items()}
    else:
        given = await run_in_threadpool(_from_json, await request.body())
    given = {key: _checked(key, value) for key, value in given.items() if value is not None}
    if missing := [key for key in REQUIRED if key not in given]:
        raise InputError(f"There is no {missing[0]} table. Send both requests and fleet.")
    return given


async def read_form(request: Request) -> dict[str, list[str | Upload]]:
    """Return each field's values. Those that a browser sends for an empty control are left out."""
    values: dict[str, list[str | Upload]] = {}
    try:
        async with request.form(max_files=_MOST_FILES, max_fields=_MOST_FIELDS) as form:
            for key, part in form.multi_items():
                value = await _upload(key, part) if isinstance(part, UploadFile) else part
                if value:
                    values.setdefault(key, []).append(value)
    except (HTTPException, ValueError, LookupError, ClientDisconnect) as error:
        raise InputError(f"The form can't be read: {getattr(error, 'detail', error)}") from None
    return values


async def _upload(key: str, part: UploadFile) -> Upload | None:
    content, name = await part.read(), re.split(r"[/\\]", part.filename or "")[-1]
    name = "".join(filter(str.isprintable, name))[-_LONGEST_NAME:]
    return Upload(name or f"the {key} file", content) if name or content else None


def _from_form(key: str, values: list[str | Upload]) -> Any:
    """Give text the type that JSON would have. What doesn't fit is left for `_checked`."""
    shape = _shape(key)
    texts = [value for value in values if isinstance(value, str)]
    if shape in ("texts", "pairs") and len(texts) == len(values):
        with suppress(ValueError, RecursionError):
            if len(texts) == 1 and isinstance(parsed := json.loads(texts[0]), list | dict):
                return parsed
        are_pairs = shape == "pairs" and all("=" in text for text in texts)
        return dict(text.split("=", 1) for text in texts) if are_pairs else texts
    if shape == "files":
        return values
    if len(values) > 1:
        raise InputError(f"{key} is given {len(values)} times. Keep one of them.")
    parsers: dict[Shape, Callable[[str], Any]] = {
        "number": float,
        "whole": int,
        "switch": lambda text: _SWITCHES[text.lower()],
    }
    with suppress(ValueError, LookupError):
        return parsers[shape](texts[0])
    return values[0]


def _from_json(body: bytes) -> dict[str, Any]:
    try:
        content = json.loads(body)
        if isinstance(content, dict):
            return {key: _files_within(key, value) for key, value in content.items()}
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"The body is neither a multipart form nor valid JSON: {error}.") from None
    raise InputError('The JSON must be one object, such as {"requests": [...], "fleet": [...]}.')


def _files_within(key: str, value: Any) -> Any:
    """Make a file of each table, so that no text within it can ever be taken for a path."""

    def as_file(content: Any, name: str) -> Any:
        is_content = isinstance(content, list | dict) and key != "settings"
        return Upload(name, json.dumps(content).encode()) if is_content else content

    if _shape(key) == "files" and value is not None:
        return [as_file(each, key) for each in (value if isinstance(value, list) else [value])]
    if _shape(key) == "file":
        return as_file(value, key if key == "start_from" else f"the {key} table")
    return value


def _shape(key: str) -> Shape:
    if key not in ENTRIES:
        raise InputError(f"There is no field {key[:60]!r}. The fields are {', '.join(ENTRIES)}.")
    return ENTRIES[key].shape


def _checked(key: str, value: Any) -> Any:
    if _fits(value, shape := _shape(key)):
        return value
    if key == "roads":
        raise InputError(
            "roads must be true or false. The server opens no path or address, and knows only the "
            "roads that it was started with."
        )
    raise InputError(f"{key} must be {_WANTED[shape]}.")


def _fits(value: Any, shape: Shape) -> bool:
    match shape:
        case "file":
            return isinstance(value, Upload)
        case "files":
            return all(_fits(each, "file") for each in value)
        case "switch":
            return isinstance(value, bool)
        case "number":
            return type(value) in (int, float) and abs(value) < _LARGEST
        case "whole":
            return type(value) is int and abs(value) < _LARGEST
        case "text":  # JSON can spell half of a surrogate pair, which is no text
            return isinstance(value, str) and not re.search("[\ud800-\udfff]", value)
        case "figure":
            return _fits(value, "number") or _fits(value, "text")
        case "texts":
            return isinstance(value, list) and all(_fits(each, "text") for each in value)
        case "pairs":
            return isinstance(value, dict) and _fits([*value, *value.values()], "texts")
