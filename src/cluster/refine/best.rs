//! The best clustering so far, which a search replaces only if its true score is lower.

use super::choices::Tariff;
use super::coarse::Coarse;
use super::offers::Ground;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, Member, Prices, score_change};
use crate::cluster::job::Job;
use crate::geometry::{Curves, Grids};
use rayon::prelude::*;

pub struct Best<'a> {
    pub job: &'a Job<'a>,
    pub objective: Objective,
    pub drafts: Vec<Draft>,
    /// Its score, less that of no clusters at all.
    pub change: f64,
    /// Above 1, searches work on finer curves than usual.
    pub fineness: f64,
}

impl<'a> Best<'a> {
    pub fn new(job: &'a Job<'a>, objective: Objective, drafts: Vec<Draft>) -> Self {
        Self {
            job,
            objective,
            change: score_change(&drafts, objective, job.prices),
            drafts,
            fineness: 1.0,
        }
    }

    pub fn radius(&self) -> f64 {
        self.drafts.iter().map(Draft::radius).fold(0.0, f64::max)
    }

    pub fn keep_if_better(&mut self, drafts: Vec<Draft>) -> bool {
        let change = score_change(&drafts, self.objective, self.job.prices);
        let is_better = change < self.change;
        if is_better {
            (self.drafts, self.change) = (drafts, change);
        }
        is_better
    }

    /// Keeps what `search` makes of the clustering, if that is better, and tells whether it is.
    /// Under k-centre members must lie within `radius`.
    pub fn improve(
        &mut self,
        radius: Option<f64>,
        search: impl FnOnce(Ground, Tariff, &[Draft]) -> Vec<Draft>,
    ) -> bool {
        let Job { data, curves, grids, prices, .. } = self.job;
        let found = match radius
            .is_none()
            .then(|| Coarse::if_dense(data, curves, &self.drafts, self.fineness))
            .flatten()
        {
            None => {
                search(Ground { curves, grids }, Tariff { prices: *prices, radius }, &self.drafts)
            }
            Some(coarse) => {
                let prices = Prices { vertex: prices.vertex * f64::from(coarse.stride), ..*prices };
                let start = self.measured(&coarse.curves, coarse.coarsen(&self.drafts));
                let ground = Ground { curves: &coarse.curves, grids: &Grids::new(&coarse.curves) };
                coarse.restore(&search(ground, Tariff { prices, radius }, &start))
            }
        };
        // Under k-centre the true radius is seldom much less than the one allowed.
        let is_hopeless =
            radius.is_some() && score_change(&found, self.objective, *prices) >= self.change;
        !is_hopeless && self.keep_if_better(self.measured(curves, found))
    }

    /// Takes the true distances, of which offers only hold approximations or bounds.
    pub fn measured(&self, curves: &Curves, mut drafts: Vec<Draft>) -> Vec<Draft> {
        drafts.par_iter_mut().for_each(|draft| {
            let table = &mut self.job.scratch().table;
            table.set_centre(curves.points(draft.centre));
            for Member { columns, distance } in &mut draft.others {
                *distance = table.distance_to(curves.points(*columns), f64::INFINITY);
            }
        });
        drafts
    }
}
