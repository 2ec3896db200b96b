//! The cases that the claims are judged on, for the paper's programs and for ours.

use crate::Objective;
use crate::harness::experiment::{Method, Metric};
use crate::harness::plan::{Kind, Task};
use crate::harness::record::Status;
use crate::report::results::{Results, Row, Spread};
use anyhow::Result;
use clap::ValueEnum;

/// The paper's three new algorithms, and its two competitors in clustering.
pub const NEW: &[Method] = &[Method::ScL, Method::ScM, Method::Psc];
pub const COMPETITORS: &[Method] = &[Method::Envelope, Method::MapConstruct];

/// One program's result in a contest.
#[derive(Clone)]
pub struct Entrant {
    pub method: Method,
    pub parameter: Option<u32>,
    /// At a limit, so that its costs are lower bounds and it has no result.
    pub was_stopped: bool,
    pub is_empty: bool,
    /// By metric.
    pub figures: Vec<Option<Spread>>,
}

/// The programs on one case.
#[derive(Clone)]
pub struct Contest {
    pub name: String,
    pub dataset: String,
    pub vertices: Option<f64>,
    pub task: Task,
    pub is_medium: bool,
    pub entrants: Vec<Entrant>,
}

impl Contest {
    pub fn of(&self, methods: &[Method]) -> impl Iterator<Item = &Entrant> + Clone {
        self.entrants.iter().filter(move |entrant| methods.contains(&entrant.method))
    }

    /// The one that is lowest in `metric`. An empty one is taken only if there is no other, and a
    /// stopped one only if none finished with a cluster.
    pub fn best(&self, methods: &[Method], metric: Metric) -> Option<&Entrant> {
        let median = |entrant: &Entrant| {
            entrant.figures[metric as usize].map_or(f64::INFINITY, |spread| spread.median)
        };
        let order = |entrant: &Entrant| (entrant.is_empty, entrant.was_stopped);
        let all = self.entrants.iter().filter(|entrant| methods.contains(&entrant.method));
        all.min_by(|a, b| order(a).cmp(&order(b)).then(median(a).total_cmp(&median(b))))
    }

    /// The one that is highest in `metric`.
    pub fn worst(&self, methods: &[Method], metric: Metric) -> Option<&Entrant> {
        let median = |entrant: &Entrant| {
            entrant.figures[metric as usize].map_or(0.0, |spread| spread.median)
        };
        let all = self.entrants.iter().filter(|entrant| methods.contains(&entrant.method));
        all.max_by(|a, b| median(a).total_cmp(&median(b)))
    }

    pub fn objective(&self) -> Option<Objective> {
        if let Task::Cluster { objective, .. } = self.task { Some(objective) } else { None }
    }
}

/// What one of the two verdicts rests on.
#[derive(Default)]
pub struct Evidence {
    /// For the results.
    pub results: Vec<Contest>,
    /// For time and memory. Each contest's entrants were measured on one machine.
    pub costs: Vec<Contest>,
}

impl Evidence {
    /// Results of `--as-published` and the competitors; costs only as recorded from the originals.
    pub fn of_the_papers_programs(results: &Results) -> Result<Self> {
        Ok(Self {
            results: contests(results, Kind::AsPublished, &["problem"])?,
            costs: contests(results, Kind::Recorded, &["problem", "machine"])?,
        })
    }

    pub fn of_subtraj(results: &Results) -> Result<Self> {
        Ok(Self {
            results: contests(results, Kind::Ours, &["problem"])?,
            costs: contests(results, Kind::Ours, &["problem", "machine"])?,
        })
    }

    pub fn results_under(&self, objective: Objective) -> impl Iterator<Item = &Contest> + Clone {
        self.results.iter().filter(move |contest| contest.objective() == Some(objective))
    }

    pub fn costs_under(&self, objective: Objective) -> impl Iterator<Item = &Contest> + Clone {
        self.costs.iter().filter(move |contest| contest.objective() == Some(objective))
    }
}

/// The cases that have a run of this `kind`. Our competitors join all but the recorded ones.
fn contests(results: &Results, kind: Kind, keys: &[&str]) -> Result<Vec<Contest>> {
    let rows = results.rows_where(|row| {
        let is_of_side = row.program.kind() == kind
            || row.program.kind() == Kind::Competitor && kind != Kind::Recorded;
        let is_plain = row.program.builtin().is_some_and(|own| {
            own.threads == 1 && (NEW.contains(&own.method) || own.method.is_competitor())
        });
        row.is_evidence
            && is_of_side
            && is_plain
            && matches!(row.status, Status::Ok | Status::Timeout | Status::OutOfMemory)
    });
    let contest = |rows: &Vec<&Row>| {
        let case = &rows.iter().find(|row| row.program.kind() == kind)?.case;
        let mut entrants: Vec<Entrant> = Vec::new();
        for row in rows {
            let builtin = row.program.builtin()?;
            // Experiments share runs.
            if entrants
                .iter()
                .all(|other| (other.method, other.parameter) != (builtin.method, builtin.parameter))
            {
                let figure = |&metric: &Metric| {
                    if metric.is_cost() { row.so_far(metric) } else { row.spread(metric) }
                };
                entrants.push(Entrant {
                    method: builtin.method,
                    parameter: builtin.parameter,
                    was_stopped: row.status != Status::Ok,
                    is_empty: row.is_empty(),
                    figures: Metric::value_variants().iter().map(figure).collect(),
                });
            }
        }
        Some(Contest {
            name: case.problem(),
            dataset: case.dataset.clone(),
            vertices: results
                .rows
                .iter()
                .filter(|row| row.case.dataset == case.dataset)
                .find_map(|row| row.vertices),
            task: case.task,
            is_medium: case.from_middle == Default::default(),
            entrants,
        })
    };
    Ok(results.grouped(&rows, keys)?.iter().filter_map(contest).collect())
}
