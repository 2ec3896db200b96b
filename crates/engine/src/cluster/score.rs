//! The score, the table metrics and the validity check, all from true distances.

use super::{Objective, Weights};
use crate::geometry::{Dataset, FrechetTable, OutOfBounds, Span};
use crate::search::Cluster;
use serde::{Deserialize, Serialize};

/// What [`evaluate`] measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// See [`Weights`]. Lower is better.
    pub score: f64,
    /// The number of clusters.
    pub clusters: usize,
    /// The number of members of all clusters.
    pub members: usize,
    /// Vertices of the longest centre.
    pub longest_centre: usize,
    /// The largest distance from a member to its centre.
    pub max_frechet: f64,
    /// The mean of those distances that are not zero.
    pub mean_frechet: f64,
    /// Members of the largest cluster.
    pub max_size: usize,
    /// Members of the mean cluster.
    pub mean_size: f64,
    /// Vertices in no member.
    pub uncovered: usize,
    /// Their share of all vertices, from 0 to 1.
    pub uncovered_share: f64,
    /// How often a vertex is covered again.
    pub overlap: usize,
    /// Clusters whose centre is not one of their members.
    pub centres_not_members: usize,
}

impl Metrics {
    /// The score, given the `sum` of all distances.
    #[doc(hidden)]
    pub fn priced(&self, sum: f64, objective: Objective, weights: Weights) -> f64 {
        let spread = match objective {
            Objective::Means => sum,
            Objective::Centre => self.max_frechet,
        };
        weights.c1 * self.clusters as f64 + weights.c2 * spread + weights.c3 * self.uncovered_share
    }

    /// Whether members are disjoint and every centre is a member of its cluster.
    pub fn is_valid(&self) -> bool {
        self.overlap == 0 && self.centres_not_members == 0
    }
}

/// Scores any clustering, valid or not, and tells what is wrong with it.
///
/// # Errors
/// If a centre or a member is not within `data`.
pub fn evaluate(
    data: &Dataset,
    clusters: &[Cluster],
    objective: Objective,
    weights: Weights,
) -> Result<Metrics, OutOfBounds> {
    let points = |span: Span| data.checked(span);
    let mut metrics = Metrics { clusters: clusters.len(), ..Metrics::default() };
    let mut covered = vec![false; data.vertex_count()];
    let mut table = FrechetTable::default();
    let mut sum = 0.0;
    let mut non_zero = 0;
    for cluster in clusters {
        table.set_centre(points(cluster.centre)?.iter().copied());
        for &member in &cluster.members {
            let vertices = points(member)?;
            if member != cluster.centre {
                let distance = table.distance_to(vertices.iter().copied(), f64::INFINITY);
                sum += distance;
                non_zero += usize::from(distance > 0.0);
                metrics.max_frechet = metrics.max_frechet.max(distance);
            }
            for vertex in &mut covered[data.positions(member)] {
                metrics.overlap += usize::from(std::mem::replace(vertex, true));
            }
        }
        metrics.members += cluster.members.len();
        metrics.max_size = metrics.max_size.max(cluster.members.len());
        metrics.longest_centre = metrics.longest_centre.max(cluster.centre.vertices());
        metrics.centres_not_members += usize::from(!cluster.members.contains(&cluster.centre));
    }
    metrics.mean_frechet = sum / non_zero.max(1) as f64;
    metrics.mean_size = metrics.members as f64 / clusters.len().max(1) as f64;
    metrics.uncovered = covered.iter().filter(|&&covered| !covered).count();
    metrics.uncovered_share = metrics.uncovered as f64 / data.vertex_count() as f64;
    metrics.score = metrics.priced(sum, objective, weights);
    Ok(metrics)
}
