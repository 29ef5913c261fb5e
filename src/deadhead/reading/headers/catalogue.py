"""The fields of each table, under the names that tables and `--column` use."""

from collections.abc import Mapping

from deadhead.model.fields import REQUEST_FIELDS, SPEED, SPEED_FACTOR, STATUS, VEHICLE_FIELDS, Field

AXES = ("lat", "lon", "x", "y")
# Where things are: for each location, its field as one cell, and the prefix of its coordinates.
LOCATIONS = {
    "requests": {"pickup": "pickup_", "dropoff": "dropoff_"},
    "fleet": {"depot": "", "current": "current_", "end": "end_"},
    "chargers": {"place": ""},
}
OPTIONAL_LOCATIONS = ("current", "end")
PLACE_FIELDS = (*(name for names in LOCATIONS.values() for name in names), "from", "to")


def _by_column(fields: Mapping[str, Field]) -> dict[str, Field]:
    columns = {name: each.column or name for name, each in fields.items()}
    return {
        columns[name]: each._replace(requires=tuple(map(columns.__getitem__, each.requires)))
        for name, each in fields.items()
    }


LIMITS = {
    "requests": _by_column({**REQUEST_FIELDS, "status": STATUS}),
    "fleet": _by_column({"speed": SPEED, "speed_factor": SPEED_FACTOR, **VEHICLE_FIELDS}),
    "chargers": {},
    "distances": {},
}
DECLARED = LIMITS["requests"] | LIMITS["fleet"]
RECORD_NAMES = {
    each.column or name: name for name, each in (REQUEST_FIELDS | VEHICLE_FIELDS).items()
}
MOMENTS = {
    role: [name for name, each in fields.items() if each.cell == "moment"]
    for role, fields in LIMITS.items()
}
# For each end of a window, the other.
PARTNERS = {
    one: other
    for name, each in DECLARED.items()
    if each.opened_by
    for one, other in ((name, each.opened_by), (each.opened_by, name))
}
FIELDS = {
    role: [
        "id",
        *(prefix + axis for prefix in locations.values() for axis in AXES),
        *locations,
        *LIMITS[role],
    ]
    for role, locations in LOCATIONS.items()
} | {"distances": ["from", "to", "distance", "oneway"]}


def required_locations(role: str) -> list[str]:
    return [location for location in LOCATIONS[role] if location not in OPTIONAL_LOCATIONS]


def location_fields(location: str, role: str) -> list[str]:
    """Return every field that can say where this location is."""
    return [location, *(LOCATIONS[role][location] + axis for axis in AXES)]
