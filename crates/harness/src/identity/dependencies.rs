//! What an attempt of a command depended on. The store keeps equal lists once, under their hash.

use super::build::name_of;
use crate::digest::is_default;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// By name, a value or the lack of one.
pub type Optional = BTreeMap<String, Option<String>>;

/// Paths are named as by `name_of`.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Dependencies {
    /// Why the command was not observed, if it was not. The list is then a guess.
    pub hindrance: Option<String>,
    pub paths: BTreeMap<String, State>,
    /// Where the `PATH` led for each program that was looked for on it.
    pub programs: Optional,
    /// The values of the variables by which it found code.
    pub variables: Optional,
    /// The hashes of the values of the variables under `inherit`.
    pub inherited: Optional,
    /// The patterns under `ignore`, which also hold for new names in a listed folder.
    pub ignore: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Content {
    pub hash: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_executable: bool,
}

/// What was at a path.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    Absent,
    /// A file that was read or run.
    Read(Content),
    LookedAt(Content),
    /// A file that was looked for in vain and then made, such as a cache. It may be gone again.
    Made(Content),
    /// A file that changed during the attempt, before its hash was taken.
    Unknown,
    /// With its target.
    Link(String),
    Folder,
    /// A folder with these names in it.
    Listed(BTreeSet<String>),
    /// A folder in which Python looked for modules, and which had these.
    Searched(BTreeSet<String>),
    Special,
    /// A file or folder with this hash, as stores before version 4 took it.
    Named(String),
}

impl State {
    /// `None` for what is neither a known file nor known to be none.
    fn file_hash(&self) -> Option<Option<&String>> {
        match self {
            Self::Absent => Some(None),
            Self::Read(Content { hash, .. }) | Self::Named(hash) => Some(Some(hash)),
            Self::LookedAt(Content { hash, .. }) => Some(Some(hash)),
            _ => None,
        }
    }

    pub fn is_file(&self) -> bool {
        self.file_hash().flatten().is_some()
    }
}

/// Whether it comes with the operating system, and so differs from one machine to the next.
pub fn is_of_system(name: &str) -> bool {
    let folders = ["/usr", "/lib", "/lib32", "/lib64", "/bin", "/sbin", "/etc"];
    folders.iter().any(|folder| Path::new(name).starts_with(folder))
}

impl Dependencies {
    pub fn is_before_version_4(&self) -> bool {
        matches!(self.paths.values().next(), Some(State::Named(_)))
    }

    /// Whether it would be outdated by a file of this `name`, unless that is known as a command's own.
    pub fn would_notice(&self, name: &str) -> bool {
        let path = Path::new(name);
        let folder = name_of(path.parent().unwrap_or(path), Path::new(""));
        let entry = path.file_name().unwrap_or_default().to_string_lossy();
        matches!(self.paths.get(name), Some(State::LookedAt(_) | State::Made(_)))
            || matches!(self.paths.get(&folder), Some(State::Listed(names)) if !names.contains(&*entry))
    }

    /// Whether the two differ in a variable, or in a file whose name `matters`, that both depend on.
    pub fn contradicts(&self, other: &Self, matters: impl Fn(&str) -> bool) -> bool {
        let files_differ = self.paths.iter().any(|(name, state)| {
            let hashes = state.file_hash().zip(other.paths.get(name).and_then(State::file_hash));
            hashes.is_some_and(|(own, others)| own != others) && matters(name)
        });
        let differs = |(name, own)| other.inherited.get(name).is_some_and(|others| own != others);
        files_differ || self.inherited.iter().any(differs)
    }
}
