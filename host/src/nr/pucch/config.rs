//! A PUCCH-Config (TS 38.331), for unicast or for multicast.

use super::{Coding, Format, PowerControl, Resource, Timings};
use crate::nr::RuleError;

const CLAUSE: &str = "TS 38.213 clause 9.2.1";

/// The fields of PUCCH-Config that bear on HARQ-ACK. An empty list is an absent one.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// resourceToAddModList.
    pub resources: Vec<Resource>,
    /// resourceSetToAddModList, in the order of pucch-ResourceSetId.
    pub sets: Vec<ResourceSet>,
    /// sps-PUCCH-AN-List. Each entry is a set of one resource.
    pub sps: Vec<ResourceSet>,
    /// sps-PUCCH-AN-ListMulticast, likewise.
    pub sps_multicast: Vec<ResourceSet>,
    /// dl-DataToUL-ACK.
    pub timings: Timings,
    /// dl-DataToUL-ACK-DCI-1-2.
    pub timings_1_2: Timings,
    /// dl-DataToUL-ACK-MulticastDCI-Format4-1.
    pub timings_4_1: Timings,
    /// format2, format3 and format4.
    pub codings: [Coding; 3],
    /// pucch-PowerControl.
    pub power: PowerControl,
}

/// The resources for one range of payload sizes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ResourceSet {
    /// resourceList: the ids of the resources.
    pub resources: Vec<u8>,
    /// maxPayloadSize. The first set carries two bits whatever this says.
    pub max_payload: Option<u16>,
}

impl Config {
    /// The resource with this id.
    pub fn resource(&self, id: u8) -> Result<Resource, RuleError> {
        self.resources.iter().copied().find(|resource| resource.id == id).ok_or_else(|| {
            RuleError::new(format!("no PUCCH resource has the id {id}"))
                .remedy("add it to resources, or name one that is there")
        })
    }

    /// The settings of a format. Formats 0 and 1 have none.
    pub(crate) fn coding(&self, format: Format) -> Coding {
        let index = usize::from(format.number()).checked_sub(2);
        index.map_or_else(Coding::default, |index| self.codings[index])
    }

    /// Refuses a configuration that contradicts itself or the specification.
    pub fn check(&self) -> Result<(), RuleError> {
        for (index, resource) in self.resources.iter().enumerate() {
            resource.check()?;
            if self.resources[..index].iter().any(|earlier| earlier.id == resource.id) {
                let cause = format!("two PUCCH resources have the id {}", resource.id);
                return Err(RuleError::new(cause).key("resources").remedy("renumber one of them"));
            }
        }
        self.check_list("resourceSets", &self.sets, [32, 8])?;
        self.check_list("sps-PUCCH-AN-List", &self.sps, [1, 1])?;
        self.check_list("sps-PUCCH-AN-ListMulticast", &self.sps_multicast, [1, 1])?;
        self.check_formats()
    }

    /// `most` is the number of resources that the first set may hold, and each other one.
    fn check_list(
        &self,
        key: &'static str,
        sets: &[ResourceSet],
        most: [usize; 2],
    ) -> Result<(), RuleError> {
        let refuse = |cause: String| Err(RuleError::new(cause).key(key).clause(CLAUSE));
        if sets.len() > 4 {
            return refuse(format!("{key} has {} entries, but at most 4 fit", sets.len()));
        }
        for (index, set) in sets.iter().enumerate() {
            let (count, most) = (set.resources.len(), most[index.min(1)]);
            if !(1..=most).contains(&count) {
                return refuse(format!("{key}[{index}] lists {count} resources, not 1 to {most}"));
            }
            for &id in &set.resources {
                self.resource(id).map_err(|error| error.key(key))?;
            }
        }
        Ok(())
    }

    fn check_formats(&self) -> Result<(), RuleError> {
        for (index, set) in self.sets.iter().enumerate() {
            for &id in &set.resources {
                let format = self.resource(id)?.format;
                if format.is_sequence() != (index == 0) {
                    let number = format.number();
                    let cause = format!("set {index} lists resource {id}, of format {number}");
                    return Err(RuleError::new(cause)
                        .key("resourceSets")
                        .note("set 0 takes formats 0 and 1; the others take formats 2, 3 and 4")
                        .clause("TS 38.213 clauses 9.2.1 and 9.2.2")
                        .remedy("move the resource to a set of its kind"));
                }
            }
        }
        Ok(())
    }
}
