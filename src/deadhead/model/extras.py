"""The user's own columns, which a plan carries along for people and never reads."""

from dataclasses import dataclass
from typing import Any

import polars as pl


@dataclass(frozen=True, eq=False)
class Extras:
    """Columns of text by their headers, each with a cell for each of `ids`.

    The columns themselves have no names: Polars takes a name such as `^x$` for a pattern.
    """

    ids: pl.Series
    columns: dict[str, pl.Series]

    def of(self, ids: pl.Series) -> dict[str, pl.Series]:
        """Return the columns with a cell for each of these ids, empty for a stranger or a null."""
        numbers = pl.int_range(len(self.ids), dtype=pl.UInt32, eager=True)
        rows = ids.replace_strict(self.ids, numbers, default=None, return_dtype=pl.UInt32)
        return {header: column.gather(rows) for header, column in self.columns.items()}

    def to_dict(self) -> dict[str, Any]:
        columns = {header: column.to_list() for header, column in self.columns.items()}
        return {"ids": self.ids.to_list(), "columns": columns}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Extras) and self.to_dict() == other.to_dict()
