//! The one place that decides which attempt counts. It looks at nothing but a plan and attempts.

use super::attempts::{Attempts, Known};
use super::record::{Record, Status};
use super::selection::Omission;
use super::store::{Attempt, DataUsed, Listed, Outdated, Snapshot};
use std::borrow::Cow;

/// What a reader must know about an attempt that is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caveat {
    /// It counted at the last `run`, but this has changed since.
    StaleData,
    StaleProgram,
    /// It is of another build, and `run --keep` or `merge` took it up.
    Kept,
    /// It was stopped at a limit that has since been raised.
    LowerLimit,
    /// It ran out of time while other work kept it from the processors.
    BusyMachine,
    /// A redo was asked for after it, and has not been made.
    UnfinishedRedo,
    /// It finished, but a later attempt did not.
    LaterFailure,
    /// The command was not watched, and may depend on more than is known.
    Unobserved,
    /// It is from another machine, and used files of that one's system which differ here.
    OtherSystem,
    /// The experiment's latest attempt is from another.
    OtherMachine,
}

/// Why no attempt is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Absence {
    /// The profile leaves the run out, or wants fewer repeats.
    Profile,
    Filter,
    NoData,
    /// There are attempts, but only of other builds.
    OtherBuild,
    NotRun,
}

/// The answer for one repeat of a planned run.
pub struct Verdict<'a> {
    pub snapshot: &'a Snapshot,
    pub run: &'a Listed,
    pub repeat: u32,
    pub shown: Result<&'a Attempt, Absence>,
    pub caveats: Vec<Caveat>,
}

/// A verdict for each repeat of each of the snapshot's runs, in their order.
pub fn decide<'a, 'b: 'a>(snapshot: &'a Snapshot, attempts: &Attempts<'b>) -> Vec<Verdict<'a>> {
    let repeats =
        snapshot.runs.iter().flat_map(|run| (0..run.repeats).map(move |repeat| (run, repeat)));
    let mut verdicts: Vec<_> =
        repeats.map(|(run, repeat)| decide_one(snapshot, run, repeat, attempts)).collect();
    let shown = verdicts.iter().filter_map(|verdict| verdict.shown.ok());
    let latest = shown.max_by_key(|attempt| attempt.order());
    let machine = |attempt: &'a Attempt| attempt.record.provenance.machine.traits();
    for verdict in &mut verdicts {
        if verdict.shown.is_ok_and(|own| Some(machine(own)) != latest.map(machine)) {
            verdict.caveats.push(Caveat::OtherMachine);
        }
    }
    verdicts
}

fn decide_one<'a, 'b: 'a>(
    snapshot: &'a Snapshot,
    run: &'a Listed,
    repeat: u32,
    attempts: &Attempts<'b>,
) -> Verdict<'a> {
    let data = &snapshot.datasets[run.data];
    let is_command = run.program.builtin().is_none();
    // A command's attempts count unless they are `outdated`, and others if they are of `build`.
    let counting = |all: &[Known<'a>], build: Option<&String>, outdated: &Outdated| {
        let counts = |(attempt, subject): &&Known| match is_command {
            true => outdated.get(&subject.build.hash).is_none_or(|&until| attempt.asked > until),
            false => Some(&subject.build.hash) == build,
        };
        let found = Vec::from_iter(all.iter().filter(counts).map(|known| known.0));
        (!found.is_empty()).then_some(found)
    };
    let on_data = attempts.at(snapshot, run, repeat, data.hash.as_deref());
    let current = || Some((counting(&on_data, run.builds.first(), &snapshot.outdated)?, None));
    let kept_among = |all: &[Known<'a>]| {
        let preferred = run.request.keep.as_ref()?;
        let made_by = |hash: &String| {
            Vec::from_iter(all.iter().filter(|one| one.1.build.hash == *hash).map(|one| one.0))
        };
        Some(made_by(preferred))
            .filter(|found| !found.is_empty())
            .or_else(|| Some(made_by(&all.last()?.1.build.hash)))
    };
    let stale = || {
        let old_data = run.before.as_ref().map(|before| &before.data).or(data.hash.as_ref())?;
        let old_build = run.before.as_ref().and_then(|before| before.build.as_ref());
        let outdated = snapshot.outdated_before.as_ref().unwrap_or(&snapshot.outdated);
        let on_old_data = attempts.at(snapshot, run, repeat, Some(old_data));
        let found = counting(&on_old_data, old_build, outdated);
        match Some(old_data) == data.hash.as_ref() {
            true => Some((found?, Some(Caveat::StaleProgram))),
            false => Some((found.or_else(|| kept_among(&on_old_data))?, Some(Caveat::StaleData))),
        }
    };
    let kept = || Some((kept_among(&on_data)?, Some(Caveat::Kept)));

    let Some((candidates, caveat)) = current().or_else(stale).or_else(kept) else {
        let absence = match run.omission {
            _ if run.omission == Some(Omission::Profile) || repeat >= run.wanted => {
                Absence::Profile
            }
            None if data.absence.is_some() => Absence::NoData,
            _ if !on_data.is_empty() => Absence::OtherBuild,
            Some(Omission::Filter) => Absence::Filter,
            _ => Absence::NotRun,
        };
        return Verdict { snapshot, run, repeat, shown: Err(absence), caveats: Vec::new() };
    };
    // We show the latest attempt that finished, or else the latest failure that would fail under
    // today's limits too, or else the latest of all.
    let is_finished = |attempt: &Attempt| attempt.record.status == Status::Ok;
    let stands = |attempt: &Attempt| attempt.record.stands_under(run.limits);
    let latest =
        |is_so: &dyn Fn(&Attempt) -> bool| candidates.iter().copied().rfind(|one| is_so(one));
    let newest = candidates[candidates.len() - 1];
    let standing = latest(&stands);
    let shown = latest(&is_finished).or(standing).unwrap_or(newest);
    let is_redo_open =
        repeat < run.wanted && run.request.redo.is_some_and(|redo| newest.asked < redo);
    let has_failed_since = standing.is_some_and(|last| !is_finished(last))
        && shown.record.under(run.limits).status == Status::Ok;
    let build = &shown.record.provenance.build;
    let is_observed = attempts.dependencies(build).is_some_and(|known| known.hindrance.is_none());
    let was_starved = shown.record.usage.as_ref().is_some_and(|usage| usage.was_starved());
    let caveats = [
        caveat,
        standing.is_none().then_some(Caveat::LowerLimit),
        (was_starved && !is_finished(shown)).then_some(Caveat::BusyMachine),
        is_redo_open.then_some(Caveat::UnfinishedRedo),
        has_failed_since.then_some(Caveat::LaterFailure),
        (is_command && !is_observed).then_some(Caveat::Unobserved),
        (caveat.is_none() && snapshot.of_other_system.contains(build))
            .then_some(Caveat::OtherSystem),
    ];
    Verdict {
        snapshot,
        run,
        repeat,
        shown: Ok(shown),
        caveats: caveats.into_iter().flatten().collect(),
    }
}

impl Caveat {
    /// Whether `run` makes the attempt again.
    pub fn is_stale(self) -> bool {
        !(matches!(self, Self::Kept | Self::LaterFailure) || self.is_remark())
    }

    /// Whether the attempt is of another build or other data than today's.
    pub fn is_of_earlier_build(self) -> bool {
        matches!(self, Self::StaleData | Self::StaleProgram | Self::Kept)
    }

    /// Whether the attempt is still the latest word on today's program and data.
    pub fn is_remark(self) -> bool {
        matches!(self, Self::Unobserved | Self::OtherSystem | Self::OtherMachine)
    }
}

impl<'a> Verdict<'a> {
    pub fn data(&self) -> &'a DataUsed {
        &self.snapshot.datasets[self.run.data]
    }

    /// Whether the last command asked for it.
    pub fn is_selected(&self) -> bool {
        self.run.omission.is_none() && self.repeat < self.run.wanted
    }

    /// Whether it is missing or stale.
    pub fn is_due(&self) -> bool {
        self.shown.is_err() || self.caveats.iter().any(|caveat| caveat.is_stale())
    }

    /// The attempt's record, as it counts under today's limits.
    pub fn record(&self) -> Option<Cow<'a, Record>> {
        Some(self.shown.ok()?.record.under(self.run.limits))
    }

    pub fn status(&self) -> Option<Status> {
        let no_data = (self.shown.err() == Some(Absence::NoData)).then_some(Status::NoData);
        self.record().map(|record| record.status).or(no_data)
    }
}
