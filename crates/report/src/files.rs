//! The files of a report: their names, and what becomes of those of earlier reports.

use super::PUBLISHED;
use super::frame::Frame;
use anyhow::{Context, Result};
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use subtraj_formats::{csv_text, file};
use subtraj_harness::digest::{self, file_name};
use subtraj_harness::store::{Store, read_versioned, write_versioned};

/// In `published/`, the list of what `publish` wrote there.
const LIST: &str = ".written.json";

/// File names that stay in their folder, and do not collide.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    pub fn unused(&mut self, name: &str) -> String {
        let plain = file_name(name);
        let mut count = 1;
        let mut candidate = plain.clone();
        while !self.0.insert(candidate.clone()) {
            count += 1;
            candidate = format!("{plain}-{count}");
        }
        candidate
    }
}

/// Removes what the last report wrote into `folder` and this one has not. Other files stay.
pub fn remove_outdated(store: &Store, folder: &Path, written: &[PathBuf]) -> Result<()> {
    let from_results =
        folder.canonicalize().ok().and_then(|real| pathdiff::diff_paths(real, store.home()));
    let index = store.folder("reports").join(format!("{}.json", digest::of_value(&from_results)));
    let own = written.iter().filter(|path| path.parent() == Some(folder));
    let names: BTreeSet<String> =
        own.filter_map(|path| Some(path.file_name()?.to_string_lossy().into())).collect();
    let before: BTreeSet<String> = read_versioned(&index).ok().flatten().unwrap_or_default();
    for name in before.difference(&names).filter_map(|name| Path::new(name).file_name()) {
        // The user may have removed it already.
        let _ = std::fs::remove_file(folder.join(name));
    }
    // In a read-only store it is only the next report that cannot tidy up.
    let _ = write_versioned(&index, &names);
    Ok(())
}

/// How many finished repeats `runs` has and `others` lacks.
pub fn finished_only_in(runs: &Frame, others: &Frame) -> Result<usize> {
    let names = |runs: &Frame| {
        let finished = runs.having("status", "ok")?;
        let names = finished.texts("run")?.into_iter().map(|name| csv_text(&name).into_owned());
        anyhow::Ok(HashSet::<_>::from_iter(names.zip(finished.indices("repeat")?)))
    };
    Ok(names(runs)?.difference(&names(others)?).count())
}

/// If the folder's tables are mostly of runs that its store lacks, they cannot be made again. So
/// they are moved aside before anything replaces them, and the warning says where to.
pub fn set_aside_foreign(
    runs: &Frame,
    stored: &HashSet<String>,
    folder: &Path,
) -> Result<Option<String>> {
    let keys = Frame::read_like(&folder.join("runs.csv"), &runs.select(["status", "key"])?)
        .and_then(|old| old.having("status", "ok")?.texts("key"));
    let keys = keys.unwrap_or_default();
    let foreign = keys.iter().filter(|key| !stored.contains(*key)).count();
    if 2 * foreign <= keys.len() || foreign <= runs.height() {
        return Ok(None);
    }
    let mut places = (1..).map(|number| folder.join(format!("replaced-{number}")));
    let aside = places.find(|place| !place.exists()).unwrap_or_default();
    std::fs::create_dir(&aside)?;
    for name in [
        "runs.csv",
        "runs.parquet",
        "summary.csv",
        "summary.parquet",
        "verdicts.md",
        "verdicts.csv",
        "verdicts.parquet",
        "report.html",
        "tables",
    ] {
        if folder.join(name).exists() {
            std::fs::rename(folder.join(name), aside.join(name))?;
        }
    }
    Ok(Some(format!(
        "the tables here were of a larger run, whose {foreign} records this store lacks; they are now in {}",
        aside.display()
    )))
}

/// Copies to `published/` in `folder` those of `written` that are fit to commit, and removes what
/// only the last publication had. Other files there stay, and are returned if there was no list.
pub fn publish(folder: &Path, written: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let target = folder.join(PUBLISHED);
    let mut names = BTreeSet::new();
    // The page holds maps of the data, which is not ours to publish; the rest is large and binary.
    let is_fit = |path: &Path| {
        path.extension()
            .is_some_and(|end| ["csv", "md", "tex", "svg"].iter().any(|fit| end == *fit))
    };
    for path in written.iter().filter(|path| is_fit(path)) {
        let name = path
            .strip_prefix(folder)
            .with_context(|| format!("{} is not in {}", path.display(), folder.display()))?;
        file::replace(&target.join(name), std::fs::read(path)?)?;
        names.insert(name.to_owned());
    }
    let listed: Option<BTreeSet<PathBuf>> = read_versioned(&target.join(LIST))?;
    let mut unknown = Vec::new();
    for entry in walkdir::WalkDir::new(&target).sort_by_file_name().into_iter().flatten() {
        let name = entry.path().strip_prefix(&target)?;
        match &listed {
            _ if names.contains(name) => {}
            Some(listed) if listed.contains(name) => std::fs::remove_file(entry.path())?,
            None if is_fit(name) => unknown.push(entry.into_path()),
            _ => {}
        }
    }
    write_versioned(&target.join(LIST), &names)?;
    Ok(unknown)
}
