"""The space of some points on a road network."""

import numpy as np

from deadhead.kernels.arrays import Floats, Ints
from deadhead.kernels.jit import kernel
from deadhead.space.base import PLACE, SPHERE, Space
from deadhead.space.distance import between_places, distances
from deadhead.space.hubs import Labels
from deadhead.space.roads.labelling import label_places, label_vertices
from deadhead.space.roads.network import Network
from deadhead.space.roads.offers import find_offers
from deadhead.space.roads.paths import Atlas, measure_legs, trace_legs
from deadhead.space.roads.ramps import make_ramps
from deadhead.space.roads.snapping import Snapped
from deadhead.space.roads.timed_offers import TimedShelves
from deadhead.space.roads.transit import make_transit, map_order
from deadhead.space.sphere import sphere
from deadhead.space.ways import Enquiry, Offers, Polylines, Transit

_SAMPLE = 2000  # pairs of places, to compare ways with straight lines
_NOTHING = np.zeros((0, 0))


class Roads(Labels):
    """The `Ways` of roads. Kernels see only the labels."""

    follows_lines = False
    atlas: Atlas
    vertex_order: Ints
    is_symmetric: bool
    has_shortcuts: bool

    @property
    def place_count(self) -> int:
        return len(self.start) // 2

    def from_place(self, origin: int) -> Floats:
        row = np.empty(self.place_count)
        _measure_from(Space(SPHERE, _NOTHING, _NOTHING, np.inf, self), int(origin), row)
        return row

    def shapes(self, origins: Ints, targets: Ints) -> Polylines:
        return trace_legs(self.atlas, origins, targets)

    def transit(self, origins: Ints, targets: Ints) -> Transit:
        return make_transit(self.atlas, self.vertex_order, origins, targets)

    def find_offers(self, enquiry: Enquiry, offers: Offers) -> None:
        find_offers(self.atlas.labels, len(self.atlas.vertices.span) // 2, enquiry, offers)

    def timed_targets(self, targets: Ints, grace: Floats, inbound: bool) -> TimedShelves:
        hub_count = len(self.atlas.vertices.span) // 2
        return TimedShelves(self.atlas.labels, hub_count, targets, grace, inbound)


def on_roads(network: Network, snapped: Snapped) -> Space:
    places = snapped.places
    ramps = make_ramps(network, places)
    vertices = label_vertices(network.hierarchy, ramps)
    labels = label_places(vertices, ramps, network.tick)
    streets, arc_of = network.streets, network.moves["arc"].astype(np.int64)
    roads = Roads(*labels)
    roads.atlas = Atlas(
        streets, streets.lengths, network.hierarchy, arc_of, places, ramps, vertices, labels
    )
    roads.vertex_order = map_order(network, len(places))
    roads.is_symmetric, roads.has_shortcuts = network.is_symmetric, network.has_shortcuts
    space = sphere(np.column_stack((places["lat"], places["lon"])))
    space.points[:, PLACE] = np.arange(len(places))
    space = space._replace(ways=roads)
    space.sketch[:] *= _cost_of_a_km(space)
    return space.take(snapped.place)


def leg_lengths(space: Space, origins: Ints, targets: Ints) -> Floats:
    """Return the km of these legs, which on quickest ways are not the space's distances."""
    assert isinstance(space.ways, Roads)
    return measure_legs(space.ways.atlas, *map(space.place_numbers, (origins, targets)))


def _cost_of_a_km(space: Space) -> float:
    """The search takes the scale of its moves from the sketch, so that must be the distances'."""
    origins, targets = np.random.default_rng(0).integers(len(space.points), size=(2, _SAMPLE))
    lines = np.linalg.norm(space.sketch[origins] - space.sketch[targets], axis=1).sum()
    return float(distances(space, origins, targets).sum() / lines or 1.0) if lines else 1.0


@kernel
def _measure_from(space: Space, origin: int, row: Floats) -> None:
    for target in range(len(row)):
        row[target] = between_places(space, origin, target)
