# UltraScale+: DMA/Bridge Subsystem for PCI Express 4.1 in bridge mode (PG194), as a Gen3 x16
# endpoint. board.tcl names the hard block that the edge connector reaches.
set lanes 16
set bridge_ip xdma
set bridge_config [dict create \
    CONFIG.functional_mode             AXI_Bridge \
    CONFIG.mode_selection              Advanced \
    CONFIG.device_port_type            PCI_Express_Endpoint_device \
    CONFIG.pcie_blk_locn               $pcie_block \
    CONFIG.en_gt_selection             true \
    CONFIG.select_quad                 GTY_Quad_227 \
    CONFIG.ref_clk_freq                100_MHz \
    CONFIG.pl_link_cap_max_link_width  X$lanes \
    CONFIG.pl_link_cap_max_link_speed  8.0_GT/s \
    CONFIG.comp_timeout                50ms \
    CONFIG.axi_addr_width              64 \
    CONFIG.axi_data_width              ${width}_bit \
    CONFIG.axisten_freq                $clock_mhz \
    CONFIG.vendor_id                   [format %04X $vendor_id] \
    CONFIG.pf0_device_id               [format %04X $device_id] \
    CONFIG.pf0_subsystem_vendor_id     [format %04X $vendor_id] \
    CONFIG.pf0_subsystem_id            [format %04X $device_id] \
    CONFIG.pf0_class_code_base         [format %02X [expr {$class_code >> 16}]] \
    CONFIG.pf0_class_code_sub          [format %02X [expr {$class_code >> 8 & 0xFF}]] \
    CONFIG.pf0_class_code_interface    [format %02X [expr {$class_code & 0xFF}]] \
    CONFIG.pf0_bar0_64bit              false \
    CONFIG.pf0_bar0_scale              Kilobytes \
    CONFIG.pf0_bar0_size               [expr {$bar_bytes / 1024}] \
    CONFIG.pciebar2axibar_0            0x0000000000000000 \
    CONFIG.axibar_num                  1 \
    CONFIG.axibar_0                    0x0000000000000000 \
    CONFIG.axibar_highaddr_0           [format 0x%016lX [expr {$window_bytes - 1}]] \
    CONFIG.axibar2pciebar_0            0x0000000000000000 \
    CONFIG.pf0_msi_enabled             true \
    CONFIG.pf0_msi_cap_multimsgcap     1_vector \
    CONFIG.pf0_msix_enabled            false \
    CONFIG.xdma_num_usr_irq            1 \
]
