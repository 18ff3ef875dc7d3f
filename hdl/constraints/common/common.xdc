# What holds on every board. The bridge derives the device's clock from the slot's 100 MHz.
create_clock -name pcie_refclk -period 10.000 [get_ports pcie_refclk_p]
set_false_path -from [get_ports pcie_perst_n]

# Load quickly from quad SPI flash: the host looks for cards soon after power-on.
set_property CONFIG_MODE SPIx4 [current_design]
set_property BITSTREAM.CONFIG.SPI_BUSWIDTH 4 [current_design]
set_property BITSTREAM.CONFIG.SPI_FALL_EDGE YES [current_design]
set_property BITSTREAM.GENERAL.COMPRESS TRUE [current_design]
