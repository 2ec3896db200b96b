//! Regression checks: of one results folder against another, and of a build against a `baseline`.

mod agreement;
pub mod baseline;
mod interval;
mod outcome;
mod own;
mod published;
mod thresholds;
mod yardstick;

pub use agreement::Agreement;
pub use interval::Ratio;
pub use thresholds::Thresholds;

use super::attempts::Attempts;
use super::decide::{Caveat, decide};
use super::record::Status;
use super::store::{Ledger, Store};
use super::today;
use anyhow::{Result, ensure};
use outcome::{Outcome, Outcomes, Repeat, figures, outcomes, worse_result};
use serde::Serialize;
use std::collections::BTreeSet;
use std::path::Path;
use subtraj_engine::message::counted;

#[derive(Serialize)]
pub struct Comparison {
    pub version: u32,
    pub confidence: f64,
    /// Over all cases that both sides finished.
    pub time: Option<Ratio>,
    pub cases: Vec<Compared>,
    pub regressions: Vec<String>,
    pub warnings: Vec<String>,
    /// The cases that were asked for, but could not be compared in full, each with the reason.
    pub incomplete: Vec<String>,
}

#[derive(Default, Serialize)]
pub struct Compared {
    pub name: String,
    pub old_status: Option<Status>,
    pub new_status: Option<Status>,
    pub time: Option<Ratio>,
    pub elapsed: Option<Ratio>,
    pub memory: Option<Ratio>,
    /// New over old, of each side's worst repeat.
    pub score: Option<f64>,
}

impl Compared {
    /// Fills in the ratios over the repeats that both sides finished, and returns what got worse.
    fn measure(
        &mut self,
        old: &Outcome,
        new: &Outcome,
        limits: &Thresholds,
        confidence: f64,
    ) -> Vec<String> {
        let ratio = |figure| Ratio::of(&figures(old.pairs(new), figure), confidence);
        self.time = ratio(|usage| usage.cpu_s);
        self.elapsed = ratio(|usage| usage.wall_s);
        self.memory = ratio(|usage| usage.peak_mib);
        let old = old.costs();
        let new = new.costs();
        self.score =
            old.last().zip(new.last()).map(|(old, new)| if old == new { 1.0 } else { new / old });
        let tests = [
            ("CPU time", self.time, limits.case_time, limits.time_floor_seconds),
            ("elapsed time", self.elapsed, limits.elapsed, limits.elapsed_floor_seconds),
            ("peak memory", self.memory, limits.memory, limits.memory_floor_mib),
        ];
        let grown = tests.into_iter().filter_map(|(what, ratio, threshold, floor)| {
            Some(format!(
                "{what} is {}",
                ratio.filter(|ratio| ratio.exceeds(threshold.0, floor.0))?
            ))
        });
        grown.chain(worse_result(&old, &new, limits.score)).collect()
    }
}

/// A way in which `new` fails more often than `old`, or at all where that is not there.
fn new_failure(old: Option<&Outcome>, new: &Outcome) -> Option<String> {
    let count = |side: &Outcome, is_so: &dyn Fn(&Repeat) -> bool| {
        side.repeats.iter().filter(|one| is_so(one)).count()
    };
    let is_more = |is_so: &dyn Fn(&Repeat) -> bool| {
        count(new, is_so) > old.map_or(0, |old| count(old, is_so))
    };
    let is_among =
        |statuses: &[Status]| is_more(&|one| one.status.is_some_and(|own| statuses.contains(&own)));
    let broken = [Status::Crashed, Status::Invalid];
    let stopped = [Status::Timeout, Status::OutOfMemory];
    let had_any = old.is_some_and(|old| !old.costs().is_empty());
    if is_among(&broken)
        || had_any && is_among(&[&broken[..], &stopped, &[Status::NoData]].concat())
    {
        return Some(format!("a new failure, {}", new.status()?));
    }
    is_more(&|one| one.caveats.contains(&Caveat::LaterFailure))
        .then(|| "a new failure, in its latest attempt".to_owned())
}

/// Why the two sides of a case cannot show all that could have got worse.
fn shortfall(old: &Outcome, new: &Outcome) -> Option<String> {
    let lacks = |side: &Outcome| {
        side.repeats.iter().any(|one| {
            one.status.is_none_or(|status| status == Status::NoData)
                || one.caveats.contains(&Caveat::UnfinishedRedo)
        })
    };
    let failed = |side: &Outcome| side.status().filter(|&status| status != Status::Ok);
    Some(if lacks(old) || lacks(new) {
        format!("the {} side lacks some of its runs", if lacks(old) { "old" } else { "new" })
    } else if !old.has_data_of(new) {
        "the two sides read different data".to_owned()
    } else if new.repeats.iter().any(|one| one.caveats.contains(&Caveat::Kept)) {
        "the new side holds the kept runs of an earlier build".to_owned()
    } else if new.repeats.len() < old.repeats.len() {
        format!("the new side has {} of the {} repeats", new.repeats.len(), old.repeats.len())
    } else {
        format!("the old side is {}, and the new side {}", old.status()?, failed(new)?)
    })
}

/// Of two results folders, each as it was last run. The `old` one may also be a published run. Fails
/// if there is neither a regression nor a case that could have shown one.
pub fn compare(old: &Path, new: &Path, thresholds: &Thresholds) -> Result<Comparison> {
    let is_published = |side: &Path| !side.join("store").exists() && side.join("runs.csv").exists();
    ensure!(
        !is_published(new),
        "{} has a published run but no store, so it can only be the old side",
        new.display()
    );
    let new = &Ledger::read_used(&Store::at(new)?)?;
    let new_attempts = Attempts::of(new);
    let now = today::of_store(new, &new_attempts, Vec::new())?;
    let verdicts = now.iter().flat_map(|experiment| decide(&experiment.snapshot, &new_attempts));
    let stale = verdicts.filter(|one| one.shown.is_ok() && one.is_due()).count();
    let warnings = Vec::from_iter((stale > 0).then(|| {
        format!(
            "the new side has {} of a program, data or limits that have changed since",
            counted(stale, "stale run")
        )
    }));
    let new_plans = today::as_last_run(new);
    let new = outcomes(&new_plans, &new_attempts);
    if is_published(old) {
        let old = published::read(&old.join("runs.csv"), &new)?;
        return compare_outcomes(&old, &new, thresholds, warnings);
    }
    let old = Ledger::read_used(&Store::at(old)?)?;
    let old_plans = today::as_last_run(&old);
    compare_outcomes(&outcomes(&old_plans, &Attempts::of(&old)), &new, thresholds, warnings)
}

fn compare_outcomes<'a>(
    old: &Outcomes<'a>,
    new: &Outcomes<'a>,
    thresholds: &Thresholds,
    mut warnings: Vec<String>,
) -> Result<Comparison> {
    let mut shared = 0;
    let confidence = thresholds.confidence.0;
    // With many cases, one would pass its own test by chance.
    let case_confidence = 1.0 - (1.0 - confidence) / old.len().max(1) as f64;
    let mut cases = vec![];
    let mut regressions = vec![];
    let mut incomplete = vec![];
    let mut all_times = vec![];
    for name in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let old = old.get(name);
        let new = new.get(name);
        let old_status = old.and_then(Outcome::status);
        let new_status = new.and_then(Outcome::status);
        let mut case =
            Compared { name: name.clone(), old_status, new_status, ..Compared::default() };
        let mut faults = Vec::from_iter(
            new.map_or(Some("the case has vanished".to_owned()), |new| new_failure(old, new)),
        );
        if let Some((old, new)) = old.zip(new) {
            let why = shortfall(old, new).filter(|_| faults.is_empty());
            incomplete.extend(why.map(|why| format!("{name}: not compared in full, as {why}")));
            let own = new.run.map_or(thresholds.clone(), |run| thresholds.of(run));
            if old.has_data_of(new) {
                faults.extend(case.measure(old, new, &own, case_confidence));
                if let Some(run) = new.run {
                    let timing = own::Timing::Paired { confidence: case_confidence };
                    let found =
                        own::check(run, &own::values_of(old), &own::values_of(new), &own, timing);
                    faults.extend(found.worse_results.into_iter().chain(found.worse_times));
                    let lacking =
                        found.unchecked.into_iter().filter(|_| old_status == Some(Status::Ok));
                    warnings.extend(
                        lacking.map(|metric| format!("{name}: the old side lacks {metric}")),
                    );
                }
                let is_one = |(old, new): &(&Repeat, &Repeat)| {
                    old.attempt.is_some() && old.attempt == new.attempt
                };
                shared += old.pairs(new).filter(is_one).count();
                let times =
                    figures(old.pairs(new).filter(|pair| !is_one(pair)), |spent| spent.cpu_s);
                // A case that may be slower than the others must not fail them all together.
                all_times
                    .extend(times.into_iter().filter(|_| own.case_time <= thresholds.case_time));
            }
        }
        if new_status == Some(Status::Ok) && old_status != new_status && case.time.is_none() {
            let was = old_status.map_or("lacks it".to_owned(), |status| format!("is {status}"));
            warnings.push(format!("{name}: not compared, as the old side {was}"));
        }
        regressions.extend(faults.into_iter().map(|fault| format!("{name}: {fault}")));
        cases.push(case);
    }
    ensure!(
        cases.iter().any(|case| case.time.is_some()) || !regressions.is_empty(),
        "nothing was compared: no case finished on both sides with the same data{}",
        incomplete
            .iter()
            .chain(&warnings)
            .take(10)
            .map(|line| format!("\n  {line}"))
            .collect::<String>()
    );
    let time = Ratio::of(&all_times, confidence);
    let slower =
        time.filter(|ratio| ratio.exceeds(thresholds.time.0, thresholds.time_floor_seconds.0));
    regressions.extend(slower.map(|ratio| format!("all cases together: CPU time is {ratio}")));

    warnings.extend((shared > 0).then(|| {
        format!(
            "both sides hold the very same attempt for {}, which the time over all cases leaves out",
            counted(shared, "run")
        )
    }));
    let machines = |side: &Outcomes| {
        let repeats = side.values().flat_map(|outcome| &outcome.repeats);
        BTreeSet::from_iter(repeats.filter_map(|repeat| repeat.machine.clone()))
    };
    let old = machines(old);
    let new = machines(new);
    warnings.extend((old != new).then(|| {
        format!("the machines differ, so times and memory may too: {old:?} against {new:?}")
    }));
    if cases.iter().filter_map(|case| case.time).any(|ratio| ratio.pairs < 5) {
        warnings.push(
            "some cases have fewer than 5 repeats, so only large changes in them can show".into(),
        );
    }
    Ok(Comparison { version: 1, confidence, time, cases, regressions, warnings, incomplete })
}
