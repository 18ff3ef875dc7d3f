# Stands in for Vivado: tclsh vivado.tcl SCRIPT [FAULT]
#
# Prints each command that has an effect, its words between tabs. Any command or property that is
# not modelled here is an error. An object is a name such as port:pcie_perst_n.

lassign $argv script fault
set properties {}
set constraints {}

proc record {args} { puts [join $args \t] }

foreach command {
    create_project create_ip create_ip_run generate_target wait_on_run open_run
    report_utilization report_timing_summary create_clock set_false_path
} {
    interp alias {} $command {} record $command
}

foreach {command kind} {get_ports port get_ips ip get_runs run get_files file get_cells cell} {
    proc $command {args} "list $kind:\[lindex \$args end\]"
}
proc current_fileset {} { return fileset }
proc current_design {} { return design }

proc get_timing_paths {check args} {
    if {$::fault eq "unclocked"} { return {} }
    list path:[string range $check 1 end]
}

proc add_files {args} {
    set fileset [expr {"constrs_1" in $args ? "constraints" : "sources"}]
    foreach path [lindex $args end] {
        if {![file isfile $path]} { error "there is no file $path" }
        lappend ::$fileset $path
        record add_files $fileset $path
    }
}

proc set_property {name value objects} {
    set settings [expr {$name eq "-dict" ? $value : [list $name $value]}]
    foreach object $objects {
        dict for {name value} $settings {
            if {$::fault eq "ignored" && [string match -nocase CONFIG.*bar0_size $name]} {
                set value 4
            }
            if {$::fault eq "moved" && $object eq {port:pcie_tx_n[3]}} { set value Z1 }
            dict set ::properties $object $name $value
            record set_property $object $name $value
        }
    }
}

proc get_property {name objects} { dict get $::properties [lindex $objects 0] $name }

proc launch_runs {name args} {
    record launch_runs $name
    dict set ::properties run:$name DIRECTORY $name
    dict set ::properties run:$name PROGRESS [expr {$::fault eq $name ? "40%" : "100%"}]
    if {$name ne "impl_1"} return
    foreach path $::constraints { source $path }
    dict set ::properties run:$name STATS.TPWS [expr {$::fault eq "pulse" ? -0.001 : 0.0}]
    foreach check {setup hold} {
        dict set ::properties path:$check SLACK [expr {$::fault eq $check ? -0.001 : 0.0}]
    }
}

proc write_bitstream {args} {
    record write_bitstream
    close [open [lindex $args end] w]
}

source $script
