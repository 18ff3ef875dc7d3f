"""TS 38.211, one bit and one sample at a time. A sample is a pair (I, Q), with 1.0 = 2^14."""

import struct
from dataclasses import dataclass
from math import sqrt

ZERO = (0, 0)


def gold(c_init, length):
    """Clause 5.2.1."""
    x1, x2 = [1] + [0] * 30, [c_init >> i & 1 for i in range(31)]
    for n in range(1600 + length):
        x1.append(x1[n + 3] ^ x1[n])
        x2.append(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n])
    return [x1[n + 1600] ^ x2[n + 1600] for n in range(length)]


def scramble(c_init, bits):
    """Clause 7.3.1.1."""
    return [b ^ c for b, c in zip(bits, gold(c_init, len(bits)), strict=True)]


def descramble_llrs(c_init, llrs):
    signed = struct.unpack(f"{len(llrs)}b", llrs)
    pairs = zip(signed, gold(c_init, len(llrs)), strict=True)
    return struct.pack(f"{len(llrs)}b", *(min(-llr, 127) if c else llr for llr, c in pairs))


def modulate(bits):
    """Clause 5.1: the symbol of 2, 4, 6, 8 or 10 bits."""

    def level(first, *rest):
        return (1 - 2 * first) * (2 ** len(rest) - level(*rest) if rest else 1)

    norm = {2: 2, 4: 10, 6: 42, 8: 170, 10: 682}[len(bits)]
    return tuple(round(2**14 * level(*bits[part::2]) / sqrt(norm)) for part in (0, 1))


def vrb_to_prb(start, size, bundle):
    """Clause 7.3.1.6: the PRB of each VRB. A bundle size of 0 means no interleaving."""
    if bundle == 0:
        return list(range(size))
    bundles = [[] for _ in range((size + start % bundle + bundle - 1) // bundle)]
    for block in range(size):
        bundles[(block + start % bundle) // bundle].append(block)
    columns = len(bundles) // 2
    order = [j % 2 * columns + j // 2 for j in range(len(bundles) - 1)] + [-1]
    return [block for f in order for block in bundles[f]]


def interleave(blocks, start, bundle, to_virtual):
    prbs = vrb_to_prb(start, len(blocks), bundle)
    return [blocks[prbs[n] if to_virtual else prbs.index(n)] for n in range(len(blocks))]


def cdm_group_of_subcarrier(k, type2):
    """Tables 7.4.1.1.2-1 and -2."""
    return k % 6 // 2 if type2 else k % 2


def cdm_group_of_port(port, type2):
    return port // 2 % (3 if type2 else 2)


def dmrs(c_init, type2, port, second, amplitude, start, size):
    """Clause 7.4.1.1: one symbol's blocks from `start`, zero between the port's pilots."""
    c = gold(c_init, 12 * (start + size))
    w_t = -1 if second and port >= (6 if type2 else 4) else 1
    samples = []
    for k in range(12 * start, 12 * (start + size)):
        n, k_prime = (k // 6, k % 2) if type2 else (k // 4, k % 4 // 2)
        m = 2 * n + k_prime
        weight = amplitude * w_t * (-1 if port % 2 and k_prime else 1)
        pilot = (weight * (1 - 2 * c[2 * m]), weight * (1 - 2 * c[2 * m + 1]))
        used = cdm_group_of_subcarrier(k, type2) == cdm_group_of_port(port, type2)
        samples.append(pilot if used else ZERO)
    return samples


@dataclass
class Pdsch:
    """One codeword's allocation."""

    c_init: int
    modulation: int
    ports: list  # Of each layer, less 1000.
    start: int
    size: int
    bundle: int
    vrbs: dict  # The VRBs that it uses in each of its symbols.
    type2: bool
    double: bool
    dmrs_symbols: list
    cdm_groups: int
    amplitude: int
    slot: int
    identities: list  # N_ID and n_SCID of each CDM group.

    def dmrs_c_init(self, group, symbol):
        """Clause 7.4.1.1.1."""
        n_id, n_scid = self.identities[group]
        return (2**17 * (14 * self.slot + symbol + 1) * (2 * n_id + 1) + 2 * n_id + n_scid) % 2**31

    def data_elements(self):
        """Clause 7.3.1.5: the symbol, PRB and subcarrier of each of a layer's modulation symbols."""
        prbs = vrb_to_prb(self.start, self.size, self.bundle)
        return [
            (symbol, prbs[vrb], k)
            for symbol, vrbs in self.vrbs.items()
            for vrb in vrbs
            for k in range(12)
            if symbol not in self.dmrs_symbols
            or cdm_group_of_subcarrier(k, self.type2) >= self.cdm_groups
        ]

    def codeword_bits(self):
        return len(self.data_elements()) * len(self.ports) * self.modulation

    def pilots(self, port, symbol):
        if symbol not in self.dmrs_symbols:
            return [ZERO] * 12 * self.size
        c_init = self.dmrs_c_init(cdm_group_of_port(port, self.type2), symbol)
        second = self.double and self.dmrs_symbols.index(symbol) % 2
        return dmrs(c_init, self.type2, port, second, self.amplitude, self.start, self.size)

    def blocks(self, codeword):
        """The 12 samples of each layer, symbol and PRB that the PDSCH uses."""
        prbs = vrb_to_prb(self.start, self.size, self.bundle)
        blocks = {}
        for layer, port in enumerate(self.ports):
            for symbol, vrbs in self.vrbs.items():
                pilots = self.pilots(port, symbol)
                for prb in (prbs[vrb] for vrb in vrbs):
                    blocks[layer, symbol, prb] = pilots[12 * prb : 12 * prb + 12]
        symbols = iter(chunks(scramble(self.c_init, codeword), self.modulation))
        for symbol, prb, k in self.data_elements():
            for layer in range(len(self.ports)):
                blocks[layer, symbol, prb][k] = modulate(next(symbols))
        return blocks

    def span(self):
        """The VRBs from the first to the last that it uses."""
        used = [vrb for vrbs in self.vrbs.values() for vrb in vrbs]
        return range(min(used), max(used) + 1)

    def used(self):
        """The hardware's map of the span."""
        return [vrb in vrbs for vrbs in self.vrbs.values() for vrb in self.span()]

    def place_fields(self):
        """Where its data lies, under the names that the core and the descriptor share."""
        return {
            "start": self.start,
            "size": self.size,
            "bundle": self.bundle,
            "layers": len(self.ports),
            "first_vrb": self.span()[0],
            "vrbs": len(self.span()),
            "first_symbol": min(self.vrbs),
            "symbols": len(self.vrbs),
            "dmrs_type2": self.type2,
            "cdm_groups": self.cdm_groups,
            "dmrs_symbols": sum(1 << symbol for symbol in self.dmrs_symbols),
        }

    def signal_fields(self):
        """What else a transmitter needs."""
        return {
            "c_init": self.c_init,
            "modulation": self.modulation,
            "ports": sum(port << 4 * layer for layer, port in enumerate(self.ports)),
            "dmrs_double": self.double,
            "dmrs_amplitude": self.amplitude,
            **{f"dmrs_c_init{group}": self.dmrs_c_init(group, 0) for group in range(3)},
        }


def random_pdsch(rng, modulation, layers, with_holes):
    """A small allocation. Without holes it uses one run of VRBs in all its symbols."""
    type2, double = rng.random() < 0.5, rng.random() < 0.5
    most_groups = 3 if type2 else 2
    groups = rng.randint(1 if double or layers < 3 else 2, most_groups)
    ports = range(2 * most_groups * (2 if double else 1))
    ports = rng.sample([port for port in ports if cdm_group_of_port(port, type2) < groups], layers)
    size = rng.randint(1, 20)
    first = rng.randrange(size)
    span = range(first, rng.randint(first + 1, size))
    first_symbol = rng.randint(0, 9)
    symbols = range(first_symbol, first_symbol + rng.randint(3, 5))
    vrbs = {s: [v for v in span if not with_holes or rng.random() < 0.7] for s in symbols}
    vrbs[symbols[-1]] = list(span)
    pilot = first_symbol + rng.randint(0, len(symbols) - 3)
    return Pdsch(
        c_init=rng.getrandbits(31),
        modulation=modulation,
        ports=ports,
        start=rng.choice([rng.randrange(8), rng.randrange(2474 - size)]),
        size=size,
        bundle=rng.choice([0, 2, 4]),
        vrbs=vrbs,
        type2=type2,
        double=double,
        dmrs_symbols=[pilot, pilot + 1] if double else [pilot],
        cdm_groups=groups,
        amplitude=round(2**14 * sqrt(groups / 2)),
        slot=rng.randrange(80),
        identities=[(rng.getrandbits(16), rng.getrandbits(1)) for _ in range(3)],
    )


def random_dmrs(rng, type2):
    """Arguments for `dmrs`."""
    return {
        "c_init": rng.getrandbits(31),
        "type2": type2,
        "port": rng.randrange(12 if type2 else 8),
        "second": rng.getrandbits(1),
        "amplitude": rng.choice([11585, 16384, 20066]),
        "start": rng.choice([rng.randrange(4), rng.randrange(2460)]),
        "size": rng.randint(1, 9),
    }


def random_llrs(rng, length):
    return bytes(rng.choice([0x80, 0x7F, 0, *rng.randbytes(3)]) for _ in range(length))


def random_bits(rng, length):
    return [rng.getrandbits(1) for _ in range(length)]


def chunks(items, length):
    return [items[n : n + length] for n in range(0, len(items), length)]


def pack_bits(bits):
    """Most significant first, with zeros after the last."""
    return bytes(sum(b << 7 - i for i, b in enumerate(byte)) for byte in chunks(bits, 8))


def pack_samples(samples):
    return b"".join(struct.pack("<hh", *sample) for sample in samples)
