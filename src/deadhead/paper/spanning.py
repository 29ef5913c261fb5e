"""Algorithm 2: a minimum spanning tree of the pickups, with the depots contracted to one point."""

import numpy as np

from deadhead.model.problem import Problem
from deadhead.paper.forest import Forest, make_forest, root_depots
from deadhead.space.cells import group_equal
from deadhead.space.spanning import spanning_edges
from deadhead.watch import Watch


def spanning_forest(problem: Problem, watch: Watch) -> Forest:
    space, depots = problem.space, root_depots(problem)
    places = group_equal(space.points[: problem.request_count])
    leaders = places.leaders[places.labels()]
    twins = np.flatnonzero(leaders != problem.pickups)
    points = np.concatenate((depots, places.leaders))
    watch.check()
    edges = spanning_edges(space, points, len(depots), watch)
    edges = np.concatenate((edges, np.column_stack((leaders[twins], twins))))
    return make_forest(problem, edges)
