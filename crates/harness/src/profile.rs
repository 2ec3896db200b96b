//! Profiles: how much of the experiments to run, and under which limits.

use super::experiment::filter::Filter;
use super::experiment::value::{Count, Version};
use super::experiment::{LimitsEntry, PROFILES_FILE};
use super::plan::Run;
use super::yaml::{Document, Step};
use anyhow::{Context, Result};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Profiles {
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    profiles: BTreeMap<String, Profile>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    limits: LimitsEntry,
    /// The first that matches a run goes before `limits`.
    except: Vec<Exception>,
    skip: Vec<Filter>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Exception {
    #[serde(rename = "where")]
    filter: Filter,
    #[serde(default)]
    limits: LimitsEntry,
    /// At most this many.
    repeats: Option<Count>,
}

impl Profile {
    /// From the profiles beside the experiments in `folder`, or else the built-in ones.
    pub fn named(name: &str, folder: &Path) -> Result<Self> {
        let document = match folder.join(PROFILES_FILE) {
            own if own.exists() => Document::open(&own)?,
            _ => Document::new(PROFILES_FILE, include_str!("../builtin/profiles.yaml")),
        };
        let Profiles { mut profiles, .. } = document.parse()?;
        // A profile serves many experiments, so it cannot select by one command's parameters.
        for (name, profile) in &profiles {
            let mut filters = profile.except.iter().map(|one| &one.filter).chain(&profile.skip);
            let checked = filters.try_for_each(|filter| filter.check_keys([].iter()));
            checked.map_err(|cause| {
                document.error(&[Step::Key("profiles"), Step::Key(name)], cause)
            })?;
        }
        let names = profiles.keys().cloned().collect::<Vec<_>>().join(", ");
        profiles
            .remove(name)
            .with_context(|| format!("there is no profile {name:?}; expected one of {names}"))
    }

    pub fn skips(&self, run: &Run) -> bool {
        self.skip.iter().any(|filter| filter.matches(&run.case, &run.program))
    }

    fn exception(&self, run: &Run) -> Option<&Exception> {
        self.except.iter().find(|exception| exception.filter.matches(&run.case, &run.program))
    }

    pub fn limits(&self, run: &Run) -> LimitsEntry {
        self.exception(run).map_or(self.limits, |exception| exception.limits.or(self.limits))
    }

    pub fn repeats(&self, run: &Run) -> u32 {
        let most = self.exception(run).and_then(|exception| exception.repeats);
        most.map_or(run.repeats, |most| most.0.min(run.repeats))
    }
}
