"""A workbook must give what the same table gives as CSV."""

import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tests.reading.tables import ENDS, FLEET, fleet_with, meaning, read, refusal, requests_with
from tests.reading.test_sources import workbook, written

TRIP = [40.7, -74.0, 40.8, -73.9]
FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "dd/mm/yyyy", time: "hh:mm"}


def table(headers, *rows):
    return [f"{ENDS},{headers}".split(","), *([*TRIP, *row] for row in rows)]


def xlsx(rows, from_1904=False):
    book = openpyxl.Workbook()
    if from_1904:
        book.epoch = datetime(1904, 1, 1)
    for row in rows:
        book.active.append(row)
    return written(book.save)


def xls(rows, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("loads")
    for number, row in enumerate(rows):
        for position, value in enumerate(row):
            if value == "#N/A":
                sheet.row(number).set_cell_error(position, "#N/A!")
            else:
                style = xlwt.easyxf(num_format_str=FORMATS.get(type(value), "General"))
                sheet.write(number, position, value, style)
    return written(book.save)


def ods_cell(value):
    kinds = {
        time: 'office:value-type="time" office:time-value="PT{:%HH%MM%SS}"',
        date: 'office:value-type="date" office:date-value="{}"',
        datetime: 'office:value-type="date" office:date-value="{:%Y-%m-%dT%H:%M:%S}"',
        float: 'office:value-type="float" office:value="{}"',
        str: 'office:value-type="string"',
    }
    own = kinds[type(value)].format(value).replace("T00:00:00", "")  # as LibreOffice does
    if value == "#N/A":
        own += ' table:formula="of:=NA()" office:string-value="" calcext:value-type="error"'
    return f"<table:table-cell {own}><text:p>{value}</text:p></table:table-cell>"


def ods(rows, from_1904=False):
    lines = (f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="a">'
            f"{''.join(lines)}</table:table></office:spreadsheet></office:body>"
            "</office:document-content>",
        )
    return file.getvalue()


@pytest.mark.parametrize("save", [xlsx, xls, ods])
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize(
    ("headers", "rows", "minutes"),
    [
        ("ready,due,service", [[time(8, 30), time(10), time(0, 5)]], [(510, 600, 5)]),
        ("ready,due", [[datetime(2026, 3, 14, 20), datetime(2026, 3, 15)]], [(1200, 1440)]),
        ("due", [[datetime(2026, 3, 14, 10)], [date(2026, 3, 14)]], [(600,), (1440,)]),
    ],
    ids=["times of day", "midnight", "a date among times"],
)
def test_times_mean_what_they_show(save, from_1904, headers, rows, minutes):
    instance = read(save(table(headers, *rows), from_1904))
    text = read(requests_with(headers, *(",".join(map(str, row)) for row in rows)))
    assert instance.problem.requests[headers.split(",")].tolist() == minutes
    assert (meaning(instance), instance.time_style) == (meaning(text), text.time_style)


@pytest.mark.parametrize("save", [xlsx, xls, ods])
@pytest.mark.parametrize("header", ["due", "pickup_by", "needs"])
def test_an_error_is_a_bad_row(save, header):
    message = refusal(save(table(header, ["#N/A"])), fleet_with("skills", "ramp"))
    assert f'row 2: {header} is "#N/A", which is a spreadsheet\'s error' in message


def with_zeros_for_results(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


@pytest.mark.parametrize("save", [xlsx, with_zeros_for_results])
def test_a_formula_with_no_result_is_a_bad_row(save):
    message = refusal(save(table("ready,due", [10, "=E2+5"])))
    assert "row 2: due is a formula that was never calculated" in message
    (warning,) = read(save(table("Frist", ["=A2+5"]))).warnings
    assert "formulas that were never calculated" in warning


def test_a_percentage_keeps_its_sign():
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(vans=[["lat", "lon", "speed", "range", "charge"], [1, 2, 3, 50, 0.2]]))
    )
    book.active["E2"].number_format = "0%"
    assert read(fleet=written(book.save)).problem.fleet["charge"] == 10


def test_one_workbook_can_hold_the_chargers_too():
    fleet = [line.split(",") for line in fleet_with("range", 50).split()]
    book = workbook(
        Vans=fleet, Jobs=table("id", ["a"]), Hubs=[["id", "lat", "lon"], ["h", 41, -74]]
    )
    assert read(book, book, chargers="fleet.csv").charger_ids == ["h"]


def test_an_empty_date_gets_one_message():
    rows = "2020-08-01 08:00,2020-08-01 12:00", "2020-08-03 08:00,", "1899-12-30 00:00,"
    instance = read(requests_with("ready,due", *rows), FLEET, skip_bad_rows=True)
    assert [(each.row, each.reason[-18:]) for each in instance.skipped] == [
        (4, "Excel's empty date")
    ]
    assert instance.warnings == []
