"""Lin and Kernighan's chains of moves, each of three legs, with double bridges as kicks.

A move has the customary nodes t1 to t6. It cuts t1-t2, t3-t4 and t5-t6, and joins t3-t2, t5-t4
and t1-t6. The next move of a chain cuts t1-t6 again. Where legs are one-way, the only move is the
one that swaps two neighbouring parts, and every leg runs from an odd node to an even one.
"""

from deadhead.kernels.intrinsics import by_reference, replaced
from deadhead.kernels.jit import helper, inline, kernel
from deadhead.model.fields import NONE
from deadhead.planner.search.chance import draw, exponential
from deadhead.planner.search.tours.ring import (
    ONE_WAY,
    Ring,
    beside,
    forwards,
    is_bond,
    leg,
    next_awake,
    step_from,
    steps_between,
    turn,
    turn_back,
    wake,
)

MOST_MOVES = 8  # in a chain
MOST_TURNS = 4096  # after a kick; a repair that takes more is cut short
_WALK = 12  # steps between near nodes, from one cut of a kick to the next

Move = tuple[int, int, int, int]  # t3 to t6; a move of two legs has t5 = t1 and t6 = t4


@kernel
def improve(view: Ring, temperature: float, work: int, kicks: bool) -> None:
    """Mend the ring around the nodes that are queued. Then kick it and mend it, again and again."""
    ring = by_reference(view)
    state = ring.state
    while state.work < work and (state.queued or kicks):
        state.turns = 0
        if state.queued:
            _mend(ring, next_awake(ring))
            continue
        loss = _kick(ring)
        while state.queued:
            node = next_awake(ring)
            if state.turns < MOST_TURNS - 3 * MOST_MOVES:
                loss -= _mend(ring, node)
        if loss > temperature * exponential(state):
            turn_back(ring, 0)


@helper
def _mend(ring: Ring, t1: int) -> float:
    """Make the first chain from this node that gains. Return the gain."""
    onward = forwards(ring)
    for side in range(1 if ring.state.measure == ONE_WAY else 2):
        t2 = beside(ring, t1, -onward if side else onward)
        if not is_bond(ring, t1, t2):
            gain = _chain(ring, t1, t2)
            if gain > 0:
                return gain
    return 0.0


@inline
def _chain(ring: Ring, t1: int, t2: int) -> float:
    turns, opened = ring.state.turns, leg(ring, t1, t2)
    for depth in range(MOST_MOVES):
        move, opened = _best_move(ring, t1, t2, opened, depth)
        t3, t4, t5, t6 = move
        if t3 == NONE:
            break
        gain = opened - leg(ring, t1, t6)
        if gain <= ring.state.least_gain and not _may_go_on(ring, t6, opened, depth):
            break
        _make(ring, t1, t2, move)
        links = ring.joined[2 * depth :]
        links[0, 0], links[0, 1], links[1, 0], links[1, 1] = t3, t2, t5, t4
        if gain > ring.state.least_gain:
            wake(ring, t1)
            wake(ring, t6)
            for link in range(2 * depth + 2):
                wake(ring, ring.joined[link, 0])
                wake(ring, ring.joined[link, 1])
            return gain
        t2 = t6
    turn_back(ring, turns)
    return 0.0


@inline
def _may_go_on(ring: Ring, t6: int, opened: float, depth: int) -> bool:
    """Turns are dear, so a move is only made if another could follow."""
    return depth + 1 < MOST_MOVES and opened > ring.near_legs[t6, 0]


@inline
def _best_move(ring: Ring, t1: int, t2: int, opened: float, depth: int) -> tuple[Move, float]:
    """Return the first move that gains, or else the one that leaves most to go on with.

    `opened` is what the chain has cut less what it has joined, with the link from t1 left open.
    """
    state, step = ring.state, step_from(ring, t1, t2)
    best, most, is_one_way = (NONE, NONE, NONE, NONE), 0.0, state.measure == ONE_WAY
    for rank in range(ring.near.shape[1]):
        t3, first_gain = ring.near[t2, rank], opened - ring.near_legs[t2, rank]
        if first_gain <= 0:
            break
        if t3 in (NONE, t1) or (not is_one_way and t3 == beside(ring, t2, step)):
            continue
        for splits in range(is_one_way, 2):  # cutting after t3 splits off the loop from t2 to t3
            t4 = beside(ring, t3, step if splits else -step)
            if is_bond(ring, t3, t4):
                continue
            second_gain = first_gain + leg(ring, t3, t4)
            if not splits and second_gain - leg(ring, t1, t4) > state.least_gain:
                return (t3, t4, t1, t4), second_gain
            state.work += 1
            loop = steps_between(ring, t2, t3, step)
            for other in range(ring.near.shape[1]):
                t5, third_gain = ring.near[t4, other], second_gain - ring.near_legs[t4, other]
                if third_gain <= 0:
                    break
                if t5 in (NONE, t3, t1):
                    continue
                is_in_loop = steps_between(ring, t2, t5, step) < loop
                # The loop must be cut, on either side. With no loop, one side keeps a ring.
                sides = is_in_loop * (2 - is_one_way) if splits else 1
                for side in range(sides):
                    t6 = beside(ring, t5, step if is_in_loop and not side else -step)
                    if t6 in (t1, t4) or is_bond(ring, t5, t6):
                        continue
                    state.work += 1
                    gain = third_gain + leg(ring, t5, t6)
                    if gain - leg(ring, t1, t6) > state.least_gain:
                        return (t3, t4, t5, t6), gain
                    if gain > most and not _undoes(ring, depth, t5, t6):
                        best, most = (t3, t4, t5, t6), gain
    return best, most


@inline
def _undoes(ring: Ring, depth: int, one: int, other: int) -> bool:
    for link in range(2 * depth):
        origin, target = ring.joined[link, 0], ring.joined[link, 1]
        if (origin == one and target == other) or (origin == other and target == one):
            return True
    return False


@inline
def _make(ring: Ring, t1: int, t2: int, move: Move) -> None:
    t3, t4, t5, t6 = move
    step = step_from(ring, t1, t2)
    if t4 != beside(ring, t3, step):
        turn(ring, t1, t2, t4)
        turn(ring, t1, t4, t6)
    elif t6 == beside(ring, t5, step):
        turn(ring, t1, t2, t3)
        turn(ring, t1, t3, t6)
        turn(ring, t3, t5, t2)
    else:
        turn(ring, t1, t2, t6)
        turn(ring, t2, t5, t3)


@inline
def _kick(ring: Ring) -> float:
    """Cut four legs near each other, and drive the three parts between them in the opposite order.

    No part is turned round, and no one move undoes it. Return what it adds to the length.
    """
    step, a = forwards(ring), draw(ring.state, len(ring.order))
    cuts = (a, a, a, a)
    for index in range(1, 4):  # sorted by how far they lie beyond the first
        node = _wander(ring, cuts[index - 1])
        ahead = steps_between(ring, a, node, step)
        while steps_between(ring, a, cuts[index - 1], step) > ahead:
            cuts, index = replaced(cuts, index, cuts[index - 1]), index - 1
        cuts = replaced(cuts, index, node)
    after, loss = cuts, 0.0
    for index in range(4):
        after = replaced(after, index, beside(ring, cuts[index], step))
        if cuts[index] == cuts[index - 1] or is_bond(ring, cuts[index], after[index]):
            return 0.0
    for index in range(4):
        loss += leg(ring, cuts[index], after[index - 2]) - leg(ring, cuts[index], after[index])
        wake(ring, cuts[index])
        wake(ring, after[index])
    turn(ring, a, after[0], cuts[3])
    for index in range(3, 0, -1):
        turn(ring, cuts[(index + 1) % 4], cuts[index], after[index - 1])
    return loss


@inline
def _wander(ring: Ring, node: int) -> int:
    """Walk at random, mostly between near nodes. Steps along the ring lead out of any cluster."""
    width = ring.near.shape[1]
    for _ in range(_WALK):
        rank = draw(ring.state, width + 1)
        other = ring.near[node, rank] if rank < width else NONE
        node = beside(ring, node, 1) if other == NONE or ring.nodes[other].head == NONE else other
    ring.state.work += _WALK // 2
    return node
