//! How far a job's buffers reach.

use crate::layout::Kind;
use crate::layout::signals::DescriptorBits;
use crate::parts::prelude::*;

/// The clocks for which the descriptor must stand before the outputs hold.
pub(super) const EXTENT_CLOCKS: usize = 6;

#[derive(LogicBlock, Default)]
pub(super) struct Extent {
    pub clock: Signal<In, Domain>,
    pub job: Signal<In, DescriptorBits>,
    /// One symbol of the region in one layer.
    pub row_bytes: Signal<Out, Bits<15>>,
    /// From the first row of samples to the end of the last, for the kinds that have rows.
    pub rows_bytes: Signal<Out, Bits<29>>,
    /// The length of the map, if the job has one.
    pub map_bytes: Signal<Out, Bits<10>>,
    /// The input, the output and the map end within the window, in bits 0, 1 and 2.
    pub in_window: Signal<Out, Bits<3>>,
    row: Reg<Bits<15>>,
    has_grid: Reg<Bit>,
    symbol_pitch: Reg<Bits<24>>,
    more_symbols: Reg<Bits<4>>,
    more_layers: Reg<Bits<3>>,
    over_symbols: Product<29>,
    over_layers: Product<29>,
    last_row: Reg<Bits<29>>,
    rows: Reg<Bits<29>>,
    map_bits: Product<13>,
    map: Reg<Bits<10>>,
    ends: Array<Reg<Bits<33>>, 3>,
    fits: Signal<Local, Bits<3>>,
    fitting: Reg<Bits<3>>,
}

impl Logic for Extent {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, over_symbols, over_layers, map_bits);
        dff_setup!(self, clock, row, has_grid, symbol_pitch, more_symbols, more_layers, last_row);
        dff_setup!(self, clock, rows, map, fitting, ends[0], ends[1], ends[2]);
        self.row.d.next = (bit_cast::<15, 9>(self.job.val().size) << 5)
            + (bit_cast::<15, 9>(self.job.val().size) << 4);
        self.has_grid.d.next =
            (self.job.val().kind == Kind::Pdsch) | (self.job.val().kind == Kind::Gather);

        self.symbol_pitch.d.next = bit_cast::<24, 15>(self.row.q.val());
        self.more_layers.d.next = 0.into();
        if self.has_grid.q.val() {
            self.symbol_pitch.d.next = self.job.val().symbol_pitch;
            self.more_layers.d.next = self.job.val().layers - 1;
        }
        self.more_symbols.d.next = self.job.val().symbols - 1;
        if self.job.val().kind == Kind::Dmrs {
            self.more_symbols.d.next = 0.into();
        }
        self.over_symbols.advance.next = true;
        self.over_symbols.factor.next = bit_cast::<29, 24>(self.symbol_pitch.q.val());
        self.over_symbols.times.next = self.more_symbols.q.val();
        self.over_layers.advance.next = true;
        self.over_layers.factor.next = bit_cast::<29, 24>(self.job.val().layer_pitch);
        self.over_layers.times.next = bit_cast::<4, 3>(self.more_layers.q.val() & 3);
        self.last_row.d.next = self.over_symbols.product.val() + self.over_layers.product.val();
        self.rows.d.next = self.last_row.q.val() + bit_cast::<29, 15>(self.row.q.val());

        self.map_bits.advance.next = true;
        self.map_bits.factor.next = bit_cast::<13, 9>(self.job.val().vrbs);
        self.map_bits.times.next = self.job.val().symbols;
        self.map.d.next = 0.into();
        if self.has_grid.q.val() & self.job.val().has_map {
            self.map.d.next = (self.map_bits.product.val() + 7).get_bits::<10>(3);
        }

        self.ends[0].d.next = bit_cast::<33, 32>(self.job.val().input)
            + bit_cast::<33, 24>(self.job.val().input_bytes);
        self.ends[1].d.next = bit_cast::<33, 32>(self.job.val().output)
            + bit_cast::<33, 24>(self.job.val().output_bytes);
        self.ends[2].d.next =
            bit_cast::<33, 32>(self.job.val().map) + bit_cast::<33, 10>(self.map.q.val());
        self.fits.next = 0.into();
        for i in 0..3 {
            self.fits.next = self.fits.val().replace_bit(
                i,
                !self.ends[i].q.val().get_bit(32) | !self.ends[i].q.val().get_bits::<24>(0).any(),
            );
        }
        self.fitting.d.next = self.fits.val();

        self.row_bytes.next = self.row.q.val();
        self.rows_bytes.next = self.rows.q.val();
        self.map_bytes.next = self.map.q.val();
        self.in_window.next = self.fitting.q.val();
    }
}
