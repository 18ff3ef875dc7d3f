"""Random jobs of each kind, with what they must leave in memory."""

import nr
from manual import KINDS


class Workload:
    """Descriptors, and an area of host memory before and after they have run.

    The area starts random, so a byte written outside an output shows.
    """

    def __init__(self, rng, base):
        self.rng, self.base = rng, base
        self.before, self.after, self.descriptors = bytearray(), bytearray(), []

    def place(self, data):
        """Puts `data` at an address of any alignment."""
        padded = self.rng.randbytes(self.rng.randint(1, 70)) + data + self.rng.randbytes(8)
        self.before += padded
        self.after += padded
        return self.base + len(self.before) - 8 - len(data)

    def expect(self, address, data):
        self.after[address - self.base : address - self.base + len(data)] = data

    def add(self, kind, given, result, **fields):
        """A job that writes all of its output."""
        output = self.place(self.rng.randbytes(len(result)))
        self.expect(output, result)
        self.describe(kind, given, output=output, output_bytes=len(result), **fields)

    def describe(self, kind, given, **fields):
        source = {"input": self.place(given), "input_bytes": len(given)} if given else {}
        self.descriptors.append({"kind": KINDS[kind], **source, **fields})

    def gold(self, length):
        c_init = self.rng.getrandbits(31)
        result = nr.pack_bits(nr.gold(c_init, length))
        self.add("Gold", b"", result, c_init=c_init, pad_bits=-length % 8)

    def scramble(self, length):
        c_init, bits = self.rng.getrandbits(31), nr.random_bits(self.rng, length)
        result = nr.pack_bits(nr.scramble(c_init, bits))
        self.add("Scramble", nr.pack_bits(bits), result, c_init=c_init, pad_bits=-length % 8)

    def descramble_llrs(self, length):
        c_init, llrs = self.rng.getrandbits(31), nr.random_llrs(self.rng, length)
        self.add("DescrambleLlr", llrs, nr.descramble_llrs(c_init, llrs), c_init=c_init)

    def dmrs(self, type2):
        d = nr.random_dmrs(self.rng, type2)
        self.add(
            "Dmrs",
            b"",
            nr.pack_samples(nr.dmrs(**d)),
            **{name: d[name] for name in ("c_init", "start", "size")},
            dmrs_type2=type2,
            dmrs_double=d["second"],
            dmrs_amplitude=d["amplitude"],
            ports=d["port"],
        )

    def interleave(self, bundle, to_virtual):
        start, size = self.rng.randrange(2000), self.rng.randint(1, 20)
        rows = [nr.chunks(self.rng.randbytes(48 * size), 48) for _ in range(2)]
        moved = [nr.interleave(row, start, bundle, to_virtual) for row in rows]
        given, result = (b"".join(map(b"".join, grid)) for grid in (rows, moved))
        fields = {"start": start, "size": size, "bundle": bundle, "to_virtual": to_virtual}
        self.add("Interleave", given, result, symbols=len(rows), **fields)

    def pdsch(self, modulation, layers, has_map):
        pdsch = nr.random_pdsch(self.rng, modulation, layers, has_map)
        fields, grid, offset = self.allocation(pdsch, has_map)
        codeword = nr.random_bits(self.rng, pdsch.codeword_bits())
        output = self.place(grid)
        for block, samples in pdsch.blocks(codeword).items():
            self.expect(output + offset(*block), nr.pack_samples(samples))
        self.describe(
            "Pdsch",
            nr.pack_bits(codeword),
            **fields,
            **pdsch.signal_fields(),
            output=output,
            output_bytes=len(grid),
            pad_bits=-len(codeword) % 8,
        )

    def gather(self, layers, has_map):
        pdsch = nr.random_pdsch(self.rng, 2, layers, has_map)
        fields, grid, offset = self.allocation(pdsch, has_map)
        places = [
            offset(layer, symbol, prb) + 4 * k
            for symbol, prb, k in pdsch.data_elements()
            for layer in range(layers)
        ]
        self.add("Gather", grid, b"".join(grid[at : at + 4] for at in places), **fields)

    def allocation(self, pdsch, has_map):
        """The fields that say where a PDSCH lies, a random grid, and a block's offset in it."""
        symbol_pitch = 48 * pdsch.size + self.rng.choice([0, 48, 5])
        layer_pitch = symbol_pitch * len(pdsch.vrbs) + self.rng.choice([0, 96, 3])
        fields = pdsch.place_fields() | {
            "has_map": has_map,
            "map": self.place(nr.pack_bits(pdsch.used())) if has_map else 0,
            "symbol_pitch": symbol_pitch,
            "layer_pitch": layer_pitch,
        }

        def offset(layer, symbol, block):
            return layer * layer_pitch + (symbol - min(pdsch.vrbs)) * symbol_pitch + 48 * block

        grid = self.rng.randbytes(offset(len(pdsch.ports) - 1, max(pdsch.vrbs), pdsch.size))
        return fields, grid, offset
