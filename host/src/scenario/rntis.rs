//! The UE's RNTIs: its own at the top of the scenario, and one in each `[[group]]`.

use std::collections::BTreeMap;

use goldcast::nr::{Rnti, RntiKind};

use super::MAX_GROUPS;
use crate::document::{Table, Value};
use crate::error::Result;

const OWN: [(&str, RntiKind); 5] = [
    ("c-RNTI", RntiKind::C),
    ("mcs-C-RNTI", RntiKind::McsC),
    ("cs-RNTI", RntiKind::Cs),
    ("ra-RNTI", RntiKind::Ra),
    ("tc-RNTI", RntiKind::Tc),
];

const SERVICES: &[(&str, RntiKind)] = &[
    ("multicast", RntiKind::Multicast),
    ("broadcast", RntiKind::Broadcast),
    ("multicast-inactive", RntiKind::InactiveMulticast),
];

/// One entry of `[[group]]`.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub rnti: Rnti,
    pub kind: RntiKind,
}

/// What each configured value is for.
#[derive(Default)]
pub struct Rntis<'d> {
    kinds: BTreeMap<Rnti, (RntiKind, Value<'d>)>,
    pub c_rnti: Option<Rnti>,
    pub groups: Vec<Group>,
}

impl<'d> Rntis<'d> {
    pub fn read(root: Table<'d>) -> Result<Self> {
        let mut rntis = Self::default();
        for (value, kind) in OWN.map(|(key, kind)| (root.get(key), kind)) {
            let rnti = value.map(|value| rntis.add(value, kind)).transpose()?;
            if kind == RntiKind::C {
                rntis.c_rnti = rnti;
            }
        }
        for table in root.tables("group", MAX_GROUPS)? {
            let (value, kind) = group(table)?;
            let rnti = rntis.add(value, kind)?;
            rntis.groups.push(Group { rnti, kind });
        }
        Ok(rntis)
    }

    fn add(&mut self, value: Value<'d>, kind: RntiKind) -> Result<Rnti> {
        let rnti = Rnti(value.int(1..=Rnti::LAST_ASSIGNED.0).map_err(|error| {
            error.note("the values above 0xFFF2 are reserved or fixed\n(TS 38.321 Table 7.1-1)")
        })?);
        match self.kinds.insert(rnti, (kind, value)) {
            None => Ok(rnti),
            Some((_, earlier)) => Err(value
                .error(format!("RNTI {rnti} is configured twice"))
                .at(earlier.place())
                .help("give each RNTI a value of its own")),
        }
    }

    /// The RNTI that a DCI names, and what it is for.
    pub fn resolve(&self, value: Value<'_>) -> Result<(Rnti, RntiKind)> {
        let rnti = Rnti(value.int(1..=u16::MAX)?);
        let kind = rnti.fixed_kind().or(self.kinds.get(&rnti).map(|&(kind, _)| kind));
        kind.map(|kind| (rnti, kind)).ok_or_else(|| {
            let own = self.kinds.iter().take(8).map(|(rnti, (kind, _))| format!("{kind} {rnti}"));
            let fixed = format!("the fixed ones, such as MCCH-RNTI {}", Rnti::MCCH);
            value
                .error(format!("RNTI {rnti} is not one of this UE's"))
                .note(format!("it has {}", own.chain([fixed]).collect::<Vec<_>>().join(", ")))
                .help("set c-RNTI to it, or add a [[group]] with this g-RNTI")
        })
    }
}

fn group(table: Table<'_>) -> Result<(Value<'_>, RntiKind)> {
    let rntis = (table.get("g-RNTI"), table.get("g-CS-RNTI"));
    let service = table.choice("service", SERVICES)?.unwrap_or(RntiKind::Multicast);
    match rntis {
        (Some(value), None) => Ok((value, service)),
        (None, Some(value)) if service == RntiKind::Multicast => Ok((value, RntiKind::GCs)),
        (None, Some(value)) => Err(value
            .error("only multicast in RRC_CONNECTED has a G-CS-RNTI")
            .help("remove service, or use g-RNTI")),
        _ => Err(table
            .error("a group has either g-RNTI or g-CS-RNTI")
            .help("give each of them a [[group]] of its own")),
    }
}
