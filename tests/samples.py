"""Small plans with routes laid down by hand, so that their figures can be worked out on paper."""

from datetime import datetime

import numpy as np
import polars as pl

from deadhead import assembly
from deadhead.model.instance import Instance, SkippedRow, TimeStyle
from deadhead.model.problem import Problem, make_fleet, make_requests
from deadhead.model.routes import AT_END, HOME, Routes, make_recharges
from deadhead.model.solution import Obstacle, Refusal, Solution
from deadhead.options import Options
from deadhead.plan import publish
from deadhead.space.distance import plane, sphere
from deadhead.space.table import verbatim
from deadhead.space.terrain import Backdrop, Outline, Terrain
from deadhead.space.ways import Polylines

EXTENSIONS = ("json", "csv", "xlsx", "geojson", "png", "svg", "html")
CLOCK = TimeStyle("clock")
DATES = TimeStyle("datetime", datetime(2026, 3, 1))
HOSTILE_IDS = [
    "=1+1",
    "</script><img src=x onerror=alert(1)>",
    "[red]\x1b[31m$\\bad{$",
    "<r><t>é</t></r>",
    "007",
    "@SUM(A1)",
]
HOSTILE_HEADERS = ["^.+$", "from", "*", "^x$", "Vehicle", "reason", "=A1", "'=A1", "<r>é", " "]
MILE = 1.609344

# Request a runs from (3, 4) to (3, 0), b from (0, 5) to (0, 9), and c from (1, 1) to (2, 2).
POINTS = np.array([[3, 4], [0, 5], [1, 1], [3, 0], [0, 9], [2, 2], [0, 0], [0, 1], [9, 9]], float)
IDS = ["a", "b", "c", "van", "bike", "spare"]


def assemble_plan(*arguments, **details):
    return publish(assembly.assemble_plan(*arguments, **details))


def small_instance(ids=IDS, places="x_y", points=POINTS, closed=(), **details):
    """The van takes a minute for a unit of distance, and must recharge to serve both a and b."""
    requests = make_requests(
        3, ready=[7, 30, 0], due=[20, 40, np.inf], service=[1, 0, 0], weight=[1, 1, 6]
    )
    fleet = make_fleet(
        np.array([1.0, 2.0, 4.0]),
        payload=[5, 1, 0.5],
        range=[18, np.inf, np.inf],
        recharge=[2, 0, 0],
        shift_end=[50, np.inf, np.inf],
    )
    space = sphere(points) if places == "lat_lon" else plane(points)
    if places == "names":
        table = np.linalg.norm(points[:, None] - points, axis=2)
        for origin, target in closed:
            table[origin, target] = 1e9
        space = verbatim(table)._replace(no_way=1e9)
        space.sketch[:, :2] = points
        details["place_names"] = [f"place {row}" for row in range(len(points))]
    return Instance(Problem(space, requests, fleet), ids[:3], ids[3:], points, **details)


def small_plan(*, bounds=None, **details):
    """The van serves a, recharges and serves b: 8 loaded and 22 empty. c is too heavy."""
    instance = small_instance(skipped=[SkippedRow(18, "pickup_x is empty")], **details)
    routes = Routes.from_visits(
        3, np.array([0, 0]), np.array([0, 1]), make_recharges([(0, 1, HOME)])
    )
    refusals = {2: Refusal(Obstacle.TOO_HEAVY, 6, 5)}
    bounds = {"lower_bound": 25.0, "empty_bound": 17.0} if bounds is None else bounds
    return assemble_plan(instance, Solution(routes, refusals, **bounds), Options(), seconds=0.25)


def relay_plan(objective="travel-time", bounds=None, **details):
    """One van's day along the x axis, at a unit a minute, with a stop of every kind.

    It starts at 0, recharges at home at 2 and at 5, carries a from 6 to 9, rests there, recharges
    at 12 and stays, carries b from 14 to 15, recharges at 12 again, and ends at 20.
    """
    xs = [6, 14, 9, 15, 0, 50, 2, 20, 5, 12]
    points = np.array([[x, 0] for x in xs], float)
    requests = make_requests(
        2, ready=[0, 60], pickup_by=[10, 70], dropoff_from=[0, 63], due=[12, 80], service=[0, 2]
    )
    fleet = make_fleet(
        np.ones(2),
        home=[2, 1],
        end=[3, -1],
        range=[9, np.inf],
        recharge=[1, 0],
        shift_end=[90, np.inf],
        break_length=[5, 0],
        break_from=[11, 0],
        break_by=[12, np.inf],
        fixed_cost=[100, 0],
        distance_cost=[0.5, 0],
    )
    problem = Problem(plane(points), requests, fleet, chargers=np.array([4, 5]))
    instance = Instance(
        problem, ["a", "b"], ["van", "spare"], points, charger_ids=["west", "east"], **details
    )
    recharges = make_recharges([(0, 0, HOME), (0, 0, 0), (0, 1, 1), (0, AT_END, 1)])
    routes = Routes.from_visits(2, np.array([0, 0]), np.array([0, 1]), recharges)
    return assemble_plan(instance, Solution(routes, **bounds or {}), Options(objective=objective))


def free_plan(pickups, dropoffs, depots, vehicles=None, ids=None, on_globe=False, **details):
    """A plan without limits, in which the vehicles take the requests in turn unless told."""
    points = np.concatenate([np.reshape(part, (-1, 2)) for part in (pickups, dropoffs, depots)])
    points, loads, fleet = points.astype(float), len(pickups), len(depots)
    space = sphere(points) if on_globe else plane(points)
    problem = Problem(space, make_requests(loads), make_fleet(np.ones(fleet)))
    ids = ids or [f"r{n}" for n in range(loads)] + [f"v{n}" for n in range(fleet)]
    vehicles = np.arange(loads) % fleet if vehicles is None else np.array(vehicles)
    routes = Routes.from_visits(fleet, vehicles, np.arange(loads))
    instance = Instance(problem, ids[:loads], ids[loads:], points, **details)
    return assemble_plan(instance, Solution(routes), Options(method="greedy"))


def labelled_plan(**details):
    """The small plan on the globe, from tables that have more columns, and state US units."""
    request_extras = {
        "From": ["Mill", "Farm", "Quarry"],
        "To": ["Bakery", None, "Yard"],
        "Customer": ["C-1", "C-2", "C-3"],
    }
    defaults = {
        "places": "lat_lon",
        "points": POINTS / 120,
        "time_style": CLOCK,
        "request_extras": pl.DataFrame(request_extras),
        "vehicle_extras": pl.DataFrame(
            {"Base": ["HQ", "Shed", "Shed"], "Plate": ["P1", "P2", None]}
        ),
        "pickup_name_column": "From",
        "dropoff_name_column": "To",
        "depot_name_column": "Base",
        "unused_columns": {"requests": list(request_extras), "fleet": ["Base", "Plate"]},
        "stated_units": {"length": "mi", "speed": "mph", "mass": "lb"},
        "unit_sizes": {"length": MILE, "speed": MILE, "mass": 0.5},
    }
    return small_plan(**defaults | details)


def hostile_columns_plan():
    """Every header and cell of the user's own would be trouble if it were more than text."""
    columns = [pl.Series(header, HOSTILE_IDS[:3]) for header in HOSTILE_HEADERS]
    return labelled_plan(
        request_extras=pl.DataFrame(columns),
        vehicle_extras=pl.DataFrame([pl.Series("*", HOSTILE_IDS[3:])]),
        pickup_name_column=HOSTILE_HEADERS[0],
        dropoff_name_column=HOSTILE_HEADERS[1],
        depot_name_column=None,
    )


def hopeless_plan():
    refusals = dict.fromkeys(range(3), Refusal(Obstacle.NO_TIME, 9, 1))
    solution = Solution(Routes.from_lists([[], [], []]), refusals, lower_bound=0.0)
    return assemble_plan(small_instance(), solution, Options())


def hostile_plan():
    return free_plan(POINTS[:3], POINTS[3:6], POINTS[6:], ids=HOSTILE_IDS[::-1])


def city_plan(requests, vehicles):
    points = np.random.default_rng(0).normal((45.46, 9.19), 0.03, (2 * requests + vehicles, 2))
    return free_plan(*np.split(points.round(6), [requests, 2 * requests]), on_globe=True)


ODD_PLANS = {
    "limits": small_plan,
    "clock": lambda: small_plan(places="lat_lon", points=POINTS / 120, time_style=CLOCK),
    "dates": lambda: small_plan(places="lat_lon", points=POINTS / 120, time_style=DATES),
    "named places": lambda: small_plan(places="names"),
    "every kind of stop": lambda: relay_plan("cost", {"cost_bound": 100, "vehicles_bound": 1}),
    "own columns": labelled_plan,
    "hostile columns": hostile_columns_plan,
    "hostile ids": hostile_plan,
    "none served": hopeless_plan,
    "no requests": lambda: free_plan([], [], [[1, 1]]),
    "one point": lambda: free_plan([[5e6, 5e6]], [[5e6, 5e6]], [[5e6, 5e6]]),
    "millionths": lambda: free_plan(*np.split(POINTS * 1e-7, 3)),
    "date line": lambda: free_plan([[-16, 179]], [[-18, -179]], [[-16, 178]], on_globe=True),
}


CREDIT = "© <b>Map</b> makers"


def bent_plan(on_earth, east=0.0, shapes=None):
    """One load that goes north round a zone with a hole, past one street."""

    def spots(*east_north):
        moved = np.array(east_north, float) + np.array([east, 0.0])
        return (
            np.column_stack((moved[:, 1], (moved[:, 0] + 180) % 360 - 180)) if on_earth else moved
        )

    def bend(space, origins, targets):
        start = np.cumsum([0, *np.where(targets == 1, 2, 0)])
        return Polylines(start, spots((1, 6), (5, 6)))

    coordinates = spots((1, 2), (5, 2), (0, 2))
    space = (sphere if on_earth else plane)(coordinates)
    rings = [
        spots((2, 1), (2, 5), (4, 5), (4, 1), (2, 1)),
        spots((2.5, 4), (2.5, 3), (3.5, 3), (3.5, 4), (2.5, 4)),
    ]
    street = Polylines(np.array([0, 2]), spots((1.3, 2.5), (1.8, 5.5)))
    backdrop = Backdrop(street, [Outline("<i>Keep</i>", rings)], CREDIT)
    terrain = Terrain("in_zone", {}, shapes or bend, lambda: backdrop)
    problem = Problem(space, make_requests(1), make_fleet(np.ones(1)))
    instance = Instance(problem, ["load"], ["van"], coordinates, terrain=terrain)
    return publish(assemble_plan(instance, Solution(Routes.from_lists([[0]])), Options()))
