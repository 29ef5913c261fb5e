"""Take clock times and dates apart."""

import re
from datetime import date
from typing import NamedTuple

import polars as pl

from deadhead.reading.table import Text

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *"
    r"|[^\W\d]+\.?,? +(?=\d+[-/.]\d+[-/.]\d+$))"  # in any language, before a whole date
)
_SPELLINGS = {
    r"([0-9])[時时시] ?([0-5][0-9])[分분]?": "${1}:${2}",
    r"([0-9])[時时시]": "${1}:00",
    r"(?i)(^|\s)([0-9]{1,2})\.([0-5][0-9] ?(?:[ap]\.?m\.?|uhr))$": "${1}${2}:${3}",
    r"(?i)\b(?:12 ?)?(?:noon|midday)$": "12:00",
}
_MOMENT = (
    r"(?i)^(?:(?<date>.*?[0-9a-z.])(?:t|,? +(?:at +|- +)?))??"
    r"(?<hour>[0-9]{1,3})(?:[:h](?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9](?:[.,][0-9]+)?))?"
    r" ?(?:(?<half>[ap])\.? ?(?:m\.?)?|h|hrs|uhr)?| ?(?<only_half>[ap])\.?m\.?)"
    r" ?(?<utc>z|utc|gmt)? ?"
    r"(?:(?<sign>[+-])(?<shift>[0-9]{1,2})(?::?(?<shift_minute>[0-5][0-9]))?)?$"
)
_DATE_THEN_TIME = r"^[0-9]+[-/.][0-9]+[-/.][0-9]+(?:T| [^T]*$)"


class Readings(NamedTuple):
    """A date's two readings. They are equal where it is clear, and None where impossible."""

    day_first: date | None
    month_first: date | None


def split_moments(cells: pl.Series) -> pl.DataFrame:
    """Return each cell's `date` as text, its `minutes` after midnight and its UTC `offset`.

    A cell with no clock time in it is all date. Whether that is a real date is decided later.
    """
    if not cells.str.contains(_DATE_THEN_TIME).all():
        return _split_distinct(cells)
    # Few whole moments repeat, but their dates and their clock times do.
    date, clock = cells.str.replace("T", " ", literal=True).str.splitn(" ", 2).struct.unnest()
    parts = _split_distinct(clock, "2000-01-01 ")
    return parts.with_columns(date=date.zip_with(parts["minutes"].is_not_null(), cells))


def plainly_spelt(cells: Text) -> Text:
    """Rewrite "5.30pm", "noon", wide digits and the hours of East Asia with a colon."""
    cells = cells.str.normalize("NFKC")
    for pattern, plain in _SPELLINGS.items():
        cells = cells.str.replace_all(pattern, plain)
    return cells


def _split_distinct(cells: pl.Series, prefix: str = "") -> pl.DataFrame:
    distinct = cells.unique().to_frame("cell")
    text = prefix + plainly_spelt(pl.col("cell")).str.replace_all(r"\s+", " ")
    parts = distinct.with_columns(text.str.extract_groups(_MOMENT).struct.unnest())
    split = parts.select("cell", **_moment_parts())
    return cells.to_frame("cell").join(split, "cell", "left", maintain_order="left").drop("cell")


def _moment_parts() -> dict[str, pl.Expr]:
    def number(name: str) -> pl.Expr:
        return pl.col(name).str.replace(",", ".", literal=True).cast(pl.Float64).fill_null(0.0)

    half = pl.coalesce("half", "only_half").str.to_lowercase()
    hour = (
        pl.when(half.is_null())
        .then(number("hour"))
        .otherwise(number("hour") % 12 + 12 * (half == "p"))
    )
    is_dated = pl.col("date").is_not_null()
    # After a bare clock time, "+1" is the next day, as in a timetable.
    counts_days = (
        ~is_dated
        & pl.col("sign").eq_missing("+")
        & pl.col(
            "shift_minute",
        ).is_null()
        & pl.col("utc").is_null()
    )
    minutes = (
        60 * hour + number("minute") + number("second") / 60 + 1440 * number("shift") * counts_days
    )
    is_zoned = pl.coalesce("utc", "sign").is_not_null()
    is_time = (
        pl.col("hour").is_not_null()
        & (half.is_null() | (number("hour") <= 12))
        & pl.when(is_dated)
        .then(minutes <= 1440)
        .otherwise(counts_days | ~is_zoned | (number("shift") == 0))
    )
    sign = pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
    return {
        "date": pl.when(is_time).then("date").otherwise("cell"),
        "minutes": pl.when(is_time).then(minutes),
        "offset": pl.when(is_time & is_dated & is_zoned & (number("shift") < 24)).then(
            sign * (60 * number("shift") + number("shift_minute"))
        ),
    }


def read_date(text: str) -> Readings:
    text = _WEEKDAY.sub("", text[:60].lower())
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|[年月日]", " ", text))
    if re.fullmatch(r"[0-9]{8}", text):
        parts = [text[:4], text[4:6], text[6:]]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    months = [_MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in _MONTHS]
    if len(parts) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return Readings(None, None)
    if months:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _clear(_date(year, months[0], day))
    first, second, third = numbers
    if len(first) == 4:
        return _clear(_date(first, second, third))
    day_first = _date(third, second, first)
    # No country that writes dates with dots puts the month first.
    return _clear(day_first) if "." in text else Readings(day_first, _date(third, first, second))


def _clear(day: date | None) -> Readings:
    return Readings(day, day)


def _date(year: str, month: int | str, day: str) -> date | None:
    try:
        found = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if found.year >= 1900 else None
