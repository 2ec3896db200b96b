//! The one place that decides which attempt counts. It looks at nothing but a plan and attempts.

use super::identity::Build;
use super::record::{Record, Status};
use super::selection::Omission;
use super::store::{Attempt, DataUsed, Listed, Snapshot, Subject, Write, of_repeat};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::PathBuf;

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
    /// A redo was asked for after it, and has not been made.
    UnfinishedRedo,
    /// It finished, but a later attempt did not.
    LaterFailure,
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

/// An attempt whose subject is known.
pub type Known<'a> = (&'a Attempt, &'a Subject);

/// All attempts, arranged for looking up. Every list is oldest first.
pub struct Attempts<'a> {
    all: &'a [Attempt],
    /// By call, data and repeat.
    alike: FxHashMap<(&'a str, &'a str, u32), Vec<Known<'a>>>,
    by_title: OnceCell<FxHashMap<(&'a str, u32), Vec<Known<'a>>>>,
    /// By the name of a command, its folders, each with a file that it writes there.
    written: FxHashMap<&'a str, BTreeSet<(&'a PathBuf, &'a String)>>,
}

fn known(attempts: &[Attempt]) -> impl Iterator<Item = Known<'_>> {
    attempts.iter().filter_map(|attempt| Some((attempt, attempt.subject.as_ref()?)))
}

impl<'a> Attempts<'a> {
    pub fn new(all: &'a [Attempt]) -> Self {
        let mut alike = FxHashMap::<_, Vec<_>>::default();
        let mut written = FxHashMap::<_, BTreeSet<_>>::default();
        let mut previous = FxHashMap::default();
        for (attempt, subject) in known(all) {
            let key = (&*subject.call, &*attempt.record.provenance.data_hash, subject.repeat);
            alike.entry(key).or_default().push((attempt, subject));
            let Some(folder) = &subject.folder else { continue };
            // A file that changed during one attempt may have been edited by someone. It is the
            // command's own once an attempt has made it, or two in a row have changed it.
            let named = subject.build.named.keys();
            for file in BTreeSet::from_iter(named.chain(subject.wrote.keys())) {
                let write = subject.wrote.get(file);
                let before = previous.insert((&subject.program, folder, file), write).flatten();
                let is_second = before.zip(write).is_some_and(|(first, second)| first != second);
                if is_second || write == Some(&Write::Created) {
                    written.entry(&*subject.program).or_default().insert((folder, file));
                }
            }
        }
        Self { all, alike, by_title: OnceCell::new(), written }
    }

    /// The files that the run's command names but writes itself, and that are so no part of it.
    pub fn own_files(&self, snapshot: &Snapshot, run: &Listed) -> BTreeSet<String> {
        let written = self.written.get(run.program.name()).into_iter().flatten();
        let here = written.filter(|(folder, _)| snapshot.folders.contains(*folder));
        here.map(|(_, file)| file.to_string()).collect()
    }

    /// Those of any build at this repeat of the run, on the data with this hash.
    pub fn at(
        &self,
        snapshot: &Snapshot,
        run: &Listed,
        repeat: u32,
        data: Option<&str>,
    ) -> Vec<Known<'a>> {
        let alike = data.and_then(|data| self.alike.get(&(&*run.call, data, repeat)));
        let is_here = |(_, subject): &Known| {
            subject.folder.as_ref().is_none_or(|own| snapshot.folders.contains(own))
        };
        alike.into_iter().flatten().copied().filter(is_here).collect()
    }

    /// Also those under its name whose data or command was another.
    pub fn related(&self, verdict: &Verdict) -> Vec<Known<'a>> {
        let by_title = self.by_title.get_or_init(|| {
            let mut by_title = FxHashMap::<_, Vec<_>>::default();
            for found @ (_, subject) in known(self.all) {
                by_title.entry((&*subject.title, subject.repeat)).or_default().push(found);
            }
            by_title
        });
        let Verdict { snapshot, run, repeat, .. } = *verdict;
        let mut related = self.at(snapshot, run, repeat, verdict.data().hash.as_deref());
        related.extend(by_title.get(&(&*run.program.on(&run.case), repeat)).into_iter().flatten());
        related.sort_by(|a, b| a.0.order().cmp(&b.0.order()));
        related.dedup_by(|a, b| a.0.id == b.0.id);
        related
    }

    /// Whether `made` is the build with this `hash`, but for what is no part of it.
    pub fn is_build(&self, snapshot: &Snapshot, run: &Listed, made: &Build, hash: &String) -> bool {
        if made.hash == *hash || made.variables.is_none() {
            return made.hash == *hash
                || snapshot.older_forms.contains(&(made.hash.clone(), hash.clone()));
        }
        let (own, build) = (self.own_files(snapshot, run), &snapshot.builds[hash]);
        let is_own = |name: &String| own.contains(name) && !run.program.setup.watch.contains(name);
        !own.is_empty() && made.differences(build).into_iter().all(is_own)
    }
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
    let of_build = |all: &[Known<'a>], hash: Option<&String>| {
        let is_it = |made| hash.is_some_and(|hash| attempts.is_build(snapshot, run, made, hash));
        let found: Vec<_> =
            all.iter().filter(|(_, subject)| is_it(&subject.build)).map(|known| known.0).collect();
        (!found.is_empty()).then_some(found)
    };
    let on_data = attempts.at(snapshot, run, repeat, data.hash.as_deref());
    let current = || Some((of_build(&on_data, of_repeat(&run.builds, repeat))?, None));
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
        let before = run.before.as_ref()?;
        let on_old_data = attempts.at(snapshot, run, repeat, Some(&before.data));
        let found = of_build(&on_old_data, of_repeat(&before.builds, repeat));
        match Some(&before.data) == data.hash.as_ref() {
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
    // A failure never hides a finished attempt, and one at a lower limit says less than any other.
    let is_finished = |attempt: &Attempt| attempt.record.status == Status::Ok;
    let stands = |attempt: &Attempt| attempt.record.stands_under(run.limits);
    let latest =
        |is_so: &dyn Fn(&Attempt) -> bool| candidates.iter().copied().rfind(|one| is_so(one));
    let (newest, standing) = (candidates[candidates.len() - 1], latest(&stands));
    let shown = latest(&is_finished).or(standing).unwrap_or(newest);
    let is_redo_open =
        repeat < run.wanted && run.request.redo.is_some_and(|redo| newest.asked < redo);
    let has_failed_since = standing.is_some_and(|last| !is_finished(last))
        && shown.record.under(run.limits).status == Status::Ok;
    let caveats = [
        caveat,
        standing.is_none().then_some(Caveat::LowerLimit),
        is_redo_open.then_some(Caveat::UnfinishedRedo),
        has_failed_since.then_some(Caveat::LaterFailure),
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
        !matches!(self, Self::Kept | Self::LaterFailure | Self::OtherMachine)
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
