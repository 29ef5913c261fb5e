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
    "share_of_other": ("Wall time, of the other's", "{:.2f}x"),
    "planning_growth": ("Planning time, of the tenth's", "{:.1f}x"),
    "wall_growth": ("Wall time, of the tenth's", "{:.1f}x"),
    "memory_growth": ("Memory, of the tenth's", "{:.1f}x"),
    "on_osrm": ("Total time by OSRM", "{:,.1f}"),
    "on_ours": ("Total time by deadhead", "{:,.1f}"),
    "before_seconds": ("Of it OSRM's, s", "{:.1f}"),
    "stretches": ("Stretches of road", "{:,.0f}"),
    "cpu_seconds": ("CPU s to read and prepare", "{:.1f}"),
    "cache_mb": ("Cache, MB", "{:,.0f}"),
    "median_ratio": ("Median ratio", "{:.2f}"),
    "low_ratio": ("5%", "{:.2f}"),
    "high_ratio": ("95%", "{:.2f}"),
    "close_trips": ("Trips within 25%", "{:.1%}"),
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
