//! A real data set of the catalogue, and where it is looked for.

use crate::digest;
use crate::slurm::shell_word;
use serde::Deserialize;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Catalogued {
    pub upstream: Option<String>,
    /// Git's id of the file: SHA-1 over `blob <size>\0` and the content.
    pub blob: Option<String>,
    /// Names that the file may have besides NAME.txt.
    #[serde(default)]
    also_named: Vec<String>,
    pub credit: String,
}

/// A real data set.
#[derive(Clone, Debug)]
pub struct Published {
    pub name: String,
    pub base: String,
    pub entry: Catalogued,
    /// The folder of its catalogue, unless that is the built-in one.
    pub folder: Option<PathBuf>,
}

/// A variable that is set to nothing counts as not set, as make passes it.
pub fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

pub fn is_offline() -> bool {
    variable("SUBTRAJ_OFFLINE").is_some_and(|value| value != "0")
}

pub fn cache() -> Option<PathBuf> {
    variable("SUBTRAJ_CACHE")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::cache_dir()?.join("subtraj")))
}

impl Published {
    pub fn file_name(&self) -> String {
        format!("{}.txt", digest::file_name(&self.name))
    }

    /// In `SUBTRAJ_DATA`, or else in the cache.
    pub fn find(&self) -> Option<PathBuf> {
        let names = [self.file_name()].into_iter().chain(self.entry.also_named.iter().cloned());
        let names: Vec<String> =
            names.flat_map(|name| [name.clone(), format!("{name}.gz")]).collect();
        let folders = [variable("SUBTRAJ_DATA").map(PathBuf::from), cache()].into_iter().flatten();
        let mut paths = folders.flat_map(|folder| names.iter().map(move |name| folder.join(name)));
        std::path::absolute(paths.find(|path| path.is_file())?).ok()
    }

    pub fn can_be_fetched(&self) -> bool {
        self.entry.upstream.is_some()
    }

    pub fn how_to_get(&self) -> String {
        let names = [&[self.file_name()], &self.entry.also_named[..]].concat().join(" or ");
        let by_hand = format!("put {names} in a folder and name that in SUBTRAJ_DATA");
        let is_usual = |folder: &&PathBuf| {
            Path::new("experiments").canonicalize().is_ok_and(|usual| usual == **folder)
        };
        let elsewhere = self.folder.as_ref().filter(|folder| !is_usual(folder));
        let flag = elsewhere
            .map_or(String::new(), |folder| format!(" --catalogue {}", shell_word(folder)));
        match self.can_be_fetched() {
            true => format!("run `subtraj-bench data fetch {}{flag}`, or {by_hand}", self.name),
            false => format!("it cannot be downloaded: {by_hand}"),
        }
    }
}
