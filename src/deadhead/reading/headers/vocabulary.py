"""The words that headers are made of."""

import re
from typing import NamedTuple


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Spellings, and the word that each stands for.
_STANDARD = {
    "pickup": "pick up|picking up|pickups|pick|pu|collection|collect|abholung|recogida",
    "dropoff": "drop off|dropoffs|drop|set down",
    "origin": "orig|origen|origine|origem",
    "destination": "dest|dst|destino|ziel|arrivee",
    "source": "src",
    "target": "tgt",
    "customer": "cust|kunde|cliente",
    "restaurant": "rest",
    "start": "starts|starting|begin|begins|beginning",
    "end": "ends|ending|finish",
    "delivery": "deliver|deliv|del|lieferung|entrega|livraison",
    "lat lon": "latlong|latlng|latlon",
    "lat": "latitude|latitud|lattitude|latitudine|breitengrad",
    "lon": "longitude|longitud|longtitude|longitudine|langengrad|long|lng",
    "x y": "xy",
    "x": "easting",
    "y": "northing",
    "id": "identifier|uuid|number|num|nr|no|#|ref|reference|key|code",
    "time": "times|datetime|timestamp|date|ts|dt",
    "window": "time window|tw",
    "earliest": "not before",
    "weight": "weights|wt|mass|gewicht|poids|peso",
    "speed": "speeds|velocity|geschwindigkeit|vitesse|velocidad",
    "max": "maximum",
    "return": "returns|returning|round trip|roundtrip",
    "recharge": "re charge|recharging|charging",
    "payload": "pay load",
    "deadline": "dead line",
    "distance": "dist|length|len",
    "oneway": "one way",
}
PHRASES = [
    (re.compile(rf"(?<!\S)(?:{spellings})(?!\S)"), word) for word, spellings in _STANDARD.items()
]

# The two ends of a trip, from the plainest words to the vaguest. The first rank with a word in a
# header decides, so "customer_pickup_lat" is a pickup.
ENDS = [
    (_set("pickup"), _set("dropoff")),
    (
        _set("origin start from source departure depart loading"),
        _set("destination end to target arrival arrive unloading"),
    ),
    (
        _set(
            "sender restaurant store shop merchant vendor shipper consignor seller supplier "
            "kitchen warehouse pharmacy"
        ),
        _set("recipient customer receiver consignee buyer client"),
    ),
    (_set(""), _set("delivery delivered shipping")),
]
# These name an end only when the header has nothing else but an axis.
END_LETTERS = (_set("p o s a 1"), _set("d do e b 2"))

LINK_ENDS = {
    "from": _set("from origin source start tail u 1"),
    "to": _set("to destination target end head v 2"),
}

PLACE_WORDS = _set(
    "place location loc position pos point node stop station site zone address name id "
    "coordinates coordinate coords coord gps geo centroid"
)
DEPOT_WORDS = _set("depot base home hub garage start origin current initial")
LOAD_WORDS = _set(
    "request order trip ride job delivery shipment parcel package booking waybill task load "
    "rental tracking consignment cargo item freight awb"
)
VEHICLE_WORDS = _set(
    "vehicle drone uav courier driver rider truck van bike car cab taxi robot agv unit plate "
    "callsign reg registration"
)

# What may stand in brackets without being a unit.
REMARKS = _set(
    "optional required local time utc gmt hh mm ss h yyyy dd am pm iso 8601 24 yes id y n true "
    "false or wgs 84 decimal degrees max avg average"
)
_FILLERS = _set("in of the at per is")


class Limit(NamedTuple):
    """A header names a limit if it has all the words of one core, and otherwise only `extras`."""

    cores: list[frozenset[str]]
    extras: frozenset[str]
    hints: list[frozenset[str]]  # not enough to use a column, but enough to mention it


def _limit(cores: str, extras: frozenset[str], hints: str = "") -> Limit:
    required, hinted = ([_set(one) for one in text.split(",") if one] for text in (cores, hints))
    return Limit(required, extras.union(_FILLERS, *required), required + hinted)


_WHEN = _set("time local utc by")
_MEASURE = _set("avg average mean max total")

# Start, end, pickup and drop-off times are in no core: they record what happened, not what must.
REQUEST_LIMITS = {
    "ready": _limit(
        "ready, earliest, release, available from, pickup after, pickup window start",
        _WHEN | _set("for order food package parcel request"),
        "window start, window open, window from",
    ),
    "due": _limit(
        "due, deadline, latest dropoff, latest delivery, latest arrival, delivery by, dropoff by, "
        "arrive by, delivery before, dropoff before, delivery window end, dropoff window end",
        _WHEN | _set("order request must"),
        "latest, promised, window end, window close, window to",
    ),
    "service": _limit(
        "service, dwell, handling time, handling duration, stop duration",
        _MEASURE,
        "loading time, loading duration, unloading time",
    ),
    "weight": _limit("weight", LOAD_WORDS | _set("gross net total"), "payload, demand"),
}
FLEET_LIMITS = {
    "speed": _limit(
        "speed", VEHICLE_WORDS | _MEASURE | _set("top cruise cruising travel flight ground air")
    ),
    "shift_start": _limit(
        "shift start, shift from, work start, duty start, available from, earliest start",
        _WHEN | VEHICLE_WORDS,
        "start time, on time, window start, shift",
    ),
    "shift_end": _limit(
        "shift end, shift to, shift until, work end, duty end, available to, available until, "
        "latest end",
        _WHEN | VEHICLE_WORDS,
        "end time, off time, window end, shift",
    ),
    "return": _limit("return", _set("to depot base home must")),
    "payload": _limit(
        "payload, capacity, max weight, max load, weight limit, load limit",
        VEHICLE_WORDS | _set("carrying cargo"),
    ),
    "range": _limit(
        "range",
        VEHICLE_WORDS | _set("battery max flight driving distance"),
        "max distance, endurance, autonomy",
    ),
    "recharge": _limit(
        "recharge, charge time, charge duration, swap time, refuel time", _set("battery full")
    ),
}
# With one of these, a limit's word is no sign of a limit: "amount_due", "service_type".
OTHER_MATTERS = _set(
    "amount balance fee fare price cost charge tax payment type level class category name id "
    "status reason area zone provider rate age lat lon x y"
)

KNOWN_WORDS = frozenset().union(
    *(spellings.replace("|", " ").split() for spellings in _STANDARD.values()),
    *(word.split() for word in _STANDARD),
    *(words for rank in ENDS for words in rank),
    *(limit.extras for limit in (REQUEST_LIMITS | FLEET_LIMITS).values()),
    PLACE_WORDS | DEPOT_WORDS | LOAD_WORDS | VEHICLE_WORDS,
)
