"""An instance as general solvers want it: nodes, integer matrices and time windows."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Visits: TypeAlias = dict[int, list[int]]  # each vehicle's requests, in order

UNITS_PER_TRIP = 10_000
NEVER = 2**31 - 1  # VROOM's times have 32 bits
NO_WAY = 10  # times a table's longest leg: the length of one that can't be driven
BLOCK = 64  # rows of a matrix that are computed at once, so that temporaries stay small


class Network:
    """Nodes are the k starts, a free end for open routes, any other ends, and the stops.

    A request is one stop, entered at its pickup and left at its drop-off. With `shipments` it is
    two: all pickups come first, then all drop-offs. Vehicles of equal speed and payload share a
    profile, that is, their matrices.
    """

    def __init__(self, instance: dict[str, Array], words: set[str]) -> None:
        self._instance, self._table = instance, instance.get("table")
        if self._table is not None:
            self._longest = self._table[np.isfinite(self._table)].max()
            self._table = np.minimum(self._table, NO_WAY * self._longest)
        self.requests, self.fleet = instance["requests"], instance["fleet"]
        self.request_count = len(self.requests)
        self.shipments = "shipments" in words
        self._loose_breaks = "loose-breaks" in words

        top_pace = self.fleet["pace"].min()
        self._kept = np.flatnonzero((self.fleet["pace"] == top_pace) | ("fastest" not in words))
        self.fleet = self.fleet[self._kept]
        traits = np.column_stack((self.fleet["pace"], self.fleet["payload"]))
        profiles, profile_of = np.unique(traits, axis=0, return_inverse=True)
        self.profile_of = profile_of.ravel()  # NumPy 2.0.0 gives it a second axis
        self._paces, self._payloads = profiles.T
        self.profiles = range(len(profiles))

        # Every plan pays the loaded time at top speed. Left in the costs, it would make requests
        # with short trips look like everyone's neighbours.
        self._prepaid_pace = 0.0 if "full-cost" in words else top_pace
        self._lay_out_nodes(self._lay_out_terminals())
        self._set_scale(top_pace)
        self._set_windows()
        self._set_shifts()

    def _lay_out_terminals(self) -> Array:
        """Number the nodes at which routes start and end, and return their sites."""
        returns, self.free_end = self.fleet["returns"], len(self.fleet)
        elsewhere = np.flatnonzero(returns & (self.fleet["end"] != self._kept))
        self.first_stop = self.free_end + 1 + len(elsewhere)
        self.ends = np.where(returns, np.arange(len(self.fleet)), self.free_end)
        self.ends[elsewhere] = np.arange(self.free_end + 1, self.first_stop)
        # The free end's place doesn't matter.
        return np.concatenate((self._kept, [0], self.fleet["end"][elsewhere]))

    def _lay_out_nodes(self, terminal_sites: Array) -> None:
        pickups, dropoffs, sites = np.split(
            self._instance["points"], [self.request_count, 2 * self.request_count]
        )
        self._loaded = self._distances(pickups, dropoffs)
        terminals = sites[terminal_sites]
        if self.shipments:
            self._entries = self._exits = np.concatenate((terminals, pickups, dropoffs))
            self._carried = np.zeros(len(self._entries))
        else:
            self._entries = np.concatenate((terminals, pickups))
            self._exits = np.concatenate((terminals, dropoffs))
            self._carried = np.concatenate((np.zeros(self.first_stop), self._loaded))
        self.size = len(self._entries)

    def _set_scale(self, top_pace: float) -> None:
        """Take a power of ten, which keeps round times exact."""
        hops = self._distances(self._exits[:-1], self._entries[1:])
        typical = top_pace * (hops.mean() + self._loaded.mean()) / 2 or 1.0
        self.scale = 10.0 ** round(math.log10(UNITS_PER_TRIP / typical))
        extent = np.linalg.norm(np.ptp(np.concatenate((self._entries, self._exits)), axis=0))
        if self._table is not None:  # published tables hold whole numbers, which must stay exact
            self.scale, extent = max(self.scale, 1.0), self._longest
        # Leaving a request out costs more than any detour that serves it.
        self.prize = math.ceil(5 * extent * self._paces.max() * self.scale) + 1

    def _set_windows(self) -> None:
        """Set each stop's window and work, and which vehicles are `able` to serve each request."""
        ready, pickup_by, dropoff_from, due, service, dropoff_service = (
            self.requests[name]
            for name in ("ready", "pickup_by", "dropoff_from", "due", "service", "dropoff_service")
        )
        leads = self._slow_leads()
        rides = service + self._paces[:, None] * self._loaded - leads  # for each profile
        last_starts = np.minimum(pickup_by, due - rides)[self.profile_of]
        self.able = self._allowed() & (last_starts >= ready)
        if self.shipments:
            opens, closes = np.append(ready, dropoff_from), np.append(pickup_by, due)
            work = np.tile(np.append(service, dropoff_service), (len(self.profiles), 1))
        else:
            # One node has one window. It opens when the fastest vehicle that may take it would
            # not be early at the drop-off, and closes when the slowest would be late.
            fastest = np.where(self.able, rides[self.profile_of], np.inf).min(axis=0)
            opens = np.maximum(ready, np.minimum(pickup_by, dropoff_from - fastest))
            self.able &= last_starts >= opens
            closes = np.where(self.able, last_starts, np.inf).min(axis=0)
            work = np.maximum(rides, dropoff_from - opens) + dropoff_service
        self._work, self._leads = (
            np.pad(times, ((0, 0), (self.size - times.shape[1], 0))) for times in (work, leads)
        )
        self.opens = self.ticks_up(opens)
        self.closes = np.maximum(self.opens, self.ticks_down(closes))
        self.has_deadlines = bool(np.isfinite(np.minimum(pickup_by, due)).any())
        self.possible: list[int] = np.flatnonzero(self.able.any(axis=0)).tolist()

    def _slow_leads(self) -> Array:
        """Return how much of each ride each profile makes on its way into the node.

        If only the drop-off has a window, that is what it loses to the fastest profile. The rest
        of the ride is then the same for all, and so one window is exact for every speed. But
        a break could then fall within that part of a ride.
        """
        requests, lags = self.requests, self._paces - self._paces.min()
        if self.shipments or (self.fleet["break_length"].any() and not self._loose_breaks):
            return np.zeros((len(lags), self.request_count))
        is_free_at_pickup = (requests["ready"] == 0) & np.isinf(requests["pickup_by"])
        is_bound_at_dropoff = (requests["dropoff_from"] > 0) | np.isfinite(requests["due"])
        return np.outer(lags, self._loaded * (is_free_at_pickup & is_bound_at_dropoff))

    def _allowed(self) -> Array:
        """Tell for each vehicle and request whether payload, skills and pin let them meet."""
        fleet, requests = self.fleet[:, None], self.requests
        return (
            (requests["weight"] <= fleet["payload"])
            & self._instance["qualified"][fleet["skills"], requests["needs"]]
            & ((requests["vehicle"] < 0) | (requests["vehicle"] == self._kept[:, None]))
        )

    def _set_shifts(self) -> None:
        self.shift_starts = self.ticks_up(self.fleet["shift_start"])
        self.shift_ends = self.ticks_down(self.fleet["shift_end"])
        self.timed = self.has_deadlines or bool(np.isfinite(self.fleet["shift_end"]).any())

    def ticks_up(self, time: Array) -> Array:
        """Round openings and durations up, so that what a peer finds feasible is feasible."""
        return np.minimum(np.ceil(time * self.scale - 1e-6), NEVER).astype(np.int64)

    def ticks_down(self, time: Array) -> Array:
        return np.minimum(time * self.scale + 1e-6, NEVER).astype(np.int64)

    def stops(self, request: int) -> list[int]:
        """Return a request's one or two nodes."""
        return list(range(self.first_stop + request, self.size, self.request_count))

    def window(self, node: int) -> tuple[int, int]:
        return int(self.opens[node - self.first_stop]), int(self.closes[node - self.first_stop])

    def shift(self, vehicle: int) -> tuple[int, int]:
        return int(self.shift_starts[vehicle]), int(self.shift_ends[vehicle])

    def twins(self) -> list[list[int]]:
        """Return the vehicles in groups that are alike in places, profile and shift."""
        groups: dict[tuple[Any, ...], list[int]] = {}
        for vehicle, end in enumerate(self.ends):
            places = self._exits[vehicle].tobytes(), self._entries[end].tobytes()
            traits = end == self.free_end, self.profile_of[vehicle], self.shift(vehicle)
            groups.setdefault((*places, *traits), []).append(vehicle)
        return list(groups.values())

    def costs(self, profile: int, dtype: type = np.int64) -> Array:
        pace = self._paces[profile]
        matrix: Array = np.empty((self.size, self.size), dtype)
        surcharge = pace - self._prepaid_pace
        for rows, legs in self._legs():
            matrix[rows] = np.rint(self.scale * (pace * legs + surcharge * self._carried))
        if self.shipments:
            pickups = self.first_stop + np.arange(self.request_count)
            loaded = np.rint(self.scale * surcharge * self._loaded)
            matrix[pickups, pickups + self.request_count] = loaded
        np.fill_diagonal(matrix, 0)
        return matrix

    def durations(self, profile: int, dtype: type = np.int64) -> Array:
        """Return the time from starting at one node to reaching another, rounded up."""
        return self._times(profile, self._work[profile], dtype)

    def travel_times(self, profile: int, dtype: type = np.int64) -> Array:
        """Return `durations` without the `work` at the first node."""
        return self._times(profile, np.zeros(self.size), dtype)

    def work(self, node: int) -> list[int]:
        """Return each profile's time from starting at a node to leaving it."""
        return self.ticks_up(self._work[:, node]).tolist()

    def _times(self, profile: int, work: Array, dtype: type) -> Array:
        matrix: Array = np.empty((self.size, self.size), dtype)
        for rows, legs in self._legs():
            travel = self._paces[profile] * legs + self._leads[profile]
            matrix[rows] = np.ceil(self.scale * (work[rows, None] + travel))
        np.fill_diagonal(matrix, 0)
        matrix[np.arange(len(self.fleet)), self.ends] = 0  # an unused vehicle goes nowhere
        return matrix

    def _legs(self) -> Iterator[tuple[slice, Array]]:
        for begin in range(0, self.size, BLOCK):
            rows = slice(begin, begin + BLOCK)
            legs = self._distances(self._exits[rows, None], self._entries)
            legs[:, self.free_end] = 0.0
            yield rows, legs

    def _distances(self, origins: Array, targets: Array) -> Array:
        if self._table is not None:
            return self._table[origins[..., 0], targets[..., 0]]
        axes = range(origins.shape[-1])
        chords = np.sqrt(sum((origins[..., axis] - targets[..., axis]) ** 2 for axis in axes))
        if diameter := 2 * float(self._instance["radius"]):
            return diameter * np.arcsin(np.minimum(chords / diameter, 1.0))
        return chords

    def plan(self, visits: Visits) -> dict[str, Any]:
        """Return the contents of a plan file."""
        vehicles, requests = self._instance["vehicle_ids"], self._instance["request_ids"]
        return {
            "routes": [
                {
                    "vehicle": str(vehicles[self._kept[vehicle]]),
                    "requests": requests[route].tolist(),
                }
                for vehicle, route in visits.items()
                if route
            ]
        }
