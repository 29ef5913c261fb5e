"""The public `Plan`: a plan's data, with the ways to write and show it."""

from __future__ import annotations

import os
from dataclasses import fields
from typing import TYPE_CHECKING

import polars as pl

from deadhead.model.plan import PlanData
from deadhead.wording.summary import headline, summary_text
from deadhead.writing import write_plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Plan(PlanData):
    """What `solve` and `load` return. The attributes mean what the plan file's keys mean."""

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the plan as .json, .csv, .xlsx, .geojson, .png, .svg or .html, by the extension."""
        write_plan(self, path)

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
    return Plan(**{item.name: getattr(data, item.name) for item in fields(data)})
