"""Each core between AXI4-Stream models that pause at random. A test is named after its core."""

import os
import random
import re
from pathlib import Path

import cocotb
import nr
from bench import forbid_unknown, pause_at_random, reset, start_clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

test = cocotb.test(timeout_time=200, timeout_unit="us")


def fields(port):
    """Each field's lowest bit and width, from the comment at the top of the emitted file."""
    verilog = Path(os.environ["VERILOG"]).read_text()
    rows = re.findall(rf"^// +{port}\[(\d+):(\d+)\] +(\w+)", verilog, re.MULTILINE)
    return {name: (int(low), int(high) + 1 - int(low)) for high, low, name in rows}


def pack(port, values):
    layout = fields(port)
    return sum(value << layout[name][0] for name, value in values.items())


def lowest_first(bits, word_bits=8):
    """Bytes, filled up to whole words."""
    words = -(-len(bits) // word_bits)
    return sum(bit << n for n, bit in enumerate(bits)).to_bytes(words * word_bits // 8, "little")


class Core:
    def __init__(self, dut):
        self.dut, self.width = dut, len(dut.m_axis_tdata)
        self.commanded = not hasattr(dut, "s_axis_tuser")
        start_clock(dut, dut.clk)
        self.source = self.model(AxiStreamSource, "s_axis", whole_words=self.commanded)
        self.sink = self.model(AxiStreamSink, "m_axis")
        self.expected = []

    def model(self, kind, prefix, whole_words=False):
        bus, lanes = AxiStreamBus.from_prefix(self.dut, prefix), 1 if whole_words else None
        model = kind(bus, self.dut.clk, self.dut.rst, byte_lanes=lanes)
        pause_at_random(model)
        return model

    async def start(self):
        await reset(self.dut)
        forbid_unknown(self.dut.clk, [self.dut.s_axis_tready, self.dut.m_axis_tvalid])
        return self

    def send(self, data=None, **parameters):
        """Queues a block. After its first word, `tuser` is noise."""
        if self.commanded:
            self.source.send_nowait([pack("s_axis_tdata", parameters)])
            return
        user = [random.getrandbits(len(self.dut.s_axis_tuser))] * len(data)
        first = min(len(data), self.source.byte_lanes)
        user[:first] = [pack("s_axis_tuser", parameters)] * first
        self.source.send_nowait(AxiStreamFrame(data, tuser=user))

    def byte_lengths(self):
        word = self.width // 8
        return [1, word - 1, word, word + 1, 1, 2 * word, 40 * word + 3, word]

    async def check(self):
        for number, expected in enumerate(self.expected):
            assert bytes((await self.sink.recv()).tdata) == expected, f"block {number}"
        await self.check_idle()

    async def check_idle(self):
        await ClockCycles(self.dut.clk, 100)
        assert self.source.idle() and self.sink.empty() and self.sink.idle()


@test
async def gold(dut):
    core = await Core(dut).start()
    for words in (1, 2, 0, 1, 40, 3):
        c_init = random.getrandbits(31)
        core.send(c_init=c_init, words=words)
        if words:
            core.expected.append(lowest_first(nr.gold(c_init, words * core.width)))
    await core.check()


@test
async def scrambler(dut):
    core = await Core(dut).start()
    for length in core.byte_lengths():
        c_init, bits = random.getrandbits(31), nr.random_bits(random, 8 * length)
        core.send(lowest_first(bits), c_init=c_init)
        core.expected.append(lowest_first(nr.scramble(c_init, bits)))
    await core.check()


@test
async def llr_descrambler(dut):
    core = await Core(dut).start()
    for length in core.byte_lengths():
        c_init, llrs = random.getrandbits(31), nr.random_llrs(random, length)
        core.send(llrs, c_init=c_init)
        core.expected.append(nr.descramble_llrs(c_init, llrs))
    await core.check()


@test
async def dmrs(dut):
    core = await Core(dut).start()
    for number in range(16):
        case = nr.random_dmrs(random, type2=number % 2)
        core.expected.append(nr.pack_samples(nr.dmrs(**case)))
        core.send(dmrs_type2=case.pop("type2"), dmrs_amplitude=case.pop("amplitude"), **case)
    await core.check()


@test
async def interleaver(dut):
    core = await Core(dut).start()
    sizes = {2: [1, 10, 3, 275, 22], 4: [2, 14, 7, 13, 31], 0: [9]}
    for number, (bundle, size) in enumerate((b, s) for b in sizes for s in sizes[b]):
        case = {"start": random.randrange(2000), "bundle": bundle, "to_virtual": number % 2}
        row = random.randbytes(48 * size)
        core.send(row, size=size, **case)
        core.expected.append(b"".join(nr.interleave(nr.chunks(row, 48), **case)))
    await core.check()


@test
async def pdsch(dut):
    core = Core(dut)
    maps = core.model(AxiStreamSource, "s_axis_map")
    await core.start()
    cases = []
    for number in range(20):
        has_map = number % 3 == 1
        case = nr.random_pdsch(random, 2 + 2 * (number % 5), 1 + number % 4, has_map)
        codeword = nr.random_bits(random, case.codeword_bits())
        core.send(
            lowest_first(codeword, len(dut.s_axis_tdata)),
            **case.place_fields(),
            **case.signal_fields(),
            has_map=has_map,
            length=len(codeword),
        )
        if has_map:
            maps.send_nowait(lowest_first(case.used(), 32))
        cases.append((case, case.blocks(codeword)))

    position = fields("m_axis_tuser")
    for case, expected in cases:
        frame = await core.sink.recv(compact=False)
        places = []
        for at in range(0, len(frame.tdata), 48):
            user = {n: (frame.tuser[at + 47] >> low) % 2**w for n, (low, w) in position.items()}
            assert not user["wrong_length"], case
            place = (user["layer"], user["symbol"], user["prb"])
            samples = [nr.ZERO] * 12 if user["unused"] else expected.pop(place)
            assert bytes(frame.tdata[at : at + 48]) == nr.pack_samples(samples), (case, place)
            places.append((user["symbol"], user["layer"], user["prb"]))
        assert not expected, case
        assert places == sorted(set(places)), case
    await core.check_idle()
    assert maps.idle()
