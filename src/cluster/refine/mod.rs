//! Local search on the true score, from PSC's clustering. This is not in the paper.
//!
//! Each centre `offers` members with their exact distances. With the centres fixed, the best
//! disjoint members of a trajectory are a shortest path over its vertices (`assignment`). `moves`
//! replace, add and drop centres, and one is kept if the score falls. The budget is counted in
//! steps, not in time, so the result is the same on every machine.

mod assignment;
mod coarse;
mod fit;
mod moves;
mod offers;

use super::draft::{Draft, Member, Prices, score_change};
use super::job::Job;
use super::{Objective, Progress, greedy};
use crate::geometry::Curves;
use assignment::{Assignment, Tariff};
use coarse::Coarse;
use moves::LocalSearch;
use rayon::prelude::*;

/// Steps for refinement, for each step that PSC took.
const EFFORT: f64 = 3.0;
/// The highest temperature, in units of the price of a cluster.
const HEAT: f64 = 0.5;
/// Tiny inputs get this many steps anyway: a few milliseconds.
const FEWEST_STEPS: f64 = 1e6;

pub fn run(job: &Job, objective: Objective, start: Vec<Draft>) -> Vec<Draft> {
    let first_step = job.steps();
    let steps = (EFFORT * first_step as f64).max(FEWEST_STEPS);
    let change = score_change(&start, objective, job.prices);
    let everything = job.prices.vertex * job.data.vertex_count() as f64;
    if everything + change <= job.prices.cluster * (1.0 + 1e-9) {
        return start; // No clustering with a cluster in it can score less.
    }
    let mut refinement =
        Refinement { job, curves: job.curves(), objective, first_step, steps, best: start, change };
    match objective {
        Objective::Means => drop(refinement.search(None, 1.0)),
        Objective::Centre => refinement.search_radii(),
    }
    refinement.best
}

struct Refinement<'a> {
    job: &'a Job<'a>,
    curves: Curves,
    objective: Objective,
    first_step: u64,
    /// The budget.
    steps: f64,
    best: Vec<Draft>,
    /// The score change of `best`.
    change: f64,
}

impl Refinement<'_> {
    fn spent(&self) -> f64 {
        (self.job.steps() - self.first_step) as f64 / self.steps
    }

    fn radius(&self) -> f64 {
        self.best.iter().map(Draft::radius).fold(0.0, f64::max)
    }

    fn keep_if_better(&mut self, drafts: Vec<Draft>) -> bool {
        let change = score_change(&drafts, self.objective, self.job.prices);
        let is_better = change < self.change;
        if is_better {
            (self.best, self.change) = (drafts, change);
        }
        is_better
    }

    /// Under k-centre the radius is fixed for a search, so it is searched for around them: first
    /// between the ladder's steps by the greedy cover, then in shrinking steps by local search.
    fn search_radii(&mut self) {
        const PHASES: u32 = 6;
        for ratio in [2f64.sqrt(), 2f64.sqrt().sqrt()] {
            let radius = self.radius();
            for delta in [radius / ratio, radius * ratio] {
                if self.keep_if_better(greedy::front_at(self.job, delta, self.change)) {
                    break;
                }
            }
        }
        let (mut factor, mut step) = (1.0, 0.93f64);
        for phase in 0..PHASES {
            let until = self.spent() + (1.0 - self.spent()) / f64::from(PHASES - phase);
            if !self.search(Some(factor * self.radius()), until) && phase > 0 {
                // Back the other way, by a smaller step. Roots are the same on every platform; powers are not.
                step = (step * step.sqrt()).sqrt().recip();
            }
            factor = step;
        }
    }

    /// Searches from the best clustering, with members within `radius`, until this share of the
    /// budget is spent. Tells whether it found a better one.
    fn search(&mut self, radius: Option<f64>, until: f64) -> bool {
        let coarse = radius
            .is_none()
            .then(|| Coarse::new(self.job.data, &self.curves, &self.best))
            .flatten();
        let found = match coarse {
            None => self.search_on(
                &self.curves,
                Tariff { prices: self.job.prices, radius },
                &self.best,
                until,
            ),
            Some(coarse) => {
                let prices = Prices {
                    vertex: self.job.prices.vertex * f64::from(coarse.stride),
                    ..self.job.prices
                };
                let start = self.measured(&coarse.curves, coarse.coarsen(&self.best));
                coarse.restore(&self.search_on(
                    &coarse.curves,
                    Tariff { prices, radius },
                    &start,
                    until,
                ))
            }
        };
        self.keep_if_better(self.measured(&self.curves, found))
    }

    fn search_on(
        &self,
        curves: &Curves,
        tariff: Tariff,
        start: &[Draft],
        until: f64,
    ) -> Vec<Draft> {
        let prices = tariff.prices;
        let mut search = LocalSearch::new(self.job, curves, Assignment::new(curves, tariff, start));
        let from = self.spent();
        loop {
            let left = (until - self.spent()) / (until - from);
            // Going uphill only pays if there will be rounds enough to come down again.
            let warmth = (f64::from(search.rounds()) / 10.0).min(1.0) * (left - 0.25).max(0.0);
            if self.spent() >= until || !search.step(HEAT * prices.cluster * warmth) {
                break;
            }
            (self.job.progress)(Progress::Refining { spent: self.spent().min(1.0) });
        }
        search.finish()
    }

    /// Takes the true distances, of which offers only hold approximations or bounds.
    fn measured(&self, curves: &Curves, mut drafts: Vec<Draft>) -> Vec<Draft> {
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
