"""PyPI's sigmf opens our recordings, and py3gpp gets our codewords back out of them."""

import json
import os
import runpy
import subprocess
from pathlib import Path

import numpy as np
import py3gpp
import pytest
import sigmf

MANUAL = Path(__file__).parents[2] / "docs" / "files.md"

# py3gpp has no interleaver, ignores n_SCID, and indexes only PDSCHs that start in symbol 0.
MULTICAST = """
[[group]]
g-RNTI = 0x1234

[[cell]]
physCellId = 1
subcarrierSpacing = "kHz30"
carrierBandwidth = 24

[cell.cfr-ConfigMulticast]
rbs = {{ start = 5, size = 12 }}
pdsch-ConfigMulticast = {{ dataScramblingIdentityPDSCH = 500, scramblingID0 = 7 }}

[[dci]]
slot = 23
format = "4_2"
rnti = 0x1234
rbs = {{ start = 2, size = 6 }}
symbols = {{ start = 0, size = 14 }}
modulation = "{modulation}"
codeword = {{ file = "codeword.bin" }}
"""


def goldcast(*arguments, **options):
    command = [os.environ["GOLDCAST"], *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def record(directory, example, *arguments):
    scenario = goldcast("example", example)
    report = goldcast("run", "-", "--json", "--out", directory, *arguments, input=scenario)
    return [json.loads(line) for line in report.splitlines()]


def load(path):
    """The recording, and its samples as [slot][symbol][subcarrier][layer] with 1.0 = 1."""
    recording = sigmf.fromfile(f"{path}.sigmf-meta", autoscale=False)
    field = recording.get_global_field
    shape = (-1, 14, field("goldcast:subcarriers"), field("core:num_channels"))
    return recording, recording.read_samples().reshape(shape) / field("goldcast:unit")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("samples", ["ci16_le", "cf32_le"])
@pytest.mark.parametrize("example", ["multicast", "grid"])
def test_sigmf_validates_the_recordings(tmp_path, example, samples):
    report = record(tmp_path, example, "--samples", samples)
    pdschs = [line["slot"] for line in report if line["event"] == "pdsch"]
    for name in ["downlink", "pucch"]:
        recording, grid = load(tmp_path / name)
        recording.validate()
        assert recording.get_global_field("core:datatype") == samples
        assert len(recording.get_captures()) == len(grid)
        if name == "downlink":
            assert [note["goldcast:slot"] for note in recording.get_annotations()] == pdschs


def test_both_sample_formats_hold_the_same_values(tmp_path):
    for samples in ["ci16_le", "cf32_le"]:
        record(tmp_path / samples, "grid", "--samples", samples)
    integers, floats = (load(tmp_path / it / "downlink")[1] for it in ["ci16_le", "cf32_le"])
    assert integers.any()
    np.testing.assert_array_equal(integers, floats)


def test_a_pucch_has_amplitude_1_on_the_blocks_of_its_annotation(tmp_path):
    record(tmp_path, "multicast")
    recording, grid = load(tmp_path / "pucch")
    note = recording.get_annotations()[0]
    assert (note["goldcast:slot"], note["goldcast:crb_of_symbol"]) == (4, [0, 0])
    expected = np.zeros(grid[0].shape)
    expected[12:14, 0:12] = 1
    np.testing.assert_allclose(abs(grid[0]), expected, atol=1e-4)


def test_the_manuals_numpy_lines_load_the_grid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record("out", "grid")
    Path("load.py").write_text(MANUAL.read_text().split("```python")[1].split("```")[0])
    names = runpy.run_path("load.py")
    np.testing.assert_array_equal(names["grid"], load("out/downlink")[1])
    assert names["slots"] == [0, 1, 2]


@pytest.mark.parametrize(("modulation", "order"), [("QPSK", 2), ("16QAM", 4)])  # all that it has
def test_py3gpp_recovers_the_codeword(tmp_path, modulation, order):
    codeword = np.random.default_rng(order).integers(2, size=6 * 12 * 11 * order)
    np.packbits(codeword).tofile(tmp_path / "codeword.bin")
    (tmp_path / "cell.toml").write_text(MULTICAST.format(modulation=modulation))
    goldcast("run", tmp_path / "cell.toml", "--out", tmp_path)
    elements = load(tmp_path / "downlink")[1].ravel()

    carrier = py3gpp.nrCarrierConfig(NSizeGrid=24, NSlot=3, SubcarrierSpacing=30)
    pdsch = py3gpp.nrPDSCHConfig()
    pdsch.NSizeBWP, pdsch.NStartBWP = 24, 0
    pdsch.PRBSet, pdsch.SymbolAllocation = list(range(7, 13)), [0, 14]
    pdsch.DMRS.DMRSAdditionalPosition, pdsch.DMRS.NIDNSCID = 2, 7

    pilots = elements[py3gpp.nrPDSCHDMRSIndices(carrier, pdsch)]
    np.testing.assert_allclose(pilots, np.sqrt(2) * py3gpp.nrPDSCHDMRS(pdsch, carrier), atol=1e-4)

    data = elements[py3gpp.nrPDSCHIndices(carrier, pdsch)]
    llrs = py3gpp.nrPDSCHDecode(data[np.newaxis], [modulation], 500, 0x1234)
    np.testing.assert_array_equal(llrs[0] < 0, codeword)
