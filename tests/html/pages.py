"""Makes report.html with the command, and opens it in Chromium."""

import json
import os
import shutil
import subprocess
from pathlib import Path

from playwright.sync_api import Browser, Playwright

SCENARIO = Path(__file__).with_name("scenario.toml")


def run(scenario: Path, out: Path, *arguments: str) -> list[dict]:
    """Writes the files of a run, and returns its JSON report."""
    command = [
        os.environ["GOLDCAST"],
        "run",
        scenario.name,
        "--json",
        "--out",
        out,
        *arguments,
    ]
    report = subprocess.check_output(command, cwd=scenario.parent, text=True)
    return [json.loads(line) for line in report.splitlines()]


def launch(playwright: Playwright) -> Browser:
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert chromium, "install chromium, or set CHROMIUM to its path"
    return playwright.chromium.launch(executable_path=chromium)
