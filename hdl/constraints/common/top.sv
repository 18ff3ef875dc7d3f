// A card: the vendor's PCIe bridge, joined to the device. build.tcl defines the macros.
//
//              bar_*                    s_axil_*
//            |------> goldcast_bar_adapter ------>|
//   PCIe <-> | bridge        m_axi_*              | device
//            |<-----------------------------------|
//            |<---------- goldcast_msi <----------|
//
// Everything runs on the bridge's clock.
`default_nettype none

module goldcast_top (
`ifdef GOLDCAST_HAS_CLKREQ
    output wire                       pcie_clkreq_n,
`endif
`ifdef GOLDCAST_HAS_CATTRIP
    output wire                       hbm_cattrip,
`endif
    input  wire                       pcie_refclk_p,
    input  wire                       pcie_refclk_n,
    input  wire                       pcie_perst_n,
    input  wire [`GOLDCAST_LANES-1:0] pcie_rx_p,
    input  wire [`GOLDCAST_LANES-1:0] pcie_rx_n,
    output wire [`GOLDCAST_LANES-1:0] pcie_tx_p,
    output wire [`GOLDCAST_LANES-1:0] pcie_tx_n
);
    localparam WIDTH = `GOLDCAST_WIDTH;
    localparam BAR_BITS = $clog2(`GOLDCAST_BAR_BYTES);

`ifdef GOLDCAST_HAS_CLKREQ
    // An M.2 slot may stop the reference clock unless the card asks for it.
    assign pcie_clkreq_n = 1'b0;
`endif
`ifdef GOLDCAST_HAS_CATTRIP
    // The card cuts its own power when this is high. The HBM that it guards is not in use.
    assign hbm_cattrip = 1'b0;
`endif

    wire clk, bridge_ready;
    wire irq, irq_ack, msi_enable, msi_request, msi_sent;

    // The host's accesses to BAR 0, as the bridge gives them.
    /* verilator lint_off UNUSEDSIGNAL */  // Not every bridge uses every address and ID bit.
    wire [63:0]        bar_awaddr, bar_araddr;
    wire [3:0]         bar_awid, bar_bid, bar_arid, bar_rid;
    /* verilator lint_on UNUSEDSIGNAL */
    wire [WIDTH-1:0]   bar_wdata, bar_rdata;
    wire [WIDTH/8-1:0] bar_wstrb;
    wire [7:0]         bar_arlen;
    wire [2:0]         bar_arsize;
    wire [1:0]         bar_bresp, bar_rresp;
    wire               bar_awvalid, bar_awready, bar_wlast, bar_wvalid, bar_wready;
    wire               bar_bvalid, bar_bready;
    wire               bar_arvalid, bar_arready, bar_rlast, bar_rvalid, bar_rready;

    // The same, as the device takes them.
    wire [BAR_BITS-1:0] s_axil_awaddr, s_axil_araddr;
    wire [31:0]         s_axil_wdata, s_axil_rdata;
    wire [3:0]          s_axil_wstrb;
    wire [1:0]          s_axil_bresp, s_axil_rresp;
    wire                s_axil_awvalid, s_axil_awready, s_axil_wvalid, s_axil_wready;
    wire                s_axil_bvalid, s_axil_bready;
    wire                s_axil_arvalid, s_axil_arready, s_axil_rvalid, s_axil_rready;

    // The device's accesses to host memory. Their ID is always 0.
    /* verilator lint_off UNUSEDSIGNAL */
    wire [63:0]        m_axi_awaddr, m_axi_araddr;
    /* verilator lint_on UNUSEDSIGNAL */
    wire [WIDTH-1:0]   m_axi_wdata, m_axi_rdata;
    wire [WIDTH/8-1:0] m_axi_wstrb;
    wire [7:0]         m_axi_awlen, m_axi_arlen;
    wire [2:0]         m_axi_awsize, m_axi_arsize;
    wire [1:0]         m_axi_awburst, m_axi_arburst, m_axi_bresp, m_axi_rresp;
    wire               m_axi_awvalid, m_axi_awready, m_axi_wlast, m_axi_wvalid, m_axi_wready;
    wire               m_axi_bvalid, m_axi_bready;
    wire               m_axi_arvalid, m_axi_arready, m_axi_rlast, m_axi_rvalid, m_axi_rready;

    `include "bridge.svh"

    // Reset lasts until the bridge has been ready for eight clocks.
    (* ASYNC_REG = "TRUE" *) reg [1:0] ready_synchronised = 2'b0;
    reg [7:0] ready_history = 8'b0;
    reg rst = 1'b1;
    always @(posedge clk) begin
        ready_synchronised <= {ready_synchronised[0], bridge_ready};
        ready_history <= {ready_history[6:0], ready_synchronised[1]};
        rst <= !(&ready_history);
    end

    goldcast_bar_adapter #(.WIDTH(WIDTH), .BAR_BITS(BAR_BITS)) bar_adapter (
        .bar_awaddr(bar_awaddr[BAR_BITS-1:2]),
        .bar_araddr(bar_araddr[BAR_BITS-1:2]),
        .*
    );

    goldcast_msi msi (.*);

    `GOLDCAST_DEVICE device (.m_axi_awid(), .m_axi_bid(1'b0), .m_axi_arid(), .m_axi_rid(1'b0), .*);
endmodule

`default_nettype wire
