//! Local search on the true score, from PSC's clustering. This is not in the paper.
//!
//! Each centre `offers` members with their exact distances. With the centres fixed, the best
//! disjoint members of a trajectory are a shortest path over its vertices (`assignment`). `moves`
//! replace, add and drop centres, and one is kept if the score falls. Under k-means the search
//! starts from the centres that `priced` finds, where those are better. The budget is counted in
//! rounds, not in time, so the result is the same on every machine.

mod assignment;
mod best;
mod choices;
mod coarse;
mod fit;
mod moves;
mod offers;
mod priced;
mod settle;

pub use settle::settle;

use super::draft::Draft;
use super::job::Job;
use super::tuning::*;
use super::{Objective, Progress, greedy};
use best::Best;
use choices::Tariff;
use moves::LocalSearch;
use offers::Ground;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub fn run(
    job: &Job,
    objective: Objective,
    start: Vec<Draft>,
    effort: f64,
    seed: u64,
) -> Vec<Draft> {
    let best = Best { fineness: effort.max(1.0).sqrt(), ..Best::new(job, objective, start) };
    let everything = job.prices.vertex * job.data.vertex_count() as f64;
    if effort == 0.0 || everything + best.change <= job.prices.cluster * (1.0 + 1e-9) {
        return best.drafts; // No clustering with a cluster in it can score less.
    }
    let by_size = ROUNDS + ROUNDS_SHARED / job.data.vertex_count() as f64;
    let rounds = effort * by_size.max(FEWEST_VISITS / best.drafts.len() as f64).min(MOST_ROUNDS);
    let mut refinement = Refinement { best, rounds, random: ChaCha8Rng::seed_from_u64(seed) };
    match objective {
        Objective::Means => {
            refinement.start_from_prices(effort);
            // Few clusters settle soon, so several short searches beat one long one.
            let clusters = refinement.best.drafts.len().max(FEW_CLUSTERS);
            let searches =
                ((effort + 2.0) * FEW_CLUSTERS as f64 / clusters as f64).clamp(1.0, 1e6) as u32;
            for search in 0..searches {
                let [from, to] =
                    [search, search + 1].map(|part| f64::from(part) / f64::from(searches));
                // The last of several only polishes the best.
                let heat = if search > 0 && search + 1 == searches { 0.0 } else { HEAT };
                refinement.search(None, heat, from..to);
            }
        }
        Objective::Centre => refinement.search_radii(),
    }
    refinement.best.drafts
}

struct Refinement<'a> {
    best: Best<'a>,
    /// The budget: how often each cluster is visited.
    rounds: f64,
    random: ChaCha8Rng,
}

impl Refinement<'_> {
    fn start_from_prices(&mut self, effort: f64) {
        let job = self.best.job;
        if let Some(drafts) = priced::clusters(job, &self.best.drafts, effort) {
            let drafts = self.best.measured(&job.curves, drafts);
            let ground = Ground { curves: &job.curves, grids: &job.grids };
            let drafts = settle::assigned(
                job,
                ground,
                Tariff { prices: job.prices, radius: None },
                &drafts,
                1,
            );
            let drafts = self.best.measured(&job.curves, drafts);
            self.best.keep_if_better(drafts);
        }
    }

    /// Under k-centre the radius is fixed for a search, so it is searched for around them: first
    /// between the ladder's steps by the greedy cover, then in shrinking steps by local search.
    fn search_radii(&mut self) {
        const PHASES: u32 = 6;
        for ratio in [2f64.sqrt(), 2f64.sqrt().sqrt()] {
            let radius = self.best.radius();
            for delta in [radius / ratio, radius * ratio] {
                let cover = greedy::cover_at(self.best.job, delta);
                if self.best.keep_if_better(settle(self.best.job, Objective::Centre, cover, 1)) {
                    break;
                }
            }
        }
        let (mut factor, mut step) = (1.0, 0.93f64);
        for phase in 0..PHASES {
            let part =
                f64::from(phase) / f64::from(PHASES)..f64::from(phase + 1) / f64::from(PHASES);
            if !self.search(Some(factor * self.best.radius()), HEAT, part) && phase > 0 {
                // Back the other way, by a smaller step. Roots are the same on every platform; powers are not.
                step = (step * step.sqrt()).sqrt().recip();
            }
            factor = step;
        }
    }

    /// Spends this `part` of the budget on a search from the best clustering, with members within
    /// `radius`. Tells whether it found a better one.
    fn search(&mut self, radius: Option<f64>, heat: f64, part: std::ops::Range<f64>) -> bool {
        let (job, share) = (self.best.job, part.end - part.start);
        let (rounds, random) = (share * self.rounds, ChaCha8Rng::from_rng(&mut self.random));
        !job.is_cancelled()
            && self.best.improve(radius, |ground, tariff, start| {
                let mut search = LocalSearch::new(job, ground, tariff, start, random);
                while let left = 1.0 - search.rounds() / rounds
                    && left > 0.0
                {
                    // Going uphill only pays if there will be rounds enough to come down again.
                    let warmth = (search.rounds() / 10.0).min(1.0) * (left - 0.25).max(0.0);
                    let progress = Progress::Refining { spent: part.end - share * left };
                    if !job.report(progress) || !search.step(heat * tariff.prices.cluster * warmth)
                    {
                        break;
                    }
                }
                search.finish()
            })
    }
}
