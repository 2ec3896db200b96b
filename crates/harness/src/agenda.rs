//! From verdicts to the jobs that make what is missing or stale.

use super::attempts::Attempts;
use super::decide::{Caveat, Verdict, decide};
use super::digest;
use super::identity::{ByName, Setting, commit_in, hashes};
use super::job::{Inputs, Job};
use super::plan::Plan;
use super::record::Status;
use super::selection::Selection;
use super::store::{DataUsed, Ledger, Listed, Store, Subject};
use super::today::{self, Command, Experiment, Purpose};
use anstream::eprintln;
use anyhow::{Context, Result};
use std::collections::{HashMap, HashSet};
use std::fs::File;

/// One `run` on one store, which it holds locked.
pub struct Agenda {
    pub ledger: Ledger,
    pub experiments: Vec<Experiment>,
    pub jobs: Vec<Job>,
    _lock: File,
}

impl Agenda {
    /// Stores the plans as they are today, unless a job could not be made.
    pub fn open(
        store: &Store,
        plans: &[Plan],
        selection: &Selection,
        inputs: &Inputs,
    ) -> Result<Self> {
        let (mut ledger, _lock) = Ledger::open(store)?;
        let attempts = Attempts::of(&ledger);
        let command = Command { selection, purpose: Purpose::Run };
        let mut experiments = today::of_plans(&ledger, &attempts, plans, command)?;
        let jobs = jobs(&ledger, &attempts, &experiments, selection.retries_failed, inputs)?;
        for Experiment { continues, snapshot, notes, .. } in &mut experiments {
            notes.drain(..).for_each(|note| eprintln!("warning: {note}"));
            ledger.replace(continues, snapshot)?;
        }
        Ok(Self { ledger, experiments, jobs, _lock })
    }

    /// Takes in the new attempts, and closes a redo that has been made in full. Tells whether it did.
    pub fn close(&mut self) -> Result<bool> {
        if !self.jobs.is_empty() {
            self.ledger = Ledger::read(&self.ledger.store)?;
        }
        hashes::save(&self.ledger.store)?;
        // Runs whose data is away keep theirs, and must not hold the others open for ever.
        let is_redone = |run: &Listed, datasets: &[DataUsed]| {
            run.request.redo.is_some()
                && run.omission.is_none()
                && datasets[run.data].absence.is_none()
        };
        let has_redo = |one: &Experiment| {
            one.snapshot.runs.iter().any(|run| is_redone(run, &one.snapshot.datasets))
        };
        let is_open = |one: &Verdict| one.is_due() && is_redone(one.run, &one.snapshot.datasets);
        if !self.experiments.iter().any(has_redo) || self.selected().iter().any(is_open) {
            return Ok(false);
        }
        for Experiment { continues, snapshot, .. } in &mut self.experiments {
            let redone = snapshot.runs.iter_mut().filter(|run| is_redone(run, &snapshot.datasets));
            redone.for_each(|run| run.request.redo = None);
            self.ledger.replace(continues, snapshot)?;
        }
        Ok(true)
    }

    /// The verdicts on the runs that were asked for.
    pub fn selected(&self) -> Vec<Verdict<'_>> {
        let attempts = Attempts::of(&self.ledger);
        let all =
            self.experiments.iter().flat_map(|experiment| decide(&experiment.snapshot, &attempts));
        all.filter(Verdict::is_selected).collect()
    }
}

/// The same for all planned runs that one attempt can serve. A command's build shows only once it
/// has run, and is no part of it.
pub fn key(verdict: &Verdict) -> String {
    let Verdict { snapshot, run, repeat, .. } = *verdict;
    let folder = snapshot.folder().filter(|_| run.program.builtin().is_none());
    // The empty map keeps the keys of `subtraj`'s runs those of earlier releases.
    let code = run.builds.first().map(|hash| (&snapshot.builds[hash].code, ByName::new()));
    digest::of_value(&(&run.call, &verdict.data().hash, code, folder, repeat))
}

/// With repeats interleaved. Fails, before anything has run, if the program of one is missing or
/// its data cannot be read.
fn jobs(
    ledger: &Ledger,
    attempts: &Attempts,
    experiments: &[Experiment],
    retries_failed: bool,
    inputs: &Inputs,
) -> Result<Vec<Job>> {
    let mut jobs = Vec::<Job>::new();
    let mut places = HashMap::<String, usize>::new();
    let asked = ledger.now();
    let mut commits = HashMap::new();
    let mut readable = HashSet::new();
    let has_failed = |verdict: &Verdict| {
        verdict.status() != Some(Status::Ok) || verdict.caveats.contains(&Caveat::LaterFailure)
    };
    for experiment in experiments {
        for verdict in decide(&experiment.snapshot, attempts) {
            let Verdict { snapshot, run, repeat, .. } = &verdict;
            let data = verdict.data();
            let is_due = verdict.is_due() || retries_failed && has_failed(&verdict);
            if !(is_due && verdict.is_selected() && data.absence.is_none()) {
                continue;
            }
            let key = key(&verdict);
            if let Some(&place) = places.get(&key) {
                // One attempt under the higher limits tells how it would end under the lower.
                jobs[place].run.limits = jobs[place].run.limits.max(run.limits);
                continue;
            }
            let named = || format!("{} in experiment {}", run.program.label, snapshot.experiment);
            let launch = experiment.launch_unless_script_is_away(attempts, run, *repeat);
            let launch = launch.with_context(named)?;
            let subject = snapshot.subject(run, *repeat);
            if readable.insert(data.identity()) {
                let warn = |warning| eprintln!("warning: {}: {warning}", subject.title);
                inputs.get(data)?.warnings().iter().for_each(warn);
            }
            let checkout = subject.folder.as_deref().or(launch.executable.parent());
            let commit = checkout.and_then(|folder| {
                commits.entry(folder.to_owned()).or_insert_with(|| commit_in(folder)).clone()
            });
            places.insert(key.clone(), jobs.len());
            jobs.push(Job {
                key,
                asked,
                subject: Subject { commit, ..subject },
                run: (*run).clone(),
                data: data.clone(),
                pinned_data: experiment.pinned.get(&run.data).cloned(),
                experiment_file: snapshot.origin.as_ref().map(|origin| origin.file.clone()),
                setting: snapshot.setting.clone().unwrap_or_else(|| Setting::now([])),
                launch: (*launch).clone(),
                store: ledger.store.clone(),
                counts_work: false,
            });
        }
    }
    jobs.sort_by_key(|job| job.subject.repeat);
    Ok(jobs)
}
