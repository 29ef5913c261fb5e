"""Turn an extract's restrictions into the sequences of arcs that must not be driven."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import polars as pl

from deadhead.reading.roads.extract import parse_tags
from deadhead.reading.roads.profiles import Profile
from deadhead.reading.roads.segments import Segments
from deadhead.space.roads.streets import Arcs, arcs_by_tail


def banned_turns(relations: pl.DataFrame, segments: Segments, profile: Profile) -> set[Arcs]:
    """A restriction whose members are missing, closed or not joined up bans nothing."""
    finder = _Finder(segments)
    banned: set[Arcs] = set()
    choices: dict[Arcs, set[int]] = defaultdict(set)  # where only some arcs may follow
    for tags, members in relations.iter_rows():
        demand = profile.restriction(parse_tags(tags))
        for turn in finder.turns(members) if demand else ():
            if demand.startswith("no_"):
                banned.add(turn)
                continue
            for step in range(1, len(turn)):
                choices[turn[:step]].add(turn[step])
    streets = segments.streets
    leaving = arcs_by_tail(streets, segments.speeds.ravel() > 0)
    for driven, allowed in choices.items():
        onward = leaving.of(streets.head_of(driven[-1]))
        banned.update((*driven, arc) for arc in onward if arc not in allowed)
    return banned


class _Finder:
    def __init__(self, segments: Segments) -> None:
        self._way, self._tail = segments.way, segments.nodes.ravel()
        self._is_open = segments.speeds.ravel() > 0

    def turns(self, members: str) -> Iterator[Arcs]:
        """Yield the arcs from each `from` way, over the `via` members, into each `to` way."""
        roles = defaultdict(list)
        for member in filter(None, members.split(",")):
            name, _, role = member.partition("@")
            roles[name[0], role].append(int(name[1:]))
        passages = [(node, (), node) for node in roles["n", "via"]]
        for first, via, last in passages or self._chains(roles["w", "via"]):
            for origin in roles["w", "from"]:
                inward = [arc ^ 1 for arc in self._leaving(origin, first) if self._is_open[arc ^ 1]]
                for target in roles["w", "to"]:
                    onward = [arc for arc in self._leaving(target, last) if self._is_open[arc]]
                    if origin == target and not via:
                        yield from ((arc, arc ^ 1) for arc in inward if arc ^ 1 in onward)
                    elif len(inward) == len(onward) == 1:  # or else it isn't said which way round
                        yield (inward[0], *via, onward[0])

    def _segments(self, way: int) -> range:
        return range(np.searchsorted(self._way, way), np.searchsorted(self._way, way, "right"))

    def _leaving(self, way: int, node: int) -> list[int]:
        own = self._segments(way)
        return [arc for arc in range(2 * own.start, 2 * own.stop) if self._tail[arc] == node]

    def _both_ways(self, way: int) -> list[Arcs]:
        forward = tuple(2 * segment for segment in self._segments(way))
        return [forward, tuple(arc ^ 1 for arc in reversed(forward))] if forward else []

    def _chains(self, ways: list[int]) -> Iterator[tuple[int, Arcs, int]]:
        """Yield each way of driving all of these end to end, with its first and last node."""
        runs = {way: self._both_ways(way) for way in ways}
        for first, chain in ((way, run) for way in runs for run in runs[way]):
            left = set(runs) - {first}
            while onward := [
                (way, run)
                for way in sorted(left)
                for run in runs[way]
                if self._tail[run[0]] == self._tail[chain[-1] ^ 1]
            ]:
                left.remove(onward[0][0])
                chain += onward[0][1]
            if not left and self._is_open[list(chain)].all():
                yield self._tail[chain[0]], chain, self._tail[chain[-1] ^ 1]
