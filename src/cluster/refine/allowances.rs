//! What a stretch may cost, for an offer of it to be of any use under k-means.
//!
//! An offer is taken if it beats the members that are there, or if their cluster is dropped. So each
//! vertex is allowed its share of its member's distance and of its cluster's cost. Where clusters
//! are large that is little, and most offers need not be measured to the end, or kept.

use super::instance::Instance;
use crate::cluster::draft::Draft;
use crate::cluster::tuning::REACH;
use crate::geometry::Interval;

/// For each column, the sum over those before it, in units of the cost of an uncovered vertex.
pub struct Allowances(Vec<f64>);

impl Allowances {
    pub fn new(instance: Instance, drafts: &[Draft]) -> Self {
        let mut columns = vec![1.0; instance.curves.width() + 1];
        for draft in drafts {
            let covered = f64::from(draft.covered());
            let share = REACH * instance.costs.cluster / instance.costs.vertex / covered;
            let mean = instance.cost(draft.spread()) / covered;
            for member in &draft.others {
                let own = instance.cost(member.distance) / f64::from(member.columns.len());
                columns[member.columns.indices()].fill((own.max(mean) + share).min(1.0));
            }
        }
        let mut sum = 0.0;
        columns.iter_mut().for_each(|column| (*column, sum) = (sum, sum + *column));
        Self(columns)
    }

    #[inline]
    pub fn of(&self, columns: Interval) -> f64 {
        self.0[columns.last as usize + 1] - self.0[columns.first as usize]
    }
}
