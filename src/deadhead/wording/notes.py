"""Explanations of what might surprise the reader of a plan."""

import numpy as np

from deadhead.model.instance import Instance
from deadhead.model.stops import PICKUP
from deadhead.model.timetable import Timetable
from deadhead.options import Options
from deadhead.wording.figures import count, number

# A plan is lopsided when one vehicle has this many times its even share, or most of all the work.
_TIMES_EVEN_SHARE = 2.0
_MOST = 0.75
_FEWEST_REQUESTS = 3  # one or two long loads are nothing to share out

_AIMS = {
    "travel-time": "the least total travel, and that favours long routes for the fastest and "
    "best-placed vehicles",
    "finish-time": "the earliest finish, and shares out only the work that would delay that",
    "vehicles": "the fewest vehicles, and then at the least travel",
    "cost": "the least cost, and that favours long routes for the cheapest vehicles",
}


def explain_lopsided(instance: Instance, timetable: Timetable, options: Options) -> list[str]:
    """Say why a few vehicles do most of the work, and how to change that."""
    if options.objective not in _AIMS or len(timetable.used) == 0:
        return []
    work = timetable.work(instance.problem)
    # Whoever asks to save vehicles wants some to be idle.
    sharers = len(timetable.used) if options.objective in ("vehicles", "cost") else len(work)
    busiest, stops = int(work.argmax()), timetable.stops
    loads = np.bincount(stops["vehicle"][stops["action"] == PICKUP], minlength=len(work))
    share = work[busiest] / (work.sum() or 1.0)
    is_uneven = sharers > 1 and share >= min(_TIMES_EVEN_SHARE / sharers, _MOST)
    if not is_uneven or loads[busiest] < _FEWEST_REQUESTS:
        return []
    flag = "--objective even-work" + ("" if options.method == "auto" else " with --method auto")
    return [
        f"The work is uneven: vehicle {instance.vehicle_ids[busiest]} carries {loads[busiest]:,} "
        f"of {count(int(loads.sum()), 'request')}, and has {number(share * sharers, 2)} times an "
        f"even share of the travel and service. The plan aims at {_AIMS[options.objective]}. To "
        f"spread the work as far as the rules allow, use {flag}."
    ]


def warn_of_no_costs(instance: Instance, options: Options) -> list[str]:
    """A cost of 0 is easily the least, and must not pass for a saving."""
    fleet = instance.problem.fleet
    if options.objective != "cost" or fleet["fixed_cost"].any() or fleet["distance_cost"].any():
        return []
    return [
        "The objective is cost, but no vehicle has one, so every plan costs 0 and only travel was "
        "saved. Give the fleet a column fixed_cost or distance_cost, with numbers above 0."
    ]


def explain_overrun(first_plan_seconds: float, time_limit: float) -> str:
    return (
        f"Even a first plan took {number(first_plan_seconds)} s, longer than the time limit of "
        f"{number(time_limit)} s. This is that plan."
    )
