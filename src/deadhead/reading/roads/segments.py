"""Cut an extract's ways into segments, which run from one junction to the next."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from deadhead.kernels.arrays import Flags, Floats, Ints, offsets
from deadhead.reading.roads.extract import Extract, Tags, parse_tags
from deadhead.reading.roads.profiles import Profile
from deadhead.space.roads.streets import Streets, make_streets


class Segments(NamedTuple):
    """The streets, and what the map says about each. Pairs are forward and backward."""

    streets: Streets
    way: Ints  # rising; a way's segments are in its order
    nodes: Ints  # the ids at both ends
    speeds: Floats  # a pair, with 0 for closed
    signals: Flags  # a pair: whether that direction ends at a traffic signal
    is_local: Flags


def cut_segments(extract: Extract, profile: Profile, at_signals: bool) -> Segments | None:
    """Return what the profile may use, if anything. Signals are junctions only if asked for."""
    passages = _by_tags(extract.ways, profile.passage, 3)
    is_open = passages[:, 0] + passages[:, 1] > 0
    ways, passages, ids = extract.ways.filter(is_open), passages[is_open], extract.nodes["id"]
    way, node, run = _runs(ways, ids.to_numpy())
    if len(node) == 0:
        return None
    marks = _by_tags(extract.nodes, lambda tags: _marks(tags, profile), 3).astype(np.bool_)
    is_barred, signals = marks[:, 0], marks[:, 1:] & at_signals
    is_junction = (np.bincount(node, minlength=len(ids)) > 1) | is_barred | signals.any(axis=1)
    is_first, is_last = np.diff(run, prepend=-1) > 0, np.diff(run, append=run[-1] + 1) > 0
    firsts = np.flatnonzero((is_first | is_junction[node]) & ~is_last)
    lasts = np.flatnonzero((is_last | is_junction[node]) & ~is_first)

    start = offsets(lasts - firsts + 1)
    corners = node[np.arange(start[-1]) + np.repeat(firsts - start[:-1], np.diff(start))]
    ends = np.column_stack((node[firsts], node[lasts]))
    # Each segment that ends at a barrier gets a junction of its own there, so none leads on.
    junctions = np.where(is_barred[ends], len(ids) + np.arange(ends.size).reshape(-1, 2), ends)
    lat_lon = extract.nodes.select("lat", "lon").to_numpy()
    return Segments(
        make_streets(lat_lon[corners], start, junctions),
        ways["id"].to_numpy()[way[firsts]],
        ids.to_numpy()[ends],
        passages[way[firsts], :2],
        np.column_stack((signals[ends[:, 1], 0], signals[ends[:, 0], 1])),
        passages[way[firsts], 2] > 0,
    )


def _by_tags(table: pl.DataFrame, judge: Callable[[Tags], Any], width: int) -> NDArray[Any]:
    """Judge each distinct set of tags once."""
    distinct = table["tags"].unique().sort()
    verdicts = np.array([judge(parse_tags(text)) for text in distinct], np.float64)
    return verdicts.reshape(-1, width)[table["tags"].rank("dense").to_numpy().astype(np.int64) - 1]


def _marks(tags: Tags, profile: Profile) -> tuple[bool, bool, bool]:
    """Tell whether a node is a barrier, and a signal for each direction of its way."""
    is_signal = tags.get("highway") == "traffic_signals"
    faces = tags.get("traffic_signals:direction")
    return (
        profile.is_barred(tags),
        is_signal and faces != "backward",
        is_signal and faces != "forward",
    )


def _runs(ways: pl.DataFrame, ids: Ints) -> tuple[Ints, Ints, Ints]:
    """List the ways' nodes, as rows of both tables, each with the number of its unbroken run.

    A way that leaves the extract lacks nodes, and nothing may bridge that gap.
    """
    if len(ways) == 0 or len(ids) == 0:
        return (np.zeros(0, np.int64),) * 3
    way = np.repeat(np.arange(len(ways)), ways["nodes"].list.len().to_numpy())
    wanted = ways["nodes"].explode().to_numpy()
    node = np.minimum(np.searchsorted(ids, wanted), len(ids) - 1)
    is_known, is_new_way = ids[node] == wanted, np.diff(way, prepend=-1) > 0
    run = np.cumsum(is_new_way | ~is_known)
    kept = is_known & (is_new_way | (wanted != np.roll(wanted, 1)))
    kept &= np.bincount(run[kept], minlength=run[-1] + 1)[run] > 1
    return way[kept], node[kept], run[kept]
