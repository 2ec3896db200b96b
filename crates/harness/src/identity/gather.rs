//! From the trail of an attempt to what it depends on, and what it wrote.

use super::build::name_of;
use super::dependencies::{Content, Dependencies, Optional, State, is_of_system};
use super::ignored::Ignored;
use super::launch::Surroundings;
use super::variables::{HOME, OF_LOADER, OF_RUNTIMES, Setting};
use super::{folders, hashes};
use crate::measure::trail::{Found, Sighting, Stamp, Trail};
use crate::plan::Program;
use crate::store::Write;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// An attempt names no more of the files that it wrote, so that it stays small. Those nearest to the
/// top come first.
const MOST_WRITES: usize = 32;

/// One attempt of a command.
pub struct Gathering<'a> {
    pub program: &'a Program,
    pub setting: &'a Setting,
    /// The experiment's folder, and the attempt's temporary one.
    pub home: &'a Path,
    pub scratch: &'a Path,
    pub surroundings: &'a Surroundings,
    /// Why it was not observed, if it was not.
    pub hindrance: Option<&'a String>,
}

fn content(path: &Path, stamp: Stamp, known: Option<&String>) -> Option<Content> {
    let hash = known.cloned().or_else(|| Some(hashes::of(path, stamp)?.hash))?;
    Some(Content { hash, is_executable: stamp.is_executable })
}

/// What the attempt needs `path` to be, if anything. It is `now` as the attempt left it.
fn needed(path: &Path, seen: &Sighting, now: &Found) -> Option<State> {
    Some(match (&seen.found, now) {
        (Found::Nothing, Found::File(stamp)) if seen.is_written => {
            let is_log = seen.is_appended_to && !seen.is_read;
            let was_sought = seen.is_read || seen.may_be_read || seen.is_looked_at;
            State::Made(content(path, *stamp, None).filter(|_| was_sought && !is_log)?)
        }
        // A file that was open to be read or added to, and has not grown, was opened to be read.
        (Found::File(stamp), _) if seen.is_read || seen.may_be_read && seen.found == *now => {
            content(path, *stamp, seen.hash.as_ref()).map_or(State::Unknown, State::Read)
        }
        _ if seen.is_written => return None,
        (Found::File(stamp), _) => {
            content(path, *stamp, seen.hash.as_ref()).map_or(State::Unknown, State::LookedAt)
        }
        (Found::Folder, _) => match seen.names.clone() {
            Some(names) if seen.is_listed => State::Listed(folders::relevant(path, names)),
            Some(names) => State::Searched(folders::modules(path, names)),
            None => State::Folder,
        },
        (Found::Nothing, _) => State::Absent,
        (Found::Link(target), _) => State::Link(target.clone()),
        (Found::Special, _) => State::Special,
    })
}

/// How the attempt left `seen` changed, if it did.
fn write_of(seen: &Sighting, now: &Found) -> Option<Write> {
    match seen.found {
        _ if !seen.is_written || seen.found == *now => None,
        Found::Nothing => Some(Write::Created),
        _ if seen.is_read => Some(Write::Updated),
        _ => Some(Write::Unread),
    }
}

impl Gathering<'_> {
    pub fn dependencies(&self, trail: &Trail) -> (Dependencies, BTreeMap<String, Write>) {
        let ignored = Ignored::new(&self.program.setup.ignore, self.home);
        // Such names differ every time, and would make every list another.
        let is_temporary = |path: &Path| {
            let seen = trail.get(&*path.to_string_lossy());
            path == self.scratch
                || seen.is_some_and(|seen| seen.is_written && seen.found == Found::Nothing)
                    && !path.exists()
        };

        let mut paths = BTreeMap::new();
        let mut writes = Vec::new();
        let mut spelt = BTreeSet::new();
        for (path, seen) in trail.iter().map(|(path, seen)| (Path::new(path), seen)) {
            if ignored.covers(path) || path.ancestors().any(is_temporary) {
                continue;
            }
            let name = name_of(path, self.home);
            let now = Found::at(path);
            writes.extend(write_of(seen, &now).map(|write| (name.clone(), write)));
            let state = match needed(path, seen, &now) {
                // The folders above the experiment's are there wherever it moves.
                Some(State::Folder) if self.home.starts_with(path) => continue,
                Some(State::Listed(mut names)) => {
                    names.retain(|name| !ignored.covers(&path.join(name)));
                    State::Listed(names)
                }
                Some(state) => state,
                None => continue,
            };
            if let Found::File(stamp) = now {
                spelt.extend(hashes::of(path, stamp).into_iter().flat_map(|file| file.spells));
            }
            paths.insert(name, state);
        }
        let inherited = self.program.setup.inherit.iter();
        let dependencies = Dependencies {
            hindrance: self.hindrance.cloned(),
            programs: self.programs(&paths),
            variables: self.variables(&paths, spelt),
            inherited: inherited
                .map(|name| (name.clone(), self.setting.inherited.get(name).cloned()))
                .collect(),
            ignore: self.program.setup.ignore.clone(),
            paths,
        };
        writes.sort_by_key(|(name, _)| Path::new(name).components().count());
        (dependencies, writes.into_iter().take(MOST_WRITES).collect())
    }

    /// Another `PATH` has other folders, in which the attempt has not looked.
    fn programs(&self, paths: &BTreeMap<String, State>) -> Optional {
        if self.program.setup.env.contains_key("PATH") {
            return Optional::new();
        }
        let folders = self.surroundings.search_folders().filter_map(|one| one.canonicalize().ok());
        let folders = BTreeSet::from_iter(folders);
        let on_path = |path: PathBuf| {
            let is_on_path = folders.contains(path.parent()?);
            let name = path.file_name().filter(|_| is_on_path)?.to_string_lossy();
            match self.surroundings.real_place_of(&name) {
                // This one was named in full, and the `PATH` leads elsewhere.
                Some(found) if found != path => None,
                found => Some((name.into(), found.map(|found| name_of(&found, self.home)))),
            }
        };
        paths.keys().map(|name| self.home.join(name)).filter_map(on_path).collect()
    }

    /// Those that the attempt may have read. `spelt` are those that its files name.
    fn variables(&self, paths: &BTreeMap<String, State>, mut spelt: BTreeSet<String>) -> Optional {
        spelt.extend(self.program.texts().flat_map(|text| hashes::spelt_in(text.as_bytes())));
        let is_in_user_home = |name: &String| {
            let folder = self.setting.variables.get(HOME);
            folder.is_some_and(|folder| Path::new(name).starts_with(folder)) && !is_of_system(name)
        };
        let runtimes = OF_RUNTIMES
            .into_iter()
            .filter(|name| self.hindrance.is_some() || spelt.contains(*name));
        let home = paths.keys().any(is_in_user_home).then_some(HOME);
        let names = OF_LOADER.into_iter().chain(runtimes).chain(home);
        names
            .filter(|name| !self.program.setup.env.contains_key(*name))
            .map(|name| (name.to_owned(), self.setting.variables.get(name).cloned()))
            .collect()
    }
}
