"""The kinds of figure that the paper has, drawn from the summary table."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from deadhead.experiments.results import PHASE_COLUMNS
from deadhead.experiments.studies import Study
from deadhead.experiments.trial import BASELINE, PRIMAL_DUAL, VARIANTS, Variant

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = {
    "greedy": "#777777",
    "pd-dfs": "#E69F00",
    "pd-dgreedy": "#009E73",
    "pd-greedy": "#0072B2",
    "auto": "#CC79A7",
}
PHASE_SHADES = (1.0, 0.55, 0.25)
SYMBOLS = {"requests": "n", "vehicles": "k", "levels": "h", "clusters": "c", "sigma": "\u03c3"}
AXIS_LABELS = {
    "requests": "requests n",
    "vehicles": "vehicles k",
    "levels": "speed levels h",
    "clusters": "clusters c",
    "sigma": "spread of a cluster \u03c3",
}


def figures(studies: Sequence[Study], summary: pl.DataFrame) -> Iterator[tuple[str, Figure]]:
    """Yield a name and a figure for each study that compares methods, and one for the mixtures."""
    for study in studies:
        if len(study.variants) > 1:
            yield study.name, _study_figure(study, summary.filter(study=study.name))
    mixtures = [study for study in studies if study.varied in ("clusters", "sigma")]
    if mixtures:
        yield "gmm-radar", _radar_figure(mixtures, summary)


def _study_figure(study: Study, means: pl.DataFrame) -> Figure:
    figure = Figure(figsize=(13, 4.4), layout="constrained")
    cost, time, phases = figure.subplots(1, 3)
    _draw_ratios(cost, study.values, means, "cost_ratio")
    cost.set_title("Total travel time / baseline's")
    if study.base.family == "worst-case":
        cost.set_yscale("log")
    _draw_ratios(time, study.values, means, "time_ratio")
    time.set(title="Planning time / baseline's", yscale="log")
    for axes in (cost, time):
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.locator_params("x", integer=True, nbins=6)
        axes.grid(alpha=0.25)
    _draw_phases(phases, study.values, means)
    for axes in figure.axes:
        axes.set_xlabel(AXIS_LABELS[study.varied])
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(_caption(study), fontweight="bold")
    _add_legend(figure, cost, columns=9)
    return figure


def _radar_figure(studies: Sequence[Study], summary: pl.DataFrame) -> Figure:
    figure = Figure(figsize=(11, 6), layout="constrained")
    for panel, study in enumerate(studies, start=1):
        axes: Any = figure.add_subplot(1, len(studies), panel, polar=True)
        means = summary.filter(study=study.name)
        angles = np.linspace(0.0, 2 * np.pi, len(study.values) + 1).tolist()
        around = pl.concat([means, means.filter(value=study.values[0])])
        _draw_ratios(axes, angles, around, "cost_ratio")
        axes.set_xticks(angles[:-1], [f"{SYMBOLS[study.varied]} = {v}" for v in study.values])
        axes.set(theta_offset=np.pi / 2, theta_direction=-1, rlabel_position=30)
        axes.set_ylim(bottom=axes.dataLim.y0 - 0.2)
        axes.tick_params("x", pad=10)
        axes.tick_params("y", labelsize="small")
        axes.set_title(_caption(study), fontsize="medium")
        axes.grid(alpha=0.4)
    figure.suptitle("Total travel time / baseline's", fontweight="bold")
    _add_legend(figure, figure.axes[0], columns=5)
    return figure


def _draw_ratios(axes: Axes, xs: Sequence[float], means: pl.DataFrame, column: str) -> None:
    for variant in VARIANTS:
        dashed = variant in PRIMAL_DUAL and not variant.mst_factor
        axes.plot(
            xs,
            _rows(means, variant)[column],
            "o--" if dashed else "o-",
            color=COLOURS[variant.method],
            markerfacecolor="white" if dashed else None,
            markersize=4,
            linewidth=1.4,
            label="greedy (baseline)" if variant == BASELINE else variant.label,
        )
    if column == "cost_ratio":
        axes.plot(xs, _rows(means, BASELINE)["bound_ratio"], "k:", label="lower bound")


def _draw_phases(axes: Axes, values: Sequence[int], means: pl.DataFrame) -> None:
    """Stack the phases of the three tour builders, each in its colour, side by side."""
    variants = [variant for variant in PRIMAL_DUAL if variant.mst_factor]
    places, width = np.arange(len(values)), 0.27
    for slot, variant in enumerate(variants, start=-1):
        below, colour = np.zeros(len(values)), COLOURS[variant.method]
        for column, shade in zip(PHASE_COLUMNS.values(), PHASE_SHADES, strict=True):
            seconds = _rows(means, variant)[column].fill_null(0.0).to_numpy()
            axes.bar(places + slot * width, seconds, width, below, color=colour, alpha=shade)
            below = below + seconds
    for phase, shade in zip(PHASE_COLUMNS, PHASE_SHADES, strict=True):
        axes.bar(0, 0, color="#333333", alpha=shade, label=phase)
    axes.set_ylim(0, 1.15 * axes.get_ylim()[1])
    axes.legend(frameon=False, ncols=3, loc="upper center", fontsize="small")
    axes.set_xticks(places, [f"{value:,}" for value in values])
    axes.set_title("Seconds per phase, with MST 7")


def _rows(means: pl.DataFrame, variant: Variant) -> pl.DataFrame:
    return means.filter(method=variant.method, mst_factor=variant.mst_factor)


def _add_legend(figure: Figure, axes: Axes, columns: int) -> None:
    lines = axes.get_lines()
    figure.legend(
        handles=lines, loc="outside lower center", ncols=columns, frameon=False, fontsize="small"
    )


def _caption(study: Study) -> str:
    setting = study.base.columns()
    fixed = [
        f"{symbol} = {setting[name]:,}"
        for name, symbol in SYMBOLS.items()
        if name != study.varied and setting[name] is not None
    ]
    seeds = f"; mean of {len(study.seeds)} seeds" if len(study.seeds) > 1 else ""
    return f"{study.base.family}: {', '.join(fixed)}{seeds}"
