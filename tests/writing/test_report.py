"""The report, in a real browser with no network."""

import base64
import shutil

import pytest

from tests.samples import HOSTILE_IDS, ODD_PLANS, city_plan, hostile_plan, small_plan

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


@pytest.fixture(scope="module")
def browser_page():
    driver = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip("There is no Chromium on the PATH.")
    with driver.sync_playwright() as playwright:
        no_lookups = "--host-resolver-rules=MAP * ~NOTFOUND"
        browser = playwright.chromium.launch(executable_path=program, args=[no_lookups])
        yield browser.new_page(viewport={"width": 1200, "height": 800}, offline=True)
        browser.close()


@pytest.fixture
def show(browser_page, tmp_path):
    """Open a plan's report. A script error, or a request for anything else, fails the test."""
    trouble, path = [], tmp_path / "plan.html"
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "console": lambda message: message.type == "error" and trouble.append(message.text),
        "request": lambda request: request.url != path.as_uri() and trouble.append(request.url),
    }

    def open_report(plan):
        plan.write(path)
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
    page.click("#show-all")
    page.click("#vehicles td:text-is('2') >> nth=0")
    assert (len(column(page, "stops")), legs_on_map(page)) == (5, 4)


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
