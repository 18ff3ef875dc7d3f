# Builds goldcast.bit beside this file:
#
#   vivado -mode batch -source build.tcl
#
# It fails, and leaves no bitstream, unless the routed design meets timing.

set here [file dirname [file normalize [info script]]]
source [file join $here device.tcl]
source [file join $here board.tcl]
source [file join $here bridge.tcl]

# The paths of files in this directory.
proc beside {args} {
    set paths {}
    foreach name $args { lappend paths [file join $::here $name] }
    return $paths
}

proc add_sources {} {
    add_files -norecurse [beside top.sv bridge.svh bar_adapter.sv msi.sv $::device.v]
    set_property top goldcast_top [current_fileset]
    set_property verilog_define [list \
        GOLDCAST_DEVICE=$::device GOLDCAST_WIDTH=$::width GOLDCAST_BAR_BYTES=$::bar_bytes \
        GOLDCAST_LANES=$::lanes {*}$::board_defines] [current_fileset]

    add_files -fileset constrs_1 -norecurse [beside pins.xdc common.xdc family.xdc]
    # The bridge places its own lanes unless they are placed before its constraints are read.
    set_property -dict {PROCESSING_ORDER EARLY USED_IN_SYNTHESIS false} [get_files pins.xdc]
}

proc add_bridge {} {
    create_ip -vendor xilinx.com -library ip -name $::bridge_ip -module_name goldcast_pcie
    set bridge [get_ips goldcast_pcie]
    set_property -dict $::bridge_config $bridge
    # Vivado only warns of a setting that it ignores.
    dict for {name wanted} $::bridge_config {
        set actual [get_property $name $bridge]
        if {$actual != $wanted && ![string equal -nocase $actual $wanted]} {
            error "$::bridge_ip has $name = $actual, not $wanted; adapt bridge.tcl to this Vivado"
        }
    }
    generate_target all $bridge
    create_ip_run $bridge
}

proc complete_run {name} {
    launch_runs $name -jobs 4
    wait_on_run $name
    if {[get_property PROGRESS [get_runs $name]] ne "100%"} {
        error "$name failed; see runme.log in [get_property DIRECTORY [get_runs $name]]"
    }
}

# Vivado only warns of a pin that it could not honour, too.
proc check_pins {} {
    set file [open [file join $::here pins.xdc]]
    set constraints [read $file]
    close $file
    set pattern {PACKAGE_PIN (\w+).*get_ports \{?(\w+(?:\[\d+\])?)}
    foreach {_ wanted port} [regexp -all -inline -line $pattern $constraints] {
        set actual [get_property PACKAGE_PIN [get_ports $port]]
        if {$actual ne $wanted} {
            error "$port is on pin $actual, but the board has it on $wanted; see pins.xdc"
        }
    }
}

proc check_timing_met {} {
    foreach check {setup hold} {
        set worst [get_timing_paths -$check -max_paths 1]
        if {[llength $worst] == 0} {
            error "no path has a $check check: the clocks are not constrained"
        }
        set slack [get_property SLACK $worst]
        if {$slack < 0} { error "$check slack is $slack ns; see timing.rpt" }
    }
    set slack [get_property STATS.TPWS [get_runs impl_1]]
    if {$slack < 0} { error "pulse width slack is $slack ns; see timing.rpt" }
}

file delete [file join $here goldcast.bit]
create_project -force -part $part goldcast [file join $here project]
add_sources
add_bridge
set_property strategy Performance_Explore [get_runs impl_1]
complete_run synth_1
complete_run impl_1
open_run impl_1
report_utilization -file [file join $here utilization.rpt]
report_timing_summary -file [file join $here timing.rpt]
check_pins
check_timing_met
write_bitstream -force [file join $here goldcast.bit]
