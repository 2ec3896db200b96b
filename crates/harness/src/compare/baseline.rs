//! The committed baseline: results and counts of work, which are the same on every machine, and the
//! time and memory of programs whose work is not counted.

use super::outcome::{Outcome, Spent, outcomes, worse_result};
use super::own::{self, Timing};
use super::thresholds::Thresholds;
use super::yardstick::Yardstick;
use crate::attempts::Attempts;
use crate::digest;
use crate::plan::{Case, Kind};
use crate::record::Status;
use crate::store::{Ledger, Listed};
use crate::today;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use subtraj_engine::work::Work;
use subtraj_formats::file;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
    /// If any case has times.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    yardstick: Option<Yardstick>,
    cases: BTreeMap<String, Figures>,
}

#[derive(Serialize, Deserialize)]
struct Figures {
    /// The worst of `costs`.
    cost: Option<f64>,
    work: Option<Work>,
    /// See `Outcome::costs` and `DataUsed::identity`. Older baselines lack both.
    #[serde(default)]
    costs: Vec<f64>,
    data: Option<String>,
    /// The mean over its repeats, unless its steps are counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    spent: Option<Spent>,
    /// A command's own.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    metrics: own::Values,
    #[serde(skip)]
    run: Option<Listed>,
}

/// How a build fares against a baseline. Each line begins with its case.
#[derive(Default)]
pub struct Findings {
    pub regressions: Vec<String>,
    /// What the baseline cannot tell, and why.
    pub unchecked: Vec<String>,
    /// Until the baseline is renewed, these cases can get that much worse again unnoticed.
    pub improved: Vec<String>,
    /// The cases whose time or memory is among the regressions, which may be noise.
    pub costlier: BTreeSet<String>,
}

/// Whether `subtraj` counts the steps of this run's program.
pub fn counts_steps(run: &Listed) -> bool {
    !matches!(run.program.kind(), Kind::Command | Kind::Original | Kind::Competitor)
}

impl Baseline {
    /// Of the runs in `ledger`, and a line for each of them that failed.
    pub fn measured(ledger: &Ledger) -> (Self, Vec<String>) {
        let mut cases = BTreeMap::new();
        let mut failures = Vec::new();
        for (name, outcome) in outcomes(&today::as_last_run(ledger), &Attempts::of(ledger)) {
            let failed = outcome.repeats.iter().find(|one| one.status != Some(Status::Ok));
            failures.extend(failed.map(|failed| {
                let status = failed.status.map_or("not run".to_owned(), |own| own.to_string());
                format!("{name}: {status} ({})", failed.detail)
            }));
            cases.insert(name, Figures::of(&outcome));
        }
        let yardstick = cases.values().any(|case| case.spent.is_some()).then(Yardstick::measure);
        (Self { version: VERSION, yardstick, cases }, failures)
    }

    /// Noise only ever adds, so of two measurements of a case the lower one stands.
    pub fn take_lower_costs(&mut self, again: &Self) {
        for (name, figures) in &mut self.cases {
            let other = again.cases.get(name).and_then(|other| other.spent);
            if let Some((own, other)) = figures.spent.as_mut().zip(other) {
                own.cpu_s = own.cpu_s.min(other.cpu_s);
                own.wall_s = own.wall_s.min(other.wall_s);
                own.peak_mib = own.peak_mib.min(other.peak_mib);
            }
            let declared = figures.run.iter().flat_map(|run| &run.program.setup.metrics);
            for (metric, _) in declared.filter(|(_, declaration)| declaration.seconds().is_some()) {
                let other = again.cases.get(name).and_then(|other| other.metrics.get(metric));
                let pairs = figures
                    .metrics
                    .get_mut(metric)
                    .into_iter()
                    .flatten()
                    .zip(other.into_iter().flatten());
                pairs.for_each(|(own, other)| *own = own.min(*other));
            }
        }
    }

    /// Whether it is from before baselines held the data, every repeat and lower bounds.
    pub fn is_partial(&self) -> bool {
        self.cases.values().any(|figures| figures.data.is_none())
    }

    pub fn load(path: &Path) -> Result<Self> {
        ensure!(
            path.exists(),
            "{} is missing; write it with --renew, and commit it",
            path.display()
        );
        let text =
            subtraj_formats::text::load(path).map_err(|problem| problem.in_file(path))?.content;
        let baseline: Self = serde_json::from_str(&text)
            .with_context(|| format!("{} is not a baseline", path.display()))?;
        ensure!(
            baseline.version <= VERSION,
            "{} was written by a later release of subtraj; upgrade to read it",
            path.display()
        );
        Ok(baseline)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        Ok(file::replace(path, serde_json::to_string_pretty(self)? + "\n")?)
    }

    pub fn case_count(&self) -> usize {
        self.cases.len()
    }

    /// How many cases are held to their time and memory.
    pub fn timed_count(&self) -> usize {
        self.cases.values().filter(|case| case.spent.is_some()).count()
    }

    pub fn check(&self, new: &Self, thresholds: &Thresholds) -> Findings {
        let mut findings = Findings::default();
        let both = new.yardstick.as_ref().zip(self.yardstick.as_ref());
        let slowness = both.map_or(1.0, |(now, then)| now.slowness_against(then));
        let mut unseeded = Vec::new();
        for (name, figures) in &new.cases {
            let run = figures.run.as_ref().expect("a measured case has its run");
            let thresholds = thresholds.of(run);
            let old = self.cases.get(name);
            let Some(old) = old.filter(|old| old.has_data_of(figures)) else {
                let reason = match old {
                    Some(_) => "it reads other data than the baseline did",
                    None => "it is not in the baseline",
                };
                findings.unchecked.push(format!("{name}: {reason}"));
                unseeded.push(run.program.on(&Case { seed: None, ..run.case.clone() }));
                continue;
            };
            if figures.spent.is_some() && old.spent.is_none() && counts_nothing(old, run) {
                findings.unchecked.push(format!("{name}: the baseline lacks its time and memory"));
            }
            let of_own = own::check(
                run,
                &old.metrics,
                &figures.metrics,
                &thresholds,
                Timing::Apart { slowness },
            );
            let lacking = of_own.unchecked.iter();
            findings
                .unchecked
                .extend(lacking.map(|metric| format!("{name}: the baseline lacks {metric}")));
            let costlier =
                [old.costlier_in(figures, slowness, &thresholds), of_own.worse_times].concat();
            findings.costlier.extend((!costlier.is_empty()).then(|| name.clone()));
            let faults = old
                .worse_in(figures, &thresholds)
                .into_iter()
                .chain(of_own.worse_results)
                .chain(costlier);
            findings.regressions.extend(faults.map(|fault| format!("{name}: {fault}")));
            let has_improved = !figures.worse_in(old, &thresholds).is_empty()
                || !figures.costlier_in(old, 1.0 / slowness, &thresholds).is_empty();
            findings.improved.extend(has_improved.then(|| name.clone()));
        }
        // A case whose seed was changed is still there, and is already said to be unchecked.
        let is_reseeded = |name: &str| {
            name.rsplit_once(" seed=")
                .is_some_and(|(start, _)| unseeded.iter().any(|own| own == start))
        };
        let gone =
            self.cases.keys().filter(|name| !new.cases.contains_key(*name) && !is_reseeded(name));
        findings.regressions.extend(gone.map(|name| format!("{name}: the case has vanished")));
        findings
    }
}

fn counts_nothing(figures: &Figures, run: &Listed) -> bool {
    !counts_steps(run) || figures.work.is_none_or(|work| work.steps == 0)
}

impl Figures {
    fn of(outcome: &Outcome) -> Self {
        let costs = outcome.costs();
        let all = Vec::from_iter(outcome.repeats.iter().filter_map(|repeat| repeat.spent));
        let mean = |of: fn(&Spent) -> f64| all.iter().map(of).sum::<f64>() / all.len() as f64;
        let mut figures = Self {
            cost: costs.last().copied(),
            work: outcome.repeats[0].work,
            costs,
            data: Some(digest::of_value(&(&outcome.data.hash, outcome.data.read))),
            spent: None,
            metrics: own::values_of(outcome),
            run: outcome.run.cloned(),
        };
        if !all.is_empty() && outcome.run.is_some_and(|run| counts_nothing(&figures, run)) {
            figures.spent = Some(Spent {
                cpu_s: mean(|spent| spent.cpu_s),
                wall_s: mean(|spent| spent.wall_s),
                peak_mib: mean(|spent| spent.peak_mib),
            });
        }
        figures
    }

    fn has_data_of(&self, other: &Self) -> bool {
        self.data.as_ref().zip(other.data.as_ref()).is_none_or(|(own, others)| own == others)
    }

    /// In its result and its counts.
    fn worse_in(&self, new: &Self, thresholds: &Thresholds) -> Vec<String> {
        let has_all = self.data.is_some() && new.data.is_some();
        let costs =
            |side: &Self| if has_all { side.costs.clone() } else { Vec::from_iter(side.cost) };
        let mut faults = Vec::from_iter(worse_result(&costs(self), &costs(new), thresholds.score));
        match (self.work, new.work) {
            (Some(old), Some(new)) => {
                let mut count = |what: &str, of: fn(Work) -> u64, threshold: f64| {
                    if of(new) as f64 > of(old) as f64 * (1.0 + threshold) {
                        faults.push(format!("{what} went from {} to {}", of(old), of(new)));
                    }
                };
                count("steps", |work| work.steps, thresholds.work.0);
                count("bytes allocated", |work| work.allocated_bytes, thresholds.allocation.0);
                count("bytes live at once", |work| work.peak_heap_bytes, thresholds.allocation.0);
                if old.steps > 0 && new.steps == 0 {
                    faults.push("its steps are no longer counted".to_owned());
                }
            }
            (Some(_), None) => faults.push("its work is no longer counted".to_owned()),
            (None, _) => {}
        }
        faults
    }

    /// In its time and memory, on a machine that takes `slowness` times as long.
    fn costlier_in(&self, new: &Self, slowness: f64, thresholds: &Thresholds) -> Vec<String> {
        let Some((old, new)) = self.spent.zip(new.spent) else { return Vec::new() };
        let mut faults = Vec::new();
        let mut hold =
            |what: &str, unit: &str, expected: f64, found: f64, share: f64, floor: f64| {
                if found > expected * (1.0 + share) && found > expected + floor {
                    faults.push(format!("{what} went from {expected:.2} to {found:.2} {unit}"));
                }
            };
        let noise = thresholds.gate_noise.0;
        let cpu_s = old.cpu_s * slowness;
        hold(
            "CPU time",
            "s",
            cpu_s,
            new.cpu_s,
            thresholds.case_time.0 + noise,
            thresholds.gate_time_floor_seconds.0,
        );
        // A faster machine does not wait any faster.
        let wall_s = old.wall_s * slowness.max(1.0);
        hold(
            "elapsed time",
            "s",
            wall_s,
            new.wall_s,
            thresholds.elapsed.0 + noise,
            thresholds.gate_elapsed_floor_seconds.0,
        );
        hold(
            "peak memory",
            "MiB",
            old.peak_mib,
            new.peak_mib,
            thresholds.memory.0,
            thresholds.memory_floor_mib.0,
        );
        faults
    }
}
