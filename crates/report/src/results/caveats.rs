//! Whatever is stale, missing, mixed or dropped in an experiment's results.

use crate::counted;
use crate::why::listed;
use std::collections::BTreeSet;
use subtraj_harness::decide::{Absence, Caveat, Verdict};
use subtraj_harness::identity::Change;
use subtraj_harness::record::Status;
use subtraj_harness::today::Experiment;

/// What has changed since the attempt that `verdict` shows as stale.
fn changes(experiment: &Experiment, verdict: &Verdict) -> Vec<Change> {
    let Verdict { run, caveats, .. } = verdict;
    let subject = verdict.shown.ok().and_then(|shown| shown.subject.as_ref());
    match subject {
        _ if caveats.contains(&Caveat::StaleData) => {
            let name = verdict.data().path.as_ref().and_then(|path| path.file_name());
            let name = name.map_or(run.case.dataset.clone(), |name| name.display().to_string());
            vec![Change::File(name)]
        }
        Some(subject) if caveats.contains(&Caveat::StaleProgram) => {
            experiment.changes_since_build(run, &subject.build)
        }
        _ => Vec::new(),
    }
}

/// `verdicts` are those on `experiment`.
pub fn of(experiment: &Experiment, verdicts: &[Verdict]) -> Vec<String> {
    let mut lines = experiment.notes.clone();
    let mut say = |count: usize, noun: &str, what: &str| {
        lines.extend((count > 0).then(|| format!("{} {what}", counted(count, noun))));
    };
    let with = |caveat| verdicts.iter().filter(|one| one.caveats.contains(&caveat)).count();
    let without = |absence| verdicts.iter().filter(|one| one.shown.err() == Some(absence)).count();
    say(with(Caveat::Kept), "run", "kept from an earlier build, and marked so");
    say(
        with(Caveat::LowerLimit),
        "run",
        "stopped at a lower limit than today's, marked as stale; `run` makes them again",
    );
    say(
        with(Caveat::UnfinishedRedo),
        "run",
        "from before an unfinished --redo, marked as stale; `run` finishes it",
    );
    say(
        with(Caveat::LaterFailure),
        "finished run",
        "shown although a later attempt failed; see `subtraj-bench why`",
    );
    say(
        with(Caveat::BusyMachine),
        "run",
        "timed out while the machine was busy, marked as stale; `run` makes them again, best with fewer --jobs",
    );
    say(
        with(Caveat::Unobserved),
        "run",
        "not observed, so an edit to a file that is not known to be an input goes unnoticed; see `subtraj-bench why`",
    );
    say(with(Caveat::OtherSystem), "run", "made with another machine's system files");
    say(without(Absence::Profile), "planned run", "left out by the profile");
    say(without(Absence::Filter), "planned run", "not run, as a filter left them out");
    say(
        without(Absence::OtherBuild),
        "planned run",
        "not run since the program changed; `run` makes them, and `run --keep` shows the earlier build's",
    );
    say(without(Absence::NotRun), "planned run", "not run yet");
    let shown = || verdicts.iter().filter_map(|one| Some((one, &one.shown.ok()?.record)));
    let remarked =
        shown().filter(|(_, record)| record.status == Status::Ok && !record.detail.is_empty());
    say(remarked.count(), "finished run", "made after a failed warm-up");

    if let changed @ 1.. = with(Caveat::StaleData) + with(Caveat::StaleProgram) {
        let all = BTreeSet::from_iter(verdicts.iter().flat_map(|one| changes(experiment, one)));
        lines.push(format!(
            "{} changed after {}, marked as stale; `run` makes them again",
            listed(&all),
            counted(changed, "run")
        ));
    }
    let away = shown().filter(|(one, _)| one.data().absence.is_some());
    let away = Vec::from_iter(BTreeSet::from_iter(away.map(|(one, _)| &*one.run.case.dataset)));
    lines.extend((!away.is_empty()).then(|| {
        format!("the data of {} is out of reach, and is taken to be as it was", away.join(", "))
    }));
    let away = Vec::from_iter(experiment.commands_away.iter().map(String::as_str));
    lines.extend((!away.is_empty()).then(|| {
        format!("the program of {} is out of reach, and is taken to be as it was", away.join(", "))
    }));
    if with(Caveat::OtherMachine) > 0 {
        let machines =
            BTreeSet::from_iter(shown().map(|(_, record)| record.provenance.machine.to_string()));
        lines.push(format!(
            "times and memory come from {} machines, and are not ranked across them: {}",
            machines.len(),
            Vec::from_iter(machines).join("; ")
        ));
    }
    lines
}
