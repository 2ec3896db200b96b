//! An attempt: one try at one repeat of a run. It is written once, and never changed.

use crate::digest::is_default;
use crate::identity::Build;
use crate::record::Record;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

/// Microseconds since 1970. A store never hands out the same one twice, or an earlier one.
pub type Moment = u64;

#[derive(Serialize, Deserialize)]
pub struct Attempt {
    /// No other attempt has it, in any store.
    pub id: String,
    /// The same for all attempts at one job.
    pub key: String,
    /// When its command was given. That orders attempts, as the clocks of a cluster's nodes may not.
    pub asked: Moment,
    /// Unknown for a record from before version 3 that no experiment listed.
    pub subject: Option<Subject>,
    pub record: Record,
    /// Its files still have the form and the names that they had before version 3.
    #[serde(skip)]
    pub is_unmigrated: bool,
}

/// What was attempted.
#[derive(Clone, Serialize, Deserialize)]
pub struct Subject {
    /// The experiment that asked for it, the hash of its file, and the run's name there. Other
    /// experiments may share it.
    pub experiment: String,
    pub plan: String,
    pub title: String,
    /// See `Program::name` and `Program::call`.
    pub program: String,
    pub call: String,
    /// From 0.
    pub repeat: u32,
    /// For a command, its experiment's: files that it does not name may differ between folders.
    pub folder: Option<PathBuf>,
    pub build: Build,
    pub commit: Option<String>,
    /// The files that the command left changed, by their names in a build.
    #[serde(default, skip_serializing_if = "is_default")]
    pub wrote: BTreeMap<String, Write>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Write {
    Created,
    /// It was written over, added to or removed, and not read.
    Unread,
    /// It was read, and changed.
    Updated,
    /// Only in version 3: it changed while the command ran, to a state with this hash.
    Changed(Option<String>),
}

/// By the name of a file, the ways in which any attempt wrote it.
pub struct Writes(HashMap<String, Vec<Write>>);

impl Writes {
    pub fn of<'a>(subjects: impl Iterator<Item = &'a Subject>) -> Self {
        let mut all = HashMap::<_, Vec<_>>::new();
        for (name, write) in subjects.flat_map(|subject| &subject.wrote) {
            let ways = all.entry(name.clone()).or_default();
            if !ways.contains(write) && !matches!(write, Write::Changed(_)) {
                ways.push(write.clone());
            }
        }
        Self(all)
    }

    pub fn has(&self, name: &str, write: &Write) -> bool {
        self.0.get(name).is_some_and(|ways| ways.contains(write))
    }

    pub fn has_any(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }
}

impl Attempt {
    /// The name of its record, output and log, without their extensions.
    pub fn stem(&self) -> &str {
        if self.is_unmigrated { &self.key } else { &self.id }
    }

    /// Attempts are in the same order in every store that has them.
    pub fn order(&self) -> (Moment, &str, &str) {
        (self.asked, &self.record.provenance.finished, &self.id)
    }
}
