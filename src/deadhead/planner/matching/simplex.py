"""A network simplex that keeps its basis while arcs arrive and price limits change.

Libraries solve from cold and can't be paused. Here arcs arrive in rounds, and a run may be told
to stop at any moment.

Every node has two arcs to a root whose price is 0: one sells it a unit at its ceiling price, the
other buys one at its floor price. They keep the problem feasible whatever other arcs there are,
and they hold prices near a good guess, which keeps the basis tree shallow and pivots cheap.
"""

from collections.abc import Callable

import numpy as np

from deadhead.kernels.arrays import Floats, Ints, Records, record
from deadhead.kernels.jit import inline, kernel

_ARC = record(tail=np.int32, head=np.int32, cost=np.float64)
# `arc`, `upward` and `flow` describe the tree arc to the parent. Other arcs carry nothing.
_NODE = record(
    parent=np.int32,
    child=np.int32,
    next=np.int32,
    previous=np.int32,
    depth=np.int32,
    arc=np.int32,
    flow=np.int32,
    upward=np.bool_,
)
_NONE = -1
_ROUNDING = 1e-11  # of the largest price: a smaller saving may be noise
_STEPS_BETWEEN_PAUSES = 10_000_000  # about a tenth of a second
_BLOCK = 64  # arcs from which the best is chosen to enter


class Network:
    """Least-cost flow from sources to sinks. No head is priced above its tail plus its arc."""

    def __init__(self, supply: Ints, tolerance: float) -> None:
        self._size = size = len(supply)
        self._tolerance = tolerance
        self._supply = supply
        self._prices = np.zeros(size + 1)
        self._arcs = np.zeros(2 * size, _ARC)
        self._arcs["tail"][:size] = self._arcs["head"][size:] = np.arange(size)
        self._arcs["head"][:size] = self._arcs["tail"][size:] = size
        self._nodes = np.zeros(size + 1, _NODE)
        self._nodes["parent"] = size
        self._nodes["depth"][:size] = 1
        self.steps = 0  # a measure of work that, unlike time, is the same in every run

    @property
    def prices(self) -> Floats:
        return self._prices[: self._size]

    def add_arcs(self, tails: Ints, heads: Ints, costs: Floats) -> None:
        arcs = np.empty(len(tails), _ARC)
        arcs["tail"], arcs["head"], arcs["cost"] = tails, heads, costs
        self._arcs = np.concatenate((self._arcs, arcs))

    def solve(self, floor: Floats, ceiling: Floats, pause: Callable[[], None]) -> None:
        """Pivot to the optimum with prices between these limits. `pause` may raise to stop it."""
        # Buying at one end of an arc and selling at the other must not pay, or it would never end.
        added, ceiling = self._arcs[2 * self._size :], ceiling.copy()
        np.maximum.at(ceiling, added["tail"], floor[added["head"]] - added["cost"])
        self._arcs["cost"][: 2 * self._size] = np.concatenate((-floor, ceiling))
        tolerance = max(self._tolerance, _ROUNDING * float(np.abs(ceiling).max()))
        top_down = np.argsort(self._nodes["depth"], kind="stable")[1:]
        _replant(self._nodes, self._arcs, self._prices, np.append(self._supply, 0), top_down)
        cursor = 0
        while cursor != _NONE:
            pause()
            cursor, steps = _improve(self._nodes, self._arcs, self._prices, cursor, tolerance)
            self.steps += steps

    def flows(self) -> tuple[Ints, Ints, Ints]:
        """Return the tail, head and flow of each added arc that is in the basis."""
        nodes = self._nodes[: self._size]
        nodes = nodes[nodes["arc"] >= 2 * self._size]
        arcs = self._arcs[nodes["arc"]]
        tails, heads, flows = np.array((arcs["tail"], arcs["head"], nodes["flow"]), np.int64)
        return tails, heads, flows


@inline
def _attach(nodes: Records, node: int, parent: int) -> None:
    sibling = nodes[parent].child
    nodes[node].parent, nodes[node].next, nodes[node].previous = parent, sibling, _NONE
    if sibling != _NONE:
        nodes[sibling].previous = node
    nodes[parent].child = node


@inline
def _detach(nodes: Records, node: int) -> None:
    before, after = nodes[node].previous, nodes[node].next
    if before == _NONE:
        nodes[nodes[node].parent].child = after
    else:
        nodes[before].next = after
    if after != _NONE:
        nodes[after].previous = before


@kernel
def _replant(nodes: Records, arcs: Records, prices: Floats, surplus: Ints, top_down: Ints) -> None:
    """Work out flows and prices afresh. A branch whose arc can't carry its flow moves to the root.

    Empty arcs must point to the root: such a tree is "strongly feasible" and never cycles.
    """
    root = len(nodes) - 1
    nodes[root].child = _NONE
    for index in range(len(top_down) - 1, -1, -1):
        name = top_down[index]
        node, upward = nodes[name], surplus[name] >= 0
        if node.parent == root or node.upward != upward:
            node.parent, node.upward, node.arc = root, upward, name if upward else root + name
        node.flow, node.child = abs(surplus[name]), _NONE
        surplus[node.parent] += surplus[name]
    for name in top_down:
        node = nodes[name]
        _attach(nodes, name, node.parent)
        node.depth = nodes[node.parent].depth + 1
        cost = arcs[node.arc].cost
        prices[name] = prices[node.parent] + (-cost if node.upward else cost)


@kernel
def _improve(
    nodes: Records, arcs: Records, prices: Floats, cursor: int, tolerance: float
) -> tuple[int, int]:
    """Pivot for a while. Return the arc to go on from (none at the optimum) and the work done."""
    steps = fruitless = 0
    while steps < _STEPS_BETWEEN_PAUSES:
        end = min(cursor + _BLOCK, len(arcs))
        entering, saving = _NONE, tolerance
        for name in range(cursor, end):
            arc = arcs[name]
            gain = prices[np.uint32(arc.head)] - prices[np.uint32(arc.tail)] - arc.cost
            if gain > saving:
                entering, saving = name, gain
        steps += (end - cursor) // 4 + 1
        if entering == _NONE:
            fruitless += end - cursor
            if fruitless >= len(arcs):
                return _NONE, steps
        else:
            fruitless = 0
            steps += _pivot(nodes, arcs[entering], entering, saving, prices)
        cursor = end if end < len(arcs) else 0
    return cursor, steps


@inline
def _pivot(nodes: Records, arc: Records, name: int, saving: float, prices: Floats) -> int:
    apex, leaving, on_tail_side = _find_leaving(nodes, arc.tail, arc.head)
    flow = nodes[leaving].flow
    if flow:
        _push(nodes, arc.tail, apex, -flow)
        _push(nodes, arc.head, apex, flow)
    branch, parent = (arc.tail, arc.head) if on_tail_side else (arc.head, arc.tail)
    cycle = nodes[branch].depth + nodes[parent].depth - 2 * nodes[apex].depth
    _regraft(nodes, branch, parent, leaving, (name, flow, on_tail_side))
    return cycle + _reprice(nodes, prices, branch, saving if on_tail_side else -saving)


@inline
def _find_leaving(nodes: Records, tail: int, head: int) -> tuple[int, int, bool]:
    """Return the cycle's apex, the node under its last blocking arc, and that node's side."""
    tail_block = head_block = _NONE
    tail_room = head_room = 1 << 40
    while tail != head:
        if nodes[tail].depth >= nodes[head].depth:
            if nodes[tail].upward and nodes[tail].flow < tail_room:
                tail_block, tail_room = tail, nodes[tail].flow
            tail = nodes[tail].parent
        else:
            if not nodes[head].upward and nodes[head].flow <= head_room:
                head_block, head_room = head, nodes[head].flow
            head = nodes[head].parent
    return tail, tail_block if tail_room < head_room else head_block, tail_room < head_room


@inline
def _push(nodes: Records, node: int, apex: int, upward_flow: int) -> None:
    while node != apex:
        nodes[node].flow += upward_flow if nodes[node].upward else -upward_flow
        node = nodes[node].parent


@inline
def _regraft(
    nodes: Records, name: int, parent: int, last: int, link: tuple[int, int, bool]
) -> None:
    """Hang a node under a new parent, turning round the path from it up to `last`."""
    arc, flow, upward = link
    while parent != last:
        node = nodes[name]
        old_parent, old_arc, old_flow, old_upward = node.parent, node.arc, node.flow, node.upward
        _detach(nodes, name)
        _attach(nodes, name, parent)
        node.arc, node.flow, node.upward = arc, flow, upward
        name, parent, arc, flow, upward = old_parent, name, old_arc, old_flow, not old_upward


@inline
def _reprice(nodes: Records, prices: Floats, top: int, change: float) -> int:
    """Shift the prices of a branch and renew its depths. Return its size."""
    name, depth, size = top, nodes[nodes[top].parent].depth + 1, 0
    while True:
        node = nodes[np.uint32(name)]
        prices[np.uint32(name)] += change
        node.depth, size = depth, size + 1
        if node.child != _NONE:
            name, depth = node.child, depth + 1
            continue
        while name != top and nodes[np.uint32(name)].next == _NONE:
            name, depth = nodes[np.uint32(name)].parent, depth - 1
        if name == top:
            return size
        name = nodes[np.uint32(name)].next
