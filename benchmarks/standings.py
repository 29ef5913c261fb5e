"""Who won on each instance, and by how much."""

from collections.abc import Iterator
from typing import Any

from benchmarks import markdown
from benchmarks.ledger import Row, ratio

RUN = ("instance", "solver", "seconds")
RANKING = (*RUN, "total_time", "unassigned", "above_best", "wall_seconds", "peak_mb")
DUELS = (
    *("instance", "seconds", "total_time", "unassigned", "wall_seconds", "best_peer"),
    *("peer_cost", "peer_unassigned", "peer_wall", "peer_memory"),
)


def standings(rows: list[Row]) -> str:
    """Return a table of all runs, and one of each deadhead run against the best peer's."""
    instances = dict.fromkeys(row["instance"] for row in rows)
    fields = [
        sorted((row for row in rows if row["instance"] == name), key=_rank) for name in instances
    ]
    tables = [markdown.table(RANKING, (row for runs in fields for row in _ranking(runs)))]
    if duels := [row for runs in fields for row in _duels(runs)]:
        tables.append(markdown.table(DUELS, duels))
    return "\n\n".join(tables)


def _rank(row: Row) -> tuple[float, ...]:
    return tuple(float(row[name] or "inf") for name in ("unassigned", "total_time", "wall_seconds"))


def _ranking(runs: list[Row]) -> Iterator[dict[str, Any]]:
    return (run | {"above_best": _dearer(run, runs[0])} for run in runs)


def _duels(runs: list[Row]) -> Iterator[dict[str, Any]]:
    peer = next((run for run in runs if not _is_ours(run) and not run["failure"]), None)
    if peer is None:
        return
    for ours in filter(_is_ours, runs):
        yield ours | {
            "best_peer": f"{peer['solver']}, {peer['seconds']} s",
            "peer_cost": _dearer(peer, ours),
            "peer_unassigned": peer["unassigned"],
            "peer_wall": ratio(peer, ours, "wall_seconds"),
            "peer_memory": ratio(peer, ours, "peak_mb"),
        }


def _is_ours(run: Row) -> bool:
    return run["solver"].startswith("deadhead")


def _dearer(run: Row, other: Row) -> float | str:
    """Costs compare only between plans that serve equally many requests."""
    times = ratio(run, other, "total_time")
    is_even = isinstance(times, float) and run["unassigned"] == other["unassigned"]
    return float(times) - 1 if is_even else ""
