"""What a re-plan has kept, and what it has changed."""

from deadhead.model.plan import Changes, PlanData
from deadhead.wording.figures import count, duration, moment
from deadhead.wording.text import first_few

_MOST_NAMED = 10  # a longer list would push the rest of the summary off the screen


def the_past(plan: PlanData) -> list[str]:
    if plan.now is None:
        return []
    now = moment(plan.now, plan._units)
    if not (plan.past.requests or plan.past.total_time):
        return [f"{now}; nothing begins before that"]
    travel = duration(plan.past.total_time, plan._units)
    return [f"{now}; {count(plan.past.requests, 'request')} had begun, with {travel} of travel"]


def changes(plan: PlanData) -> list[str]:
    if plan.changes is None:
        return []
    moves = [
        f"{move.request} from vehicle {move.from_vehicle} to {move.to_vehicle}"
        for move in plan.moves[:_MOST_NAMED]
    ]
    if (more := len(plan.moves) - len(moves)) > 0:
        moves.append(f"and {more:,} more, which the report and the plan file list")
    return [change_counts(plan.changes), *moves, *reorderings(plan)]


def change_counts(counts: Changes) -> str:
    return (
        f"{count(counts.moved, 'request')} moved to another vehicle, {counts.kept:,} stayed, "
        f"{counts.added:,} added, {counts.dropped:,} dropped"
    )


def reorderings(plan: PlanData) -> list[str]:
    if not plan.reordered:
        return []
    names = first_few(plan.reordered, _MOST_NAMED)
    return [f"stops are in a new order on {count(len(plan.reordered), 'vehicle')}: {names}"]
