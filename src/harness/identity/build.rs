//! A program as it was at one time.

use crate::harness::digest::{self, is_default};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// By the name of a file or a variable, its hash or value.
pub type ByName = BTreeMap<String, String>;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Build {
    pub hash: String,
    /// Its executables and scripts, and what it watches.
    pub code: ByName,
    /// The other files that it names, some of which it may turn out to write itself.
    #[serde(default, skip_serializing_if = "is_default")]
    pub named: ByName,
    /// Those by which runtimes choose code. Stores before version 3 did not keep them.
    pub variables: Option<ByName>,
}

impl Build {
    pub fn of_command(code: ByName, named: ByName, variables: Option<ByName>) -> Self {
        Self { hash: digest::of_value(&(&code, &named, &variables)), code, named, variables }
    }

    /// The files and variables that differ, or that only one of the two has.
    pub fn differences<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a String> {
        let entries = |build: &'a Self| {
            let variables = build.variables.iter().flatten();
            BTreeSet::from_iter(build.code.iter().chain(&build.named).chain(variables))
        };
        entries(self).symmetric_difference(&entries(other)).map(|entry| entry.0).collect()
    }

    /// Whether it is from a store before version 3, which knew fewer of a command's files, and
    /// all that it does know is the same in `today`.
    pub fn is_older_form_of(&self, today: &Self) -> bool {
        let hash_of = |name| today.code.get(name).or(today.named.get(name));
        let is_known = self.variables.is_none() && !self.code.is_empty();
        is_known && self.code.iter().all(|(name, hash)| hash_of(name) == Some(hash))
    }
}

/// A file's name in a build. It is relative to the experiment's `folder`, which may then move.
pub fn name_of(path: &Path, folder: &Path) -> String {
    let parts = path.strip_prefix(folder).unwrap_or(path).components();
    let plain = parts.filter(|part| *part != std::path::Component::CurDir);
    std::path::PathBuf::from_iter(plain).to_string_lossy().into()
}
