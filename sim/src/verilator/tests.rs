use goldcast_hdl::Direction::{Input, Output};
use goldcast_hdl::Port;

use super::*;

const VERILOG: &str = "
module probe (input clk, input load, input [99:0] d, output reg [99:0] q, output [99:0] flipped);
    assign flipped = ~d;
    always @(posedge clk) if (load) q <= d;
endmodule
";

fn probe() -> Design {
    let ports = [
        ("clk", 1, Input),
        ("load", 1, Input),
        ("d", 100, Input),
        ("q", 100, Output),
        ("flipped", 100, Output),
    ];
    let ports = ports.map(|(name, width, direction)| Port { name: name.into(), width, direction });
    Design::new("probe", VERILOG, ports.into())
}

#[test]
fn wide_ports_settle_on_eval_and_registers_on_tick() {
    let mut sim = Simulator::new(&probe(), &Options::default()).unwrap();
    let [load, d, q, flipped] = ["load", "d", "q", "flipped"].map(|name| sim.pin(name).unwrap());
    let before = sim.bytes(q).to_vec();
    sim.set(load, true);
    sim.set_bytes(d, &[0xA5; 16]);
    sim.eval();
    assert_eq!(hex::encode(sim.bytes(flipped)), "5a".repeat(12) + "0a");
    assert_eq!(sim.bytes(q), before);
    sim.tick();
    assert_eq!(hex::encode(sim.bytes(q)), "a5".repeat(12) + "05");
    assert_eq!((sim.get(q), sim.clocks()), (0xA5A5_A5A5_A5A5_A5A5, 1));
}

#[test]
fn the_seed_decides_how_registers_start() {
    let start = |seed| {
        let sim = Simulator::new(&probe(), &Options::seeded(seed)).unwrap();
        sim.get(sim.pin("q").unwrap())
    };
    assert_eq!(start(0), start(0));
    assert_ne!(start(0), start(1));
}

#[test]
fn a_description_that_does_not_fit_the_verilog_is_refused() {
    let mut design = probe();
    let sim = Simulator::new(&design, &Options::default()).unwrap();
    assert_eq!(sim.pin("rst").unwrap_err().to_string(), "probe has no port `rst`");
    design.ports[2].width = 101;
    assert!(matches!(Simulator::new(&design, &Options::default()), Err(Error::PortWidth { .. })));
}

#[test]
fn bad_verilog_gives_verilators_message() {
    let design = Design::new("broken", "module broken; nonsense endmodule", Vec::new());
    let error = Simulator::new(&design, &Options::default()).err().unwrap();
    assert!(error.to_string().contains("syntax error"), "{error}");
}

#[test]
fn a_trace_is_an_fst_file_that_spans_the_run() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("probe.fst");
    let mut sim =
        Simulator::new(&probe(), &Options { seed: 0, trace: Some(path.clone()) }).unwrap();
    (0..10).for_each(|_| sim.tick());
    drop(sim);
    // The header block: its type and length, then the first and the last time.
    let file = std::fs::read(path).unwrap();
    let number = |at: usize| u64::from_be_bytes(file[at..at + 8].try_into().unwrap());
    assert_eq!((file[0], number(1), number(9), number(17)), (0, 329, 0, 19));
}
