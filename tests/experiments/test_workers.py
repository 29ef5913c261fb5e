import multiprocessing
import os
import signal
import socket

import pytest

from deadhead.errors import InputError
from deadhead.experiments import workers
from deadhead.experiments.trial import BASELINE, Setting, Trial

TRIALS = [Trial(Setting("uniform", 300, seed=seed), BASELINE) for seed in range(40)]


def costs(finished):
    return {trial.key: outcome.total_time for trial, outcome in finished}


@pytest.fixture(scope="module")
def expected():
    return costs(workers.run_locally(TRIALS, processes=1))


def test_processes_give_the_same_costs_and_leave_none_behind(expected):
    before = set(multiprocessing.active_children())
    assert costs(workers.run_locally(TRIALS, processes=2)) == expected
    assert set(multiprocessing.active_children()) <= before


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        yield cluster


def test_a_cluster_gives_the_same_costs_also_when_a_worker_dies(cluster, expected):
    runs = workers.run_on_cluster(TRIALS, cluster.scheduler_address)
    finished = [next(runs)]
    # The worker has runs waiting, or results that it hasn't handed over yet.
    worker = next(each for each in cluster.scheduler.workers.values() if each.has_what)
    os.kill(cluster.workers[worker.name].pid, signal.SIGTERM)
    assert costs([*finished, *runs]) == expected


def test_a_silent_scheduler_is_an_input_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            next(workers.run_on_cluster(TRIALS, f"tcp://127.0.0.1:{ours.getsockname()[1]}"))
