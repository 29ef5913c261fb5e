"""Distances as the shortest paths along a list of links."""

import numpy as np
import polars as pl

from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats, Ints
from deadhead.reading.cells.measures import (
    filled_cells,
    read_answers,
    read_measure,
    stated_unit,
)
from deadhead.reading.headers.columns import Candidates
from deadhead.reading.loading import load_rows
from deadhead.reading.rows import Rows
from deadhead.reading.table import as_text
from deadhead.reading.units import Scale
from deadhead.reading.wording import counted

_CELLS_AT_ONCE = 4_000_000  # SciPy returns the way to every node, and Ctrl-C waits for it


class Links:
    """A link goes both ways, unless it is marked `oneway` or the way back is listed too."""

    def __init__(self, candidates: Candidates) -> None:
        ends = [end for end in ("from", "to") if end not in candidates.by_field]
        if ends and len(candidates.unknown) >= len(ends):
            raise candidates.lacks(ends, guesses=dict(zip(ends, candidates.unknown, strict=False)))
        columns = candidates.require(["from", "to", "distance"]) | candidates.choose(["oneway"])
        self.table = candidates.table
        rows = load_rows(candidates, columns)
        self.rows: Rows | None = rows
        self.unit = stated_unit(rows, "distance", "length")
        links = _read_links(rows, Scale.stated_by(self.unit, ""))
        self.names = pl.concat((links["from"], links["to"])).unique(maintain_order=True)
        numbered = pl.col("from", "to").cast(pl.Enum(self.names)).to_physical().cast(pl.Int32)
        self._arcs = _both_ways(links.with_columns(numbered), rows)

    def among(self, places: Ints) -> Floats:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        tails, heads, lengths = (self._arcs[name].to_numpy() for name in ("from", "to", "distance"))
        graph = csr_array((lengths, (tails, heads)), shape=(len(self.names),) * 2)
        table = np.empty((len(places), len(places)))
        step = max(1, _CELLS_AT_ONCE // max(len(self.names), len(lengths)))
        for top in range(0, len(places), step):
            table[top : top + step] = dijkstra(graph, indices=places[top : top + step])[:, places]
        return table


def _read_links(rows: Rows, scale: Scale) -> pl.DataFrame:
    if not len(rows):
        raise InputError(f"{rows.table.name} lists no links. Add a row for each.")
    for end in ("from", "to"):
        rows.reject_empty(rows[end].is_null().to_numpy(), end)
    cells = filled_cells(rows, "distance", required=True)
    is_closed = (cells.cast(pl.Float64, strict=False) == np.inf).fill_null(False)
    lengths = read_measure(rows, "distance", cells.set(is_closed, None), "length", scale)
    lengths[is_closed.to_numpy()] = np.inf
    rows.reject_cells(lengths < 0, "distance", "is negative", "Write 0 or more.")
    one_way = read_answers(rows, "oneway") if "oneway" in rows else np.zeros(len(rows), bool)
    if rows.bad.any():
        # Leaving a link out would silently change other distances, so these are never skipped.
        raise InputError(rows.complaint())
    ends = {end: as_text(rows[end]) for end in ("from", "to")}
    return pl.DataFrame({**ends, "distance": lengths, "oneway": one_way})


def _both_ways(links: pl.DataFrame, rows: Rows) -> pl.DataFrame:
    """Return the shortest arc from each place to each neighbour."""
    links = links.filter(pl.col("from") != pl.col("to"))
    turned = links.select(
        pl.col("to").alias("from"), pl.col("from").alias("to"), "distance", "oneway"
    )
    two_way = links.filter(~pl.col("oneway"))
    # A one-way short cut from B to A does not close the two-way street between A and B.
    implied = turned.filter(~pl.col("oneway")).join(two_way, ["from", "to"], "anti")
    if "oneway" not in rows and 0 < len(implied) < len(links):
        rows.table.warnings.append(
            f"{rows.table.name} lists some links in both directions, and "
            f"{counted(len(implied), 'link')} in only one. Those were taken to go both ways. "
            "If they don't, add a column oneway that says yes."
        )
    arcs = pl.concat((links, implied)).filter(pl.col("distance").is_finite())
    return arcs.group_by("from", "to").agg(pl.col("distance").min()).sort("from", "to")
