"""Each proof holds on the emitted Verilog, and finds a fault that is planted in it."""

import re
import shutil
from pathlib import Path

import pytest
from hardware import CORES, emit_core, ports, run

HERE = Path(__file__).parent


class Circuit:
    """A core inside a file of rules, as gates. Its registers start with any value."""

    def __init__(self, core, rules, defines, prepare):
        self.directory = core.parent
        shutil.copy(HERE / rules, self.directory)
        options = " ".join(f"-D{name}={value}" for name, value in defines.items())
        script = f"""
            read_verilog {core.name}; hierarchy -top {core.stem}; proc; {prepare}
            read_verilog -sv {options} {rules}; hierarchy -check -top rules; proc; flatten
            opt_clean -purge; setundef -undriven -expose; techmap; aigmap
            write_aiger -zinit -map rules.map rules.aig
        """
        (self.directory / "gates.ys").write_text(script)
        run("yosys", "-q", "gates.ys", cwd=self.directory)

    def abc(self, rule, commands):
        """Whether the outputs of that name can never be high."""
        names = (self.directory / "rules.map").read_text()
        outputs = [int(n) for n in re.findall(rf"^output (\d+) \d+ {rule}$", names, re.MULTILINE)]
        select = f"read rules.aig; cone -s -O {min(outputs)} -R {len(outputs)}"
        log = run("yosys-abc", "-c", f"{select}; {commands}", cwd=self.directory)
        proved = re.search(r"Property proved|\bUNSATISFIABLE", log)
        refuted = re.search(r"was asserted in frame|\bSATISFIABLE", log)
        assert bool(proved) != bool(refuted), log
        return bool(proved)

    def always_holds(self, rule):
        """In every reachable state, by property-directed reachability."""
        return self.abc(rule, "pdr")

    def holds_for(self, clocks, rule):
        """Long parities defeat a SAT solver, so they are first reduced to decision diagrams."""
        return self.abc(rule, f"frames -i -F {clocks}; collapse -r; muxes; strash; orpos; dsat")


def plant(core, pattern, replacement):
    text = core.read_text()
    faulty = re.sub(pattern, replacement, text, flags=re.DOTALL)
    assert faulty != text, f"{pattern} is no longer in the Verilog"
    core.write_text(faulty)


def stream_rules(core):
    bits, connections = {"free": 0, "word": 0}, []
    for port, (direction, width) in ports(core, core.stem).items():
        if port in ("clk", "rst", "m_axis_tvalid", "m_axis_tready"):
            connections.append(f".{port}({port})")
        elif direction == "input" or port.startswith("m_axis"):
            bus = "free" if direction == "input" else "word"
            connections.append(f".{port}({bus}[{bits[bus]} +: {width}])")
            bits[bus] += width
    (core.parent / "core.vh").write_text(f"{core.stem} core ({', '.join(connections)});\n")
    # What RAMs, parities and products give becomes arbitrary: a stronger claim, proved sooner.
    abstract = "memory_collect; delete t:$mem_v2 t:$reduce_xor t:$mul"
    defines = {"FREE_BITS": bits["free"], "WORD_BITS": bits["word"]}
    return Circuit(core, "stream.v", defines, abstract)


def sequence_rules(core, width):
    cut = "flatten; expose -cut w:u_keyed.state"
    return Circuit(core, "sequence.v", {"CORE": core.stem, "W": width}, cut)


@pytest.mark.parametrize("name", CORES)
def test_stalled_output_holds_and_reset_clears_valid(tmp_path, name):
    circuit = stream_rules(emit_core(tmp_path, name))
    assert circuit.always_holds("stalled_output_holds")
    assert circuit.always_holds("reset_clears_valid")


# The scrambler ends in one register and the interleaver in a queue of two.
@pytest.mark.parametrize("name", ["scrambler", "interleaver"])
@pytest.mark.parametrize(
    ("rule", "pattern", "replacement"),
    [
        ("stalled_output_holds", r"\(m_axis_tready\)", "(1'b1)"),
        ("stalled_output_holds", r"(assign m_axis_tlast = \w+)", r"\1 & m_axis_tready"),
        ("reset_clears_valid", r"\bfilled <= 1'd0;", ""),
    ],
    ids=["ready is ignored", "last follows ready", "valid has no reset"],
)
def test_a_broken_stream_is_found(tmp_path, name, rule, pattern, replacement):
    core = emit_core(tmp_path, name)
    plant(core, pattern, replacement)
    assert not stream_rules(core).always_holds(rule)


@pytest.mark.parametrize("width", [32, 64, 128, 256, 512, 1024])
def test_the_scrambler_equals_the_generator_for_every_c_init(tmp_path, width):
    circuit = sequence_rules(emit_core(tmp_path, "scrambler", width), width)
    assert circuit.holds_for(5, "first_word")
    assert circuit.holds_for(5, "next_word")


def flip_a_tap(module):
    """The first parity of a matrix gains or loses one bit of x2."""
    return rf"module \w+_{module} .*?\^\{{", r"\g<0>x[32], "


@pytest.mark.parametrize(
    ("fault", "first_word", "next_word"),
    [
        (flip_a_tap("run_in"), False, True),
        (flip_a_tap("step"), False, False),
        (flip_a_tap("x2"), False, False),
        ((r"\.c_init\(s_axis_tuser", r"\g<0> ^ (s_axis_tuser == 31'h091A01F4)"), False, True),
    ],
    ids=["run-in", "step", "output", "one c_init in 2^31"],
)
def test_a_wrong_sequence_is_found(tmp_path, fault, first_word, next_word):
    core = emit_core(tmp_path, "scrambler", 64)
    plant(core, *fault)
    circuit = sequence_rules(core, 64)
    assert circuit.holds_for(5, "first_word") == first_word
    assert circuit.holds_for(5, "next_word") == next_word
