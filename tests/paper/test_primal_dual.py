import numpy as np
import pytest

from deadhead.paper.combination import combine, speed_classes
from deadhead.paper.components import membership
from deadhead.paper.primal_dual import grow_moats
from deadhead.paper.pruning import prune
from deadhead.paper.spanning import spanning_forest
from deadhead.space.gaps import make_gaps
from deadhead.space.table import tabulated
from tests.brute_force import distance_matrix
from tests.families import FAMILIES, awkward
from tests.paper.combinations import gap_table, random_trees, subsets, watch


def run_main_loop(weights, pace, space, labels):
    paces, level = np.unique(pace, return_inverse=True)
    moats = grow_moats(weights, level, paces, make_gaps(space, labels, watch()), watch())
    return moats, level, paces


def run_on_table(weights, pace, table):
    trees = np.arange(len(pace))
    return run_main_loop(weights, pace, tabulated(table, trees), trees)


def assert_edges_not_overpaid(moats_by_level, level, paces, table):
    for current, moats in enumerate(moats_by_level):
        holds = membership(moats, len(level)).astype(float)
        leaving = (holds.T * moats["dual"]) @ (1 - holds)
        present = np.ix_(level >= current, level >= current)
        slack = table * paces[current] - leaving - leaving.T
        assert (moats["dual"] >= 0).all()
        assert not moats["dual"][holds[:, level <= current].any(axis=1)].any()
        assert slack[present].min() >= -1e-11 * leaving.max()
        added = moats[len(level) :]
        assert slack[added["one"], added["other"]].max(initial=0) <= 1e-11 * leaving.max()


def assert_within_twice_the_dual(moats, level, paces, weights, table):
    parent = root = prune(moats, level)
    for _ in level:
        root = parent[root]
    trees = np.arange(len(level))
    assert (level[root] < level)[root != trees].all()
    edges_and_penalties = table[parent, trees] @ paces[level[root]]
    edges_and_penalties += weights @ (paces[level[root]] - paces[0])
    assert edges_and_penalties <= 2 * moats[0]["dual"].sum() * (1 + 1e-10)


def test_the_duals_are_feasible():
    for seed in range(200):
        weights, pace, table = random_trees(seed)
        moats, level, paces = run_on_table(weights, pace, table)
        assert_edges_not_overpaid(moats, level, paces, table)
        holds = [membership(each, len(level)) for each in moats]
        for current, penalty in enumerate(np.diff(paces)):
            for subset in subsets(np.flatnonzero(level > current)):
                outside = ~np.isin(np.arange(len(level)), subset)
                own, *below = (
                    moats[at]["dual"][~holds[at][:, outside].any(axis=1)].sum()
                    for at in range(current, min(current + 2, len(moats)))
                )
                assert own <= (sum(below) + penalty * weights[~outside].sum()) * (1 + 1e-10)


@pytest.mark.parametrize(("seed", "levels"), [(1474, 4), (2654, 8), (2902, 8)])
def test_a_tree_that_thawed_and_stopped_again_is_not_overrun(seed, levels):
    weights, pace, table = random_trees(seed, most=60, levels=levels)
    assert_edges_not_overpaid(*run_on_table(weights, pace, table), table)


def test_edges_and_penalties_cost_at_most_twice_the_dual_value():
    for seed in range(300):
        weights, pace, table = random_trees(seed, most=30, levels=2 + seed % 5)
        assert_within_twice_the_dual(*run_on_table(weights, pace, table), weights, table)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("speed_ratio", [1.1, 3, 1000])
def test_measuring_lazily_overlooks_no_pair_of_trees(family, speed_ratio):
    problem = awkward(family, 300, 60, seed=9, levels=20, speed_ratio=speed_ratio)
    forest = spanning_forest(problem, watch())
    table = gap_table(distance_matrix(problem), forest.point_trees())
    result = run_main_loop(forest.weights, problem.pace, problem.space, forest.point_trees())
    assert_edges_not_overpaid(*result, table)
    assert_within_twice_the_dual(*result, forest.weights, table)


class TextbookRun:
    """The main loop as the paper words it: every step scans every edge and every component."""

    def __init__(self, weights, pace, table):
        self.weights, self.table = weights, table
        self.paces, level = np.unique(pace, return_inverse=True)
        levels = range(len(self.paces))
        self.state = {
            (at, frozenset([tree])): "active" if own > at else "inactive"
            for tree, own in enumerate(level)
            for at in levels[: own + 1]
        }
        self.duals = dict.fromkeys(self.state, 0.0)
        while active := [part for part, state in self.state.items() if state == "active"]:
            wait, at, one, other = min(self.events(active), key=lambda event: event[:2])
            for part in active:
                self.duals[part] += wait
            if other:
                self.merge(at, one, other)
            else:
                self.state[at, one] = "frozen"

    def events(self, active):
        for at, one in active:
            if not any(below == at + 1 and part <= one for below, part in active):
                penalty = self.weights[list(one)].sum() * (self.paces[at + 1] - self.paces[at])
                yield penalty + self.within(at + 1, one) - self.within(at, one), at, one, None
            for (beside, other), state in self.state.items():
                if beside == at and other != one:
                    slack = min(self.slack(at, u, v) for u in one for v in other)
                    yield slack / (1 + (state == "active")), at, one, other

    def within(self, at, trees):
        return sum(y for (level, part), y in self.duals.items() if level == at and part <= trees)

    def slack(self, at, u, v):
        paid = (y for (level, s), y in self.duals.items() if level == at and (u in s) != (v in s))
        return self.table[u, v] * self.paces[at] - sum(paid)

    def merge(self, at, one, other):
        rooted = self.state.pop((at, other)) == "inactive"
        del self.state[at, one]
        self.state[at, one | other], self.duals[at, one | other] = "active", 0.0
        for level, part in self.state if rooted else ():
            if level >= at and part <= one | other:
                self.state[level, part] = "inactive"


def test_the_main_loop_agrees_with_the_text():
    for seed in (seed for seed in range(150) if seed % 3):  # ties may be broken either way
        weights, pace, table = random_trees(seed, most=8)
        expected = TextbookRun(weights, pace, table).duals
        duals = {
            (at, frozenset(np.flatnonzero(holds))): dual
            for at, moats in enumerate(run_on_table(weights, pace, table)[0])
            for holds, dual in zip(membership(moats, len(pace)), moats["dual"], strict=True)
            if dual
        }
        assert duals == pytest.approx({part: dual for part, dual in expected.items() if dual})


def prune_by_the_text(moats_by_level, level):
    parent, waiting = np.arange(len(level)), set(range(len(level)))
    for current, moats in enumerate(moats_by_level):
        edges = moats[len(level) :][["one", "other"]].tolist()
        edges += [edge[::-1] for edge in edges]
        frozen = [set(np.flatnonzero(row)) for row in membership(moats, len(level))[moats["froze"]]]
        above = {tree: tree for tree in waiting if level[tree] == current}
        for _ in level:
            above |= {v: u for u, v in edges if u in above and v in waiting and v not in above}
        for part in frozen * len(frozen):
            if (
                sum(u in above and v in above and u in part and v not in part for u, v in edges)
                == 1
            ):
                above = {tree: over for tree, over in above.items() if tree not in part}
        parent[list(above)] = list(above.values())
        waiting -= above.keys()
    return parent


def test_pruning_agrees_with_the_text():
    for seed in range(200):
        moats, level, _ = run_on_table(*random_trees(seed, most=14))
        assert prune(moats, level).tolist() == prune_by_the_text(moats, level).tolist()


def test_few_speeds_are_kept_and_many_are_rounded_up():
    pace = np.random.default_rng(0).uniform(1, 2, 5000)
    paces, level = speed_classes(pace[:200])
    assert (paces[level] == pace[:200]).all()
    paces, level = speed_classes(pace)
    assert len(paces) == 20
    assert (paces[level] <= pace).all()
    assert (pace <= paces[level] * 2 ** (1 / 10)).all()


def test_rounded_speeds_are_priced_truly_and_keep_the_dual_a_bound():
    problem = awkward("short-trips", 500, 300, seed=10, levels=300, speed_ratio=30)
    forest = spanning_forest(problem, watch())
    arguments = problem.space, forest.point_trees(), forest.weights, problem.pace, watch()
    rounded, exact = combine(*arguments), combine(*arguments, exact=True)
    bound = forest.weights.sum() * problem.pace.min() + rounded.dual_value
    assert exact.rounding == 1 < rounded.rounding < 1.05
    assert (problem.pace[rounded.root] <= problem.pace).all()
    assert bound <= min(exact.cost, rounded.cost) <= rounded.cost <= 2 * rounded.rounding * bound
