"""What every plan's trips add up to, and what any prices on those sums prove.

Each request has a row that counts its visits. Each squad has rows for its hours, its requests and
its routes, and one for each station, which is left as often as it is reached.
"""

import numpy as np
from scipy import sparse

from deadhead.kernels.arrays import Floats, Ints, offsets
from deadhead.planner.bounds.fleet import ROUNDING
from deadhead.planner.bounds.linear import worth
from deadhead.planner.bounds.outlook import Network
from deadhead.planner.bounds.trips import Squad

_HOURS, _REQUESTS, _ROUTES, _STATIONS = range(4)
_WARINESS = 3  # with 1, a day for drones takes a third more work to come within 4%


class Accounts:
    def __init__(self, squads: list[Squad], request_count: int, may_revisit: bool) -> None:
        """`may_revisit` steadies the prices, and costs nothing where no visit is a shortcut."""
        self.squads, self._count = squads, request_count
        sizes = [_STATIONS + len(squad.legs) - request_count for squad in squads]
        self._first_rows = request_count + offsets(np.array(sizes))
        self.low, self.high = np.zeros((2, self._first_rows[-1]))
        self.low[:request_count], self.high[:request_count] = 1.0, np.inf if may_revisit else 1.0
        for squad, row in zip(squads, self._first_rows, strict=False):
            each = squad.hours, squad.most_requests, 1.0 if squad.has_ends else np.inf
            self.low[row : row + _STATIONS] = -np.inf
            self.high[row : row + _STATIONS] = squad.size * np.array(each)
        self._quotas = np.array([squad.quota for squad in squads]).T
        self._legs_into = [np.ascontiguousarray(squad.legs.T) for squad in squads]

    def network(self, name: int, prices: Floats) -> Network:
        """Return a squad's nodes, such that a trip costs its time less the prices of its rows."""
        squad, count = self.squads[name], self._count
        own = prices[self._first_rows[name] : self._first_rows[name + 1]]
        rate = float(squad.pace * (1 - own[_HOURS]))
        costs = rate * squad.loads - own[_HOURS] * squad.stays
        entering = np.append(costs[:count] - prices[:count] - own[_REQUESTS], own[_STATIONS:])
        leaving = costs[count:] - own[_STATIONS:]
        leaving[0] -= own[_ROUTES]
        legs = squad.legs, self._legs_into[name]
        return Network(*legs, squad.steps, squad.drain, rate, entering, leaving)

    def bound(self, prices: Floats, floors: Floats) -> float:
        """Return a bound on `total_time`, given a floor under each squad's trips at the prices."""
        if floors.min() == -np.inf:
            return -np.inf
        free, more, time_each = self._quotas
        # Many trips take much travel, so a surcharge on all travel can make up for their gains.
        surcharges = np.append(0.0, -floors[time_each > 0] / time_each[time_each > 0])
        gains = np.minimum(floors + surcharges[:, None] * time_each, 0.0) @ more + floors @ free
        terms = worth(prices, self.low, self.high)
        size = np.abs(terms).sum() + self._count * np.abs(prices).sum() - floors @ (free + more)
        return float(((terms.sum() + gains - ROUNDING * size) / (1 + surcharges)).max())

    def merit(self, prices: Floats, floors: Floats) -> float:
        """Rate prices more warily than `bound`: where trips gain much, the search is slow."""
        free, more, _ = self._quotas
        return float(worth(prices, self.low, self.high).sum() + _WARINESS * floors @ (free + more))

    def columns(self, trips: list[list[Ints]]) -> tuple[Floats, sparse.csc_array]:
        """Return the travel time of each squad's trips, and what they add to each row."""
        times, entries = zip(*map(self._columns_of, range(len(trips)), trips), strict=True)
        return np.concatenate(times), sparse.csc_array(np.vstack(entries).T)

    def _columns_of(self, name: int, trips: list[Ints]) -> tuple[Floats, Floats]:
        squad, count, row = self.squads[name], self._count, self._first_rows[name]
        entries = np.zeros((len(trips), len(self.low)))
        if not trips:
            return np.zeros(0), entries
        tails = np.concatenate([trip[:-1] for trip in trips])
        heads = np.concatenate([trip[1:] for trip in trips])
        owners = np.repeat(np.arange(len(trips)), [len(trip) - 1 for trip in trips])
        times = squad.pace * np.bincount(owners, squad.legs[tails, heads] + squad.loads[heads])
        rows = np.append(np.arange(count), np.arange(row + _STATIONS, self._first_rows[name + 1]))
        np.add.at(entries, (owners, rows[tails]), 1.0)
        entries[:, row + _ROUTES] = entries[:, row + _STATIONS]
        entries[np.arange(len(trips)), rows[heads[heads >= count]]] -= 1.0
        entries[:, row + _REQUESTS] = entries[:, :count].sum(axis=1)
        entries[:, row + _HOURS] = times + np.bincount(owners, squad.stays[tails])
        entries[:, np.isinf(self.low) & np.isinf(self.high)] = 0.0
        return times.astype(np.float64), entries
