// The ports of axi_pcie 2.9 as bridge.tcl configures it, and of its clock buffer.
// They do nothing: lint reads them, and cocotb drives them.
/* verilator lint_off UNUSEDSIGNAL */
/* verilator lint_off UNUSEDPARAM */
/* verilator lint_off UNDRIVEN */

module IBUFDS_GTE2 (input wire I, IB, CEB, output reg O, ODIV2);
endmodule

module goldcast_pcie (
    input  wire [4:0]   MSI_Vector_Num,
    input  wire [3:0]   pci_exp_rxp, pci_exp_rxn,
    input  wire         REFCLK, axi_aresetn, INTX_MSI_Request,
    output reg  [3:0]   pci_exp_txp, pci_exp_txn,
    output reg  [2:0]   MSI_Vector_Width,
    output reg          axi_aclk_out, axi_ctl_aclk_out, mmcm_lock, user_link_up, interrupt_out,
                        INTX_MSI_Grant, MSI_enable,

    output reg  [127:0] m_axi_wdata,
    output reg  [31:0]  m_axi_awaddr, m_axi_araddr,
    output reg  [15:0]  m_axi_wstrb,
    output reg  [7:0]   m_axi_awlen, m_axi_arlen,
    output reg  [3:0]   m_axi_awcache, m_axi_arcache,
    output reg  [2:0]   m_axi_awsize, m_axi_arsize, m_axi_awprot, m_axi_arprot,
    output reg  [1:0]   m_axi_awburst, m_axi_arburst,
    output reg          m_axi_awlock, m_axi_arlock, m_axi_awvalid, m_axi_wlast, m_axi_wvalid,
                        m_axi_bready, m_axi_arvalid, m_axi_rready,
    input  wire [127:0] m_axi_rdata,
    input  wire [1:0]   m_axi_bresp, m_axi_rresp,
    input  wire         m_axi_awready, m_axi_wready, m_axi_bvalid, m_axi_arready, m_axi_rlast,
                        m_axi_rvalid,

    input  wire [127:0] s_axi_wdata,
    input  wire [31:0]  s_axi_awaddr, s_axi_araddr,
    input  wire [15:0]  s_axi_wstrb,
    input  wire [7:0]   s_axi_awlen, s_axi_arlen,
    input  wire [3:0]   s_axi_awid, s_axi_arid, s_axi_awregion, s_axi_arregion,
    input  wire [2:0]   s_axi_awsize, s_axi_arsize,
    input  wire [1:0]   s_axi_awburst, s_axi_arburst,
    input  wire         s_axi_awvalid, s_axi_wlast, s_axi_wvalid, s_axi_bready, s_axi_arvalid,
                        s_axi_rready,
    output reg  [127:0] s_axi_rdata,
    output reg  [3:0]   s_axi_bid, s_axi_rid,
    output reg  [1:0]   s_axi_bresp, s_axi_rresp,
    output reg          s_axi_awready, s_axi_wready, s_axi_bvalid, s_axi_arready, s_axi_rlast,
                        s_axi_rvalid,

    input  wire [31:0]  s_axi_ctl_awaddr, s_axi_ctl_araddr, s_axi_ctl_wdata,
    input  wire [3:0]   s_axi_ctl_wstrb,
    input  wire         s_axi_ctl_awvalid, s_axi_ctl_wvalid, s_axi_ctl_bready, s_axi_ctl_arvalid,
                        s_axi_ctl_rready,
    output reg  [31:0]  s_axi_ctl_rdata,
    output reg  [1:0]   s_axi_ctl_bresp, s_axi_ctl_rresp,
    output reg          s_axi_ctl_awready, s_axi_ctl_wready, s_axi_ctl_bvalid, s_axi_ctl_arready,
                        s_axi_ctl_rvalid
);
    // The real block has no IDs here, but cocotbext-axi's master needs them.
    reg m_axi_awid = 1'b0, m_axi_arid = 1'b0, m_axi_bid = 1'b0, m_axi_rid = 1'b0;
    always @(posedge axi_aclk_out) begin
        if (m_axi_awvalid && m_axi_awready) m_axi_bid <= m_axi_awid;
        if (m_axi_arvalid && m_axi_arready) m_axi_rid <= m_axi_arid;
    end
endmodule
