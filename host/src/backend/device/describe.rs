//! A job in the device's terms.

use goldcast_hdl::layout::{Descriptor, Kind};

use crate::backend::job::{Bundle, DmrsType, Job, Pdsch, Placement, Region};
use crate::backend::job::{MAX_BLOCKS, SLOT_SYMBOLS};

/// The room for the largest map.
pub(super) const MAP_BYTES: usize = (SLOT_SYMBOLS * MAX_BLOCKS).div_ceil(8).next_power_of_two();

/// The descriptor of a valid job whose buffers start at these addresses. It lacks the job's number
/// and the map's address.
pub(super) fn descriptor(job: &Job, input: u32, output: u32) -> Descriptor {
    let mut it = Descriptor::default();
    (it.input, it.input_bytes) = (input, job.input_bytes() as u32);
    (it.output, it.output_bytes) = (output, job.output_bytes() as u32);
    let kind = match job {
        &Job::Gold { c_init, bits } => {
            (it.c_init, it.pad_bits) = (c_init, pad_bits(bits));
            Kind::Gold
        }
        &Job::Scramble { c_init, bits } => {
            (it.c_init, it.pad_bits) = (c_init, pad_bits(bits));
            Kind::Scramble
        }
        &Job::DescrambleLlr { c_init, .. } => {
            it.c_init = c_init;
            Kind::DescrambleLlr
        }
        Job::Dmrs(dmrs) => {
            set_region(&mut it, dmrs.region, None);
            (it.c_init, it.ports) = (dmrs.c_init, dmrs.port.into());
            it.dmrs_type2 = (dmrs.kind == DmrsType::Type2).into();
            (it.dmrs_double, it.dmrs_amplitude) = (dmrs.second.into(), dmrs.amplitude.into());
            Kind::Dmrs
        }
        Job::Interleave(rows) => {
            set_region(&mut it, rows.region, rows.bundle);
            (it.symbols, it.to_virtual) = (rows.symbols.into(), rows.to_virtual.into());
            Kind::Interleave
        }
        Job::Pdsch(pdsch) => {
            let origin = pdsch.placement.grid.origin as u32;
            (it.output, it.output_bytes) = (output + origin, it.output_bytes - origin);
            set_placement(&mut it, &pdsch.placement);
            set_codeword(&mut it, pdsch);
            Kind::Pdsch
        }
        Job::Gather(placement) => {
            let origin = placement.grid.origin as u32;
            (it.input, it.input_bytes) = (input + origin, it.input_bytes - origin);
            set_placement(&mut it, placement);
            Kind::Gather
        }
    };
    it.kind = kind as u32;
    it
}

/// The job's map as the device reads it, if it has one.
pub(super) fn map(job: &Job) -> Option<[u8; MAP_BYTES]> {
    let (Job::Pdsch(Pdsch { placement, .. }) | Job::Gather(placement)) = job else { return None };
    let map = placement.map.as_ref()?;
    let row = |symbol| placement.vrb_range().map(move |vrb| map.contains(symbol, vrb));
    let mut bytes = [0; MAP_BYTES];
    for (bit, used) in placement.symbol_range().flat_map(row).enumerate() {
        bytes[bit / 8] |= u8::from(used) << (7 - bit % 8);
    }
    Some(bytes)
}

fn pad_bits(bits: usize) -> u32 {
    (bits.next_multiple_of(8) - bits) as u32
}

fn set_region(it: &mut Descriptor, region: Region, bundle: Option<Bundle>) {
    (it.start, it.size) = (region.start.into(), region.size.into());
    it.bundle = bundle.map_or(0, |bundle| bundle as u32);
}

fn set_placement(it: &mut Descriptor, placement: &Placement) {
    set_region(it, placement.region, placement.bundle);
    (it.first_vrb, it.vrbs) = (placement.first_vrb.into(), placement.vrbs.into());
    (it.first_symbol, it.symbols) = (placement.first_symbol.into(), placement.symbols.into());
    it.layers = placement.layers.into();
    it.dmrs_type2 = (placement.dmrs.kind == DmrsType::Type2).into();
    it.dmrs_symbols = placement.dmrs.symbols.into();
    it.cdm_groups = placement.dmrs.cdm_groups.into();
    it.symbol_pitch = placement.grid.symbol_pitch as u32;
    it.layer_pitch = placement.grid.layer_pitch as u32;
    it.has_map = placement.map.is_some().into();
}

fn set_codeword(it: &mut Descriptor, pdsch: &Pdsch) {
    let pilots = &pdsch.pilots;
    (it.c_init, it.pad_bits) = (pdsch.c_init, pad_bits(pdsch.codeword_bits()));
    it.modulation = pdsch.modulation.bits() as u32;
    let ports = pilots.ports[..pdsch.placement.layers.into()].iter();
    it.ports = ports.rfold(0, |ports, &port| ports << 4 | u32::from(port));
    (it.dmrs_double, it.dmrs_amplitude) = (pilots.double.into(), pilots.amplitude.into());
    [it.dmrs_c_init0, it.dmrs_c_init1, it.dmrs_c_init2] = pilots.c_init;
}
