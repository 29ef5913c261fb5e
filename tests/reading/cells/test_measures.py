import pytest

from tests.reading.tables import (
    PLANE_FLEET,
    PLANE_REQUESTS,
    REQUESTS,
    fleet_with,
    read,
    refusal,
    requests_with,
)


def column(header, field, *cells):
    quoted = (f'"{cell}"' for cell in cells)
    return read(requests_with(header, *quoted)).problem.requests[field].tolist()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,5", "1,250", "1.250,5", "2.000"], [1.5, 1.25, 1250.5, 2000]),
        (["1.5", "1,250", "1,250,000.5", "2.000"], [1.5, 1250, 1250000.5, 2]),
        (["1 250,5", "1\xa0250", "1'250", "+3", "2,5E+2"], [1250.5, 1250, 1250, 3, 250]),
        (["2 kg", "500g", "1 lb", "0,5 t", "3"], [2, 0.5, 0.45359237, 500, 3]),
        (["\uff11\uff12", "'7", "NULL", "-"], [12, 7, 0, 0]),
    ],
)
def test_numbers_are_read_as_people_write_them(cells, values):
    assert column("weight", "weight", *cells) == pytest.approx(values)


@pytest.mark.parametrize("cell", ["1,2,3", "1.2.3", "12abc", "10²", "½", "1-2", "2 stone", "3 km"])
def test_a_near_number_is_refused(cell):
    assert f'row 2: weight is "{cell}"' in refusal(requests_with("weight", f'"{cell}"'))


def test_a_comma_that_could_be_either_mark_is_refused():
    fleet = 'x,y,speed\n0,0,"1,500"'
    assert "a decimal mark or a thousands separator" in refusal(PLANE_REQUESTS, fleet)
    assert read(PLANE_REQUESTS, fleet.replace(",0,", ",0.5,")).problem.pace == 1 / 1500


def test_negative_numbers_come_in_several_notations():
    requests = "pickup_x,pickup_y,dropoff_x,dropoff_y\n\u22121,(2.5),3-,-4"
    assert read(requests, PLANE_FLEET).coordinates[:2].tolist() == [[-1, -2.5], [-3, -4]]


@pytest.mark.parametrize(
    ("header", "cell", "km_per_hour"),
    [
        ("speed_mph", "10", 16.09344),
        ("Speed (m/s)", "10", 36),
        ("speedKmh", "10", 10),
        ("Cruise speed in knots", "10", 18.52),
        ("speed", "10 mph", 16.09344),
        ("speed_mph", "10 km/h", 10),
    ],
)
def test_speeds_are_converted(header, cell, km_per_hour):
    instance = read(REQUESTS, f"lat,lon,{header}\n40.7,-74,{cell}")
    assert 60 / instance.problem.pace[0] == pytest.approx(km_per_hour)


def test_durations_come_in_several_notations():
    cells = ["0:05:00", "0:05", "1h 30m", "PT5M", "90 s", "0 days 00:02:30", "4"]
    assert column("service", "service", *cells) == pytest.approx([5, 5, 90, 5, 1.5, 2.5, 4])
    assert column("Service (mm:ss)", "service", "02:30") == [2.5]
    assert column("service_sec", "service", "90") == [1.5]
    assert "hours and minutes" in read(requests_with("service", "02:30")).warnings[0]


@pytest.mark.parametrize("header", ["Range (furlongs)", "range_kwh", "Payload (m3)", "recharge_km"])
def test_a_unit_that_cannot_be_converted_is_refused(header):
    assert f'column "{header}": the unit is' in refusal(REQUESTS, fleet_with(header, 1))


def test_on_a_plane_units_convert_only_if_all_are_stated():
    assert "no stated unit to convert it to" in refusal(PLANE_REQUESTS, "x,y,speed_mph\n0,0,1")
    instance = read(
        "pickup_x_m,pickup_y_m,dropoff_x_km,dropoff_y_km,due\n1,2,3,4,08:30",
        "x,y,Speed (km/h),range_km\n0,0,30,2",
    )
    assert instance.coordinates[:2].ravel() == pytest.approx([1, 2, 3000, 4000])
    assert instance.problem.pace == pytest.approx([1 / 500])
    assert instance.problem.fleet["range"] == pytest.approx([2000])
    assert instance.problem.requests["due"] == 510


def test_pounds_against_a_payload_with_no_unit_get_a_warning():
    (warning,) = read(requests_with("weight_lb", 10), fleet_with("payload", 5)).warnings
    assert 'column "payload": there is no unit, so it was read as kg' in warning


def test_yes_and_no_have_many_spellings():
    fleet = fleet_with("return", "Yes", "TRUE", "1", "y", "no", "False", "0", "")
    assert read(REQUESTS, fleet).problem.fleet["returns"].tolist() == [True] * 4 + [False] * 4
