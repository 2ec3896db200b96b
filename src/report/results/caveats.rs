//! Whatever is stale, missing, mixed or dropped in an experiment's results.

use super::runs::{Run, Staleness};
use crate::harness::current::Current;
use crate::harness::record::Status;
use crate::harness::store::Omission;
use crate::report::counted;
use std::collections::{BTreeSet, HashSet};

/// `runs` are those of `experiment`.
pub fn of(experiment: &Current, runs: &[&Run]) -> Vec<String> {
    let mut caveats = experiment.warnings.clone();
    let stale = |how| runs.iter().filter(|run| run.staleness() == Some(how)).count();
    let changed = stale(Staleness::ProgramChanged) + stale(Staleness::DataChanged);
    if changed > 0 {
        let files = experiment
            .changed
            .values()
            .map(|path| path.file_name().unwrap_or_default().to_string_lossy());
        let files = Vec::from_iter(files.collect::<BTreeSet<_>>()).join(", ");
        caveats.push(format!(
            "{files} changed after {}, marked as stale; `run` makes them again",
            counted(changed, "run")
        ));
    }
    if let kept @ 1.. = stale(Staleness::EarlierBuild) {
        caveats.push(format!("{} kept from an earlier build, and marked so", counted(kept, "run")));
    }
    caveats.extend(not_made(experiment, runs));
    let measured = runs.iter().filter(|run| run.record.status != Status::NoData);
    let machines: BTreeSet<String> =
        measured.map(|run| run.record.provenance.machine.to_string()).collect();
    if machines.len() > 1 {
        caveats.push(format!(
            "times and memory come from {} machines, and are not ranked across them: {}",
            machines.len(),
            Vec::from_iter(machines).join("; ")
        ));
    }
    caveats
}

fn not_made(experiment: &Current, runs: &[&Run]) -> Vec<String> {
    let made: HashSet<&str> = runs.iter().map(|run| run.key).collect();
    let (mut by_profile, mut by_filter, mut superseded, mut others) = (0, 0, 0, 0);
    for listed in &experiment.manifest.runs {
        let is_missing =
            |repeat: &usize| listed.keys.get(*repeat).is_none_or(|key| !made.contains(&**key));
        for repeat in (0..listed.repeats as usize).filter(is_missing) {
            *match listed.omission {
                Some(Omission::Profile) => &mut by_profile,
                _ if listed.earlier.contains_key(&repeat) => &mut superseded,
                Some(Omission::Filter) => &mut by_filter,
                _ => &mut others,
            } += 1;
        }
    }
    let reasons = [
        (by_profile, "left out by the profile"),
        (by_filter, "not run, as a filter left them out"),
        (
            superseded,
            "not run since the program changed; `run` makes them, and `run --keep` shows the earlier build's",
        ),
        (others, "not run yet"),
    ];
    let reasons = reasons.into_iter().filter(|reason| reason.0 > 0);
    reasons.map(|(count, why)| format!("{} {why}", counted(count, "planned run"))).collect()
}
