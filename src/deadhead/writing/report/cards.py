"""The figures at the top of the report. They are plain HTML, so a mail preview shows them too."""

from typing import NamedTuple

from deadhead.model.plan import PlanData
from deadhead.wording.figures import count, duration, length, moment, number, percent_up
from deadhead.wording.summary import quality, served_count


class Card(NamedTuple):
    label: str
    figure: str
    remark: str


def verdict(plan: PlanData) -> str:
    if not plan.routes:
        return "No request is served." if len(plan._left_out) else "There are no requests."
    work = f"{count(served_count(plan), 'request')} on {count(len(plan.routes), 'vehicle')}"
    if plan.gap is None and plan.factor is None:
        return f"{work}. How close this is to the best possible is {quality(plan)}."
    return f"{work}. Travel time is {quality(plan)}."


def headline_cards(plan: PlanData) -> list[Card]:
    served, left_out, used = served_count(plan), len(plan._left_out), len(plan.routes)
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
        if units.time
        else total._replace(figure=number(plan.total_time), remark="time units"),
        Card("Travelling empty", f"{number(100 * empty_share, 2)}%", _total(plan, plan.empty_time)),
        Card("All done at", moment(plan.finish_time, units), f"first start at {start}"),
    ]
    if plan.gap is not None and plan.lower_bound is not None:
        gap = f"≤ {percent_up(plan.gap)}" if plan.gap > 0.0 else "0%"
        cards.append(
            Card("Above the best possible", gap, f"proven bound: {_total(plan, plan.lower_bound)}")
        )
    return cards


def _total(plan: PlanData, time: float) -> str:
    in_hours = plan._units.time and plan.total_time >= 600
    return f"{number(time / 60)} h" if in_hours else duration(time, plan._units)
