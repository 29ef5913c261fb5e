"""How quick and how steady `deadhead serve` is: `python -m benchmarks.serving`."""

import re
import signal
import statistics
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Annotated, Any, NamedTuple

import httpx
import numpy as np
import psutil
import typer

import deadhead
from benchmarks import command, markdown
from benchmarks.contest import DEADHEAD

COLUMNS = ("calls", "at_a_time", "median_seconds", "slowest_seconds", "wrong", "resident_mb")
REQUESTS, VEHICLES = 20, 4
ALONE, AT_A_TIME, BATCHES = 30, 8, 5


class Call(NamedTuple):
    seconds: float
    plan: dict[str, Any]


def serving(
    calls: Annotated[int, typer.Option(min=BATCHES, help="How many, 8 at a time.")] = 1000,
    windows: Annotated[bool, typer.Option("--windows", help="Give requests time windows.")] = False,
) -> None:
    """Post days of 20 requests, each another: first one at a time, and then in batches of many.

    An answer is right if `deadhead.check` passes it for its own day. Every tenth must also have
    the very routes that `deadhead.solve` gives.
    """
    sizes = [(ALONE, 1)] + [(calls // BATCHES, AT_A_TIME)] * BATCHES
    rows, first = [], 0
    with running_server() as (client, process):
        for count, at_a_time in sizes:
            days = [day(seed, windows) for seed in range(first, first + count)]
            rows.append(measure(client, days, at_a_time) | {"resident_mb": resident_mb(process)})
            first += count
    print(markdown.table(COLUMNS, rows))


@contextmanager
def running_server() -> Iterator[tuple[httpx.Client, psutil.Process]]:
    with subprocess.Popen([DEADHEAD, "serve", "--port", "0"], stdout=subprocess.PIPE) as server:
        try:
            address = re.findall(r"http://\S+", server.stdout.readline().decode())[0]
            with httpx.Client(base_url=address, timeout=None, trust_env=False) as client:
                while not (health := client.get("/health").json())["ready"]:
                    if health["error"]:
                        raise RuntimeError(health["error"])
                    time.sleep(0.5)
                yield client, psutil.Process(server.pid)
        finally:
            server.send_signal(signal.SIGINT)


def day(seed: int, has_windows: bool) -> dict[str, Any]:
    random = np.random.default_rng(seed)
    ends = ("pickup_x", "pickup_y", "dropoff_x", "dropoff_y")
    requests = [
        {"id": f"{seed}-{row}", **dict(zip(ends, random.uniform(0, 20, 4).tolist(), strict=True))}
        for row in range(REQUESTS)
    ]
    for request in requests if has_windows else ():
        request |= {"ready": (ready := random.uniform(0, 200)), "due": ready + 60}
    fleet = [
        {"id": f"van {row}", "x": x, "y": y, "speed": 1 + row % 2}
        for row, (x, y) in enumerate(random.uniform(0, 20, (VEHICLES, 2)).tolist())
    ]
    return {"requests": requests, "fleet": fleet}


def measure(client: httpx.Client, days: list[dict[str, Any]], at_a_time: int) -> dict[str, Any]:
    with ThreadPoolExecutor(at_a_time) as callers:
        calls = list(callers.map(partial(_call, client), days))
    seconds = [call.seconds for call in calls]
    is_right = [_is_right(days[at], call.plan, at % 10 == 0) for at, call in enumerate(calls)]
    return {
        "calls": len(days),
        "at_a_time": at_a_time,
        "median_seconds": statistics.median(seconds),
        "slowest_seconds": max(seconds),
        "wrong": is_right.count(False),
    }


def _is_right(body: dict[str, Any], plan: dict[str, Any], is_compared: bool) -> bool:
    if "error" in plan or deadhead.check(**body, plan=plan):
        return False
    return not is_compared or plan["routes"] == deadhead.solve(**body).to_dict()["routes"]


def _call(client: httpx.Client, body: dict[str, Any]) -> Call:
    began = time.perf_counter()
    answer = client.post("/solve", json=body)
    return Call(time.perf_counter() - began, answer.json())


def resident_mb(server: psutil.Process) -> float:
    return sum(each.memory_info().rss for each in (server, *server.children(recursive=True))) / 1e6


if __name__ == "__main__":
    command.run(serving)
