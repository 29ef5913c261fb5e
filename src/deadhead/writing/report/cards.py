"""The figures at the top of the report. They are plain HTML, so a mail preview shows them too."""

from typing import NamedTuple

from deadhead.model.plan import PlanData
from deadhead.wording.figures import (
    count,
    duration,
    in_hours,
    length,
    moment,
    money,
    number,
    percent_up,
)
from deadhead.wording.quality import cost_gap, quality, work_of_routes
from deadhead.wording.summary import served_count

_LONG_HOURS = 10


class Card(NamedTuple):
    label: str
    figure: str
    remark: str


def verdict(plan: PlanData) -> str:
    if not plan.routes:
        return "No request is served." if len(plan._left_out) else "There are no requests."
    work = f"{count(served_count(plan), 'request')} on {count(len(plan.routes), 'vehicle')}"
    lines = quality(plan)
    if plan.objective == "travel-time" and plan.gap is None:
        lead = "How close this is to the best possible" if plan.factor is None else "Travel"
        lines[0] = f"{lead} is {lines[0]}"
    return " ".join(f"{line[0].upper()}{line[1:]}." for line in [work, *lines])


def headline_cards(plan: PlanData) -> list[Card]:
    served, left_out, used = served_count(plan), len(plan._unserved), len(plan.routes)
    missing = [f"{left_out:,} unassigned"] if left_out else []
    missing += [f"{count(len(plan.skipped), 'bad row')} skipped"] if plan.skipped else []
    cards = [
        Card("Requests served", f"{served:,}", ", ".join(missing) or "none left out"),
        Card("Vehicles used", f"{used:,}", f"of {used + len(plan.idle):,} in the fleet"),
    ]
    return cards + (_travel_cards(plan) if plan.routes else [])


def _travel_cards(plan: PlanData) -> list[Card]:
    units = plan._units
    distance = length(sum(route.distance for route in plan.routes), units)
    empty_share = plan.empty_time / plan.total_time if plan.total_time else 0.0
    start = moment(min(route.start_time for route in plan.routes), units)
    total = Card("Total travel", _total(plan, plan.total_time), f"over {distance}")
    cards = [
        total
        if units.shown("time").name
        else total._replace(figure=number(plan.total_time), remark="time units"),
        Card("Travelling empty", f"{number(100 * empty_share, 2)}%", _total(plan, plan.empty_time)),
        Card("All done at", moment(plan.finish_time, units), f"first start at {start}"),
    ]
    if plan.cost is not None:
        cards.append(Card("Cost", money(plan.cost), "fixed and by distance"))
    proofs = _objective_cards(plan)
    if plan.ignored_limits:
        ignored = f", but ignores {count(len(plan.ignored_limits), 'possible limit')}"
        proofs = [card._replace(remark=card.remark + ignored) for card in proofs]
    return cards + proofs


def _objective_cards(plan: PlanData) -> list[Card]:
    """Return the card that judges the plan by its own objective, if anything can."""
    if plan.objective == "even-work":
        return [Card("Busiest vehicle", _total(plan, max(work_of_routes(plan))), "of work")]
    if plan.objective == "vehicles" and plan.vehicles_bound is not None:
        return [Card("Fewest vehicles possible", f"≥ {plan.vehicles_bound:,}", "proven bound")]
    if plan.objective == "finish-time" and plan.finish_bound is not None:
        return [Card("No finish before", moment(plan.finish_bound, plan._units), "proven bound")]
    if plan.objective == "cost" and plan.cost_bound is not None:
        return _gap_cards(plan, cost_gap(plan), money(plan.cost_bound))
    if plan.objective == "travel-time" and plan.lower_bound is not None:
        return _gap_cards(plan, plan.gap, _total(plan, plan.lower_bound))
    return []


def _gap_cards(plan: PlanData, gap: float | None, bound: str) -> list[Card]:
    if gap is None:
        return []
    figure = f"≤ {percent_up(gap)}" if gap > 0.0 else "0%"
    remark = f"proven bound: {bound}"
    if plan.past.total_time:  # or the two figures would seem to disagree
        remark = f"in what can still change; the day's {remark}"
    return [Card("Above the best possible", figure, remark)]


def _total(plan: PlanData, time: float) -> str:
    if (in_hours(plan.total_time, plan._units) or 0.0) < _LONG_HOURS:
        return duration(time, plan._units)
    return f"{number(in_hours(time, plan._units) or 0.0)} h"
