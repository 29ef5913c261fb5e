import threading
from contextlib import closing, contextmanager

import httpx
import psutil
import pytest

import deadhead
from deadhead.server.app import listen, make_app, make_server
from deadhead.server.limits import Limits
from deadhead.server.office import Office
from tests.server.orders import await_status, endless, has_a_plan, has_ended, submit, tiny, until

distributed = pytest.importorskip("distributed")


@contextmanager
def serving(office):
    server = make_server(make_app(office, "127.0.0.1", None))
    with listen("127.0.0.1", 0) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        (thread := threading.Thread(target=server.run, args=([listener],))).start()
        try:
            with httpx.Client(base_url=address, timeout=300, trust_env=False) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


def test_a_job_outlives_its_worker():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **local
        ) as cluster,
        closing(Office(Limits(), [], scheduler=cluster.scheduler_address)) as office,
        serving(office) as client,
    ):
        until(lambda: client.get("/health").status_code == 200)
        await_status(client, job := submit(client, endless()), has_a_plan)
        [busy] = [worker for worker in cluster.scheduler.workers.values() if worker.processing]
        psutil.Process(cluster.workers[busy.name].pid).kill()
        until(lambda: busy.address not in cluster.scheduler.workers)
        client.post(f"{job}/stop")
        assert await_status(client, job, has_ended)["state"] == "done"
        plan = client.get(f"{job}/plan.json").json()
        assert deadhead.check(endless()["requests"], endless()["fleet"], plan) == []
        assert client.post("/solve", json=tiny() | {"fleet": []}).status_code == 422
