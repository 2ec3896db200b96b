//! Profiles: how much of the experiments to run, and under which limits.

use super::experiment::LimitsEntry;
use super::experiment::value::Version;
use super::filter::Filter;
use super::plan::Run;
use super::yaml::Document;
use anyhow::{Context, Result};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;

pub const PROFILES_FILE: &str = "profiles.yaml";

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
    limits: LimitsEntry,
}

impl Profile {
    /// From the profiles beside the experiments in `folder`, or else the built-in ones.
    pub fn named(name: &str, folder: &Path) -> Result<Self> {
        let document = match folder.join(PROFILES_FILE) {
            own if own.exists() => Document::open(&own)?,
            _ => Document::new(PROFILES_FILE, include_str!("../../experiments/profiles.yaml")),
        };
        let Profiles { mut profiles, .. } = document.parse()?;
        let names = profiles.keys().cloned().collect::<Vec<_>>().join(", ");
        profiles
            .remove(name)
            .with_context(|| format!("there is no profile {name:?}; expected one of {names}"))
    }

    pub fn skips(&self, run: &Run) -> bool {
        self.skip.iter().any(|filter| filter.matches(&run.case, &run.program))
    }

    pub fn limits(&self, run: &Run) -> LimitsEntry {
        let exception =
            self.except.iter().find(|exception| exception.filter.matches(&run.case, &run.program));
        exception.map_or(self.limits, |exception| exception.limits.or(self.limits))
    }
}
