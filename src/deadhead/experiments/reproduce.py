"""Choose studies, run what their folder doesn't hold yet, and write the tables and figures."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import polars as pl

from deadhead.atomic import replacing
from deadhead.errors import InputError
from deadhead.experiments.figures import figures
from deadhead.experiments.journal import Journal
from deadhead.experiments.meituan import read_meituan
from deadhead.experiments.results import results_table, summary_table
from deadhead.experiments.studies import (
    Preset,
    Study,
    fleet_size_study,
    select,
    synthetic_studies,
    whole_pool_study,
)
from deadhead.experiments.trips import read_trips
from deadhead.experiments.workers import run_locally, run_on_cluster


def choose_studies(
    preset: Preset, names: Sequence[str], meituan: Path | None, trips: Path | None
) -> list[Study]:
    """With no names: the studies of the files given, or with no files, the synthetic ones."""
    from_files = [fleet_size_study(read_trips(trips), preset)] if trips else []
    for day in read_meituan(meituan) if meituan else []:
        from_files += [fleet_size_study(day, preset), whole_pool_study(day)]
    if names:
        return select(synthetic_studies(preset) + from_files, names)
    return from_files or synthetic_studies(preset)


def run_studies(
    studies: Sequence[Study],
    folder: Path,
    *,
    processes: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] = lambda finished, total: None,
) -> pl.DataFrame:
    """Return the summary. A trial that several studies share runs once."""
    trials = {trial.key: trial for study in studies for trial in study.trials()}.values()
    with _writing_into(folder):
        folder.mkdir(parents=True, exist_ok=True)
        journal = Journal(folder / "runs.jsonl")
    waiting = [trial for trial in trials if trial not in journal]
    kept = len(trials) - len(waiting)
    on_progress(kept, len(trials))
    runs = run_on_cluster(waiting, scheduler) if scheduler else run_locally(waiting, processes)
    with closing(runs):
        for finished, (trial, outcome) in enumerate(runs, start=kept + 1):
            with _writing_into(folder):
                journal.add(trial, outcome)
            on_progress(finished, len(trials))
    with _writing_into(folder):
        return _write_outputs(studies, journal, folder)


@contextmanager
def _writing_into(folder: Path) -> Iterator[None]:
    """Wrap only the writes: a closed pipe is an OSError too, and no fault of the folder."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Can't write into the folder {folder}: {error.strerror or error}. "
            "Make room there, or choose another folder."
        ) from error


def _write_outputs(studies: Sequence[Study], journal: Journal, folder: Path) -> pl.DataFrame:
    results = results_table(studies, journal)
    summary = summary_table(results)
    for name, table in (("results", results), ("summary", summary)):
        with replacing(folder / f"{name}.csv") as draft:
            table.write_csv(draft)
    for name, figure in figures(studies, summary):
        with replacing(folder / f"{name}.png") as draft:
            figure.savefig(draft, dpi=100)
    return summary
