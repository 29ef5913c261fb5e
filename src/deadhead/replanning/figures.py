"""What the stops that can't be changed add to the figures of any plan of the open work."""

import polars as pl

from deadhead.model.figures import Figures
from deadhead.model.logbook import stays
from deadhead.replanning.handover import Handover


def past_figures(handover: Handover, fixed: pl.DataFrame) -> Figures:
    whole, is_dropoff = handover.whole, pl.col("action") == "dropoff"
    fleet, names = whole.problem.fleet, set(whole.vehicle_ids)
    cost = float(fleet["fixed_cost"][handover.posts.is_out].sum())
    if fleet["distance_cost"].any():
        rates = dict(zip(whole.vehicle_ids, fleet["distance_cost"].tolist(), strict=True))
        rate = fixed["vehicle"].replace_strict(rates, default=0.0, return_dtype=pl.Float64)
        cost += float((rate * fixed["distance"]).sum())
    return Figures(
        loaded_time=float(fixed.filter(is_dropoff)["travel"].sum()),
        empty_time=float(fixed.filter(~is_dropoff)["travel"].sum()),
        cost=cost,
        finish_time=float((fixed["depart"] - stays(fixed)).to_numpy().max(initial=0.0)),
        vehicles=sum(name not in names for name in handover.past.calls),
    )
