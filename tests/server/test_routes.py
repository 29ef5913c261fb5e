"""A real server on loopback, as programs and the page use it."""

import io
import json
import re
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

import deadhead
from deadhead.server.routes import MEDIA_TYPES
from deadhead.writing import _WRITERS
from tests.server.orders import (
    TOKEN,
    await_status,
    endless,
    has_a_plan,
    has_ended,
    submit,
    tiny,
    until,
)


def form(tiny_tables):
    return {path.stem: (path.name, path.read_bytes()) for path in tiny_tables}


def test_a_form_gets_the_plan_that_the_library_makes(client, tiny_tables):
    answer = client.post("/solve", files=form(tiny_tables), data={"seed": "3", "gap": ""})
    assert answer.json()["routes"] == deadhead.solve(*tiny_tables).to_dict()["routes"]
    assert deadhead.check(*tiny_tables, answer.json()) == []


def test_calls_at_once_each_get_their_own_answer(client):
    with ThreadPoolExecutor(8) as callers:
        orders = [tiny(f"load {length}", length) for length in range(1, 25)]
        plans = list(callers.map(lambda order: client.post("/solve", json=order).json(), orders))
    for order, plan in zip(orders, plans, strict=True):
        assert plan["routes"] == deadhead.solve(**order).to_dict()["routes"]


@pytest.mark.parametrize(
    "fields",
    [
        {"columns": "speed=Pace"},
        {"columns": '{"speed": "Pace"}'},
        {"settings": ("day.toml", b'output = ["x.html"]\n[columns]\nspeed = "Pace"')},
    ],
)
def test_a_form_takes_columns_in_several_ways(client, tiny_tables, fields):
    files = form(tiny_tables) | {"fleet": ("fleet.csv", b"x,y,speed,Pace\n0,0,1,4\n")}
    files |= {key: (None, cell) if isinstance(cell, str) else cell for key, cell in fields.items()}
    assert client.post("/solve", files=files).json()["total_time"] == 2.5


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fleet": [{"x": 0, "y": 0, "speed": "fast"}]}, "fast"),
        ({"fleet": None}, "no fleet table"),
        ({"requests": []}, "requests table is empty"),
        ({"chargers": []}, "chargers table is empty"),
        ({"objective": "fun"}, "objective must be one of"),
        ({"seed": 1.5}, "whole number"),
        ({"output": "plan.html"}, "no field 'output'"),
        ({"roads": True}, "started without roads"),
    ],
)
def test_bad_input_gets_422_and_its_cure(client, change, words):
    answer = client.post("/solve", json=tiny() | change)
    assert (answer.status_code, list(answer.json())) == (422, ["error"])
    assert words in answer.json()["error"]
    assert "--" not in answer.json()["error"]


@pytest.mark.parametrize("route", ["/solve", "/jobs"])
def test_an_option_in_the_address_is_refused_and_not_ignored(client, route):
    answer = client.post(route, params={"now": 5}, json=tiny())
    assert (answer.status_code, "now is not read" in answer.text) == (422, True)


def test_half_a_surrogate_pair_in_a_header_does_no_harm(client):
    body = json.dumps(tiny() | {"fleet": [{"x": 0, "y": 0, "speed": 2, "note \ud800": "\ud800"}]})
    assert client.post("/solve", content=body).json()["unused_columns"]["fleet"] == ["note ?"]
    assert client.post("/page/preview", content=body).status_code == 200


@pytest.mark.parametrize("body", [b"", b"[1]", b"{", b"\xff\xfe\xfd", b"[" * 100_000])
def test_a_body_that_is_no_order_gets_422(client, body):
    assert client.post("/solve", content=body).status_code == 422


@pytest.mark.parametrize(
    "key", ["requests", "distances", "chargers", "avoid", "start_from", "settings", "roads"]
)
def test_no_path_or_address_of_a_client_is_opened(client, tiny_tables, key):
    with socket.create_server(("127.0.0.1", 0)) as ours:
        ours.setblocking(False)
        for source in (str(tiny_tables[0]), f"http://127.0.0.1:{ours.getsockname()[1]}"):
            files = {name: file for name, file in form(tiny_tables).items() if name != key}
            settings = {"settings": ("day.toml", f"{key} = {json.dumps(source)}")}
            answers = [
                client.post("/solve", json=tiny() | {key: source}),
                client.post("/solve", files=files, data={key: source}),
                client.post("/solve", files=form(tiny_tables) | settings),
            ]
            assert [answer.status_code for answer in answers] == [422] * 3
            assert all("opens no path" in answer.text for answer in answers[:2])
            assert not any("pickup_x" in answer.text for answer in answers)
        with pytest.raises(BlockingIOError):
            ours.accept()


def test_a_job_is_polled_stopped_fetched_and_forgotten(client):
    job = submit(client, endless())
    status = await_status(client, job, lambda each: has_a_plan(each) and each["bound"])
    assert status["state"] == "running"
    assert status["gap"] == pytest.approx(status["cost"] / status["bound"] - 1)
    assert client.get(f"{job}/plan.json").status_code == 409
    client.post(f"{job}/stop")
    assert await_status(client, job, has_ended)["state"] == "done"
    plan = client.get(f"{job}/plan.json").json()
    assert plan["interrupted"]
    assert deadhead.check(endless()["requests"], endless()["fleet"], plan) == []
    assert client.delete(job).status_code == 204
    assert client.get(job).status_code == 404


def test_a_plan_is_fetched_in_every_format(client):
    assert {f".{extension}" for extension in MEDIA_TYPES} == set(_WRITERS)
    await_status(client, job := submit(client, tiny("crate")), has_ended)
    files = {each: client.get(f"{job}/plan.{each}").content for each in MEDIA_TYPES}
    assert all(b"crate" in files[each] for each in ("json", "csv", "geojson"))
    assert files["png"].startswith(b"\x89PNG")
    assert b"<svg" in files["svg"]
    assert files["html"].lower().startswith(b"<!doctype html")
    assert any(
        "crate" in row for row in openpyxl.load_workbook(io.BytesIO(files["xlsx"])).active.values
    )


def test_too_much_is_refused_at_once(client):
    large = b"x" * 1_000_001
    assert client.post("/solve", content=large).status_code == 413
    assert client.post("/jobs", content=iter([large])).status_code == 413  # with no stated length
    assert client.post("/solve", files={"requests": large}).status_code == 413
    assert client.post("/solve", json=tiny() | {"time_limit": 601}).status_code == 413


def test_a_full_queue_gets_429_and_a_worker_that_dies_fails_alone(server):
    client = server.client
    doomed = submit(client, endless())
    await_status(client, doomed, has_a_plan)
    worker = busiest(server.process.children())
    spared = submit(client, endless())
    waiting = [submit(client, tiny()) for _ in range(6)]
    refusal = client.post("/solve", json=tiny())
    assert (refusal.status_code, refusal.headers["retry-after"]) == (429, "5")
    assert client.post(f"{waiting.pop()}/stop").json()["state"] == "cancelled"

    worker.kill()
    assert "died" in await_status(client, doomed, has_ended)["error"]
    assert client.post(f"{spared}/stop").json()["state"] == "running"
    assert {await_status(client, job, has_ended)["state"] for job in (spared, *waiting)} == {"done"}
    assert client.get("/health").status_code == 200


def busiest(processes):
    """Return the first to work for another tenth of a second."""
    before = {each: each.cpu_times().user for each in processes}
    return until(lambda: [each for each in before if each.cpu_times().user > before[each] + 0.1])[0]


def test_schemathesis_finds_no_server_error(client, tmp_path):
    if not (program := shutil.which("schemathesis", path=Path(sys.executable).parent)):
        pytest.skip("Schemathesis is not installed.")
    arguments = [program, "run", str(client.base_url.join("/openapi.json")), "--seed=1"]
    arguments += ["--header", f"Authorization: Bearer {TOKEN}", "--max-examples=4"]
    arguments += ["--phases=examples,fuzzing", "--request-timeout=300", "--no-color"]
    arguments += ["--checks=not_a_server_error,status_code_conformance,response_schema_conformance"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout


def test_a_wrong_method_is_told_just_the_right_ones(client):
    for path, operations in client.get("/openapi.json").json()["paths"].items():
        methods = {*map(str.upper, operations), *["HEAD"] * ("get" in operations)}
        answer = client.put(re.sub(r"{\w+}", "x", path))
        assert (answer.status_code, set(answer.headers["Allow"].split(", "))) == (405, methods)


@pytest.mark.parametrize("path", ["/", "/health"])
def test_a_monitor_may_ask_for_the_headers_alone(client, path):
    head, whole = client.head(path), client.get(path)
    assert (head.status_code, head.content) == (200, b"")
    assert int(head.headers["Content-Length"]) == len(whole.content)
