//! Block RAM, as the Verilog from which every synthesiser infers it.

use super::prelude::*;
use super::register::Edge;

record! {
    struct Address[const A: usize][A] { enable: Bit, address: Bits<A> }
}

record! {
    /// A word that stays one vector in Verilog, even if it is a record.
    struct Packed[T: Synth][T] { word: T }
}

/// 2^`A` words, with one port to write and one to read.
///
/// `loaded` changes a clock after a read and holds until the next. It is slow to leave the RAM, so
/// a register should follow at once. Reading a word in the clock that writes it gives any value.
#[derive(LogicBlock, Default)]
pub(crate) struct Ram<T: Synth, const A: usize> {
    pub clock: Signal<In, Domain>,
    pub write: Signal<In, Address<A>>,
    pub stored: Signal<In, Packed<T>>,
    pub read: Signal<In, Address<A>>,
    pub loaded: Signal<Out, Packed<T>>,
    _words: std::collections::HashMap<usize, Packed<T>>,
    _edge: Edge,
}

impl<T: Synth, const A: usize> Logic for Ram<T, A> {
    fn update(&mut self) {
        let (read, write) = (self.read.val(), self.write.val());
        if self._edge.rises(self.clock.val()) {
            if read.enable {
                let word = self._words.get(&read.address.index());
                self.loaded.next = word.copied().unwrap_or_default();
            }
            if write.enable {
                self._words.insert(write.address.index(), self.stored.val());
            }
        }
    }

    fn hdl(&self) -> Verilog {
        let (top, last) = (T::BITS - 1, (1 << A) - 1);
        Verilog::Custom(format!(
            "(* ram_style = \"block\", no_rw_check *) reg [{top}:0] words [0:{last}];\n\
             reg [{top}:0] word;\n\
             always @(posedge clk) if (write_enable) words[write_address] <= stored_word;\n\
             always @(posedge clk) if (read_enable) word <= words[read_address];\n\
             assign loaded_word = word;"
        ))
    }
}
