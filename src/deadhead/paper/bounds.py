"""The paper's lower bounds on total time. docs/paper.md has the proofs.

They need a metric, and the last two need the trees of Algorithm 2.
"""

from deadhead.model.problem import Problem
from deadhead.model.rounding import LAST_BITS
from deadhead.paper.forest import Forest

_SAFELY = 1.0 - LAST_BITS  # a bound that is met exactly must not pass the optimum by rounding
_SHORTCUT = 1.0 - 2e-9  # a table counts as a metric even if rounding bends its triangles so much


def loaded_bound(problem: Problem) -> float:
    return float(problem.loaded.sum() * problem.pace.min()) * _SAFELY


def spanning_bound(problem: Problem, forest: Forest) -> float:
    return float(forest.spanning_length * problem.pace.min()) * _SHORTCUT


def dual_bound(problem: Problem, forest: Forest, dual_value: float) -> float:
    """The best combination costs at least this sum, and at most three times the best plan."""
    return float(forest.weights.sum() * problem.pace.min() + dual_value) / 3.0 * _SHORTCUT


def best_bound(problem: Problem, forest: Forest, dual_value: float) -> float:
    return max(
        loaded_bound(problem),
        spanning_bound(problem, forest),
        dual_bound(problem, forest, dual_value),
    )
