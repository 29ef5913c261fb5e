"""The routes as a Matplotlib picture."""

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline

from deadhead.kernels.arrays import Floats
from deadhead.model.plan import PlanData
from deadhead.wording.summary import headline
from deadhead.wording.text import printable
from deadhead.writing.drawing import (
    STREET_COLOUR,
    UNASSIGNED_COLOUR,
    ZONE_COLOUR,
    Layout,
    Palette,
    decoded,
    leg_shapes,
    longer_side,
    split,
    zone_rings,
)
from deadhead.writing.landmarks import landmark_rows

_INCHES, _DOTS_PER_INCH = (10.0, 9.0), 150
_MOST_LEGS = 150_000  # more only darken the picture
_MOST_VECTOR_LEGS = 20_000  # an SVG with more is too slow to open, so they become an image in it
_MOST_VECTOR_CORNERS = 100_000
_LEGS_AT_FULL_INK = 600
_LONGEST_LABEL = 24
_DASHES = (0, (3, 2))
_INK = "#1c2430"
_ZONE: dict[str, Any] = {"facecolor": (ZONE_COLOUR, 0.16), "edgecolor": ZONE_COLOUR, "lw": 0.7}
_CREDIT: dict[str, Any] = {"fontsize": 7, "backgroundcolor": "#ffffffcc", "parse_math": False}
_MARKS: dict[str, dict[str, Any]] = {  # later ones are drawn on top
    "break": {"marker": "o", "color": "#f2b5cf", "mec": _INK},
    "charger": {"marker": "D", "color": "#f6dd8f", "mec": _INK},
    "end": {"marker": "s", "color": "white", "mec": _INK},
    "depot": {"marker": "s", "color": _INK, "mec": "white"},
    "unassigned": {"marker": "x", "color": UNASSIGNED_COLOUR},
}


def write_picture(plan: PlanData, path: Path) -> None:
    figure = Figure(_INCHES)  # not pyplot's, so no window and no shared state
    plot_routes(plan, figure.subplots())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(path, dpi=_DOTS_PER_INCH, bbox_inches="tight")


def plot_routes(plan: PlanData, ax: Axes | None = None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=_INCHES, layout="constrained").subplots()
    layout, palette = Layout.of(plan), Palette.of(plan)
    view = layout.view()
    middle = float(view[:, 0].mean())
    _draw_scenery(ax, plan, middle)
    remarks = _draw_legs(ax, plan, layout.stops, palette, middle)
    marked = _draw_marks(ax, plan, layout)
    if strays := int(((layout.stops < view[0]) | (layout.stops > view[1])).any(axis=1).sum()):
        remarks.append(f"The view is cropped to all but {strays:,} outlying stops.")
    _frame(ax, plan, view)
    ax.set_title("\n".join([headline(plan), *remarks]), fontsize=10, loc="left")
    _add_legend(ax, plan, palette, marked)
    return ax


def _ink(count: int) -> float:
    """Return an opacity at which this many lines still show where they are dense."""
    return min(1.0, (_LEGS_AT_FULL_INK / max(count, 1)) ** 0.55)


def _draw_scenery(ax: Axes, plan: PlanData, middle: float) -> None:
    if (scenery := plan._scenery) is None:
        return
    if scenery.streets:
        streets = decoded(plan, pl.Series(scenery.streets), middle)
        # One line with gaps is drawn far faster than a collection of so many.
        east, north = np.insert(streets.corners, streets.start[1:-1], np.nan, axis=0).T
        many = len(east) > _MOST_VECTOR_CORNERS
        ax.plot(east, north, color=STREET_COLOUR, linewidth=0.5, zorder=0.5, rasterized=many)
    for _, rings in zone_rings(plan, middle):
        shape = Outline.make_compound_path(*(Outline(ring, closed=True) for ring in rings))
        ax.add_artist(PathPatch(shape, zorder=2.5, **_ZONE))
    if scenery.attribution:
        corner: dict[str, Any] = {"ha": "right", "va": "bottom", "transform": ax.transAxes}
        ax.text(0.995, 0.005, printable(scenery.attribution), **corner, **_CREDIT)


def _draw_legs(
    ax: Axes, plan: PlanData, stops: Floats, palette: Palette, middle: float
) -> list[str]:
    """Draw the legs, and return a remark if some are left out."""
    ends = np.flatnonzero((plan._stops["action"] != "start").to_numpy())
    remarks = []
    if len(ends) > _MOST_LEGS:
        remarks.append(f"A random {_MOST_LEGS:,} of the {len(ends):,} legs are drawn.")
        ends = np.random.default_rng(0).choice(ends, _MOST_LEGS, replace=False)
    ink = _ink(len(ends))
    loaded = (plan._stops["action"] == "dropoff").to_numpy()[ends]
    colour_numbers = plan._stops["route"].to_numpy()[ends[loaded]] % len(palette.loaded)
    kinds = (
        (ends[loaded], to_rgba_array(palette.loaded)[colour_numbers], "solid", 1.5),
        (ends[~loaded], palette.empty, _DASHES, 1.0),
    )
    # Empty legs are short, so in a crowd they only show on top.
    for rows, colours, dashes, width in kinds if ink < 1.0 else kinds[::-1]:
        if len(rows):
            shapes = leg_shapes(plan, stops, rows, middle)
            many = len(ends) > _MOST_VECTOR_LEGS or len(shapes.corners) > _MOST_VECTOR_CORNERS
            lines = LineCollection(split(shapes), colors=colours, linestyles=[dashes], alpha=ink)
            lines.set(linewidth=width * max(ink, 0.35), rasterized=many)
            ax.add_collection(lines, autolim=False)
    return remarks


def _draw_marks(ax: Axes, plan: PlanData, layout: Layout) -> list[str]:
    """Draw the landmarks and the unassigned requests, and return the kinds that there are."""
    marks = {kind: layout.stops[rows.to_numpy()] for kind, rows in landmark_rows(plan).items()}
    marks["unassigned"] = layout.pickups
    for kind, style in _MARKS.items():
        points = marks[kind]
        size = max(2.0, 7.0 * _ink(20 * len(points)) ** 0.5)
        many = len(points) > _MOST_VECTOR_LEGS
        ax.plot(*points.T, ls="", ms=size, mew=size / 7.0, rasterized=many, zorder=3, **style)
    return [kind for kind, points in marks.items() if len(points)]


def _frame(ax: Axes, plan: PlanData, view: Floats) -> None:
    units, centre = plan._units, view.mean(axis=0)
    side = max(longer_side(view), 1e-9 * float(np.abs(view).max())) or 1.0
    reach = np.maximum(view[1] - view[0], 0.4 * side) / 2.0 + 0.04 * side
    ax.set_xlim(centre[0] - reach[0], centre[0] + reach[0])
    ax.set_ylim(centre[1] - reach[1], centre[1] + reach[1])
    ax.set_aspect(1.0 / max(math.cos(math.radians(centre[1])), 0.1) if units.geographic else 1.0)
    ax.tick_params(labelsize=8, colors="#5b6675")
    ax.spines[:].set_color("#cfd6df")
    if units.places == "names":
        ax.set(xticks=[], yticks=[], xlabel="A sketch, made from the distances between the places")
    elif units.geographic:
        ax.set(xlabel="Longitude", ylabel="Latitude")
        ax.ticklabel_format(useOffset=False)
    else:
        ax.set(xlabel="x", ylabel="y")


def _add_legend(ax: Axes, plan: PlanData, palette: Palette, marked: list[str]) -> None:
    names = [f"{_short(route.vehicle)}, loaded" for route in plan.routes[: len(palette.loaded)]]
    labels = names if len(palette.loaded) > 1 else ["loaded"]
    handles: list[Any] = [Line2D([], [], color=colour, linewidth=2) for colour in palette.loaded]
    handles.append(Line2D([], [], color=palette.empty, linestyle=_DASHES))
    handles += [Line2D([], [], linestyle="", **_MARKS[kind]) for kind in marked]
    labels += ["empty", *marked]
    if plan._scenery and plan._scenery.zones:
        handles.append(Patch(**_ZONE))
        labels.append("zone")
    legend = ax.legend(
        handles, labels, loc="upper left", bbox_to_anchor=(1.0, 1.0), frameon=False, fontsize=9
    )
    for text in legend.get_texts():
        text.set_parse_math(False)  # an id may hold dollar signs


def _short(name: str) -> str:
    name = printable(name).replace("\n", " ")
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 3] + "..."
