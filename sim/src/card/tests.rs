//! The card's models and checks, tried on a puppet that drives the DMA port as it is told.

use goldcast_hdl::Direction::{Input, Output};
use goldcast_hdl::Port;

use super::*;

/// The device's outputs. Each follows an input of the puppet, named `tell_` and the same.
const OUTPUTS: &str = "irq s_axil_awready s_axil_wready s_axil_bvalid s_axil_bresp:2 \
    s_axil_arready s_axil_rvalid s_axil_rresp:2 s_axil_rdata:32 m_axi_awvalid m_axi_awid \
    m_axi_awaddr:64 m_axi_awlen:8 m_axi_awsize:3 m_axi_awburst:2 m_axi_wvalid m_axi_wdata:128 \
    m_axi_wstrb:16 m_axi_wlast m_axi_bready m_axi_arvalid m_axi_arid m_axi_araddr:64 \
    m_axi_arlen:8 m_axi_arsize:3 m_axi_arburst:2 m_axi_rready";
const INPUTS: &str = "clk rst irq_ack s_axil_awvalid s_axil_awaddr:15 s_axil_wvalid \
    s_axil_wdata:32 s_axil_wstrb:4 s_axil_bready s_axil_arvalid s_axil_araddr:15 s_axil_rready \
    m_axi_awready m_axi_wready m_axi_bvalid m_axi_bresp:2 m_axi_arready m_axi_rvalid \
    m_axi_rdata:128 m_axi_rresp:2 m_axi_rlast";

fn puppet_design() -> Design {
    let port = |text: &str, direction| {
        let (name, width) = text.split_once(':').unwrap_or((text, "1"));
        Port { name: name.into(), width: width.parse().unwrap(), direction }
    };
    let mut ports: Vec<_> = INPUTS.split_whitespace().map(|text| port(text, Input)).collect();
    let mut body = String::new();
    for text in OUTPUTS.split_whitespace() {
        let (told, output) = (port(&format!("tell_{text}"), Input), port(text, Output));
        body += &format!("assign {} = {};\n", output.name, told.name);
        ports.extend([told, output]);
    }
    let declare = |port: &Port| {
        let direction = if port.direction == Input { "input" } else { "output" };
        format!("{direction} [{}:0] {}", port.width - 1, port.name)
    };
    let header = ports.iter().map(declare).collect::<Vec<_>>().join(", ");
    Design::new("puppet", &format!("module puppet ({header});\n{body}endmodule\n"), ports)
}

struct Puppet(Card<Vec<u8>>);

impl Puppet {
    fn new() -> Self {
        let (memory, options) = ((0..=255).collect(), Options::default());
        let mut puppet =
            Self(Card::new(&puppet_design(), &options, Timing::Fixed(200), memory).unwrap());
        puppet.tell("arsize=4 arburst=1 awsize=4 awburst=1 rready=1 bready=1", 0);
        puppet
    }

    /// Sets outputs of the DMA port, then runs.
    fn tell(&mut self, values: &str, clocks: u64) -> &mut Self {
        for (name, value) in values.split_whitespace().filter_map(|pair| pair.split_once('=')) {
            let pin = self.0.sim.pin(&format!("tell_m_axi_{name}")).unwrap();
            self.0.sim.set(pin, value.parse::<u64>().unwrap());
        }
        self.0.run(clocks);
        self
    }

    fn sees(&self, name: &str) -> u64 {
        self.0.sim.get(self.0.sim.pin(&format!("m_axi_{name}")).unwrap())
    }

    fn broken(&self) -> &'static str {
        self.0.check().unwrap_err().rule
    }
}

#[test]
fn reads_are_answered_after_the_latency_and_back_to_back() {
    let mut puppet = Puppet::new();
    puppet.tell("arvalid=1 araddr=16", 1).tell("araddr=256", 1).tell("arvalid=0", 198);
    assert_eq!(puppet.sees("rvalid"), 0);
    puppet.tell("", 1);
    assert_eq!(["rvalid", "rresp", "rlast"].map(|name| puppet.sees(name)), [1, 0, 1]);
    assert_eq!(puppet.sees("rdata"), 0x1716_1514_1312_1110);
    puppet.tell("", 1);
    assert_eq!(["rvalid", "rresp"].map(|name| puppet.sees(name)), [1, 2], "past the memory's end");
}

#[test]
fn a_write_stores_its_strobed_bytes_when_it_is_answered() {
    let mut puppet = Puppet::new();
    puppet.tell("awvalid=1 awaddr=16 wvalid=1 wlast=1 wdata=0 wstrb=14", 1);
    puppet.tell("awvalid=0 wvalid=0", 199);
    assert_eq!((puppet.sees("bvalid"), puppet.0.memory[17]), (0, 17));
    puppet.tell("", 1);
    assert_eq!(puppet.sees("bvalid"), 1);
    let changed: Vec<_> = (1..256).filter(|&at| puppet.0.memory[at] == 0).collect();
    assert_eq!(changed, [17, 18, 19]);
}

#[test]
fn broken_handshakes_and_bursts_are_caught() {
    let stalled = |first: &str, then: &str| {
        let mut puppet = Puppet::new();
        puppet.0.inject(Fault::Stall(10));
        puppet.tell(first, 2).tell(then, 1).broken()
    };
    assert_eq!(stalled("arvalid=1", "arvalid=0"), "VALID fell before READY");
    assert_eq!(stalled("awvalid=1", "awaddr=16"), "the payload changed before READY");
    assert_eq!(stalled("wvalid=1", "wdata=1"), "the payload changed before READY");

    let broken = |values| Puppet::new().tell(values, 1).broken();
    assert_eq!(broken("arvalid=1 araddr=4080 arlen=1"), "a burst crosses 4 KiB");
    assert_eq!(broken("awvalid=1 awaddr=4080 awlen=1"), "a burst crosses 4 KiB");
    assert_eq!(broken("awvalid=1 awlen=1 wvalid=1 wlast=1"), "WLAST is not on a burst's last beat");
    assert_eq!(broken("awvalid=1 wvalid=1"), "a burst has no WLAST");
    assert_eq!(broken("wvalid=1 wstrb=5"), "a burst's strobes have a hole");
    let two_short_beats = Puppet::new().tell("wvalid=1 wstrb=255", 2).broken();
    assert_eq!(two_short_beats, "a burst's strobes have a hole");
}

#[test]
fn a_register_port_that_does_not_answer_is_caught() {
    let mut puppet = Puppet::new();
    assert_eq!(puppet.0.read(0), u32::MAX);
    assert_eq!(puppet.broken(), "the register port did not answer");
}
