"""Who may ask. These requests stay within the process."""

import asyncio
import socket
import subprocess
import sys

import httpx
import pytest
from starlette.responses import Response

from deadhead.server.guard import Guard
from tests.server.conftest import COMMAND


def status(path="/jobs/1", listening_on="127.0.0.1", token=None, **headers):
    app = httpx.ASGITransport(Guard(Response("fine"), listening_on, token, most_bytes=10))
    request = httpx.Request("GET", f"http://127.0.0.1:8000{path}", headers=headers)
    return asyncio.run(app.handle_async_request(request)).status_code


@pytest.mark.parametrize("host", ["localhost:8000", "LOCALHOST", "127.0.0.1", "[::1]:8000"])
def test_loopback_answers_to_its_own_names(host):
    assert status(host=host, origin=f"http://{host}") == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.example:8000", "192.0.2.7", ""])
def test_a_foreign_host_is_refused(host):
    assert status(host=host) == 403


@pytest.mark.parametrize("origin", ["http://other.example", "null", "http://127.0.0.1:9000"])
def test_a_foreign_origin_is_refused(origin):
    assert status(origin=origin) == 403


def test_on_a_network_it_answers_to_addresses_and_to_its_own_name():
    hosts = ["192.0.2.7:8000", socket.gethostname(), "other.example"]
    assert [status(listening_on="0.0.0.0", host=host) for host in hosts] == [200, 200, 403]
    assert status(listening_on="depot.example", host="depot.example:8000") == 200


def test_only_the_empty_page_and_health_need_no_token():
    paths = ["/", "/health", "/page/main.js", "/solve", "/openapi.json", "/page/setup"]
    assert [status(path, token="key") for path in paths] == [200] * 3 + [401] * 3
    tries = ["Bearer key", "bearer key", "Bearer ke", "Basic key", "key"]
    assert [status(token="key", authorization=each) for each in tries] == [200] * 2 + [401] * 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--host", "0.0.0.0"], "needs a secret"),
        (["--token", "two words"], "without spaces"),
        (["--roads", "nowhere.osm"], "no such file"),
        ([], "Give another --port"),
    ],
)
def test_the_command_refuses_to_start_badly(command, flags, words, monkeypatch):
    monkeypatch.delenv("DEADHEAD_TOKEN", raising=False)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = command("serve", "--port", taken.getsockname()[1], *flags)
    assert outcome.status == 2
    assert words in outcome.err


@pytest.mark.skipif(sys.platform == "win32", reason="There, terminating is killing.")
def test_sigterm_ends_the_server_in_good_order():
    arguments = [sys.executable, "-c", COMMAND, "serve", "--port", "0"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        running.stdout.readline()
        running.terminate()
        assert (running.communicate(timeout=60)[1], running.returncode) == (b"", 0)
