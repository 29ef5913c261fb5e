"""Retake docs/report.png, the picture of the example's report. It needs Chromium on the PATH."""

import shutil
import tempfile
from pathlib import Path

from environment import ROOT
from example import SECONDS, TABLES
from playwright.sync_api import sync_playwright

import deadhead

WIDTH = 1360


def photograph(report: Path, picture: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WIDTH, "height": 900}, offline=True)
        page.goto(report.as_uri())
        page.wait_for_selector("#map canvas[aria-busy=false]")
        bottom = page.evaluate("byId('timeline-panel').getBoundingClientRect().bottom")
        clip = {"x": 0, "y": 0, "width": WIDTH, "height": bottom + 11}
        page.screenshot(path=picture, clip=clip, full_page=True)


if __name__ == "__main__":
    plan = deadhead.solve(*(ROOT / table for table in TABLES), time_limit=SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        plan.write(report := Path(folder, "plan.html"))
        photograph(report, ROOT / "docs/report.png")
