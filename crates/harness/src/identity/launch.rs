//! Finds a program, so that one that is missing is named before anything runs.

use super::build::{Build, ByName};
use super::pinned::Pinned;
use crate::digest;
use crate::plan::command::{Setup, fill};
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const SCRIPT_EXTENSIONS: [&str; 17] = [
    "py", "sh", "bash", "zsh", "jar", "class", "java", "js", "mjs", "ts", "pl", "rb", "jl", "r",
    "lua", "awk", "so",
];

/// Where a command looks for what it names.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Surroundings {
    pub folder: PathBuf,
    /// `PATH`.
    pub search_path: String,
}

/// A program that is ready to start.
#[derive(Clone, Serialize, Deserialize)]
pub struct Launch {
    pub executable: PathBuf,
    pub surroundings: Surroundings,
    /// For `subtraj`, whose build is its executable. That of a command shows only as it runs.
    pub pinned: Option<Pinned>,
    /// Arguments that are plainly the names of scripts, but of none that exists.
    pub missing: Vec<PathBuf>,
}

pub fn is_script(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    SCRIPT_EXTENSIONS.contains(&&*extension)
}

/// The one `named`, or else the one beside this program, or else the one on the PATH.
pub fn find_subtraj(named: Option<&Path>) -> Result<PathBuf> {
    let beside = std::env::current_exe()?.with_file_name("subtraj");
    let name = named.unwrap_or(if beside.exists() { &beside } else { Path::new("subtraj") });
    Ok(std::path::absolute(which::which(name).unwrap_or(name.to_owned()))?)
}

impl Surroundings {
    pub fn search_folders(&self) -> impl Iterator<Item = PathBuf> {
        let folders =
            std::env::split_paths(&self.search_path).filter(|_| !self.search_path.is_empty());
        folders.map(|folder| self.folder.join(folder))
    }

    /// As a shell would find it. Links are not followed, since that of a Python environment is
    /// what tells it from another.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        std::path::absolute(which::which_in(name, Some(&self.search_path), &self.folder).ok()?).ok()
    }

    /// As `find`, but without links in the folder's path: `/bin` is often one to `/usr/bin`.
    pub fn real_place_of(&self, name: &str) -> Option<PathBuf> {
        Some(self.find(name)?.parent()?.canonicalize().ok()?.join(name))
    }

    fn executable(&self, name: &str) -> Result<PathBuf> {
        let folder = &self.folder;
        ensure!(folder.is_dir(), "its cwd {} is missing, or is no folder", folder.display());
        let found = self.find(name);
        if found.is_none() && name.contains(char::is_whitespace) {
            bail!(
                "the executable {name:?} is missing; a command is a list with an item for each argument, not a shell line"
            );
        }
        found.with_context(|| match name.contains('/') {
            true => format!("{} is missing, or is not executable", folder.join(name).display()),
            false => format!(
                "the executable {name} is missing from the PATH; for a file here, write ./{name}"
            ),
        })
    }
}

impl Launch {
    /// Of `subtraj`.
    pub fn build(&self) -> Option<Build> {
        let hash = &self.pinned.as_ref()?.hash;
        let name = self.executable.file_name().unwrap_or_default().to_string_lossy().into();
        let code = [(name, hash.clone())].into();
        Some(Build { hash: digest::of_value(&[hash]), code, ..Build::default() })
    }
}

/// Finds the programs of one experiment, each once.
pub struct Finder {
    /// Its folder is the experiment's.
    usual: Surroundings,
    executables: HashMap<(Surroundings, String), PathBuf>,
}

impl Finder {
    pub fn new(search_path: String, home: PathBuf) -> Self {
        Self { usual: Surroundings { folder: home, search_path }, executables: HashMap::new() }
    }

    pub fn subtraj(&self, executable: PathBuf) -> Result<Launch> {
        ensure!(
            which::which(&executable).is_ok(),
            "{} is missing, or is not executable; build it, or name it with --subtraj",
            executable.display()
        );
        let pinned = Some(Pinned::of(&executable)?);
        Ok(Launch { executable, surroundings: self.usual.clone(), pinned, missing: Vec::new() })
    }

    /// `values` fill its placeholders.
    pub fn command(
        &mut self,
        command: &[String],
        setup: &Setup,
        values: &ByName,
    ) -> Result<Launch> {
        let filled = |text: &String| fill(text, values);
        let inside = |name: &String| self.usual.folder.join(filled(name));
        let surroundings = Surroundings {
            folder: setup.cwd.as_ref().map_or(self.usual.folder.clone(), inside),
            search_path: setup.env.get("PATH").map_or(self.usual.search_path.clone(), filled),
        };
        let key = (surroundings.clone(), filled(&command[0]));
        if !self.executables.contains_key(&key) {
            self.executables.insert(key.clone(), surroundings.executable(&key.1)?);
        }
        if let Some(gone) = setup.watch.iter().map(inside).find(|path| !path.exists()) {
            bail!("{}, which it watches, is missing", gone.display());
        }
        let is_plain = |word: &String| {
            !word.starts_with('-')
                && !word.contains(|c: char| c.is_whitespace() || "=:{".contains(c))
        };
        let words = command[1..].iter().map(filled).filter(is_plain);
        let named = words.map(|word| surroundings.folder.join(word));
        let missing = named.filter(|path| is_script(path) && !path.exists()).collect();
        Ok(Launch {
            executable: self.executables[&key].clone(),
            surroundings,
            pinned: None,
            missing,
        })
    }
}
