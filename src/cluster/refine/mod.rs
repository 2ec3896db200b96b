//! Local search on the true score, from PSC's clustering. This is not in the paper.
//!
//! Each centre `offers` members with their distances. With the centres fixed, the best disjoint
//! members of a trajectory are an interval schedule (`assignment`). The `search` tries `ideas` that
//! replace, add and drop centres, and keeps one if the score falls. Under k-means it starts from the
//! centres that `priced` finds, where those are better. It ends when the score hardly falls any
//! more. Nothing is timed, so the result is the same on every machine.

mod allowances;
mod assignment;
mod best;
mod coarse;
mod ideas;
mod instance;
mod offers;
mod priced;
mod search;
mod settle;

pub use settle::settle;

use super::Objective;
use super::draft::Draft;
use super::job::Job;
use super::tuning::*;
use crate::monitor::Progress;
use best::Best;
use instance::Instance;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use search::LocalSearch;
use std::ops::Range;

pub fn run(job: &Job, start: Vec<Draft>, effort: f64, seed: u64) -> Vec<Draft> {
    let mut best = Best::new(job, start);
    best.fineness = effort.max(1.0).sqrt();
    if effort == 0.0 || best.score() <= job.costs.cluster * (1.0 + 1e-9) {
        return best.drafts; // No clustering with a cluster in it can score less.
    }
    let mut refinement = Refinement { best, effort, random: ChaCha8Rng::seed_from_u64(seed) };
    match job.objective {
        Objective::Means => {
            if let Some(drafts) = priced::clusters(job, &refinement.best.drafts, effort) {
                let measured = Best::new(job, best::measured(job, &job.curves, drafts));
                let settled = settle::assigned(Instance::new(job, None), &measured.drafts, 1);
                refinement.best.keep_if_better(best::measured(job, &job.curves, settled));
            }
            refinement.search(None, 0.0..1.0);
        }
        Objective::Centre => refinement.search_radii(),
    }
    refinement.best.drafts
}

struct Refinement<'a> {
    best: Best<'a>,
    effort: f64,
    random: ChaCha8Rng,
}

impl Refinement<'_> {
    /// Under k-centre the radius is fixed for a search. So searches take steps from the best
    /// radius while that pays, and then go the other way by half as much.
    fn search_radii(&mut self) {
        self.search(Some(self.best.radius()), 0.0..0.25);
        let mut step = RADIUS_STEP.recip();
        for part in [0.25..0.5, 0.5..0.75, 0.75..1.0] {
            while self.search(Some(step * self.best.radius()), part.clone()) {}
            // Roots are the same on every platform; powers are not.
            step = step.sqrt().recip();
        }
    }

    /// A search from the best clustering, with members within `radius`, which is this `part` of
    /// the refinement. Tells whether it lowered the score by more than [`SLOPE`].
    fn search(&mut self, radius: Option<f64>, part: Range<f64>) -> bool {
        let (job, score) = (self.best.job, self.best.score());
        let effort = self.effort;
        let random = ChaCha8Rng::from_rng(&mut self.random);
        let progress =
            |done: f64| Progress::Refining { spent: part.start + (part.end - part.start) * done };
        let search = |instance: Instance, start: &[Draft]| {
            let mut search = LocalSearch::new(instance, start, random, progress(0.0));
            let hot = search.revisits(effort).then_some((HEAT * job.costs.cluster, 0.0));
            let cool = (0.0, if hot.is_some() { 0.75 } else { 0.0 });
            for (temperature, done) in hot.into_iter().chain([cool]) {
                while search.try_moves(effort, temperature, progress(done)) > SLOPE * score {}
            }
            search.finish()
        };
        !job.is_cancelled()
            && self.best.improve(radius, search)
            && self.best.score() < (1.0 - SLOPE) * score
    }
}
