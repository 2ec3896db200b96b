//! Local search on the true score, from PSC's clustering. This is not in the paper.
//!
//! Each centre `offers` members with their exact distances. With the centres fixed, the best
//! disjoint members of a trajectory are a shortest path over its vertices (`assignment`). `moves`
//! replace, add and drop centres, and one is kept if the score falls. The budget is counted in
//! steps, not in time, so the result is the same on every machine.

mod assignment;
mod fit;
mod moves;
mod offers;

use super::draft::{Draft, Member, score_change};
use super::job::{Job, Scratch};
use super::{Objective, Progress, greedy};
use crate::geometry::Curves;
use assignment::{Assignment, Tariff};
use moves::LocalSearch;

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
                step = step.powf(-0.7);
            }
            factor = step;
        }
    }

    /// Searches from the best clustering, with members within `radius`, until this share of the
    /// budget is spent. Tells whether it found a better one.
    fn search(&mut self, radius: Option<f64>, until: f64) -> bool {
        let prices = self.job.prices;
        let assignment = Assignment::new(&self.curves, Tariff { prices, radius }, &self.best);
        let mut search = LocalSearch::new(self.job, &self.curves, assignment);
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
        let drafts = self.measured(search.finish());
        self.keep_if_better(drafts)
    }

    /// Offers hold their distances in single precision; the score needs them whole.
    fn measured(&self, mut drafts: Vec<Draft>) -> Vec<Draft> {
        let Scratch { table, .. } = &mut *self.job.scratch();
        for draft in &mut drafts {
            table.set_centre(self.curves.points(draft.centre));
            for Member { columns, distance } in &mut draft.others {
                *distance = table.distance_to(self.curves.points(*columns), f64::INFINITY);
            }
        }
        drafts
    }
}
