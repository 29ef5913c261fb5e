import errno
from dataclasses import replace

import polars as pl
import pytest

from deadhead.errors import InputError
from deadhead.experiments import workers
from deadhead.experiments.generators import write_instance
from deadhead.experiments.reproduce import run_studies
from deadhead.experiments.studies import PRESETS, Study, select, synthetic_studies
from deadhead.experiments.trial import AUTO, BASELINE, VARIANTS, Setting, Trial, Variant, measure

BASELINE_ONLY = Study("sizes", Setting("uniform"), "requests", (5, 10, 15), variants=(BASELINE,))


def test_the_full_preset_is_the_papers_grid():
    studies = {study.name: study for study in synthetic_studies(PRESETS["full"])}
    assert len(studies) == 9
    assert list(studies["uniform-requests"].values) == [5_000, 10_000, 15_000, 20_000]
    assert list(studies["gmm-levels"].seeds) == list(range(11, 21))
    assert studies["uniform-levels"].base == Setting("uniform", 10_000, 90, 3)
    assert len(list(studies["uniform-vehicles"].trials())) == 10 * 10 * 8


def test_a_family_names_its_studies():
    chosen = select(synthetic_studies(PRESETS["quick"]), ["uniform", "gmm-sigma"])
    names = ["uniform-requests", "uniform-vehicles", "uniform-levels", "gmm-sigma"]
    assert [study.name for study in chosen] == names


def test_the_baseline_has_its_published_cost():
    outcome = measure(Trial(Setting("uniform", 1_000), BASELINE))
    assert outcome.total_time == pytest.approx(1176.3843, abs=1e-4)


@pytest.mark.parametrize("variant", VARIANTS, ids=lambda variant: variant.label)
def test_worst_case_costs(variant):
    outcome = measure(Trial(Setting("worst-case", 10), variant))
    assert outcome.total_time == pytest.approx(100.0 if variant == BASELINE else 10.1)


def test_the_command_writes_tables_and_figures(command, tiny_preset, tmp_path):
    outcome = command("reproduce", "out", "--study", "gmm-sigma", "--processes", 1)
    assert outcome.status == 0
    assert "gmm-sigma" in outcome.out
    results, summary = (pl.read_csv(f"out/{name}.csv") for name in ("results", "summary"))
    assert len(results) == 2 * 2 * len(VARIANTS)
    assert results.filter(method="pd-dfs")["primal_dual_seconds"].min() > 0

    point = results.filter(sigma=10)
    means = dict(point.filter(mst_factor=0).group_by("method").agg(pl.mean("total_time")).rows())
    auto = summary.filter(value=10, method=AUTO.method).row(0, named=True)
    assert auto["cost_ratio"] == pytest.approx(means["auto"] / means["greedy"])
    assert 0 < auto["bound_ratio"] <= summary.filter(value=10)["cost_ratio"].min() + 1e-9
    for figure in ("gmm-sigma", "gmm-radar"):
        assert (tmp_path / "out" / f"{figure}.png").read_bytes().startswith(b"\x89PNG")


def test_fleet_sizes_on_any_requests_table(command, tiny_preset, tmp_path):
    write_instance("city", tmp_path, requests=12)
    with (tmp_path / "requests.csv").open("a") as file:
        file.write("r13,45.4,,45.5,9.2\n")
    outcome = command("reproduce", "out", "--trips", "requests.csv", "--processes", 1)
    assert outcome.status == 0
    assert "left out: 1" in outcome.err
    baseline = pl.read_csv("out/results.csv").filter(method="greedy")
    assert baseline.select("requests", "vehicles").rows() == [(12, 3), (12, 6)]


def test_an_interrupted_study_resumes(tmp_path, monkeypatch):
    measured = []
    monkeypatch.setattr(workers, "measure", lambda trial: measured.append(trial) or measure(trial))

    def interrupt(finished, total):
        if finished == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_studies([BASELINE_ONLY], tmp_path, on_progress=interrupt)
    with (tmp_path / "runs.jsonl").open("a") as journal:
        journal.write('{"trial": "cut short')
    summary = run_studies([BASELINE_ONLY], tmp_path)
    assert run_studies([BASELINE_ONLY], tmp_path).equals(summary)
    assert measured == list(BASELINE_ONLY.trials())


def test_studies_share_their_common_runs(tmp_path):
    run_studies([BASELINE_ONLY, replace(BASELINE_ONLY, name="twin")], tmp_path)
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 3
    assert len(pl.read_csv(tmp_path / "results.csv")) == 6


def test_runs_differ_in_key_by_every_setting():
    setting = Setting("gmm", clusters=5, sigma=15)
    others = [replace(setting, **{name: 7}) for name in setting.columns()]
    trials = [Trial(each, Variant("pd-dfs", k)) for each in (setting, *others) for k in (0, 7)]
    assert len({trial.key for trial in trials}) == len(trials)


def test_a_file_in_place_of_the_folder_is_an_input_error(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="Can't write into the folder"):
        run_studies([BASELINE_ONLY], tmp_path / "taken")


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_is_not_blamed_on_the_folder(tmp_path, number):
    def show(finished, total):
        raise OSError(number, "closed pipe")

    with pytest.raises(OSError, match="closed pipe"):
        run_studies([BASELINE_ONLY], tmp_path, on_progress=show)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--study", "spiral"], "Choose from worst-case"),
        (["--trips", "missing.csv"], "missing.csv"),
        (["--meituan", "missing.csv"], "missing.csv"),
        (["--scheduler", "tcp://127.0.0.1:1", "--processes", 2], "Leave it out"),
    ],
)
def test_bad_arguments_get_advice(command, arguments, advice):
    outcome = command("reproduce", *arguments)
    assert outcome.status == 2
    assert advice in outcome.err
