import errno
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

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


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    def refuse(count, *_):
        raise ValueError(f"{count} workers")

    monkeypatch.setattr(workers, "ProcessPoolExecutor", refuse)
    for platform, count in (("win32", 61), ("linux", 64)):
        monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
        with pytest.raises(ValueError, match=f"^{count} workers"):
            next(workers.run_locally(TRIALS * 2, processes=64))


@pytest.mark.parametrize(
    ("number", "message"),
    [(errno.EPIPE, "process died"), (errno.EINVAL, "process died"), (errno.EMFILE, "Can't start")],
)
def test_a_worker_that_does_not_start_is_an_input_error(monkeypatch, number, message):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(workers.ProcessPoolExecutor, "submit", fail)
    with pytest.raises(InputError, match=f"{message}.*fewer --processes"):
        next(workers.run_locally(TRIALS, processes=2))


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


SERVER = """
import asyncio, sys
from distributed import Scheduler, Worker
if not {has_deadhead}:
    sys.modules["deadhead"] = None
async def serve(scheduler={scheduler!r}):
    local = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
    async with Worker(scheduler, **local) if scheduler else Scheduler(port=0, **local) as server:
        print(server.address, flush=True)
        await server.finished()
asyncio.run(serve())
"""


@contextmanager
def serving(scheduler=None, *, has_deadhead):
    """Start a scheduler, or a worker for the given one, and yield its address."""
    code = SERVER.format(scheduler=scheduler, has_deadhead=has_deadhead)
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.kill()


def test_a_scheduler_needs_no_deadhead(expected):
    pytest.importorskip("distributed")
    with serving(has_deadhead=False) as address, serving(address, has_deadhead=True):
        assert costs(workers.run_on_cluster(TRIALS, address)) == expected


def test_a_worker_without_deadhead_is_an_input_error():
    pytest.importorskip("distributed")
    with (
        serving(has_deadhead=False) as address,
        serving(address, has_deadhead=False),
        pytest.raises(InputError, match=r"Install deadhead .* on every worker"),
    ):
        next(workers.run_on_cluster(TRIALS[:2], address))


def test_a_silent_scheduler_is_an_input_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("deadhead.processes.CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            next(workers.run_on_cluster(TRIALS, f"tcp://127.0.0.1:{ours.getsockname()[1]}"))
