//! The files that belong to a program or a data set, and how a change in them shows.

use crate::harness::digest;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The file itself, or all below a folder but for hidden ones, caches and results folders.
fn all_below(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    let counts = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_results = || {
            entry.path().join("store/experiments").is_dir()
                || entry.path().join("store/lock").exists()
        };
        entry.depth() == 0 || !(name.starts_with('.') || name == "__pycache__" || is_results())
    };
    let mut files = Vec::new();
    for entry in
        WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(counts)
    {
        match entry {
            // A link in a circle or to nowhere adds nothing.
            Err(error)
                if error.depth() > 0
                    && (error.loop_ancestor().is_some()
                        || error.path().is_some_and(|link| !link.exists())) => {}
            entry => files.extend(Some(entry?.into_path()).filter(|path| path.is_file())),
        }
    }
    Ok(files)
}

/// Of the content of a program's file or folder.
pub fn fingerprint(path: &Path) -> Result<String> {
    let hash = all_below(path).and_then(|files| digest::of_files(path, &files));
    hash.with_context(|| format!("cannot read {}", path.display()))
}

/// The names, sizes and times of a file or of all in a folder: a quick sign of a change.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub path: PathBuf,
    /// `None` if it does not exist.
    pub state: Option<String>,
}

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let state = |file: PathBuf| {
            let metadata = file.metadata().ok()?;
            Some((file.to_string_lossy().into_owned(), metadata.len(), metadata.modified().ok()))
        };
        let states =
            all_below(path).ok().map(|files| files.into_iter().map(state).collect::<Vec<_>>());
        Self { path: path.to_owned(), state: states.map(|states| digest::of_value(&states)) }
    }

    pub fn is_current(&self) -> bool {
        Self::of(&self.path) == *self
    }
}
