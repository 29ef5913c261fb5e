"""Walk parsed JSON, and say exactly where it isn't what was expected."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from types import NoneType
from typing import Any, TypeVar

import polars as pl

Value = TypeVar("Value")

_LARGEST = 1e100  # far beyond any real plan, yet safe to add up and to draw


class Misshapen(Exception):
    pass


@dataclass(slots=True)
class Node:
    value: Any
    path: str = ""

    def should_be(self, what: str) -> Misshapen:
        return Misshapen(f"{self.path or 'the file'} should be {what}")

    def __getitem__(self, key: str) -> "Node":
        child = self.get(key)
        if key not in self.value:
            raise Misshapen(f"{child.path} is missing")
        return child

    def get(self, key: str, default: Any = None) -> "Node":
        value = self._of_type(dict, "an object").get(key)
        return Node(default if value is None else value, f"{self.path}.{key}".lstrip("."))

    def entries(self) -> list[tuple[str, "Node"]]:
        keys = self._of_type(dict, "an object")
        return [(Node(key, f"a key of {self.path}").text(), self[key]) for key in keys]

    def items(self) -> list["Node"]:
        items = self._of_type(list, "a list")
        return [Node(item, f"{self.path}[{index}]") for index, item in enumerate(items)]

    def text(self) -> str:
        text: str = self._of_type(str, "text")
        try:
            text.encode()
        except UnicodeEncodeError:
            raise self.should_be("valid Unicode") from None
        return text

    def texts(self) -> list[str]:
        return [item.text() for item in self.items()]

    def text_column(self) -> pl.Series:
        return self._column("", self._of_type(list, "a list"), pl.String(), optional=True)

    def id(self) -> str:
        """Ids are text, but other programs may write whole numbers bare."""
        return str(self.value) if type(self.value) is int else self.text()

    def ids(self) -> list[str]:
        names = self._of_type(list, "a list of ids")
        if set(map(type, names)) <= {str} and all(map(str.isascii, names)):
            return list(names)
        return [item.id() for item in self.items()]

    def number(self) -> float:
        if type(self.value) not in (int, float) or not -_LARGEST <= self.value <= _LARGEST:
            raise self.should_be("a number")
        return float(self.value)

    def amount(self) -> float:
        if self.number() < 0:
            raise self.should_be("0 or more")
        return self.number()

    def whole(self) -> int:
        return int(self._of_type(int, "a whole number"))

    def count(self) -> int:
        self.amount()
        return self.whole()

    def unless_null(self, read: Callable[["Node"], Value]) -> Value | None:
        return None if self.value is None else read(self)

    def one_of(self, *choices: Any) -> Any:
        if self.value not in choices:
            raise self.should_be(f"one of {', '.join(map(str, choices))}")
        return self.value

    def frame(self, schema: pl.Schema, optional: Container[str] = ()) -> pl.DataFrame:
        """Read a list of flat objects, or a frame of them. Only the `optional` keys may be null."""
        return pl.DataFrame(
            [
                self._column(name, cells, dtype, name in optional)
                for (name, dtype), cells in zip(schema.items(), self._cells(schema), strict=True)
            ]
        )

    def _cells(self, names: Iterable[str]) -> Iterator[list[Any] | pl.Series]:
        if isinstance(frame := self.value, pl.DataFrame):
            return (frame[name] if name in frame else [None] * len(frame) for name in names)
        rows = self._of_type(list, "a list")
        if any(type(row) is not dict for row in rows):
            raise self.should_be("a list of objects")
        return ([row.get(name) for row in rows] for name in names)

    def _column(
        self, name: str, cells: list[Any] | pl.Series, dtype: pl.DataType, optional: bool
    ) -> pl.Series:
        allowed = {int, float, NoneType} if dtype.is_numeric() else {str, NoneType}
        wrong = Misshapen(f"{self.path}[]{name and '.'}{name} is missing or has a wrong value")
        if isinstance(cells, list) and not set(map(type, cells)) <= allowed:
            raise wrong
        try:
            column = pl.Series(name, cells, dtype) if isinstance(cells, list) else cells.cast(dtype)
        except (pl.exceptions.PolarsError, TypeError, ValueError, OverflowError):
            raise wrong from None
        if column.has_nulls() and not optional:
            raise wrong
        if dtype.is_float() and not (column.abs() <= _LARGEST).all():
            raise wrong
        return column.rechunk()

    def _of_type(self, kind: type, what: str) -> Any:
        if type(self.value) is not kind:
            raise self.should_be(what)
        return self.value
