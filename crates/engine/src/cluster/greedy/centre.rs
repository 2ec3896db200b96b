//! The paper's k-centre clustering: greedy covers at several Δ, of which the best is kept.

use super::Search;
use super::lazy;
use super::level::Level;
use super::radii::{Radii, Tried};
use super::remaining::{Gathered, Remaining};
use super::tighten::tighten;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, radius, score_change};
use crate::cluster::job::Job;
use crate::cluster::refine::settle;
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
    search: Search,
    /// What is left of the last round's winners, and how many of them were handed out.
    winners: std::vec::IntoIter<Gathered>,
    taken: usize,
}

impl PayingClusters {
    fn new(remaining: &Remaining, search: Search, delta: f64) -> Self {
        let costs = remaining.job.costs;
        let floor =
            if search == Search::Front { costs.cluster / costs.vertex / SLACK } else { 0.0 };
        let level = Level::new(remaining, search.ranking(), delta, floor);
        Self { level, search, winners: Default::default(), taken: 0 }
    }

    fn next(&mut self, remaining: &Remaining) -> Option<Gathered> {
        let mut misses = 0;
        loop {
            if let Some(cluster) = self.winners.find(|cluster| remaining.holds(cluster.members())) {
                self.taken += 1;
                return Some(cluster);
            }
            let width = lazy::width_after(std::mem::take(&mut self.taken));
            let mut found = lazy::gathered(&mut self.level, remaining, self.search, width);
            // SC-ℓ and SC-m do not rank by coverage, so a later winner may pay where this one does not.
            let is_exhausted = found.is_empty() || misses >= MISSES && self.search != Search::Front;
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
fn cover(job: &Job, search: Search, delta: f64, hopeless: f64) -> Option<Vec<Draft>> {
    let mut remaining = Remaining::new(job);
    let mut paying = PayingClusters::new(&remaining, search, delta);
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
        if search == Search::Front && least_rest > hopeless {
            return None;
        }
    }
    tighten(job, search, &mut remaining.chosen);
    Some(remaining.chosen)
}

/// The best of the covers, settled. Only the likeliest is settled, unless the data is small enough
/// to afford more.
pub fn run(job: &Job, search: Search) -> Vec<Draft> {
    let costs = job.costs;
    let affordable = job.affordable();
    let mut covers = covers(job, search);
    // Settling costs about as much as a cover.
    let wanted = affordable.saturating_sub(covers.len()).max(affordable.clamp(1, 2));
    covers.push(alone(job, search));
    // Settling lowers the rest of the score, so a smaller radius is better than it seems. Covers that
    // were not ranked by their vertices gain from it twice over.
    let bias = SETTLED_GROWTH * if search == Search::Front { 1.0 } else { SETTLED_GROWTH };
    let likeliest =
        likeliest_first(job, covers, Costs { distance: bias * costs.distance, ..costs });
    let settled = likeliest.take(wanted).map(|drafts| settle(job, drafts, search));
    settled.min_by(|a, b| job.score(a).total_cmp(&job.score(b))).unwrap_or_default()
}

/// The cover at Δ = 0: each long trajectory by itself, which SC-ℓ cuts into centres.
fn alone(job: &Job, search: Search) -> Vec<Draft> {
    let centres = |all: &Interval| {
        let length = search.fixed_length().unwrap_or(all.len());
        let firsts = (all.first..).step_by(length as usize).take((all.len() / length) as usize);
        firsts.map(move |first| Interval::new(first, first + length - 1))
    };
    let is_cluster =
        |centre: &Interval| search.fewest_members() == 1 && job.costs.pays(centre.len());
    let all = job.curves.trajectories().iter().flat_map(centres).filter(is_cluster);
    all.map(|centre| Draft { centre, others: Vec::new() }).collect()
}

/// Covers at every Δ that could be much better than the others, or, while they are affordable, at all better.
fn covers(job: &Job, search: Search) -> Vec<Vec<Draft>> {
    let mut radii = Radii::new(job.costs, job.empty_score(), job.curves.bounds().diagonal());
    let mut covers = Vec::new();
    while !job.is_cancelled() {
        let factor = if covers.len() < job.affordable() { 1.0 } else { HIDDEN_GAIN };
        // A large Δ may leave SC-ℓ only scraps that are too short for a centre, where a small one leaves none.
        let far_below = || search.fixed_length().and(radii.far_below());
        let Some(delta) = radii.next(factor).or_else(far_below) else { break };
        let hopeless = radii.hopeless_rest(factor);
        let Some(all) = cover(job, search, delta, hopeless) else {
            radii.learn(Tried { delta, radius: delta, rest: hopeless });
            continue;
        };
        let rest = score_at(job, &all, Costs { distance: 0.0, ..job.costs });
        radii.learn(Tried { delta, radius: radius(&all), rest });
        // A cover that does not pay as it stands may do so once it is settled.
        let prefix = best_prefix(all.clone(), job.costs);
        covers.push(if prefix.is_empty() { all } else { prefix });
    }
    covers
}

/// The score of `drafts` if the radius had the price that it has in `costs`.
fn score_at(job: &Job, drafts: &[Draft], costs: Costs) -> f64 {
    job.empty_score() + score_change(drafts, Objective::Centre, costs)
}

/// By their score at the costs `settled`, but the best as it stands is no later than second.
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
        hope: score_at(job, &drafts, settled),
        drafts,
    };
    let mut covers = Vec::from_iter(covers.into_iter().map(rate));
    let best = covers.iter().map(|cover| cover.score).fold(job.empty_score(), f64::min);
    covers.retain(|cover| !cover.drafts.is_empty());
    // Settling adds no centre, so it seldom mends a cover that gains too little.
    let gain = |score: f64| job.empty_score() - score;
    let is_poor = |cover: &Rated| gain(cover.score) < gain(best) / 4.0;
    covers.sort_by(|a, b| is_poor(a).cmp(&is_poor(b)).then(a.hope.total_cmp(&b.hope)));
    if let Some(place @ 2..) = covers.iter().position(|cover| cover.score == best) {
        covers[1..=place].rotate_right(1);
    }
    covers.into_iter().map(|cover| cover.drafts)
}
