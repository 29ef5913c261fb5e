"""GeoJSON's text for lines and polygons with any number of corners."""

import json
from collections.abc import Iterator

import numpy as np
import polars as pl

from deadhead.kernels.arrays import Floats
from deadhead.model.plan import PlanData
from deadhead.space.ways import Polylines
from deadhead.writing.drawing import zone_rings


def line_texts(lines: Polylines, geographic: bool) -> pl.Series:
    """Return a geometry for each line, whose corners are east and north."""
    east, north = lines.corners.T
    if geographic:
        east = np.where(abs(east) > 180.0, ((east + 180.0) % 360.0 - 180.0).round(10), east)
    line = np.repeat(np.arange(len(lines.start) - 1), np.diff(lines.start))
    corners = pl.DataFrame({"line": line, "east": east, "north": north}).set_sorted("line")
    positions = pl.format("[{},{}]", "east", "north").alias("text")
    joined = corners.select("line", positions).group_by("line", maintain_order=True).agg("text")
    texts = '{"type":"LineString","coordinates":[' + joined["text"].list.join(",") + "]}"
    jumps = geographic & (abs(np.diff(east)) > 180.0) & (np.diff(line) == 0)
    if not len(crossing := np.unique(line[1:][jumps])):
        return texts
    wrapped = np.column_stack((east, north))
    cut = [_cut(wrapped[lines.start[row] : lines.start[row + 1]]) for row in crossing]
    return texts.scatter(crossing, cut)


def _cut(corners: Floats) -> str:
    """Cut a line wherever it crosses the date line, as the RFC asks."""
    parts = [[corners[0].tolist()]]
    for east, north in corners[1:].tolist():
        last_east, last_north = parts[-1][-1]
        if abs(east - last_east) > 180.0:
            edge = 180.0 if last_east > 0 else -180.0
            share = (edge - last_east) / (east + 2.0 * edge - last_east or 1.0)
            latitude = last_north + share * (north - last_north)
            parts[-1].append([edge, latitude])
            parts.append([[-edge, latitude]])
        parts[-1].append([east, north])
    return json.dumps({"type": "MultiLineString", "coordinates": parts})


def zone_features(plan: PlanData) -> Iterator[str]:
    for name, rings in zone_rings(plan):
        geometry = {"type": "Polygon", "coordinates": [ring.tolist() for ring in rings]}
        properties = {"kind": "zone", "name": name}
        yield json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})
