"""What every bench uses."""

import logging
import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge


def pause_at_random(*channels):
    def pauses(rng):
        while True:
            chance = rng.choice([0, 0, 0.3, 0.8])
            yield from (rng.random() < chance for _ in range(rng.randint(1, 40)))

    for channel in channels:
        channel.set_pause_generator(pauses(random.Random(random.getrandbits(32))))


def axi_channels(model):
    write, read = model.write_if, model.read_if
    return [write.aw_channel, write.w_channel, write.b_channel, read.ar_channel, read.r_channel]


def start_clock(dut, clock):
    # The bus models report every transfer otherwise.
    logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.WARNING)
    Clock(clock, 4, "ns").start(start_high=False)


async def reset(dut):
    dut.rst.value = 1
    await ClockCycles(dut.clk, 4)
    dut.rst.value = 0
    await RisingEdge(dut.clk)


def forbid_unknown(clock, signals):
    """Fails the test if a control signal is ever X. The bus models see to valid data."""

    async def watch(signal):
        while True:
            if not signal.value.is_resolvable:
                await RisingEdge(clock)
                assert signal.value.is_resolvable, f"{signal._name} is {signal.value}"
            await signal.value_change

    for signal in signals:
        cocotb.start_soon(watch(signal))
