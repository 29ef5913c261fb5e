"""Put `--now` on the tables' time line, and start that line early enough for the day's past."""

import math
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import NamedTuple

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.model.instance import TimeStyle
from deadhead.model.logbook import Logbook, minutes_between
from deadhead.reading import caps
from deadhead.reading.cells.dates import read_date, split_moments
from deadhead.reading.cells.nights import DAY
from deadhead.reading.headers.catalogue import DECLARED
from deadhead.reading.limits import Limits
from deadhead.reading.wording import printable

AS_PLANNED = object()  # in place of a time: the one that the earlier plan was made with
_UNIX_SECONDS = 1e9  # a larger number beside dates is no count of minutes
_EXAMPLES = "12:10, 2026-03-14 12:10, or a number where the tables' times are numbers"


class _Stated(NamedTuple):
    form: str  # as a `TimeStyle`'s
    minutes: float  # or the plain number
    midnight: datetime | None = None


def place_now(given: object, limits: Limits, log: Logbook | None) -> tuple[float, Limits]:
    """Return the time in the problem's numbers, and the limits on the same line."""
    earlier = log.units.time_style if log else TimeStyle()
    if not _moments(limits) and earlier.form != "number":
        limits = limits._replace(time_style=earlier)
    limits = _from_day(limits, earlier.origin)
    if given is AS_PLANNED:
        assert log is not None
        return (log.now or 0.0) + minutes_between(limits.time_style, earlier), limits
    stated, style = _parse(given), limits.time_style
    if stated.form == "number" and style.form == "datetime" and stated.minutes > _UNIX_SECONDS:
        stated = _parse(datetime.fromtimestamp(min(stated.minutes, 9 * _UNIX_SECONDS), UTC))
    if stated.form == "number":
        _refuse_bare_clock(given, stated.minutes, limits)
        return stated.minutes, limits
    if style.form == "number":
        style = _clock_for(given, stated, limits)
    if style.form == "clock" or stated.midnight is None:
        _refuse_open_day(given, stated, limits, style, log)
        return stated.minutes, limits._replace(time_style=style)
    moment = stated.midnight + timedelta(minutes=stated.minutes)
    limits = _from_day(limits._replace(time_style=style), moment)
    return minutes_between(limits.time_style, TimeStyle("datetime", moment)), limits


def _parse(given: object) -> _Stated:
    if isinstance(given, timedelta) and given >= timedelta(0):
        return _Stated("clock", given.total_seconds() / 60)
    text = given.isoformat() if isinstance(given, date | time) else str(given).strip()
    try:
        number = float(text)
    except ValueError:
        return _parse_moment(text)
    if not 0 <= number <= caps.LARGEST_NUMBER:
        raise InputError(f"--now must be a time such as {_EXAMPLES}, not {printable(text)}.")
    return _Stated("number", number)


def _parse_moment(text: str) -> _Stated:
    day, minutes, offset = split_moments(pl.Series([text or "?"])).row(0)
    if day is None:
        return _Stated("clock", minutes)
    readings = set(filter(None, read_date(day)))
    if len(readings) != 1:
        why = "day and month could be either way round" if readings else "that is no time"
        raise InputError(f'--now is "{printable(text)}", but {why}. Write it like {_EXAMPLES}.')
    zone = None if offset is None else timezone(timedelta(minutes=offset))
    return _Stated("datetime", minutes or 0.0, datetime.combine(readings.pop(), time(), zone))


def _moments(limits: Limits) -> list[str]:
    return [field for field in limits.requests | limits.fleet if DECLARED[field].cell == "moment"]


def _first_moment(limits: Limits) -> float:
    times = limits.requests | limits.fleet
    return min((np.nanmin(times[field], initial=np.inf) for field in _moments(limits)), default=0.0)


def _last_moment(limits: Limits) -> float:
    times = limits.requests | limits.fleet
    return max((np.nanmax(times[field], initial=0.0) for field in _moments(limits)), default=0.0)


def _from_day(limits: Limits, moment: datetime | None) -> Limits:
    """Move the origin of dates back by whole days, until this moment is not before it."""
    style = limits.time_style
    days = math.ceil(-minutes_between(style, TimeStyle("datetime", moment)) / DAY)
    if style.origin is None or days <= 0:
        return limits
    moments = _moments(limits)
    requests, fleet = (
        {field: values + days * DAY * (field in moments) for field, values in table.items()}
        for table in (limits.requests, limits.fleet)
    )
    style = TimeStyle("datetime", style.origin - timedelta(days=days))
    return limits._replace(requests=requests, fleet=fleet, time_style=style)


def _clock_for(given: object, stated: _Stated, limits: Limits) -> TimeStyle:
    """Tables with no times of their own take the form of `--now`, if they count in minutes."""
    if _last_moment(limits) > 0:
        why = "the tables' times are plain numbers"
    elif limits.scale.time != 1.0:
        why = "the speeds have no stated unit per minute"
    else:
        return TimeStyle("datetime", stated.midnight) if stated.midnight else TimeStyle("clock")
    raise InputError(f'--now is "{printable(given)}", but {why}. Give it as a number.')


def _refuse_bare_clock(given: object, number: float, limits: Limits) -> None:
    """Typed beside clock times, 1210 could be ten past twelve or ten past eight in the evening.

    And 12.30 is hardly twelve minutes past midnight.
    """
    is_hhmm = number.is_integer() and number % 100 < 60 and number <= 2400
    looks_like_clock = number > 0 and (is_hhmm or number < 25)
    if limits.time_style.form != "number" and looks_like_clock and isinstance(given, str):
        raise InputError(
            f'--now is "{printable(given)}", but the tables have clock times. Write it with a '
            "colon, as in 12:10."
        )


def _refuse_open_day(
    given: object, stated: _Stated, limits: Limits, style: TimeStyle, log: Logbook | None
) -> None:
    """Beside dates, a clock time falls on the first day, unless another is as likely."""
    if style.origin is None or stated.minutes >= DAY:
        return
    last = _last_moment(limits)
    first = min(_first_moment(limits), last)
    if log and log.now is not None:
        first = max(first, log.now + minutes_between(style, log.units.time_style))
    days = max(round((first - stated.minutes) / DAY), 0)  # to the nearest such time
    if stated.minutes + DAY <= last or (days and max(first, last) >= DAY):
        likely = style.origin + timedelta(days=days, minutes=stated.minutes)
        raise InputError(
            f'--now is "{printable(given)}", but the tables cover several days. Add the date, as '
            f"in {likely:%Y-%m-%d %H:%M}."
        )
