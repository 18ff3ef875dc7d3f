//! The manual's tables of registers and fields, generated from the hardware's own statement.

use std::{env, fs};

use goldcast_hdl::Core;
use goldcast_hdl::layout::{
    self, Access, Completion, Control, Descriptor, Field, Kind, Register, State, Status,
};

fn table(heads: &[&str], rows: impl IntoIterator<Item = String>) -> String {
    let rows: String = rows.into_iter().map(|row| format!("| {row} |\n")).collect();
    format!("| {} |\n|{}\n{rows}", heads.join(" | "), "---|".repeat(heads.len()))
}

fn constants() -> String {
    macro_rules! row {
        ($name:ident, $format:literal, $doc:literal) => {
            format!(concat!("`{}` | ", $format, " | {}"), stringify!($name), layout::$name, $doc)
        };
    }
    let rows = [
        row!(PCI_VENDOR, "{:#06X}", "The card's PCI vendor ID."),
        row!(PCI_DEVICE, "{:#06X}", "The card's PCI device ID."),
        row!(PCI_CLASS, "{:#08X}", "The card's PCI class: a processing accelerator."),
        row!(IDENTITY, "{:#010X}", "What `Identity` reads."),
        row!(VERSION, "{}", "What `Layout` reads."),
        row!(BAR_BYTES, "{:#X}", "The size of BAR 0."),
        row!(RING_OFFSET, "{:#X}", "Where in BAR 0 the ring of descriptors starts."),
        row!(RING_ENTRIES, "{}", "The entries in each ring, and so the most jobs in flight."),
        row!(DMA_WINDOW_BYTES, "{:#X}", "The boards' bridges reach host addresses below this."),
    ];
    table(&["Constant", "Value", "Meaning"], rows)
}

fn registers() -> String {
    let row = |register: &Register| {
        let access = if register.access() == Access::ReadOnly { "read" } else { "read, write" };
        format!("{:#04X} | `{register:?}` | {access} | {}", register.offset(), register.doc())
    };
    table(&["Offset", "Register", "Access", "Meaning"], Register::ALL.iter().map(row))
}

fn fields(fields: &[Field]) -> String {
    let row = |&Field { name, word, bit, width, doc, .. }: &Field| {
        format!("{word} | {}:{bit} | `{name}` | {doc}", bit + width - 1)
    };
    table(&["Word", "Bits", "Field", "Meaning"], fields.iter().map(row))
}

fn port(fields: &[Field]) -> String {
    let row = |&Field { name, word, bit, width, doc, .. }: &Field| {
        format!("{}:{} | `{name}` | {doc}", 32 * word + bit + width - 1, 32 * word + bit)
    };
    table(&["Bits", "Field", "Meaning"], fields.iter().map(row))
}

fn generate(name: &str) -> String {
    let kind = |kind: &Kind| format!("{} | `{kind:?}` | {}", *kind as u32, kind.doc());
    let status = |status: &Status| format!("{} | `{status:?}` | {}", *status as u32, status.doc());
    match name {
        "constants" => constants(),
        "registers" => registers(),
        "control" => fields(Control::FIELDS),
        "state" => fields(State::FIELDS),
        "descriptor" => fields(Descriptor::FIELDS),
        "completion" => fields(Completion::FIELDS),
        "kinds" => table(&["Code", "Kind", "Meaning"], Kind::ALL.iter().map(kind)),
        "statuses" => table(&["Code", "Status", "Meaning"], Status::ALL.iter().map(status)),
        "position" => port(Core::Pdsch.sideband()),
        _ => match Core::ALL.iter().find(|core| core.name() == name) {
            Some(core) => port(core.parameters()),
            None => panic!("there is no table called {name}"),
        },
    }
}

fn assert_current(name: &str) {
    let path = format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(&path).unwrap();
    let mut parts = page.split("<!-- generated: ");
    let mut current = String::from(parts.next().unwrap());
    for part in parts {
        let (name, rest) = part.split_once(" -->").unwrap();
        let (_, prose) = rest.split_once("<!-- end -->").unwrap();
        current += &format!("<!-- generated: {name} -->\n{}<!-- end -->{prose}", generate(name));
    }
    if env::var_os("GOLDCAST_UPDATE").is_some() {
        fs::write(&path, &current).unwrap();
    }
    assert!(
        fs::read_to_string(&path).unwrap() == current,
        "docs/{name} is stale; run this test again with GOLDCAST_UPDATE=1"
    );
}

#[test]
fn the_register_page_is_current() {
    assert_current("registers.md");
}

#[test]
fn the_page_on_the_cores_is_current() {
    assert_current("cores.md");
}
