// Part of goldcast_top: the Artix-7's bridge. It has 32-bit addresses, and no IDs on the BAR.

    wire refclk, clock_locked, link_up;
    IBUFDS_GTE2 refclk_buffer (
        .I(pcie_refclk_p), .IB(pcie_refclk_n), .CEB(1'b0), .O(refclk), .ODIV2()
    );

    // This bridge takes its reset on its own clock, and must stay in it until that clock is steady.
    wire powered = pcie_perst_n && clock_locked;
    (* ASYNC_REG = "TRUE" *) reg [3:0] released = 4'b0;
    always @(posedge clk or negedge powered) begin
        if (!powered) released <= 4'b0;
        else released <= {released[2:0], 1'b1};
    end

    // It keeps half-finished transfers when the link goes down, so that resets it too. The reset
    // also reaches the hard block, which trains only once it ends: so it is a pulse.
    (* ASYNC_REG = "TRUE" *) reg [1:0] link_synchronised = 2'b0;
    reg link_was_up = 1'b0, bridge_rst_n = 1'b0;
    reg [4:0] pulse_left = 5'd0;
    always @(posedge clk) begin
        {link_was_up, link_synchronised} <= {link_synchronised, link_up};
        if (link_was_up && !link_synchronised[1]) pulse_left <= 5'd31;
        else if (pulse_left != 5'd0) pulse_left <= pulse_left - 5'd1;
        bridge_rst_n <= released[3] && pulse_left == 5'd0;
    end
    assign bridge_ready = bridge_rst_n && link_up;

    // It wants an interrupt as a pulse.
    reg msi_requested = 1'b0;
    always @(posedge clk) msi_requested <= msi_request;

    assign {bar_awaddr[63:32], bar_araddr[63:32], bar_awid, bar_arid} = '0;

    goldcast_pcie bridge (
        .pci_exp_rxp(pcie_rx_p), .pci_exp_rxn(pcie_rx_n),
        .pci_exp_txp(pcie_tx_p), .pci_exp_txn(pcie_tx_n),
        .REFCLK(refclk), .axi_aresetn(bridge_rst_n), .axi_aclk_out(clk), .axi_ctl_aclk_out(),
        .mmcm_lock(clock_locked), .user_link_up(link_up), .interrupt_out(),
        .INTX_MSI_Request(msi_request && !msi_requested), .INTX_MSI_Grant(msi_sent),
        .MSI_enable(msi_enable), .MSI_Vector_Num(5'd0), .MSI_Vector_Width(),

        // From the host to BAR 0.
        .m_axi_awaddr(bar_awaddr[31:0]), .m_axi_awvalid(bar_awvalid), .m_axi_awready(bar_awready),
        .m_axi_awlen(), .m_axi_awsize(), .m_axi_awburst(), .m_axi_awprot(), .m_axi_awlock(),
        .m_axi_awcache(),
        .m_axi_wdata(bar_wdata), .m_axi_wstrb(bar_wstrb), .m_axi_wlast(bar_wlast),
        .m_axi_wvalid(bar_wvalid), .m_axi_wready(bar_wready),
        .m_axi_bresp(bar_bresp), .m_axi_bvalid(bar_bvalid), .m_axi_bready(bar_bready),
        .m_axi_araddr(bar_araddr[31:0]), .m_axi_arlen(bar_arlen), .m_axi_arsize(bar_arsize),
        .m_axi_arvalid(bar_arvalid), .m_axi_arready(bar_arready), .m_axi_arburst(), .m_axi_arprot(),
        .m_axi_arlock(), .m_axi_arcache(),
        .m_axi_rdata(bar_rdata), .m_axi_rresp(bar_rresp), .m_axi_rlast(bar_rlast),
        .m_axi_rvalid(bar_rvalid), .m_axi_rready(bar_rready),

        // To host memory.
        .s_axi_awid(4'b0), .s_axi_awaddr(m_axi_awaddr[31:0]), .s_axi_awregion(4'b0),
        .s_axi_awlen(m_axi_awlen), .s_axi_awsize(m_axi_awsize), .s_axi_awburst(m_axi_awburst),
        .s_axi_awvalid(m_axi_awvalid), .s_axi_awready(m_axi_awready),
        .s_axi_wdata(m_axi_wdata), .s_axi_wstrb(m_axi_wstrb), .s_axi_wlast(m_axi_wlast),
        .s_axi_wvalid(m_axi_wvalid), .s_axi_wready(m_axi_wready),
        .s_axi_bid(), .s_axi_bresp(m_axi_bresp), .s_axi_bvalid(m_axi_bvalid),
        .s_axi_bready(m_axi_bready),
        .s_axi_arid(4'b0), .s_axi_araddr(m_axi_araddr[31:0]), .s_axi_arregion(4'b0),
        .s_axi_arlen(m_axi_arlen), .s_axi_arsize(m_axi_arsize), .s_axi_arburst(m_axi_arburst),
        .s_axi_arvalid(m_axi_arvalid), .s_axi_arready(m_axi_arready),
        .s_axi_rid(), .s_axi_rdata(m_axi_rdata), .s_axi_rresp(m_axi_rresp),
        .s_axi_rlast(m_axi_rlast), .s_axi_rvalid(m_axi_rvalid), .s_axi_rready(m_axi_rready),

        // The bridge's own registers keep their defaults.
        .s_axi_ctl_awaddr(32'b0), .s_axi_ctl_awvalid(1'b0), .s_axi_ctl_wdata(32'b0),
        .s_axi_ctl_wstrb(4'b0), .s_axi_ctl_wvalid(1'b0), .s_axi_ctl_bready(1'b0),
        .s_axi_ctl_araddr(32'b0), .s_axi_ctl_arvalid(1'b0), .s_axi_ctl_rready(1'b0),
        .s_axi_ctl_awready(), .s_axi_ctl_wready(), .s_axi_ctl_bresp(), .s_axi_ctl_bvalid(),
        .s_axi_ctl_arready(), .s_axi_ctl_rdata(), .s_axi_ctl_rresp(), .s_axi_ctl_rvalid()
    );
