"""Takes the picture that the README shows."""

import sys
import tempfile
from pathlib import Path

from pages import SCENARIO, launch, run
from playwright.sync_api import sync_playwright

with tempfile.TemporaryDirectory() as out, sync_playwright() as playwright:
    run(SCENARIO, Path(out))
    page = launch(playwright).new_page(viewport={"width": 1280, "height": 600})
    page.goto((Path(out) / "report.html").as_uri() + "#5")
    page.screenshot(path=sys.argv[1], full_page=True)
