//! A program as it was at one time.

use crate::digest::is_default;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

/// By the name of a file or a variable, its hash or value.
pub type ByName = BTreeMap<String, String>;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Build {
    /// For a command, that of its `Dependencies`.
    pub hash: String,
    /// The executable of `subtraj`. Before version 4 of the store, also a command's code.
    #[serde(default, skip_serializing_if = "is_default")]
    pub code: ByName,
    /// Only before version 4: the other files that a command named, and its variables.
    #[serde(default, skip_serializing_if = "is_default")]
    pub named: ByName,
    #[serde(default, skip_serializing_if = "is_default")]
    pub variables: Option<ByName>,
}

/// A file's name in a build. It is relative to the experiment's folder, `home`, which may then move.
pub fn name_of(path: &Path, home: &Path) -> String {
    let parts = path.strip_prefix(home).unwrap_or(path).components();
    let plain = PathBuf::from_iter(parts.filter(|part| *part != Component::CurDir));
    if plain == Path::new("") { ".".to_owned() } else { plain.to_string_lossy().into() }
}
