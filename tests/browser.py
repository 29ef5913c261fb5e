"""The Chromium on the PATH, which can look up no name."""

import shutil
from contextlib import contextmanager

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
NO_LOOKUPS = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


@contextmanager
def chromium():
    driver = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip("There is no Chromium on the PATH.")
    with (
        driver.sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=[NO_LOOKUPS]) as browser,
    ):
        yield browser
