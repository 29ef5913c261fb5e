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
BLOCK = 64  # rows of a matrix that are computed at once, so that temporaries stay small


class Network:
    """Nodes are the k depots, a free end for open routes, and the stops.

    A request is one stop, entered at its pickup and left at its drop-off. With `shipments` it is
    two: all pickups come first, then all drop-offs. Vehicles of equal speed and payload share a
    profile, that is, their matrices.
    """

    def __init__(self, instance: dict[str, Array], words: set[str]) -> None:
        self._instance = instance
        self._requests, self.fleet = instance["requests"], instance["fleet"]
        self.request_count = len(self._requests)
        self.shipments = "shipments" in words

        top_pace = self.fleet["pace"].min()
        self._kept = np.flatnonzero((self.fleet["pace"] == top_pace) | ("fastest" not in words))
        self.fleet = self.fleet[self._kept]
        self.free_end, self.first_stop = len(self.fleet), len(self.fleet) + 1
        self.ends = np.where(self.fleet["returns"], np.arange(len(self.fleet)), self.free_end)
        traits = np.column_stack((self.fleet["pace"], self.fleet["payload"]))
        profiles, self.profile_of = np.unique(traits, axis=0, return_inverse=True)
        self._paces, self._payloads = profiles.T
        self.profiles = range(len(profiles))

        # Every plan pays the loaded time at top speed. Left in the costs, it would make requests
        # with short trips look like everyone's neighbours.
        self._prepaid_pace = 0.0 if "full-cost" in words else top_pace
        self._lay_out_nodes()
        self._set_scale(top_pace)
        self._set_windows()

    def _lay_out_nodes(self) -> None:
        pickups, dropoffs, depots = np.split(
            self._instance["points"], [self.request_count, 2 * self.request_count]
        )
        self._loaded = self._distances(pickups, dropoffs)
        terminals = depots[np.append(self._kept, 0)]  # the free end's place doesn't matter
        idle, service = np.zeros(self.first_stop), self._requests["service"]
        if self.shipments:
            self._entries = self._exits = np.concatenate((terminals, pickups, dropoffs))
            self._service = np.concatenate((idle, service, service))
            self._carried = np.zeros(len(self._entries))
        else:
            self._entries = np.concatenate((terminals, pickups))
            self._exits = np.concatenate((terminals, dropoffs))
            self._service = np.concatenate((idle, 2 * service))
            self._carried = np.concatenate((idle, self._loaded))
        self.size = len(self._entries)

    def _set_scale(self, top_pace: float) -> None:
        """Take a power of ten, which keeps round times exact."""
        hops = self._distances(self._exits[:-1], self._entries[1:])
        typical = top_pace * (hops.mean() + self._loaded.mean()) / 2 or 1.0
        self.scale = 10.0 ** round(math.log10(UNITS_PER_TRIP / typical))
        extent = np.linalg.norm(np.ptp(np.concatenate((self._entries, self._exits)), axis=0))
        # Leaving a request out costs more than any detour that serves it.
        self.prize = math.ceil(5 * extent * self._paces.max() * self.scale) + 1

    def _set_windows(self) -> None:
        """Round every window inwards, so that what a peer finds feasible is feasible."""
        ready, due, service = (self._requests[name] for name in ("ready", "due", "service"))
        last_starts = due - service - self._paces[:, None] * self._loaded
        self.able = (self._requests["weight"] <= self._payloads[:, None]) & (last_starts >= ready)
        if self.shipments:
            opens, closes = np.tile(ready, 2), np.tile(due, 2)
        else:
            # One node has one window, so it must suit the slowest vehicle that may take it.
            opens, closes = ready, np.where(self.able, last_starts, due).min(axis=0)
        self.opens = self._ticks(np.ceil(opens * self.scale - 1e-6))
        self.closes = np.maximum(self.opens, self._ticks(closes * self.scale + 1e-6))
        self.shift_starts = self._ticks(np.ceil(self.fleet["shift_start"] * self.scale - 1e-6))
        self.shift_ends = self._ticks(self.fleet["shift_end"] * self.scale + 1e-6)
        self.has_deadlines = bool(np.isfinite(due).any())
        self.timed = self.has_deadlines or bool(np.isfinite(self.fleet["shift_end"]).any())
        self.possible: list[int] = np.flatnonzero(self.able.any(axis=0)).tolist()

    @staticmethod
    def _ticks(scaled: Array) -> Array:
        return np.minimum(scaled, NEVER).astype(np.int64)

    def stops(self, request: int) -> list[int]:
        """Return a request's one or two nodes."""
        return list(range(self.first_stop + request, self.size, self.request_count))

    def window(self, node: int) -> tuple[int, int]:
        return int(self.opens[node - self.first_stop]), int(self.closes[node - self.first_stop])

    def shift(self, vehicle: int) -> tuple[int, int]:
        return int(self.shift_starts[vehicle]), int(self.shift_ends[vehicle])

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
        pace = self._paces[profile]
        matrix: Array = np.empty((self.size, self.size), dtype)
        work = self._service + pace * self._carried
        for rows, legs in self._legs():
            matrix[rows] = np.ceil(self.scale * (work[rows, None] + pace * legs))
        np.fill_diagonal(matrix, 0)
        return matrix

    def _legs(self) -> Iterator[tuple[slice, Array]]:
        for begin in range(0, self.size, BLOCK):
            rows = slice(begin, begin + BLOCK)
            legs = self._distances(self._exits[rows, None], self._entries)
            legs[:, self.free_end] = 0.0
            yield rows, legs

    def _distances(self, origins: Array, targets: Array) -> Array:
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
