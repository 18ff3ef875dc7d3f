# Xilinx Alveo U250.
set part xcu250-figd2104-2L-e
set pcie_block X0Y1
set board_defines {}
