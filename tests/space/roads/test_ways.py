import itertools

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.planner.bounds.ledger import Quotes
from deadhead.planner.bounds.travel import priced_bounds, stretches
from deadhead.planner.matching.levels import solve_level
from deadhead.planner.matching.market import Ends
from deadhead.planner.matching.matcher import Matching
from deadhead.planner.matching.pairing import pair
from deadhead.planner.objectives import TRAVEL_TIME
from deadhead.reading.roads.preparing import read_traffic
from deadhead.reading.roads.profiles import PROFILES
from deadhead.run import Run
from deadhead.space.distance import distances, from_place, shapes, sphere
from deadhead.space.priced import PricedTargets
from deadhead.space.roads.network import prepare
from deadhead.space.roads.snapping import snap
from deadhead.space.roads.ways import leg_lengths, on_roads
from tests.brute_force import optimum
from tests.maps import lat_lon, town
from tests.planner.test_pairs import assert_bounds_know_windows
from tests.planner.test_small_bounds import assert_bounds_know_batteries
from tests.space.test_priced import assert_timed_offers_are_exact


class Case:
    """Points at junctions, in a crowd on one street, and anywhere, in a random town."""

    def __init__(self, seed, folder, count=60):
        rng, self.is_quickest = np.random.default_rng(seed), bool(seed % 2)
        path = town(seed, bans=12 * bool(seed % 3)).write(folder / "town.osm")
        self.streets, self.traffic = read_traffic(path, "", PROFILES["car"], self.is_quickest)
        self.network = prepare(self.streets, self.traffic, lambda _: None)
        spots = rng.uniform(-0.5, 5.5, (count, 2))
        spots[::5] = spots[::5].round()
        spots[1::5] = (2, 2) + rng.random((len(spots[1::5]), 1)) * (1, 0)
        self.lat_lon = np.column_stack(lat_lon(*spots.T))
        self.snapped = snap(self.streets, self.network.is_usable, self.lat_lon)
        self.space, self.points = on_roads(self.network, self.snapped), np.arange(count)
        self.matrix = distances(self.space, self.points[:, None], self.points)

    def berths(self, point, is_origin):
        """Return the arcs by which a point is left or reached, with the share that is before it."""
        place, is_usable = self.snapped.places[self.snapped.place[point]], self.network.exits >= 0
        if place["junction"] >= 0:
            ends = self.streets.tail if is_origin else self.streets.head
            arcs = np.flatnonzero((ends == place["junction"]) & is_usable)
            return [(arc, float(not is_origin)) for arc in arcs]
        share = place["along"] / self.streets.lengths[place["segment"]]
        both = (2 * place["segment"], share), (2 * place["segment"] + 1, 1 - share)
        return [(arc, share) for arc, share in both if is_usable[arc]]

    def by_dijkstra(self):
        """Search a graph whose nodes are the last two arcs driven, and the points."""
        network, costs, count = self.network, self.traffic.costs, len(self.points)
        delays = {(m["after"], m["arc"]): m["delay"] * network.tick for m in network.moves}
        usable, head = np.flatnonzero(network.exits >= 0), self.streets.head
        onward = {arc: usable[self.streets.tail[usable] == head[arc]] for arc in usable}
        states = [(arc,) for arc in usable] + [(a, b) for a in usable for b in onward[a]]
        number = {state: 2 * count + index for index, state in enumerate(states)}
        arrivals = {arc: [] for arc in usable}
        for point in self.points:
            for arc, share in self.berths(point, is_origin=False):
                arrivals[arc].append((count + point, share))
        edges = {}

        def drive(node, state, begin, delay):
            for end, share in [(number[state], 1.0), *arrivals[state[-1]]]:
                if share >= begin:
                    cost = delay + (share - begin) * costs[state[-1]] + 1e-12
                    edges[node, end] = min(cost, edges.get((node, end), np.inf))

        for state in states:
            for arc in onward[state[-1]]:
                if self.traffic.banned.isdisjoint({(*state, arc), (state[-1], arc)}):
                    drive(number[state], (state[-1], arc), 0.0, delays.get((state[-1], arc), 0.0))
        for point in self.points:
            for arc, share in self.berths(point, is_origin=True):
                drive(point, (arc,), share, 0.0)
        size = 2 * count + len(states)
        graph = csr_array((list(edges.values()), np.array(list(edges), np.int32).T), (size, size))
        found = dijkstra(graph, indices=self.points)[:, count : 2 * count]
        return np.where(self.snapped.place[:, None] == self.snapped.place, 0.0, found)


def lengths_of(lat_lon):
    rows = np.arange(len(lat_lon))
    return distances(sphere(lat_lon), rows[:-1], rows[1:])


@pytest.mark.parametrize("seed", range(18))
def test_distances_are_dijkstras(seed, tmp_path):
    case = Case(seed, tmp_path)
    assert case.matrix == pytest.approx(case.by_dijkstra(), abs=2e-5)
    assert (
        from_place(case.space, case.snapped.place[3])[case.snapped.place] == case.matrix[3]
    ).all()
    if not case.space.has_shortcuts:
        assert (case.matrix[:, None] <= case.matrix[:, :, None] + case.matrix + 1e-9).all()


@pytest.mark.parametrize("seed", range(4))
def test_points_snap_to_the_nearest_usable_road(seed, tmp_path):
    case = Case(seed, tmp_path)
    lines = np.split(case.streets.corners, case.streets.start[1:-1])
    usable = itertools.compress(lines, case.network.is_usable)
    dense = [np.linspace(*piece, 400) for line in usable for piece in itertools.pairwise(line)]
    roads, points = sphere(np.vstack(dense)).sketch, sphere(case.lat_lon).sketch
    nearest = [np.linalg.norm(roads - point, axis=1).min() for point in points]
    assert case.snapped.offsets == pytest.approx(nearest, abs=2e-4)


@pytest.mark.parametrize("seed", range(6))
def test_a_legs_shape_is_as_long_as_the_leg(seed, tmp_path):
    case = Case(seed, tmp_path, count=25)
    origins, targets = np.divmod(np.arange(625), 25)
    lengths, lines = leg_lengths(case.space, origins, targets), shapes(case.space, origins, targets)
    driven = np.append(0.0, np.cumsum(lengths_of(lines.corners)))
    first, last = lines.start[:-1][lengths > 0], lines.start[1:][lengths > 0] - 1
    assert driven[last] - driven[first] == pytest.approx(lengths[lengths > 0], abs=1e-6)
    if not case.is_quickest:
        assert lengths == pytest.approx(case.matrix.ravel(), abs=2e-5)


@pytest.mark.parametrize("seed", range(12))
def test_the_cheapest_priced_targets_are_those_of_a_full_scan(seed, tmp_path):
    case, rng = Case(seed, tmp_path, count=200), np.random.default_rng(seed)
    targets, askers = case.points[:120], case.points[80:]
    inbound, count = seed % 4 > 1, 1 + seed % 5
    prices, surcharges = rng.normal(0, 0.2, 120), rng.random(120)
    stretch = 1 + rng.integers((1, 3, 100)[seed % 3], size=120) / 20
    below = rng.choice((np.inf, 0.0), 120)
    offers = PricedTargets(case.space, targets).cheapest(
        prices,
        askers,
        Run(),
        count=count,
        below=below,
        stretch=stretch,
        surcharges=surcharges,
        inbound=inbound,
    )
    lengths = (case.matrix.T if inbound else case.matrix)[80:, :120]
    values = stretch[:, None] * (lengths + surcharges) + prices - surcharges
    assert offers.values == pytest.approx(np.minimum(np.sort(values)[:, :count], below[:, None]))
    rows, ranks = np.nonzero(offers.targets >= 0)
    assert values[rows, offers.targets[rows, ranks]] == pytest.approx(offers.values[rows, ranks])


@pytest.mark.parametrize("seed", range(6))
def test_the_cheapest_target_within_reach_is_that_of_a_full_scan(seed, tmp_path):
    case = Case(seed, tmp_path, count=200)
    assert_timed_offers_are_exact(case.space, case.points[80:], case.points[:120], seed > 2)


@pytest.mark.parametrize("seed", range(4))
def test_the_flow_through_the_roads_is_the_best_matching(seed, tmp_path):
    case, run = Case(seed, tmp_path, count=1203), Run(threads=1)
    problem = Problem(case.space, make_requests(600), make_fleet(np.array([1.0, 1.0, 1.5])))
    ends = Ends(problem, problem.pace)
    guide = solve_level(ends, 100, None, run, 1.0)
    level = solve_level(ends, ends.place_count, guide, run, 1.0)
    assert level.cell_count > 600  # so that it went through the graph
    costs = case.matrix[600:, :600].copy()
    costs[-1] = 1.5 * costs[-1] + 0.5 * problem.loaded
    assert level.cost == pytest.approx(costs[linear_sum_assignment(costs)].sum(), rel=1e-3)
    assert sorted(pair(ends, level))[3:] == list(range(600))


@pytest.mark.parametrize("seed", range(24))
def test_no_bound_exceeds_the_optimum(seed, tmp_path):
    rng, run = np.random.default_rng(seed), Run(threads=1)
    space, paces = Case(seed, tmp_path, count=15).space, rng.choice((1.0, 1.0, 1.3, 2.0), 3)
    problem = Problem(space, make_requests(6), make_fleet(paces))
    matching, least = Matching(problem, stretches(problem), run, until=1.0), optimum(problem)
    noisy = Quotes(matching.pickups, matching.prices + rng.normal(0, 0.1, 6))
    for quotes in (matching.quotes(), matching.quotes(hurried=True), noisy):
        bounds = priced_bounds(problem, TRAVEL_TIME, quotes, np.full(6, paces.min()), run)
        assert bounds.total_time <= least
    if seed % 2:
        assert_bounds_know_batteries(space.take(np.arange(11)), seed)
    else:
        assert_bounds_know_windows(space.take(np.arange(11)), seed)
