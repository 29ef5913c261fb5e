"""The components of each level's forest in the primal-dual step: how they grow, merge and stop.

Levels count from 0, the fastest. Level l holds the trees of level l or slower, and the slowest
level needs no forest. All active components grow at one rate, so nothing is updated until an
event touches it.
"""

from typing import NamedTuple

import numpy as np

from deadhead.kernels.arrays import Flags, Floats, Ints, Records, record
from deadhead.kernels.jit import helper, inline
from deadhead.paper.tournament import make_tournament, set_key

ACTIVE, FROZEN, INACTIVE = range(3)

_MEMBER = record(
    leader=np.int64,
    next=np.int64,  # the members of a component form a ring
    offset=np.float64,  # the tree's radius, less its leader's `grown`
    quiet_until=np.float64,  # none of its edges can be tight before this
    thawed=np.bool_,  # it has grown again after freezing
    # The rest is about the whole component, and is kept by its leader as of the time `since`.
    state=np.int64,
    size=np.int64,
    since=np.float64,
    grown=np.float64,
    potential=np.float64,
    active_children=np.int64,
    moat=np.int64,
)

# Every set that was ever a component. With k trees, moat t is tree t alone, and the moats from k
# on are merges, in order, along the edge from tree `one` to tree `other`.
_MOAT = record(parent=np.int64, dual=np.float64, froze=np.bool_, one=np.int64, other=np.int64)


class Components(NamedTuple):
    level: Ints  # of each tree
    members: Records  # by level and tree
    moats: Records  # by level and number
    moat_count: Ints
    active_count: Ints  # of components, by level
    # When each leader's potential runs out, then when each member must look at its edges again.
    # So ties go to freezing, then to the fastest level, then to the lowest tree.
    events: Records


def make_components(weights: Floats, level: Ints, paces: Floats) -> Components:
    count, levels = len(level), np.arange(len(paces) - 1)[:, None]
    members = np.zeros((len(levels), count), _MEMBER)
    members["leader"] = members["next"] = members["moat"] = np.arange(count)
    members["size"] = 1
    members["state"] = np.where(level > levels, ACTIVE, INACTIVE)
    members["potential"] = np.diff(paces)[:, None] * weights
    members["active_children"] = level > levels + 1
    moats = np.zeros((len(levels), 2 * count), _MOAT)
    moats["parent"] = -1
    freezing = np.where(level == levels + 1, members["potential"], np.inf)
    looking = np.where(level > levels, 0.0, np.inf)
    events = make_tournament(np.concatenate((freezing, looking), axis=None))
    active_count = (level > levels).sum(axis=1)
    return Components(level, members, moats, np.full(len(levels), count), active_count, events)


def membership(moats: Records, tree_count: int) -> Flags:
    """Return which trees each of one level's moats holds."""
    holds = np.eye(len(moats), tree_count, dtype=np.bool_)
    for moat, parent in enumerate(moats["parent"].tolist()):
        if parent >= 0:
            holds[parent] |= holds[moat]
    return holds


@inline
def is_active(members: Records, tree: int) -> bool:
    return members[members[tree].leader].state == ACTIVE


@inline
def radius(members: Records, tree: int, now: float) -> float:
    """Return the sum of the duals of the sets that hold this tree, among one level's members."""
    leader = members[members[tree].leader]
    growing = now - leader.since if leader.state == ACTIVE else 0.0
    return members[tree].offset + leader.grown + growing


@inline
def look_at(parts: Components, level: int, tree: int, time: float) -> None:
    set_key(parts.events, parts.members.size + level * len(parts.level) + tree, time)


@helper
def freeze(parts: Components, level: int, leader: int, now: float) -> None:
    _set_state(parts, level, leader, np.int64(FROZEN), now)
    parts.members[level, leader].potential = 0.0
    parts.moats[level, parts.members[level, leader].moat].froze = True


@helper
def merge(parts: Components, level: int, one: int, other: int, now: float) -> None:
    """Add the edge from a tree of an active component to a tree of another component."""
    members = parts.members[level]
    first, second = members[one].leader, members[other].leader
    state = INACTIVE if members[second].state == INACTIVE else ACTIVE
    if state == INACTIVE:
        _stop_descendants(parts, level, first, now)
    elif members[second].state == FROZEN:
        _thaw(parts, level, second, now)
    for leader in (first, second):
        _set_state(parts, level, leader, np.int64(INACTIVE), now)
    moat = parts.moat_count[level]
    parts.moat_count[level] += 1
    parts.moats[level, moat].one, parts.moats[level, moat].other = one, other
    parts.moats[level, members[first].moat].parent = moat
    parts.moats[level, members[second].moat].parent = moat
    if members[first].size < members[second].size:
        first, second = second, first
    _absorb(members, first, second)
    members[first].moat = moat
    _set_state(parts, level, first, state, now)


@inline
def _absorb(members: Records, leader: int, joining: int) -> None:
    large, small = members[leader], members[joining]
    tree = joining
    for _ in range(small.size):
        members[tree].leader = leader
        members[tree].offset += small.grown - large.grown
        tree = members[tree].next
    large.next, small.next = small.next, large.next
    large.size += small.size
    large.potential += small.potential
    large.active_children += small.active_children


@inline
def _thaw(parts: Components, level: int, tree: int, now: float) -> None:
    """A component that grows again reaches its neighbours sooner than they have reckoned."""
    members = parts.members[level]
    for _ in range(members[tree].size):
        look_at(parts, level, tree, max(now, members[tree].quiet_until))
        members[tree].thawed = True
        tree = members[tree].next


@inline
def _stop_descendants(parts: Components, level: int, tree: int, now: float) -> None:
    members = parts.members
    for _ in range(members[level, tree].size):
        for slower in range(level + 1, parts.level[tree]):
            leader = members[slower, tree].leader
            if members[slower, leader].state == ACTIVE:
                _set_state(parts, slower, leader, np.int64(INACTIVE), now)
        tree = members[level, tree].next


@helper
def _set_state(
    parts: Components, level: int, leader: int, state: int | np.int64, now: float
) -> None:
    component = parts.members[level, leader]
    _catch_up(component, parts.moats[level], now)
    change = int(state == ACTIVE) - int(component.state == ACTIVE)
    component.state = state
    parts.active_count[level] += change
    _schedule_freezing(parts, level, leader, now)
    if level > 0 and change:
        ancestor = parts.members[level - 1, leader].leader
        _catch_up(parts.members[level - 1, ancestor], parts.moats[level - 1], now)
        parts.members[level - 1, ancestor].active_children += change
        _schedule_freezing(parts, level - 1, ancestor, now)


@inline
def _catch_up(component: Records, moats: Records, now: float) -> None:
    """Its own dual uses up a component's potential, and each active child's adds to it."""
    if component.state == ACTIVE:
        elapsed = now - component.since
        component.grown += elapsed
        component.potential += elapsed * (component.active_children - 1)
        moats[component.moat].dual += elapsed
    component.since = now


@inline
def _schedule_freezing(parts: Components, level: int, leader: int, now: float) -> None:
    component = parts.members[level, leader]
    draining = component.state == ACTIVE and component.active_children == 0
    time = now + max(component.potential, 0.0) if draining else np.inf
    set_key(parts.events, level * len(parts.level) + leader, time)
