# Both Artix-7 boards configure at 3.3 V.
set_property CFGBVS VCCO [current_design]
set_property CONFIG_VOLTAGE 3.3 [current_design]

# A card without a fan may overheat.
set_property BITSTREAM.CONFIG.OVERTEMPPOWERDOWN ENABLE [current_design]
