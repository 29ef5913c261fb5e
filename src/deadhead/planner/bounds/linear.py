"""A linear programme that grows, and that HiGHS solves again from where it stood.

It only suggests prices. Every bound is worked out from those afresh, so none rests on the solver.
"""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from deadhead.kernels.arrays import Floats
from deadhead.planner.bounds.steps import Unsolved
from deadhead.run import Run

SLACK = 1e-6  # of a unit of cost, or of a column: HiGHS may overlook a tenth of this
_PIVOTS_BETWEEN_PAUSES = 500  # after which the clock is read
# Legs that a search tries in the time that a pivot takes, and more for each entry of the matrix.
_PIVOT_WORK, _ENTRY_WORK = 15_000, 0.5
_PRIMAL, _DUAL = 4, 1  # HiGHS's names for its simplex methods


class Programme:
    """The least cost of columns of at least 0, such that each row lies between its two limits."""

    def __init__(self, low: Floats, high: Floats, unit: float, grows_by_columns: bool) -> None:
        """`unit` is a usual cost, since the solver's tolerances are made for costs near 1."""
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", _PRIMAL if grows_by_columns else _DUAL)
        self._highs.setOptionValue("simplex_iteration_limit", _PIVOTS_BETWEEN_PAUSES)
        self.unit, self.work = unit, 0
        self.add_rows(low, high, sparse.csr_array((len(low), 1)))

    def add_rows(self, low: Floats, high: Floats, entries: sparse.csr_array) -> None:
        self._highs.addRows(len(low), low, high, *_packed(entries))

    def add_columns(self, costs: Floats, entries: sparse.csc_array) -> None:
        limits = np.zeros(len(costs)), np.full(len(costs), np.inf)
        self._highs.addCols(len(costs), costs / self.unit, *limits, *_packed(entries))

    def set_first_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(
            len(costs), np.arange(len(costs), dtype=np.int32), costs / self.unit
        )

    def solve(self, run: Run, until: float) -> tuple[float, Floats, Floats]:
        """Return the least cost, each column's amount and each row's price."""
        highs, status = self._highs, highspy.HighsModelStatus.kIterationLimit
        for _ in range(highs.getNumRow()):  # far more pivots than any but a stalled solve takes
            run.check(until)
            highs.run()
            status, info = highs.getModelStatus(), highs.getInfo()
            pivots = max(info.simplex_iteration_count, 1)
            self.work += pivots * int(_PIVOT_WORK + _ENTRY_WORK * highs.getNumNz())
            if status != highspy.HighsModelStatus.kIterationLimit:
                break
        if status != highspy.HighsModelStatus.kOptimal:
            raise Unsolved
        solution = highs.getSolution()
        amounts, prices = np.array(solution.col_value), np.array(solution.row_dual)
        return self.unit * info.objective_function_value, amounts, self.unit * prices


def allowed(prices: Floats, low: Floats, high: Floats) -> Floats:
    """A price may only press against a limit that its row has."""
    return np.where(np.isfinite(np.where(prices > 0, low, high)), prices, 0.0)


def worth(prices: Floats, low: Floats, high: Floats) -> Floats:
    """Return the least that each row is worth at its price, if it keeps its limits."""
    return prices * np.where(prices > 0, low, np.where(prices < 0, high, 0.0))


def _packed(entries: sparse.csr_array | sparse.csc_array) -> tuple[Any, ...]:
    starts, indices = entries.indptr[:-1].astype(np.int32), entries.indices.astype(np.int32)
    return entries.nnz, starts, indices, entries.data.astype(np.float64)
