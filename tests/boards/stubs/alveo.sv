// The ports of xdma 4.1 as bridge.tcl configures it, and of its clock buffer.
// They do nothing: lint reads them, and cocotb drives them.
/* verilator lint_off UNUSEDSIGNAL */
/* verilator lint_off UNUSEDPARAM */
/* verilator lint_off UNDRIVEN */

module IBUFDS_GTE4 #(parameter [1:0] REFCLK_HROW_CK_SEL = 2'b00) (
    input wire I, IB, CEB, output reg O, ODIV2
);
endmodule

module goldcast_pcie (
    input  wire [15:0]  pci_exp_rxp, pci_exp_rxn,
    input  wire         sys_clk, sys_clk_gt, sys_rst_n, usr_irq_req,
    output reg  [15:0]  pci_exp_txp, pci_exp_txn,
    output reg  [5:0]   cfg_ltssm_state,
    output reg  [2:0]   msi_vector_width,
    output reg          axi_aclk, axi_aresetn, axi_ctl_aresetn, user_lnk_up, interrupt_out,
                        usr_irq_ack, msi_enable,

    output reg  [511:0] m_axib_wdata,
    output reg  [63:0]  m_axib_awaddr, m_axib_araddr, m_axib_wstrb,
    output reg  [7:0]   m_axib_awlen, m_axib_arlen,
    output reg  [3:0]   m_axib_awid, m_axib_arid, m_axib_awcache, m_axib_arcache,
    output reg  [2:0]   m_axib_awsize, m_axib_arsize, m_axib_awprot, m_axib_arprot,
    output reg  [1:0]   m_axib_awburst, m_axib_arburst,
    output reg          m_axib_awlock, m_axib_arlock, m_axib_awvalid, m_axib_wlast, m_axib_wvalid,
                        m_axib_bready, m_axib_arvalid, m_axib_rready,
    input  wire [511:0] m_axib_rdata,
    input  wire [3:0]   m_axib_bid, m_axib_rid,
    input  wire [1:0]   m_axib_bresp, m_axib_rresp,
    input  wire         m_axib_awready, m_axib_wready, m_axib_bvalid, m_axib_arready, m_axib_rlast,
                        m_axib_rvalid,

    input  wire [511:0] s_axib_wdata,
    input  wire [63:0]  s_axib_awaddr, s_axib_araddr, s_axib_wstrb,
    input  wire [7:0]   s_axib_awlen, s_axib_arlen,
    input  wire [3:0]   s_axib_awid, s_axib_arid, s_axib_awregion, s_axib_arregion,
    input  wire [2:0]   s_axib_awsize, s_axib_arsize,
    input  wire [1:0]   s_axib_awburst, s_axib_arburst,
    input  wire         s_axib_awvalid, s_axib_wlast, s_axib_wvalid, s_axib_bready, s_axib_arvalid,
                        s_axib_rready,
    output reg  [511:0] s_axib_rdata,
    output reg  [3:0]   s_axib_bid, s_axib_rid,
    output reg  [1:0]   s_axib_bresp, s_axib_rresp,
    output reg          s_axib_awready, s_axib_wready, s_axib_bvalid, s_axib_arready, s_axib_rlast,
                        s_axib_rvalid,

    input  wire [31:0]  s_axil_awaddr, s_axil_araddr, s_axil_wdata,
    input  wire [3:0]   s_axil_wstrb,
    input  wire [2:0]   s_axil_awprot, s_axil_arprot,
    input  wire         s_axil_awvalid, s_axil_wvalid, s_axil_bready, s_axil_arvalid, s_axil_rready,
    output reg  [31:0]  s_axil_rdata,
    output reg  [1:0]   s_axil_bresp, s_axil_rresp,
    output reg          s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid
);
endmodule
