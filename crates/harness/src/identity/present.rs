//! Holds what an attempt depended on against the disk and the variables as they are now.

use super::build::name_of;
use super::dependencies::{Content, Dependencies, State, is_of_system};
use super::ignored::Ignored;
use super::launch::{Surroundings, is_script};
use super::variables::Setting;
use super::{folders, hashes};
use crate::measure::trail::{Found, names_in};
use crate::store::migration::hash_before_version_4;
use crate::store::{Write, Writes};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    File(String),
    /// A file that the command itself reads and then changes.
    Updated(String),
    Appeared(String),
    Gone(String),
    /// The `PATH` leads elsewhere for this program, which was found at this place before.
    Program {
        name: String,
        was_at: Option<String>,
    },
    Variable(String),
    /// The store no longer tells what the attempt depended on.
    Unknown,
}

impl Change {
    pub fn name(&self) -> String {
        match self {
            Self::File(name) | Self::Updated(name) | Self::Appeared(name) | Self::Gone(name) => {
                name.clone()
            }
            Self::Program { name, .. } => format!("the {name} on the PATH"),
            Self::Variable(name) => format!("${name}"),
            Self::Unknown => "the program".to_owned(),
        }
    }

    pub fn is_of_system(&self) -> bool {
        match self {
            Self::Program { was_at, .. } => was_at.as_deref().is_none_or(is_of_system),
            other => is_of_system(&other.name()),
        }
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let remark = match self {
            Self::Updated(_) => {
                " (the command reads and rewrites it; put it under `ignore` if it bears on no result)"
            }
            Self::Appeared(_) => " (new)",
            Self::Gone(_) => " (gone)",
            _ => "",
        };
        write!(formatter, "{}{remark}", self.name())
    }
}

/// How a project has moved: the tops of the old and the new path of its experiment's folder, up to
/// where the two agree.
struct Move {
    from: PathBuf,
    to: PathBuf,
}

impl Move {
    fn between(old: &Path, new: &Path) -> Option<Self> {
        let mut pairs = old.ancestors().zip(new.ancestors()).filter(|_| old != new);
        let (from, to) = pairs.find(|(old, new)| old.file_name() != new.file_name())?;
        Some(Self { from: from.to_owned(), to: to.to_owned() })
    }

    fn of(&self, path: &Path) -> Option<PathBuf> {
        Some(self.to.join(path.strip_prefix(&self.from).ok()?))
    }
}

/// The present of one experiment. It looks at each path once.
pub struct Present {
    setting: Setting,
    /// Its folder is the experiment's.
    surroundings: Surroundings,
    writes: Writes,
    found: HashMap<PathBuf, Found>,
    contents: HashMap<PathBuf, Option<Content>>,
    /// By folder, and by whether only modules are wanted.
    names: HashMap<(PathBuf, bool), BTreeSet<String>>,
    programs: HashMap<String, Option<PathBuf>>,
}

impl Present {
    /// `writes` are those of the attempts that were made in the experiment's folder, `home`.
    pub fn new(setting: Setting, home: PathBuf, writes: Writes) -> Self {
        Self {
            surroundings: Surroundings { folder: home, search_path: setting.search_path.clone() },
            setting,
            writes,
            found: HashMap::new(),
            contents: HashMap::new(),
            names: HashMap::new(),
            programs: HashMap::new(),
        }
    }

    /// What has changed since an attempt that was made when the experiment's folder was `old_home`.
    pub fn changes(&mut self, then: &Dependencies, old_home: &Path) -> Vec<Change> {
        let home = self.surroundings.folder.clone();
        let moved = Move::between(old_home, &home);
        // What lies outside the experiment's folder may have moved with it, or stayed.
        let places = |name: &str| {
            let along = moved.as_ref().and_then(|moved| moved.of(Path::new(name)));
            Vec::from_iter([home.join(name)].into_iter().chain(along))
        };
        let mut changes = Vec::new();
        for (name, state) in &then.paths {
            let mut places = places(name);
            places.retain(|place| self.found(place) != Found::Nothing);
            if places.is_empty() && !matches!(state, State::Absent | State::Made(_)) {
                let is_own = matches!(state, State::LookedAt(_)) && self.is_output(name);
                changes.extend((!is_own).then(|| Change::Gone(name.clone())));
            }
            for place in places {
                changes.extend(self.changes_at(&place, name, state));
            }
        }
        if !changes.is_empty() {
            let ignored = Ignored::new(&then.ignore, &home);
            changes.retain(|change| !ignored.covers(&home.join(change.name())));
        }
        for (name, was_at) in &then.programs {
            let entry = self.programs.entry(name.clone());
            let is_same =
                match (was_at, entry.or_insert_with(|| self.surroundings.real_place_of(name))) {
                    (Some(then), Some(now)) => places(then).contains(now),
                    (then, now) => then.is_none() && now.is_none(),
                };
            changes.extend(
                (!is_same).then(|| Change::Program { name: name.clone(), was_at: was_at.clone() }),
            );
        }
        let moved_along = |value: &String| {
            let Move { from, to } = moved.as_ref()?;
            Some(value.replace(from.to_str()?, to.to_str()?))
        };
        for (name, then) in &then.variables {
            let now = self.setting.variables.get(name).cloned();
            let has_moved = now.is_some() && then.as_ref().and_then(moved_along) == now;
            changes.extend((*then != now && !has_moved).then(|| Change::Variable(name.clone())));
        }
        for (name, then) in &then.inherited {
            let is_same = then.as_ref() == self.setting.inherited.get(name);
            changes.extend((!is_same).then(|| Change::Variable(name.clone())));
        }
        changes
    }

    /// Whether an attempt has written over it unread. A script may have been generated once and be
    /// edited now, and Python only looks at it.
    fn is_output(&self, name: &str) -> bool {
        self.writes.has(name, &Write::Unread) && !is_script(Path::new(name))
    }

    fn found(&mut self, path: &Path) -> Found {
        self.found.entry(path.to_owned()).or_insert_with(|| Found::at(path)).clone()
    }

    fn content(&mut self, path: &Path) -> Option<&Content> {
        let Found::File(stamp) = self.found(path) else { return None };
        let content = || {
            let hash = hashes::of(path, stamp)?.hash;
            Some(Content { hash, is_executable: stamp.is_executable })
        };
        self.contents.entry(path.to_owned()).or_insert_with(content).as_ref()
    }

    /// Something is at `path` now, which the attempt knew as `name`.
    fn changes_at(&mut self, path: &Path, name: &str, then: &State) -> Vec<Change> {
        let is_same = match then {
            State::Absent => return vec![Change::Appeared(name.to_owned())],
            State::Listed(names) | State::Searched(names) if self.found(path) == Found::Folder => {
                let only_modules = matches!(then, State::Searched(_));
                return self.changes_in(path, names, only_modules);
            }
            State::Read(content) => self.content(path) == Some(content),
            State::LookedAt(content) | State::Made(content) => {
                self.is_output(name) || self.content(path) == Some(content)
            }
            State::Link(target) => self.found(path) == Found::Link(target.clone()),
            State::Folder => self.found(path) == Found::Folder,
            State::Special => self.found(path) == Found::Special,
            State::Named(hash) => hash_before_version_4(path).as_ref() == Some(hash),
            State::Unknown | State::Listed(_) | State::Searched(_) => false,
        };
        match self.writes.has(name, &Write::Updated) {
            _ if is_same => Vec::new(),
            true => vec![Change::Updated(name.to_owned())],
            false => vec![Change::File(name.to_owned())],
        }
    }

    /// A module that has gone matters only if it was imported, and then it is a path of its own.
    fn changes_in(
        &mut self,
        folder: &Path,
        then: &BTreeSet<String>,
        only_modules: bool,
    ) -> Vec<Change> {
        let select = if only_modules { folders::modules } else { folders::relevant };
        let entry = self.names.entry((folder.to_owned(), only_modules));
        let now = entry.or_insert_with(|| select(folder, names_in(folder)));
        let unless_own = |entry: &String| {
            let name = name_of(&folder.join(entry), &self.surroundings.folder);
            Some(name).filter(|name| !self.writes.has_any(name))
        };
        let gone = then.difference(now).filter(|_| !only_modules).filter_map(unless_own);
        let new = now.difference(then).filter_map(unless_own);
        new.map(Change::Appeared).chain(gone.map(Change::Gone)).collect()
    }
}
