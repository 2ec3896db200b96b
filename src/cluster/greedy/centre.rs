//! The paper's k-centre clustering: a greedy cover at each Δ, of which the best is kept.

use super::Search;
use super::lazy;
use super::level::Level;
use super::remaining::Remaining;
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

/// A greedy cover at one Δ, as far as it was taken.
struct Cover {
    drafts: Vec<Draft>,
    /// After each cluster, how the cover stood.
    prospects: Vec<Prospect>,
}

/// The lowest score change that a cover could still reach.
#[derive(Clone, Copy)]
struct Prospect {
    /// Without the radius. A smaller Δ does no better in this.
    balance: f64,
    with_radius: f64,
}

impl Cover {
    /// Covers at `delta`, but gives up once it cannot bring the score change below `to_beat`.
    fn new(job: &Job, search: Search, delta: f64, to_beat: f64) -> Self {
        let prices = job.prices;
        let mut remaining = Remaining::new(job);
        let floor =
            if search == Search::Front { CONFIRMED * prices.cluster / prices.vertex } else { 0.0 };
        let mut level = [Level::new(&remaining, search.ranking(), delta, floor)];
        let (mut balance, mut radius, mut prospects) = (0.0, 0f64, Vec::<Prospect>::new());
        while prospects.last().is_none_or(|prospect| prospect.with_radius < to_beat) {
            let winner = lazy::winner(&mut level, &remaining, search);
            let Some(cluster) = winner.filter(|cluster| prices.pays(cluster.covered())) else {
                if level[0].rebuild_below(&remaining, LAST_LOOK) {
                    continue;
                }
                break;
            };
            let draft = remaining.measure(cluster);
            let saving = prices.vertex * f64::from(draft.covered()) - prices.cluster;
            // PSC's clusters only shrink, so each remaining vertex saves at most what these do.
            let saving_a_vertex = match search {
                Search::Front => saving / f64::from(draft.covered()),
                _ => prices.vertex,
            };
            (balance, radius) = (balance - saving, radius.max(draft.radius()));
            remaining.take(draft);
            let hope = balance - saving_a_vertex * f64::from(remaining.vertices);
            prospects
                .push(Prospect { balance: hope, with_radius: hope + prices.distance * radius });
        }
        Self { drafts: remaining.chosen, prospects }
    }

    /// The best clusters and the balance that the cover would have ended with, had it been given
    /// this `to_beat`, which is no higher than its own.
    fn outcome(mut self, prices: Prices, to_beat: f64) -> (Vec<Draft>, f64) {
        let balance =
            match self.prospects.iter().position(|prospect| prospect.with_radius >= to_beat) {
                Some(last) => {
                    self.drafts.truncate(last + 1);
                    self.prospects[last].balance
                }
                None => score_change(
                    &self.drafts,
                    Objective::Centre,
                    Prices { distance: 0.0, ..prices },
                ),
            };
        (best_prefix(self.drafts, prices), balance)
    }
}

/// The cover at one Δ, if it can bring the score change below `to_beat`.
pub fn cover_at(job: &Job, search: Search, delta: f64, to_beat: f64) -> Vec<Draft> {
    Cover::new(job, search, delta, to_beat).outcome(job.prices, to_beat).0
}

pub fn run(job: &Job, search: Search) -> Vec<Draft> {
    let prices = job.prices;
    let everything = prices.vertex * job.data.vertex_count() as f64;
    let (mut best, mut best_change, mut tried) = (Vec::new(), 0.0, Vec::new());
    // A radius that costs more than all there is to gain is hopeless; so is one above half of it.
    let hopeful = job.ladder.iter().position(|delta| prices.distance * delta / 2.0 < everything);
    let hopeful = &job.ladder[hopeful.unwrap_or(job.ladder.len() - 1)..];
    'descent: for deltas in hopeful.chunks(levels_at_a_time()) {
        let cover = |&delta: &f64| Cover::new(job, search, delta, best_change);
        for (&delta, cover) in deltas.iter().zip(deltas.par_iter().map(cover).collect::<Vec<_>>()) {
            let (drafts, balance) = cover.outcome(prices, best_change);
            let change = score_change(&drafts, Objective::Centre, prices);
            tried.push((delta, change));
            if change < best_change {
                (best, best_change) = (drafts, change);
            }
            let is_negligible =
                prices.distance * delta < NEGLIGIBLE_RADIUS * (everything + best_change);
            if balance >= best_change || is_negligible {
                break 'descent;
            }
        }
    }
    // The ladder is coarse, so one more cover is tried, halfway to the better neighbour. SC-m's
    // clusters have so few members that it gains nothing by this.
    let rung = tried.iter().position(|&(_, change)| change == best_change && change < 0.0);
    if let Some(rung) = rung.filter(|_| !matches!(search, Search::Size(_))) {
        let change_at = |rung: Option<usize>| {
            rung.and_then(|rung| tried.get(rung)).map_or(0.0, |cover| cover.1)
        };
        let is_up = change_at(rung.checked_sub(1)) < change_at(Some(rung + 1));
        let delta = tried[rung].0 * if is_up { SQRT_2 } else { SQRT_2.recip() };
        let drafts = cover_at(job, search, delta, best_change);
        if score_change(&drafts, Objective::Centre, prices) < best_change {
            best = drafts;
        }
    }
    best
}
