# Artix-7: AXI Memory Mapped to PCI Express 2.9 (PG055), as a Gen2 x4 endpoint.
set lanes 4
set bridge_ip axi_pcie
set bridge_config [dict create \
    CONFIG.INCLUDE_RC           PCI_Express_Endpoint_device \
    CONFIG.REF_CLK_FREQ         100_MHz \
    CONFIG.NO_OF_LANES          X$lanes \
    CONFIG.MAX_LINK_SPEED       5.0_GT/s \
    CONFIG.COMP_TIMEOUT         50ms \
    CONFIG.S_AXI_DATA_WIDTH     $width \
    CONFIG.M_AXI_DATA_WIDTH     $width \
    CONFIG.VENDOR_ID            [format 0x%04X $vendor_id] \
    CONFIG.DEVICE_ID            [format 0x%04X $device_id] \
    CONFIG.SUBSYSTEM_VENDOR_ID  [format 0x%04X $vendor_id] \
    CONFIG.SUBSYSTEM_ID         [format 0x%04X $device_id] \
    CONFIG.ENABLE_CLASS_CODE    true \
    CONFIG.CLASS_CODE           [format 0x%06X $class_code] \
    CONFIG.BAR_64BIT            false \
    CONFIG.BAR0_SCALE           Kilobytes \
    CONFIG.BAR0_SIZE            [expr {$bar_bytes / 1024}] \
    CONFIG.PCIEBAR2AXIBAR_0     0x00000000 \
    CONFIG.AXIBAR_NUM           1 \
    CONFIG.AXIBAR_0             0x00000000 \
    CONFIG.AXIBAR_HIGHADDR_0    [format 0x%08X [expr {$window_bytes - 1}]] \
    CONFIG.AXIBAR2PCIEBAR_0     0x00000000 \
    CONFIG.c_axibar_chk_slv_err true \
    CONFIG.NUM_MSI_REQ          0 \
]
# NUM_MSI_REQ is a power of two: 0 asks for one vector.
# Without c_axibar_chk_slv_err, an access outside the window gets no answer at all.
