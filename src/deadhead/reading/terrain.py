"""Move an instance from straight lines onto roads, or among zones."""

from dataclasses import replace

from deadhead.errors import InputError
from deadhead.model.instance import Instance
from deadhead.space.distance import Space
from deadhead.space.terrain import Terrain
from deadhead.wording.barred import warn_of_barred_sites


def on_terrain(instance: Instance, space: Space, terrain: Terrain, cure: str) -> Instance:
    """Return the instance in this space. `cure` is what to do if no vehicle can move there."""
    instance = replace(instance, problem=replace(instance.problem, space=space), terrain=terrain)
    warnings = warn_of_barred_sites(instance)
    if not len(instance.usable.vehicles):
        raise InputError(f"No vehicle can be used. {warnings[0]} {cure}")
    notes = instance.notes + ([terrain.note] if terrain.note else [])
    return replace(instance, warnings=instance.warnings + warnings, notes=notes)
