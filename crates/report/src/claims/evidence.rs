//! The cases that the claims are judged on, for the paper's programs and for ours.

use super::trust::{Reimplemented, Trust};
use crate::results::{Results, Row, Spread};
use anyhow::Result;
use strum::VariantArray;
use subtraj_engine::Objective;
use subtraj_harness::experiment::Method;
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::{Algorithm, Kind, Task};
use subtraj_harness::record::Status;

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
    /// Set if it is our reimplementation, standing for the original program.
    pub stand_in: Option<StandIn>,
    /// By metric.
    pub figures: Vec<Option<Spread>>,
}

#[derive(Clone, Copy)]
pub struct StandIn {
    pub program: Reimplemented,
    /// The largest share by which its score is known to differ from the original's.
    pub error: f64,
}

/// The programs on one case.
#[derive(Clone)]
pub struct Contest {
    pub name: String,
    pub dataset: String,
    pub vertices: Option<f64>,
    pub task: Task,
    pub is_medium: bool,
    /// Its figures are recorded ones, which give way to any that were measured here.
    pub is_recorded: bool,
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
#[derive(Clone)]
pub struct Evidence {
    /// For the results.
    pub results: Vec<Contest>,
    /// For time. Each contest's entrants are of one machine, or of one file of recorded figures.
    pub costs: Vec<Contest>,
    /// For memory, which unlike time does not depend on how busy the machine was.
    pub memory: Vec<Contest>,
    /// Our reading of "orders of magnitude".
    pub orders_of_magnitude: f64,
}

pub const ORDERS_OF_MAGNITUDE: f64 = 100.0;

impl Evidence {
    /// Results of the originals where they were run here, and else of `--as-published` and our
    /// competitors. Costs only of the originals, as measured here or as recorded.
    pub fn of_the_papers_programs(results: &Results, trust: &Trust) -> Result<Self> {
        let of = |kinds: &[Kind], keys: &[&str]| {
            contests(results, kinds, keys, &|program| trust.error(program))
        };
        let measured = of(&[Kind::Original], &["problem", "machine"])?;
        Ok(Self {
            results: of(&[Kind::Original, Kind::AsPublished, Kind::Competitor], &["problem"])?,
            costs: [measured.clone(), of(&[Kind::Recorded], &["problem", "machine"])?].concat(),
            memory: [measured, of(&[Kind::Recorded], &["problem"])?].concat(),
            orders_of_magnitude: ORDERS_OF_MAGNITUDE,
        })
    }

    /// These verdicts are about our competitors themselves, so those have no error.
    pub fn of_subtraj(results: &Results) -> Result<Self> {
        let of = |keys: &[&str]| contests(results, &[Kind::Ours, Kind::Competitor], keys, &|_| 0.0);
        let costs = of(&["problem", "machine"])?;
        Ok(Self {
            results: of(&["problem"])?,
            memory: costs.clone(),
            costs,
            orders_of_magnitude: ORDERS_OF_MAGNITUDE,
        })
    }

    pub fn results_under(&self, objective: Objective) -> impl Iterator<Item = &Contest> + Clone {
        under(&self.results, objective)
    }

    pub fn costs_under(&self, objective: Objective) -> impl Iterator<Item = &Contest> + Clone {
        under(&self.costs, objective)
    }

    pub fn memory_under(&self, objective: Objective) -> impl Iterator<Item = &Contest> + Clone {
        under(&self.memory, objective)
    }
}

fn under(contests: &[Contest], objective: Objective) -> impl Iterator<Item = &Contest> + Clone {
    contests.iter().filter(move |contest| contest.objective() == Some(objective))
}

/// The cases that have more than our competitors among these `kinds`. Where several have run one
/// algorithm, that of the first kind takes part.
fn contests(
    results: &Results,
    kinds: &[Kind],
    keys: &[&str],
    error: &dyn Fn(Reimplemented) -> f64,
) -> Result<Vec<Contest>> {
    let mut rows = results.rows_where(|row| {
        let is_plain = row.program.builtin().is_none_or(|own| own.threads == 1);
        let is_papers =
            row.program.method().is_some_and(|own| NEW.contains(&own) || own.is_competitor());
        let has_figures = matches!(row.status, Status::Ok | Status::Timeout | Status::OutOfMemory);
        row.is_evidence
            && kinds.contains(&row.program.kind())
            && is_plain
            && is_papers
            && has_figures
    });
    rows.sort_by_key(|row| kinds.iter().position(|&kind| kind == row.program.kind()));
    let contest = |rows: &Vec<&Row>| {
        let first = rows.iter().find(|row| row.program.kind() != Kind::Competitor)?;
        let case = &first.case;
        let mut entrants = Vec::<Entrant>::new();
        for row in rows {
            let new = entrant(row, error)?;
            // Experiments share runs.
            if entrants
                .iter()
                .all(|other| (other.method, other.parameter) != (new.method, new.parameter))
            {
                entrants.push(new);
            }
        }
        let mut same_data = results.rows.iter().filter(|row| row.case.dataset == case.dataset);
        Some(Contest {
            name: case.problem(),
            dataset: case.dataset.clone(),
            vertices: same_data.find_map(|row| row.vertices),
            task: case.task,
            is_medium: case.from_middle == Default::default(),
            is_recorded: first.is_recorded(),
            entrants,
        })
    };
    Ok(with_whole_axes(results.grouped(&rows, keys)?.iter().filter_map(contest).collect()))
}

/// The best ℓ or m of a case is not known unless it has as many as any other case, so a case with
/// fewer keeps none.
pub fn with_whole_axes(mut contests: Vec<Contest>) -> Vec<Contest> {
    for method in [Method::ScL, Method::ScM] {
        let count = |contest: &Contest| contest.of(&[method]).count();
        let most = contests.iter().map(count).max().unwrap_or(0);
        for contest in
            contests.iter_mut().filter(|one| one.objective().is_some() && count(one) < most)
        {
            contest.entrants.retain(|entrant| entrant.method != method);
        }
    }
    contests
}

fn entrant(row: &Row, error: &dyn Fn(Reimplemented) -> f64) -> Option<Entrant> {
    let Algorithm { method, parameter } = row.program.algorithm()?;
    let figure =
        |&metric: &Metric| if metric.is_cost() { row.so_far(metric) } else { row.spread(metric) };
    let stand_in = Reimplemented::of(row).map(|program| StandIn { program, error: error(program) });
    Some(Entrant {
        method,
        parameter,
        was_stopped: row.status != Status::Ok,
        is_empty: row.is_empty(),
        stand_in,
        figures: Metric::VARIANTS.iter().map(figure).collect(),
    })
}
