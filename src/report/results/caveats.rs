//! Whatever is stale, missing, mixed or dropped in an experiment's results.

use crate::harness::decide::{Absence, Caveat, Verdict};
use crate::harness::record::Status;
use crate::harness::store::of_repeat;
use crate::harness::today::Experiment;
use crate::report::counted;
use std::collections::BTreeSet;

/// The names of what has changed since the attempt that `verdict` shows as stale.
pub fn changed_files(verdict: &Verdict) -> BTreeSet<String> {
    let Verdict { snapshot, run, repeat, caveats, .. } = verdict;
    let mut names = BTreeSet::new();
    if caveats.contains(&Caveat::StaleData) {
        let name = verdict.data().path.as_ref().and_then(|path| path.file_name());
        names.insert(name.map_or(run.case.dataset.clone(), |name| name.display().to_string()));
    } else if caveats.contains(&Caveat::StaleProgram) {
        let build = |hashes| of_repeat(hashes, *repeat).map(|hash| &snapshot.builds[hash]);
        let both =
            run.before.as_ref().and_then(|before| build(&before.builds)).zip(build(&run.builds));
        names.extend(both.iter().flat_map(|(old, new)| old.differences(new)).cloned());
    }
    names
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
        let files = Vec::from_iter(BTreeSet::from_iter(verdicts.iter().flat_map(changed_files)));
        lines.push(format!(
            "{} changed after {}, marked as stale; `run` makes them again",
            files.join(", "),
            counted(changed, "run")
        ));
    }
    let away = shown().filter(|(one, _)| one.data().absence.is_some());
    let away = Vec::from_iter(BTreeSet::from_iter(away.map(|(one, _)| &*one.run.case.dataset)));
    lines.extend((!away.is_empty()).then(|| {
        format!("the data of {} is out of reach, and is taken to be as it was", away.join(", "))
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
