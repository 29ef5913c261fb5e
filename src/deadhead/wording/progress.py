"""How a run stands, in a line."""

from deadhead.model.plan import gap_between
from deadhead.model.units import Units
from deadhead.wording.figures import count, duration, moment, money, percent_up


def standing_in_words(
    cost: float | None, bound: float | None, unassigned: int, objective: str, units: Units
) -> str:
    """`cost` and `bound` are the objective's figures."""
    if cost is None:
        return ""
    parts = [_figure(cost, objective, units)]
    # A moment has no size, so no share of one means anything.
    if objective != "finish-time" and (gap := gap_between(cost, bound)) is not None:
        parts.append(f"gap {percent_up(max(gap, 0.0))}")
    if unassigned:
        parts.append(f"{unassigned:,} unassigned")
    return ", ".join(parts)


def _figure(cost: float, objective: str, units: Units) -> str:
    if objective == "vehicles":
        return count(round(cost), "vehicle")
    if objective == "cost":
        return f"cost {money(cost)}"
    if objective == "finish-time":
        return f"finish at {moment(cost, units)}"
    return (
        f"{'busiest' if objective == 'even-work' else 'travel'} {duration(cost, units, digits=5)}"
    )
