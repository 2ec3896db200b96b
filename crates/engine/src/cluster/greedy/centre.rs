//! The paper's k-centre clustering: greedy covers at several Δ, of which the best is kept.

use super::Search;
use super::gather::Gathered;
use super::lazy;
use super::level::Level;
use super::radii::{Radii, Tried};
use super::remaining::Remaining;
use super::tighten::tighten;
use crate::cluster::draft::{Draft, radius};
use crate::cluster::job::Job;
use crate::cluster::refine::settle::{self, Care};
use crate::cluster::tuning::*;
use crate::costs::Costs;
use crate::geometry::Interval;

/// The first clusters of a cover that together score best. The radius is paid for once, so the
/// score may rise with the first cluster and fall only with later ones.
pub fn best_prefix(mut drafts: Vec<Draft>, costs: Costs) -> Vec<Draft> {
    let mut best = 0.0;
    let mut count = 0;
    let mut balance = 0.0;
    let mut radius = 0f64;
    for (index, draft) in drafts.iter().enumerate() {
        balance += costs.cluster - costs.vertex * f64::from(draft.covered());
        radius = radius.max(draft.radius());
        if balance + costs.distance * radius < best {
            (best, count) = (balance + costs.distance * radius, index + 1);
        }
    }
    drafts.truncate(count);
    drafts
}

/// The clusters at one Δ that pay for themselves, in the greedy order.
struct PayingClusters {
    level: Level,
    /// What is left of the last round's winners, and how many of them were handed out.
    winners: std::vec::IntoIter<Gathered>,
    taken: usize,
}

impl PayingClusters {
    fn new(remaining: &Remaining, delta: f64) -> Self {
        let Job { costs, search, .. } = *remaining.job;
        let floor =
            if search == Search::Front { costs.cluster / costs.vertex / SLACK } else { 0.0 };
        let level = Level::new(remaining, search.ranking(), delta, floor);
        Self { level, winners: Default::default(), taken: 0 }
    }

    fn next(&mut self, remaining: &Remaining) -> Option<Gathered> {
        let mut misses = 0;
        loop {
            if let Some(cluster) = self.winners.find(|cluster| remaining.holds(cluster.members())) {
                self.taken += 1;
                return Some(cluster);
            }
            let width = lazy::width_after(std::mem::take(&mut self.taken));
            let mut found = lazy::gathered(&mut self.level, remaining, width);
            // SC-ℓ and SC-m do not rank by coverage, so a later winner may pay where this one does not.
            let is_exhausted =
                found.is_empty() || misses >= MISSES && remaining.job.search != Search::Front;
            found.retain(|cluster| remaining.job.costs.pays(cluster.covered()));
            if found.is_empty() && is_exhausted && !self.level.look_again(remaining) {
                return None;
            }
            misses += u32::from(found.is_empty());
            self.winners = found.into_iter();
        }
    }
}

/// The whole greedy cover at `delta`, unless its rest proves to be above `hopeless` on the way.
fn cover(job: &Job, delta: f64, hopeless: f64) -> Option<Vec<Draft>> {
    let mut remaining = Remaining::new(job);
    let mut paying = PayingClusters::new(&remaining, delta);
    let mut radius = 0f64;
    while let Some(cluster) = paying.next(&remaining) {
        let mut draft = cluster.unmeasured();
        if radius < delta && !draft.nearly_reaches(&job.curves, delta) {
            draft = remaining.measure(cluster);
        }
        radius = radius.max(draft.radius());
        let covered = f64::from(draft.covered());
        remaining.take(draft);
        // PSC's clusters only get smaller, so what is left costs at least as much as this many.
        let to_come = f64::from(remaining.vertices) / covered;
        let least_rest = job.costs.cluster * (remaining.chosen.len() as f64 + to_come);
        if job.search == Search::Front && least_rest > hopeless {
            return None;
        }
    }
    tighten(job, &mut remaining.chosen);
    Some(remaining.chosen)
}

/// The best of the covers, settled. Only the likeliest are settled, and any that is ahead as it stands.
pub fn run(job: &Job) -> Vec<Draft> {
    let costs = job.costs;
    let Covers { mut covers, care } = Covers::new(job);
    covers.push(alone(job));
    // Settling lowers the rest of the score, so a smaller radius is better than it seems. Covers that
    // were not ranked by their vertices gain from it twice over.
    let bias = SETTLED_GROWTH * if job.search == Search::Front { 1.0 } else { SETTLED_GROWTH };
    let wanted = if care == Care::Thorough { job.affordable().max(2) } else { 1 };
    let mut best = Vec::new();
    let likeliest =
        likeliest_first(job, covers, Costs { distance: bias * costs.distance, ..costs });
    for (place, cover) in likeliest.enumerate() {
        let is_ahead = |drafts: &[Draft]| job.score(drafts) < job.score(&best);
        if place < wanted || is_ahead(&cover) {
            let settled = settle::for_centre(job, cover, care);
            if is_ahead(&settled) {
                best = settled;
            }
        }
    }
    best
}

/// The cover at Δ = 0: each long trajectory by itself, which SC-ℓ cuts into centres.
fn alone(job: &Job) -> Vec<Draft> {
    let centres = |all: &Interval| {
        let length = job.search.fixed_length().unwrap_or(all.len());
        let firsts = (all.first..).step_by(length as usize).take((all.len() / length) as usize);
        firsts.map(move |first| Interval::of_length(first, length))
    };
    let is_cluster =
        |centre: &Interval| job.search.fewest_members() == 1 && job.costs.pays(centre.len());
    let all = job.curves.trajectories().iter().flat_map(centres).filter(is_cluster);
    all.map(|centre| Draft { centre, others: Vec::new() }).collect()
}

/// Covers at every Δ that could be much better than the others, or with thorough `care` at all better.
struct Covers {
    covers: Vec<Vec<Draft>>,
    care: Care,
}

impl Covers {
    fn new(job: &Job) -> Self {
        let mut radii = Radii::new(job.costs, job.empty_score(), job.curves.bounds().diagonal());
        let mut covers = Vec::new();
        let mut is_regular = false;
        let mut any_pays = false;
        loop {
            // Where few covers pay, or the best has few clusters, one at a lucky Δ can be far better than
            // all around it.
            let is_thorough = is_regular
                || !any_pays
                || covers.len() < job.affordable()
                || radii.next(Care::Quick).is_none() && best_has_few(job, &covers);
            let care = if is_thorough { Care::Thorough } else { Care::Quick };
            // A large Δ may leave SC-ℓ only scraps that are too short for a centre, where a small one leaves none.
            let far_below = || job.search.fixed_length().and(radii.far_below());
            let Some(delta) = radii.next(care).or_else(far_below).filter(|_| !job.is_cancelled())
            else {
                return Self { covers, care };
            };
            let hopeless = radii.hopeless_rest(care);
            let Some(all) = cover(job, delta, hopeless) else {
                radii.learn(Tried { delta, radius: delta, rest: hopeless });
                continue;
            };
            let rest = job.score_at(&all, Costs { distance: 0.0, ..job.costs });
            let tried = Tried { delta, radius: radius(&all), rest };
            if job.score(&all) < job.empty_score() {
                any_pays = true;
                is_regular |= tried.falls_short(all.len());
            }
            radii.learn(tried);
            // A cover that does not pay as it stands may do so once it is settled.
            let prefix = best_prefix(all.clone(), job.costs);
            covers.push(if prefix.is_empty() { all } else { prefix });
        }
    }
}

fn best_has_few(job: &Job, covers: &[Vec<Draft>]) -> bool {
    let best = covers.iter().min_by(|a, b| job.score(a).total_cmp(&job.score(b)));
    best.is_some_and(|best| best.len() <= FEW_CLUSTERS)
}

/// By their score at the costs `settled`.
fn likeliest_first(
    job: &Job,
    covers: Vec<Vec<Draft>>,
    settled: Costs,
) -> impl Iterator<Item = Vec<Draft>> {
    struct Rated {
        score: f64,
        hope: f64,
        drafts: Vec<Draft>,
    }
    let rate = |drafts: Vec<Draft>| Rated {
        score: job.score(&drafts),
        hope: job.score_at(&drafts, settled),
        drafts,
    };
    let mut covers = Vec::from_iter(covers.into_iter().map(rate));
    let best = covers.iter().map(|cover| cover.score).fold(job.empty_score(), f64::min);
    covers.retain(|cover| !cover.drafts.is_empty());
    // Settling adds no centre, so it seldom mends a cover that gains too little.
    let gain = |score: f64| job.empty_score() - score;
    let is_poor = |cover: &Rated| gain(cover.score) < gain(best) / 4.0;
    covers.sort_by(|a, b| is_poor(a).cmp(&is_poor(b)).then(a.hope.total_cmp(&b.hope)));
    covers.into_iter().map(|cover| cover.drafts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::Recipe;
    use crate::{Dataset, Monitor, Objective};

    #[test]
    fn no_cover_scores_better_than_the_result() {
        for seed in 0..3 {
            // On sparse trips settling gains little, so the cover that seemed likeliest stays behind.
            let recipe = Recipe::Streets { trajectories: 1000, towns: 1, rate: 1, seed };
            let full = recipe.generate().unwrap();
            let data =
                Dataset::new(full.trajectories().map(|trip| trip.iter().copied().step_by(8)))
                    .unwrap();
            let costs = Costs { cluster: 1.0, distance: 1.0, vertex: 0.2 };
            let monitor = Monitor::default();
            let mut job = Job::for_test(&data, costs, &monitor);
            job.objective = Objective::Centre;
            let score = job.score(&run(&job));
            for cover in Covers::new(&job).covers {
                assert!(score <= job.score(&cover) * (1.0 + SLOPE), "seed {seed}");
            }
        }
    }
}
