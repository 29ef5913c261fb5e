"""When lateness is worth a try, and the Python side of its kernels."""

import numpy as np

from deadhead.model.fields import NONE
from deadhead.model.routes import Routes
from deadhead.planner.best import Best
from deadhead.planner.search.budget import Budget
from deadhead.planner.search.draft import Draft
from deadhead.planner.search.lateness import moves
from deadhead.planner.search.lateness.routes import LATE_STOP, LEAST_PRICE, LateRoutes
from deadhead.run import Run

_HEAT, _FLAT_FINE = 0.3, 0.2  # both in the time of a step to a neighbour
_MEMORY = 2e6  # the work in which a price sheds most of its rise
_GAPS_BETWEEN_PAUSES = 2_000_000
_MOST_GAPS = 30_000_000  # tried to put all requests in: about a second
_LOOKS = 8  # at what an attempt that is still late would serve


def could_squeeze(draft: Draft, most_waiting: float) -> bool:
    """Tell whether time may be what keeps out the few requests that wait."""
    limits, waiting = draft.problem.limits, len(draft.unassigned)
    is_timed = bool(limits & {"pickup_by", "due", "shift_end"}) and "range" not in limits
    return is_timed and 0 < waiting <= min(most_waiting, _MOST_GAPS / len(draft.stops))


def squeeze(best: Best, budget: Budget, draft: Draft, work: float) -> None:
    """Make two attempts side by side, until one has no late route. Offer what they serve."""
    run, step, looks = best.run, budget.round_work(work), 0
    attempts = run.map(lambda twin: Attempt(twin, run), [draft.copy(), draft.copy()])
    for progress in budget.spend(work, step):
        if any(run.map(lambda attempt: attempt.work_off(step), attempts)):
            break
        if progress * _LOOKS >= looks + 1:
            looks += 1
            _offer(best, attempts)
    _offer(best, attempts)


def _offer(best: Best, attempts: list["Attempt"]) -> None:
    if not best.run.expired():
        for draft in best.run.map(Attempt.on_time, attempts):
            best.offer(draft.standing, draft.routes)


class Attempt:
    """A draft's routes with its unassigned requests put in. It takes the draft over."""

    def __init__(self, draft: Draft, run: Run) -> None:
        self._draft, self._run, self._search = draft, run, draft.whole()
        self._step_time = draft.vicinity.spacing * float(np.median(draft.problem.pace))
        stops = np.zeros(len(draft.stops) + 1, LATE_STOP)  # one is spare
        for field in ("next", "vehicle", "leg"):
            stops[field][:-1] = draft.stops[field]
        stops["price"] = LEAST_PRICE
        lists = np.empty((2, len(stops) + 2), np.int64)
        self._routes = LateRoutes(stops, _FLAT_FINE * self._step_time, *lists)
        waiting = draft.random.permutation(draft.unassigned)
        batch = 1 + _GAPS_BETWEEN_PAUSES // len(stops)
        for begin in range(0, max(len(waiting), 1), batch):
            if begin == 0 or not run.expired():
                moves.put_in(self._search, self._routes, waiting[begin : begin + batch])

    def work_off(self, work: int) -> bool:
        """Tell whether this much more work has left no route late."""
        prices = self._routes.stops["price"]
        prices[:] = LEAST_PRICE + (prices - LEAST_PRICE) * np.exp(-work / _MEMORY)
        return moves.work_off(self._search, self._routes, _HEAT * self._step_time, work)

    def on_time(self) -> Draft:
        """Return a draft of the routes without what makes them late, filled up again."""
        draft, routes = self._draft, self._routes._replace(stops=self._routes.stops.copy())
        moves.take_out(self._search, routes)
        stops = routes.stops[: len(draft.requests)]
        served = np.flatnonzero(stops["vehicle"] != NONE)
        served = served[np.argsort(stops["rank"][served], kind="stable")]
        vehicles = stops["vehicle"][served].astype(np.int64)
        draft.reload(Routes.from_visits(len(draft.vehicles), vehicles, served))
        draft.insert(draft.unassigned, self._run, 1.0, len(draft.stops))
        return draft
