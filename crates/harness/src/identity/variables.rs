//! The environment variables that a command gets, and those that its result may depend on.

use super::build::ByName;
use crate::digest::{self, is_default};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Passed on as they are when a run starts, with all that begin with `LC_`. They describe the user
/// and the terminal, and another value calls for no new run.
const AMBIENT: [&str; 8] =
    ["LANG", "LANGUAGE", "TMPDIR", "TMP", "TEMP", "USER", "LOGNAME", "PYTHONDONTWRITEBYTECODE"];

/// By these the system's loader finds libraries, for any program.
pub const OF_LOADER: [&str; 3] = ["LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_LIBRARY_PATH"];

/// By these one runtime or launcher finds code. A program can read one only if it spells its name.
pub const OF_RUNTIMES: [&str; 24] = [
    "CLASSPATH",
    "CONDA_PREFIX",
    "DOTNET_ROOT",
    "GEM_HOME",
    "GEM_PATH",
    "JAVA_HOME",
    "JULIA_DEPOT_PATH",
    "JULIA_LOAD_PATH",
    "JULIA_PROJECT",
    "LUA_CPATH",
    "LUA_PATH",
    "NODE_PATH",
    "PERL5LIB",
    "PYENV_ROOT",
    "PYENV_VERSION",
    "PYTHONHOME",
    "PYTHONPATH",
    "PYTHONUSERBASE",
    "RUBYLIB",
    "RUSTUP_HOME",
    "R_HOME",
    "R_LIBS",
    "R_LIBS_USER",
    "VIRTUAL_ENV",
];

pub const HOME: &str = "HOME";

/// How `run` found programs. Other commands find them the same way, from whichever shell.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    /// `PATH`.
    pub search_path: String,
    /// `HOME`, and those of the loader and the runtimes that are set.
    pub variables: ByName,
    /// Those under any `inherit` that are set. A value may be a secret, so only its hash is kept.
    #[serde(default, skip_serializing_if = "is_default")]
    pub inherited: ByName,
}

pub fn hash_of_variable(name: &str) -> Option<String> {
    std::env::var_os(name).map(|value| digest::of_value(&(name, value.as_encoded_bytes())))
}

impl Setting {
    pub fn now<'a>(inherited: impl IntoIterator<Item = &'a String>) -> Self {
        let with_value = |name: &str| Some((name.to_owned(), std::env::var(name).ok()?));
        let with_hash = |name: &String| Some((name.clone(), hash_of_variable(name)?));
        let names = OF_LOADER.into_iter().chain(OF_RUNTIMES).chain([HOME]);
        Self {
            search_path: std::env::var_os("PATH").unwrap_or_default().to_string_lossy().into(),
            variables: names.filter_map(with_value).collect(),
            inherited: inherited.into_iter().filter_map(with_hash).collect(),
        }
    }

    /// The lists of folders in which a runtime looks for the user's own code.
    pub fn places_of_code(&self) -> impl Iterator<Item = String> {
        let is_list = |name: &str| name.ends_with("PATH") || name.contains("LIB");
        self.variables.iter().filter(move |pair| is_list(pair.0)).map(|pair| pair.1.clone())
    }

    /// All that a command gets, but for those that it inherits or sets by name.
    pub fn for_commands(&self) -> BTreeMap<String, String> {
        let is_ambient = |name: &str| AMBIENT.contains(&name) || name.starts_with("LC_");
        let as_text = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
            name.into_string().ok().zip(value.into_string().ok())
        };
        let mut all = self.variables.clone();
        all.extend(std::env::vars_os().filter_map(as_text).filter(|(name, _)| is_ambient(name)));
        if !self.search_path.is_empty() {
            all.insert("PATH".to_owned(), self.search_path.clone());
        }
        all
    }
}
