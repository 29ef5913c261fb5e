"""Say which field a header names."""

from collections.abc import Sequence
from functools import lru_cache

from deadhead.reading.headers import vocabulary as words
from deadhead.reading.headers.catalogue import AXES, LIMITS, LOCATIONS
from deadhead.reading.headers.parts import Header, parse_header, words_of
from deadhead.reading.headers.phrases import is_close, is_hinted, is_likely, is_sure
from deadhead.reading.units import size_of


@lru_cache(maxsize=4096)
def field_of(text: str, role: str) -> str | None:
    """Return the field that a header surely names. A whole location is a field too: "pickup"."""
    if not any(map(str.isalpha, text)) and text != "#":
        return None
    header = parse_header(text)
    if role == "distances":
        return _link_field_of(header)
    if role == "chargers":
        return _charger_field_of(header)
    limit = next((name for name, each in LIMITS[role].items() if is_sure(header, each)), None)
    return limit or _location_of(header, role) or _id_of(header, role)


@lru_cache(maxsize=4096)
def likely_field_of(text: str, role: str) -> str | None:
    """Return the field that a header names if its cells agree."""
    header = parse_header(text)
    for name, each in LIMITS[role].items():
        if is_likely(header, f"{name.replace('_', ' ')}, {each.likely}", each):
            return name
    return None


def window_of(text: str, role: str) -> str | None:
    """Return the field that closes the window which a header names, if its cells are windows."""
    header = parse_header(text)
    fields = LIMITS[role].items()
    return next((name for name, each in fields if is_likely(header, each.window, each)), None)


def is_own_name(text: str, field: str) -> bool:
    return "".join(filter(str.isalnum, text.lower())) == field.replace("_", "")


def rate_headers(headers: Sequence[str], role: str, wished: frozenset[str] = frozenset()) -> int:
    """Count the fields in a row, with a bonus for those that only this role's table has."""
    found = {
        header if header.casefold() in wished else field_of(header, role) or ""
        for header in headers[:200]
    } - {""}
    if role == "distances":
        names = headers[1:]
        has_corner = bool(names) and len(set(names) - {""}) == len(names) and _is_corner(headers)
        return 20 if found >= {"from", "to"} or len(found & wished) > 1 else 2 * has_corner
    kinds = {field.partition("_")[0] for field in found}
    if role == "chargers":
        is_other = any(rate_headers(headers, other) > 20 for other in ("requests", "fleet"))
        return len(found) + 20 * (len(found) > 1 and not is_other)
    is_telling = "speed" in kinds if role == "fleet" else kinds >= {"pickup", "dropoff"}
    return len(found) + 20 * (is_telling and len(found) > 1)


def _is_corner(row: Sequence[str]) -> bool:
    """A square table's corner is empty or a unit. Before numbers, "Yard" is a row's place."""
    is_unit = size_of(row[0], "length") and all(name[:1].isalpha() for name in row[1:])
    return not row[0] or bool(is_unit)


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
        return is_close(spelt, field.replace("_", ""))
    if found & (words.OTHER_MATTERS | words.OTHER_RULES):
        return False
    declared = LIMITS[role][field]
    return (
        (len(found) == 1 and is_close(spelt, field.replace("_", "")))
        or ("_" in field and is_hinted(found, field.replace("_", " ")))
        or field == f"shift_{spelt}"
        or is_hinted(found, f"{declared.sure}, {declared.hints}")
    )


def _location_of(header: Header, role: str) -> str | None:
    found = all_words(header)
    axes = found.intersection(AXES)
    location = _site_of(found) if role == "fleet" else end_of(found)
    if location is None:
        return None
    if len(axes) == 1:
        return LOCATIONS[role][location] + min(axes)
    if axes in ({"lat", "lon"}, {"x", "y"}):
        return location
    rest = found - words.PLACE_WORDS - words.DEPOT_WORDS - words.VEHICLE_WORDS
    is_plain = not header.unit and all(
        end_of(frozenset([word])) for word in rest - {"trip", "ship", "final"}
    )
    # "delivery_id" names the request, not where it goes.
    return location if is_plain and found != {"delivery", "id"} else None


def _site_of(found: frozenset[str]) -> str | None:
    """Return which of a vehicle's locations these words name."""
    if found & words.FINAL_WORDS and not found & words.CURRENT_WORDS:
        return "end"
    if end_of(found) == "dropoff":
        return None
    if found & words.CURRENT_WORDS:
        return "current"
    is_place = found & (words.HOME_WORDS | words.PLACE_WORDS - {"id", "name"}).union(AXES)
    return "depot" if is_place else None


def _charger_field_of(header: Header) -> str | None:
    found = all_words(header)
    if axes := found.intersection(AXES):
        return min(axes) if len(axes) == 1 else "place"
    if not found or not found <= words.PLACE_WORDS | words.CHARGER_WORDS:
        return None
    is_name = found <= words.CHARGER_WORDS | {"id", "name"} and found != {"depot"}
    return "id" if is_name else "place"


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
    # A bare A or B is a place of a square table, but "Node A" is an end of a link.
    if found <= {"a", "b"} and header.words & {"node", "point", "place", "location", "stop"}:
        return "from" if "a" in found else "to"
    return next((end for end, names in words.LINK_ENDS.items() if found <= names), None)


def _id_of(header: Header, role: str) -> str | None:
    nouns = words.LOAD_WORDS - {"load", "item"} if role == "requests" else words.VEHICLE_WORDS
    found = header.words - {"unique"}
    if found and found <= nouns | {"id", "name"} and not header.unit:
        return "id"
    return "id" if role == "requests" and found in ({"load", "id"}, {"item", "id"}) else None
