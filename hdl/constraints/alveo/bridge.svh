// Part of goldcast_top: the UltraScale+ bridge (PG194). It makes the clock and the reset itself.

    wire refclk, refclk_gt;
    IBUFDS_GTE4 #(.REFCLK_HROW_CK_SEL(2'b00)) refclk_buffer (  // ODIV2 is not divided.
        .I(pcie_refclk_p), .IB(pcie_refclk_n), .CEB(1'b0), .O(refclk_gt), .ODIV2(refclk)
    );

    goldcast_pcie bridge (
        .pci_exp_rxp(pcie_rx_p), .pci_exp_rxn(pcie_rx_n),
        .pci_exp_txp(pcie_tx_p), .pci_exp_txn(pcie_tx_n),
        .sys_clk(refclk), .sys_clk_gt(refclk_gt), .sys_rst_n(pcie_perst_n),
        .axi_aclk(clk), .axi_aresetn(bridge_ready), .axi_ctl_aresetn(),
        .user_lnk_up(), .cfg_ltssm_state(), .interrupt_out(),
        .usr_irq_req(msi_request), .usr_irq_ack(msi_sent),
        .msi_enable(msi_enable), .msi_vector_width(),

        // From the host to BAR 0.
        .m_axib_awid(bar_awid), .m_axib_awaddr(bar_awaddr), .m_axib_awvalid(bar_awvalid),
        .m_axib_awready(bar_awready), .m_axib_awlen(), .m_axib_awsize(), .m_axib_awburst(),
        .m_axib_awprot(), .m_axib_awlock(), .m_axib_awcache(),
        .m_axib_wdata(bar_wdata), .m_axib_wstrb(bar_wstrb), .m_axib_wlast(bar_wlast),
        .m_axib_wvalid(bar_wvalid), .m_axib_wready(bar_wready),
        .m_axib_bid(bar_bid), .m_axib_bresp(bar_bresp), .m_axib_bvalid(bar_bvalid),
        .m_axib_bready(bar_bready),
        .m_axib_arid(bar_arid), .m_axib_araddr(bar_araddr), .m_axib_arlen(bar_arlen),
        .m_axib_arsize(bar_arsize), .m_axib_arvalid(bar_arvalid), .m_axib_arready(bar_arready),
        .m_axib_arburst(), .m_axib_arprot(), .m_axib_arlock(), .m_axib_arcache(),
        .m_axib_rid(bar_rid), .m_axib_rdata(bar_rdata), .m_axib_rresp(bar_rresp),
        .m_axib_rlast(bar_rlast), .m_axib_rvalid(bar_rvalid), .m_axib_rready(bar_rready),

        // To host memory.
        .s_axib_awid(4'b0), .s_axib_awaddr(m_axi_awaddr), .s_axib_awregion(4'b0),
        .s_axib_awlen(m_axi_awlen), .s_axib_awsize(m_axi_awsize), .s_axib_awburst(m_axi_awburst),
        .s_axib_awvalid(m_axi_awvalid), .s_axib_awready(m_axi_awready),
        .s_axib_wdata(m_axi_wdata), .s_axib_wstrb(m_axi_wstrb), .s_axib_wlast(m_axi_wlast),
        .s_axib_wvalid(m_axi_wvalid), .s_axib_wready(m_axi_wready),
        .s_axib_bid(), .s_axib_bresp(m_axi_bresp), .s_axib_bvalid(m_axi_bvalid),
        .s_axib_bready(m_axi_bready),
        .s_axib_arid(4'b0), .s_axib_araddr(m_axi_araddr), .s_axib_arregion(4'b0),
        .s_axib_arlen(m_axi_arlen), .s_axib_arsize(m_axi_arsize), .s_axib_arburst(m_axi_arburst),
        .s_axib_arvalid(m_axi_arvalid), .s_axib_arready(m_axi_arready),
        .s_axib_rid(), .s_axib_rdata(m_axi_rdata), .s_axib_rresp(m_axi_rresp),
        .s_axib_rlast(m_axi_rlast), .s_axib_rvalid(m_axi_rvalid), .s_axib_rready(m_axi_rready),

        // The bridge's own registers keep their defaults.
        .s_axil_awaddr(32'b0), .s_axil_awprot(3'b0), .s_axil_awvalid(1'b0), .s_axil_wdata(32'b0),
        .s_axil_wstrb(4'b0), .s_axil_wvalid(1'b0), .s_axil_bready(1'b0), .s_axil_araddr(32'b0),
        .s_axil_arprot(3'b0), .s_axil_arvalid(1'b0), .s_axil_rready(1'b0),
        .s_axil_awready(), .s_axil_wready(), .s_axil_bresp(), .s_axil_bvalid(), .s_axil_arready(),
        .s_axil_rdata(), .s_axil_rresp(), .s_axil_rvalid()
    );
