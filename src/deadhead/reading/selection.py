"""Choose the columns of every table before reading any, so that a wrong header fails fast."""

from collections.abc import Mapping

from deadhead.errors import InputError
from deadhead.reading.cells.locations import DEGREES, Axes
from deadhead.reading.headers.catalogue import LIMITS, LOCATIONS
from deadhead.reading.headers.column import Column
from deadhead.reading.headers.columns import Candidates
from deadhead.reading.headers.wishes import Wishes
from deadhead.reading.ids import find_id
from deadhead.reading.loading import load_rows
from deadhead.reading.moments import find_windows, share_windows
from deadhead.reading.rows import Rows
from deadhead.reading.table import Table
from deadhead.reading.whereabouts import choose_axes, choose_locations


def select_rows(
    tables: Mapping[str, Table], wishes: Mapping[str, Wishes], on_roads: bool = False
) -> tuple[Axes | None, dict[str, Rows]]:
    """Return the kind of coordinates, or None for named places, and the rows of each table."""
    found = {
        role: Candidates(tables[role], role, wishes[role]) for role in LOCATIONS if role in tables
    }
    requests, fleet = found["requests"], found["fleet"]
    has_pickups = any(field.startswith("pickup") for field in requests.by_field)
    if not has_pickups and "speed" in Candidates(requests.table, "fleet", Wishes()).by_field:
        raise InputError(
            f"{requests.table.name} looks like a fleet. Give the requests first, then the fleet."
        )
    axes = None if "distances" in tables else choose_axes(requests, fleet)
    chosen = {role: _choose_columns(table, axes, on_roads) for role, table in found.items()}
    rows = {role: load_rows(found[role], columns) for role, columns in chosen.items()}
    if not len(rows["fleet"]):
        raise InputError(f"{fleet.table.name} has no vehicles. Add a row for each.")
    for each in rows.values():
        find_windows(each)
        share_windows(each)
        find_id(each)
    return axes, rows


def _choose_columns(table: Candidates, axes: Axes | None, on_roads: bool) -> dict[str, Column]:
    chosen = table.choose(["id"]) | choose_locations(table, axes)
    if table.role == "fleet" and not on_roads and "speed" not in table.by_field:
        by_road = ", unless --roads gives the roads' own" * (axes == DEGREES)
        advice = f'Each vehicle needs one, under a header such as "Speed (km/h)"{by_road}. '
        raise table.lacks(["speed"], advice)
    chosen |= table.choose([field for field in LIMITS[table.role] if field not in chosen])
    unread = [field for field in LIMITS[table.role] if field not in chosen]
    chosen |= table.choose_on_trial(unread, chosen.values())
    return chosen
