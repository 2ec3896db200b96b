//! From a plan, the last snapshot of it and the command at hand to what is asked of each run.

use super::experiment::Experiment;
use crate::attempts::Attempts;
use crate::identity::{Setting, find_subtraj};
use crate::plan::{Plan, Run};
use crate::selection::{Redo, Selection};
use crate::store::{Ledger, Listed, Origin, Request, Snapshot, run_name};
use anyhow::Result;
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A command that names experiment files.
#[derive(Clone, Copy)]
pub struct Command<'a> {
    pub selection: &'a Selection,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Run,
    /// As `Run`, but no data is generated.
    List,
    /// What its flags leave open stays as the last `run` asked for it, as in a report.
    Explain,
}

/// The experiment of `plan`. Without a `command`, its runs are asked for as they were `last`.
pub fn follow(
    ledger: &Ledger,
    attempts: &Attempts,
    plan: &Plan,
    last: Option<&Snapshot>,
    command: Option<Command>,
) -> Result<Experiment> {
    let file = plan.file.clone();
    let now = ledger.now();
    let from_results = pathdiff::diff_paths(&file, ledger.store.home()).unwrap_or(file.clone());
    let asks_anew = command.filter(|command| command.purpose != Purpose::Explain);
    let last_subtraj =
        last.and_then(|last| last.subtraj.as_deref()).filter(|_| asks_anew.is_none());
    let subtraj = command.and_then(|command| command.selection.subtraj.as_deref()).or(last_subtraj);
    let mut folders = last.map(|last| last.folders.clone()).unwrap_or_default();
    folders.insert(plan.folder.clone());
    let inherited =
        BTreeSet::from_iter(plan.runs.iter().flat_map(|run| &run.program.setup.inherit));
    let snapshot = Snapshot {
        experiment: plan.name.clone(),
        taken: last.map_or(0, |last| last.taken),
        origin: Some(Origin {
            file,
            from_results,
            hash: plan.hash.clone(),
            synthetic: plan.synthetic,
        }),
        subtraj: Some(find_subtraj(subtraj)?),
        setting: command.map(|_| Setting::now(inherited)).or_else(|| last?.setting.clone()),
        folders,
        displaced: last.map(|last| last.displaced.clone()).unwrap_or_default(),
        presentation: plan.presentation.clone(),
        recorded: plan.recorded.clone(),
        datasets: Vec::new(),
        builds: BTreeMap::new(),
        outdated: BTreeMap::new(),
        outdated_before: None,
        of_other_system: BTreeSet::new(),
        runs: Vec::new(),
    };
    let mut today = Experiment::new(attempts, snapshot, true);
    let by_name = OnceCell::new();
    let old_run = |place: usize, run: &Run| {
        let in_place =
            last?.runs.get(place).filter(|old| old.case == run.case && old.program == run.program);
        let named = || {
            by_name
                .get_or_init(|| last.map(Snapshot::by_name))
                .as_ref()?
                .get(&run_name(&run.case, &run.program))
                .copied()
        };
        last.zip(in_place.or_else(named))
    };
    let makes_runs = command.is_some_and(|command| command.purpose == Purpose::Run);
    let mut place = 0;
    for runs in plan.runs.chunk_by(|a, b| Arc::ptr_eq(&a.data, &b.data)) {
        let olds: Vec<_> = (place..).zip(runs).map(|(place, run)| old_run(place, run)).collect();
        place += runs.len();
        let omission = |run, old: Option<&Listed>| {
            command.map_or(old.and_then(|old| old.omission), |command| {
                command.selection.omission(plan, run)
            })
        };
        let is_selected =
            runs.iter().zip(&olds).any(|(run, old)| omission(run, old.map(|old| old.1)).is_none());
        let old_data = olds.iter().flatten().next().map(|(last, old)| &last.datasets[old.data]);
        today.add_data(ledger, &runs[0], old_data, is_selected, makes_runs)?;
        for (run, then) in runs.iter().zip(olds) {
            let old = then.map(|then| then.1);
            let omission = omission(run, old);
            let (request, wanted) = match asks_anew {
                Some(Command { selection, .. }) => (
                    request(selection, run, omission.is_none(), old, now),
                    selection.profile.repeats(run),
                ),
                None => as_last_asked(run, old, command.map(|command| command.selection)),
            };
            let limits = request.imposed.or(plan.limits).or_default();
            let listed = Listed {
                case: run.case.clone(),
                program: run.program.clone(),
                call: run.program.call(run.case.task, &run.data.read, limits),
                data: today.snapshot.datasets.len() - 1,
                builds: Vec::new(),
                repeats: run.repeats,
                wanted,
                is_evidence: run.is_evidence,
                omission,
                limits,
                request,
                before: None,
            };
            today.add(attempts, listed, last, old, !makes_runs);
        }
    }
    if let Some(last) = last.filter(|_| !makes_runs) {
        today.remember_outdated(last);
    }
    Ok(today)
}

/// The last request for a run, and how many of its repeats were wanted, but for what `flags` say.
fn as_last_asked(run: &Run, old: Option<&Listed>, flags: Option<&Selection>) -> (Request, u32) {
    let mut request = old.map(|old| old.request.clone()).unwrap_or_default();
    let was_capped = old.filter(|old| old.wanted < old.repeats);
    let mut wanted = was_capped.map_or(run.repeats, |old| old.wanted.min(run.repeats));
    if let Some(flags) = flags {
        request.imposed = flags.imposed(run).or(request.imposed);
        wanted = wanted.min(flags.profile.repeats(run));
    }
    (request, wanted)
}

/// What holds for a run once `selection` has selected it, or left it out.
fn request(
    selection: &Selection,
    run: &Run,
    is_selected: bool,
    old: Option<&Listed>,
    now: u64,
) -> Request {
    let last = old.map(|old| old.request.clone()).unwrap_or_default();
    if !is_selected {
        return if last.at > 0 {
            last
        } else {
            Request { imposed: selection.imposed(run), ..last }
        };
    }
    let is_kept = selection.keep.iter().any(|keep| keep.matches(&run.case, &run.program));
    let last_build = || old.and_then(|old| old.builds.first().cloned()).unwrap_or_default();
    let new = Request {
        at: last.at,
        imposed: selection.imposed(run),
        keep: is_kept.then(|| last.keep.clone().unwrap_or_else(last_build)),
        redo: match selection.redo {
            Some(Redo::Afresh) => Some(now),
            Some(Redo::UnlessOpen) => last.redo.or(Some(now)),
            None => last.redo,
        },
    };
    if new == last && last.at > 0 { last } else { Request { at: now, ..new } }
}
