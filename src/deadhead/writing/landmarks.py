"""The stops that a map marks with a symbol of their own."""

import polars as pl

from deadhead.model.plan import PlanData


def landmark_rows(plan: PlanData) -> dict[str, pl.Series]:
    """Return the rows of the stops that are marked, for each kind of mark.

    A recharge or an end where the route started is already marked, as its depot.
    """
    place = plan._units.place_fields
    is_away = pl.any_horizontal(
        pl.col(name) != pl.col(name).first().over("route") for name in place
    )
    stops = plan._stops.with_row_index("row").filter(pl.col("request").is_null())
    away = stops.filter(is_away)
    marked = {
        "depot": stops.unique("route", keep="first", maintain_order=True),
        "end": away.filter(action="return"),
        "charger": away.filter(action="recharge").unique(place, keep="first", maintain_order=True),
        "break": stops.filter(action="break"),
    }
    return {kind: rows["row"] for kind, rows in marked.items()}
