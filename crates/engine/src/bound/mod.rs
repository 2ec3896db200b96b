//! A lower bound on the k-means score of every valid clustering. This is not in the paper.
//! docs/bound.md has the argument, and `pricing` the scans.

mod certificate;
mod search;
#[cfg(test)]
mod tests;

pub use certificate::{Certificate, CertificateError, Checker};

use crate::cluster::in_pool;
use crate::costs::Costs;
use crate::monitor::Monitor;
use crate::pricing::{Group, LONGEST_TRAJECTORY, Market, Problem};
use crate::{Algorithm, ClusterError, Dataset, InvalidParameter, Objective, Options, Weights};
use search::Search;
use std::time::Duration;

const DEFAULT_BUDGET: Duration = Duration::from_secs(540);
/// Data of more vertices is refused, since one scan compares every pair of them.
const MOST_VERTICES: usize = 400_000;

/// Data of more vertices takes its first prices from plain PSC, so that a refusal comes soon.
const MOST_REFINED: usize = 50_000;

/// The parameters of [`lower_bound`]. Start from [`BoundOptions::new`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundOptions {
    /// The prices in the k-means score.
    pub weights: Weights,
    /// How much work to plan, as a multiple of the default, 1; at most 10000. More gives a higher bound.
    pub effort: f64,
    /// The time after which it returns the best bound so far; by default nine minutes. Unless this
    /// cuts the work short, the result is the same on every machine.
    pub budget: Duration,
    /// Threads to use, or 0 for one a core.
    pub threads: usize,
}

impl BoundOptions {
    /// The default effort and budget, on all cores.
    pub fn new(weights: Weights) -> Self {
        Self { weights, effort: 1.0, budget: DEFAULT_BUDGET, threads: 0 }
    }
}

/// What [`lower_bound`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct Bound {
    /// No valid clustering has a lower k-means score.
    pub lower_bound: f64,
    /// Whether the budget, or the caller, cut the planned work short.
    pub is_cut_short: bool,
    /// The proof.
    pub certificate: Certificate,
}

/// Why there is no bound.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BoundError {
    /// The clustering that the search starts from could not be made.
    #[error(transparent)]
    Start(#[from] ClusterError),
    /// One scan over every centre would take too long, or too much memory, for this reason.
    #[error(
        "the data is too large for a bound, which must try every subtrajectory as a centre: {0}"
    )]
    TooLarge(String),
}

/// A score that no valid k-means clustering of `data` can beat. Rounding only ever lowers it.
/// If it is cancelled, it returns the best bound so far.
pub fn lower_bound(
    data: &Dataset,
    options: &BoundOptions,
    monitor: &Monitor,
) -> Result<Bound, BoundError> {
    let start = std::time::Instant::now();
    let BoundOptions { weights, threads, .. } = *options;
    InvalidParameter::check_effort(options.effort).map_err(ClusterError::from)?;
    check_size(data).map_err(BoundError::TooLarge)?;
    // A better clustering suggests lower prices, at which a scan is cheaper.
    let algorithm =
        if data.vertex_count() <= MOST_REFINED { Algorithm::PscRefined } else { Algorithm::Psc };
    let first = Options { algorithm, threads, ..Options::new(Objective::Means, weights) };
    let vertices = |span| *data.positions(span).start()..data.positions(span).end() + 1;
    let group = |cluster: crate::Cluster| Group {
        centre: vertices(cluster.centre),
        members: cluster.members.into_iter().map(vertices).collect(),
    };
    let go_on = |progress| start.elapsed() <= options.budget && monitor.report(progress);
    let clusters: Vec<_> = match Monitor::new(&go_on).cluster(data, &first) {
        Err(ClusterError::Cancelled) => Vec::new(),
        clusters => clusters?.into_iter().map(group).collect(),
    };

    in_pool(threads, || {
        let problem = problem(data, weights);
        let mut search =
            Search::new(&problem, Market::new(&problem, &clusters), start, options, monitor);
        search.run().map_err(BoundError::TooLarge)?;
        crate::work::record(search.market.spent());
        let certificate = Certificate::new(&problem, weights, &search.prices, search.bound);
        Ok(Bound { lower_bound: search.bound, is_cut_short: search.is_cut_short, certificate })
    })?
}

fn problem(data: &Dataset, Weights { c1, c2, c3 }: Weights) -> Problem<'_> {
    let vertex = c3 / data.vertex_count() as f64;
    Problem::new(data, Costs { cluster: c1, distance: c2, vertex })
}

fn check_size(data: &Dataset) -> Result<(), String> {
    let longest = data.longest_trajectory();
    if data.vertex_count() > MOST_VERTICES {
        Err(format!("it has {} vertices, and the limit is {MOST_VERTICES}", data.vertex_count()))
    } else if longest > LONGEST_TRAJECTORY {
        Err(format!("a trajectory has {longest} vertices, and the limit is {LONGEST_TRAJECTORY}"))
    } else {
        Ok(())
    }
}
