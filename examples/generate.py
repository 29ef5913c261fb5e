"""Write the examples, all made up: a day of drone deliveries in Milan, and a town with its map."""

import json
from pathlib import Path

import numpy as np
import polars as pl

from deadhead.experiments.generators import generate

SHIFTS = [("08:00", "12:00"), ("11:00", "15:00"), ("13:00", "17:00")]
SERVICE_MINUTES = 1

# The town is a bent grid of streets, in the open Atlantic so that nobody takes it for a real one.
COLUMNS, ROWS = 14, 10
RIVER, BRIDGES = 6, (2, 8)  # it flows east of this column, and these rows cross it
PARK = {(10, 4), (11, 4), (10, 5), (11, 5)}  # junctions that are not there


def write_example(folder: Path) -> None:
    tables = generate("city", requests=150, vehicles=9, levels=3, seed=11, limits=True)
    number = pl.int_range(1, pl.len() + 1)
    requests = pl.DataFrame(tables.requests).select(
        pl.format("order-{}", number).alias("id"), pl.all(), service=SERVICE_MINUTES
    )
    requests.write_csv(folder / "requests.csv")

    fleet = pl.DataFrame(tables.fleet).select(pl.format("drone-{}", number).alias("id"), pl.all())
    starts, ends = zip(*SHIFTS * (len(fleet) // len(SHIFTS)), strict=True)
    fleet = fleet.with_columns(shift_start=pl.Series(starts), shift_end=pl.Series(ends))
    fleet.write_csv(folder / "fleet.csv")
    write_town(folder / "town")


def position(column: float, row: float) -> tuple[float, float]:
    """Return the longitude and latitude of a point of the town's grid."""
    east = column + 0.5 * np.sin(row / 2) + 0.8 * np.clip(column - RIVER, 0, 1)
    north = row + 0.3 * np.sin(column / 2.5)
    return round(float(-30 + 0.0025 * east), 6), round(float(45 + 0.0018 * north), 6)


def streets() -> list[tuple[tuple[int, int], tuple[int, int], dict[str, str]]]:
    """Return each block's two junctions and its tags. Side streets run one way, by turns."""
    blocks = []
    for column, row in np.ndindex(COLUMNS, ROWS):
        if column + 1 < COLUMNS and (column != RIVER or row in BRIDGES):
            tags = {"highway": "secondary" if row in BRIDGES else "residential"}
            blocks.append(((column, row), (column + 1, row), tags))
        if row + 1 < ROWS:
            one_way = {"oneway": "yes" if column % 2 else "-1"} if 0 < column < RIVER else {}
            blocks.append(((column, row), (column, row + 1), {"highway": "residential"} | one_way))
    return [block for block in blocks if PARK.isdisjoint(block[:2])]


def town_map() -> str:
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    nodes = {junction: number for number, junction in enumerate(np.ndindex(COLUMNS, ROWS), start=1)}
    for junction, number in nodes.items():
        lon, lat = position(*junction)
        lines.append(f'<node id="{number}" lat="{lat}" lon="{lon}"/>')
    for number, (*ends, tags) in enumerate(streets(), start=1):
        parts = [f'<nd ref="{nodes[end]}"/>' for end in ends]
        parts += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        lines.append(f'<way id="{number}">{"".join(parts)}</way>')
    return "\n".join([*lines, "</osm>", ""])


def town_zones() -> str:
    works = [(2.5, 2.5), (5.5, 2.5), (5.5, 3.5), (3.5, 3.5), (3.5, 6.5), (2.5, 6.5), (2.5, 2.5)]
    outline = {"type": "Polygon", "coordinates": [[position(*corner) for corner in works]]}
    centre = {"type": "Point", "coordinates": position(10.5, 4.5)}
    features = [
        {"type": "Feature", "properties": {"name": "Gasworks"}, "geometry": outline},
        {"type": "Feature", "properties": {"name": "Heliport", "radius": 250}, "geometry": centre},
    ]
    lines = ",\n".join(map(json.dumps, features))
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def write_town(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    random = np.random.default_rng(5)
    blocks = np.array([ends for *ends, _ in streets() if ends[0][0] != RIVER])

    def addresses(count: int, prefix: str = "") -> dict[str, tuple[float, ...]]:
        start, end = random.choice(blocks, count).transpose(1, 0, 2)
        along = start + random.uniform(0.2, 0.8, (count, 1)) * (end - start)
        lon, lat = zip(*(position(*point) for point in along), strict=True)
        return {f"{prefix}lat": lat, f"{prefix}lon": lon}

    parcels = {"id": [f"parcel-{number}" for number in range(1, 21)]}
    requests = parcels | addresses(20, "pickup_") | addresses(20, "dropoff_")
    pl.DataFrame(requests).write_csv(folder / "requests.csv")
    fleet = {"id": ["ada", "ben", "cleo"]} | addresses(3) | {"speed": [20] * 3}
    pl.DataFrame(fleet).write_csv(folder / "fleet.csv")
    (folder / "map.osm").write_text(town_map())
    (folder / "zones.geojson").write_text(town_zones())


if __name__ == "__main__":
    write_example(Path(__file__).parent)
