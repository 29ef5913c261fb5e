"""How close to the best possible a plan is, as far as anything is proven."""

import polars as pl

from deadhead.model.plan import PlanData, gap_between
from deadhead.wording.figures import count, duration, money, number, percent_up
from deadhead.wording.text import quoted


def quality(plan: PlanData) -> list[str]:
    """Say how the plan does on its objective, and then on travel, if that comes second."""
    scope = scope_of_proof(plan)
    if plan.objective not in _STANDINGS:
        subject = "" if plan.gap is None else "travel is "
        return [subject + _travel_standing(plan, scope) + _caveat(plan)]
    lines = [_STANDINGS[plan.objective](plan, scope) + _caveat(plan)]
    if plan.gap is not None:
        above = f"at most {percent_up(plan.gap)} above " if plan.gap > 0.0 else ""
        lines.append(f"travel comes second, and is {above}the least that any plan could have")
    return lines


def scope_of_proof(plan: PlanData) -> str:
    """A plan that served other requests, or had another past, might do better."""
    served = " for the requests served" if len(plan._unserved) else ""
    return served + (", in what can still change" if plan.past.total_time else "")


def _caveat(plan: PlanData) -> str:
    """A plan that is "proven best" but ignores the deadlines is worse than no proof."""
    if not plan.ignored_limits:
        return ""
    subject = "plan" if plan.gap is None and plan.factor is None else "proof"
    headers = quoted(plan.ignored_limits)
    if len(plan.ignored_limits) == 1:
        return f"; but the {subject} ignores the unused column {headers}, which looks like a limit"
    return f"; but the {subject} ignores the unused columns {headers}, which look like limits"


def gap_in_words(gap: float) -> str:
    if gap <= 0.0:
        return "proven to be the best possible"
    return f"at most {percent_up(gap)} above the best possible"


def _travel_standing(plan: PlanData, scope: str) -> str:
    gap, factor = plan.gap, plan.factor
    if gap is not None and (factor is None or gap + 1.0 <= factor):
        return gap_in_words(gap) + scope
    if factor is not None:
        return f"at most {number(factor, 5)} times the best possible"
    if plan.method != "auto":
        return f"not known: {plan.method} proves no bound, but --method auto does"
    return "not known: no bound above 0 could be proven"


def _finish_standing(plan: PlanData, scope: str) -> str:
    if plan.finish_bound is None:
        return "no bound on the finish is proven"
    if plan.finish_bound >= plan.finish_time:
        return f"the finish is proven to be the earliest possible{scope}"
    later = duration(plan.finish_time - plan.finish_bound, plan._units)
    return f"the finish is at most {later} after the earliest possible{scope}"


def _vehicles_standing(plan: PlanData, scope: str) -> str:
    if plan.vehicles_bound is None:
        return "no bound on the number of vehicles is proven"
    if (spare := len(plan.routes) - plan.vehicles_bound) <= 0:
        return f"the number of vehicles is proven to be the fewest possible{scope}"
    return (
        f"the plan uses at most {count(spare, 'vehicle')} more than the fewest possible{scope} "
        f"(bound: {plan.vehicles_bound:,})"
    )


def cost_gap(plan: PlanData) -> float | None:
    return gap_between(plan.cost or 0.0, plan.cost_bound, plan.past.cost)


def _cost_standing(plan: PlanData, scope: str) -> str:
    if (gap := cost_gap(plan)) is None:
        return "no bound above 0 is proven for the cost"
    if gap <= 0.0:
        return f"the cost is proven to be the least possible{scope}"
    bound = money(plan.cost_bound or 0.0)
    return f"the cost is at most {percent_up(gap)} above the least possible{scope} (bound: {bound})"


def _evenness(plan: PlanData, scope: str) -> str:
    work = work_of_routes(plan)
    mean = sum(work) / (len(work) + len(plan.idle))
    return (
        f"the busiest vehicle has {number(max(work) / mean if mean else 1.0)} times the fleet's "
        "mean work; no bound on that is proven"
    )


def work_of_routes(plan: PlanData) -> list[float]:
    """Return each route's travel and service."""
    pause = pl.sum_horizontal(name for name in ("wait", "stay") if name in plan._stops)
    service = (pl.col("depart") - pl.col("arrive") - pause).filter(pl.col("request").is_not_null())
    services = plan._stops.group_by("route", maintain_order=True).agg(service.sum())["depart"]
    return [
        route.loaded_time + route.empty_time + time
        for route, time in zip(plan.routes, services, strict=True)
    ]


_STANDINGS = {
    "finish-time": _finish_standing,
    "vehicles": _vehicles_standing,
    "cost": _cost_standing,
    "even-work": _evenness,
}
