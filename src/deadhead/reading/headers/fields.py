"""Say which field a header names."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from deadhead.reading.headers import vocabulary as words
from deadhead.reading.headers.parts import Header, parse_header, words_of
from deadhead.reading.units import size_of

# The fields that say where something is: one group of them for each way to say so.
LOCATIONS = {
    "requests": {"pickup": "pickup_", "dropoff": "dropoff_"},
    "fleet": {"depot": ""},
}
PLACE_FIELDS = ("pickup", "dropoff", "depot", "from", "to")
AXES = ("lat", "lon", "x", "y")
LIMITS = {"requests": words.REQUEST_LIMITS, "fleet": words.FLEET_LIMITS, "distances": {}}
WINDOWS = {"requests": ("ready", "due"), "fleet": ("shift_start", "shift_end")}
FIELDS = {
    role: [
        "id",
        *(prefix + axis for prefix in locations.values() for axis in AXES),
        *locations,
        *LIMITS[role],
    ]
    for role, locations in LOCATIONS.items()
} | {"distances": ["from", "to", "distance", "oneway"]}


@lru_cache(maxsize=4096)
def field_of(text: str, role: str) -> str | None:
    """Return the field that a header names. A whole location is "pickup", "dropoff" or "depot"."""
    if not any(map(str.isalpha, text)) and text != "#":
        return None
    header = parse_header(text)
    if role == "distances":
        return _link_field_of(header)
    return _limit_of(header, role) or _location_of(header, role) or _id_of(header, role)


def rate_headers(headers: Sequence[str], role: str, wished: frozenset[str] = frozenset()) -> int:
    """Count the fields in a row, with a bonus for those that only this role's table has."""
    found = {
        header if header.casefold() in wished else field_of(header, role) or ""
        for header in headers[:200]
    } - {""}
    if role == "distances":
        names = headers[1:]
        has_corner = bool(names) and not headers[0] and len(set(names) - {""}) == len(names)
        return 20 if found >= {"from", "to"} or len(found & wished) > 1 else 2 * has_corner
    kinds = {field.partition("_")[0] for field in found}
    is_telling = "speed" in kinds if role == "fleet" else kinds >= {"pickup", "dropoff"}
    return len(found) + 20 * (is_telling and len(found) > 1)


def all_words(header: Header) -> frozenset[str]:
    return header.words.union(words_of(header.aside))


def end_of(found: frozenset[str]) -> str | None:
    """Return the end of a trip that these words name, if they name just one."""
    ranks = words.ENDS
    if len(found.difference(AXES)) == 1 and not found.isdisjoint(AXES):
        ranks = [*ranks, words.END_LETTERS]
    for pickup, dropoff in ranks:
        is_pickup, is_dropoff = bool(found & pickup), bool(found & dropoff)
        if is_pickup != is_dropoff:
            return "pickup" if is_pickup else "dropoff"
        if is_pickup:
            break
    return None


def resembles(text: str, field: str, role: str) -> bool:
    """Tell whether a header that names no field may have been meant for this one."""
    found = all_words(parse_header(text))
    spelt = "".join(words_of(text))
    if field not in LIMITS[role]:
        return _is_close(spelt, field.replace("_", ""))
    limit = LIMITS[role][field]
    if found & words.OTHER_MATTERS:
        return False
    return (
        _is_close(spelt, field.replace("_", ""))
        or field == f"shift_{spelt}"
        or any(
            all(any(_is_close(word, wanted) for word in found) for wanted in hint)
            for hint in limit.hints
        )
    )


def _is_close(word: str, wanted: str) -> bool:
    """Allow one slip: a letter missing, added, wrong, or out of order."""
    if word == wanted or word in words.KNOWN_WORDS or word[:1] != wanted[:1]:
        return word == wanted
    if len(wanted) < 4:
        return sorted(word) == sorted(wanted) or set(word) == set(wanted)
    shared = sum(block.size for block in SequenceMatcher(None, word, wanted).get_matching_blocks())
    return max(len(word), len(wanted)) - shared <= (1 if len(wanted) < 8 else 2)


def _limit_of(header: Header, role: str) -> str | None:
    found = header.words
    # The unit may be the only word for what is measured: "mph", "load (kg)", "charge_min".
    if size_of(header.unit, "speed") and header.unit != "ms":
        found |= {"speed"}
    elif size_of(header.unit, "mass") and len(header.unit) > 1:
        found |= {"weight"}
    elif size_of(header.unit, "time") and len(header.unit) > 1 and found & {"charge", "handling"}:
        found |= {"time"}
    for field, limit in LIMITS[role].items():
        if found <= limit.extras and any(core <= found for core in limit.cores):
            return field
    return None


def _location_of(header: Header, role: str) -> str | None:
    found = all_words(header)
    axes, end = found.intersection(AXES), end_of(found)
    if role == "fleet":
        is_depot = found & words.DEPOT_WORDS or found & words.PLACE_WORDS - {"id", "name"}
        end = "depot" if end != "dropoff" and (axes or is_depot) else None
    if end is None:
        return None
    if len(axes) == 1:
        return LOCATIONS[role][end] + min(axes)
    if axes in ({"lat", "lon"}, {"x", "y"}):
        return end
    rest = found - words.PLACE_WORDS - words.DEPOT_WORDS - words.VEHICLE_WORDS - {"trip", "ship"}
    is_plain = not header.unit and all(end_of(frozenset([word])) for word in rest)
    # "delivery_id" names the request, not where it goes.
    return end if is_plain and found != {"delivery", "id"} else None


def _link_field_of(header: Header) -> str | None:
    found = header.words - words.PLACE_WORDS - {"link", "edge", "road", "is"}
    if found == {"oneway"}:
        return "oneway"
    if found in ({"distance"}, {"weight"}) or (
        not found and len(header.unit) > 1 and size_of(header.unit, "length")
    ):
        return "distance"
    if len(found) != 1 or header.unit:
        return None
    return next((end for end, names in words.LINK_ENDS.items() if found <= names), None)


def _id_of(header: Header, role: str) -> str | None:
    nouns = words.LOAD_WORDS - {"load", "item"} if role == "requests" else words.VEHICLE_WORDS
    found = header.words - {"unique"}
    if found and found <= nouns | {"id", "name"} and not header.unit:
        return "id"
    return "id" if role == "requests" and found in ({"load", "id"}, {"item", "id"}) else None
