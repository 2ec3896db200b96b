//! Commands in stores before version 4. Nothing was observed then: a build was the files that the
//! words of the command named, and a snapshot listed the builds that held.

use crate::digest;
use crate::identity::{Build, Dependencies, Launch, State, hashes, is_results};
use crate::measure::trail::Found;
use crate::store::Attempt;
use crate::store::{Snapshot, Stored};
use std::collections::HashMap;
use std::path::Path;
use walkdir::WalkDir;

/// Version 3 kept those of these variables that were set.
const VARIABLES: &str = "CLASSPATH CONDA_PREFIX JULIA_PROJECT LD_LIBRARY_PATH LD_PRELOAD \
    NODE_PATH PERL5LIB PYTHONHOME PYTHONPATH R_LIBS RUBYLIB VIRTUAL_ENV";

/// Of a file, or of all below a folder but for hidden files, caches and results folders.
pub fn hash_before_version_4(path: &Path) -> Option<String> {
    let real = path.canonicalize().ok()?;
    if let Found::File(stamp) = Found::at(&real) {
        return Some(hashes::of(&real, stamp)?.hash);
    }
    let counts = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0
            || !(name.starts_with('.') || name == "__pycache__" || is_results(entry.path()))
    };
    let all = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
    let files = all.filter_entry(counts).flatten().map(walkdir::DirEntry::into_path);
    digest::of_files(path, &Vec::from_iter(files.filter(|file| file.is_file()))).ok()
}

/// Whether the build with this `hash`, of which nothing else is known, is that of `launch`.
/// Version 1 hashed the executable, with the first of the `arguments` if that was a script.
pub fn is_build_of_version_1(hash: &str, launch: &Launch, arguments: &[String]) -> bool {
    let first = arguments.iter().find(|argument| !argument.starts_with('-'));
    let script = first.map(|name| launch.surroundings.folder.join(name));
    let files = [&launch.executable].into_iter().chain(script.iter().filter(|file| file.is_file()));
    let hashes = Vec::from_iter(files.map(|file| hash_before_version_4(file)));
    (1..=hashes.len()).any(|count| digest::of_value(&&hashes[..count]) == hash)
}

fn known_of(build: &Build) -> Dependencies {
    let files = build.code.iter().chain(&build.named);
    let variables = build
        .variables
        .iter()
        .flat_map(|set| VARIABLES.split(' ').map(|name| (name.to_owned(), set.get(name).cloned())));
    Dependencies {
        hindrance: Some("an earlier release made it".to_owned()),
        paths: files.map(|(name, hash)| (name.clone(), State::Named(hash.clone()))).collect(),
        variables: variables.collect(),
        ..Dependencies::default()
    }
}

/// Gives `snapshots` what version 4 would have stored in them, and returns the dependencies of earlier
/// builds by their hashes.
pub fn complete(snapshots: &mut [Stored], attempts: &[Attempt]) -> HashMap<String, Dependencies> {
    let dependencies = dependencies(attempts);
    for stored in snapshots {
        mark_outdated(&mut stored.snapshot, attempts, &dependencies);
    }
    dependencies
}

/// By the hash of each earlier build, the files that it knew, less those that it wrote itself.
fn dependencies(attempts: &[Attempt]) -> HashMap<String, Dependencies> {
    let mut all = HashMap::new();
    let subjects = attempts.iter().filter_map(|attempt| attempt.subject.as_ref());
    for subject in subjects.filter(|one| one.folder.is_some() && !one.build.code.is_empty()) {
        let entry = all.entry(subject.build.hash.clone());
        let known = entry.or_insert_with(|| known_of(&subject.build));
        known.paths.retain(|name, _| !subject.wrote.contains_key(name));
    }
    all
}

/// Turns the builds that `snapshot` lists for its commands into those that were outdated.
fn mark_outdated(
    snapshot: &mut Snapshot,
    attempts: &[Attempt],
    dependencies: &HashMap<String, Dependencies>,
) {
    let commands = snapshot.runs.iter_mut().filter(|run| run.program.builtin().is_none());
    let listed = commands.filter(|run| !run.builds.is_empty());
    let held: HashMap<&String, Vec<String>> =
        listed.map(|run| (&run.call, std::mem::take(&mut run.builds))).collect();
    for attempt in attempts.iter().filter(|attempt| attempt.asked <= snapshot.taken) {
        let Some(subject) = &attempt.subject else { continue };
        let Some(builds) = held.get(&subject.call) else { continue };
        let made = &subject.build.hash;
        let is_part_of = |build: &Build| {
            let files = known_of(build).paths;
            let variables = &subject.build.variables;
            let agrees = |(name, state)| files.get(name) == Some(state);
            (variables.is_none() || *variables == build.variables)
                && dependencies.get(made).is_some_and(|known| known.paths.iter().all(agrees))
        };
        if !builds.iter().any(|hash| hash == made || is_part_of(&snapshot.builds[hash])) {
            snapshot.outdated.insert(made.clone(), attempt.asked);
        }
    }
}
