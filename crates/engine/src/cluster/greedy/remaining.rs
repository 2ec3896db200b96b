//! The original vertices that no cluster covers yet, and the clusters that took the others.

use crate::cluster::draft::Draft;
use crate::cluster::job::Job;
use crate::cluster::lengthen::lengthen;
use crate::geometry::{Curves, Interval};
use crate::monitor::Progress;

pub struct Remaining<'a> {
    pub job: &'a Job<'a>,
    pub curves: Curves,
    pub vertices: u32,
    /// Everything removed so far, in order, for the levels to catch up with.
    pub removed: Vec<Interval>,
    pub chosen: Vec<Draft>,
}

impl<'a> Remaining<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        let vertices = job.data.vertex_count() as u32;
        Self { job, curves: job.curves.clone(), vertices, removed: Vec::new(), chosen: Vec::new() }
    }

    /// Whether no cluster has taken a vertex of `members`.
    pub fn holds(&self, mut members: impl Iterator<Item = Interval>) -> bool {
        members.all(|member| self.curves.holds(member))
    }

    pub fn take(&mut self, draft: Draft) {
        debug_assert!(self.holds(draft.members()), "a member lies on what was taken before");
        self.record(draft);
    }

    /// Some vertices of `draft` may be removed already.
    fn record(&mut self, mut draft: Draft) {
        draft.others.shrink_to_fit();
        for member in draft.members() {
            self.curves.remove(member);
            self.removed.push(member);
        }
        self.vertices -= draft.covered();
        self.chosen.push(draft);
        self.report();
    }

    /// As [`Self::take`], but first lengthens the cluster while that raises its evaluation.
    pub fn take_for_means(&mut self, mut draft: Draft) {
        debug_assert!(self.holds(draft.members()), "a member lies on what was taken before");
        let Job { curves, costs, search, .. } = self.job;
        if search.fixed_length().is_none() {
            let price = draft.evaluation(*costs) * costs.distance / costs.vertex;
            let centre = draft.centre;
            draft.members().for_each(|member| self.curves.remove(member));
            lengthen(curves, &mut self.curves, &mut draft, |distance| price * distance);
            if draft.centre != centre {
                let others = draft.others.iter().map(|member| member.columns);
                draft = self.job.measured(curves, draft.centre, others, f64::INFINITY);
            }
        }
        self.record(draft);
    }

    /// Tells whether to go on.
    pub fn report(&self) -> bool {
        let covered = 1.0 - f64::from(self.vertices) / self.job.data.vertex_count() as f64;
        self.job.report(Progress::Covering { clusters: self.chosen.len(), covered })
    }
}
