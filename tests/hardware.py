"""What the tests of the emitted hardware share: running tools, emitting, and a dry board build."""

import json
import os
import subprocess
from collections import defaultdict
from pathlib import Path

TESTS = Path(__file__).resolve().parent
FAMILIES = {"acorn": "artix7", "ac701": "artix7", "u50": "alveo", "u250": "alveo"}
CORES = ["gold", "scrambler", "llr-descrambler", "dmrs", "interleaver", "pdsch"]


def attempt(*command, cwd=None):
    return subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, text=True, timeout=600, check=False
    )


def run(*command, cwd=None):
    result = attempt(*command, cwd=cwd)
    assert result.returncode == 0, result.stdout[-4000:] + result.stderr[-4000:]
    return result.stdout


def emit(directory, *arguments):
    listed = run(os.environ["GOLDCAST"], "emit", *arguments, "--out", directory)
    return [Path(line) for line in listed.splitlines()]


def emit_core(directory, core, width=None):
    """The core's Verilog file, whose stem is its top module."""
    files = emit(directory, "--core", core, *(["--width", width] if width else []))
    return next(file for file in files if file.suffix == ".v")


def ports(verilog, top, options=()):
    """Each port's direction and width, as Yosys reads them."""
    script = f"read_verilog -sv -lib {' '.join(options)} {verilog.name}; write_json"
    modules = json.loads(run("yosys", "-q", "-p", script, cwd=verilog.parent))["modules"]
    return {name: (p["direction"], len(p["bits"])) for name, p in modules[top]["ports"].items()}


class DryBuild:
    """A board's build.tcl, run with Vivado's commands recorded."""

    def __init__(self, directory, board, fault=""):
        self.directory, self.board = directory, board
        self.result = attempt("tclsh", TESTS / "boards/vivado.tcl", directory / "build.tcl", fault)
        self.commands = [line.split("\t") for line in self.result.stdout.splitlines()]
        self.properties = defaultdict(dict)
        for target, name, value in self.calls("set_property"):
            self.properties[target][name] = value

    def calls(self, command):
        return [arguments for name, *arguments in self.commands if name == command]

    def defines(self):
        return self.properties["fileset"]["verilog_define"].split()

    def sources(self):
        """The project's Verilog, with stubs for the vendor's blocks."""
        added = [Path(path) for fileset, path in self.calls("add_files") if fileset == "sources"]
        stubs = TESTS / f"boards/stubs/{FAMILIES[self.board]}.sv"
        return [stubs, *(path for path in added if path.suffix != ".svh")]
