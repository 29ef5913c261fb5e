"""What a plan keeps of its roads or zones, so that it can be drawn without their files."""

from dataclasses import dataclass
from typing import NamedTuple


class ZoneShape(NamedTuple):
    name: str
    rings: list[str]  # the outline, and then any holes


@dataclass(frozen=True)
class Scenery:
    """Its lines, like each stop's `path`, are encoded polylines with this many decimal `digits`."""

    digits: int
    attribution: str
    zones: list[ZoneShape]
    streets: list[str]
