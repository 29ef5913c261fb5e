"""The main loop of the multi-level primal-dual method, exact on all pairs of trees.

Each tree of an active component keeps the earliest time at which one of its edges can be tight.
Events elsewhere can only delay that, except a thaw. So a tree that has thawed watches its edges
from then on, even after it stops again: its neighbours may not know how far it has grown.
"""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records
from deadhead.kernels.jit import inline, kernel
from deadhead.paper.components import (
    Components,
    freeze,
    is_active,
    look_at,
    make_components,
    merge,
    radius,
)
from deadhead.space.gaps import Gaps, gap, gap_floor
from deadhead.watch import Watch

_EVENTS_PER_CHECK = 1024
_AT_ONCE = 1.0 + 1e-13  # times within this ratio are the same time, but for rounding
_NOBODY = -1


def grow_moats(
    weights: Floats, level: Ints, paces: Floats, gaps: Gaps, watch: Watch
) -> list[Records]:
    """Run until no component is active. Return the moats of each level but the slowest."""
    parts = make_components(weights, level, paces)
    listed_by = np.full(len(level), _NOBODY)
    while parts.events["key"][1] < np.inf:
        watch.check()
        _handle_events(parts, paces, gaps, listed_by)
    return [moats[:count] for moats, count in zip(parts.moats, parts.moat_count, strict=True)]


@kernel
def _handle_events(parts: Components, paces: Floats, gaps: Gaps, listed_by: Ints) -> None:
    members = parts.members
    for _ in range(_EVENTS_PER_CHECK):
        now, event = parts.events[1].key, parts.events[1].winner
        if now == np.inf:
            return
        level, tree = event % members.size // len(parts.level), event % len(parts.level)
        if event < members.size:
            freeze(parts, level, tree, now)
            continue
        time, other, active = np.inf, _NOBODY, is_active(members[level], tree)
        if active or (members[level, tree].thawed and parts.active_count[level] > 0):
            time, other = _next_edge(parts, level, paces[level], gaps, listed_by, tree, now)
        if active:
            members[level, tree].quiet_until = 0.5 * (now + time)
        if other == _NOBODY or time > now * _AT_ONCE:
            look_at(parts, level, tree, time)
            continue
        one, other = (tree, other) if active else (other, tree)
        # An edge is tight at faster levels first. Don't let rounding break that nesting.
        for faster in range(level + 1):
            apart = members[faster, one].leader != members[faster, other].leader
            if apart and is_active(members[faster], one):
                merge(parts, faster, one, other, now)


@inline
def _next_edge(
    parts: Components, level: int, pace: float, gaps: Gaps, listed_by: Ints, tree: int, now: float
) -> tuple[float, int]:
    """Return when a tree's next edge is tight, and its other end; or when to look again."""
    members, own = parts.members[level], gaps.groups[tree]
    leader, reach = members[tree].leader, radius(members, tree, now)
    rate = 1.0 if is_active(members, tree) else 0.0
    soonest, partner = np.inf, _NOBODY
    for row in range(own.near_begin, own.near_end):
        other = gaps.near[row].group
        listed_by[other] = tree
        if parts.level[other] >= level and members[other].leader != leader:
            time = _tight_at(members, other, gaps.near[row].gap * pace - reach, rate, now)
            if time < soonest:
                soonest, partner = time, other

    horizon = now + (own.clear * pace - reach - now) / (rate + 1.0)  # no radius exceeds the time
    if horizon > now * _AT_ONCE:
        return (soonest, partner) if soonest <= horizon else (horizon, _NOBODY)

    for other in range(len(members)):
        if soonest <= now:
            break
        if (
            parts.level[other] < level
            or members[other].leader == leader
            or listed_by[other] == tree
        ):
            continue
        time = _tight_at(
            members, other, gap_floor(gaps.groups, tree, other) * pace - reach, rate, now
        )
        if time >= soonest:
            continue
        if time > 2.0 * now:  # too far off to be worth measuring yet
            soonest, partner = time, _NOBODY
            continue
        time = _tight_at(members, other, gap(gaps, tree, other) * pace - reach, rate, now)
        if time < soonest:
            soonest, partner = time, other
    return soonest, partner


@inline
def _tight_at(members: Records, other: int, uncovered: float, rate: float, now: float) -> float:
    """Return when an edge is tight, given what its first end leaves, and the rate of that end."""
    rate += is_active(members, other)
    return now + (uncovered - radius(members, other, now)) / rate if rate else np.inf
