//! The paper's k-centre clustering: a greedy cover at each Δ, of which the best is kept.

use super::Search;
use super::lazy;
use super::level::{Care, Level};
use super::remaining::{Gathered, Remaining};
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, Prices, score_change};
use crate::cluster::job::Job;
use crate::cluster::threads::levels_at_a_time;
use crate::cluster::tuning::*;
use rayon::prelude::*;
use std::f64::consts::SQRT_2;

/// The first clusters of a cover that together score best. The radius is paid for once, so the
/// score may rise with the first cluster and fall only with later ones.
pub fn best_prefix(mut drafts: Vec<Draft>, prices: Prices) -> Vec<Draft> {
    let (mut best, mut count) = (0.0, 0);
    let (mut balance, mut radius) = (0.0, 0f64);
    for (index, draft) in drafts.iter().enumerate() {
        balance += prices.cluster - prices.vertex * f64::from(draft.covered());
        radius = radius.max(draft.radius());
        if balance + prices.distance * radius < best {
            (best, count) = (balance + prices.distance * radius, index + 1);
        }
    }
    drafts.truncate(count);
    drafts
}

/// The clusters at one Δ that pay for themselves, in the greedy order.
struct Supply {
    level: Level,
    search: Search,
    /// What is left of the last round's winners, and how many of them were handed out.
    winners: std::vec::IntoIter<Gathered>,
    taken: usize,
    /// The vertices of that round's best cluster.
    largest: u32,
}

impl Supply {
    fn new(remaining: &Remaining, search: Search, delta: f64, care: Care) -> Self {
        let prices = remaining.job.prices;
        let floor =
            if search == Search::Front { CONFIRMED * prices.cluster / prices.vertex } else { 0.0 };
        let level = Level::new(remaining, search.ranking(), delta, floor, care);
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
            found.retain(|cluster| remaining.job.prices.pays(cluster.covered()));
            match found.first() {
                Some(best) => self.largest = best.covered(),
                None if is_exhausted && !self.level.look_again(remaining, Care::Usual) => {
                    return None;
                }
                None => misses += 1,
            }
            self.winners = found.into_iter();
        }
    }

    /// The most that later clusters are likely to save for each vertex. PSC's only shrink.
    fn saving_a_vertex(&self, prices: Prices) -> f64 {
        match self.search {
            Search::Front => prices.vertex - prices.cluster * CONFIRMED / f64::from(self.largest),
            _ => prices.vertex,
        }
    }
}

/// A greedy cover at one Δ, as far as it was taken.
struct Cover {
    drafts: Vec<Draft>,
    /// After each cluster, how the cover stood.
    prospects: Vec<Prospect>,
}

/// The lowest score change that a cover could still reach.
#[derive(Clone, Copy)]
struct Prospect {
    /// Without the radius. A smaller Δ seldom does better in this.
    balance: f64,
    /// The cover is given up once this cannot beat the best.
    to_judge: f64,
}

impl Cover {
    /// Covers at `delta`, but gives up once it cannot bring the score change below `to_beat`.
    fn new(job: &Job, search: Search, delta: f64, to_beat: f64, care: Care) -> Self {
        let prices = job.prices;
        let mut remaining = Remaining::new(job);
        let mut supply = Supply::new(&remaining, search, delta, care);
        let (mut spent, mut radius, mut prospects) = (0.0, 0f64, Vec::<Prospect>::new());
        while prospects.last().is_none_or(|prospect| prospect.to_judge < to_beat)
            && let Some(cluster) = supply.next(&remaining)
        {
            let draft = remaining.measure(cluster);
            spent += prices.cluster - prices.vertex * f64::from(draft.covered());
            radius = radius.max(draft.radius());
            remaining.take(draft);
            let balance = spent - supply.saving_a_vertex(prices) * f64::from(remaining.vertices);
            let with_radius = balance + prices.distance * radius;
            // On the way down the ladder, a cover that loses is taken further, as its balance may
            // then rule out all the rungs below.
            let is_scouting = care == Care::Usual && with_radius < 0.0;
            prospects.push(Prospect {
                balance,
                to_judge: if is_scouting { balance } else { with_radius },
            });
        }
        Self { drafts: remaining.chosen, prospects }
    }

    /// How the cover would have ended, had it been given this `to_beat`, which is no higher than its own.
    fn outcome(mut self, prices: Prices, delta: f64, to_beat: f64) -> Outcome {
        let balance = match self.prospects.iter().position(|prospect| prospect.to_judge >= to_beat)
        {
            Some(last) => {
                self.drafts.truncate(last + 1);
                self.prospects[last].balance
            }
            None => {
                score_change(&self.drafts, Objective::Centre, Prices { distance: 0.0, ..prices })
            }
        };
        let drafts = best_prefix(self.drafts, prices);
        Outcome { delta, change: score_change(&drafts, Objective::Centre, prices), drafts, balance }
    }
}

struct Outcome {
    delta: f64,
    drafts: Vec<Draft>,
    change: f64,
    /// As in [`Prospect`].
    balance: f64,
}

/// A careful cover at one Δ, as far as it can bring the score change below `to_beat`.
fn careful(job: &Job, search: Search, delta: f64, to_beat: f64) -> Outcome {
    Cover::new(job, search, delta, to_beat, Care::Great).outcome(job.prices, delta, to_beat)
}

/// PSC's careful cover at one Δ.
pub fn cover_at(job: &Job, delta: f64) -> Vec<Draft> {
    careful(job, Search::Front, delta, 0.0).drafts
}

/// The covers down the ladder, as far as a lower Δ could win.
fn descend(job: &Job, search: Search) -> Vec<Outcome> {
    let prices = job.prices;
    let everything = prices.vertex * job.data.vertex_count() as f64;
    // Where half of Δ costs more than covering all vertices gains, the next rung down finds all that can pay.
    let hopeful = job.ladder.iter().position(|delta| prices.distance * delta / 2.0 < everything);
    let hopeful = &job.ladder[hopeful.unwrap_or(job.ladder.len() - 1)..];
    let (mut rungs, mut best) = (Vec::new(), 0f64);
    for deltas in hopeful.chunks(levels_at_a_time()) {
        let cover = |&delta: &f64| Cover::new(job, search, delta, best, Care::Usual);
        for (&delta, cover) in deltas.iter().zip(deltas.par_iter().map(cover).collect::<Vec<_>>()) {
            let outcome = cover.outcome(prices, delta, best);
            best = best.min(outcome.change);
            let is_last = outcome.balance >= best
                || prices.distance * delta < NEGLIGIBLE_RADIUS * (everything + best);
            rungs.push(outcome);
            if is_last {
                return rungs;
            }
        }
    }
    rungs
}

/// The best cover, and perhaps one at a lower Δ, which leaves settling more to gain.
pub fn run(job: &Job, search: Search) -> Vec<Vec<Draft>> {
    let prices = job.prices;
    let mut rungs = descend(job, search);
    let best =
        (0..rungs.len()).min_by(|&a, &b| rungs[a].change.total_cmp(&rungs[b].change)).unwrap_or(0);
    if let Search::Size(_) = search {
        return rungs.drain(best..).take(2).map(|rung| rung.drafts).collect();
    }
    let change_at =
        |rung: Option<usize>| rung.and_then(|rung| rungs.get(rung)).map_or(0.0, |rung| rung.change);
    // A rung that spans the data has a radius well below its Δ, and so looks better than the way
    // to it is. There is nothing to gain on that way if even one cluster of everything would lose.
    let ideal_above = prices.cluster - prices.vertex * job.data.vertex_count() as f64
        + prices.distance * SQRT_2 * rungs[best].delta;
    let goes_up = change_at(best.checked_sub(1)) < change_at(Some(best + 1))
        && ideal_above < rungs[best].change;
    let step = if goes_up { SQRT_2 } else { SQRT_2.recip() };
    let mut covers = vec![rungs.swap_remove(best)];
    let (delta, to_beat) = (covers[0].delta, covers[0].change);
    if to_beat < 0.0 {
        // The ladder is coarse and its covers hasty. So the best rung is covered again with care,
        // and so is the Δ halfway to its better neighbour.
        covers.par_extend(
            [step * delta, delta].into_par_iter().map(|delta| careful(job, search, delta, to_beat)),
        );
    }
    if search == Search::Front {
        // The cover at Δ = 0, which the descent may not reach: each long trajectory by itself.
        let alone = job.curves.trajectories().iter().filter(|all| prices.pays(all.len()));
        let drafts: Vec<_> = alone.map(|&centre| Draft { centre, others: Vec::new() }).collect();
        let change = score_change(&drafts, Objective::Centre, prices);
        covers.push(Outcome { delta: 0.0, drafts, change, balance: change });
    }
    covers.sort_by(|a, b| a.change.total_cmp(&b.change));
    let best = covers.remove(0);
    let margin = CLOSE_COVER * (prices.vertex * job.data.vertex_count() as f64 + best.change);
    let rival = covers
        .into_iter()
        .find(|cover| cover.delta < best.delta && cover.change < best.change + margin);
    [best].into_iter().chain(rival).map(|cover| cover.drafts).collect()
}
