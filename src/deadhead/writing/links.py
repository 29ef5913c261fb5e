"""Links that open a place in a phone's map. Nothing is fetched until someone follows one."""

import polars as pl

from deadhead.model.plan import PlanData

# Latitude, a comma and longitude follow. Unlike `geo:`, it works in Excel and on an iPhone too.
MAP_ADDRESS = "https://www.google.com/maps/search/?api=1&query="
# A longer sheet is for programs. Links would double its size, and Excel holds only 65,530.
MOST_LINKED_ROWS = 20_000


def map_links(plan: PlanData, rows: pl.DataFrame) -> pl.Series | None:
    """Return a link for each row's `lat` and `lon`, if this sheet gets links."""
    if not plan._units.geographic or len(rows) > MOST_LINKED_ROWS:
        return None
    links = [
        None if lat is None else f"{MAP_ADDRESS}{lat:.6f}%2C{(lon + 180.0) % 360.0 - 180.0:.6f}"
        for lat, lon in rows.select("lat", "lon").iter_rows()
    ]
    return pl.Series("map", links, pl.String)
