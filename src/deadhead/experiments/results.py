"""The tidy table of all runs, and its means over the seeds."""

from collections.abc import Sequence

import polars as pl

from deadhead.experiments.journal import Journal
from deadhead.experiments.studies import Study
from deadhead.experiments.trial import BASELINE, PHASES

PHASE_COLUMNS = {phase: f"{phase.replace('-', '_')}_seconds" for phase in PHASES}
_MEASURES = ["total_time", "lower_bound", "seconds", *PHASE_COLUMNS.values()]
_POINT = ["study", "varied", "value"]


def results_table(studies: Sequence[Study], journal: Journal) -> pl.DataFrame:
    """Return a row for each study, value, seed and method."""
    rows = []
    for study in studies:
        for trial in study.trials():
            outcome, setting = journal[trial], trial.setting.columns()
            rows.append(
                {"study": study.name, "varied": study.varied, "value": setting[study.varied]}
                | setting
                | trial.variant._asdict()
                | {name: getattr(outcome, name) for name in _MEASURES[:3]}
                | {name: outcome.phase_seconds.get(phase) for phase, name in PHASE_COLUMNS.items()}
            )
    return pl.DataFrame(rows, infer_schema_length=None).cast(dict.fromkeys(_MEASURES, pl.Float64))


def summary_table(results: pl.DataFrame) -> pl.DataFrame:
    """Average over the seeds. As in the paper, a ratio is a mean over the baseline's mean."""

    def of_baseline(name: str) -> pl.Expr:
        return pl.col(name).filter(method=BASELINE.method).first().over(_POINT)

    best_bound = pl.col("lower_bound").max().over(*_POINT, "seed")
    return (
        results.with_columns(lower_bound=best_bound)
        .group_by(*_POINT, "method", "mst_factor", maintain_order=True)
        .agg(pl.len().alias("seeds"), pl.col(_MEASURES).mean())
        .with_columns(
            cost_ratio=pl.col("total_time") / of_baseline("total_time"),
            bound_ratio=pl.col("lower_bound") / of_baseline("total_time"),
            time_ratio=pl.col("seconds") / of_baseline("seconds"),
        )
    )
