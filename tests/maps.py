"""Small made-up OpenStreetMap files. A node is named by its place on a grid of 100 m, as (x, y)."""

import itertools
import math

import numpy as np

from deadhead.space.distance import EARTH_RADIUS_KM

STEP = math.degrees(0.1 / EARTH_RADIUS_KM)  # at the equator, east and north are alike


def lat_lon(x, y):
    return y * STEP, 10 + x * STEP


class Map:
    def __init__(self):
        self.nodes, self.marks, self.ways, self.relations = {}, {}, [], []

    def way(self, *spots, highway="residential", **tags):
        """Add a way, and return its id. In a tag's key, `__` stands for a colon."""
        nodes = [self.nodes.setdefault(spot, len(self.nodes) + 1) for spot in spots]
        self.ways.append((nodes, {"highway": highway, **tags}))
        return len(self.ways)

    def restrict(self, origin, via, target, **tags):
        """`via` is a spot, or a list of ways."""
        middle = [("way", way) for way in via] if isinstance(via, list) else []
        members = [("way", origin, "from"), ("way", target, "to")]
        members += [(*each, "via") for each in middle or [("node", self.nodes[via])]]
        self.relations.append((members, {"type": "restriction", **tags}))

    def write(self, path, without=()):
        lines = ['<osm version="0.6">']
        for spot, node in self.nodes.items():
            lat, lon = lat_lon(*spot)
            tags = _tags(self.marks.get(spot, {}))
            lines += [f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>'] * (
                spot not in without
            )
        for way, (nodes, tags) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            lines.append(f'<way id="{way}">{refs}{_tags(tags)}</way>')
        for relation, (members, tags) in enumerate(self.relations, 1):
            parts = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in members)
            lines.append(f'<relation id="{relation}">{parts}{_tags(tags)}</relation>')
        path.write_text("\n".join([*lines, "</osm>"]))
        return path


def _tags(tags):
    return "".join(
        f'<tag k="{key.replace("__", ":")}" v="{value}"/>' for key, value in tags.items()
    )


def town(seed, size=6, bans=12):
    """Return a grid with gaps, bends, one-way streets, signals and turn restrictions."""
    rng, made, at = np.random.default_rng(seed), Map(), {}
    for x, y, (east, north) in itertools.product(range(size), range(size), ((1, 0), (0, 1))):
        if max(x + east, y + north) < size and rng.random() < 0.9:
            ends = [(x, y), (x + east, y + north)][:: rng.choice((1, -1))]
            bend = [(x + east / 2 + 0.2 * north, y + north / 2 + 0.2 * east)] * rng.integers(2)
            oneway = "yes" if rng.random() < 0.25 else "no"
            highway = rng.choice(("residential", "primary"))
            way = made.way(ends[0], *bend, ends[1], highway=highway, oneway=oneway)
            for here, there in (ends, ends[::-1]):
                at.setdefault(here, []).append((way, there, oneway))
            made.marks[ends[0]] = {"highway": "traffic_signals"} if rng.random() < 0.2 else {}
    for _ in range(bans):
        spot = list(at)[rng.integers(len(at))]
        (origin, _, _), (target, beyond, oneway) = rng.choice(np.array(at[spot], object), 2)
        demand = rng.choice(("no_left_turn", "no_left_turn", "only_straight_on"))
        if oneway == "no" and rng.random() < 0.5:
            last = at[beyond][rng.integers(len(at[beyond]))][0]
            made.restrict(origin, [target], last, restriction=demand)
        else:
            made.restrict(origin, spot, target, restriction=demand)
    return made


def tables(trips, depots, **fleet):
    """Return requests between pairs of spots, and a fleet with these further columns."""
    ends = np.array([[*lat_lon(*pickup), *lat_lon(*dropoff)] for pickup, dropoff in trips])
    names = ("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon")
    lat, lon = np.array([lat_lon(*depot) for depot in depots]).T
    return dict(zip(names, ends.T, strict=True)), {"lat": lat, "lon": lon, **fleet}
