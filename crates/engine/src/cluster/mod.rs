//! The score, the greedy clusterings and their refinement.

mod draft;
mod find;
mod greedy;
mod job;
mod lengthen;
mod measure;
mod options;
mod refine;
mod score;
#[cfg(test)]
mod tests;
mod threads;
mod tuning;

pub use options::{Algorithm, Objective, Options, Weights};
pub use score::{Metrics, evaluate};
pub use threads::in_pool;

use crate::InvalidParameter;
use crate::costs::Costs;
use crate::geometry::Dataset;
use crate::message::Message;
use crate::message::Setting;
use crate::monitor::{Monitor, Progress};
use crate::search::Cluster;
use draft::Draft;
use greedy::Search;
use job::Job;
use rayon::prelude::*;

/// Why a clustering could not start, or did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ClusterError {
    /// An option is outside its range.
    #[error(transparent)]
    Parameter(#[from] InvalidParameter),
    /// The system refused to start the threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// The caller said to stop.
    #[error("cancelled")]
    Cancelled,
}

impl ClusterError {
    #[doc(hidden)]
    pub fn message(&self) -> Message {
        match self {
            Self::Parameter(error) => error.message(),
            other => other.to_string().into(),
        }
    }
}

/// Clusters the subtrajectories of `data`. Members are disjoint, each centre is a member of its
/// cluster, and the same input always gives the same result.
///
/// ```
/// # use subtraj_engine as subtraj;
/// use subtraj::{Dataset, Options, Point, cluster, evaluate};
///
/// let lane = |y: i32| (0..20).map(move |x| Point::new(10.0 * f64::from(x), f64::from(y)));
/// let data = Dataset::new([0, 1, 2, 500, 501, 502].map(lane))?;
/// let options = Options::for_data(&data);
/// let clusters = cluster(&data, &options)?;
/// assert_eq!(clusters.len(), 2);
/// assert_eq!(evaluate(&data, &clusters, options.objective, options.weights)?.uncovered, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::cluster`].
pub fn cluster(data: &Dataset, options: &Options) -> Result<Vec<Cluster>, ClusterError> {
    Monitor::default().cluster(data, options)
}

impl Monitor<'_> {
    /// As [`cluster`].
    ///
    /// # Errors
    /// If an option is outside its range, the threads cannot start, or it is cancelled.
    pub fn cluster(&self, data: &Dataset, options: &Options) -> Result<Vec<Cluster>, ClusterError> {
        run(data, options, self)
    }
}

fn run(data: &Dataset, options: &Options, monitor: &Monitor) -> Result<Vec<Cluster>, ClusterError> {
    options.weights.check()?;
    InvalidParameter::check_effort(options.effort)?;
    let search = match options.algorithm {
        Algorithm::Psc | Algorithm::PscRefined => Search::Front,
        Algorithm::FixedLength(length) => {
            Search::Length(InvalidParameter::check_count(Setting::Length, length)?)
        }
        Algorithm::FixedSize(size) => {
            Search::Size(InvalidParameter::check_count(Setting::Size, size)?)
        }
    };
    let vertex = options.weights.c3 / data.vertex_count() as f64;
    // A free cluster would make evaluations infinite, and so all alike.
    let costs = Costs {
        cluster: options.weights.c1.max(vertex * 1e-9),
        distance: options.weights.c2,
        vertex,
    };
    if costs.vertex == 0.0 {
        return Ok(Vec::new());
    }
    in_pool(options.threads, || {
        let job = Job::new(data, options, search, costs, monitor);
        let mut drafts = greedy::run(&job);
        if options.algorithm == Algorithm::PscRefined
            && job.report(Progress::Refining { spent: 0.0 })
        {
            drafts = refine::run(&job, drafts, options.effort, options.seed);
        }
        crate::work::record(job.steps());
        let finish = |draft: &Draft| {
            let others: Vec<_> = draft.others.iter().map(|member| member.columns).collect();
            Cluster::from_columns(&job.curves, draft.centre, &others)
        };
        (!job.is_cancelled())
            .then(|| drafts.par_iter().map(finish).collect())
            .ok_or(ClusterError::Cancelled)
    })?
}
