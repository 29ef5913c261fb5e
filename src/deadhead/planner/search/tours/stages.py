"""Which routes are reordered as tours, by which measure, and for how long."""

from contextlib import suppress

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.model.problem import Problem
from deadhead.model.routes import Routes
from deadhead.planner.best import SAME, Best
from deadhead.planner.search.budget import Budget
from deadhead.planner.search.tours.ring import AVERAGED, ONE_WAY, SYMMETRIC
from deadhead.planner.search.tours.tour import LONGEST_WHOLE, Stretch, Tour, driven
from deadhead.run import OutOfTime
from deadhead.space.distance import distances

_SHORTEST = 8  # requests in a route that is worth a tour
_LONG = 40  # and in the usual one of a fleet whose own search needs this help
_MOST_TOURS = 64  # each takes some milliseconds to prepare
# A leg's two directions may differ by this share of its length, for a tour that ignores which.
_NEARLY_SYMMETRIC = 0.6
_AVERAGED_SHARE = 0.4  # of the work; the rest is on the true legs
_HEAT = 0.3  # at first, in mean legs: it gets small one-way tours out of their last local optimum
_MOST_WORK = 3000  # times the square of the requests, by when a small tour is at its best
_NETWORK_COST = 8  # how many steps one counts for, where each distance is a query


def long_routes(routes: Routes) -> Ints:
    """Return the vehicles whose routes are worth a tour; or none, if they do little of the work."""
    sizes = np.diff(routes.start)
    longest = np.argsort(-sizes, kind="stable")[:_MOST_TOURS]
    shortest = _SHORTEST if len(sizes) == 1 else _LONG
    if 2 * sizes[longest].sum(where=sizes[longest] >= shortest) <= sizes.sum():
        return longest[:0]
    return longest[sizes[longest] >= _SHORTEST]


def asymmetry(problem: Problem, routes: Routes) -> float:
    """Return by what share the legs between requests would change if they were driven backwards."""
    follows = np.diff(routes.vehicles) == 0
    earlier, later = routes.requests[:-1][follows], routes.requests[1:][follows]
    there = distances(problem.space, problem.dropoffs[earlier], later)
    back = distances(problem.space, problem.dropoffs[later], earlier)
    return float(np.abs(there - back).sum() / (there.sum() or 1.0))


def reorder_as_tours(best: Best, budget: Budget, share: float) -> None:
    """Shorten the long routes of the best plan. No rule may depend on the order of the stops."""
    vehicles, skew = long_routes(best.routes), asymmetry(best.problem, best.routes)
    orders = {int(vehicle): best.routes.of(vehicle) for vehicle in vehicles}
    work = min(share * budget.left, _MOST_WORK * sum(len(each) ** 2 for each in orders.values()))
    stages = [(ONE_WAY, 1.0)]
    if skew < SAME:
        stages = [(SYMMETRIC, 1.0)]
    elif skew < _NEARLY_SYMMETRIC:
        stages = [(AVERAGED, _AVERAGED_SHARE), (ONE_WAY, 1 - _AVERAGED_SHARE)]
    with suppress(OutOfTime):
        for measure, part in stages:
            if work := min(work, budget.left / part):
                orders = _stage(best, budget, orders, measure, part * work)


def _stage(
    best: Best, budget: Budget, orders: dict[int, Ints], measure: int, work: float
) -> dict[int, Ints]:
    """Return the best orders by this measure, and offer those that are truly shorter."""
    problem, run = best.problem, best.run
    tours = [Tour(problem, vehicle, order, measure, run) for vehicle, order in orders.items()]
    if len(tours) == 1 and len(tours[0]) <= LONGEST_WHOLE:
        tours.append(tours[0].twin())
    work = min(work, budget.left)
    step, count = budget.round_work(work), sum(map(len, tours))
    dearness = _NETWORK_COST if problem.space.is_network else 1
    for progress in budget.spend(work, step):

        def improve(stretch: Stretch, heat: float = _HEAT * (1 - progress)) -> None:
            stretch.improve(heat, 1 + 2 * step * len(stretch.names) // (count * dearness))

        dealt = [tour.deal() for tour in tours]
        run.map(improve, [stretch for stretches in dealt for stretch in stretches])
        gains = [tour.gather(stretches) for tour, stretches in zip(tours, dealt, strict=True)]
        _offer(best, [tour for tour, has_gained in zip(tours, gains, strict=True) if has_gained])
    longest_first = sorted(tours, key=lambda tour: -tour.length)
    return {tour.vehicle: tour.requests for tour in longest_first}


def _offer(best: Best, tours: list[Tour]) -> None:
    """A route that gets shorter keeps every limit on its sums."""
    problem, routes = best.problem, best.routes._replace(requests=best.routes.requests.copy())
    for tour in tours:
        old = routes.of(tour.vehicle)
        old[:] = min(old, tour.requests, key=lambda order: driven(problem, tour.vehicle, order))
    if tours:
        best.offer_routes(routes)
