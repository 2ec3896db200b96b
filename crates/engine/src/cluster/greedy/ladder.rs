//! The values of Δ that k-means and the exhaustive search go through, from the largest down.

use super::Search;
use super::ranking::stand_in;
use crate::cluster::job::Job;
use crate::geometry::{Dataset, closest_pair};

/// Δ is halved at most this many times. Beyond that it is below the precision of the coordinates.
const MOST_STEPS: usize = 60;

/// The paper's values of Δ. They double from the smallest distance between two vertices until they
/// span the data.
pub fn ladder(data: &Dataset) -> Vec<f64> {
    let Some(smallest) = closest_pair(data) else { return vec![0.0] };
    let diagonal = data.bounds().diagonal();
    let steps =
        std::iter::successors(Some(smallest), |&delta| (delta < diagonal).then_some(2.0 * delta));
    steps.collect::<Vec<_>>().into_iter().rev().take(MOST_STEPS).collect()
}

/// For k-means: halves from the largest Δ at which a member could pay. The caller knows when it is
/// low enough.
pub fn paying_ladder(job: &Job) -> Vec<f64> {
    let costs = job.costs;
    let longest = job.data.longest_trajectory() as f64;
    let most_saved = match job.search {
        // A vertex could be a cluster by itself.
        Search::Front => costs.vertex.min(costs.cluster) * longest,
        Search::Length(_) | Search::Size(_) => costs.vertex * longest,
    };
    let top = (most_saved / (costs.distance * stand_in(1.0))).min(job.curves.bounds().diagonal());
    let steps = std::iter::successors(Some(top), |&delta| (delta > 0.0).then_some(delta / 2.0));
    steps.take(MOST_STEPS).collect()
}
