//! The addresses of a grid's rows.

use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

/// Steps through a job's layers, then its symbols.
#[derive(LogicBlock, Default)]
pub(super) struct GridRows {
    pub clock: Signal<In, Domain>,
    pub job: Signal<In, DescriptorBits>,
    pub origin: Signal<In, Bits<32>>,
    /// Go to `origin`.
    pub restart: Signal<In, Bit>,
    pub step: Signal<In, Bit>,
    pub address: Signal<Out, Bits<32>>,
    pub last: Signal<Out, Bit>,
    row: Reg<Bits<32>>,
    symbol: Reg<Bits<32>>,
    layers_left: Reg<Bits<3>>,
    symbols_left: Reg<Bits<4>>,
}

impl Logic for GridRows {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, row, symbol, layers_left, symbols_left);
        self.address.next = self.row.q.val();
        self.last.next = (self.layers_left.q.val() == 1) & (self.symbols_left.q.val() == 1);
        if self.restart.val() {
            self.row.d.next = self.origin.val();
            self.symbol.d.next = self.origin.val();
            self.layers_left.d.next = self.job.val().layers;
            self.symbols_left.d.next = self.job.val().symbols;
        } else if self.step.val() {
            if self.layers_left.q.val() == 1 {
                self.row.d.next =
                    self.symbol.q.val() + bit_cast::<32, 24>(self.job.val().symbol_pitch);
                self.symbol.d.next =
                    self.symbol.q.val() + bit_cast::<32, 24>(self.job.val().symbol_pitch);
                self.layers_left.d.next = self.job.val().layers;
                self.symbols_left.d.next = self.symbols_left.q.val() - 1;
            } else {
                self.row.d.next = self.row.q.val() + bit_cast::<32, 24>(self.job.val().layer_pitch);
                self.layers_left.d.next = self.layers_left.q.val() - 1;
            }
        }
    }
}
