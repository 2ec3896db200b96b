//! k-centre: a greedy cover at each Δ, of which the best is kept.

use super::Search;
use super::lazy;
use super::level::Level;
use super::means::LAST_LOOK;
use super::remaining::Remaining;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, Prices, score_change};
use crate::cluster::job::Job;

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

/// What a cover at one Δ came to.
struct Cover {
    drafts: Vec<Draft>,
    /// The score change without the radius, or a bound on it if the cover was given up. A smaller
    /// Δ does no better in this.
    balance: f64,
}

/// Covers at `delta`, but gives up once it cannot bring the score change below `to_beat`.
fn cover(job: &Job, search: Search, delta: f64, to_beat: f64) -> Cover {
    let prices = job.prices;
    let mut remaining = Remaining::new(job);
    // A winner on thinned curves may cover a little more on the original ones.
    let floor = if search == Search::Front { 0.9 * prices.cluster / prices.vertex } else { 0.0 };
    let mut level = [Level::new(&remaining, search.ranking(), delta, floor)];
    let (mut balance, mut radius) = (0.0, 0f64);
    loop {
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
        let saving_a_vertex = if search == Search::Front {
            saving / f64::from(draft.covered())
        } else {
            prices.vertex
        };
        (balance, radius) = (balance - saving, radius.max(draft.radius()));
        remaining.take(draft);
        let hope = balance - saving_a_vertex * f64::from(remaining.vertices);
        if hope + prices.distance * radius >= to_beat {
            balance = hope;
            break;
        }
    }
    Cover { drafts: best_prefix(remaining.chosen, prices), balance }
}

/// PSC's cover at one Δ.
pub fn front_at(job: &Job, delta: f64, to_beat: f64) -> Vec<Draft> {
    cover(job, Search::Front, delta, to_beat).drafts
}

pub fn run(job: &Job, search: Search) -> Vec<Draft> {
    let prices = job.prices;
    let everything = prices.vertex * job.data.vertex_count() as f64;
    let (mut best, mut best_change) = (Vec::new(), 0.0);
    // A radius that costs more than all there is to gain is hopeless; so is one above half of it.
    let hopeful = job.ladder.iter().position(|delta| prices.distance * delta / 2.0 < everything);
    for &delta in &job.ladder[hopeful.unwrap_or(job.ladder.len() - 1)..] {
        let Cover { drafts, balance } = cover(job, search, delta, best_change);
        let change = score_change(&drafts, Objective::Centre, prices);
        if change < best_change {
            (best, best_change) = (drafts, change);
        }
        let is_negligible = prices.distance * delta < 1e-3 * (everything + best_change);
        if balance >= best_change || is_negligible {
            break;
        }
    }
    best
}
