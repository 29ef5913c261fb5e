"""Write the example's two tables: a made-up day of drone deliveries in Milan."""

from pathlib import Path

import polars as pl

from deadhead.experiments.generators import generate

SHIFTS = [("08:00", "12:00"), ("11:00", "15:00"), ("13:00", "17:00")]
SERVICE_MINUTES = 1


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


if __name__ == "__main__":
    write_example(Path(__file__).parent)
