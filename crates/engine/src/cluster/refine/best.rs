//! The best clustering so far, which a search replaces only if its true score is lower.

use super::coarse::{Coarse, Resolution};
use super::instance::Instance;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, radius, score_change};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::costs::Costs;
use crate::geometry::{Curves, Grids};
use rayon::prelude::*;

pub struct Best<'a> {
    pub job: &'a Job<'a>,
    pub drafts: Vec<Draft>,
    /// Its score, less that of no clusters at all.
    change: f64,
}

impl<'a> Best<'a> {
    pub fn new(job: &'a Job<'a>, drafts: Vec<Draft>) -> Self {
        Self { job, change: score_change(&drafts, job.objective, job.costs), drafts }
    }

    pub fn score(&self) -> f64 {
        self.job.empty_score() + self.change
    }

    pub fn radius(&self) -> f64 {
        radius(&self.drafts)
    }

    fn is_beaten_by(&self, drafts: &[Draft]) -> bool {
        // Under k-centre the true radius may be a little less than it says.
        let doubt = match self.job.objective {
            Objective::Means => 0.0,
            Objective::Centre => SLOPE * self.job.costs.distance * self.radius(),
        };
        score_change(drafts, self.job.objective, self.job.costs) < self.change - doubt
    }

    /// As [`Self::keep_found`], for clusters with their true distances.
    pub fn keep_if_better(&mut self, drafts: Vec<Draft>) -> bool {
        let is_better = self.is_beaten_by(&drafts);
        if is_better {
            *self = Self::new(self.job, drafts);
        }
        is_better
    }

    /// Keeps what `search` makes of the clustering if that is better, and tells whether it is. Under
    /// k-centre members must lie within `radius`. Dense data is searched on coarse curves of this `resolution`.
    pub fn improve(
        &mut self,
        radius: Option<f64>,
        resolution: Resolution,
        search: impl FnOnce(Instance, &[Draft]) -> Vec<Draft>,
    ) -> bool {
        let job = self.job;
        let fine = Instance::new(self.job, radius);
        let Some(coarse) = Coarse::if_dense(job.data, &job.curves, &self.drafts, resolution) else {
            return self.keep_found(radius, search(fine, &self.drafts));
        };
        let costs = Costs { vertex: job.costs.vertex * f64::from(coarse.stride), ..job.costs };
        let start = measured(job, &coarse.curves, coarse.coarsen(&self.drafts));
        let curves = &coarse.curves;
        let grids = &Grids::new(&coarse.curves);
        let mut found = coarse.restore(&search(Instance { curves, grids, costs, ..fine }, &start));
        if radius.is_some() {
            // On the original curves some members would lie just beyond the radius.
            found.iter_mut().for_each(|draft| draft.others.clear());
            found = super::settle::assigned(fine, &found);
        }
        self.keep_found(radius, found)
    }

    /// Keeps clusters whose distances are those of their offers, if their true score is better.
    pub fn keep_found(&mut self, radius: Option<f64>, found: Vec<Draft>) -> bool {
        let curves = &self.job.curves;
        // Coarse curves can mislead, and long members that lie far apart take longest to measure.
        let at_best = || Vec::from_iter(found.iter().map(|draft| draft.by_ends(curves)));
        if radius.is_none() && !self.is_beaten_by(&at_best()) {
            return false;
        }
        let is_tight = |radius| found.iter().any(|draft| draft.nearly_reaches(curves, radius));
        self.keep_if_better(if radius.is_some_and(is_tight) {
            found
        } else {
            measured(self.job, curves, found)
        })
    }
}

/// Takes the true distances, of which offers only hold approximations or bounds.
pub fn measured(job: &Job, curves: &Curves, drafts: Vec<Draft>) -> Vec<Draft> {
    let measure = |Draft { centre, others }| {
        let others = others.iter().map(|member| member.columns);
        job.measured(curves, centre, others, f64::INFINITY)
    };
    drafts.into_par_iter().map(measure).collect()
}
