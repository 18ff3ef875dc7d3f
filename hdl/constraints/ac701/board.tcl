# Xilinx AC701.
set part xc7a200tfbg676-2
set board_defines {}
