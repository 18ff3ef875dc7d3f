//! Expressions that know their width. Their constructors fold what is constant.

use rust_hdl_core::ast::{VerilogOp as Op, VerilogOpUnary as UnaryOp};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Expr {
    /// 0 for a number that takes its width from where it is used, as a literal does in Rust.
    pub width: usize,
    pub node: Node,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Node {
    Number(u128),
    Net(String),
    /// The bits of an expression from this one up.
    Slice(Box<Expr>, usize),
    /// Lowest first.
    Concat(Vec<Expr>),
    Unary(&'static str, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Choice(Box<[Expr; 3]>),
}

impl Expr {
    pub fn number(value: u128, width: usize) -> Self {
        assert!(width == 0 || value & !ones(width) == 0, "{value} does not fit in {width} bits");
        Self { width, node: Node::Number(value) }
    }

    pub fn net(name: &str, width: usize) -> Self {
        Self { width, node: Node::Net(name.into()) }
    }

    pub fn constant(&self) -> Option<u128> {
        if let Node::Number(value) = self.node { Some(value) } else { None }
    }

    /// The expression where one of `width` bits is needed.
    pub fn sized(self, width: usize) -> Self {
        match self.node {
            Node::Number(value) if self.width == 0 => Self::number(value, width),
            _ if self.width == width => self,
            _ => panic!("{width} bits are needed, not {self:?}"),
        }
    }

    /// `width` bits from bit `low` up. Those past the end are zero.
    pub fn slice(self, low: usize, width: usize) -> Self {
        if let Node::Number(value) = self.node {
            return Self::number(value.unbounded_shr(low as u32) & ones(width), width);
        }
        let inside = self.width.saturating_sub(low).min(width);
        match self.node {
            _ if inside == 0 => Self::number(0, width),
            _ if inside < width => {
                Self::concat([self.slice(low, inside), Self::number(0, width - inside)])
            }
            _ if width == self.width => self,
            Node::Slice(whole, from) => whole.slice(from + low, width),
            Node::Concat(parts) => {
                let mut end = 0;
                Self::concat(parts.into_iter().filter_map(|part| {
                    let begin = end;
                    end += part.width;
                    let (from, to) = (begin.max(low), end.min(low + width));
                    (from < to).then(|| part.slice(from - begin, to - from))
                }))
            }
            _ => Self { width, node: Node::Slice(self.into(), low) },
        }
    }

    /// The expression with `part` in place of its bits from `low` up.
    pub fn replace(self, low: usize, part: Self) -> Self {
        let (width, high) = (self.width, low + part.width);
        // A loop over the bits of a word comes here for each, so the pieces are moved, not copied.
        let mut pieces = self.into_pieces();
        let mut above = Vec::new();
        let mut end = width;
        while end > low {
            let piece = pieces.pop().expect("the pieces fill the width");
            let (begin, length) = (end - piece.width, piece.width);
            if end > high {
                let skipped = high.saturating_sub(begin);
                above.push(piece.clone().slice(skipped, length - skipped));
            }
            if begin < low {
                pieces.push(piece.slice(0, low - begin));
            }
            end = begin;
        }
        Self::joined(pieces, [part].into_iter().chain(above.into_iter().rev())).sized(width)
    }

    fn into_pieces(self) -> Vec<Self> {
        if let Node::Concat(pieces) = self.node { pieces } else { vec![self] }
    }

    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Vec::new(), parts)
    }

    /// `parts` above pieces of which no two can merge.
    fn joined(mut all: Vec<Self>, parts: impl IntoIterator<Item = Self>) -> Self {
        for part in parts {
            let mut pieces = part.into_pieces();
            let merged = all.last().zip(pieces.first()).and_then(|(low, high)| low.merge(high));
            if let Some(merged) = merged {
                all.pop();
                pieces[0] = merged;
            }
            all.append(&mut pieces);
        }
        let width = all.iter().map(|part| part.width).sum();
        if all.len() == 1 { all.remove(0) } else { Self { width, node: Node::Concat(all) } }
    }

    /// This and the expression above it as one, if they are neighbours.
    fn merge(&self, above: &Self) -> Option<Self> {
        let width = self.width + above.width;
        match (&self.node, &above.node) {
            (Node::Number(low), Node::Number(high)) if *high == 0 || width <= 128 => {
                Some(Self::number(low | high.unbounded_shl(self.width as u32), width))
            }
            (Node::Slice(whole, low), Node::Slice(other, high))
                if whole == other && low + self.width == *high =>
            {
                Some(whole.clone().slice(*low, width))
            }
            _ => None,
        }
    }

    pub fn choice(condition: Self, then: Self, otherwise: Self) -> Self {
        match (then.width, then.constant(), otherwise.constant()) {
            _ if then == otherwise => then,
            (1, Some(1), Some(0)) => condition,
            (width, ..) => Self { width, node: Node::Choice([condition, then, otherwise].into()) },
        }
    }

    pub fn unary(op: &UnaryOp, operand: Self) -> Self {
        let (symbol, width) = match (op, operand.constant()) {
            (UnaryOp::Not, Some(value)) if operand.width <= 128 => {
                let width = operand.width.max(1);
                return Self::number(!value & ones(width), width);
            }
            (UnaryOp::Not, _) => ("~", operand.width),
            (UnaryOp::Neg, _) => ("-", operand.width),
            (UnaryOp::All, _) => ("&", 1),
            (UnaryOp::Any, _) => ("|", 1),
            (UnaryOp::Xor, _) => ("^", 1),
        };
        Self { width, node: Node::Unary(symbol, operand.into()) }
    }

    pub fn binary(left: Self, op: &Op, right: Self) -> Self {
        let (symbol, fold) = meaning(op);
        let shift = matches!(op, Op::Shl | Op::Shr);
        let operands = if shift { left.width } else { left.width.max(right.width) };
        let compares = matches!(op, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge);
        let width = if compares { 1 } else { operands };
        match (left.constant(), op, right.constant()) {
            (Some(a), _, Some(b)) if width == 0 => Self::number(fold(a, b), 0),
            (Some(a), _, Some(b)) if width <= 128 => Self::number(fold(a, b) & ones(width), width),
            (_, Op::Shl | Op::Shr | Op::Add | Op::Sub, Some(0)) => left,
            // RustHDL adds a `bool` to a number of any width.
            (_, Op::Add, _) if right.width == 1 && width > 1 => {
                Self::binary(left, op, right.slice(0, width))
            }
            (Some(0), Op::Add | Op::BitOr | Op::LogicalOr, _) => right.sized(width),
            (Some(1), Op::LogicalAnd, _) => right,
            (Some(0), Op::LogicalAnd, _) => Self::number(0, 1),
            (Some(1), Op::LogicalOr, _) => Self::number(1, 1),
            (_, Op::Shr, Some(by)) => left.slice(by as usize, width),
            (_, Op::Shl, Some(by)) => {
                Self::concat([Self::number(0, by as usize), left]).slice(0, width)
            }
            _ => {
                assert!(operands > 0, "a number that is shifted needs a width");
                let right = if shift { right } else { right.sized(operands) };
                Self {
                    width,
                    node: Node::Binary(left.sized(operands).into(), symbol, right.into()),
                }
            }
        }
    }
}

/// An operator's symbol in Verilog, and its result on numbers.
fn meaning(op: &Op) -> (&'static str, fn(u128, u128) -> u128) {
    match op {
        Op::Add => ("+", u128::wrapping_add),
        Op::Sub => ("-", u128::wrapping_sub),
        Op::Mul => ("*", u128::wrapping_mul),
        Op::BitAnd | Op::LogicalAnd => ("&", |a, b| a & b),
        Op::BitOr | Op::LogicalOr => ("|", |a, b| a | b),
        Op::BitXor => ("^", |a, b| a ^ b),
        Op::Shl => ("<<", |a, b| a.unbounded_shl(b as u32)),
        Op::Shr => (">>", |a, b| a.unbounded_shr(b as u32)),
        Op::Eq => ("==", |a, b| (a == b).into()),
        Op::Ne => ("!=", |a, b| (a != b).into()),
        Op::Lt => ("<", |a, b| (a < b).into()),
        Op::Le => ("<=", |a, b| (a <= b).into()),
        Op::Gt => (">", |a, b| (a > b).into()),
        Op::Ge => (">=", |a, b| (a >= b).into()),
    }
}

fn ones(width: usize) -> u128 {
    !u128::MAX.unbounded_shl(width as u32)
}
