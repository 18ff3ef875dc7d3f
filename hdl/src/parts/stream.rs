//! The one handshake that joins all blocks: a word moves when `valid` and `ready` are both high.

use super::prelude::*;

/// Where a stream enters a block.
#[derive(LogicInterface, Default)]
#[join = "Source"]
pub(crate) struct Sink<T: Synth> {
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub word: Signal<In, T>,
}

/// Where a stream leaves a block.
#[derive(LogicInterface, Default)]
#[join = "Sink"]
pub(crate) struct Source<T: Synth> {
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub word: Signal<Out, T>,
}

record! {
    /// A word of `W` bits, which are `B` bytes, of AXI4-Stream.
    struct Beat[const W: usize, const B: usize][W, B] { data: Bits<W>, keep: Bits<B>, last: Bit }
}

record! {
    /// A [`Beat`] with the parameters of its block, which count in the block's first word.
    struct Tagged[const W: usize, const B: usize, U: Synth][W, B, U] {
        data: Bits<W>,
        keep: Bits<B>,
        last: Bit,
        user: U,
    }
}

/// Declares a way to connect streams, which unlike RustHDL's own needs no type spelt out.
///
/// RustHDL takes any function whose name begins with `join` or `link` for a connection, and asks
/// its type's `join_hdl` or `link_hdl` for the wires.
macro_rules! connection {
    ($(#[$doc:meta])* $name:ident::$call:ident($from:ident<$t:ident>, $to:ident<$u:ident>)
        <$($word:ident),+> = $how:ident / $hdl:ident [$($signal:ident),+]) => {
        $(#[$doc])*
        pub(crate) struct $name;

        impl $name {
            pub fn $call<$($word: Synth),+>(from: &mut $from<$t>, to: &mut $to<$u>) {
                $(from.$signal.$how(&mut to.$signal);)+
            }

            pub fn $hdl(path: &str, from: &str, to: &str) -> Vec<ast::VerilogLink> {
                let mut wires = $from::<Bit>::$hdl(path, from, to);
                wires.truncate([$(stringify!($signal)),+].len());
                wires
            }
        }
    };
}

connection! {
    /// Leads one child's source into another's sink.
    Stream::join(Source<T>, Sink<T>) <T> = join / join_hdl [valid, ready, word]
}
connection! {
    /// Makes a block's sink that of a child.
    Inlet::link(Sink<T>, Sink<T>) <T> = link / link_hdl [valid, ready, word]
}
connection! {
    /// Makes a block's source that of a child.
    Outlet::link(Source<T>, Source<T>) <T> = link / link_hdl [valid, ready, word]
}
connection! {
    /// As [`Stream`], for a word that changes on the way: the block assigns it.
    Handshake::join(Source<T>, Sink<U>) <T, U> = join / join_hdl [valid, ready]
}
connection! {
    /// As [`Inlet`], for a word that changes on the way.
    Accept::linked(Sink<T>, Sink<U>) <T, U> = link / link_hdl [valid, ready]
}
connection! {
    /// As [`Outlet`], for a word that changes on the way.
    Offer::linked(Source<T>, Source<U>) <T, U> = link / link_hdl [valid, ready]
}
