"""On a made-up file in the layout that Meituan's documents give."""

import zipfile

import polars as pl
import pytest

from deadhead.errors import InputError
from deadhead.experiments.meituan import FILE_NAME, read_meituan

HEADER = (
    ",dt,order_id,waybill_id,courier_id,is_courier_grabbed,sender_lng,sender_lat,"
    "recipient_lng,recipient_lat,grab_lng,grab_lat,grab_time"
)
LNG, LAT = 174_530_000, 45_900_000


def offer(day, order, courier, time):
    """Courier c, when it accepts at time t, is c and t millionths of a degree from the corner."""
    trip = f"{LNG + 1000 * order},{LAT},{LNG + 1000 * order},{LAT + 3000}"
    grab = f"{LNG + courier},{LAT + time},{time}" if time else "0,0,0"
    return f"{day},{order},{100 * order + courier},{courier},{int(time > 0)},{trip},{grab}"


OFFERS = [
    offer(20221018, order=1, courier=9, time=0),  # refused, by a courier who never accepts
    offer(20221018, order=1, courier=1, time=50),
    offer(20221018, order=2, courier=1, time=20),
    offer(20221018, order=3, courier=2, time=30),
    offer(20221019, order=4, courier=3, time=60),
    offer(20221022, order=5, courier=4, time=70),
]


def write(folder, offers=OFFERS, header=HEADER):
    lines = [header, *(f"{index},{line}" for index, line in enumerate(offers))]
    with zipfile.ZipFile(folder / FILE_NAME, "w") as archive:
        archive.writestr(FILE_NAME.removesuffix(".zip"), "\n".join(lines))
    return folder / FILE_NAME


def test_one_request_per_order_and_one_depot_per_courier(tmp_path):
    weekday, weekend = read_meituan(write(tmp_path))
    assert weekday.pickups[:, 0].tolist() == [174.531, 174.532, 174.533]
    assert weekend.dropoffs.tolist() == [[174.535, 45.903]]
    assert len(weekday.depots) == 4
    assert weekday.depots[0].tolist() == [174.530001, 45.90002]


def test_fleets_are_nested_and_distances_are_on_degrees(tmp_path):
    weekday, _ = read_meituan(write(tmp_path))
    small, large = (weekday.tables(vehicles, seed=11) for vehicles in (3, 4))
    for column, values in small.fleet.items():
        assert large.fleet[column][:3].tolist() == values.tolist()
    assert small.fleet["speed"].tolist() == [50, 45, 40]
    assert small.problem().loaded == pytest.approx(0.003)


def test_the_command_studies_both_days(command, tiny_preset, tmp_path):
    assert command("reproduce", "out", "--meituan", write(tmp_path), "--processes", 1).status == 0
    baseline = pl.read_csv("out/results.csv").filter(method="greedy")
    assert baseline.select("study", "requests", "vehicles").rows() == [
        ("meituan-weekday", 3, 3),
        ("meituan-weekday-all-depots", 3, 4),
        ("meituan-weekend", 1, 3),
        ("meituan-weekend-all-depots", 1, 4),
    ]


def test_another_file_does_not_resume_this_ones_runs(tmp_path):
    digests = {read_meituan(write(tmp_path, OFFERS[:rows]))[0].digest for rows in (3, 4)}
    assert len(digests) == 2


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"header": HEADER.replace("grab_time", "when")}, "missing: grab_time"),
        ({"offers": OFFERS[4:5]}, "no row has 20221018"),
        ({"offers": [OFFERS[1].replace("45903000", "north")]}, "row 2, column recipient_lat"),
    ],
)
def test_bad_files_get_advice(tmp_path, changes, advice):
    with pytest.raises(InputError, match=advice):
        read_meituan(write(tmp_path, **changes))
