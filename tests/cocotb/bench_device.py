"""The device between an AXI4-Lite master and an AXI RAM, both of which pause at random."""

import random

import cocotb
from bench import axi_channels, forbid_unknown, pause_at_random, reset, start_clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiBus, AxiLiteBus, AxiLiteMaster, AxiRam
from jobs import Workload
from manual import CONSTANTS, KINDS

from host import Host

test = cocotb.test(timeout_time=200, timeout_unit="us")


async def start(dut):
    start_clock(dut, dut.clk)
    bar = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axil"), dut.clk, dut.rst)
    ram = AxiRam(AxiBus.from_prefix(dut, "m_axi"), dut.clk, dut.rst, size=2**62)
    pause_at_random(*axi_channels(bar), *axi_channels(ram))
    dut.irq_ack.value = 0
    await reset(dut)
    controls = [s for s in dut if s._name.startswith(("s_axil_", "m_axi_"))]
    controls = [s for s in controls if s._name.endswith(("valid", "ready"))]
    forbid_unknown(dut.clk, [dut.irq, *controls])
    host = Host(dut.clk, bar, ram, window=random.getrandbits(30))
    await host.bring_up(first_job=2**32 - 3)
    return host


@test
async def jobs_of_each_kind(dut):
    host = await start(dut)
    width = await host.read("Width")
    assert width == len(dut.m_axi_wdata)
    assert await host.read("RingEntries") == CONSTANTS["RING_ENTRIES"]

    work = Workload(random, base=0x2F00)
    for length in (1, width + 1, 20 * width - 3):
        work.gold(length)
        work.scramble(length)
        work.descramble_llrs(length // 8 + 1)
    for flag in (False, True):
        work.dmrs(type2=flag)
        work.interleave(bundle=2, to_virtual=flag)
        work.interleave(bundle=4, to_virtual=not flag)
    for layers, modulation in [(1, 2), (2, 10), (3, 6), (4, 8), (1, 4)]:
        work.pdsch(modulation, layers, has_map=layers > 2)
        work.gather(layers, has_map=layers < 3)
    random.shuffle(work.descriptors)
    assert {fields["kind"] for fields in work.descriptors} == set(KINDS.values())
    await host.run(work)

    await ClockCycles(dut.clk, 200)
    assert await host.read("Jobs") == len(work.descriptors)
    assert await host.read("Completed") == host.next_job
    assert await host.read("Failures") == 0


@test
async def the_manuals_example_runs_after_bad_jobs_and_interrupts(dut):
    host = await start(dut)
    example = {"kind": KINDS["Gold"], "c_init": 0x091A01F4, "output": 0x2000, "output_bytes": 4}
    bad = [{"kind": 0}, {"reserved0": 1}, {"output_bytes": 0}, {"output": 2**32 - 2}]
    jobs = await host.submit([*(example | change for change in bad), example])
    await RisingEdge(dut.irq)
    statuses = [host.status(job) for job in jobs]
    assert statuses == ["BadKind", "BadReserved", "BadLength", "BadAddress", "Done"]
    assert host.ram.read(host.bus_address(0x2000), 5).hex() == "47761cb700"
    assert await host.read("Failures") == len(bad)

    assert dut.irq.value == 1
    dut.irq_ack.value = 1
    await RisingEdge(dut.clk)
    dut.irq_ack.value = 0
    await ClockCycles(dut.clk, 2)
    assert dut.irq.value == 0


@test
async def a_stopped_device_leaves_memory_alone_and_starts_again(dut):
    host = await start(dut)
    long = {"kind": KINDS["Gold"], "output": 0x10000, "output_bytes": 2**23}
    [job] = await host.submit([long])
    while await host.read("BeatsWritten") < 20:
        pass
    await host.stop()
    for _ in range(100):
        await RisingEdge(dut.clk)
        assert not (dut.m_axi_awvalid.value or dut.m_axi_wvalid.value or dut.m_axi_arvalid.value)
    assert host.status(job) is None

    await host.bring_up(first_job=7)
    work = Workload(random, base=0x2000)
    work.scramble(1000)
    await host.run(work)
