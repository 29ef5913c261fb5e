"""Rows of results as Markdown tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

# For each measure: its heading and its format.
_MEASURES = {
    "total_time": ("Total time", "{:,.2f}"),
    "unassigned": ("Unassigned", "{:,.0f}"),
    "above_best": ("Above best", "{:.2%}"),
    "known": ("Known value", "{:,.0f}"),
    "no_flags": ("deadhead, no flags", "{:+.2%}"),
    "limited": ("deadhead, time limit", "{:+.2%}"),
    "pyvrp": ("PyVRP, time limit", "{:+.2%}"),
    "gap": ("Proven gap", "{:.2%}"),
    "planning_seconds": ("Planning s", "{:.1f}"),
    "wall_seconds": ("Wall s", "{:.2f}"),
    "peak_mb": ("Peak MB", "{:,.0f}"),
    "median_seconds": ("Median s", "{:.3f}"),
    "slowest_seconds": ("Slowest s", "{:.3f}"),
    "resident_mb": ("Resident MB", "{:,.0f}"),
    "speed_up": ("Planning speed-up", "{:.2f}x"),
    "compiled": ("Kernels compiled", "{:.0f}"),
    "peer_cost": ("Peer's total time", "{:+.2%}"),
    "peer_unassigned": ("Peer's unassigned", "{:,.0f}"),
    "peer_wall": ("Peer's wall time", "{:.1f}x"),
    "peer_memory": ("Peer's memory", "{:.1f}x"),
}


class Remark(str):
    """Words that stand in the place of a measure."""


def table(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    headings = [
        _MEASURES[name][0] if name in _MEASURES else name.replace("_", " ").capitalize()
        for name in columns
    ]
    rules = ["--:" if name in _MEASURES else "---" for name in columns]
    return "\n".join([_join(headings), _join(rules), *(line(columns, row) for row in rows)])


def line(columns: Sequence[str], row: Mapping[str, Any]) -> str:
    """A failure takes the place of the first measure."""
    cells = {name: _cell(name, row.get(name, "")) for name in columns}
    if failure := row.get("failure"):
        cells[next(name for name in columns if name in _MEASURES)] = failure.replace("|", "/")
    return _join(cells.values())


def _cell(name: str, value: Any) -> str:
    if name in _MEASURES and value != "" and not isinstance(value, Remark):
        return _MEASURES[name][1].format(float(value))
    return str(value)


def _join(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
