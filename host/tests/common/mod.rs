//! The plain model's answer to a job.

use goldcast::backend::job::{Bundle, DmrsType, Job, Pdsch, Placement};
use goldcast_sim::model::{self, Allocation, Codeword, Dmrs, Grid};

/// So many random bytes.
pub fn random_bytes(rng: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rng.fill(&mut bytes);
    bytes
}

/// What an output that held `before` must hold after the job.
pub fn model_output(job: &Job, input: &[u8], before: &[u8]) -> Vec<u8> {
    match *job {
        Job::Gold { c_init, bits } => model::pack(&model::gold(c_init, bits)),
        Job::Scramble { c_init, bits } => {
            model::pack(&model::scramble(c_init, &model::unpack(input, bits)))
        }
        Job::DescrambleLlr { c_init, .. } => {
            bytemuck::cast_slice(&model::descramble_llrs(c_init, bytemuck::cast_slice(input)))
                .into()
        }
        Job::Dmrs(symbol) => {
            let dmrs = Dmrs {
                c_init: symbol.c_init,
                type2: symbol.kind == DmrsType::Type2,
                port: symbol.port.into(),
                second: symbol.second,
                amplitude: symbol.amplitude as i16,
            };
            model::bytes_of(&dmrs.samples(symbol.region.start.into(), symbol.region.size.into()))
        }
        Job::Interleave(rows) => {
            let reorder = if rows.to_virtual { model::deinterleave } else { model::interleave };
            let (start, size) = (rows.region.start.into(), rows.region.size.into());
            model::bytes_of(&reorder(start, size, length(rows.bundle), &model::samples_of(input)))
        }
        Job::Pdsch(ref pdsch) => {
            let allocation = allocation(&pdsch.placement);
            let codeword = codeword(pdsch, &allocation, input);
            let mut output = before.to_vec();
            let memory = &mut output[pdsch.placement.grid.origin..];
            grid(&pdsch.placement).write(&allocation, &codeword, memory);
            output
        }
        Job::Gather(ref placement) => {
            let memory = &input[placement.grid.origin..];
            model::bytes_of(&grid(placement).gather(&allocation(placement), memory))
        }
        _ => panic!("the model has no answer to {job:?}"),
    }
}

fn length(bundle: Option<Bundle>) -> usize {
    bundle.map_or(0, |bundle| bundle as usize)
}

fn allocation(placement: &Placement) -> Allocation {
    let symbols = placement.first_symbol..placement.first_symbol + placement.symbols;
    let vrbs = placement.first_vrb..placement.first_vrb + placement.vrbs;
    let span = symbols.flat_map(|symbol| vrbs.clone().map(move |vrb| (symbol, vrb)));
    let map = placement.map.as_ref();
    let used = span.filter(|&(symbol, vrb)| map.is_none_or(|map| map.contains(symbol, vrb)));
    Allocation {
        start: placement.region.start.into(),
        size: placement.region.size.into(),
        bundle: length(placement.bundle),
        used: used.map(|(symbol, vrb)| (symbol.into(), vrb.into())).collect(),
        dmrs_symbols: (0..14).filter(|l| placement.dmrs.symbols >> l & 1 == 1).collect(),
        dmrs_type2: placement.dmrs.kind == DmrsType::Type2,
        cdm_groups: placement.dmrs.cdm_groups.into(),
        layers: placement.layers.into(),
    }
}

fn codeword(pdsch: &Pdsch, allocation: &Allocation, input: &[u8]) -> Codeword {
    let order = pdsch.modulation as usize;
    Codeword {
        bits: model::unpack(input, order * allocation.data_elements().len()),
        c_init: pdsch.c_init,
        order,
        ports: pdsch.pilots.ports.map(usize::from).to_vec(),
        dmrs_double: pdsch.pilots.double,
        dmrs_amplitude: pdsch.pilots.amplitude as i16,
        dmrs_c_init: pdsch.pilots.c_init,
    }
}

fn grid(placement: &Placement) -> Grid {
    Grid {
        first_symbol: placement.first_symbol.into(),
        symbol_pitch: placement.grid.symbol_pitch,
        layer_pitch: placement.grid.layer_pitch,
    }
}
