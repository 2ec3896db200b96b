//! Finds programs, and what makes two of them the same, so that one's attempts may serve the other.

mod build;
mod files;
mod named;

pub use build::{Build, ByName, name_of};
pub use files::{Stamp, fingerprint};

use super::digest;
use super::plan::command::{Setup, fill};
use anyhow::{Context, Result, ensure};
use named::{Named, Surroundings};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Variables by which runtimes choose what code to load.
const LOADER_VARIABLES: &str = "CLASSPATH CONDA_PREFIX JULIA_PROJECT LD_LIBRARY_PATH LD_PRELOAD \
    NODE_PATH PERL5LIB PYTHONHOME PYTHONPATH R_LIBS RUBYLIB VIRTUAL_ENV";

/// Where `run` looked for programs. Other commands look there too, from whichever shell.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    search_path: String,
    variables: ByName,
}

impl Setting {
    pub fn now() -> Self {
        let search_path = std::env::var_os("PATH").unwrap_or_default().to_string_lossy().into();
        let inherited = |name: &str| Some((name.to_owned(), std::env::var(name).ok()?));
        Self { search_path, variables: LOADER_VARIABLES.split(' ').filter_map(inherited).collect() }
    }
}

/// The one `named`, or else the one beside this program, or else the one on the PATH.
pub fn find_subtraj(named: Option<&Path>) -> Result<PathBuf> {
    let beside = std::env::current_exe()?.with_file_name("subtraj");
    let name = named.unwrap_or(if beside.exists() { &beside } else { Path::new("subtraj") });
    Ok(std::path::absolute(which::which(name).unwrap_or(name.to_owned()))?)
}

/// A program that is ready to start.
#[derive(Clone, Serialize, Deserialize)]
pub struct Launch {
    pub build: Build,
    pub executable: PathBuf,
    pub folder: PathBuf,
    /// Of the files that must not change while it runs.
    pub stamps: Vec<Stamp>,
    /// By name, the other files that it may read or write.
    pub others: BTreeMap<String, PathBuf>,
    /// Scripts that it seems to name, but that do not exist.
    pub missing: Vec<PathBuf>,
}

/// Finds the programs of one experiment, and looks at each file and argument once.
pub struct Finder {
    setting: Setting,
    /// The experiment file's.
    folder: PathBuf,
    files: HashMap<PathBuf, Option<(Stamp, String)>>,
    named: HashMap<(Surroundings, String), Rc<Named>>,
    executables: HashMap<(Surroundings, String), (PathBuf, Vec<PathBuf>)>,
}

impl Finder {
    pub fn new(setting: Setting, folder: PathBuf) -> Self {
        let (files, named, executables) = Default::default();
        Self { setting, folder, files, named, executables }
    }

    /// `None` if it does not exist.
    fn read(&mut self, path: &Path) -> Result<Option<(Stamp, String)>> {
        if !self.files.contains_key(path) {
            let stamp = path.exists().then(|| Stamp::of(path));
            let hash = stamp.as_ref().map(|_| fingerprint(path)).transpose()?;
            self.files.insert(path.to_owned(), stamp.zip(hash));
        }
        Ok(self.files[path].clone())
    }

    pub fn subtraj(&mut self, executable: PathBuf) -> Result<Launch> {
        let found = self.read(&executable)?.filter(|_| which::which(&executable).is_ok());
        let (stamp, hash) = found.with_context(|| {
            let path = executable.display();
            format!("{path} is missing, or is not executable; build it, or name it with --subtraj")
        })?;
        let name = executable.file_name().unwrap_or_default().to_string_lossy().into();
        let build = Build {
            hash: digest::of_value(&[&hash]),
            code: [(name, hash)].into(),
            named: ByName::new(),
            variables: Some(ByName::new()),
        };
        let (folder, others, missing) = (self.folder.clone(), BTreeMap::new(), Vec::new());
        Ok(Launch { build, executable, folder, stamps: vec![stamp], others, missing })
    }

    /// `values` fill its placeholders. `own` are the files that it writes, and are no part of it.
    pub fn command(
        &mut self,
        command: &[String],
        setup: &Setup,
        values: &ByName,
        own: &BTreeSet<String>,
    ) -> Result<Launch> {
        let filled = |text: &String| fill(text, values);
        let inside = |name: &String| self.folder.join(filled(name));
        let here = Surroundings {
            folder: setup.cwd.as_ref().map_or(self.folder.clone(), inside),
            search_path: setup.env.get("PATH").map_or(self.setting.search_path.clone(), filled),
        };
        let mut code: Vec<PathBuf> = setup.watch.iter().map(inside).collect();
        let key = (here.clone(), filled(&command[0]));
        if !self.executables.contains_key(&key) {
            let folder = &here.folder;
            ensure!(folder.is_dir(), "its cwd {} is missing, or is no folder", folder.display());
            let executable = here.executable(&key.1)?;
            self.executables
                .insert(key.clone(), (executable.clone(), here.interpreters(&executable)));
        }
        let (executable, interpreters) = self.executables[&key].clone();
        code.extend(interpreters.into_iter().chain([executable.clone()]));

        let modules = command.windows(2).filter(|pair| pair[0] == "-m").map(|pair| pair.join(" "));
        let (mut others, mut missing) = (BTreeMap::new(), Vec::new());
        for text in command[1..].iter().chain(setup.env.values()).cloned().chain(modules) {
            let entry = self.named.entry((here.clone(), filled(&text)));
            let named = entry.or_insert_with_key(|key| Rc::new(here.named_by(&key.1)));
            code.extend_from_slice(&named.code);
            missing.extend(named.missing.clone());
            others.extend(
                named.others.iter().map(|path| (name_of(path, &self.folder), path.clone())),
            );
        }
        others.retain(|name, _| !own.contains(name));

        let (mut code_hashes, mut other_hashes, mut stamps) =
            (ByName::new(), ByName::new(), vec![]);
        for path in code {
            let (name, found) = (name_of(&path, &self.folder), self.read(&path)?);
            if !own.contains(&name) || setup.watch.contains(&name) {
                let gone = || format!("{}, which it watches, is missing", path.display());
                let (stamp, hash) = found.with_context(gone)?;
                stamps.push(stamp);
                code_hashes.insert(name, hash);
            }
        }
        for (name, path) in &others {
            other_hashes.extend(self.read(path)?.map(|(_, hash)| (name.clone(), hash)));
        }
        let variables = Some(self.setting.variables.clone());
        let build = Build::of_command(code_hashes, other_hashes, variables);
        Ok(Launch { build, executable, folder: here.folder, stamps, others, missing })
    }
}

/// `SUBTRAJ_COMMIT`, or else the commit that is checked out in `folder`, with `-dirty` if edited.
pub fn commit_in(folder: &Path) -> Option<String> {
    let given = std::env::var("SUBTRAJ_COMMIT").ok().filter(|commit| !commit.is_empty());
    given.or_else(|| {
        let describe = ["describe", "--always", "--dirty", "--exclude=*"];
        let reply = std::process::Command::new("git").args(describe).current_dir(folder).output();
        let reply = reply.ok().filter(|reply| reply.status.success())?;
        Some(String::from_utf8_lossy(&reply.stdout).trim().to_owned())
    })
}
