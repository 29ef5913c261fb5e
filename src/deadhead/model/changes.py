"""How a plan differs from the one that it started from."""

from dataclasses import replace

import polars as pl

from deadhead.model.plan import Changes, Move, PlanData
from deadhead.model.present import SETTLED
from deadhead.model.roster import Roster


def with_changes(plan: PlanData, before: Roster) -> PlanData:
    carrier = {name: duty.vehicle for duty in before.duties for name in duty.requests}
    rank = {name: number for number, name in enumerate(carrier)}
    kept, added, moves, reordered = 0, 0, [], []
    for route in plan.routes:
        ranks = []
        for name in route.requests:
            if name not in carrier:
                added += 1
            elif carrier[name] == route.vehicle:
                ranks.append(rank[name])
            else:
                moves.append(Move(name, carrier[name], route.vehicle))
        kept += len(ranks)
        if ranks != sorted(ranks):
            reordered.append(route.vehicle)
    settled = plan._left_out.filter(pl.col("cause").is_in(list(SETTLED.values())))["request"]
    dropped = len(carrier) - kept - len(moves) - sum(name in carrier for name in settled)
    changes = Changes(kept, len(moves), added, dropped)
    return replace(plan, changes=changes, moves=moves, reordered=reordered)
