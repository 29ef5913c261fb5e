"""The report, in a real browser with no network."""

import base64

import pytest

from deadhead.writing.links import MAP_ADDRESS
from tests.browser import chromium
from tests.samples import (
    CREDIT,
    DATES,
    HOSTILE_IDS,
    ODD_PLANS,
    POINTS,
    bent_plan,
    city_plan,
    hostile_columns_plan,
    hostile_plan,
    labelled_plan,
    relay_plan,
    small_plan,
)


@pytest.fixture(scope="module")
def browser_page():
    with chromium() as browser:
        yield browser.new_page(offline=True)


@pytest.fixture
def show(browser_page, tmp_path):
    """Open a plan's report. A script error, or a request for anything else, fails the test."""
    trouble, path = [], tmp_path / "plan.html"
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "console": lambda message: message.type == "error" and trouble.append(message.text),
        "request": lambda request: request.url != path.as_uri() and trouble.append(request.url),
    }

    def open_report(plan, width=1366):
        plan.write(path)
        browser_page.set_viewport_size({"width": width, "height": 700})
        browser_page.goto(path.as_uri())
        browser_page.wait_for_selector("#status", state="hidden")
        return browser_page

    for event, listener in listeners.items():
        browser_page.on(event, listener)
    yield open_report
    for event, listener in listeners.items():
        browser_page.remove_listener(event, listener)
    assert trouble == []


def legs_on_map(page):
    return int(page.get_attribute("#map canvas", "data-legs"))


def column(page, table, number=1):
    return page.locator(f"#{table} tbody td:nth-child({number})").all_text_contents()


@pytest.mark.parametrize("name", sorted(set(ODD_PLANS) - {"limits", "hostile ids", "clock"}))
def test_odd_plans_have_all_their_legs_in_view(name, show):
    plan = ODD_PLANS[name]()
    assert legs_on_map(show(plan)) == len(plan._stops) - len(plan.routes)


def test_the_figures_and_what_is_left_out_are_shown(show):
    page = show(small_plan())
    assert "at most 20% above the best possible" in page.inner_text("#verdict")
    assert column(page, "unassigned", 2) == ["weighs 6 but the largest payload is 5"]
    assert column(page, "skipped") == ["requests row 18: pickup_x is empty"]
    page.uncheck("#show-empty")
    assert legs_on_map(page) == 2
    box = page.locator("#timeline").bounding_box()
    page.hover("#timeline", position={"x": box["width"] * 0.64, "y": 12})
    assert page.inner_text("#tip").startswith("Pick up b")


def test_the_table_sorts_and_filters_the_map(show):
    page = show(city_plan(29, 14))
    assert (len(column(page, "vehicles")), legs_on_map(page)) == (12, 58)
    page.click("#vehicles th:has-text('Distance')")
    distances = [float(text) for text in column(page, "vehicles", 4)]
    assert distances == sorted(distances, reverse=True)
    page.fill("#find", "r28")
    assert (column(page, "vehicles"), legs_on_map(page)) == (["v0"], 6)
    page.fill("#find", "")
    page.click("#vehicles td:text-is('2') >> nth=0")
    assert (len(column(page, "stops")), legs_on_map(page)) == (5, 4)
    page.click("#show-all")
    assert legs_on_map(page) == 58


def test_ids_stay_text(show):
    page = show(hostile_plan())
    assert column(page, "vehicles") == HOSTILE_IDS[2::-1]
    page.click("#vehicles tbody tr >> nth=1")
    assert page.text_content("#stop-heading").endswith(HOSTILE_IDS[1])
    assert page.locator("img").count() == 0


def test_streets_load_only_when_asked_for(show):
    page = show(ODD_PLANS["clock"]())
    assert page.locator(".leaflet-tile").count() == 0
    tile = base64.b64encode(b'<svg xmlns="http://www.w3.org/2000/svg"/>').decode()
    page.evaluate(f"byId('show-streets').dataset.tiles = 'data:image/svg+xml;base64,{tile}'")
    page.check("#show-streets")
    page.wait_for_selector(".leaflet-tile-loaded", state="attached")
    assert "OpenStreetMap" in page.inner_text(".leaflet-control-attribution")


def test_a_citys_day_fits_in_a_mail(tmp_path):
    city_plan(70_000, 120).write(tmp_path / "plan.html")
    assert (tmp_path / "plan.html").stat().st_size < 15e6


def top(page, selector):
    return page.locator(selector).first.bounding_box()["y"]


def test_what_needs_action_comes_first(show):
    page = show(labelled_plan(warnings=["Mind the gap."]))
    assert top(page, "#warnings") < top(page, "#unassigned-panel") < top(page, "#cards")
    assert "Quarry → Yard · Customer: C-3" in page.inner_text("#unassigned")
    assert page.inner_text("#idle").endswith("bike, spare")
    assert "Referer" in page.inner_text("#map-panel")
    assert show(city_plan(2, 1)).is_hidden("#unassigned-panel")


def test_a_vehicles_numbered_stops_are_beside_the_map(show):
    page = show(labelled_plan(warnings=["Mind the gap."] * 20))
    assert "Distance\nmi" in page.locator("#vehicles th").all_text_contents()
    page.click("#vehicles tbody tr")
    assert 0 <= top(page, "#stop-panel") == top(page, "#map-panel") < 100
    assert column(page, "stops") == list("1234567")
    assert page.get_attribute("#map canvas", "data-badges") == "5"  # three stops are at home
    assert page.inner_text("#stop-about") == "Plate: P1"
    dropoff = page.locator("#stops tbody tr").nth(2)
    assert " ".join(dropoff.inner_text().split()) == (
        "3 Bakery Drop off a Customer: C-1 00:12 leave 00:13 by 00:20 slack 8.3 min"
    )
    assert dropoff.locator("a").get_attribute("href") == MAP_ADDRESS + "0.02500%2C0.00000"


@pytest.mark.parametrize("width", [360, 1366])
def test_nothing_scrolls_sideways(width, show):
    # The van sets out on one day and is done on the next.
    page = show(labelled_plan(time_style=DATES, points=POINTS / 2), width)
    too_wide = """[...document.querySelectorAll("html, section, .scroll")]
        .filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.outerHTML)"""
    assert column(page, "vehicles", 8)[0].startswith("2\xa0Mar")
    assert page.evaluate(too_wide) == []
    page.click("#vehicles tbody tr")
    assert page.evaluate(too_wide) == []


def test_eleven_vehicles_get_eleven_colours(show):
    swatches = show(city_plan(11, 11)).locator("#vehicles .swatch").all()
    assert len({swatch.get_attribute("style") for swatch in swatches}) == 11


def test_breaks_chargers_and_ends_are_shown(show):
    page = show(relay_plan())
    assert all(map(page.is_visible, ("#key-break", "#show-charger", "#show-end", "#show-break")))
    page.click("#vehicles tbody tr")
    assert column(page, "stops", 2)[5:7] == ["Break", "eastRecharge"]


def test_own_columns_stay_text(show):
    page = show(hostile_columns_plan())
    page.click("#vehicles tbody tr")
    assert HOSTILE_IDS[1] in page.inner_text("#stops")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("on_earth", [False, True])
def test_bends_zones_and_streets_are_drawn_where_they_lie(show, on_earth):
    page = show(bent_plan(on_earth))
    page.wait_for_selector("#map canvas[aria-busy=false]")
    page.locator("#map").scroll_into_view_if_needed()
    assert page.text_content(".leaflet-control-attribution") == CREDIT
    inked = """() => {
      const canvas = document.querySelector("#map canvas");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const rows = range(0, data.length / 4).filter((at) => data[4 * at + 3]);
      return [rows.length, rows[0] / canvas.width / canvas.height];
    }"""
    everything, top = page.evaluate(inked)
    assert top < 0.15  # the detour, north of the stops and the zone
    box = page.locator("#map").bounding_box()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 0.8 * box["height"])
    assert page.text_content("#tip") == "<i>Keep</i>"
    for layer in ("zones", "roads"):
        page.uncheck(f"#show-{layer}")
        left = page.evaluate(inked)[0]
        assert left < everything
        everything = left
