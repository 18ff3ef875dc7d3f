"""A board's top level, with bus models on the ports of its bridge's stub."""

import random

import cocotb
from bench import axi_channels, pause_at_random, start_clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiBus, AxiMaster, AxiRam
from jobs import Workload
from manual import CONSTANTS, REGISTERS

from host import Host

test = cocotb.test(timeout_time=200, timeout_unit="us")


class Card:
    """Plays the bridge. The two families name the same things differently."""

    def __init__(self, dut):
        self.dut, bridge = dut, dut.bridge
        self.artix7 = hasattr(bridge, "mmcm_lock")
        names = (
            "axi_aclk_out user_link_up MSI_enable INTX_MSI_Request INTX_MSI_Grant"
            if self.artix7
            else "axi_aclk axi_aresetn msi_enable usr_irq_req usr_irq_ack"
        )
        self.clock, self.up, self.msi_enable, self.request, self.sent = (
            getattr(bridge, name) for name in names.split()
        )
        start_clock(dut, self.clock)
        self.requests = 0

    def attach_models(self):
        bridge, reset = self.dut.bridge, self.dut.rst
        suffix = "" if self.artix7 else "b"
        self.bar = AxiMaster(AxiBus.from_prefix(bridge, f"m_axi{suffix}"), self.clock, reset)
        ram = AxiRam(AxiBus.from_prefix(bridge, f"s_axi{suffix}"), self.clock, reset, size=2**31)
        pause_at_random(*axi_channels(self.bar), *axi_channels(ram))
        self.host = Host(self.clock, self.bar, ram)

    async def power_up(self):
        self.dut.pcie_perst_n.value = self.up.value = self.sent.value = self.msi_enable.value = 0
        await ClockCycles(self.clock, 10)
        self.attach_models()
        self.dut.pcie_perst_n.value = 1
        if self.artix7:
            self.dut.bridge.mmcm_lock.value = 0
            await ClockCycles(self.clock, 10)
            assert self.dut.bridge.axi_aresetn.value == 0
            self.dut.bridge.mmcm_lock.value = 1
            await RisingEdge(self.dut.bridge.axi_aresetn)
        await self.train_link()
        cocotb.start_soon(self.count_requests())
        await self.host.bring_up(first_job=0)

    async def train_link(self):
        self.up.value = 0
        await ClockCycles(self.clock, 50)
        # The link cannot train while the bridge is in reset.
        assert not self.artix7 or self.dut.bridge.axi_aresetn.value == 1
        self.up.value = 1
        await ClockCycles(self.clock, 20)

    async def count_requests(self):
        while True:
            await RisingEdge(self.request)
            await RisingEdge(self.clock)
            self.requests += 1

    async def acknowledge_message(self):
        # The Artix-7's request is one clock long. The other lasts until it is acknowledged.
        assert self.request.value == (not self.artix7)
        self.sent.value = 1
        await RisingEdge(self.clock)
        self.sent.value = 0


def workload():
    work = Workload(random, base=CONSTANTS["DMA_WINDOW_BYTES"] - 0x8000)
    work.scramble(1200)
    return work


@test
async def the_card_stays_alive(dut):
    await Card(dut).power_up()
    for pin in ("pcie_clkreq_n", "hbm_cattrip"):
        assert not hasattr(dut, pin) or getattr(dut, pin).value == 0


@test
async def accesses_of_any_size_reach_the_registers(dut):
    card = Card(dut)
    await card.power_up()
    await card.host.stop()
    bar, window = card.bar, REGISTERS["Window"]
    assert REGISTERS["Completions"] == window + 4 and REGISTERS["Doorbell"] == window + 8
    for count in (1, 2, 3):
        words = [random.getrandbits(20) << 12 for _ in range(count)]
        await bar.write_dwords(window, words)
        assert await bar.read_dwords(window, count) == words
    await bar.write(window + 1, b"\xff")
    narrow = [await bar.read_dword(offset, size=2) for offset in range(0, 160, 4)]
    assert narrow[window // 4 :][:3] == words
    assert await bar.read_dwords(4, 39) == narrow[1:]


@test
async def each_batch_gets_a_message_once_msi_is_on(dut):
    card = Card(dut)
    await card.power_up()
    await card.host.run(workload())
    await ClockCycles(card.clock, 200)
    card.msi_enable.value = 1
    await ClockCycles(card.clock, 50)
    assert card.requests == 0

    # The second batch completes while the first one's message is still on its way.
    for _ in range(2):
        await card.host.run(workload())
        await ClockCycles(card.clock, 100)
        assert card.requests == 1
    for _ in range(2):
        await card.acknowledge_message()
        await ClockCycles(card.clock, 20)
        assert card.requests == 2


@test
async def losing_the_link_resets_the_bridge_and_the_device(dut):
    card = Card(dut)
    await card.power_up()
    assert (await card.host.state())["running"]
    training = cocotb.start_soon(card.train_link())
    await ClockCycles(card.clock, 20)
    assert dut.bridge.axi_aresetn.value == 0
    await training
    assert not (await card.host.state())["running"]
    await card.host.bring_up(first_job=5)
    await card.host.run(workload())
