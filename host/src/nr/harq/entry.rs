//! Which receptions give bits, and where they are counted (TS 38.213 clauses 9.1, 9.1.3 and 18).

use super::check::within;
use super::timing::{self, LAST_SLOT};
use super::{Cell, CodebookType, Config, Content, Decoding, Enabler, Mode, Reception, Source};
use crate::nr::pucch::Timings;
use crate::nr::{DciFormat, RntiKind, RuleError, Slot};

/// A reception that has been checked, with what follows from it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub reception: Reception,
    /// The slot of its feedback. One without feedback needs none.
    pub uplink: Option<Slot>,
    /// When its monitoring occasion starts.
    pub occasion: u64,
    /// The same for the DCI that scheduled or activated it.
    pub announced: u64,
    pub role: Role,
    pub mode: Mode,
    pub counter: Counter,
    /// T_D, at which its counter DAI wraps.
    pub modulus: u8,
    pub split: Split,
    /// The number of HARQ processes of its cell.
    pub processes: u8,
}

/// What a reception does for the feedback of its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It gives bits.
    Reports,
    /// It gives none, but its DCI may still choose the PUCCH resource (clause 9.2.3): its HARQ
    /// process is disabled, or it only asks for a Type-3 codebook.
    Points,
    /// Nothing: its group's feedback is off.
    Off,
}

/// The DAI that counts a DCI. Each has its own Type-2 sub-codebook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counter {
    First,
    /// Unicast by code block group, or with several PDSCHs.
    Second,
    /// The group with this index.
    Group(u16),
}

/// What the parts of a [`Decoding`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Split {
    Whole,
    CodeBlockGroups,
    Pdschs,
}

impl Entry {
    pub fn new(config: &Config, reception: &Reception) -> Result<Self, RuleError> {
        let cell = check_ranges(config, reception)?;
        check_content(config, cell, reception)?;
        let Reception { content, format, rnti, kind, .. } = *reception;
        let split = split(cell, reception)?;
        let dynamic =
            config.priorities[usize::from(reception.priority)].unicast == CodebookType::Dynamic;
        let second = dynamic
            && match split {
                Split::Whole => false,
                Split::CodeBlockGroups => true,
                Split::Pdschs => cell.bundling_groups != Some(1),
            };
        let (counter, wanted, mode) = if kind.is_multicast() {
            let mut groups = (0..).zip(&config.groups);
            let (index, group) =
                groups.find(|(_, it)| (it.rnti, it.kind) == (rnti, kind)).ok_or_else(|| {
                    RuleError::new(format!("{kind} {rnti} is not among the groups")).key("rnti")
                })?;
            let enabled = match group.enabler {
                Enabler::Off => false,
                Enabler::ByDci => format != DciFormat::F4_2 || reception.feedback,
                Enabler::On => true,
            };
            // Clause 18 exempts the first SPS PDSCH from NACK-only, and leaves a release to 9.1.
            match content {
                Content::Release { .. } => (Counter::Group(index), true, Mode::AckNack),
                Content::Sps { first: true, .. } => (Counter::Group(index), enabled, Mode::AckNack),
                _ => (Counter::Group(index), enabled, group.mode),
            }
        } else {
            (if second { Counter::Second } else { Counter::First }, true, Mode::AckNack)
        };
        let exempt = cell.first_sps_enabled && matches!(content, Content::Sps { first: true, .. });
        let disabled = content.has_pdsch() && cell.is_disabled(reception.process) && !exempt;
        let role = match wanted {
            false => Role::Off,
            true if disabled || content == Content::Request => Role::Points,
            true => Role::Reports,
        };
        let k1 = match (role, reception.k1) {
            (Role::Off, k1) => k1,
            (Role::Points, None) if reception.one_shot.is_none() => None,
            _ => Some(timing::k1(config, reception, mode)?),
        };
        let modulus = if format == DciFormat::F1_2 && cell.dai_bits_1_2 == 1 { 2 } else { 4 };
        within("dai", reception.counter_dai.unwrap_or(1), 1, modulus.into())?;
        let occasion =
            timing::instant(cell.numerology, reception.pdcch_slot, reception.pdcch_symbol);
        Ok(Self {
            reception: *reception,
            uplink: k1.map(|k1| timing::uplink_slot(config, cell, reception.slot, k1)),
            occasion,
            announced: occasion,
            role,
            mode,
            counter,
            modulus,
            split,
            processes: config.processes(cell),
        })
    }

    pub fn reports(&self) -> bool {
        self.role == Role::Reports
    }

    /// Whether a DAI counts it. An SPS PDSCH has no DCI, and its activation is not counted.
    pub fn is_counted(&self) -> bool {
        self.reports() && !self.reception.content.is_sps()
    }

    pub fn is_multicast(&self) -> bool {
        matches!(self.counter, Counter::Group(_))
    }

    /// Whether a Type-1 codebook has it among the multicast occasions. A release stands where its SPS
    /// PDSCH would, even if the CS-RNTI releases multicast SPS.
    pub fn is_among_multicast(&self, config: &Config) -> bool {
        let Reception { content, cell, priority, .. } = self.reception;
        let reporting = &config.priorities[usize::from(priority)];
        match content {
            Content::Release { index }
                if config.fdmed && reporting.unicast == reporting.multicast =>
            {
                config.cells[usize::from(cell)]
                    .sps
                    .iter()
                    .any(|it| it.index == index && it.multicast)
            }
            _ => self.is_multicast(),
        }
    }

    /// Whether its feedback goes into this slot's codebook of this priority.
    pub fn is_due(&self, slot: Slot, priority: u8) -> bool {
        self.uplink == Some(slot) && self.reception.priority == priority
    }

    /// The order in which the DAI counts (clause 9.1.3.1), and in which a DCI is last (clause 9).
    pub fn order(&self) -> (u64, u8, Slot, u8) {
        let Reception { cell, slot, symbols, .. } = self.reception;
        (self.occasion, cell, slot, symbols.start)
    }

    /// Of several PDSCHs, that of the first which is sent.
    pub fn source(&self) -> Source {
        let mut source = self.reception.source();
        if self.split == Split::Pdschs {
            let Decoding { parts, sent, .. } = self.reception.decoding;
            let later = u32::from(parts) - 1 - sent[0].trailing_zeros();
            source.slot = Slot(source.slot.0.saturating_sub(later.into()));
        }
        source
    }
}

fn check_ranges<'c>(config: &'c Config, reception: &Reception) -> Result<&'c Cell, RuleError> {
    within("cell", reception.cell, 0, config.cells.len() as u64 - 1)?;
    let cell = &config.cells[usize::from(reception.cell)];
    within("slot", reception.slot.0, reception.pdcch_slot.0, LAST_SLOT)?;
    within("harq-process", reception.process, 0, u64::from(config.processes(cell)) - 1)
        .map_err(|rule| few_processes(rule, reception))?;
    within("pdcch-symbol", reception.pdcch_symbol, 0, 13)?;
    within("k1", reception.k1.unwrap_or(0), 0, Timings::MAX.into())?;
    within("the number of symbols", reception.symbols.size, 1, 14)?;
    within("the first symbol", reception.symbols.start, 0, 14 - u64::from(reception.symbols.size))?;
    within("total-dai", reception.total_dai.unwrap_or(1), 1, 4)?;
    reception.indicator.check()?;
    if !matches!(reception.tpc, -1 | 0 | 1 | 3) {
        let cause = format!("tpc is {} dB, but must be -1, 0, 1 or 3", reception.tpc);
        return Err(RuleError::new(cause).key("tpc").clause("TS 38.213 Table 7.2.1-1"));
    }
    if usize::from(reception.priority) >= config.priorities.len() {
        let cause = format!("there is no codebook for priority {}", reception.priority);
        return Err(RuleError::new(cause)
            .key("priority")
            .clause("TS 38.213 clause 9.1")
            .remedy("list two in pdsch-HARQ-ACK-CodebookList"));
    }
    Ok(cell)
}

#[cold]
fn few_processes(rule: RuleError, reception: &Reception) -> RuleError {
    let rule = rule.note("without nrofHARQ-ProcessesForPDSCH there are 16, or 8 with Type-3");
    rule.remedy(if reception.content.is_sps() {
        "raise nrofHARQ-ProcessesForPDSCH, or lower this SPS's harq-ProcID-Offset or nrofHARQ-Processes"
    } else {
        "raise nrofHARQ-ProcessesForPDSCH, or choose a lower process"
    })
}

/// Refuses a field or a meaning that the DCI's format or RNTI does not have.
fn check_content(config: &Config, cell: &Cell, reception: &Reception) -> Result<(), RuleError> {
    let Reception { content, format, kind, .. } = *reception;
    let full_unicast = kind.is_unicast() && format != DciFormat::F1_0;
    let lacks = |key, field: &str, clause| {
        Err(RuleError::new(format!("DCI {format} on a {kind} has no {field}"))
            .key(key)
            .clause(clause))
    };
    if !(kind.is_unicast() || kind.is_multicast() || kind == RntiKind::Tc) {
        return lacks("rnti", "feedback", "TS 38.213 clause 9.1");
    }
    format.check_addresses(kind, reception.rnti)?;
    let one_bit = format == DciFormat::F1_2 && cell.dai_bits_1_2 == 1;
    if (!full_unicast || one_bit) && reception.total_dai.is_some() {
        return lacks("total-dai", "total DAI", "TS 38.212 clause 7.3.1");
    }
    if !full_unicast && reception.one_shot.is_some() {
        return lacks("one-shot", "one-shot HARQ-ACK request", "TS 38.212 clause 7.3.1");
    }
    if kind.is_multicast() && reception.tpc != 0 {
        return lacks("tpc", "TPC command", "TS 38.212 clause 7.3.1.5");
    }
    if content == Content::TciUpdate && !full_unicast
        || content == Content::Dormancy && !matches!(format, DciFormat::F1_1 | DciFormat::F1_3)
    {
        return lacks("action", "such indication", "TS 38.213 clause 9");
    }
    let configured = |index| usize::from(index) < config.one_shots.len();
    if !reception.one_shot.map_or(content != Content::Request, configured) {
        return Err(RuleError::new("the DCI asks for a Type-3 codebook that is not configured")
            .key("one-shot")
            .clause("TS 38.213 clause 9.1.4")
            .remedy("add pdsch-HARQ-ACK-OneShotFeedback, or pdsch-HARQ-ACK-EnhType3ToAddModList"));
    }
    let unicast = config.priorities[usize::from(reception.priority)].unicast;
    if content == Content::Dormancy && unicast != CodebookType::Dynamic {
        return Err(RuleError::new("SCell dormancy without a PDSCH needs a dynamic codebook")
            .key("action")
            .clause("TS 38.213 clause 9.1"));
    }
    check_sps(cell, reception)?;
    let pdsch = if kind.is_multicast() { config.multicast(cell) } else { Some(&cell.unicast) };
    let Some(pdsch) = pdsch else {
        return Err(RuleError::new("the UE monitors no multicast DCIs on this cell").key("cell"));
    };
    let able = !format.is_fallback() && format != DciFormat::F1_2;
    let two = able && content == Content::Pdsch && pdsch.two_codewords;
    if reception.decoding.blocks == 2 && !two {
        return Err(RuleError::new("two transport blocks are given, but this PDSCH has one")
            .key("outcome")
            .note(
                "two need DCI 1_1, 1_3 or 4_2, no SPS, and maxNrofCodeWordsScheduledByDCI = \"n2\"",
            )
            .clause("TS 38.214 clause 5.1.3.2"));
    }
    Ok(())
}

/// Only a G-CS-RNTI activates multicast SPS, but the CS-RNTI may also release it (clause 18).
fn check_sps(cell: &Cell, reception: &Reception) -> Result<(), RuleError> {
    let (Content::Sps { index, .. } | Content::Release { index }) = reception.content else {
        return Ok(());
    };
    let Some(sps) = cell.sps.iter().find(|sps| sps.index == index) else {
        let cause = format!("the cell has no SPS configuration {index}");
        return Err(RuleError::new(cause).key("sps-ConfigIndex"));
    };
    if reception.priority != sps.priority {
        let cause = format!("SPS configuration {index} has priority {}", sps.priority);
        return Err(RuleError::new(cause)
            .key("priority")
            .note("harq-CodebookID gives the priority of its PDSCHs and of its release")
            .clause("TS 38.213 clause 9"));
    }
    match reception.kind {
        RntiKind::GCs if sps.multicast => Ok(()),
        RntiKind::Cs if !sps.multicast || !reception.content.is_sps() => Ok(()),
        kind => {
            let verb = if reception.content.is_sps() { "activate" } else { "release" };
            Err(RuleError::new(format!("a {kind} cannot {verb} SPS configuration {index}"))
                .key("rnti")
                .note("the CS-RNTI activates unicast SPS, and a G-CS-RNTI activates multicast SPS")
                .clause("TS 38.213 clauses 10.2 and 18"))
        }
    }
}

/// Only DCI 1_1 schedules code block groups or several PDSCHs.
fn split(cell: &Cell, reception: &Reception) -> Result<Split, RuleError> {
    let parts = reception.decoding.parts;
    let able = reception.format == DciFormat::F1_1 && reception.content == Content::Pdsch;
    let (split, most) = match (cell.code_block_groups, cell.multi_pdsch) {
        (Some(most), _) if able => (Split::CodeBlockGroups, most),
        (_, Some(most)) if able && parts > 1 => (Split::Pdschs, most),
        _ => (Split::Whole, 1),
    };
    if parts > most {
        let cause = format!("the DCI has {parts} PDSCHs or code block groups, but {most} fit");
        return Err(RuleError::new(cause)
            .note("several need DCI 1_1, and max-pdschs-per-dci or codeBlockGroupTransmission")
            .clause("TS 38.213 clause 9.1.3.1"));
    }
    Ok(split)
}
