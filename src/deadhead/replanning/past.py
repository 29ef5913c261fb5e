"""Which stops of the earlier plan stand: all that had begun, unless the tables say otherwise."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from math import isclose

import numpy as np

from deadhead.errors import InputError
from deadhead.model.fields import NONE
from deadhead.model.instance import Instance
from deadhead.model.logbook import Call
from deadhead.model.present import (
    ABOARD,
    CANCELLED,
    DONE,
    OPEN,
    UNSTATED,
    Present,
    Sighting,
    Sightings,
)
from deadhead.model.roster import Roster
from deadhead.model.stops import DROPOFF, PICKUP, RECHARGE, START
from deadhead.replanning.parts import points_at, spot_at
from deadhead.space.distance import distances

# Of its range: a vehicle that is seen this near to its charger is on it, as no fix is exact.
_AT_CHARGER = 0.01


class _Fate(Enum):
    """What becomes of a load that its vehicle had left for."""

    KEPT = auto()
    EARLY = auto()  # it is done, so its stops end by now
    LATE = auto()  # it is still aboard, so its drop-off begins now
    REDIRECTED = auto()  # it is aboard, and its drop-off is timed anew from where the vehicle is
    STRUCK = auto()  # its stops never were, or never will be
    BEHIND = auto()  # likewise, and the vehicle has got no further either


@dataclass
class Past:
    calls: dict[str, list[Call]] = field(default_factory=dict)  # by vehicle, if it has any
    aboard: dict[str, int] = field(default_factory=dict)  # by vehicle: the load to deliver first
    sightings: Sightings = field(default_factory=dict)
    news: set[tuple[str, str]] = field(default_factory=set)  # the sightings that are new
    sighted: set[str] = field(default_factory=set)  # vehicles that are not where their calls end
    redirected: set[str] = field(default_factory=set)  # those of `aboard` that the plan had loaded
    loaded: list[str] = field(default_factory=list)  # by the plan, on routes that were revised
    adrift: list[str] = field(default_factory=list)  # vehicles whose place is only a guess


def recall(instance: Instance, present: Present, earlier: Roster) -> Past:
    past, log = Past(), earlier.log
    past.sightings = dict(log.sightings) if log else {}
    for key, seen in instance.sightings.items():
        if key not in past.sightings or past.sightings[key].value != seen.value:
            past.sightings[key] = Sighting(seen.value, present.now)
            past.news.add(key)
    witness = _Witness(instance, present, earlier, past)
    for vehicle, calls in log.calls(log.begun(present.now)).items() if log else ():
        if kept := witness.revise(vehicle, calls):
            past.calls[vehicle] = kept
    witness.find_other_loads_aboard()
    return past


def is_sighted(past: Past, vehicle: str, calls: list[Call]) -> bool:
    """Tell whether a vehicle has been seen somewhere, and hasn't set out from there since."""
    if (vehicle, "current") in past.news:
        return True
    seen = past.sightings.get((vehicle, "current"))
    return seen is not None and not any(
        call.action == START and call.depart >= seen.since for call in calls
    )


class _Witness:
    """Holds the earlier plan's stops against what the tables say now."""

    def __init__(self, instance: Instance, present: Present, earlier: Roster, past: Past) -> None:
        self._instance, self._present, self._past, self._now = instance, present, past, present.now
        self._numbers = {name: number for number, name in enumerate(instance.request_ids)}
        self._fleet = {name: number for number, name in enumerate(instance.vehicle_ids)}
        stated = np.flatnonzero(present.status != UNSTATED).tolist()
        self._status: dict[str | None, int] = {
            instance.request_ids[request]: int(present.status[request]) for request in stated
        }
        self._holds = self._loads_aboard(earlier)

    def _named_vehicle(self, name: str) -> str | None:
        request = self._numbers[name]
        pin = self._instance.problem.requests["vehicle"][request]
        return (
            self._present.strangers.get(request) if pin == NONE else self._instance.vehicle_ids[pin]
        )

    def _loads_aboard(self, earlier: Roster) -> dict[str, str]:
        """Return the load that each vehicle is said to have aboard."""
        aboard = {name: None for name, status in self._status.items() if name and status == ABOARD}
        carriers = {
            name: duty.vehicle
            for duty in (earlier.duties if aboard else ())
            for name in duty.requests
        }
        for name, matter in [key for key in self._past.sightings if key[1] == "carrier"]:
            carriers[name] = self._past.sightings.pop((name, matter)).value
            if name in self._numbers and name not in self._status:
                aboard[name], self._status[name] = None, ABOARD
        holds: dict[str, str] = {}
        for name in aboard:
            if (vehicle := self._named_vehicle(name) or carriers.get(name)) is None:
                raise InputError(
                    f"Request {name} is aboard, but nothing says of which vehicle. Name it in the "
                    "column vehicle, or give --start-from a plan that serves the request."
                )
            if holds.setdefault(vehicle, name) != name:
                raise InputError(
                    f"Requests {holds[vehicle]} and {name} are both aboard vehicle {vehicle}, "
                    "which carries one load at a time. Correct the status or the vehicle of one."
                )
        return holds

    def revise(self, vehicle: str, calls: list[Call]) -> list[Call]:
        """Return what stands of one vehicle's calls."""
        past, now = self._past, self._now
        if is_sighted(past, vehicle, calls):
            past.sighted.add(vehicle)
        settled = self._count_settled(calls)
        kept, is_cut = calls[:settled], False
        last_done = max(
            (
                at
                for at in range(settled, len(calls))
                if self._status.get(calls[at].request) == DONE
            ),
            default=-1,
        )
        for end, piece in _pieces(calls, settled):
            if not (name := piece[-1].request):
                kept += piece
                continue
            fate = self._fate(vehicle, name, piece, is_overtaken=end < last_done)
            if fate is _Fate.LATE and is_sighted(past, vehicle, calls[:end]):
                past.sighted.add(vehicle)  # since the drop-off that turns out not to have been
                fate = _Fate.REDIRECTED
            kept += self._remains(vehicle, name, piece, fate)
            if fate is _Fate.EARLY:  # so whatever led up to it is over too
                kept = [self._over_by_now(vehicle, call) for call in kept]
            is_cut |= fate is not _Fate.KEPT
            if fate in (_Fate.LATE, _Fate.REDIRECTED, _Fate.BEHIND):
                break
        if is_cut:
            past.loaded += [c.request for c in calls[settled:] if c.request and c.begin <= now]
        if is_cut or self._is_diverted(vehicle):
            self._drop_loose_ends(vehicle, kept)
        return kept if self._is_worth_keeping(vehicle, kept) else []

    def _over_by_now(self, vehicle: str, call: Call) -> Call:
        """A start at the very time of a sighting would say that the vehicle has left there."""
        if call.depart <= self._now:
            return call
        is_before = call.action == START and vehicle in self._past.sighted
        return call.ended_by(float(np.nextafter(self._now, 0)) if is_before else self._now)

    def _count_settled(self, calls: list[Call]) -> int:
        """Return how many calls are beyond doubt. They are most of a day, so this is quick."""
        settled, status = 0, self._status
        for at, call in enumerate(calls):
            if call.action == DROPOFF:
                is_doubted = call.request in status and status[call.request] != DONE
                if is_doubted or call.depart > self._now:
                    break
                settled = at + 1
        return settled

    def _is_diverted(self, vehicle: str) -> bool:
        return vehicle in self._past.sighted or vehicle not in self._fleet or vehicle in self._holds

    def _fate(self, vehicle: str, name: str, piece: list[Call], is_overtaken: bool) -> _Fate:
        """`is_overtaken` says that a later load of the vehicle is known to be done."""
        status, dropoff, now = self._status.get(name, UNSTATED), piece[-1], self._now
        is_listed, is_held = name in self._numbers, self._holds.get(vehicle) == name
        if status == CANCELLED:
            return _Fate.STRUCK
        if piece[0].action == PICKUP and piece[0].begin > now:
            is_off = status in (DONE, ABOARD) or not is_listed or self._is_diverted(vehicle)
            return _Fate.STRUCK if is_off or self._has_moved(name, piece) else _Fate.KEPT
        if status == OPEN or (status == ABOARD and (is_overtaken or not is_held)):
            return _Fate.STRUCK if is_overtaken else _Fate.BEHIND
        if status == DONE or (not is_listed and self._is_diverted(vehicle)):
            return _Fate.EARLY if dropoff.done > now else _Fate.KEPT
        if not is_listed or (dropoff.begin <= now and not is_held):
            return _Fate.KEPT
        if vehicle not in self._fleet:
            self._holds.setdefault(vehicle, name)
            return _Fate.BEHIND if dropoff.begin <= now else _Fate.STRUCK
        if vehicle in self._holds and not is_held:
            return _Fate.BEHIND
        if vehicle in self._past.sighted or self._has_moved(name, [dropoff]):
            return _Fate.REDIRECTED
        return _Fate.LATE if dropoff.done < now else _Fate.KEPT

    def _has_moved(self, name: str, calls: list[Call]) -> bool:
        """Tell whether the table has been given another address for one of these calls."""
        request, count = self._numbers[name], self._instance.problem.request_count
        return any(
            call.spot != spot_at(self._instance, request + count * (call.action == DROPOFF))
            for call in calls
            if call.request
        )

    def _remains(self, vehicle: str, name: str, piece: list[Call], fate: _Fate) -> list[Call]:
        now, dropoff = self._now, piece[-1]
        if fate in (_Fate.KEPT, _Fate.LATE, _Fate.REDIRECTED) and self._holds.get(vehicle) == name:
            self._holds[vehicle] = ""  # it has no room, and needs no further delivery
        match fate:
            case _Fate.KEPT:
                return self._with_todays_service(name, piece)
            case _Fate.EARLY:
                return piece
            case _Fate.LATE:
                return self._with_todays_service(name, [*piece[:-1], dropoff.put_off(now)])
            case _Fate.REDIRECTED:
                self._past.aboard[vehicle] = self._numbers[name]
                self._past.redirected.add(vehicle)
                return piece[:-1]
        if vehicle in self._fleet and not self._is_diverted(vehicle):
            self._past.adrift.append(vehicle)
        return [dropoff.as_start()] if fate is _Fate.STRUCK else []

    def _with_todays_service(self, name: str, piece: list[Call]) -> list[Call]:
        """Work that is not over by now takes as long as the table now says."""
        if name not in self._numbers:
            return piece
        request = self._instance.problem.requests[self._numbers[name]]
        calls, delay = [], 0.0
        for call in piece:
            arrive, begin = call.arrive + delay, call.begin
            if delay:
                begin = max(arrive, min(begin, float(request["dropoff_from"])))
            service = float(request["service" if call.action == PICKUP else "dropoff_service"])
            done = max(begin + service, self._now)
            if call.done <= self._now or (not delay and isclose(done, call.done)):
                calls.append(call)
            else:
                calls.append(call.retimed(arrive, begin, done))
                delay = done - call.depart
        return calls

    def _drop_loose_ends(self, vehicle: str, kept: list[Call]) -> None:
        """Drop the last calls that were only on the way to something that won't happen now."""
        is_seen = vehicle in self._past.sighted or vehicle in self._past.aboard
        while kept and not kept[-1].request:
            last = kept[-1]
            is_idle_start = last.action == START and (last.is_altered or not is_seen)
            if not (is_idle_start or last.begin >= self._now or self._is_off_charge(vehicle, last)):
                return
            kept.pop()

    def _is_off_charge(self, vehicle: str, call: Call) -> bool:
        """Tell whether the plan has it recharging now, although it is loaded or somewhere else."""
        if call.action != RECHARGE or call.done <= self._now or vehicle not in self._fleet:
            return False
        if vehicle in self._holds:
            return True
        if vehicle not in self._past.sighted:
            return False
        instance, problem = self._instance, self._instance.problem
        seen = points_at(instance, [self._past.sightings[vehicle, "current"].value])
        charger = points_at(instance, [call.spot], np.array([NONE]))
        near = _AT_CHARGER * problem.fleet["range"][self._fleet[vehicle]]
        return bool(charger[0] == NONE or distances(problem.space, seen, charger)[0] > near)

    def _is_worth_keeping(self, vehicle: str, kept: list[Call]) -> bool:
        """A vehicle that has served nothing needs its past only if it must get to its end."""
        if vehicle in self._past.aboard or any(call.request for call in kept):
            return True
        fleet = self._instance.problem.fleet
        return vehicle in self._fleet and bool(fleet["returns"][self._fleet[vehicle]])

    def find_other_loads_aboard(self) -> None:
        """Take up those that the earlier plan doesn't have aboard, or whose vehicle has gone."""
        for vehicle, name in self._holds.items():
            if name and vehicle in self._fleet:
                self._past.aboard[vehicle] = self._numbers[name]
            elif name:
                self._past.sightings[name, "carrier"] = Sighting(vehicle, self._now)


def _pieces(calls: list[Call], first: int) -> Iterator[tuple[int, list[Call]]]:
    """Yield the calls of each load, and each other call alone, with the place of the last."""
    piece: list[Call] = []
    for at in range(first, len(calls)):
        piece.append(calls[at])
        if calls[at].action == DROPOFF or piece[0].action != PICKUP:
            yield at, piece
            piece = []
