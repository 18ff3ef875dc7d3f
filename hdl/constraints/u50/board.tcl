# Xilinx Alveo U50.
set part xcu50-fsvh2104-2-e
set pcie_block PCIE4C_X1Y0
set board_defines {GOLDCAST_HAS_CATTRIP}
