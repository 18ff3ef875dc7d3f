//! General building blocks. None of them knows of 5G.

mod array;
mod cutter;
mod fifo;
mod lanes;
mod pair;
mod param;
mod product;
mod ram;
mod register;
mod repeat;
mod ring;
mod rotator;
mod stage;
mod stream;
mod tally;
mod xor_matrix;

pub(crate) use array::Array;
pub(crate) use cutter::{Cutter, Word};
pub(crate) use fifo::Fifo;
pub(crate) use lanes::Lanes;
pub(crate) use pair::Pair;
pub(crate) use param::{Log2, Param, Quotient};
pub(crate) use product::Product;
pub(crate) use ram::Ram;
pub(crate) use register::{Domain, PLAIN_REGISTER, RESET_REGISTER, Reg, ResetReg};
pub(crate) use repeat::Repeat;
pub(crate) use ring::Ring;
pub(crate) use rotator::{ROTATOR_STEPS, Rotator};
pub(crate) use stage::{Delay, Line, Stage};
pub(crate) use stream::{
    Accept, Beat, Handshake, Inlet, Offer, Outlet, Sink, Source, Stream, Tagged,
};
pub(crate) use tally::Tally;
pub(crate) use xor_matrix::XorMatrix;

/// What the file of a block needs.
pub(crate) mod prelude {
    pub(crate) use rust_hdl_core::prelude::{
        Bit, Bits, Constant, In, Local, Logic, LogicBlock, LogicInterface, LogicJoin, LogicLink,
        LogicState, Out, Signal, Synth, ToBits, TypeDescriptor, TypeKind, VCDValue, Verilog,
        VerilogLiteral, ast, bit_cast, bits, block, clog2, hdl_gen, logic, probe, synth,
        type_descriptor,
    };

    pub(crate) use super::register::{clock, dff_setup};
    pub(crate) use super::*;
    pub(crate) use crate::record::{Zero, record};
}
