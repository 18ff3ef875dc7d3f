//! The tree of blocks, with each one's signals and code.

use rust_hdl_core::prelude::{Atom, AtomKind, Block, Probe, TypeKind, Verilog, VerilogLiteral};

use super::names;
use crate::parts::{PLAIN_REGISTER, RESET_REGISTER};
use crate::{Direction, Port, record};

/// One block.
pub(super) struct Scope {
    pub name: String,
    pub code: Verilog,
    pub signals: Vec<Signal>,
    /// Its constants, and the variants of its signals' enumerations.
    pub constants: Vec<(String, u128)>,
    pub children: Vec<Scope>,
}

/// A port or a local signal.
pub(super) struct Signal {
    pub path: String,
    /// `None` for a local signal.
    pub direction: Option<Direction>,
    /// The names and widths of a record's fields, lowest first, or the one width of another type.
    pub fields: Vec<(Option<String>, usize)>,
}

impl Signal {
    /// The nets that carry it, if it is called `path`.
    pub fn nets(&self, path: &str) -> Vec<(String, usize)> {
        let net =
            |(field, width): &(Option<String>, _)| (names::net(path, field.as_deref()), *width);
        self.fields.iter().map(net).collect()
    }
}

impl Scope {
    pub fn of(block: &dyn Block) -> Self {
        let mut walk = Walk::default();
        block.accept("top", &mut walk);
        walk.open.pop().expect("a block opens a scope")
    }

    pub fn ports(&self) -> impl Iterator<Item = Port> {
        self.signals.iter().flat_map(|signal| {
            let nets = signal.nets(&signal.path).into_iter();
            nets.filter_map(|(name, width)| {
                Some(Port { name, width, direction: signal.direction? })
            })
        })
    }

    /// For a register, which becomes part of its parent's module: whether it has a reset.
    pub fn register(&self) -> Option<bool> {
        match &self.code {
            Verilog::Custom(text) if text == PLAIN_REGISTER => Some(false),
            Verilog::Custom(text) if text == RESET_REGISTER => Some(true),
            _ => None,
        }
    }
}

/// The number that a literal stands for.
pub(super) fn value(literal: &VerilogLiteral) -> u128 {
    let text = format!("{literal:x}");
    let digits = text.split_once("'h").and_then(|(_, hex)| u128::from_str_radix(hex, 16).ok());
    digits.unwrap_or_else(|| panic!("{text} is not a number below 2^128"))
}

#[derive(Default)]
struct Walk {
    open: Vec<Scope>,
    interfaces: Vec<String>,
}

impl Probe for Walk {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        let (signals, constants, children) = Default::default();
        self.open.push(Scope {
            name: name.into(),
            code: block.hdl(),
            signals,
            constants,
            children,
        });
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        if let Some(parent) = self.open.len().checked_sub(2) {
            let child = self.open.remove(parent + 1);
            self.open[parent].children.push(child);
        }
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.interfaces.push(format!("{name}$"));
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.interfaces.pop();
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let scope = self.open.last_mut().expect("a signal lies in a block");
        let path = self.interfaces.concat() + name;
        let direction = match atom.kind() {
            AtomKind::Constant => return scope.constants.push((path, value(&atom.verilog()))),
            AtomKind::InputParameter => Some(Direction::Input),
            AtomKind::OutputParameter => Some(Direction::Output),
            _ => None,
        };
        let kind = atom.descriptor().kind;
        if let TypeKind::Enum(variants) = &kind {
            scope.constants.extend(variants.iter().map(|name| name.replace("::", "$")).zip(0..));
        }
        let fields = match kind {
            TypeKind::Composite(fields) => {
                fields.into_iter().map(|f| (Some(f.fieldname), record::width(&f.kind))).collect()
            }
            _ => vec![(None, atom.bits())],
        };
        scope.signals.push(Signal { path, direction, fields });
    }
}
