//! The paper's k-centre clustering: a greedy cover at each Δ, of which the best is kept.

use super::Search;
use super::lazy;
use super::level::Level;
use super::remaining::{Gathered, Remaining};
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, score_change};
use crate::cluster::job::Job;
use crate::cluster::threads::levels_at_a_time;
use crate::cluster::tuning::*;
use crate::costs::Costs;
use rayon::prelude::*;
use std::f64::consts::SQRT_2;

/// The first clusters of a cover that together score best. The radius is paid for once, so the
/// score may rise with the first cluster and fall only with later ones.
pub fn best_prefix(mut drafts: Vec<Draft>, costs: Costs) -> Vec<Draft> {
    let (mut best, mut count) = (0.0, 0);
    let (mut balance, mut radius) = (0.0, 0f64);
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
    /// The vertices of that round's best cluster.
    largest: u32,
}

impl PayingClusters {
    fn new(remaining: &Remaining, search: Search, delta: f64) -> Self {
        let costs = remaining.job.costs;
        let floor =
            if search == Search::Front { costs.cluster / costs.vertex / SLACK } else { 0.0 };
        let level = Level::new(remaining, search.ranking(), delta, floor);
        Self { level, search, winners: Default::default(), taken: 0, largest: 0 }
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
            match found.first() {
                Some(best) => self.largest = best.covered(),
                None if is_exhausted && !self.level.look_again(remaining) => {
                    return None;
                }
                None => misses += 1,
            }
            self.winners = found.into_iter();
        }
    }

    /// The most that later clusters are likely to save for each vertex. PSC's only shrink.
    fn saving_a_vertex(&self, costs: Costs) -> f64 {
        match self.search {
            Search::Front => costs.vertex - costs.cluster / SLACK / f64::from(self.largest),
            _ => costs.vertex,
        }
    }
}

/// A greedy cover at one Δ, as far as it was taken.
struct Cover {
    drafts: Vec<Draft>,
    /// After each cluster, how the cover stood.
    best_cases: Vec<BestCase>,
}

/// The lowest score change that a cover could still reach.
#[derive(Clone, Copy)]
struct BestCase {
    /// Without the radius. A smaller Δ seldom does better in this.
    balance: f64,
    /// The cover is given up once this cannot beat the best.
    to_judge: f64,
}

impl Cover {
    /// Covers at `delta`, but gives up once it cannot bring the score change below `to_beat`.
    fn new(job: &Job, search: Search, delta: f64, to_beat: f64, is_on_ladder: bool) -> Self {
        let costs = job.costs;
        let mut remaining = Remaining::new(job);
        let mut paying = PayingClusters::new(&remaining, search, delta);
        let (mut spent, mut radius, mut best_cases) = (0.0, 0f64, Vec::<BestCase>::new());
        while best_cases.last().is_none_or(|best_case| best_case.to_judge < to_beat)
            && let Some(cluster) = paying.next(&remaining)
        {
            let mut draft = cluster.unmeasured(delta);
            if radius < delta && !draft.nearly_reaches(&job.curves, delta) {
                draft = remaining.measure(cluster);
                draft
                    .others
                    .iter_mut()
                    .for_each(|member| member.distance = member.distance.min(delta));
            }
            spent += costs.cluster - costs.vertex * f64::from(draft.covered());
            radius = radius.max(draft.radius());
            remaining.take(draft);
            let balance = spent - paying.saving_a_vertex(costs) * f64::from(remaining.vertices);
            let with_radius = balance + costs.distance * radius;
            // On the way down the ladder, a cover that loses is taken further, as its balance may
            // then rule out all the rungs below.
            let is_scouting = is_on_ladder && with_radius < 0.0;
            best_cases.push(BestCase {
                balance,
                to_judge: if is_scouting { balance } else { with_radius },
            });
        }
        Self { drafts: remaining.chosen, best_cases }
    }

    /// How the cover would have ended, had it been given this `to_beat`, which is no higher than its own.
    fn outcome(mut self, costs: Costs, delta: f64, to_beat: f64) -> Outcome {
        let balance =
            match self.best_cases.iter().position(|best_case| best_case.to_judge >= to_beat) {
                Some(last) => {
                    self.drafts.truncate(last + 1);
                    self.best_cases[last].balance
                }
                None => {
                    score_change(&self.drafts, Objective::Centre, Costs { distance: 0.0, ..costs })
                }
            };
        let drafts = best_prefix(self.drafts, costs);
        Outcome { delta, change: score_change(&drafts, Objective::Centre, costs), drafts, balance }
    }
}

struct Outcome {
    delta: f64,
    drafts: Vec<Draft>,
    change: f64,
    /// As in [`BestCase`].
    balance: f64,
}

/// The covers down the ladder, as far as a lower Δ could win.
fn descend(job: &Job, search: Search) -> Vec<Outcome> {
    let costs = job.costs;
    let everything = costs.vertex * job.data.vertex_count() as f64;
    // Where half of Δ costs more than covering all vertices gains, the next rung down finds all that can pay.
    let hopeful = job.ladder.iter().position(|delta| costs.distance * delta / 2.0 < everything);
    let hopeful = &job.ladder[hopeful.unwrap_or(job.ladder.len() - 1)..];
    let (mut rungs, mut best) = (Vec::new(), 0f64);
    for deltas in hopeful.chunks(levels_at_a_time()) {
        let cover = |&delta: &f64| Cover::new(job, search, delta, best, true);
        for (&delta, cover) in deltas.iter().zip(deltas.par_iter().map(cover).collect::<Vec<_>>()) {
            let outcome = cover.outcome(costs, delta, best);
            best = best.min(outcome.change);
            let is_last = outcome.balance >= best
                || costs.distance * delta < RADIUS_TOLERANCE * (everything + best);
            rungs.push(outcome);
            if is_last {
                return rungs;
            }
        }
    }
    rungs
}

/// The cover to settle. Settling may grow the radius, and gains more from a cover at a lower Δ. So
/// that is preferred if its score is close to the best.
pub fn run(job: &Job, search: Search) -> Vec<Draft> {
    let best_of = |covers: &[Outcome]| {
        let best = covers.iter().min_by(|a, b| a.change.total_cmp(&b.change));
        let (delta, change) = best.map_or((0.0, 0.0), |best| (best.delta, best.change));
        let score = job.costs.vertex * job.data.vertex_count() as f64 + change;
        (delta, (change + CLOSE_COVER * score).min(change / 2.0))
    };
    let mut covers = descend(job, search);
    let (delta, close) = best_of(&covers);
    if close < 0.0 {
        // The ladder is coarse, so the Δ halfway to the next lower rung is tried too.
        let delta = delta / SQRT_2;
        covers.push(Cover::new(job, search, delta, close, false).outcome(job.costs, delta, close));
    }
    if search == Search::Front {
        // The cover at Δ = 0, which the descent may not reach: each long trajectory by itself.
        let alone = job.curves.trajectories().iter().filter(|all| job.costs.pays(all.len()));
        let drafts: Vec<_> = alone.map(|&centre| Draft { centre, others: Vec::new() }).collect();
        let change = score_change(&drafts, Objective::Centre, job.costs);
        covers.push(Outcome { delta: 0.0, drafts, change, balance: change });
    }
    let (delta, close) = best_of(&covers);
    covers.retain(|cover| cover.change <= close && cover.delta >= delta / 2.0);
    covers
        .into_iter()
        .min_by(|a, b| a.delta.total_cmp(&b.delta))
        .map_or_else(Vec::new, |cover| cover.drafts)
}
