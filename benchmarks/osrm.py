"""OSRM as its users run it: prepare a map for cars, serve it on this machine, and ask for times."""

import json
import socket
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from benchmarks.capped import Caps, run_capped
from deadhead.errors import InputError
from deadhead.kernels.arrays import Floats
from deadhead.run import available_cores

HOST = "127.0.0.1"
_MOST_PLACES = 100_000
_PAIRS_AT_ONCE = 50  # whose times are the diagonal of one table
_SECONDS_TO_START = 30


def prepare(home: Path, extract: Path, folder: Path, caps: Caps) -> None:
    """Extract and contract a map in this folder. `home` holds OSRM's bin/ and share/profiles/."""
    if not (home / "bin" / "osrm-extract").exists():
        raise InputError(f"{home} has no bin/osrm-extract. Give the folder of the osrm package.")
    (link := folder / "map.osm.pbf").symlink_to(extract.resolve())
    profile = home / "share" / "profiles" / "car.lua"
    for program, *words in (("extract", "-p", profile, link), ("contract", folder / "map.osrm")):
        if failure := run_capped([home / "bin" / f"osrm-{program}", *words], caps).failure:
            raise InputError(f"osrm-{program} failed: {failure}")


@contextmanager
def serving(home: Path, folder: Path) -> Iterator[str]:
    """Serve the map that was prepared in this folder, and yield the address."""
    with socket.create_server((HOST, 0)) as probe:
        port = probe.getsockname()[1]
    words = ["--ip", HOST, "--port", str(port), "--max-table-size", str(_MOST_PLACES)]
    program = home / "bin" / "osrm-routed"
    server = subprocess.Popen([program, *words, folder / "map.osrm"], stdout=subprocess.DEVNULL)
    try:
        _await(server, port)
        yield f"http://{HOST}:{port}"
    finally:
        server.kill()
        server.wait()


def _await(server: subprocess.Popen, port: int) -> None:
    deadline = time.monotonic() + _SECONDS_TO_START
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(ConnectionRefusedError), socket.create_connection((HOST, port)):
            return
        time.sleep(0.02)
    raise InputError("osrm-routed did not start.")


def minutes_between(address: str, origins: Floats, targets: Floats) -> Floats:
    """Return the time from each origin to every target. Each core works on some of the rows."""
    with ThreadPoolExecutor(available_cores()) as pool:
        shares = np.array_split(origins, min(available_cores(), len(origins)))
        return np.vstack(list(pool.map(lambda rows: _table(address, rows, targets), shares)))


def minutes_along(address: str, origins: Floats, targets: Floats) -> Floats:
    """Return the time from each origin to its own target."""

    def along(begin: int) -> Floats:
        rows = slice(begin, begin + _PAIRS_AT_ONCE)
        return _table(address, origins[rows], targets[rows]).diagonal()

    with ThreadPoolExecutor(available_cores()) as pool:
        return np.concatenate(list(pool.map(along, range(0, len(origins), _PAIRS_AT_ONCE))))


def _table(address: str, origins: Floats, targets: Floats) -> Floats:
    places = ";".join(f"{lon},{lat}" for lat, lon in np.vstack((origins, targets)).tolist())
    numbers = [str(number) for number in range(len(origins) + len(targets))]
    sources, destinations = ";".join(numbers[: len(origins)]), ";".join(numbers[len(origins) :])
    query = f"sources={sources}&destinations={destinations}&skip_waypoints=true"
    directly = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with directly.open(f"{address}/table/v1/car/{places}?{query}") as answer:
        seconds = np.array(json.load(answer)["durations"], np.float64)
    return np.nan_to_num(seconds, nan=np.inf) / 60
