"""The times and lengths between all places, from OSRM's table service, a block at a time."""

from collections.abc import Callable
from itertools import permutations, product
from typing import Any

import numpy as np

from deadhead.ahead import map_ahead
from deadhead.kernels.arrays import Floats, Ints
from deadhead.reading.osrm.server import NoWay, Server, TooBig
from deadhead.space.distance import distances, sphere

_LARGEST_SIDE = 400  # halved as the server asks, which meets its default of 100 exactly
_PER_UNIT = {"duration": 60.0, "distance": 1000.0}  # seconds in a minute, and metres in a km


def _cut(places: Ints, side: int) -> list[Ints]:
    return np.split(places, range(side, len(places), side))


class Matrix:
    """`tables` has minutes under "duration" and km under "distance", and infinity for no way."""

    def __init__(self, server: Server, spots: Floats, is_quickest: bool) -> None:
        self._server, self._spots, self._side = server, spots, _LARGEST_SIDE
        self._blocks = _cut(np.arange(len(spots)), _LARGEST_SIDE)
        # Beside minutes, km are only reported, so half the bytes will do.
        kinds = {"duration": float, "distance": np.float32} if is_quickest else {"distance": float}
        self.tables = {name: np.empty((len(spots),) * 2, kind) for name, kind in kinds.items()}
        self.snapped = spots.copy()  # where the server has put each place

    def survey(self) -> Floats:
        """Return each place's km from a road. That needs few questions, so it comes first."""
        self._ask(np.zeros(1, np.int64), np.array([len(self._spots) - 1]))  # is anyone there?
        for block in self._blocks:
            self._fill(block, block)
        places = np.arange(len(self._spots))
        return distances(
            sphere(np.vstack((self._spots, self.snapped))), places, len(places) + places
        )

    def complete(self, announce: Callable[[str], None]) -> None:
        """The server gives each question one core, so several are asked at once."""
        count, pairs, shown = len(self._spots), list(permutations(self._blocks, 2)), -1
        for number, _ in enumerate(map_ahead(lambda pair: self._fill(*pair), pairs)):
            if (tenth := 10 * number // len(pairs)) > shown:
                announce(f"Asking the server about {count:,} places ({10 * tenth}%)")
                shown = tenth

    def _fill(self, sources: Ints, targets: Ints) -> None:
        side, needed = self._side, max(len(sources), len(targets))
        if needed <= side and self._ask(sources, targets):
            return
        while side >= needed:
            side //= 2
        self._side = min(self._side, side)
        for rows, columns in product(_cut(sources, side), _cut(targets, side)):
            self._fill(rows, columns)

    def _ask(self, sources: Ints, targets: Ints) -> bool:
        """Enter one block, or return False if it is too large for the server."""
        numbers = [str(number) for number in range(len(sources) + len(targets))]
        try:
            answer = self._server.ask(
                "table",
                self._spots[np.append(sources, targets)],
                sources=";".join(numbers[: len(sources)]),
                destinations=";".join(numbers[len(sources) :]),
                annotations=",".join(self.tables),
            )
        except TooBig:
            if len(numbers) == 2:
                self._server.refuse("finds even two places too many", "Raise its --max-table-size")
            return False
        except NoWay:
            for table in self.tables.values():
                table[np.ix_(sources, targets)] = np.inf
            return True
        try:
            self._enter(answer, sources, targets)
        except (LookupError, TypeError, ValueError, OverflowError):
            self._server.refuse(
                f"answers without a whole table of {' and '.join(self.tables)}",
                "Use OSRM 5.22 or later",
            )
        return True

    def _enter(self, answer: dict[str, Any], sources: Ints, targets: Ints) -> None:
        for name, table in self.tables.items():
            block = np.array(answer[f"{name}s"], np.float64).reshape(len(sources), len(targets))
            # A null is NaN by now. Between two points of one segment, OSRM may give just under 0.
            block = np.where(np.isnan(block), np.inf, block.clip(min=0.0))
            table[np.ix_(sources, targets)] = block / _PER_UNIT[name]
        for places, key in ((sources, "sources"), (targets, "destinations")):
            spots = np.array([each["location"] for each in answer[key]], np.float64)
            self.snapped[places] = spots.reshape(len(places), 2)[:, ::-1]
        if not np.isfinite(self.snapped[sources]).all():
            raise ValueError
