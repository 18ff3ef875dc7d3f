"""The tables of docs/registers.md, which is all that the benches know of the device's layout."""

import re
from pathlib import Path

PAGE = (Path(__file__).resolve().parents[2] / "docs/registers.md").read_text()


def table(name):
    lines = re.search(rf"<!-- generated: {name} -->\n(.*?)<!-- end -->", PAGE, re.DOTALL)[1]
    return [[cell.strip(" `") for cell in line.split("|")[1:]] for line in lines.splitlines()[2:]]


def codes(name):
    return {row[1]: int(row[0], 0) for row in table(name)}


class Record:
    """Named fields in little-endian words."""

    def __init__(self, name):
        self.fields = {}
        for word, bits, field, *_ in table(name):
            high, low = int(bits.split(":")[0]), int(bits.split(":")[-1])
            self.fields[field] = (32 * int(word) + low, high - low + 1)
        self.size = sum(width for _, width in self.fields.values()) // 8

    def pack(self, **values):
        number = 0
        for field, value in values.items():
            position, width = self.fields[field]
            assert 0 <= value < 2**width, f"{field} cannot be {value}"
            number |= value << position
        return number.to_bytes(self.size, "little")

    def unpack(self, data):
        number = int.from_bytes(data, "little")
        return {name: (number >> at) % 2**width for name, (at, width) in self.fields.items()}


CONSTANTS = {row[0]: int(row[1], 0) for row in table("constants")}
REGISTERS, KINDS, STATUSES = map(codes, ["registers", "kinds", "statuses"])
CONTROL, STATE, DESCRIPTOR, COMPLETION = map(
    Record, ["control", "state", "descriptor", "completion"]
)
