"""What a server keeps, and for how long: jobs, plans, kernels and roads."""

import json
import shutil
import threading
from contextlib import closing
from pathlib import Path

import pytest

from deadhead.rehearsal import LINES, ROADS, ZONES, kinds_on
from deadhead.server import readiness
from deadhead.server.job import Job, Line, Outcome, Planned, Task, perform
from deadhead.server.limits import Limits, Refusal
from deadhead.server.order import Order
from deadhead.server.pool import Pool
from deadhead.server.shelf import Shelf
from deadhead.upload import Upload
from tests.server.orders import until

TOWN = Path(__file__).parents[2] / "examples/town"


def ended_job(age=0.0, size=1):
    job = Job(Task("plan"), 10, 1)
    job.end(Outcome(Planned(b"x" * size, "")))
    job.ended -= age
    return job


@pytest.mark.parametrize("limit", [{"kept_seconds": 150}, {"kept_jobs": 1}, {"kept_bytes": 15}])
def test_past_any_limit_the_oldest_plan_is_gone(limit):
    shelf, running = Shelf(Limits(**limit)), Job(Task("plan"), 10, 1)
    old, new = ended_job(200, size=10), ended_job(100, size=10)
    for job in (running, old, new):
        shelf.add(job)
    assert [shelf.find(job.id) for job in (running, new)] == [running, new]
    with pytest.raises(Refusal) as refusal:
        shelf.find(old.id)
    assert refusal.value.status == 404


@pytest.mark.parametrize(
    ("seconds", "should_stop", "status"), [(0, False, None), (150, True, None), (250, True, 413)]
)
def test_a_long_job_is_asked_to_stop_and_then_given_up(seconds, should_stop, status):
    job = Job(Task("plan"), seconds=100, stopping_seconds=100)
    job.began, job.ended = 1, 1 + seconds
    assert (job.should_stop, job.given_up and job.given_up.status) == (should_stop, status)


class Diary:
    """A worker that only notes its tasks."""

    is_reachable = True

    def __init__(self):
        self.tasks = []

    def run(self, job):
        self.tasks.append(job.task.name)
        return Outcome()

    def close(self):
        pass


def test_a_server_plans_while_it_compiles_and_is_ready_only_afterwards(monkeypatch):
    compiled = threading.Event()

    def rehearsed(company):
        compiled.wait()
        yield from company.kinds

    monkeypatch.setattr(readiness.Company, "rehearsed", rehearsed)
    with closing(Pool([worker := Diary()], Limits())) as pool:
        getting_ready = readiness.Readiness(pool, kinds_on(), None, is_local=True)
        until(lambda: worker.tasks)
        pool.submit(Task("plan")).outcome.result()
        assert getting_ready.progress < 1
        compiled.set()
        until(lambda: getting_ready.progress == 1)
    assert worker.tasks == ["get_ready", "plan", "rehearse"]


def test_only_a_server_with_a_map_compiles_for_roads():
    sources = [None, "http://127.0.0.1:5000", "town.osm"]
    spaces = [{kind.space for kind in readiness.kinds_for(source)} for source in sources]
    assert spaces == [{LINES, ZONES}, {LINES, ZONES}, {LINES, ZONES, ROADS}]


def test_roads_are_read_once_and_are_the_default(tmp_path):
    def done(name, argument):
        outcome = perform(Task(name, (argument,)), Line(lambda _: None, threading.Event()))
        assert outcome.error == ""
        return outcome.result

    def total_time(**given):
        for role, rows in (("requests", 3), ("fleet", 2)):
            lines = (TOWN / f"{role}.csv").read_bytes().splitlines(keepends=True)
            given[role] = Upload(role, b"".join(lines[:rows]))
        return json.loads(done("plan", Order(given, path, 60)).file)["total_time"]

    done("load_roads", path := str(shutil.copy(TOWN / "map.osm", tmp_path)))
    Path(path).unlink()
    assert total_time() > 1.01 * total_time(roads=False)
