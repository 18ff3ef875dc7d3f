//! The text of modules.

use rust_hdl_core::ast::VerilogStatement;
use rust_hdl_core::prelude::Verilog;

use super::expr::{Expr, Node};
use super::lower::{Clocked, Logic, child_net, lower, resets, stored};
use super::names;
use super::scope::Scope;
use crate::{Direction, Port};

/// Lists longer than this many characters get a line for each item.
const LINE: usize = 120;

/// The module `name` and all that it needs. Blocks with the same text share a module.
pub(super) fn modules(name: &str, top: &Scope) -> String {
    let mut library = Library { prefix: name, modules: Vec::new() };
    let text = library.text(top);
    let all = [(name.to_owned(), text)].into_iter().chain(library.modules);
    all.map(|(name, text)| format!("module {name} {text}endmodule\n\n")).collect()
}

struct Library<'a> {
    prefix: &'a str,
    modules: Vec<(String, String)>,
}

impl Library<'_> {
    /// The name of a block's module, which is that of its first instance.
    fn module(&mut self, scope: &Scope) -> String {
        let text = self.text(scope);
        if let Some((name, _)) = self.modules.iter().find(|module| module.1 == text) {
            return name.clone();
        }
        let stem = format!("{}_{}", self.prefix, scope.name.split('$').next().unwrap_or_default());
        let mut names = [stem.clone()].into_iter().chain((2..).map(|n| format!("{stem}{n}")));
        let name = names.find(|name| self.modules.iter().all(|module| module.0 != *name));
        let name = name.expect("the names are endless");
        self.modules.push((name.clone(), text));
        name
    }

    fn text(&mut self, scope: &Scope) -> String {
        let port = |Port { name, width, direction }| {
            let direction = if direction == Direction::Input { "input " } else { "output" };
            format!("    {direction} wire {}{name}", range(width))
        };
        let ports: Vec<String> = scope.ports().map(port).collect();
        let body = match &scope.code {
            Verilog::Custom(text) => text.lines().map(|line| format!("    {line}\n")).collect(),
            Verilog::Combinatorial(code) => self.body(scope, code),
            _ => panic!("{} has no logic", scope.name),
        };
        format!("(\n{}\n);\n{body}", ports.join(",\n"))
    }

    fn body(&mut self, scope: &Scope, code: &[VerilogStatement]) -> String {
        let logic = lower(scope, code);
        let mut body = Body { block: &scope.name, logic: &logic, text: Text::default() };
        for signal in scope.signals.iter().filter(|s| s.direction != Some(Direction::Input)) {
            for (net, width) in signal.nets(&signal.path) {
                if signal.direction.is_none() {
                    body.declare("wire", &net, width);
                }
                body.assign(&net);
            }
        }
        let (registers, parts): (Vec<_>, Vec<_>) =
            scope.children.iter().partition(|child| child.register().is_some());
        for (net, width) in registers.iter().flat_map(|register| stored(register)) {
            body.declare("reg ", &net, width);
        }
        for part in parts {
            body.instance(&self.module(part), part);
        }
        if !registers.is_empty() {
            body.text.statements += "\n    always @(posedge clk) begin\n";
            body.clocked(&logic.clocked, 2);
            body.clocked(&resets(scope, &logic), 2);
            body.text.statements += "    end\n";
        }
        let Text { declarations, named, statements, .. } = body.text;
        let sections = [declarations, named, statements.trim_start_matches('\n').into()];
        sections.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
    }
}

#[derive(Default)]
struct Text {
    declarations: String,
    /// The wires that stand for `terms`.
    named: String,
    /// The expressions that needed a name, since Verilog selects bits of names only.
    terms: Vec<Expr>,
    statements: String,
}

struct Body<'a> {
    block: &'a str,
    logic: &'a Logic,
    text: Text,
}

impl<'a> Body<'a> {
    fn declare(&mut self, kind: &str, net: &str, width: usize) {
        self.text.declarations += &format!("    {kind} {}{net};\n", range(width));
    }

    fn value(&self, net: &str) -> &'a Expr {
        let value = self.logic.values.get(net);
        value.unwrap_or_else(|| panic!("{} does not always drive {net}", self.block))
    }

    fn assign(&mut self, net: &str) {
        let value = self.expr(self.value(net));
        self.text.statements += &format!("    assign {net} = {value};\n");
    }

    fn instance(&mut self, module: &str, part: &Scope) {
        self.text.statements += "\n";
        let mut connections = Vec::new();
        for Port { name, width, direction } in part.ports() {
            let mut net = child_net(part, &name);
            if direction == Direction::Output {
                self.declare("wire", &net, width);
            } else if self.logic.read.contains(&net) {
                self.declare("wire", &net, width);
                self.assign(&net);
            } else {
                net = self.expr(self.value(&net));
            }
            connections.push(format!("        .{name}({net})"));
        }
        let (name, connections) = (names::net(&part.name, None), connections.join(",\n"));
        self.text.statements += &format!("    {module} u_{name} (\n{connections}\n    );\n");
    }

    fn clocked(&mut self, steps: &[Clocked], depth: usize) {
        let indent = "    ".repeat(depth);
        for mut step in steps {
            self.text.statements += &indent;
            while let Clocked::If(condition, then, otherwise) = step {
                let condition = self.expr(condition);
                self.text.statements += &format!("if ({condition}) begin\n");
                self.clocked(then, depth + 1);
                self.text.statements += &format!("{indent}end");
                match &otherwise[..] {
                    [] => {}
                    [next @ Clocked::If(..)] => {
                        self.text.statements += " else ";
                        step = next;
                        continue;
                    }
                    _ => {
                        self.text.statements += " else begin\n";
                        self.clocked(otherwise, depth + 1);
                        self.text.statements += &format!("{indent}end");
                    }
                }
                break;
            }
            if let Clocked::Load(net, value) = step {
                let value = self.expr(value);
                self.text.statements += &format!("{net} <= {value};");
            }
            self.text.statements += "\n";
        }
    }

    fn expr(&mut self, expr: &Expr) -> String {
        let width = expr.width;
        match &expr.node {
            Node::Number(value @ 0..4096) => format!("{width}'d{value}"),
            Node::Number(value) => format!("{width}'h{value:x}"),
            Node::Net(name) => name.clone(),
            Node::Slice(whole, low) if width == 1 => format!("{}[{low}]", self.name(whole)),
            Node::Slice(whole, low) => format!("{}[{}:{low}]", self.name(whole), low + width - 1),
            Node::Concat(parts) => {
                let parts: Vec<String> = parts.iter().rev().map(|part| self.expr(part)).collect();
                let short = parts.iter().map(String::len).sum::<usize>() < LINE;
                format!("{{{}}}", parts.join(if short { ", " } else { ",\n            " }))
            }
            Node::Unary(op, operand) => format!("{op}{}", self.operand(operand)),
            Node::Binary(left, op, right) => {
                format!("{} {op} {}", self.operand(left), self.operand(right))
            }
            Node::Choice(choice) => {
                let [condition, then, otherwise] = &**choice;
                let head = format!("{} ? {}", self.operand(condition), self.operand(then));
                match otherwise.node {
                    Node::Choice(_) => format!("{head}\n            : {}", self.expr(otherwise)),
                    _ => format!("{head} : {}", self.operand(otherwise)),
                }
            }
        }
    }

    fn operand(&mut self, expr: &Expr) -> String {
        match expr.node {
            Node::Unary(..) | Node::Binary(..) | Node::Choice(_) => {
                format!("({})", self.expr(expr))
            }
            _ => self.expr(expr),
        }
    }

    fn name(&mut self, expr: &Expr) -> String {
        if let Node::Net(name) = &expr.node {
            return name.clone();
        }
        let index = self.text.terms.iter().position(|term| term == expr).unwrap_or_else(|| {
            let (value, index) = (self.expr(expr), self.text.terms.len());
            self.text.named += &format!("    wire {}term{index} = {value};\n", range(expr.width));
            self.text.terms.push(expr.clone());
            index
        });
        format!("term{index}")
    }
}

fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}
