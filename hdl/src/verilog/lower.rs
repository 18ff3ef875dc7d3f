//! Runs a block's `update` on symbols: one expression for each net, and what the registers do.

use std::collections::{BTreeMap, BTreeSet};

use rust_hdl_core::ast::{
    VerilogBlockOrConditional as Else, VerilogCase, VerilogExpression as Source, VerilogLink,
    VerilogOp, VerilogStatement as Statement,
};

use super::expr::{Expr, Node};
use super::names;
use super::scope::{Scope, value};
use crate::{Direction, layout};

/// What registers do at a clock edge.
pub(super) enum Clocked {
    Load(String, Expr),
    If(Expr, Vec<Clocked>, Vec<Clocked>),
}

/// A block's logic.
pub(super) struct Logic {
    /// The value of each net that the block drives on every path through `update`.
    pub values: BTreeMap<String, Expr>,
    /// The nets that those values and `clocked` may name.
    pub read: BTreeSet<String>,
    pub clocked: Vec<Clocked>,
}

/// How `update` may use a signal.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Something else drives it.
    Given,
    /// A local signal or an output. Rust reads its latest value and Verilog its final one, so it
    /// must not change once it was read.
    Own,
    /// An input of a child.
    Feed,
    /// The next value of a register.
    Next,
}

/// The name of a net of a child, in its parent's module.
pub(super) fn child_net(child: &Scope, port: &str) -> String {
    format!("{}_{port}", names::net(&child.name, None))
}

pub(super) fn lower(scope: &Scope, code: &[Statement]) -> Logic {
    let mut symbols = BTreeMap::new();
    for signal in &scope.signals {
        let role = if signal.direction == Some(Direction::Input) { Role::Given } else { Role::Own };
        symbols.insert(signal.path.clone(), (role, signal.nets(&signal.path)));
    }
    let mut numbers: BTreeMap<_, _> = layout::symbols().chain(scope.constants.clone()).collect();
    numbers.insert("Zero".into(), 0);
    for child in &scope.children {
        for signal in &child.signals {
            let ports = signal.nets(&signal.path).into_iter();
            let ports = ports.map(|(port, width)| (child_net(child, &port), width)).collect();
            let symbol = match (child.register(), signal.path.as_str(), signal.direction) {
                (Some(_), "d", _) => (Role::Next, signal.nets(&child.name)),
                (Some(_), "q", _) => (Role::Given, signal.nets(&child.name)),
                (.., Some(Direction::Input)) => (Role::Feed, ports),
                _ => (Role::Given, ports),
            };
            symbols.insert(format!("{}${}", child.name, signal.path), symbol);
        }
        if child.register().is_some() {
            numbers.extend(child.constants.clone()); // the variants of a state machine
        }
    }
    let (values, read) = Default::default();
    let mut run = Run { block: &scope.name, symbols, numbers, values, read };
    let mut clocked = Vec::new();
    run.statements(code, &mut clocked);
    // A register holds its value without being told to.
    let holds = |step: &Clocked| matches!(step, Clocked::Load(to, Expr { node: Node::Net(from), .. }) if to == from);
    clocked.retain(|step| !holds(step));
    Logic { values: run.values, read: run.read, clocked }
}

struct Run<'a> {
    block: &'a str,
    symbols: BTreeMap<String, (Role, Vec<(String, usize)>)>,
    /// Constants and loop variables.
    numbers: BTreeMap<String, u128>,
    values: BTreeMap<String, Expr>,
    read: BTreeSet<String>,
}

impl Run<'_> {
    fn statements(&mut self, code: &[Statement], out: &mut Vec<Clocked>) {
        for statement in code {
            match statement {
                Statement::Assignment(target, value) => self.assign(target, None, value, out),
                Statement::SliceAssignment { base, offset, replacement, .. } => {
                    let field = self.expr(offset, "").constant().map(|low| low as usize);
                    self.assign(base, field, replacement, out);
                }
                Statement::If(branch) => {
                    let otherwise = match &branch.otherwise {
                        Else::Block(code) => code.as_slice(),
                        Else::Conditional(next) => std::slice::from_ref(&**next),
                        Else::None => &[],
                    };
                    let condition = self.expr(&branch.test, "");
                    self.branch(condition, &branch.then, out, |run, out| {
                        run.statements(otherwise, out);
                    });
                }
                Statement::Match(choice) => self.arms(&choice.test, &choice.cases, out),
                Statement::Loop(each) => {
                    for index in value(&each.from)..value(&each.to) {
                        self.numbers.insert(each.index.clone(), index);
                        self.statements(&each.block, out);
                    }
                }
                Statement::Link(links) => links.iter().for_each(|link| self.link(link, out)),
                Statement::Macro(code) => self.statements(code, out),
                Statement::Comment(_) => {}
            }
        }
    }

    fn link(&mut self, link: &VerilogLink, out: &mut Vec<Clocked>) {
        let (signal, to, from) = match link {
            VerilogLink::Forward(ends) => (&ends.my_name, &ends.other_name, &ends.owner_name),
            VerilogLink::Backward(ends) => (&ends.my_name, &ends.owner_name, &ends.other_name),
            VerilogLink::Bidirectional(_) => panic!("{} has a bidirectional link", self.block),
        };
        let end = |interface| Source::Signal(format!("{interface}{}", signal.replace('.', "$")));
        self.assign(&end(to), None, &end(from), out);
    }

    /// A `match`. Rust has checked that the last arm takes whatever is left.
    fn arms(&mut self, test: &Source, arms: &[VerilogCase], out: &mut Vec<Clocked>) {
        match arms {
            [] => {}
            [last] => self.statements(&last.block, out),
            [arm, rest @ ..] => {
                let pattern = match arm.condition.parse() {
                    Ok(number) => Expr::number(number, 0),
                    Err(_) => self.signal(&arm.condition, ""),
                };
                let condition = Expr::binary(self.expr(test, ""), &VerilogOp::Eq, pattern);
                self.branch(condition, &arm.block, out, |run, out| run.arms(test, rest, out));
            }
        }
    }

    fn branch(
        &mut self,
        condition: Expr,
        then: &[Statement],
        out: &mut Vec<Clocked>,
        otherwise: impl FnOnce(&mut Self, &mut Vec<Clocked>),
    ) {
        match condition.constant() {
            Some(0) => return otherwise(self, out),
            Some(_) => return self.statements(then, out),
            None => {}
        }
        let (mut if_true, mut if_false) = Default::default();
        let before = self.values.clone();
        self.statements(then, &mut if_true);
        let after_then = std::mem::replace(&mut self.values, before);
        otherwise(self, &mut if_false);
        let merge = |(net, then): (String, Expr)| {
            let otherwise = self.values.remove(&net)?;
            Some((net, Expr::choice(condition.clone(), then, otherwise)))
        };
        self.values = after_then.into_iter().filter_map(merge).collect();
        if !if_true.is_empty() || !if_false.is_empty() {
            out.push(Clocked::If(condition, if_true, if_false));
        }
    }

    /// Assigns a whole signal, or the field that begins at the bit `field`.
    fn assign(&mut self, to: &Source, field: Option<usize>, from: &Source, out: &mut Vec<Clocked>) {
        let Source::Signal(name) = to else { panic!("{} assigns to {to:?}", self.block) };
        let path = self.path(name);
        let (role, nets) = self.symbols[&path].clone();
        assert!(role != Role::Given, "{} assigns to {path}, which is not its own", self.block);
        let from = self.expr(from, &path);
        let width = nets.iter().map(|net| net.1).sum();
        let lows = nets.iter().scan(0, |end, net| Some(std::mem::replace(end, *end + net.1)));
        for ((net, bits), low) in nets.iter().zip(lows) {
            let value = match field {
                None => from.clone().sized(width).slice(low, *bits),
                Some(field) if field == low => from.clone().sized(*bits),
                Some(_) => continue,
            };
            if role == Role::Next {
                out.retain(|step| !matches!(step, Clocked::Load(earlier, _) if earlier == net));
                out.push(Clocked::Load(net.clone(), value));
            } else {
                let stale = role == Role::Own && self.read.contains(net);
                assert!(!stale, "{} changes {net} after reading it", self.block);
                self.values.insert(net.clone(), value);
            }
        }
    }

    /// An expression that is assigned to the signal `target`, whose value so far it may use.
    fn expr(&mut self, source: &Source, target: &str) -> Expr {
        let mut expr = |source| self.expr(source, target);
        let select = |whole: Expr, low: Expr, width| match low.constant() {
            Some(low) => whole.slice(low as usize, width),
            None => Expr::binary(whole, &VerilogOp::Shr, low).slice(0, width),
        };
        match source {
            Source::Signal(name) => self.signal(name, target),
            Source::Literal(literal) => Expr::number(value(literal), 0),
            Source::Paren(inner) => expr(inner),
            Source::Cast(inner, width) => expr(inner).slice(0, *width),
            Source::Unary(op, operand) => Expr::unary(op, expr(operand)),
            Source::Binary(left, op, right) => Expr::binary(expr(left), op, expr(right)),
            Source::Index(whole, bit) => select(expr(whole), expr(bit), 1),
            Source::Slice(whole, width, low) => select(expr(whole), expr(low), *width),
            Source::IndexReplace(whole, bit, value) => {
                let bit = expr(bit).constant().expect("replace_bit needs a constant index");
                expr(whole).replace(bit as usize, expr(value).sized(1))
            }
            Source::Signed(_) | Source::Unsigned(_) => panic!("{} uses signed types", self.block),
        }
    }

    fn signal(&mut self, name: &str, target: &str) -> Expr {
        let path = self.path(name);
        let Some((role, nets)) = self.symbols.get(&path) else {
            let number = self.numbers.get(&path);
            return Expr::number(*number.unwrap_or_else(|| panic!("{path} is unknown")), 0);
        };
        assert!(*role != Role::Next, "{} reads {path}", self.block);
        Expr::concat(nets.iter().map(|(net, width)| match self.values.get(net) {
            Some(so_far) if path == target => so_far.clone(),
            _ => {
                self.read.insert(net.clone());
                Expr::net(net, *width)
            }
        }))
    }

    fn path(&self, name: &str) -> String {
        names::path(name, |variable| self.numbers.get(variable).copied())
    }
}

/// The registers' loads under reset, by the signal that resets them.
pub(super) fn resets(scope: &Scope, logic: &Logic) -> Vec<Clocked> {
    let mut all: Vec<Clocked> = Vec::new();
    for register in scope.children.iter().filter(|child| child.register() == Some(true)) {
        let reset = &logic.values[&child_net(register, "rst")];
        let clear = |(net, width)| Clocked::Load(net, Expr::number(0, width));
        let loads = stored(register).into_iter().map(clear);
        match all.iter_mut().find(|step| matches!(step, Clocked::If(by, ..) if by == reset)) {
            Some(Clocked::If(_, earlier, _)) => earlier.extend(loads),
            _ => all.push(Clocked::If(reset.clone(), loads.collect(), Vec::new())),
        }
    }
    all
}

/// The nets that hold a register's value.
pub(super) fn stored(register: &Scope) -> Vec<(String, usize)> {
    let value = register.signals.iter().filter(|signal| signal.path == "q");
    value.flat_map(|signal| signal.nets(&register.name)).collect()
}
