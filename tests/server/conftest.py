import re
import signal
import subprocess
import sys
from typing import NamedTuple

import pytest

pytest.importorskip("fastapi")

import httpx
import psutil

from tests.server.orders import TOKEN, until

# The real command, with small limits, and without compiling what no test will plan.
COMMAND = """
import functools
from deadhead.cli import run
from deadhead.server import limits, readiness
readiness.kinds_for = lambda roads: []
limits.Limits = functools.partial(limits.Limits, upload_bytes=1_000_000, waiting=6)
run()
"""


class Server(NamedTuple):
    client: httpx.Client
    process: psutil.Process


@pytest.fixture(scope="session")
def server():
    """It runs on two cores at most, and so has two planners. Ctrl-C must end it without a trace."""
    cores = "import os\nos.cpu_count = lambda: 2\nos.sched_getaffinity = lambda _: {0, 1}"
    arguments = [sys.executable, "-c", cores + COMMAND, "serve", "--port", "0", "--token", TOKEN]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as running:
        try:
            address = re.findall(r"http://127.0.0.1:\d+", running.stdout.readline())[0]
            headers = {"Authorization": f"Bearer {TOKEN}"}
            with httpx.Client(
                base_url=address, headers=headers, timeout=300, trust_env=False
            ) as client:
                until(lambda: client.get("/health").status_code == 200)
                yield Server(client, process := psutil.Process(running.pid))
            workers = process.children()
            running.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
            running.wait(60)
            until(lambda: not any(map(is_alive, workers)))
        finally:
            running.kill()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def client(server):
    return server.client
