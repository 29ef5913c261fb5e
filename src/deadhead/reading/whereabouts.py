"""Find the columns that say where things are, and the kind of coordinates that they hold."""

from collections.abc import Sequence
from typing import NamedTuple

from deadhead.errors import InputError
from deadhead.reading.cells.locations import DEGREES, PLANE, Axes, halves
from deadhead.reading.headers import vocabulary
from deadhead.reading.headers.catalogue import AXES, LOCATIONS, location_fields, required_locations
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.columns import Candidates
from deadhead.reading.headers.fields import all_words, end_of
from deadhead.reading.looks import TIMES, Look, look_of
from deadhead.reading.wording import column_option, listed, quoted


class _Offer(NamedTuple):
    """How well a table gives its locations in one kind of coordinates."""

    fields: list[str]
    missing: list[str]
    wished: bool
    certain: bool  # a pair in one cell may not say which kind it is


def choose_axes(requests: Candidates, fleet: Candidates) -> Axes:
    """Return the kind of coordinates that both tables have."""
    _settle_home(fleet)
    if all(_offer(requests, axes).missing for axes in (DEGREES, PLANE)):
        _adopt_spare_pair(requests)
    offers = {axes: [_offer(requests, axes), _offer(fleet, axes)] for axes in (DEGREES, PLANE)}
    for side, table in enumerate((requests, fleet)):
        if all(pair[side].missing for pair in offers.values()):
            axes = min(offers, key=lambda a: [len(offers[a][s].missing) for s in (side, 1 - side)])
            raise _lacks_coordinates(table, axes)
    shared = [axes for axes, pair in offers.items() if not any(offer.missing for offer in pair)]
    if not shared:
        kinds = ["latitude and longitude", "x and y"][:: -1 if offers[DEGREES][0].missing else 1]
        raise InputError(
            f"{requests.table.name} has {kinds[0]}, but {fleet.table.name} has {kinds[1]}. Give "
            "both tables the same kind of coordinates. If only the headers differ, say so with "
            "--column, as in --column lat=y --column lon=x"
        )
    merits = {
        axes: (sum(o.wished for o in offers[axes]), sum(o.certain for o in offers[axes]))
        for axes in shared
    }
    if len(shared) == 2 and merits[DEGREES] == merits[PLANE] and merits[PLANE][1]:
        plane, degrees = (column_option(offers[axes][0].fields[0]) for axes in (PLANE, DEGREES))
        raise InputError(
            f"{requests.table.name} and {fleet.table.name} have latitude and longitude, and also "
            f"x and y. To use the first add {plane}, and to use the second add {degrees}"
        )
    return max(shared, key=merits.__getitem__)


def choose_locations(table: Candidates, axes: Axes | None) -> dict[str, Column]:
    """Return the columns of a table's locations. With no axes, those name places."""
    required = required_locations(table.role)
    if axes is None:
        _settle_named_places(table)
        chosen = table.require(required)
    elif (offer := _offer(table, axes)).missing:
        raise _lacks_coordinates(table, axes)
    else:
        chosen = table.choose(offer.fields)
    for location in LOCATIONS[table.role]:
        if location not in required:
            fields = [location] if axes is None else _offer(table, axes, [location]).fields
            columns = table.choose_on_trial(fields, chosen.values())
            if len(columns) == len(fields):
                chosen |= columns
            elif table.wished.intersection(location_fields(location, table.role)):
                raise table.lacks([field for field in fields if field not in columns])
    return chosen


def _settle_home(fleet: Candidates) -> None:
    """Where a vehicle is now is its home too, unless the table gives another."""
    homeless = [axes for axes in (DEGREES, PLANE) if _offer(fleet, axes).missing]
    if len(homeless) == 2 and _pair_columns(fleet, "current"):
        fleet.rename("current", "depot")
    for axis in [axis for axes in homeless for axis in axes if axis not in fleet.by_field]:
        fleet.rename(f"current_{axis}", axis)


def _settle_named_places(table: Candidates) -> None:
    if table.role == "fleet" and "depot" not in table.by_field:
        table.rename("current", "depot")
    elif table.role == "chargers" and "place" not in table.by_field and "id" in table.by_field:
        table.by_field["place"] = table.by_field["id"]
    elif table.role == "requests":
        # Each trade has its own word for a place: "From bin", "To ward".
        texts = [c for c in table.unknown if not c.parts.unit and "time" not in c.parts.words]
        for end in set(LOCATIONS["requests"]) - set(table.by_field) - table.disabled:
            if len(found := [c for c in texts if end_of(c.parts.words) == end]) == 1:
                table.by_field[end] = found


def _adopt_spare_pair(requests: Candidates) -> None:
    """With one end of the trips known, the only other coordinates can only be the other end."""
    for axes in (DEGREES, PLANE):
        ends = [end for end in LOCATIONS["requests"] if _offer(requests, axes, [end]).missing]
        spare = _spare_pairs(requests, axes)
        if len(ends) == len(spare) == 1:
            fields = _fields_for(requests, ends[0], spare[0], axes)
            if not fields.keys() & requests.wishes.headers.keys():
                requests.by_field |= {field: [column] for field, column in fields.items()}


def _spare_pairs(table: Candidates, axes: Axes) -> list[list[Column]]:
    """Return the coordinates that no field claims: two columns with one stem, or pairs in one."""
    by_stem: dict[frozenset[str], dict[str, Column]] = {}
    pairs = []
    for column in table.unknown[:200]:
        words = all_words(column.parts)
        if table.role == "requests" and words & (vocabulary.VEHICLE_WORDS | {"current"}):
            continue
        if len(named := words.intersection(axes)) == 1:
            by_stem.setdefault(words.difference(AXES), {})[min(named)] = column
        elif look_of(table.table.preview[str(column.position)]) is Look.PAIR:
            pairs.append([column])
    pairs += [[found[axis] for axis in axes] for found in by_stem.values() if len(found) == 2]
    return sorted(pairs, key=lambda columns: columns[0].position)


def _fields_for(
    table: Candidates, location: str, pair: list[Column], axes: Axes
) -> dict[str, Column]:
    if len(pair) == 1:
        return {location: pair[0]}
    prefix = LOCATIONS[table.role][location]
    return {prefix + axis: column for axis, column in zip(axes, pair, strict=True)}


def _lacks_coordinates(table: Candidates, axes: Axes) -> InputError:
    """Propose the spare coordinates in their order, if there are just enough."""
    lacking = [
        each for each in required_locations(table.role) if _offer(table, axes, [each]).missing
    ]
    guesses: dict[str, Column] = {}
    if len(spare := _spare_pairs(table, axes)) == len(lacking):
        for location, pair in zip(lacking, spare, strict=True):
            guesses |= _fields_for(table, location, pair, axes)
    return table.lacks(_offer(table, axes).missing, "" if guesses else _advice(table), guesses)


def _offer(table: Candidates, axes: Axes, locations: Sequence[str] = ()) -> _Offer:
    fields, missing, certain = [], [], True
    for whole in locations or required_locations(table.role):
        apart = [LOCATIONS[table.role][whole] + axis for axis in axes]
        absent = [field for field in apart if field not in table.by_field]
        pairs = _pair_columns(table, whole) if absent or whole in table.wished else []
        if pairs and all(_axes_named(column) in (axes, None) for column in pairs):
            table.by_field[whole] = pairs
            fields.append(whole)
            certain &= _axes_named(pairs[0]) is not None
        else:
            fields += apart
            missing += absent
    return _Offer(fields, missing, not table.wished.isdisjoint(fields), certain)


def _pair_columns(table: Candidates, field: str) -> list[Column]:
    """Of the columns that name a location, return those that hold coordinates, not addresses."""
    found = []
    for column in table.by_field.get(field, []):
        cells = table.table.preview[str(column.position)].drop_nulls()
        first, _ = halves(cells)
        is_empty = not len(cells) and (_axes_named(column) or not len(table.table.preview))
        if is_empty or 2 * first.count() >= max(len(cells), 1):
            found.append(column)
    return found


def _axes_named(column: Column) -> Axes | None:
    words = all_words(column.parts)
    return next((axes for axes in (DEGREES, PLANE) if words.issuperset(axes)), None)


def _advice(table: Candidates) -> str:
    if any(field.rpartition("_")[2] in DEGREES + PLANE for field in table.by_field):
        return ""
    names = [c for field in LOCATIONS[table.role] for c in table.by_field.get(field, [])]
    names = [c for c in names if look_of(table.table.preview[str(c.position)]) not in TIMES]
    if not names:
        return "Locations are latitude and longitude, or x and y, or names with --distances. "
    return (
        f"There are no coordinates in {listed([quoted(column.header) for column in names])}. Names "
        "of places need --distances FILE, and addresses are not looked up. "
    )
