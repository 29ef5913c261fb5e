"""From an extract to a network. The cache is renewed when this or anything it imports changes."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from deadhead.errors import InputError
from deadhead.reading.roads.extract import CUT_SMALLER, read_extract
from deadhead.reading.roads.profiles import KEYS, Profile
from deadhead.reading.roads.restrictions import banned_turns
from deadhead.reading.roads.segments import Segments, cut_segments
from deadhead.space.roads.moves import Traffic
from deadhead.space.roads.network import Network, prepare
from deadhead.space.roads.streets import Arcs, Streets

MOST_SEGMENTS = 400_000  # about the largest that was measured; a million take minutes to prepare


def prepare_network(
    path: Path, name: str, profile: Profile, is_quickest: bool, announce: Callable[[str], None]
) -> Network:
    announce(f"Reading {name}")
    streets, traffic = read_traffic(path, name, profile, is_quickest)
    network = prepare(streets, traffic, lambda done: announce(f"Preparing {name} ({done:.0%})"))
    if network is None:
        raise InputError(
            f"{name} has only one-way roads that lead nowhere, for --profile {profile.name}. "
            "Give an extract of a larger area."
        )
    return network


def read_traffic(
    path: Path, name: str, profile: Profile, is_quickest: bool
) -> tuple[Streets, Traffic]:
    extract = read_extract(path, name, KEYS)
    segments = cut_segments(extract, profile, is_quickest and profile.signal_seconds > 0)
    if segments is None:
        raise InputError(
            f"{name} has no roads for --profile {profile.name}. Check that it is whole, and that "
            "it holds the highways with their nodes."
        )
    if len(segments.way) > MOST_SEGMENTS:
        raise InputError(
            f"{name} has {len(segments.way):,} stretches of road between junctions, and the limit "
            f"is {MOST_SEGMENTS:,}. {CUT_SMALLER}"
        )
    banned = banned_turns(extract.relations, segments, profile)
    return segments.streets, _traffic(segments, banned, profile, is_quickest)


def _traffic(segments: Segments, banned: set[Arcs], profile: Profile, is_quickest: bool) -> Traffic:
    """Costs are minutes for quickest ways, and km for shortest ones, where nothing else counts."""
    speeds, lengths = segments.speeds.ravel(), np.repeat(segments.streets.lengths, 2)
    costs, is_open = np.full(len(speeds), np.inf), speeds > 0
    costs[is_open] = lengths[is_open] * (60.0 / speeds[is_open] if is_quickest else 1.0)
    second = 1 / 60 if is_quickest else 0.0
    return Traffic(
        costs,
        np.repeat(segments.is_local, 2),
        banned,
        waits=segments.signals.ravel() * profile.signal_seconds * second,
        turn=profile.turn_seconds * second,
        u_turn=profile.u_turn_seconds * second,
    )
