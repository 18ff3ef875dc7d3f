"""Each board's scripts, constraints and shell, as `goldcast emit --board` writes them."""

import re
import shutil

import pytest
from hardware import FAMILIES, TESTS, DryBuild, emit, ports, run

# The part, the lanes, the bits per clock, and the pin that keeps the board alive.
BOARDS = {
    "acorn": ("xc7a200tfbg484-2", 4, 128, {"pcie_clkreq_n": "G1"}),
    "ac701": ("xc7a200tfbg676-2", 4, 128, {}),
    "u50": ("xcu50-fsvh2104-2-e", 16, 512, {"hbm_cattrip": "J18"}),
    "u250": ("xcu250-figd2104-2L-e", 16, 512, {}),
}


@pytest.fixture(scope="module", params=BOARDS)
def build(request, tmp_path_factory):
    directory = tmp_path_factory.mktemp(request.param) / "with a space"
    emit(directory, "--board", request.param)
    build = DryBuild(directory, request.param)
    assert build.result.returncode == 0, build.result.stderr
    return build


def driver(name):
    """A constant of the layout that the driver is compiled with."""
    layout = (TESTS.parent / "hdl/src/layout/mod.rs").read_text()
    value, shift = re.search(rf"const {name}: \w+ = (\w+)(?: << (\d+))?;", layout).groups()
    return int(value, 0) << int(shift or 0)


def top_level_bits(build):
    options = [f"-D{define}" for define in build.defines()]
    return {
        name if width == 1 else f"{name}[{bit}]"
        for name, (_, width) in ports(build.directory / "top.sv", "goldcast_top", options).items()
        for bit in range(width)
    }


def port_properties(build):
    return {o[5:]: p for o, p in build.properties.items() if o.startswith("port:")}


def test_the_script_builds_a_bitstream_from_every_emitted_file(build):
    assert BOARDS[build.board][0] in build.calls("create_project")[0]
    assert build.calls("launch_runs") == [["synth_1"], ["impl_1"]]
    assert build.commands[-1] == ["write_bitstream"]
    assert build.properties["fileset"]["top"] == "goldcast_top"
    hardware = {str(p) for p in build.directory.iterdir() if p.suffix not in (".tcl", ".bit")}
    assert {path for _, path in build.calls("add_files")} == hardware


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("setup", "setup slack is -0.001 ns"),
        ("hold", "hold slack is -0.001 ns"),
        ("pulse", "pulse width slack is -0.001 ns"),
        ("unclocked", "the clocks are not constrained"),
        ("synth_1", "synth_1 failed"),
        ("impl_1", "impl_1 failed"),
        ("ignored", "= 4, not 32"),
        ("moved", "pcie_tx_n[3] is on pin Z1"),
    ],
)
def test_a_failed_build_leaves_no_bitstream(build, tmp_path, fault, message):
    directory = shutil.copytree(build.directory, tmp_path / "again")
    assert (directory / "goldcast.bit").exists()
    failed = DryBuild(directory, build.board, fault)
    assert failed.result.returncode != 0
    assert message in failed.result.stderr
    assert not (directory / "goldcast.bit").exists()


def test_ports_and_constraints_match(build):
    bits, constrained = top_level_bits(build), port_properties(build)
    assert set(constrained) == bits
    assert set(re.findall(r"port:([\w\[\]]+)", build.result.stdout)) == bits
    pins = [v for _, name, v in build.calls("set_property") if name == "PACKAGE_PIN"]
    assert len(pins) == len(set(pins)) == len(bits)
    for port, properties in constrained.items():
        transceiver = re.match(r"pcie_(rx|tx|refclk)_", port)
        assert ("IOSTANDARD" in properties) != bool(transceiver), port
    assert build.calls("create_clock") == [
        ["-name", "pcie_refclk", "-period", "10.000", "port:pcie_refclk_p"]
    ]


def test_the_board_has_its_lanes_and_what_keeps_it_alive(build):
    _, lanes, _, vital = BOARDS[build.board]
    pins = {port: p["PACKAGE_PIN"] for port, p in port_properties(build).items()}
    assert len(pins) == 3 + 4 * lanes + len(vital)
    assert vital.items() <= pins.items()
    if build.board == "acorn":
        placed = [p["LOC"][-4:] for o, p in sorted(build.properties.items()) if "pipe_lane" in o]
        assert placed == ["X0Y6", "X0Y4", "X0Y5", "X0Y7"]
        assert build.properties["file:pins.xdc"]["PROCESSING_ORDER"] == "EARLY"


def test_the_bridge_is_what_the_driver_expects(build):
    _, lanes, width, _ = BOARDS[build.board]
    config = {
        name.lower().removeprefix("config.").removeprefix("pf0_"): value
        for name, value in build.properties["ip:goldcast_pcie"].items()
    }
    if FAMILIES[build.board] == "artix7":
        class_code = config["class_code"]
        assert config["s_axi_data_width"] == config["m_axi_data_width"] == str(width)
        assert (config["no_of_lanes"], config["max_link_speed"]) == (f"X{lanes}", "5.0_GT/s")
        assert config["num_msi_req"] == "0"
    else:
        class_code = "".join(config[f"class_code_{p}"] for p in ("base", "sub", "interface"))
        assert (config["axi_data_width"], config["axisten_freq"]) == (f"{width}_bit", "250")
        assert config["pl_link_cap_max_link_width"] == f"X{lanes}"
        assert config["msi_enabled"] == "true"
    assert int(config["vendor_id"], 16) == driver("PCI_VENDOR")
    assert int(config["device_id"], 16) == driver("PCI_DEVICE")
    assert int(class_code, 16) == driver("PCI_CLASS")
    assert config["bar0_scale"] == "Kilobytes"
    assert int(config["bar0_size"]) * 1024 == driver("BAR_BYTES")
    assert int(config["axibar_highaddr_0"], 16) + 1 == driver("DMA_WINDOW_BYTES")
    for untranslated in ("axibar_0", "axibar2pciebar_0", "pciebar2axibar_0"):
        assert int(config[untranslated], 16) == 0


def test_the_shell_lints_against_the_vendors_ports(build):
    # Outputs that are left open on purpose are written `.name()`.
    options = ["-Wall", "-Wno-PINCONNECTEMPTY", "-Wno-DECLFILENAME", "--top-module", "goldcast_top"]
    defines = [f"-D{define}" for define in build.defines()]
    run("verilator", "--lint-only", *options, *defines, *build.sources(), cwd=build.directory)
