"""Emits each design and runs its bench. COCOTB_RANDOM_SEED chooses other cases."""

import os

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from hardware import DryBuild, emit, emit_core


def simulate(directory, sources, top, bench, only=".*", options=()):
    runner = get_runner("icarus")
    runner.build(
        sources=sources,
        hdl_toplevel=top,
        build_dir=directory / "icarus",
        build_args=list(options),
        includes=[directory],
        timescale=("1ns", "1ps"),
    )
    seed = os.environ.get("COCOTB_RANDOM_SEED", "1")
    results = runner.test(test_module=bench, hdl_toplevel=top, test_filter=rf"\.{only}$", seed=seed)
    ran, failed = get_results(results)
    assert ran > 0 and failed == 0


@pytest.mark.parametrize(
    ("core", "width"),
    [
        *(
            (core, width)
            for core in ("gold", "scrambler", "llr-descrambler")
            for width in (32, 512)
        ),
        *((core, width) for core in ("dmrs", "interleaver") for width in (64, 384)),
        *(("pdsch", width) for width in (128, 512)),
    ],
)
def test_core(tmp_path, monkeypatch, core, width):
    verilog = emit_core(tmp_path, core, width)
    monkeypatch.setenv("VERILOG", str(verilog))
    simulate(tmp_path, [verilog], verilog.stem, "bench_cores", only=core.replace("-", "_"))


@pytest.mark.parametrize("board", ["acorn", "u50"])
def test_device(tmp_path, board):
    [verilog] = [file for file in emit(tmp_path, "--board", board) if file.suffix == ".v"]
    simulate(tmp_path, [verilog], verilog.stem, "bench_device")


# The other two boards have these top levels, less a pin.
@pytest.mark.parametrize("board", ["acorn", "u50"])
def test_board(tmp_path, board):
    emit(tmp_path, "--board", board)
    build = DryBuild(tmp_path, board)
    options = [f"-D{define}" for define in build.defines()]
    simulate(tmp_path, build.sources(), "goldcast_top", "bench_board", options=options)
