//! Finds a command's inputs without watching it: those under `watch`, and on the safe side all
//! that lies in its folder or that its words name.

use super::launch::{Surroundings, is_script};
use super::{folders, hashes};
use crate::digest;
use crate::measure::trail::{
    Found, Recorder, Sighting, Trail, Use, interpreter_line, is_of_kernel, names_in,
};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub struct Survey {
    recorder: Recorder,
    folders: HashSet<PathBuf>,
    /// The experiment's own file, an edit to which shows in the plan.
    left_out: Option<PathBuf>,
}

impl Survey {
    pub fn new(home: &Path, left_out: Option<PathBuf>) -> Self {
        Self { recorder: Recorder::new(home.to_owned()), folders: HashSet::new(), left_out }
    }

    /// What the harness itself uses to start `executable`.
    pub fn add_start(&mut self, surroundings: &Surroundings, executable: &str) {
        self.recorder.note(&surroundings.folder, Use::Look);
        self.add_program(surroundings, executable);
    }

    /// The places in which the `PATH` is searched for `name`, up to the one that has it.
    fn add_program(&mut self, surroundings: &Surroundings, name: &str) -> Option<PathBuf> {
        let found = surroundings.find(name);
        if !name.contains('/') {
            let places = surroundings.search_folders().map(|folder| folder.join(name));
            for place in places.take_while(|place| Some(place) != found.as_ref()) {
                self.recorder.note(&place, Use::Look);
            }
        }
        self.recorder.note(found.as_ref()?, Use::Read)
    }

    /// A file counts even if the command writes it. In a folder, such a file is the command's own.
    pub fn add_watched(&mut self, path: &Path) {
        self.add(path, Use::Read);
    }

    fn add(&mut self, path: &Path, usage: Use) {
        if Some(path) == self.left_out.as_deref() {
            return;
        }
        let usage = if path.is_dir() { Use::List } else { usage };
        let real = self.recorder.note(path, usage).filter(|real| real.is_dir());
        // Links may lead in a circle.
        if let Some(folder) = real.filter(|folder| self.folders.insert(folder.clone())) {
            for name in folders::relevant(&folder, names_in(&folder)) {
                self.add(&folder.join(name), Use::Look);
            }
        }
    }

    /// `texts` are the command's executable, its arguments and the values of its variables.
    pub fn add_all_in_reach(
        &mut self,
        surroundings: &Surroundings,
        texts: impl Iterator<Item = String>,
    ) {
        self.add(&surroundings.folder, Use::List);
        let temporary = std::env::temp_dir();
        for word in Vec::from_iter(texts).iter().flat_map(|text| words(text)) {
            let path = surroundings.folder.join(word);
            // A lone slash divides, and the temporary folder is everyone's.
            if path.parent().is_none() || path == temporary || is_of_kernel(&path) {
                continue;
            } else if path.exists() {
                self.add(&path, Use::Look);
            }
            let program =
                surroundings.find(word).and_then(|_| self.add_program(surroundings, word));
            for interpreter in program.iter().flat_map(|script| interpreter_line(script)) {
                self.add_program(surroundings, &interpreter);
            }
        }
    }

    /// With every file hashed, so that it is known as it was before the run.
    pub fn into_trail(self) -> Trail {
        let mut trail = self.recorder.trail;
        for (path, seen) in trail.iter_mut().filter(|(_, seen)| seen.hash.is_none()) {
            if let Found::File(stamp) = seen.found {
                seen.hash = hashes::of(Path::new(path), stamp).map(|file| file.hash);
            }
        }
        trail
    }
}

/// Adds to the survey from `before` an unobserved run what that run seems to have written. A file
/// that is no code and has only grown is its log, and one that is new it has made. Any other
/// change may be someone's edit, so that file stays an input.
pub fn infer_writes(before: &mut Trail) {
    let mut made = Trail::new();
    for (path, seen) in before.iter_mut() {
        let path = Path::new(path);
        match (&seen.found, Found::at(path)) {
            (Found::File(then), Found::File(now)) if *then != now => {
                let has_grown = now.bytes > then.bytes
                    && digest::of_start(path, then.bytes).ok() == seen.hash
                    && !(then.is_executable || is_script(path));
                seen.is_written = true;
                seen.is_read |= !has_grown;
            }
            (Found::Folder, Found::Folder) => {
                let Some(names) = &seen.names else { continue };
                for name in folders::relevant(path, &names_in(path) - names) {
                    made.insert(path.join(name).to_string_lossy().into(), Sighting::of_made());
                }
            }
            _ => {}
        }
    }
    before.extend(made);
}

/// A script for `sh -c`, `--flag=FILE`, `@FILE` and a class path all hold names, and a name in
/// quotes may hold spaces.
fn words(text: &str) -> Vec<&str> {
    let is_break = |c: char| c.is_whitespace() || "=:,;&|<>()'\"`@".contains(c);
    let quoted = ['"', '\''].into_iter().flat_map(|quote| text.split(quote).skip(1).step_by(2));
    let whole = [text].into_iter().chain(text.split_once('=').map(|flag| flag.1));
    text.split(is_break).chain(quoted).chain(whole).filter(|word| !word.is_empty()).collect()
}
