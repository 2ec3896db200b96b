//! A verdict in words: which attempt counts, or what has changed since the last one.

use std::collections::BTreeSet;
use subtraj_harness::attempts::Attempts;
use subtraj_harness::decide::{Absence, Caveat, Verdict};
use subtraj_harness::identity::Change;
use subtraj_harness::record::{Limits, Status};
use subtraj_harness::store::Attempt;
use subtraj_harness::today::Experiment;

/// A first line with the run's name, and further lines with the reasons.
pub fn explain(experiment: &Experiment, verdict: &Verdict, attempts: &Attempts) -> Vec<String> {
    let Verdict { snapshot, run, repeat, .. } = *verdict;
    let number = if run.repeats > 1 { format!(", repeat {repeat}") } else { String::new() };
    let related = attempts.related(snapshot, run, repeat);
    let last = related.last().map(|known| known.0);
    let mut lines = vec![format!("{}{number}: {}", run.program.on(&run.case), state(verdict))];
    match verdict.shown {
        Ok(shown) => {
            lines.push(format!("attempt {}", described(shown)));
            lines.extend(changes(experiment, verdict, shown));
            let judged = verdict.record().filter(|record| record.status != shown.record.status);
            lines.extend(judged.map(|record| {
                format!("under today's limits it is {}: {}", record.status, record.detail)
            }));
        }
        Err(absence) => {
            lines.extend(verdict.data().absence.clone().filter(|_| absence == Absence::NoData));
            lines.push(last.map_or("there is no earlier attempt".to_owned(), |last| {
                format!("the last attempt was {}", described(last))
            }));
            lines.extend(last.into_iter().flat_map(|last| changes(experiment, verdict, last)));
        }
    }
    for caveat in &verdict.caveats {
        lines.extend(match caveat {
            Caveat::StaleData | Caveat::StaleProgram => None,
            Caveat::Kept => Some("it was kept from an earlier build".to_owned()),
            Caveat::LowerLimit => verdict.shown.ok().map(|shown| raised_limit(shown, run.limits)),
            Caveat::BusyMachine => Some("the machine was busy, so it is made again".to_owned()),
            Caveat::Unobserved => {
                let known = attempts.dependencies(&verdict.shown.map_or(String::new(), |shown| shown.record.provenance.build.clone()));
                let reason = known.and_then(|known| known.hindrance.as_deref());
                Some(format!(
                    "it was not observed, as {}; it may depend on more than the files that are known",
                    reason.unwrap_or("an earlier release made it")
                ))
            }
            Caveat::OtherSystem => {
                Some("it counts, as those are the system's files of another machine".to_owned())
            }
            Caveat::UnfinishedRedo => {
                Some("a --redo was asked for since, and is unfinished".to_owned())
            }
            Caveat::LaterFailure => {
                let failed = related.iter().rfind(|known| known.0.record.status != Status::Ok);
                failed.map(|known| format!("a later attempt failed: {}", described(known.0)))
            }
            Caveat::OtherMachine => verdict.shown.ok().map(|shown| {
                format!(
                    "it ran on another machine than the latest: {}",
                    shown.record.provenance.machine
                )
            }),
        });
    }
    let wrote = verdict.shown.iter().flat_map(|shown| &shown.subject).flat_map(|own| &own.wrote);
    let wrote = Vec::from_iter(wrote.map(|(name, _)| name.as_str()));
    lines.extend((!wrote.is_empty()).then(|| format!("it wrote {}", wrote.join(", "))));
    lines
}

/// In a word or two.
pub fn state(verdict: &Verdict) -> String {
    match (verdict.shown, verdict.status()) {
        (Ok(_), _) if verdict.is_due() => "stale".to_owned(),
        (_, Some(status)) => status.to_string(),
        (Err(Absence::Profile | Absence::Filter), _) => "left out".to_owned(),
        _ => "to run".to_owned(),
    }
}

fn described(attempt: &Attempt) -> String {
    let record = &attempt.record;
    let commit = attempt.subject.as_ref().and_then(|own| own.commit.as_ref());
    let detail =
        if record.detail.is_empty() { String::new() } else { format!(" ({})", record.detail) };
    let commit = commit.map(|commit| format!(", commit {commit}")).unwrap_or_default();
    format!("{}, {}{detail}, of {}{commit}", attempt.id, record.status, record.provenance.finished)
}

/// How today's run differs from the one that `attempt` was at.
fn changes(experiment: &Experiment, verdict: &Verdict, attempt: &Attempt) -> Vec<String> {
    let Verdict { snapshot, run, .. } = verdict;
    let data = verdict.data();
    let made = &attempt.record.provenance;
    let mut lines = Vec::new();
    let Some(subject) = &attempt.subject else { return lines };
    if data.hash.as_ref() != Some(&made.data_hash) {
        let name =
            data.path.as_ref().map_or(run.case.dataset.clone(), |path| path.display().to_string());
        lines.push(format!("the data {name} has changed since"));
    }
    let arguments = run.program.arguments(run.case.task, &data.read);
    if arguments != made.arguments {
        lines
            .push(format!("its arguments have changed from {:?} to {arguments:?}", made.arguments));
    } else if subject.call != run.call {
        let is_limit = run.program.call(run.case.task, &data.read, made.limits) == subject.call;
        lines.push(match is_limit {
            true => format!("it depends on its limits, which have changed from {} to {}", shown(made.limits), shown(run.limits)),
            false => "its entry has changed: the executable, env, inherit, cwd, watch, ignore, warmup, grace, overlap or read".to_owned(),
        });
    }
    let other_folder = subject.folder.iter().filter(|own| !snapshot.folders.contains(*own));
    lines.extend(other_folder.map(|own| format!("it ran in another folder, {}", own.display())));
    let changes = experiment.changes_since_build(run, &subject.build);
    lines.extend(
        (!changes.is_empty()).then(|| format!("the build has changed since: {}", listed(&changes))),
    );
    lines
}

/// The first few, those of the user's own folder before the others.
pub fn listed<'a>(changes: impl IntoIterator<Item = &'a Change>) -> String {
    /// Only this many changed files are named.
    const MOST: usize = 8;
    let mut changes = Vec::from_iter(BTreeSet::from_iter(changes));
    changes.sort_by_key(|change| change.name().starts_with('/'));
    let mut names = Vec::from_iter(changes.iter().take(MOST).map(ToString::to_string));
    names.extend((changes.len() > MOST).then(|| format!("and {} more", changes.len() - MOST)));
    names.join(", ")
}

fn shown(limits: Limits) -> String {
    format!("{} s and {} MiB", limits.seconds, limits.bytes >> 20)
}

fn raised_limit(attempt: &Attempt, today: Limits) -> String {
    let had = attempt.record.provenance.limits;
    match attempt.record.status {
        Status::Timeout => {
            format!("the time limit has risen from {} s to {} s", had.seconds, today.seconds)
        }
        _ => format!(
            "the memory limit has risen from {} MiB to {} MiB",
            had.bytes >> 20,
            today.bytes >> 20
        ),
    }
}
