# SQRL Acorn CLE-215 and RHS Research NiteFury. For a CLE-215+ the speed grade is -3.
set part xc7a200tfbg484-2
set board_defines {GOLDCAST_HAS_CLKREQ}
