"""The mixed-integer model of a prize-collecting Steiner tree from vertex 0.

Each vertex takes one arc into it, or its own loop, which means that it pays its penalty. That may
give cycles, so cuts against them are added round by round. Any round's optimum is a lower bound.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from deadhead.kernels.arrays import Flags, Floats, Ints


class SteinerModel:
    """A binary variable for each arc; then one for each cut, which is 1 if no arc enters it."""

    def __init__(self, costs: Floats, penalties: Floats, known_cost: float, cuts: Flags) -> None:
        prices = costs.copy()
        np.fill_diagonal(prices, penalties)
        # What alone costs more than a known tree is in no optimum. Dropping it, and scaling the
        # rest to that tree, keeps HiGHS's absolute tolerances small beside the result.
        usable = prices <= known_cost
        self._tails, self._heads = np.nonzero(usable)
        self._prices, self._scale = prices[usable] / known_cost, known_cost
        self._column = np.full(usable.shape, -1)
        self._column[usable] = np.arange(len(self._prices))
        self._cuts = list(cuts)

    def solve(self) -> tuple[Ints, float]:
        """Return each vertex's parent, and a bound on any tree."""
        prices = np.append(self._prices, np.zeros(len(self._cuts)))
        rules = [self._one_way_in(), self._no_return(), *self._cut_rules()]
        result = milp(prices, integrality=1, bounds=(0, 1), constraints=rules)
        if not result.success:
            raise RuntimeError(f"HiGHS could not solve the Steiner tree model: {result.message}")
        parent, taken = np.empty(len(self._column), np.int64), result.x[: len(self._prices)] > 0.5
        parent[self._heads[taken]] = self._tails[taken]
        return parent, result.mip_dual_bound * self._scale

    def cut_cycles(self, parent: Ints) -> bool:
        """Add a cut around each cycle, and around all that hangs from it. Tell if there was one."""
        count = len(parent)
        graph = sparse.csr_array((np.ones(count), (parent, np.arange(count))), (count, count))
        cycle = connected_components(graph, connection="strong")[1]
        whole = connected_components(graph, connection="weak")[1]
        _, leaders, sizes = np.unique(cycle, return_index=True, return_counts=True)
        for vertex in leaders[sizes > 1]:
            self._cuts += [cycle == cycle[vertex], whole == whole[vertex]]
        return bool((sizes > 1).any())

    def _one_way_in(self) -> LinearConstraint:
        return LinearConstraint(self._sums(self._column.T), 1, 1)

    def _no_return(self) -> LinearConstraint:
        """An arc can't leave a vertex that is left out, or that is entered by its reverse."""
        arcs = np.flatnonzero((self._tails != self._heads) & (self._tails > 0))
        tails, heads = self._tails[arcs], self._heads[arcs]
        terms = np.column_stack((arcs, self._column[tails, tails], self._column[heads, tails]))
        return LinearConstraint(self._sums(terms), ub=1)

    def _cut_rules(self) -> list[LinearConstraint]:
        """An arc must enter each cut, unless all of its vertices are left out."""
        rules = []
        for unentered, inside in enumerate(self._cuts, start=len(self._prices)):
            entering = np.append(self._column[np.ix_(~inside, inside)], unentered)
            loops = self._column.diagonal()[inside, None]
            left_out = self._sums(loops) - self._sums(np.full(loops.shape, unentered))
            rules += [
                LinearConstraint(self._sums(entering[None]), 1),
                LinearConstraint(left_out, 0),
            ]
        return rules

    def _sums(self, terms: Ints) -> sparse.csr_array:
        """Return the matrix that sums the variables in each row. -1 is an arc that was dropped."""
        rows, columns = np.nonzero(terms >= 0)
        shape = (len(terms), len(self._prices) + len(self._cuts))
        return sparse.csr_array((np.ones(len(rows)), (rows, terms[rows, columns])), shape)
