"""Use fewer vehicles: lay some up, and let the search find room for their requests.

A fee alone can't do that. It is saved only once a whole route has gone, and each step towards
that costs travel.
"""

from dataclasses import dataclass

import numpy as np

from deadhead.kernels.arrays import Ints
from deadhead.model.fields import NONE
from deadhead.model.routes import Routes
from deadhead.planner.best import SAME, Best, value_margin
from deadhead.planner.first_plan import FirstPlans
from deadhead.planner.search.draft import NO_VEHICLES, Draft
from deadhead.planner.search.schedule import Annealer

_SHARE = 0.65  # of the search; the rest saves travel with the vehicles that are left
_FIRST_BATCH = 0.03  # of the vehicles in use
_PATIENCE = 12  # rounds without fewer requests left out, after which a batch is given up


def shed_vehicles(
    best: Best, first_plans: FirstPlans, annealer: Annealer, start: Routes | None
) -> None:
    warmth = 1.0 if start is None else 0.2
    if best.standing.unassigned:  # serving more comes first
        annealer.anneal(first_plans.loaded(best.routes, start), share=0.3, warmth=warmth)
    attempts: dict[Draft, _Attempt] = {}

    def steer(draft: Draft) -> bool:
        attempts.setdefault(draft, _Attempt(best)).go_on(draft)
        return best.gap > SAME

    annealer.anneal(first_plans.loaded(best.routes, start), _SHARE, warmth, steer)
    annealer.anneal(first_plans.loaded(best.routes, start), warmth=warmth)


@dataclass
class _Attempt:
    """Batches grow while they succeed, and shrink when they don't."""

    best: Best
    share: float = _FIRST_BATCH
    least_lost: float = np.inf  # since the last batch
    rounds_in_vain: int = 0

    def go_on(self, draft: Draft) -> None:
        lost, best_lost = draft.standing.lost, self.best.standing.lost
        if lost <= best_lost + value_margin(best_lost, self.best.least_value):
            self.share *= 1.5 if self.rounds_in_vain < _PATIENCE else 0.5
            draft.lay_up(_next_batch(draft, min(self.share, 0.25)))
            self.least_lost, self.rounds_in_vain = np.inf, 0
        elif lost < self.least_lost and self.rounds_in_vain < _PATIENCE:
            self.least_lost, self.rounds_in_vain = lost, 0
        else:
            self.rounds_in_vain += 1
            if self.rounds_in_vain == _PATIENCE:
                draft.lay_up(NO_VEHICLES)


def _next_batch(draft: Draft, share: float) -> Ints:
    """Return the idle vehicles that cost a fee, and those with the least work for theirs."""
    figures, fees, pins = draft.figures, draft.vehicles["fee"], draft.problem.requests["vehicle"]
    may_go = figures["is_used"] & (fees > 0)
    may_go[pins[pins != NONE]] = False
    names, in_use = np.flatnonzero(may_go), int(figures["is_used"].sum())
    worth = figures["work"][names] / fees[names] * draft.random.lognormal(0.0, 0.3, len(names))
    batch = names[np.argsort(worth, kind="stable")[: min(int(share * in_use) + 1, in_use - 1)]]
    return np.append(np.flatnonzero(~figures["is_used"] & (fees > 0)), batch)
