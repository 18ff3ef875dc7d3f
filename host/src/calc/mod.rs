//! One procedure on its own, for comparing with another implementation.

mod feedback;
mod mapping;
mod sequences;

use goldcast::backend::Backend;
use goldcast::backend::job::Job;
use serde_json::Value as Json;

use crate::document::{Document, Table};
use crate::error::{Error, Result};

/// A case that was read and checked. All are, before the first is answered.
pub type Case = Box<dyn FnOnce(&mut Engine) -> Result<Json>>;

/// A procedure.
pub struct Kind {
    pub name: &'static str,
    /// Its clause and its input fields.
    pub about: &'static str,
    /// Fields that a case may hold and that are skipped, so that a file of test vectors can be
    /// given as it is.
    outputs: &'static [&'static str],
    read: fn(Table<'_>) -> Result<Case>,
}

pub const KINDS: &[Kind] = &[
    Kind {
        name: "gold",
        about: "The sequence c(n) of TS 38.211 5.2.1: c_init, length, offset",
        outputs: &["c_hex", "c_sha256", "c_first_64_hex", "c_last_64_hex"],
        read: sequences::gold,
    },
    Kind {
        name: "pdsch_scrambling",
        about: "TS 38.211 7.3.1.1: n_RNTI, q, n_ID, length, bits_hex",
        outputs: &["scrambled_hex"],
        read: sequences::pdsch_scrambling,
    },
    Kind {
        name: "pdcch_scrambling",
        about: "TS 38.211 7.3.2.3: n_RNTI, n_ID, length, bits_hex",
        outputs: &["c_init", "scrambled_hex"],
        read: sequences::pdcch_scrambling,
    },
    Kind {
        name: "llr_descrambling",
        about: "Negates LLRs where c(n) = 1: c_init, llr_in",
        outputs: &["llr_out"],
        read: sequences::llr_descrambling,
    },
    Kind {
        name: "vrb_to_prb",
        about: "TS 38.211 7.3.1.6: case, and those of N_BWP_start, N_BWP_size, N_BWP_init_size, \
                N_start_CORESET and L that it needs",
        outputs: &["prb_of_vrb"],
        read: mapping::vrb_to_prb,
    },
    Kind {
        name: "pdsch_dmrs",
        about: "One DM-RS symbol of TS 38.211 7.4.1.1: dmrs_type, mu, slot, symbol, N_ID, n_SCID, \
                reference_crb, crb_start, n_crb",
        outputs: &["c_init", "n_sign_bits", "ports"],
        read: mapping::pdsch_dmrs,
    },
    Kind {
        name: "pdsch_grid",
        about: "A codeword's resource elements, TS 38.211 7.3.1 and 7.4.1.1",
        outputs: &["dmrs_symbols", "crbs", "re"],
        read: mapping::pdsch_grid,
    },
    Kind {
        name: "harq_ack_type2",
        about: "The unicast Type-2 codebook of TS 38.213 9.1.3.1: n_serving_cells, max_codewords, \
                spatial_bundling, dcis",
        outputs: &["O_ACK", "o_ack_hex"],
        read: feedback::harq_ack_type2,
    },
    Kind {
        name: "pucch_resource_common",
        about: "TS 38.213 Table 9.2.1-1: pucch_resource_common, N_BWP_size, N_CCE, n_CCE_0, delta_PRI",
        outputs: &[
            "r_PUCCH",
            "format",
            "start_symbol",
            "n_symbols",
            "first_hop_prb",
            "second_hop_prb",
            "initial_cyclic_shift",
        ],
        read: feedback::pucch_resource_common,
    },
    Kind {
        name: "pucch_resource_dedicated",
        about: "TS 38.213 9.2.1 and 9.2.3: resource_sets, O_ACK, delta_PRI, and for a set of more \
                than 8 N_CCE and n_CCE_0",
        outputs: &["resource_set_id", "resource_index"],
        read: feedback::pucch_resource_dedicated,
    },
    Kind {
        name: "pucch_f0",
        about: "TS 38.211 6.3.2.3: mu, slot, n_ID, group_hopping, intra_slot_hopping, start_symbol, \
                n_symbols, starting_prb, second_hop_prb, m_0, m_cs",
        outputs: &["prb_of_symbol", "re"],
        read: feedback::pucch_f0,
    },
    Kind {
        name: "pucch_f1",
        about: "TS 38.211 6.3.2.4: as pucch_f0, with time_domain_occ, n_bits and bits_hex for m_cs",
        outputs: &["prb_of_symbol", "re"],
        read: feedback::pucch_f1,
    },
];

impl Kind {
    fn read_cases(&self, document: &Document<'_>) -> Result<Vec<Case>> {
        document.read_each(|table| {
            let case = (self.read)(table);
            self.outputs.iter().chain(&["source"]).for_each(|key| table.skip(key));
            case
        })
    }

    /// Reads one case from `KEY=VALUE` arguments.
    pub fn read_arguments(&self, arguments: &[String]) -> Result<Vec<Case>> {
        let pairs = arguments.iter().map(|argument| {
            argument.split_once('=').ok_or_else(|| {
                Error::input(format!("the argument `{argument}` is not KEY=VALUE"))
                    .help("give one file, or one case as KEY=VALUE with no space around the =")
            })
        });
        self.read_cases(&Document::from_arguments(&pairs.collect::<Result<Vec<_>>>()?)?)
    }

    /// Reads JSON Lines, or else one object or a list of them that is spread over many lines.
    pub fn read_text(&self, file: &str, text: &str) -> Result<Vec<Case>> {
        let is_case =
            |line: &str| !(line.is_empty() || line.starts_with('#') || line.starts_with("//"));
        let mut lines = (1..).zip(text.lines()).filter(|(_, line)| is_case(line.trim())).peekable();
        if lines.peek().is_some_and(|(_, line)| line.trim() == "{" || line.trim().starts_with('['))
        {
            return self.read_cases(&Document::parse_json(file, 1, text)?);
        }
        let mut cases = Vec::new();
        for (number, line) in lines {
            cases.extend(self.read_cases(&Document::parse_json(file, number, line)?)?);
        }
        Ok(cases)
    }
}

/// The backend that answers.
pub struct Engine {
    pub backend: Box<dyn Backend>,
    pub is_cpu: bool,
}

impl Engine {
    /// The output of a job. A grid starts out as zeros.
    fn run(&mut self, job: Job, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = vec![0; job.output_bytes()];
        self.backend.run(&job, input, &mut output).map_err(Error::failure)?;
        Ok(output)
    }
}

/// A case whose answer takes a backend.
fn later(answer: impl FnOnce(&mut Engine) -> Result<Json> + 'static) -> Result<Case> {
    Ok(Box::new(answer))
}

/// The bytes of a field that holds `bits` bits in hex.
fn packed_bits(case: Table<'_>, key: &'static str, bits: usize) -> Result<Vec<u8>> {
    let value = case.require(key)?;
    let (bytes, needed) = (value.hex()?, bits.div_ceil(8));
    let padding = (8 * needed - bits) as u32;
    let cause = match (bytes.first(), bytes.last()) {
        _ if bytes.len() != needed => {
            format!("{key} has {} bytes, but {bits} bits take {needed}", bytes.len())
        }
        (Some(first), Some(last))
            if first.leading_zeros() >= padding && last.trailing_zeros() < padding =>
        {
            format!("{key} seems to be padded at its start: it has a 1 after the last bit")
        }
        _ => return Ok(bytes),
    };
    Err(value.error(cause).help("pack the bits most significant first, and end them with zeros"))
}
