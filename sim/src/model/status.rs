//! How the device must end a job, whatever its descriptor holds.

use goldcast_hdl::layout::{BLOCK_BYTES, BLOCK_LIMIT, Descriptor, Kind, MAX_BLOCKS, Status};

use super::{device, dmrs};

/// The status of a job when `due` is the number that is due and memory answers without error.
///
/// `map` is the memory from the descriptor's map address on. A refused job needs none.
pub fn status(job: &Descriptor, due: u32, map: &[u8]) -> Status {
    let Some(kind) = Kind::from_code(job.kind) else { return Status::BadKind };
    let rules: [(&dyn Fn() -> bool, Status); 9] = [
        (&|| reserved_are_zero(job), Status::BadReserved),
        (&|| job.job == due, Status::BadNumber),
        (&|| blocks_hold(job, kind), Status::BadBlocks),
        (&|| symbols_hold(job, kind), Status::BadSymbols),
        (&|| layers_hold(job, kind), Status::BadLayers),
        (&|| dmrs_holds(job, kind), Status::BadDmrs),
        (&|| lengths_hold(job, kind), Status::BadLength),
        (&|| addresses_hold(job, kind), Status::BadAddress),
        (&|| codeword_fits(job, kind, map), Status::CodewordLength),
    ];
    rules.into_iter().find(|(holds, _)| !holds()).map_or(Status::Done, |(_, broken)| broken)
}

fn has_grid(kind: Kind) -> bool {
    matches!(kind, Kind::Pdsch | Kind::Gather)
}

fn reserved_are_zero(job: &Descriptor) -> bool {
    let words = job.to_words();
    let mut reserved = Descriptor::FIELDS.iter().filter(|field| field.name.starts_with("reserved"));
    reserved.all(|field| words[field.word] >> field.bit & field.max() == 0)
}

fn blocks_hold(job: &Descriptor, kind: Kind) -> bool {
    let region = (1..=MAX_BLOCKS).contains(&job.size) && job.start + job.size <= BLOCK_LIMIT;
    let bundle = [0, 2, 4].contains(&job.bundle);
    let span = job.vrbs >= 1 && job.first_vrb + job.vrbs <= job.size;
    match kind {
        Kind::Dmrs => region,
        Kind::Interleave => region && bundle,
        Kind::Pdsch | Kind::Gather => region && bundle && span,
        _ => true,
    }
}

fn symbols_hold(job: &Descriptor, kind: Kind) -> bool {
    match kind {
        Kind::Interleave => (1..=14).contains(&job.symbols),
        Kind::Pdsch | Kind::Gather => job.symbols >= 1 && job.first_symbol + job.symbols <= 14,
        _ => true,
    }
}

fn layers_hold(job: &Descriptor, kind: Kind) -> bool {
    (!has_grid(kind) || (1..=4).contains(&job.layers))
        && (kind != Kind::Pdsch || [2, 4, 6, 8, 10].contains(&job.modulation))
}

fn dmrs_holds(job: &Descriptor, kind: Kind) -> bool {
    let type2 = job.dmrs_type2 == 1;
    let (groups, ports) = if type2 { (3, 12) } else { (2, 8) };
    let groups_exist = (1..=groups).contains(&job.cdm_groups);
    let amplitude = job.dmrs_amplitude <= 32767;
    let is_beside_data =
        |port: usize| port < ports && dmrs::port(type2, port).cdm_group < job.cdm_groups as usize;
    match kind {
        Kind::Dmrs => amplitude && device::port(job, 0) < ports,
        Kind::Pdsch => {
            let mut ports = (0..job.layers).map(|layer| device::port(job, layer));
            groups_exist && amplitude && ports.all(is_beside_data)
        }
        Kind::Gather => groups_exist,
        _ => true,
    }
}

fn lengths_hold(job: &Descriptor, kind: Kind) -> bool {
    let (input, output, row) = (job.input_bytes, job.output_bytes, BLOCK_BYTES * job.size);
    let grid = || (job.layers - 1) * job.layer_pitch + (job.symbols - 1) * job.symbol_pitch + row;
    output >= 1
        && match kind {
            Kind::Gold => input == 0,
            Kind::Dmrs => input == 0 && output == row,
            Kind::Interleave => input == output && output == row * job.symbols,
            Kind::Pdsch => grid() <= output,
            Kind::Gather => grid() <= input,
            _ => input == output,
        }
}

fn addresses_hold(job: &Descriptor, kind: Kind) -> bool {
    let map_bits = if has_grid(kind) { job.has_map * job.symbols * job.vrbs } else { 0 };
    [(job.input, job.input_bytes), (job.output, job.output_bytes), (job.map, map_bits.div_ceil(8))]
        .into_iter()
        .all(|(address, bytes)| u64::from(address) + u64::from(bytes) <= 1 << 32)
}

fn codeword_fits(job: &Descriptor, kind: Kind, map: &[u8]) -> bool {
    let elements = || device::allocation(job, map).data_elements().len() as u32;
    match kind {
        Kind::Pdsch => 8 * job.input_bytes == elements() * job.modulation + job.pad_bits,
        Kind::Gather => job.output_bytes == 4 * elements(),
        _ => true,
    }
}
