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
mod medoid;
mod offers;
mod outgrow;
mod priced;
mod search;
pub mod settle;

use super::Objective;
use super::draft::Draft;
use super::job::Job;
use super::tuning::*;
use crate::monitor::Progress;
use best::Best;
use coarse::Resolution;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use search::{LocalSearch, revisits};
use std::ops::Range;

pub fn run(job: &Job, start: Vec<Draft>, effort: f64, seed: u64) -> Vec<Draft> {
    let best = Best::new(job, start);
    if effort == 0.0 || best.score() <= job.costs.cluster * (1.0 + 1e-9) {
        return best.drafts; // No clustering with a cluster in it can score less.
    }
    let mut refinement = Refinement { best, effort, random: ChaCha8Rng::seed_from_u64(seed) };
    match job.objective {
        Objective::Means => {
            let is_priced = priced::improve(&mut refinement.best, effort);
            // Annealing too is to find the right clusters, and it does not improve on prices.
            if !is_priced {
                refinement.anneal(0.0..0.5);
            }
            refinement.search(None, 0.5..1.0);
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
        // A few clusters may fit the data far better at quite another radius, with a worse score between.
        // Small data gets there by its longer searches.
        let job = self.best.job;
        if job.data.vertex_count() as f64 > CHEAP_VERTICES / 2.0
            && revisits(job, self.best.drafts.len(), self.effort)
        {
            for leap in [0.5, 2.0] {
                while self.search(Some(leap * self.best.radius()), 0.25..0.25) {}
            }
        }
        let mut step = RADIUS_STEP.recip();
        for part in [0.25..0.5, 0.5..0.75, 0.75..1.0] {
            while self.search(Some(step * self.best.radius()), part.clone()) {}
            // Roots are the same on every platform; powers are not.
            step = step.sqrt().recip();
        }
    }

    /// Under k-means: leaves the local optimum, by accepting moves that raise the score by less and
    /// less. That only has to find the right clusters, so it is done on the coarsest curves.
    fn anneal(&mut self, part: Range<f64>) {
        let job = self.best.job;
        let effort = self.effort;
        if revisits(job, self.best.drafts.len(), effort) {
            self.improve(None, Resolution::Coarsest, part.start, |search| {
                for period in 0..COOLING {
                    let temperature = HEAT * job.costs.cluster / f64::from(1 << period);
                    let done = f64::from(period) / f64::from(COOLING);
                    search.try_moves(effort, temperature, progress(&part, done));
                }
            });
        }
    }

    /// A search from the best clustering, with members within `radius`, which is this `part` of
    /// the refinement. Tells whether it lowered the score by more than [`SLOPE`].
    fn search(&mut self, radius: Option<f64>, part: Range<f64>) -> bool {
        let job = self.best.job;
        let score = self.best.score();
        let effort = self.effort;
        let size = (job.data.vertex_count() as f64 / CHEAP_VERTICES).min(1.0);
        // Under k-centre a search is one of several, so it stays hot only while that gains.
        let can_afford = size < effort.max(1.0) && revisits(job, self.best.drafts.len(), effort);
        let is_hot = radius.is_some() && can_afford;
        let hot = is_hot.then_some((HEAT * job.costs.cluster, 0.0));
        let cool = (0.0, if is_hot { 0.75 } else { 0.0 });
        // The larger the data, the more a period must gain. Under k-centre the next search goes on
        // from where this one ends, while under k-means it is the last.
        let slope = match radius {
            Some(_) => SLOPE.max(WORTH_A_STEP * size / effort.max(1.0)),
            None => SLOPE * size,
        };
        let resolution = Resolution::ColumnsADistance(effort.max(1.0).sqrt() * RESOLUTION);
        self.improve(radius, resolution, part.start, |search| {
            for (temperature, done) in hot.into_iter().chain([cool]) {
                let progress = progress(&part, done);
                while search.try_moves(effort, temperature, progress) > slope * score {}
            }
        });
        self.best.score() < (1.0 - SLOPE) * score
    }

    /// As [`Best::improve`], with a local search that `steer` tries moves on. So much of the
    /// refinement is `spent` before it.
    fn improve(
        &mut self,
        radius: Option<f64>,
        resolution: Resolution,
        spent: f64,
        steer: impl FnOnce(&mut LocalSearch),
    ) {
        if self.best.job.is_cancelled() {
            return;
        }
        let random = ChaCha8Rng::from_rng(&mut self.random);
        self.best.improve(radius, resolution, |instance, start| {
            let mut search =
                LocalSearch::new(instance, start, random, Progress::Refining { spent });
            steer(&mut search);
            search.assignment.prune();
            search.assignment.drafts()
        });
    }
}

/// When this much is `done` of a `part` of the refinement.
fn progress(part: &Range<f64>, done: f64) -> Progress {
    Progress::Refining { spent: part.start + (part.end - part.start) * done }
}
