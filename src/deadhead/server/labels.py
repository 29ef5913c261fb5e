"""What the page calls the fields, the aims and its own controls."""

import re

from deadhead.model.fields import REQUEST_FIELDS, SPEED, SPEED_FACTOR, VEHICLE_FIELDS

AIMS = {
    "travel-time": "Least travel",
    "finish-time": "Earliest finish",
    "vehicles": "Fewest vehicles",
    "cost": "Least cost",
    "even-work": "Even work",
}

_MEANINGS = {
    each.column or name: each.meaning
    for name, each in (
        REQUEST_FIELDS | VEHICLE_FIELDS | {"speed": SPEED, "speed_factor": SPEED_FACTOR}
    ).items()
}
_PLACES = {
    "pickup": "Pickup",
    "dropoff": "Drop-off",
    "depot": "Home",
    "current": "Current",
    "end": "End",
}
_AXES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y"}
_OTHERS = {"id": "Name or number", "oneway": "One way"}


def label_of(key: str) -> str:
    """`key` is a field, perhaps after its table: "due" or "fleet.id"."""
    role, _, field = key.rpartition(".")
    if field in _MEANINGS:
        words = re.sub(r"^(?:the|its) |,.*", "", _MEANINGS[field])
        return words[0].upper() + words[1:]
    place, _, axis = field.rpartition("_")
    if axis in _AXES:
        of = _PLACES.get(place, "Charger" if role == "chargers" else "Home")
        return f"{of} {_AXES[axis]}"
    return f"{_PLACES[field]} place" if field in _PLACES else _OTHERS.get(field, field.capitalize())
