"""Move an instance onto the roads of an OpenStreetMap extract."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from deadhead.errors import InputError
from deadhead.kernels.arrays import offsets
from deadhead.model.instance import Instance
from deadhead.reading.roads.cache import cache_path, load_network, save_network
from deadhead.reading.roads.extract import check_file
from deadhead.reading.roads.off_road import ATTRIBUTION, find_off_road
from deadhead.reading.roads.preparing import prepare_network
from deadhead.reading.roads.profiles import PROFILES, Profile
from deadhead.reading.terrain import on_terrain
from deadhead.reading.wording import printable
from deadhead.space.roads.network import Network
from deadhead.space.roads.snapping import snap
from deadhead.space.roads.ways import leg_lengths, on_roads
from deadhead.space.terrain import Backdrop, Terrain
from deadhead.space.ways import Polylines

_CURE = "Give an extract that covers the tables' places."


@dataclass(frozen=True)
class KeptMap:
    """The path of an extract whose networks stay in memory, for a process that plans often."""

    path: Path
    networks: dict[tuple[str, bool], Network] = field(default_factory=dict)

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return self.path.name


def on_extract(
    instance: Instance,
    source: object,
    profile_name: object,
    is_quickest: bool,
    announce: Callable[[str], None],
) -> Instance:
    """With `is_quickest` the space's distances are minutes at the roads' speeds, and else km."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"--roads must be the path of a map or a server's address, not {type(source).__name__}."
        )
    name, profile = printable(source, 300), _profile(profile_name)
    path = Path(os.path.expanduser(source))
    kept, warnings = source.networks if isinstance(source, KeptMap) else {}, list[str]()
    if (variant := (profile.name, is_quickest)) not in kept:
        kept[variant], warnings = _network(path, name, profile, is_quickest, announce)
    network = kept[variant]
    announce("Putting the places on the roads")
    snapped = snap(network.streets, network.is_usable, instance.coordinates)
    terrain = Terrain(
        "off_road",
        find_off_road(instance, snapped.offsets, network.streets.corners, name, _CURE),
        backdrop=lambda: Backdrop(_streets(network), attribution=ATTRIBUTION),
        note=f"Legs take the {'quickest' if is_quickest else 'shortest'} way by {profile.name} "
        f"on the roads of {printable(path.name, 300)}. Map data {ATTRIBUTION}.",
        lengths=leg_lengths if is_quickest else None,
    )
    instance = replace(instance, warnings=instance.warnings + warnings)
    return on_terrain(instance, on_roads(network, snapped), terrain, _CURE)


def load_networks(source: KeptMap) -> None:
    """Load the default profile's roads now, for fleets with speeds and for those without."""
    profile = _profile(None)
    for is_quickest in (False, True):
        network, _ = _network(source.path, str(source), profile, is_quickest, lambda _: None)
        source.networks[profile.name, is_quickest] = network


def _profile(name: object) -> Profile:
    if name is not None and not (isinstance(name, str) and name in PROFILES):
        raise InputError(f"--profile must be one of {', '.join(PROFILES)}, not {name!r}.")
    return PROFILES[str(name or "car")]


def check_map(path: Path, name: str) -> None:
    """Refuse what is plainly no map, without reading it."""
    with _opening(name):
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{name} is not a file. Give --roads a .osm.pbf or .osm file.")
        check_file(path, name)


@contextmanager
def _opening(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file. Check the name and folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name} can't be opened: {reason}.") from error


def _network(
    path: Path, name: str, profile: Profile, is_quickest: bool, announce: Callable[[str], None]
) -> tuple[Network, list[str]]:
    check_map(path, name)
    with _opening(name):
        cached = cache_path(path, f"{profile.name} {is_quickest}")
    if network := load_network(cached):
        return network, []
    network = prepare_network(path, name, profile, is_quickest, announce)
    try:
        save_network(network, cached)
    except OSError as error:
        return network, [
            f"The prepared roads can't be kept in {cached.parent} ({error.strerror}), so each run "
            "prepares them anew. Set DEADHEAD_CACHE_DIR to a folder that can be written."
        ]
    return network, []


def _streets(network: Network) -> Polylines:
    streets, is_usable = network.streets, network.is_usable
    sizes = np.diff(streets.start)
    return Polylines(offsets(sizes[is_usable]), streets.corners[np.repeat(is_usable, sizes)])
