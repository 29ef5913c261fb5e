"""Put the moments of both tables on one time line: numbers, clock times, or dates with times."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Flags, Floats
from deadhead.model.instance import TimeStyle
from deadhead.reading.cells.dates import Readings, plainly_spelt, read_date, split_moments
from deadhead.reading.cells.measures import filled_cells, read_measure
from deadhead.reading.cells.nights import DAY, breaks_in_shifts
from deadhead.reading.cells.stamps import mind_bare_clock_times, spell_out_times
from deadhead.reading.cells.time_zones import mind_header_zones
from deadhead.reading.headers.catalogue import DECLARED, MOMENTS
from deadhead.reading.rows import Rows
from deadhead.reading.table import matching
from deadhead.reading.units import Scale
from deadhead.reading.wording import column_option, quoted

_ON_THE_CLOCK = (
    r"(?i)[0-9][:h][0-9]|[0-9] ?[ap]\.?m\b"  # a clock time
    r"|[0-9a-z][-/., ]+[0-9]+[-/., ]+[0-9]+$|[0-9][- ][a-z]{3,9}\.?[- ,]+[0-9]|年"  # a date alone
)
_EMPTY_DATE = (
    r"^(?:1899-12-3[01]|1900-01-00|(?:12/3[01]|3[01][./]12)[./]1899|(?:1/0|00[./]01)[./]1900)"
)
_EXAMPLES = "Write it like 08:30, 8:30 AM or 2026-03-14 08:30."


@dataclass
class _Moments:
    """One column of clock times or dates, on its way to minutes."""

    rows: Rows
    field: str
    parts: pl.DataFrame
    readings: dict[str, Readings]

    @property
    def on_trial(self) -> bool:
        return self.rows.columns[self.field].on_trial

    def example(self, date_text: str) -> str:
        row = self.parts["date"].eq_missing(date_text).arg_true()[0]
        return f"{quoted(self.rows[self.field][row])} in row {self.rows.numbers[row]}"


def has_clock_times(rows: Rows) -> bool:
    return any(field in rows and _is_on_the_clock(rows[field]) for field in MOMENTS[rows.role])


def read_times(tables: list[Rows], scale: Scale) -> tuple[dict[str, Floats], TimeStyle]:
    """Return each field's moments, NaN where empty or bad, and how they were written."""
    times, written, counted = {}, [], []
    for rows in tables:
        for field in filter(rows.__contains__, MOMENTS[rows.role]):
            cells = filled_cells(rows, field)
            cells = spell_out_times(cells, rows, field) if scale.on_earth else cells
            if _is_on_the_clock(cells):
                written.append(_split(rows, field, cells, scale))
            else:
                times[field] = read_measure(rows, field, cells, "time", scale)
                counted.append((rows, field))
    if scale.on_earth:
        mind_bare_clock_times(counted)
    if not written:
        return times, TimeStyle()
    on_the_line, style = _line_up(written)
    for rows, field in counted:
        if (times[field] > 0).any():
            _mind_the_mix(rows, field, style, written)
    return times | on_the_line, style


def _is_on_the_clock(cells: pl.Series) -> bool:
    """Tell what most of a column holds. The cells that differ will be bad rows."""
    if cells.dtype != pl.String or cells.null_count() == len(cells):
        return False
    filled = cells.drop_nulls()
    sample = filled.gather_every(len(filled) // 1000 + 1)
    clocks = matching(plainly_spelt(sample), _ON_THE_CLOCK).sum()
    return bool(clocks and clocks >= sample.cast(pl.Float64, strict=False).is_not_null().sum())


def _split(rows: Rows, field: str, cells: pl.Series, scale: Scale) -> _Moments:
    if scale.time is None:
        raise rows.refusal(
            field,
            f"{quoted(cells.drop_nulls()[0])} is a time of day, but the speeds have no stated "
            "unit. Write times as plain numbers, or state the units in the headers, as in "
            f'"x (m)" or "distance (km)" and "speed (km/h)", or add {column_option(field)}',
        )
    parts = split_moments(cells)
    texts = parts["date"].drop_nulls().unique(maintain_order=True)
    return _Moments(rows, field, parts, {text: read_date(text) for text in texts})


def _line_up(columns: list[_Moments]) -> tuple[dict[str, Floats], TimeStyle]:
    order = _day_order(columns)
    days = {column.field: _days(column, order) for column in columns}
    first = min((np.nanmin(d) for d in days.values() if not np.isnan(d).all()), default=None)
    offsets = pl.concat(column.parts["offset"] for column in columns).drop_nulls()
    zone = offsets[0] if len(offsets) else None
    times, undated = {}, {}
    for column in columns:
        day, parts = days[column.field], column.parts
        is_dated = ~np.isnan(day)
        # A date alone is its whole day: ready at its start, and due by its end.
        whole_day = DAY if DECLARED[column.field].is_ceiling else 0.0
        clock = parts["minutes"].fill_null(np.nan).to_numpy()
        minutes = np.where(is_dated & np.isnan(clock), whole_day, clock)
        if first is not None:
            minutes += np.where(is_dated, day - first, 0.0) * DAY
        undated[column.field] = parts["date"].is_null().to_numpy() & ~np.isnan(clock)
        if zone is not None:
            minutes += (zone - parts["offset"]).fill_null(0.0).to_numpy()
            _mind_unzoned(column, zone)
        times[column.field] = minutes
    for field, is_next_day in breaks_in_shifts(times, undated).items():
        times[field] = times[field] + DAY * is_next_day
        undated[field] &= ~is_next_day
    if zone is None:
        mind_header_zones((column.rows, column.field) for column in columns)
    if first is None:
        return times, TimeStyle("clock")
    for column in columns:
        _mind_undated(column, undated[column.field], date.fromordinal(int(first)), days)
    # In the first cell's zone, a moment from farther east may fall on the day before.
    days_back = np.ceil(-min(np.nanmin(t, initial=0.0) for t in times.values()) / DAY)
    origin = datetime.fromordinal(int(first - days_back))
    if zone is not None:
        origin = origin.replace(tzinfo=timezone(timedelta(minutes=zone)))
    return {f: t + days_back * DAY for f, t in times.items()}, TimeStyle("datetime", origin)


def _days(column: _Moments, order: int) -> Floats:
    """Return each cell's day as a number, and reject the cells that are no moment at all."""
    known = {
        text: day.toordinal() for text, both in column.readings.items() if (day := both[order])
    }
    dates = column.parts["date"]
    days = dates.replace_strict(known or {"": None}, default=None, return_dtype=pl.Float64)
    unreadable = (days.is_null() & dates.is_not_null()).to_numpy()
    if unreadable.any():
        is_zero = unreadable & matching(dates, _EMPTY_DATE)
        cure = "Fill in the real date, or empty the cell."
        column.rows.reject_cells(is_zero, column.field, "is Excel's empty date", cure)
    column.rows.reject_cells(unreadable, column.field, "is not a clock time or a date", _EXAMPLES)
    return days.fill_null(np.nan).to_numpy()


def _day_order(columns: list[_Moments]) -> int:
    """Tell which of `Readings` holds, from the headers or from dates that can be read one way."""
    headers = " ".join(column.rows.columns[column.field].title.lower() for column in columns)
    for order, formats in enumerate((("dd/mm", "dd-mm", "d/m/"), ("mm/dd", "m/d/", "mm-dd-y"))):
        if any(text in headers.replace("y/mm/dd", "") for text in formats):
            return order
    dates = [(c, text, both) for c in columns for text, both in c.readings.items() if any(both)]
    possible = [sum(both[order] is not None for _, _, both in dates) for order in (0, 1)]
    unclear = [entry for entry in dates if entry[2].day_first != entry[2].month_first]
    if possible[0] != possible[1] or not unclear:
        return int(possible[1] > possible[0])
    column, text, both = max(unclear, key=lambda entry: entry[0].on_trial)
    doubt = f"day and month could be either way round in {column.example(text)}"
    cure = 'Write dates as 2026-03-14, or add "(dd/mm/yyyy)" or "(mm/dd/yyyy)" to the header.'
    if len({both for _, _, both in dates}) > 1:
        raise column.rows.refusal(column.field, f"{doubt}. {cure}")
    # With a single date, the plan is the same either way.
    order = int(both.day_first is None or matching(column.rows[column.field], r"(?i)[ap]m$").any())
    column.rows.warn(column.field, f"{doubt}. It was read as {both[order]:%d %B %Y}. {cure}")
    return order


def _mind_undated(column: _Moments, undated: Flags, first: date, days: dict[str, Floats]) -> None:
    if undated.any() and any((day > first.toordinal()).any() for day in days.values()):
        column.rows.warn(
            column.field,
            f"times without a date were put on {first}, the first of several days in the tables. "
            "If that is wrong, give them dates.",
        )


def _mind_unzoned(column: _Moments, zone: float) -> None:
    if (column.parts["offset"].is_null() & column.parts["minutes"].is_not_null()).any():
        column.rows.warn(
            column.field,
            f"times without a zone were read as {timezone(timedelta(minutes=zone))}, like the "
            "others. If that is wrong, give all times a zone, or none.",
        )


def _mind_the_mix(rows: Rows, field: str, style: TimeStyle, written: list[_Moments]) -> None:
    if style.form == "datetime":
        dated = [column for column in written if column.readings]
        if all(column.on_trial for column in dated) and not rows.columns[field].on_trial:
            raise dated[0].rows.refusal(
                dated[0].field,
                "these are dates, but other times are plain numbers. Write all in one form.",
            )
        raise rows.refusal(
            field,
            "these are plain numbers, but other times are dates, so it is not clear what they "
            "count from. Write them as clock times or as dates with times.",
        )
    rows.warn(
        field,
        "other times are clock times, so these numbers were counted from midnight"
        + ("." if rows.columns[field].parts.unit else ", in minutes."),
    )
