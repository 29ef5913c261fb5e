"""The options, declared and checked once for the command and the library alike."""

import math
import numbers
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import time
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args

from deadhead.errors import InputError

Method = Literal[
    "auto", "pd-dfs", "pd-greedy", "pd-dgreedy", "greedy", "pd-euler", "two-speed", "single-depot"
]
Objective = Literal["travel-time", "finish-time", "vehicles", "cost", "even-work"]

MST_FACTOR = 7.0  # the paper's "MST k", as in its own experiments
_LARGEST_SEED = 2**32 - 1
_MOST_THREADS = 1024


class Flag(NamedTuple):
    """How an option is given on the command line and in a settings file."""

    kind: Any  # bool, float, str, time or Path, a list or union of them, or dict for FIELD=HEADER
    metavar: str | None
    help: str


class Description(TypedDict, total=False):
    """The options that, with the requests and the fleet, say what the problem is.

    One entry here makes a flag of both commands, a keyword of both functions, and a setting. They
    all end up in `read_instance`.
    """

    distances: Annotated[
        Any,
        Flag(Path, "FILE", "Distances between named places: a square table, or a list of links."),
    ]
    roads: Annotated[
        Any,
        Flag(Path | str, "SOURCE", "Drive on roads: an OpenStreetMap extract, or your OSRM's URL."),
    ]
    profile: Annotated[
        str | None, Flag(str, "NAME", "Which roads may be used: car (the default), bike or foot.")
    ]
    chargers: Annotated[
        Any,
        Flag(Path, "FILE", "A table of places where any empty vehicle may recharge, as at home."),
    ]
    avoid: Annotated[
        Any,
        Flag(list[Path], "FILE", "Zones that no leg may enter: GeoJSON, KML, ED-269 or ED-318."),
    ]
    clearance: Annotated[
        float | str | None,
        Flag(
            float | str, "DISTANCE", "How far to keep from zones: metres, or the unit of x and y."
        ),
    ]
    now: Annotated[
        Any,
        Flag(time, "TIME", "Nothing new begins before this, and what has begun is kept."),
    ]
    columns: Annotated[
        Mapping[str, str] | None, Flag(dict, "FIELD=HEADER", "Read a field from this column.")
    ]
    ignore: Annotated[
        Sequence[str] | None, Flag(list[str], "HEADER", "Leave a column unused, with no warning.")
    ]
    skip_bad_rows: Annotated[bool, Flag(bool, None, "Leave out unreadable rows, and list them.")]


DESCRIBING: dict[str, Flag] = {
    keyword: hint.__metadata__[0] for keyword, hint in Description.__annotations__.items()
}


def is_address(source: object) -> bool:
    return isinstance(source, str) and source.lstrip().lower().startswith(("http://", "https://"))


def flag_name(keyword: str) -> str:
    return "--column" if keyword == "columns" else "--" + keyword.replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class Options:
    method: str = "auto"
    objective: str = "travel-time"
    mst_factor: float = MST_FACTOR
    time_limit: float | None = None
    gap: float = 0.0  # in percent
    seed: int = 0
    threads: int | None = None

    def __post_init__(self) -> None:
        _check_choice("--method", self.method, get_args(Method))
        _check_choice("--objective", self.objective, get_args(Objective))
        _check_amount("--mst-factor", self.mst_factor)
        _check_amount("--gap", self.gap)
        _check_whole("--seed", self.seed, 0, _LARGEST_SEED)
        if self.time_limit not in (None, math.inf):
            _check_amount("--time-limit", self.time_limit)
        if self.threads is not None:
            _check_whole("--threads", self.threads, 1, _MOST_THREADS)
        if self.objective != "travel-time":
            self.require_auto(f"--objective {self.objective}")

    def require_auto(self, feature: str) -> None:
        if self.method != "auto":
            raise InputError(f"{feature} doesn't work with {self.method}. Use --method auto.")


def _check_choice(flag: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{flag} must be one of {', '.join(choices)}, not {value!r}.")


def _check_amount(flag: str, value: object) -> None:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and 0 <= value <= sys.float_info.max):  # type: ignore[operator]
        raise InputError(f"{flag} must be a number, 0 or more, not {value!r}.")


def _check_whole(flag: str, value: object, least: int, most: int) -> None:
    if isinstance(value, bool) or not (
        isinstance(value, numbers.Integral) and least <= int(value) <= most
    ):
        raise InputError(f"{flag} must be a whole number from {least} to {most:,}, not {value!r}.")
