//! The PDSCH's DM-RS: its sequence, its symbols (TS 38.211 clause 7.4.1.1) and its ports.

use arrayvec::ArrayVec;

use super::{AdditionalPosition, Assignment, DmrsConfig};
use crate::backend::job::{DmrsPattern, DmrsType};
use crate::nr::{DciFormat, MappingType, RuleError, Symbols};

/// c_init of clause 7.4.1.1.1, without dmrs-Downlink, for a slot of the frame and its symbol.
///
/// ```
/// // The product passes 2^32, and 31 bits of it are kept.
/// assert_eq!(goldcast::nr::pdsch::dmrs_c_init(19, 13, 65535, true), 0x7DD1_FFFF);
/// ```
pub fn dmrs_c_init(slot_in_frame: u16, symbol: u8, n_id: u16, n_scid: bool) -> u32 {
    let time = 14 * u64::from(slot_in_frame) + u64::from(symbol) + 1;
    let n_id = u64::from(n_id);
    (((time * (2 * n_id + 1)) << 17) + 2 * n_id + u64::from(n_scid)) as u32 & 0x7FFF_FFFF
}

/// Where a PDSCH's DM-RS symbols lie (Tables 7.4.1.1.2-3 and -4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DmrsPosition {
    /// The PDSCH's mapping type.
    pub mapping: MappingType,
    /// dmrs-TypeA-Position is pos3, not pos2.
    pub type_a_pos3: bool,
    /// dmrs-AdditionalPosition.
    pub additional: AdditionalPosition,
    /// Each position is a pair of symbols.
    pub double: bool,
}

impl DmrsPosition {
    /// Single-symbol DM-RS, which for type A starts in symbol 2.
    pub const fn new(mapping: MappingType, additional: AdditionalPosition) -> Self {
        Self { mapping, type_a_pos3: false, additional, double: false }
    }

    /// The DM-RS symbols of a PDSCH with these symbols: bit l is symbol l of the slot.
    pub fn symbols(self, pdsch: Symbols) -> Result<u16, RuleError> {
        let refuse = |cause: String, remedy: &str| {
            Err(RuleError::new(cause)
                .key("symbols")
                .clause("TS 38.211 clause 7.4.1.1.2")
                .remedy(remedy))
        };
        // Type A counts from the start of the slot, and type B from that of the PDSCH.
        let (origin, first) = match self.mapping {
            MappingType::A => (0, 2 + u8::from(self.type_a_pos3)),
            MappingType::B => (pdsch.start, 0),
        };
        let (width, length) = if self.double { (2, "double") } else { (1, "single") };
        let duration = pdsch.end() - origin;
        let too_short = self.double && self.mapping == MappingType::B && duration < 5;
        if pdsch.start > origin + first || duration < first + width || pdsch.end() > 14 || too_short
        {
            let symbol = origin + first;
            let cause =
                format!("{pdsch} cannot hold {length}-symbol DM-RS from symbol {symbol} on");
            return refuse(cause, "give the PDSCH other symbols");
        }
        if self.double && self.additional > AdditionalPosition::Pos1 {
            let cause = "double-symbol DM-RS allows one additional position at most".into();
            return refuse(cause, "set dmrs-AdditionalPosition to \"pos0\" or \"pos1\"");
        }
        if first == 3 && self.additional == AdditionalPosition::Pos3 {
            let cause = "dmrs-AdditionalPosition and dmrs-TypeA-Position are both pos3".into();
            return refuse(cause, "lower one of the two");
        }
        let positions = self.additional_positions(duration).iter().chain([&first]);
        Ok(positions.fold(0, |symbols, l| symbols | ((1 << width) - 1) << (origin + l)))
    }

    /// The positions after l_0, for a duration of l_d.
    fn additional_positions(self, duration: u8) -> &'static [u8] {
        use MappingType::{A, B};
        let [pos1, pos2, pos3]: [&[u8]; 3] = match (self.mapping, self.double, duration) {
            (A, false, 8..=9) => [&[7]; 3],
            (A, false, 10..=11) => [&[9], &[6, 9], &[6, 9]],
            (A, false, 12) => [&[9], &[6, 9], &[5, 8, 11]],
            (A, false, 13..) => [&[11], &[7, 11], &[5, 8, 11]],
            (B, false, 5..=7) => [&[4]; 3],
            (B, false, 8) => [&[6], &[3, 6], &[3, 6]],
            (B, false, 9..=10) => [&[7], &[4, 7], &[4, 7]],
            (B, false, 11) => [&[8], &[4, 8], &[3, 6, 9]],
            (B, false, 12..) => [&[9], &[5, 9], &[3, 6, 9]],
            (A, true, 10..=12) | (B, true, 12..) => [&[8]; 3],
            (A, true, 13..) => [&[10]; 3],
            (B, true, 8..=9) => [&[5]; 3],
            (B, true, 10..=11) => [&[7]; 3],
            _ => [&[]; 3],
        };
        [&[], pos1, pos2, pos3][self.additional as usize]
    }
}

/// The size of a pilot's real and imaginary part: 2^14 / √2, raised by the 0, 3 or 4.77 dB that
/// TS 38.214 Table 4.1-1 gives for 1, 2 or 3 CDM groups without data. Those are factors of 1, 2
/// and 3 in power.
pub(super) fn amplitude(cdm_groups: u8) -> u16 {
    (16384.0 * (f64::from(cdm_groups) / 2.0).sqrt()).round() as u16
}

/// What the DCI's antenna ports field settles, or what stands in for it.
pub(super) struct Ports {
    /// Each layer's port less 1000.
    pub ports: ArrayVec<u8, 8>,
    pub double: bool,
    pub pattern: DmrsPattern,
}

impl Ports {
    pub fn new(
        format: DciFormat,
        assignment: &Assignment,
        config: DmrsConfig,
        type_a_pos3: bool,
    ) -> Result<Self, RuleError> {
        let (ports, double, cdm_groups) = if format.is_fallback() {
            fixed_ports(format, assignment)?
        } else {
            signalled_ports(assignment, config)?
        };
        let (mapping, additional) = (assignment.mapping, config.additional_position);
        let position = DmrsPosition { mapping, type_a_pos3, additional, double };
        let pattern =
            DmrsPattern::new(config.kind, position.symbols(assignment.symbols)?, cdm_groups);
        Ok(Self { ports, double, pattern })
    }
}

/// The ports, whether they are double-symbol, and the CDM groups without data.
type Choice = (ArrayVec<u8, 8>, bool, u8);

/// DCI 1_0, 4_0 and 4_1 have one layer on port 1000 (TS 38.214 clause 5.1.6.2).
fn fixed_ports(format: DciFormat, assignment: &Assignment) -> Result<Choice, RuleError> {
    // Only a PDSCH of two symbols has data beside its DM-RS.
    let cdm_groups = if assignment.symbols.size == 2 { 1 } else { 2 };
    let departures = [
        ("layers", assignment.layers != 1),
        ("ports", !matches!(assignment.ports[..], [] | [0])),
        ("front-load-symbols", assignment.double_symbol == Some(true)),
        ("cdm-groups-without-data", assignment.cdm_groups.is_some_and(|n| n != cdm_groups)),
        ("n-scid", assignment.n_scid),
    ];
    match departures.into_iter().find(|&(_, departs)| departs) {
        None => Ok(([0].into_iter().collect(), false, cdm_groups)),
        Some((key, _)) => Err(RuleError::new(format!("DCI {format} has no field for {key}"))
            .key(key)
            .note("its PDSCH has one layer on port 1000, with fixed DM-RS")
            .clause("TS 38.214 clause 5.1.6.2")
            .remedy(format!("remove {key}, or use DCI 1_1 or 4_2"))),
    }
}

fn signalled_ports(assignment: &Assignment, config: DmrsConfig) -> Result<Choice, RuleError> {
    let (kind, layers) = (config.kind, usize::from(assignment.layers));
    let single_ports = 2 * kind.cdm_groups();
    let refuse = |key, cause: String, remedy: &str| {
        Err(RuleError::new(cause).key(key).clause("TS 38.211 clause 7.4.1.1.2").remedy(remedy))
    };
    // Two CDM groups hold more than four ports only with double-symbol DM-RS.
    let can_double = config.max_length2 && config.additional_position <= AdditionalPosition::Pos1;
    let crowded = layers > 4 && assignment.cdm_groups.map_or(can_double, |groups| groups == 2);
    let ports = match &assignment.ports[..] {
        [] => lowest_ports(kind, layers, assignment.double_symbol.unwrap_or(crowded)),
        ports => ports,
    };
    if ports.len() != layers || (1..layers).any(|layer| ports[..layer].contains(&ports[layer])) {
        let cause = format!("{layers} layers need {layers} different DM-RS ports");
        return refuse("ports", cause, "list one port for each layer");
    }

    let highest = ports.iter().copied().fold(0, u8::max);
    let double = assignment.double_symbol.unwrap_or(highest >= single_ports);
    let available = if double { 2 * single_ports } else { single_ports };
    if highest >= available {
        let (port, last) = (1000 + u16::from(highest), 999 + u16::from(available));
        let cause = format!("port {port} is needed, but this DM-RS has ports 1000 to {last}");
        return refuse("ports", cause, "use lower ports, two front-load-symbols or dmrs-Type 2");
    }
    if double && !config.max_length2 {
        let cause = "this PDSCH needs double-symbol DM-RS, but maxLength is not len2".into();
        return refuse("layers", cause, "set maxLength = \"len2\" in its PDSCH configuration");
    }

    let least = ports.iter().map(|&port| kind.cdm_group(port) + 1).fold(1, u8::max);
    // TS 38.212 Table 7.3.1.2.2-4 has no row with two groups for these.
    let three = kind == DmrsType::Type2 && double && matches!(layers, 1 | 3 | 4);
    let usual = least.max(2 + u8::from(three));
    let (cdm_groups, most) = (assignment.cdm_groups.unwrap_or(usual), kind.cdm_groups());
    if !(least..=most).contains(&cdm_groups) {
        let cause =
            format!("{cdm_groups} CDM groups are without data, but must be {least} to {most}");
        let remedy =
            "keep every port's group free of data; DM-RS type 1 has 2 groups, type 2 has 3";
        return refuse("cdm-groups-without-data", cause, remedy);
    }
    Ok((ports.iter().copied().collect(), double, cdm_groups))
}

/// The first row for so many layers, 1 to 8, in TS 38.212 Tables 7.3.1.2.2-1 to -4.
fn lowest_ports(kind: DmrsType, layers: usize, double: bool) -> &'static [u8] {
    match (kind, layers) {
        (DmrsType::Type1, ..=4) if double => &[0, 1, 4, 5][..layers],
        (DmrsType::Type2, ..=4) if double => &[0, 1, 6, 7][..layers],
        (DmrsType::Type1, 6) => &[0, 1, 2, 3, 4, 6],
        (DmrsType::Type2, 6) if double => &[0, 1, 2, 3, 6, 8],
        (DmrsType::Type2, _) if double || layers > 6 => &[0, 1, 2, 3, 6, 7, 8, 9][..layers],
        _ => &[0, 1, 2, 3, 4, 5, 6, 7][..layers],
    }
}
