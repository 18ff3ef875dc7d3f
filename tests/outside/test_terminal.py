"""A long run on a real pseudo-terminal."""

import os
import pty
import re
import signal
import subprocess

import pytest


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGHUP])
def test_a_long_run_shows_its_progress_and_wipes_it_when_stopped(tmp_path, stop):
    goldcast = os.environ["GOLDCAST"]
    example = subprocess.check_output([goldcast, "example", "full-load"], text=True)
    (tmp_path / "long.toml").write_text(example.replace("times = 2000", "times = 10_000_000"))
    screen, terminal = pty.openpty()
    command = [goldcast, "run", tmp_path / "long.toml", "--quiet"]
    with subprocess.Popen(command, stderr=terminal) as run:
        os.close(terminal)
        shown = os.read(screen, 1000)
        run.send_signal(stop)
        while not shown.endswith(b"\n"):
            shown += os.read(screen, 1000)
    assert re.match(rb"\r\[#* *\] +\d+%, \d+ s left", shown)
    assert shown.endswith(b"\r\x1b[Kerror: interrupted\r\n")
    assert run.returncode == 1
