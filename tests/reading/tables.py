"""Small tables, and short ways to read them."""

import re
import shlex
from pathlib import Path

import pytest

from deadhead.errors import InputError
from deadhead.reading import read_instance
from tests.brute_force import distance_matrix

ENDS = "pickup_lat,pickup_lon,dropoff_lat,dropoff_lon"
TRIP = "40.7,-74.0,40.8,-73.9"
REQUESTS = f"{ENDS}\n{TRIP}\n"
FLEET = "lat,lon,speed\n40.75,-73.95,30\n"
PLANE_REQUESTS = "pickup_x,pickup_y,dropoff_x,dropoff_y\n1,2,3,4\n"
PLANE_FLEET = "x,y,speed\n0,0,2\n"


def saved(name, content):
    """Write text or bytes to a file. Pass anything else on as it is."""
    if not isinstance(content, str | bytes):
        return content
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def read(requests=REQUESTS, fleet=FLEET, distances=None, **options):
    return read_instance(
        saved("requests.csv", requests),
        saved("fleet.csv", fleet),
        distances=saved("distances.csv", distances),
        **options,
    )


def refusal(*tables, **options):
    with pytest.raises(InputError) as caught:
        read(*tables, **options)
    return str(caught.value)


def advised(*messages, flag="--column", choice=0):
    """Return what follows a flag in these messages. Of offers that exclude each other, take one."""
    values = []
    for message in messages:
        offers = message.split(" or, if ")
        offer = offers[min(choice, len(offers) - 1)]
        values += [shlex.split(each)[0] for each in re.findall(rf"{flag} ('[^']*'|\S+)", offer)]
    return values


def following(*messages, choice=0):
    """Return the columns that these messages advise."""
    return dict(pair.split("=", 1) for pair in advised(*messages, choice=choice))


def requests_with(headers, *rows):
    return "\n".join([f"{ENDS},{headers}", *(f"{TRIP},{row}" for row in rows)])


def fleet_with(headers, *rows):
    return "\n".join([f"lat,lon,speed,{headers}", *(f"40.75,-73.95,30,{row}" for row in rows)])


def meaning(instance):
    """All that a plan depends on."""
    problem = instance.problem
    arrays = (instance.coordinates, problem.requests, problem.fleet, distance_matrix(problem))
    return instance.request_ids, instance.vehicle_ids, *(array.tolist() for array in arrays)


def values(records, names):
    return records[names.split(",")].tolist()
