//! What a stretch may cost, for an offer of it to be of any use under k-means.
//!
//! An offer is taken if it beats the members that are there, or if their cluster is dropped. So each
//! vertex is allowed its share of its member's distance and of its cluster's cost. Where clusters
//! are large that is little, and most offers need not be measured to the end, or kept.

use super::instance::Instance;
use crate::cluster::draft::Draft;
use crate::cluster::tuning::TAKEOVER_COST;
use crate::geometry::Interval;

/// For each column, the sum from there to the end of its trajectory, in units of the cost of an uncovered vertex.
pub struct Allowances(Vec<f64>);

impl Allowances {
    pub fn new(instance: Instance, drafts: &[Draft]) -> Self {
        let mut columns = vec![1.0; instance.curves.width() + 1];
        for draft in drafts {
            let covered = f64::from(draft.covered());
            let share = TAKEOVER_COST * instance.costs.cluster / instance.costs.vertex / covered;
            let mean = instance.cost(draft.spread()) / covered;
            for member in &draft.others {
                let own = instance.cost(member.distance) / f64::from(member.columns.len());
                columns[member.columns.indices()].fill((own.max(mean) + share).min(1.0));
            }
        }
        for trajectory in instance.curves.trajectories() {
            columns[trajectory.last as usize + 1] = 0.0;
            trajectory.indices().rev().for_each(|column| columns[column] += columns[column + 1]);
        }
        Self(columns)
    }

    #[inline]
    pub fn of(&self, columns: Interval) -> f64 {
        self.onwards(columns.first) - self.onwards(columns.last + 1)
    }

    /// The most that any stretch may cost that starts at `column` or later in its trajectory.
    #[inline]
    pub fn onwards(&self, column: u32) -> f64 {
        self.0[column as usize]
    }
}
