from math import inf

import numpy as np
import pandas as pd
import polars as pl
import pytest

from deadhead.reading.formats import delimited
from deadhead.space.distance import distances as measure
from tests.reading.tables import read, refusal

REQUESTS = "pickup,dropoff\nA,B\nB,C\n"
FLEET = "depot,speed\nA,1\n"
SQUARE = ",A,B,C\nA,0,1.5,4\nB,1.5,0,2\nC,7,2,0\n"
LENGTHS = [[0, 1.5, 4], [1.5, 0, 2], [7, 2, 0]]


def lengths(distances, **options):
    """Return the distances among A, B and C, with infinity where there is no way."""
    instance = read(REQUESTS, FLEET, distances, **options)
    space = instance.problem.space
    places = space.place_numbers(np.arange(5))
    assert [instance.place_names[place].upper() for place in places] == list("ABBCA")
    table = measure(space, *np.ix_([0, 1, 3], [0, 1, 3]))
    return np.where(table >= space.no_way, inf, table).tolist()


@pytest.mark.parametrize(
    "table",
    [
        SQUARE,
        "Road distances\n\n" + SQUARE.replace("\n", "\r\n\r\n"),
        "from \\ to" + SQUARE.lower(),
        SQUARE.replace(",", ";").replace(".", ","),
        SQUARE.replace("A", '"A"').replace(",0", ",-"),
        "km,A,B,C\nA,0,1500 m,4\nB,1.5,0,2 km\nC,7,2,0\nTotal,8.5,3.5,6",
        "place,C,unused,A,B,\nB,2,9,1.5,0,\nunused,9,0,9,9,\nC,0,9,7,2,\nA,4,9,0,1.5,",
        "C,B,A,place\n4,1.5,0,A\n2,0,1.5,B\n0,2,7,C",
        pd.DataFrame(LENGTHS, list("ABC"), list("ABC")),
        pl.read_csv(SQUARE.encode()),
        {"A": {"B": 1.5, "C": 4}, "B": {"A": 1.5, "C": 2}, "C": {"A": 7, "B": 2}},
    ],
)
def test_a_square_table_is_read_from_row_to_column(table):
    assert lengths(table) == LENGTHS


def test_a_square_table_is_read_the_same_in_bands(monkeypatch):
    monkeypatch.setattr(delimited, "BAND_CELLS", 1)
    assert lengths(SQUARE) == LENGTHS


def test_only_places_in_use_are_kept():
    instance = read("pickup,dropoff\nC,A", FLEET, SQUARE)
    assert instance.place_names == ["A", "C"]
    assert instance.problem.loaded.tolist() == [7]


def test_an_empty_cell_or_infinity_means_no_way():
    assert lengths(",A,B,C\nA,0,1,\nB,1,0,inf\nC,3,2,0") == [[0, 1, inf], [1, 0, inf], [3, 2, 0]]


def test_half_a_table_holds_both_ways():
    assert lengths(",A,B,C\nA,0,,\nB,1,0,\nC,3,2,0") == [[0, 1, 3], [1, 0, 2], [3, 2, 0]]


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ("A,x,1,\nx,B,0,\nB,C,2,\nA,C,9,", [[0, 1, 3], [1, 0, 2], [3, 2, 0]]),
        ("A,B,1,\nB,A,5,\nB,C,2,\nB,C,3,", [[0, 1, 3], [5, 0, 2], [7, 2, 0]]),
        ("A,B,1,yes\nB,C,2,yes\nC,A,4,yes", [[0, 1, 3], [6, 0, 2], [4, 5, 0]]),
        ("A,B,1,no\nB,A,5,yes\nB,C,2,\nC,B,inf,", [[0, 1, 3], [1, 0, 2], [inf, inf, 0]]),
        ("A,B,1,\nC,C,0,", [[0, 1, inf], [1, 0, inf], [inf, inf, 0]]),
    ],
)
def test_links_give_their_shortest_paths(links, expected):
    assert lengths("from,to,distance,oneway\n" + links) == expected


@pytest.mark.parametrize("seed", range(5))
def test_links_agree_with_floyd_and_warshall(seed):
    rng = np.random.default_rng(seed)
    ends = np.vstack(([[0, 0], [1, 1], [2, 2]], rng.integers(0, 7, (14, 2))))
    length = rng.integers(0, 9, len(ends))
    slow = np.where(np.eye(7), 0, inf)
    np.minimum.at(slow, tuple(ends.T), length)
    for via in range(7):
        slow = np.minimum(slow, slow[:, [via]] + slow[[via]])
    tails, heads = np.array(list("ABCDEFG"))[ends.T]
    links = {"source": tails, "target": heads, "length": length, "oneway": [True] * len(ends)}
    assert lengths(links) == slow[:3, :3].tolist()


def test_links_listed_partly_both_ways_get_a_warning():
    (warning,) = read(REQUESTS, FLEET, "from,to,distance\nA,B,1\nB,A,1\nB,C,1").warnings
    assert "1 link in only one" in warning


def test_the_columns_of_links_can_be_named():
    columns = {"from": "here", "to": "there", "distance": "cost"}
    assert lengths("here,there,cost\nA,B,1\nB,C,2", columns=columns)[0] == [0, 1, 3]


def test_stated_units_carry_over_to_the_fleet():
    instance = read(REQUESTS, "depot,speed_kmh\nA,2", "from,to,length_m\nA,B,1 km\nB,C,500")
    assert instance.problem.loaded * instance.problem.pace == pytest.approx([0.5, 0.25])


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (SQUARE.replace("7", "-7"), 'row 4, column "A": the distance "-7" is negative'),
        (SQUARE.replace("4", "far"), 'row 2, column "C": the distance "far" is not a number'),
        (SQUARE.replace("4", "NaN"), 'the distance "NaN" is not a number'),
        (SQUARE.replace(",0,2\n", ",0\n"), 'row 3: there are 2 distances from "B" but 3 places'),
        (SQUARE.replace(",4", ",4,5"), 'row 2: there are 4 distances from "A" but 3 places'),
        (SQUARE.replace("\nC", "\nD"), 'row 4: the place is "D", but no column is'),
        (SQUARE.replace("\nC", "\nA"), 'row 4: "A" already has row 2'),
        (SQUARE.replace("C,7,2,0", ""), "has no row for C"),
        (SQUARE.replace(",C\n", ",A\n"), '"A" heads two columns'),
        ("from,to,distance\nA,B,1\nB,C,-2", 'row 3: distance is "-2", which is negative'),
        ("from,to,distance\nA,B,1\nB,,2", "row 3: to is empty"),
        ("from,to,minutes\nA,B,1", "no column for distance"),
        ("from,to,distance\n", "lists no links"),
    ],
)
def test_a_bad_table_of_distances_is_never_skipped(table, expected):
    assert expected in refusal(REQUESTS, FLEET, table, skip_bad_rows=True)


def test_an_unknown_place_is_a_bad_row():
    tables = "pickup,dropoff\nHarbour,Mill\nHarbor,Mill", "depot,speed\nmill,1"
    links = "from,to,distance\nHarbour,Mill,1"
    message = refusal(*tables, links)
    assert 'row 3: pickup is "Harbor", which is not a place in distances.csv' in message
    assert 'meant to be "Harbour"' in message
    assert read(*tables, links, skip_bad_rows=True).request_ids == ["1"]


def test_numbered_places_match_with_or_without_a_decimal_point():
    instance = read("pickup,dropoff\n1.0,12.0", {"depot": [1], "speed": [1]}, "u,v,km\n1,12,5")
    assert instance.problem.loaded.tolist() == [5]


def test_too_many_places_in_use_are_refused(monkeypatch):
    monkeypatch.setattr("deadhead.reading.distances.places.MOST_PLACES", 2)
    assert "use 3 places of distances.csv, and the limit is 2" in refusal(REQUESTS, FLEET, SQUARE)
    assert read("pickup,dropoff\nA,B", FLEET, SQUARE).place_names == ["A", "B"]
