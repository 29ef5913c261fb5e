"""From an order to the readers' arguments, in a worker. No path of a client's gets through."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from deadhead.api import earlier_roster
from deadhead.errors import InputError
from deadhead.model.instance import Instance
from deadhead.model.roster import Roster
from deadhead.options import DESCRIBING, is_address
from deadhead.reading import read_instance
from deadhead.reading.roads.driving import KeptMap
from deadhead.reading.settings import with_settings
from deadhead.server.order import ENTRIES, FILES, Order
from deadhead.upload import Upload


def with_its_settings(order: Order) -> Order:
    """Take in an uploaded settings file. The files that it names must have been uploaded too."""
    given = with_settings(order.given, ENTRIES)
    for key in FILES:
        files = value if isinstance(value := given.get(key, []), list) else [value]
        if not all(isinstance(file, Upload) for file in files):
            raise InputError(
                f"{given['settings']} names a file for {key}, but the server opens no path. "
                "Upload that file too, or take the line out."
            )
    if isinstance(given.get("roads"), str):  # the settings ask for roads, and only ours are known
        given["roads"] = True
    return replace(order, given=given)


def read_order(
    order: Order, announce: Callable[[str], None] = lambda _: None
) -> tuple[Instance, Roster | None]:
    """Return the problem, and any earlier plan."""
    given = order.given
    earlier = earlier_roster(given.get("start_from"), order.options(), given.get("now"))
    tables = given["requests"], given["fleet"]
    return read_instance(*tables, announce, earlier, **_described_by(order)), earlier


def _described_by(order: Order) -> dict[str, Any]:
    described = {key: order.given[key] for key in DESCRIBING if key in order.given}
    has_rival = bool(described.get("distances") or described.get("avoid"))
    if not described.pop("roads", order.roads is not None and not has_rival):
        return described
    if order.roads is None:
        raise InputError("This server was started without roads, so it can't plan on them.")
    return described | {"roads": order.roads if is_address(order.roads) else kept_map(order.roads)}


@functools.cache
def kept_map(path: str) -> KeptMap:
    return KeptMap(Path(path))
