//! What makes two programs the same, so that one's stored runs may serve the other.

pub mod digest;
mod files;
mod named;
mod written;

pub use files::{Fingerprint, Stamp};
pub use named::Surroundings;
pub use written::Undecided;

use super::plan::command::Setup;
use super::store::{Store, read_versioned};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

/// Variables by which runtimes choose what code to load.
const LOADER_VARIABLES: [&str; 12] = [
    "CLASSPATH",
    "CONDA_PREFIX",
    "JULIA_PROJECT",
    "LD_LIBRARY_PATH",
    "LD_PRELOAD",
    "NODE_PATH",
    "PERL5LIB",
    "PYTHONHOME",
    "PYTHONPATH",
    "R_LIBS",
    "RUBYLIB",
    "VIRTUAL_ENV",
];

/// A program as it is today.
#[derive(Clone, Serialize, Deserialize)]
pub struct Build {
    /// For `subtraj`, of the executable. For a command, also of its folder, its environment, the
    /// files that it names and those that it watches.
    pub hash: String,
    pub executable: PathBuf,
    pub folder: PathBuf,
    pub files: Vec<Fingerprint>,
    /// Of the files that must not change while it runs.
    pub stamps: Vec<Stamp>,
    pub undecided: Vec<Undecided>,
    /// Files that it names but writes itself, and that are therefore no part of it.
    pub own_files: Vec<PathBuf>,
}

impl Setup {
    /// `folder` is the experiment file's.
    pub fn surroundings(&self, folder: &Path) -> Result<Surroundings> {
        let folder = self.cwd.as_ref().map_or(folder.to_owned(), |cwd| folder.join(cwd));
        ensure!(folder.is_dir(), "its cwd {} is missing, or is no folder", folder.display());
        let search_path = self.env.get("PATH").map(Into::into).or_else(|| std::env::var_os("PATH"));
        Ok(Surroundings { folder, search_path: search_path.unwrap_or_default() })
    }

    pub fn watched(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let existing = |path: PathBuf| {
            ensure!(path.exists(), "{}, which it watches, is missing", path.display());
            Ok(path)
        };
        self.watch.iter().map(|name| existing(folder.join(name))).collect()
    }
}

/// Identifies programs, and reads each file once.
pub struct Builds<'a> {
    store: &'a Store,
    known: HashMap<PathBuf, (Stamp, Fingerprint)>,
}

impl<'a> Builds<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self { store, known: HashMap::new() }
    }

    fn read(&mut self, path: &Path) -> Result<(Stamp, Fingerprint)> {
        if !self.known.contains_key(path) {
            self.known.insert(path.to_owned(), (Stamp::of(path), Fingerprint::of(path)?));
        }
        Ok(self.known[path].clone())
    }

    /// The one at `path`, or else the one beside this program or on the PATH.
    pub fn of_subtraj(&mut self, path: Option<&Path>, folder: &Path) -> Result<Build> {
        let here = Setup::default().surroundings(&std::env::current_dir()?)?;
        let executable = match path {
            Some(path) => here.executable(&path.to_string_lossy())?,
            None => here
                .executable(&std::env::current_exe()?.with_file_name("subtraj").to_string_lossy())
                .or_else(|_| here.executable("subtraj"))
                .context("build it too, or name it with --subtraj")?,
        };
        let (stamp, file) = self.read(&executable)?;
        Ok(Build {
            hash: digest::of_value(&[&file.hash]),
            executable,
            folder: folder.to_owned(),
            files: vec![file],
            stamps: vec![stamp],
            undecided: Vec::new(),
            own_files: Vec::new(),
        })
    }

    /// `folder` is the experiment file's.
    pub fn of_command(
        &mut self,
        command: &[String],
        setup: &Setup,
        folder: &Path,
    ) -> Result<Build> {
        let surroundings = setup.surroundings(folder)?;
        let executable = surroundings.executable(&command[0])?;
        let words: Vec<String> = command[1..].iter().chain(setup.env.values()).cloned().collect();
        let named = surroundings.named_by(&executable, &words);
        let (mut files, mut stamps) = (Vec::new(), Vec::new());
        for path in [executable.clone()].into_iter().chain(named.code).chain(setup.watched(folder)?)
        {
            let (stamp, file) = self.read(&path)?;
            stamps.push(stamp);
            files.push(file);
        }
        let place = |path: &Path| self.store.portable(path);
        let mut parts: Vec<_> =
            files.iter().map(|file| (place(&file.path), file.hash.clone())).collect();

        let (mut undecided, mut own_files) = (Vec::new(), Vec::new());
        for path in named.others {
            let place = self.store.portable(&path);
            let name =
                digest::of_value(&(&command[0], &place, parts.get(1).map(|script| &script.0)));
            let history = self.store.folder("written").join(format!("{name}.json"));
            let hash = match read_versioned::<written::History>(&history)?
                .filter(|known| known.is_own)
            {
                Some(known) => {
                    own_files.push(path);
                    known.hash
                }
                None => {
                    let file =
                        path.is_file().then(|| self.read(&path)).transpose()?.map(|read| read.1);
                    let hash = file.as_ref().map(|file| file.hash.clone());
                    files.extend(file);
                    undecided.push(Undecided { path, hash: hash.clone(), history });
                    hash
                }
            };
            parts.extend(hash.map(|hash| (place, hash)));
        }
        let inherited = |name: &str| Some((name.to_owned(), std::env::var(name).ok()?));
        let variables: BTreeMap<_, _> =
            LOADER_VARIABLES.into_iter().filter_map(inherited).collect();
        let hash = digest::of_value(&(parts, self.store.portable(&surroundings.folder), variables));
        Ok(Build {
            hash,
            executable,
            folder: surroundings.folder,
            files,
            stamps,
            undecided,
            own_files,
        })
    }
}

impl Undecided {
    /// Whether runs have shown since that the command writes it.
    pub fn is_own(&self) -> bool {
        read_versioned::<written::History>(&self.history)
            .is_ok_and(|known| known.is_some_and(|known| known.is_own))
    }
}
