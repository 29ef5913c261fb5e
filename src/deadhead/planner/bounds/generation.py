"""Better and better bounds from trips, by column generation.

A linear programme over the trips found so far suggests prices. They swing wildly, so trips are
looked for at a blend of them and the best prices so far (Wentges's smoothing).
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from deadhead.kernels.arrays import Floats
from deadhead.model.problem import Problem
from deadhead.planner.bounds.accounts import Accounts
from deadhead.planner.bounds.guessing import guess
from deadhead.planner.bounds.linear import SLACK, Programme, allowed
from deadhead.planner.bounds.outlook import Network, Outlook, look_ahead
from deadhead.planner.bounds.pricing import Found, improve, make_minds
from deadhead.planner.bounds.steps import Step
from deadhead.planner.bounds.trips import Muster, Squad, alike
from deadhead.run import Run

_WANTED = 120  # new trips in a round, from all squads together
_FEWEST_WANTED, _MOST_WANTED = 5, 40  # from one
# The share of the programme's prices in a blend: the least, and its growth while blends do well.
_STRIDE, _BOLDER = 0.15, 1.6
_CALL_WORK = 200_000  # legs that could be tried in the time that Python takes over one squad
_THREADED = 5000  # legs of a squad, below which threads cost more than they save
_NEARLY, _DEARER = 0.01, 3.0  # so near to its end, a programme that still pays fees has them raised


class Pricer:
    """Looks for trips at given prices, and so proves bounds."""

    def __init__(self, problem: Problem, by_clock: bool, run: Run, until: float) -> None:
        muster, count, squads = Muster(problem, by_clock), problem.request_count, []
        for vehicles in alike(problem):
            run.check(until)
            squads.append(muster.squad(vehicles))
        self._minds = [make_minds(squad, count) for squad in squads]
        self.accounts = Accounts(squads, count, may_revisit=not problem.space.has_shortcuts)
        self._run, self._until, self.work = run, until, 0
        self._map = run.map if count**2 > _THREADED else lambda *task: list(map(*task))
        self._wanted = min(max(_WANTED // len(squads), _FEWEST_WANTED), _MOST_WANTED)

    def price(self, prices: Floats, to_beat: float) -> tuple[Floats, list[Found]]:
        """Return each squad's floor and trips. Prices of too little merit get no full search."""
        accounts, names = self.accounts, range(len(self._minds))

        def glance(name: int) -> tuple[Found, Network, Outlook]:
            self._run.check(self._until)
            network = accounts.network(name, prices)
            outlook, work = look_ahead(network)
            found = guess(network, outlook, self._wanted)
            return found._replace(work=found.work + work + _CALL_WORK), network, outlook

        def search(name: int) -> Found:
            self._run.check(self._until)
            found, network, outlook = glances[name]
            return improve(found, network, outlook, self._minds[name], self._wanted)

        glances = self._map(glance, names)
        finds = [found for found, _, _ in glances]
        self.work += sum(found.work for found in finds)
        if accounts.merit(prices, np.array([found.cheapest for found in finds])) > to_beat:
            finds = self._map(search, names)
            self.work += sum(found.work for found in finds)
        return np.array([found.floor for found in finds]), finds


def bounds_by_trips(problem: Problem, by_clock: bool, run: Run, until: float) -> Iterator[Step]:
    """Yield a step after each search for trips, until none is left to find."""
    pricer, count = Pricer(problem, by_clock, run, until), problem.request_count
    accounts = pricer.accounts
    centre, fees = np.zeros(len(accounts.low)), _fees(problem, accounts.squads)
    centre[:count], stride = _safe_prices(problem, accounts.squads), _STRIDE
    programme = Programme(accounts.low, accounts.high, float(fees.mean()), grows_by_columns=True)
    programme.add_columns(fees, sparse.eye_array(len(accounts.low), count, format="csc"))
    best = bound = accounts.bound(centre, np.zeros(len(accounts.squads)))
    hope = np.inf
    while True:
        value, amounts, prices = programme.solve(run, until)
        pays_fees, is_last = amounts[:count].max() > SLACK, stride == 1
        blend = allowed(centre + stride * (prices - centre), accounts.low, accounts.high)
        floors, finds = pricer.price(blend, to_beat=best)
        merit, bound = accounts.merit(blend, floors), max(bound, accounts.bound(blend, floors))
        times, entries = accounts.columns([found.trips for found in finds])
        is_new = times + SLACK * programme.unit < prices @ entries
        programme.add_columns(times[is_new], entries[:, is_new])
        did_well = merit > best or not is_new.any()
        stride = min(stride * _BOLDER, 1.0) if did_well else max(stride / _BOLDER, _STRIDE)
        if merit > best:
            best, centre = merit, blend
        hope = hope if pays_fees else value
        yield Step(bound, hope, pricer.work + programme.work)
        is_stuck = is_last and not is_new.any()
        if pays_fees and (is_stuck or value - best < _NEARLY * value):
            fees = fees * _DEARER
            programme.set_first_costs(fees)
        elif is_stuck:
            return


def _safe_prices(problem: Problem, squads: list[Squad]) -> Floats:
    """Charge each request its load and half of its shortest legs: no trip gains from that."""
    count, prices = problem.request_count, np.full(problem.request_count, np.inf)
    for squad in squads:
        legs = squad.legs[:, :count].min(axis=0) + squad.legs[:count].min(axis=1)
        prices = np.minimum(prices, squad.pace * (problem.loaded + legs / 2))
    return np.where(prices < np.inf, prices, 0.0)


def _fees(problem: Problem, squads: list[Squad]) -> Floats:
    """Return what the programme pays for leaving each request out, which caps its price.

    Low caps steady the first rounds. These are about the time of a trip for that request alone.
    """
    count, fees = problem.request_count, np.full(problem.request_count, np.inf)
    for squad in squads:
        legs = squad.legs[count:, :count].min(axis=0) + squad.legs[:count, count:].min(axis=1)
        fees = np.minimum(fees, squad.pace * (problem.loaded + legs))
    is_usable = (fees > 0) & (fees < np.inf)
    return np.where(is_usable, fees, fees[is_usable].mean() if is_usable.any() else 1.0)
