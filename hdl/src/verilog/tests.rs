//! The printer and the primitives: Icarus must give what RustHDL's own simulator gives.

use std::process::Command;

use super::emit;
use crate::parts::prelude::*;

/// A block with the ports `clock`, `given` and `answer`.
trait Subject: block::Block + Default {
    fn drive(&mut self, clock: Domain, given: u64);
    fn answer(&self) -> u64;
}

macro_rules! subject {
    ($name:ident { $($field:ident: $type:ty),* }) => {
        #[derive(LogicBlock, Default)]
        struct $name {
            clock: Signal<In, Domain>,
            given: Signal<In, Bits<32>>,
            answer: Signal<Out, Bits<32>>,
            $($field: $type),*
        }

        impl Subject for $name {
            fn drive(&mut self, clock: Domain, given: u64) {
                (self.clock.next, self.given.next) = (clock, given.into());
                for _ in 0..10 {
                    block::Block::update_all(self);
                }
            }

            fn answer(&self) -> u64 {
                self.answer.val().to_u64()
            }
        }
    };
}

/// Compares the answers after each clock, the first of which is under reset.
fn agrees<S: Subject>(inputs: impl Iterator<Item = u32>) {
    let (mut subject, mut steps, mut expected) = (S::default(), String::new(), String::new());
    for (n, given) in inputs.enumerate() {
        for high in [false, true] {
            subject.drive(Domain { clk: high.into(), rst: n == 0 }, given.into());
        }
        expected += &format!("{:08x}\n", subject.answer());
        steps += &format!("given = {given}; #1 clk = 1; #1 clk = 0; rst = 0; $displayh(answer);\n");
    }
    let bench = format!(
        "module bench; reg clk = 0, rst = 1; reg [31:0] given; wire [31:0] answer;\n\
         subject subject(clk, rst, given, answer); initial begin\n{steps}end endmodule\n"
    );
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("all.v"), emit::<S>("subject", "").verilog + &bench)
        .unwrap();
    let run = |program, argument| {
        let output = Command::new(program).arg(argument).current_dir(&directory).output();
        let output = output.expect("this test needs Icarus Verilog: apt install iverilog");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", "all.v");
    assert_eq!(run("vvp", "a.out"), expected);
}

fn random() -> impl Iterator<Item = u32> {
    let mut rng = fastrand::Rng::with_seed(1);
    std::iter::repeat_with(move || rng.u32(..)).take(500)
}

subject!(Pitfalls { a: Signal<Local, Bits<8>>, b: Signal<Local, Bits<8>>, flags: Signal<Local, Bits<32>> });

impl Logic for Pitfalls {
    #[hdl_gen]
    fn update(&mut self) {
        self.a.next = self.given.val().get_bits::<8>(0);
        self.b.next = self.given.val().get_bits::<8>(8);
        self.flags.next = bits::<32>(0)
            .replace_bit(0, self.a.val() & self.b.val() == self.b.val())
            .replace_bit(1, (self.a.val() + self.b.val()) > 100)
            .replace_bit(2, self.a.val().get_bit((self.b.val() & 7).index()));
        self.answer.next = self.flags.val()
            | (bit_cast::<32, 8>(self.a.val() + self.b.val()) << 4)
            | (bit_cast::<32, 8>(!self.a.val()) << 16)
            | (self.a.val().get_bits::<32>(5) << 26);
    }
}

#[test]
fn precedence_and_widths_are_those_of_rust() {
    agrees::<Pitfalls>(random().chain([72 << 8 | 200]));
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Mode {
    Add,
    Flip,
    Hold,
}

subject!(Machine { mode: ResetReg<Mode>, total: ResetReg<Bits<32>> });

impl Logic for Machine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, mode, total);
        self.answer.next = self.total.q.val();
        match self.mode.q.val() {
            Mode::Add => {
                self.total.d.next = self.total.q.val() + self.given.val() + true;
                self.mode.d.next = Mode::Flip;
            }
            Mode::Flip => {
                self.total.d.next = !self.total.q.val();
                self.answer.next = self.answer.val() >> 3;
            }
            Mode::Hold => self.mode.d.next = Mode::Add,
        }
        if self.given.val().get_bits::<2>(0).all() {
            self.mode.d.next = Mode::Hold;
        }
    }
}

#[test]
fn the_last_assignment_wins_and_registers_hold() {
    agrees::<Machine>(random());
}

subject!(Memory { ram: Ram<Bits<16>, 3> });

impl Logic for Memory {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram);
        self.ram.write.next.address = self.given.val().get_bits::<3>(0);
        self.ram.write.next.enable = self.given.val().get_bit(3);
        self.ram.read.next.address = self.given.val().get_bits::<3>(4);
        self.ram.read.next.enable = self.given.val().get_bit(7);
        self.ram.stored.next.word = self.given.val().get_bits::<16>(16);
        self.answer.next = 0.into();
        if self.given.val().get_bit(8) {
            self.answer.next = bit_cast::<32, 16>(self.ram.loaded.val().word);
        }
    }
}

#[test]
fn the_ram_template_is_its_model() {
    // Nothing is looked at until every word was written and one was read.
    let fill = (0..8).map(|address| 0b1000 | address).chain([1 << 7]);
    agrees::<Memory>(fill.chain(random().map(|given| given | 1 << 8)));
}

#[derive(LogicBlock)]
struct Parities {
    x: Signal<In, Bits<32>>,
    y: Signal<Out, Bits<32>>,
    matrix: XorMatrix<32, 32>,
}

impl Default for Parities {
    fn default() -> Self {
        let rows = [1, u32::MAX].into_iter().chain(random().take(25)).map(u64::from);
        Self { x: Signal::default(), y: Signal::default(), matrix: XorMatrix::new(rows) }
    }
}

impl Logic for Parities {
    #[hdl_gen]
    fn update(&mut self) {
        self.matrix.x.next = self.x.val();
        self.y.next = self.matrix.y.val();
    }
}

subject!(Matrix { parities: Parities });

impl Logic for Matrix {
    #[hdl_gen]
    fn update(&mut self) {
        self.parities.x.next = self.given.val();
        self.answer.next = self.parities.y.val();
    }
}

#[test]
fn the_xor_matrix_is_its_model() {
    agrees::<Matrix>(random());
}

#[derive(LogicBlock, Default)]
struct Latch {
    open: Signal<In, Bit>,
    held: Signal<Out, Bit>,
}

impl Logic for Latch {
    #[hdl_gen]
    fn update(&mut self) {
        if self.open.val() {
            self.held.next = true;
        }
    }
}

#[test]
#[should_panic(expected = "does not always drive held")]
fn a_latch_is_refused() {
    emit::<Latch>("latch", "");
}
