//! What one search works on: the curves, perhaps coarsened, and what members cost on them.

use super::allowances::Allowances;
use crate::cluster::draft::Draft;
use crate::cluster::job::Job;
use crate::costs::Costs;
use crate::geometry::{Curves, Grids, Interval};
use crate::search::FreeSpace;

#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub job: &'a Job<'a>,
    pub curves: &'a Curves,
    pub grids: &'a Grids,
    pub costs: Costs,
    /// Under k-centre, the radius that is paid for. No member may lie beyond it.
    pub radius: Option<f64>,
    /// Under k-means, while the first offers are collected.
    pub allowances: Option<&'a Allowances>,
}

impl<'a> Instance<'a> {
    /// On the original curves.
    pub fn new(job: &'a Job<'a>, radius: Option<f64>) -> Self {
        Self {
            job,
            curves: &job.curves,
            grids: &job.grids,
            costs: job.costs,
            radius,
            allowances: None,
        }
    }

    /// The score of `drafts` on these curves.
    pub fn score(self, drafts: &[Draft]) -> f64 {
        self.job.score_at(drafts, self.costs)
    }

    /// Coarse curves cannot tell which centres would have SC-ℓ's length.
    pub fn can_open_centres(self) -> bool {
        self.job.search.fixed_length().is_none() || !self.job.is_coarse(self.curves)
    }

    /// The most that an offer of `columns` may cost: at most what leaving them uncovered does.
    #[inline]
    pub fn allowance(self, columns: Interval) -> f64 {
        self.allowances.map_or(columns.len().into(), |allowances| allowances.of(columns))
    }

    pub fn space(self, radius: f64) -> FreeSpace<'a> {
        let grid = self.grids.for_radius(self.curves, radius);
        FreeSpace::new(self.curves, radius).indexed(grid)
    }

    /// What a member at `distance` costs, in units of the cost of an uncovered vertex.
    #[inline]
    pub fn cost(self, distance: f64) -> f64 {
        match self.radius {
            None => distance * (self.costs.distance / self.costs.vertex),
            Some(radius) if distance > radius => f64::INFINITY,
            Some(_) => 0.0,
        }
    }
}
