"""The public `Plan`: a plan's data, with the ways to write and show it."""

from __future__ import annotations

import io
import json
import os
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import polars as pl

from deadhead.model.plan import PlanData, Stop
from deadhead.wording.summary import headline, summary_text
from deadhead.writing import write_plan
from deadhead.writing.plan_file import stream_json, written_times

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Plan(PlanData):
    """What `solve` and `load` return. The attributes mean what the plan file's keys mean."""

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the plan as .json, .csv, .xlsx, .geojson, .png, .svg or .html, by the extension."""
        write_plan(self, path)

    def to_dict(self) -> dict[str, Any]:
        """Return the plan file's content, as `json.load` would."""
        stream_json(self, text := io.StringIO())
        return json.loads(text.getvalue())

    def to_frame(self) -> pl.DataFrame:
        """Return the run sheet, with a row for each stop and for each request left out."""
        from deadhead.writing.sheet import run_sheet

        return run_sheet(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the routes on these Matplotlib axes, or on those of a new figure."""
        from deadhead.writing.picture import plot_routes

        return plot_routes(self, ax)

    def __repr__(self) -> str:
        return f"<Plan: {headline(self)}>"

    def __str__(self) -> str:
        return summary_text(self)

    def _repr_html_(self) -> str:
        from deadhead.writing.notebook import notebook_view

        return notebook_view(self)


def publish(data: PlanData) -> Plan:
    # Routes that pointed back at their plan would keep it in memory until the next collection.
    source, first = replace(data, routes=[]), 0
    for route, count in zip(data.routes, data._stops["route"].unique_counts(), strict=True):
        route._keep_stops(partial(_stops, source, first, count))
        first += count
    return Plan(**{item.name: getattr(data, item.name) for item in fields(data)})


def _stops(plan: PlanData, first: int, count: int) -> list[Stop]:
    rows = plan._stops.slice(first, count).drop("route", "path", strict=False)
    rows = rows.with_columns(written_times(plan))
    return [Stop(**row) for row in rows.iter_rows(named=True)]
