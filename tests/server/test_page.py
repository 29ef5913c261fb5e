"""The page in real Chromium, as a dispatcher uses it."""

import csv
import json

import pytest

import deadhead
from tests.browser import chromium
from tests.server.orders import PATIENCE_SECONDS, TOKEN, endless

LOADS = """Load #,Origin Lat,Origin Lng,Dest Lat,Dest Lng,PU Date,PU Time,Slot,Weight (lbs)
A1,41.88,-87.63,43.04,-87.91,3/15/2027,8:00 AM,3/15/2027 11:00 AM,"30,000"
A2,43.04,-87.91,41.88,-87.63,3/15/2027,1:00 PM,3/15/2027 5:00 PM,"20,000"
"""
LATE_LOAD = 'A3,41.88,-87.63,41.52,-88.08,3/15/2027,6:00 AM,3/15/2027 9:00 PM,"10,000"\n'
TRUCKS = "Unit #,Terminal Lat,Terminal Lng,Avg MPH\nT1,41.88,-87.63,55\n"


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser, client):
    """A script's error, or a request to anywhere else, fails the test."""
    home, trouble = str(client.base_url), []
    with browser.new_context() as context:
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        context.on("request", lambda asked: home in asked.url or trouble.append(asked.url))
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.goto(home)
        page.fill("#token", TOKEN)
        page.click("text=Continue")
        page.wait_for_selector("#choose")
        yield page
    assert trouble == []


def drop(page, **texts):
    page.evaluate(
        """(texts) => {
          const dataTransfer = new DataTransfer();
          for (const [name, text] of Object.entries(texts)) {
            dataTransfer.items.add(new File([text], name.replace("_", ".")));
          }
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        texts,
    )
    page.wait_for_selector("#file-note:text('Reading')", state="hidden")
    await_preview(page)


def await_preview(page):
    page.wait_for_selector("#columns[aria-busy=false]")


def meaning(page, header):
    return page.get_by_label(f"Meaning of {header}")


def plan(page):
    page.click("#plan")
    page.wait_for_selector("#plan")
    assert page.text_content("#failure") == ""
    return page.text_content("#summary")


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=label, exact=True).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def pickups(page, folder):
    with download(page, "CSV", folder).open(encoding="utf-8-sig") as sheet:
        rows = [row for row in csv.DictReader(sheet) if row["action"] == "pickup"]
    return {row["request"]: row["depart"][11:16] for row in rows}


def test_a_day_from_spreadsheets_to_a_re_plan(page, tmp_path):
    drop(page, b_csv=TRUCKS, a_csv=LOADS)
    assert meaning(page, "Origin Lat").input_value() == "pickup_lat"
    assert "30,000" in page.inner_text("#tables")
    assert "--" not in page.inner_text("#remarks")
    page.click("button:text('Earliest pickup: PU Date + PU Time')")
    await_preview(page)
    meaning(page, "Slot").select_option(label="Latest drop-off")
    await_preview(page)
    assert page.inner_text("#remarks") == ""

    assert plan(page).startswith("2 requests on 1 vehicle")
    page.wait_for_selector("#report[style*=height]")  # it has been laid out
    page.frame_locator("#report").locator("#map canvas[aria-busy=false]").wait_for()
    assert pickups(page, tmp_path) == (morning := {"A1": "08:00", "A2": "13:00"})
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    settings = download(page, "Save as a settings file", tmp_path)
    (loads := tmp_path / "loads.csv").write_text(LOADS)
    (trucks := tmp_path / "trucks.csv").write_text(TRUCKS)
    saved = json.loads(download(page, "Plan file", tmp_path).read_text())
    assert deadhead.solve(loads, trucks, settings=settings).to_dict()["routes"] == saved["routes"]

    page.reload()
    page.wait_for_selector("#result")  # the plan is not lost
    page.click("#replan")
    drop(page, noon_csv=LOADS + LATE_LOAD, b_csv=TRUCKS)
    assert meaning(page, "Slot").input_value() == "due"  # as it was chosen before
    page.fill("#now", "2027-03-15 13:30")
    assert plan(page).startswith("3 requests")
    times = pickups(page, tmp_path)
    assert times.pop("A3") > "13:30"  # though it was ready at six
    assert times == morning

    drop(page, wider_csv=LOADS.replace("(lbs)", "(lbs),Status").replace('000"', '000",'))
    assert meaning(page, "Slot").input_value() == "due"  # also with a further column
    page.click("text=Forget my choices")
    await_preview(page)
    assert meaning(page, "Slot").input_value() == ""
    drop(page, settings_toml=settings.read_text())
    assert meaning(page, "Slot").input_value() == "due"


def test_a_time_after_a_plan_means_a_re_plan_unless_that_is_declined(page):
    drop(page, a_csv=LOADS, b_csv=TRUCKS)
    plan(page)
    assert page.inner_text("#plan") == "Plan"
    page.click("#clock")
    assert page.inner_text("#plan") == "Re-plan"
    page.uncheck("#from-earlier")
    page.fill("#now", "13:30")
    assert page.inner_text("#plan") == "Plan"


def test_a_long_plan_shows_its_cost_and_gap_until_it_is_stopped(page):
    def as_csv(table):
        rows = [table, *zip(*table.values(), strict=True)]
        return "\n".join(",".join(map(str, row)) for row in rows)

    drop(page, requests_csv=as_csv(endless()["requests"]), fleet_csv=as_csv(endless()["fleet"]))
    page.select_option("#time_limit", label="Up to 10 minutes")
    page.click("#plan")
    page.wait_for_selector("#standing:text-matches('travel [0-9].*, gap [0-9]'), #result:visible")
    assert page.is_visible("#stop")
    page.click("#stop")
    assert page.wait_for_selector("#summary").inner_text().startswith("200 requests")


def test_the_example_can_be_planned_but_a_bad_row_only_if_it_is_left_out(page):
    page.click("#example")
    await_preview(page)
    assert "example requests.csv, 150 rows" in page.inner_text("#tables")
    assert page.is_enabled("#plan")

    drop(page, a_csv=LOADS.replace("A2,43.04", "A2,<b>north</b>"), b_csv=TRUCKS)
    assert "<b>north</b>" in page.inner_text("#remarks .error")
    assert page.is_disabled("#plan")
    page.check("#skip_bad_rows")
    await_preview(page)
    assert page.is_enabled("#plan")
