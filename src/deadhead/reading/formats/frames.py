"""Tables whose columns have types: frames, dicts, records and Parquet."""

import datetime
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.reading import caps
from deadhead.reading.table import ROW, Table, unreadable_as
from deadhead.reading.wording import printable, quoted

_DEEPEST_NESTING = 3


def read_parquet(data: bytes, name: str, role: str) -> Table:
    with unreadable_as(name, "Parquet"):
        return _from_polars(pl.scan_parquet(io.BytesIO(data)), name, role)


def read_object(source: Any, name: str, role: str) -> Table:
    with unreadable_as(name, "a table"):
        if isinstance(source, pl.DataFrame | pl.LazyFrame):
            return _from_polars(source.lazy(), name, role)
        if role == "distances" and _is_keyed_by_place(source):
            places = dict.fromkeys(chain(source, *source.values()))
            caps.check_gaps(name, len(places) ** 2, sum(map(len, source.values())))
            source = [{"": place, **places, **source.get(place, {})} for place in places]
        if isinstance(source, Mapping):
            return _from_columns(list(source.items()), name, role)
        if hasattr(source, "iloc") and hasattr(source, "columns"):
            return _from_pandas(source, name, role)
        if isinstance(source, list | tuple) and all(isinstance(row, dict) for row in source):
            caps.check_rows(name, role, len(source))
            return _from_columns(list(_columns_of(source, name)), name, role)
    raise InputError(
        f"{name} must be a path, a pandas or Polars frame, a dict of columns or a list of "
        f"records with named fields, not this {type(source).__name__}."
    )


def _is_keyed_by_place(source: Any) -> bool:
    """Tell {"A": {"B": 3}, "B": {"A": 4}} from columns that are keyed by row."""
    if not isinstance(source, Mapping) or not all(isinstance(v, Mapping) for v in source.values()):
        return False
    return any(key in source for inner in source.values() for key in inner)


def _columns_of(
    records: Sequence[Any], name: str, path: tuple[str, ...] = ()
) -> Iterator[tuple[str, list[Any]]]:
    """Turn records into columns. {"pickup": {"lat": 1}} gives the column "pickup.lat"."""
    keys = dict.fromkeys(chain.from_iterable(records))
    caps.check_columns(name, len(keys))
    caps.check_gaps(name, len(keys) * len(records), sum(map(len, records)))
    for key in keys:
        values = [record.get(key) for record in records]
        if len(path) < _DEEPEST_NESTING and dict in set(map(type, values)):
            inner = [value if isinstance(value, dict) else {} for value in values]
            yield from _columns_of(inner, name, (*path, str(key)))
        else:
            yield ".".join((*path, str(key))), values


def _from_pandas(frame: Any, name: str, role: str) -> Table:
    columns = list(frame.items())
    labels_places = role == "distances" and list(map(str, frame.index)) == list(map(str, frame))
    if frame.index.nlevels > 1:
        columns = [*frame.index.to_frame().items(), *columns]
    elif frame.index.name not in (None, *frame) or labels_places:
        columns.insert(0, (frame.index.name or "", frame.index))
    elif role == "distances" and set(frame.index) == set(frame):
        columns.insert(0, ("", frame.index))
    return _from_columns(columns, name, role)


def _from_columns(columns: list[tuple[Any, Any]], name: str, role: str) -> Table:
    caps.check_columns(name, len(columns))
    for header, values in columns:
        if isinstance(values, str | bytes) or not isinstance(values, Sized):
            raise InputError(f"{name}: {quoted(header)} must be a list with a value for each row.")
        caps.check_rows(name, role, len(values))
        if len(values) != len(columns[0][1]):
            raise InputError(
                f"{name}: {quoted(header)} has {len(values):,} values but {quoted(columns[0][0])} "
                f"has {len(columns[0][1]):,}. Give each column one value for each row."
            )
    frame = pl.DataFrame({str(i): _to_series(values) for i, (_, values) in enumerate(columns)})
    headers = [str(header).encode(errors="replace").decode() for header, _ in columns]
    return _from_polars(frame.lazy(), name, role, headers)


def _to_series(values: Any) -> pl.Series:
    if isinstance(values, pl.Series):
        return values
    if isinstance(values, Mapping):
        values = list(values.values())
    if isinstance(getattr(values, "dtype", None), np.dtype) and values.ndim == 1:
        array = np.asarray(values)
        if array.dtype.kind in "biuf":
            return pl.Series(array)
        if array.dtype.kind in "mM":
            return pl.Series(array.astype(f"{array.dtype.kind}8[us]"))
    return _from_objects(values.tolist() if hasattr(values, "tolist") else list(values))


def _from_objects(values: list[Any]) -> pl.Series:
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {float}:
        return pl.Series(values, dtype=pl.Float64)
    try:
        if kinds == {int}:
            return pl.Series(values, dtype=pl.Int64)
        if kinds == {str}:
            return pl.Series(values, dtype=pl.String)
    except (OverflowError, TypeError, UnicodeError):
        pass  # an integer of more than 64 bits, or half of a surrogate pair
    return pl.Series([_to_text(value) for value in values], dtype=pl.String)


def _to_text(value: Any) -> str | None:
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return None
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return ", ".join(printable(item) for item in value)
    return str(value).removesuffix(".0")


def _from_polars(
    frame: pl.LazyFrame, name: str, role: str, headers: list[str] | None = None
) -> Table:
    for _ in range(_DEEPEST_NESTING):
        if nested := [key for key, kind in frame.collect_schema().items() if kind == pl.Struct]:
            frame, headers = frame.unnest(nested, separator="."), None
    schema = frame.collect_schema()
    caps.check_columns(name, len(schema))
    count = frame.select(pl.len()).collect().item()
    caps.check_rows(name, role, count)
    cells = frame.select(
        _plain(pl.nth(position), kind).alias(str(position))
        for position, kind in enumerate(schema.dtypes())
    )
    return Table(name, headers or schema.names(), cells.with_row_index(ROW, offset=1), count)


def _plain(column: pl.Expr, kind: pl.DataType) -> pl.Expr:
    """Return a column as numbers or as text. In a frame, NaN is the mark of an empty cell."""
    if kind.is_float():
        return column.fill_nan(None)
    if kind.is_integer():
        return column
    if kind == pl.Duration:
        return (column.dt.total_microseconds() / 1e6).cast(pl.String) + " s"
    if isinstance(kind, pl.List | pl.Array) and not kind.inner.is_nested():
        return column.cast(pl.List(pl.String)).list.join(", ")
    if kind.is_nested() or kind in (pl.Object, pl.Binary):
        return pl.when(column.is_not_null()).then(pl.lit(f"({kind.base_type()})"))
    return column.cast(pl.String)
