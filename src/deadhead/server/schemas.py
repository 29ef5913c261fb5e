"""The shapes of requests and answers, for the OpenAPI document."""

from typing import Any

from pydantic import BaseModel, Field

from deadhead.server.job import State
from deadhead.server.order import ENTRIES, REQUIRED, Entry, Shape

_BINARY = {"type": "string", "format": "binary"}
_TEXTS = {"type": "array", "items": {"type": "string"}}
_RECORDS = {"type": "array", "items": {"type": "object"}}
_IN_JSON: dict[Shape, dict[str, Any]] = {
    "file": {"anyOf": [_RECORDS, {"type": "object"}]},
    "files": {"anyOf": [_RECORDS, {"type": "object"}]},
    "number": {"type": "number", "minimum": 0},
    "whole": {"type": "integer", "minimum": 0},
    "switch": {"type": "boolean"},
    "text": {"type": "string"},
    "figure": {"type": ["number", "string"]},
    "texts": _TEXTS,
    "pairs": {"type": "object", "additionalProperties": {"type": "string"}},
}
_IN_FORM: dict[Shape, dict[str, Any]] = _IN_JSON | {
    "file": _BINARY,
    "files": {"type": "array", "items": _BINARY},
    "figure": {"type": "string"},
    "pairs": _TEXTS | {"title": "FIELD=HEADER for each, or one JSON object"},
}
_EXAMPLE = {
    "requests": [{"id": "a", "pickup_x": 1, "pickup_y": 0, "dropoff_x": 5, "dropoff_y": 0}],
    "fleet": [{"id": "van", "x": 0, "y": 0, "speed": 2}],
}
_ERRORS = {
    401: "The token is missing or wrong",
    403: "The Host or Origin header is foreign",
    404: "There is no such job, or no longer",
    409: "The job has no plan",
    413: "The upload, the time asked for or the time that a first plan takes is past the limit",
    422: "The input can't be used",
    429: "The queue is full",
    500: "The worker died",
    503: "No worker can be reached",
    507: "The worker ran out of memory",
}


class Error(BaseModel):
    error: str


class Health(BaseModel):
    ready: bool = Field(description="Whether it can plan without compiling.")
    progress: float = Field(description="The share of getting ready that is done.")
    error: str | None = None


class Status(BaseModel):
    id: str
    state: State
    seconds: float = Field(description="For how long it has run.")
    phase: str | None = None
    compiling: bool = Field(False, description="Whether it is compiling for a new kind of problem.")
    cost: float | None = Field(None, description="The objective's figure for the best plan so far.")
    bound: float | None = Field(None, description="No plan has a lower figure.")
    gap: float | None = Field(None, description="cost / bound - 1.")
    unassigned: int = 0
    summary: str = Field("", description="How it stands, in words.")
    error: str | None = None


def errors(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Error, "description": _ERRORS[status]} for status in statuses}


def _object(is_json: bool) -> dict[str, Any]:
    def described(key: str, entry: Entry) -> dict[str, Any]:
        schema = (_IN_JSON if is_json else _IN_FORM)[entry.shape]
        schema = schema | ({"enum": list(entry.choices)} if entry.choices else {})
        if is_json and key not in REQUIRED:  # null is as if it were not given
            schema = {"anyOf": [schema, {"type": "null"}]}
        return schema | {"description": entry.meaning}

    keys = [key for key in ENTRIES if not (is_json and key == "settings")]
    return {
        "type": "object",
        "properties": {key: described(key, ENTRIES[key]) for key in keys},
        "required": list(REQUIRED),
        "additionalProperties": False,
    }


def _body(content: dict[str, Any]) -> dict[str, Any]:
    return {"requestBody": {"required": True, "content": content}}


ORDER = _body(
    {
        "application/json": {"schema": _object(is_json=True), "example": _EXAMPLE},
        "multipart/form-data": {"schema": _object(is_json=False)},
    }
)
ONE_FILE = _body(
    {
        "multipart/form-data": {
            "schema": {"type": "object", "properties": {"file": _BINARY}, "required": ["file"]}
        }
    }
)
