"""What the server's tests send, and how they wait."""

import time

import numpy as np

TOKEN = "open-sesame"
PATIENCE_SECONDS = 300  # a first plan may have to compile, on a busy machine


def tiny(name="a", length=4):
    """The van drives 1 empty, `length` loaded and all the way back, at 2."""
    request = {"id": name, "pickup_x": 1, "pickup_y": 0, "dropoff_x": 1 + length, "dropoff_y": 0}
    return {"requests": [request], "fleet": [{"id": "van", "x": 0, "y": 0, "speed": 2}]}


def endless(count=200):
    """It is searched until somebody stops it: no bound knows that the fast vehicles fill up."""
    ends = np.random.default_rng(0).uniform(0, 100, (4, count)).round(2).tolist()
    requests = dict(zip(("pickup_x", "pickup_y", "dropoff_x", "dropoff_y"), ends, strict=True))
    fleet = {"x": list(range(0, 100, 5)), "y": [50] * 20, "speed": [1, 2, 3, 4] * 5}
    fleet["max_requests"] = [count // 20] * 20
    return {"requests": requests, "fleet": fleet, "time_limit": 500, "threads": 1}


def until(ask):
    """Return the first answer that is true."""
    end = time.monotonic() + PATIENCE_SECONDS
    while not (answer := ask()):
        assert time.monotonic() < end, "It never happened."
        time.sleep(0.05)
    return answer


def submit(client, order):
    answer = client.post("/jobs", json=order)
    assert answer.status_code == 202, answer.text
    return answer.headers["location"]


def await_status(client, job, is_wanted):
    return until(lambda: is_wanted(status := client.get(job).json()) and status)


def has_a_plan(status):
    assert not has_ended(status)
    return status["cost"] is not None


def has_ended(status):
    return status["state"] not in ("waiting", "running")
