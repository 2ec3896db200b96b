//! k-means: each round adds the cluster of the highest evaluation over all Δ, while it exceeds 1.

use super::Search;
use super::estimate::Ranking;
use super::lazy::{self, CONFIRMED};
use super::level::Level;
use super::remaining::{Gathered, Remaining};
use crate::cluster::draft::{Draft, Prices};
use crate::cluster::job::Job;

/// Before giving up, a level starts afresh unless this share of its vertices is still left.
pub const LAST_LOOK: f64 = 0.97;

/// Whether distances at `delta` cost less than the cluster itself, so that a smaller Δ gains little.
fn is_low_enough(prices: Prices, delta: f64, members: usize) -> bool {
    prices.distance * delta * members as f64 <= prices.cluster
}

/// PSC. All levels rank by evaluation, so they are searched as one.
pub fn front(job: &Job) -> Vec<Draft> {
    /// The next Δ down is opened while the one above it comes this close to winning.
    const CLOSE: f64 = 0.8;

    let mut remaining = Remaining::new(job);
    let mut levels: Vec<Level> = Vec::new();
    let mut unopened = job.ladder.iter();
    let mut lowest_rank = f64::INFINITY;
    loop {
        let pick = lazy::best(&mut levels, &remaining);
        let rank = pick.as_ref().map_or(0.0, |pick| pick.estimate.rank);
        if lowest_rank >= CLOSE * rank
            && let Some(&delta) = unopened.next()
        {
            if let Some(pick) = pick {
                pick.give_back(&mut levels, rank);
            }
            let mut opened = [Level::new(&remaining, Ranking::Evaluation(job.prices), delta, 1.0)];
            let mut members = opened[0].most_crowded;
            lowest_rank = 0.0;
            if let Some(pick) = lazy::best(&mut opened, &remaining) {
                lowest_rank = pick.estimate.rank;
                members = remaining
                    .gather(Search::Front, delta, pick.estimate.centre)
                    .map_or(1, |all| all.size());
                pick.give_back(&mut opened, lowest_rank);
            }
            let is_unbeatable = lowest_rank >= job.prices.evaluation(remaining.vertices, 0.0);
            if is_low_enough(job.prices, delta, members)
                || is_unbeatable
                || lowest_rank < rank.min(1.0)
            {
                unopened = [].iter();
            }
            levels.extend(opened);
            continue;
        }
        let Some(pick) = pick else {
            let rebuild = |any, level: &mut Level| level.rebuild_below(&remaining, LAST_LOOK) | any;
            if levels.iter_mut().fold(false, rebuild) {
                continue;
            }
            return remaining.chosen;
        };
        let cluster =
            remaining.gather(Search::Front, levels[pick.level].delta(), pick.estimate.centre);
        let draft = cluster.map(|cluster| remaining.measure_for_means(Search::Front, cluster));
        let evaluation = draft.as_ref().map_or(0.0, |draft| draft.evaluation(job.prices));
        match draft.filter(|_| evaluation > 1.0 && evaluation >= CONFIRMED * rank) {
            Some(draft) => {
                pick.give_back(&mut levels, rank);
                remaining.take(draft);
            }
            None => pick.correct(&mut levels, evaluation),
        }
    }
}

/// A level of SC-ℓ or SC-m, whose own ranking says nothing of the evaluation.
struct Contender {
    level: [Level; 1],
    /// Of its last winner.
    evaluation: f64,
    /// The vertices that remained then.
    vertices: u32,
    draft: Option<Draft>,
}

impl Contender {
    /// Finds the level's winner. Returns its size before costly members are dropped, if it
    /// covers enough to pay for itself.
    fn refresh(&mut self, remaining: &Remaining, search: Search) -> Option<usize> {
        let prices = remaining.job.prices;
        let whole = lazy::winner(&mut self.level, remaining, search)
            .filter(|all| prices.pays(all.covered()));
        let size = whole.as_ref().map(Gathered::size);
        self.draft = whole.map(|whole| remaining.measure_for_means(search, whole));
        self.evaluation = self.draft.as_ref().map_or(0.0, |draft| draft.evaluation(prices));
        self.vertices = remaining.vertices;
        size
    }
}

/// SC-ℓ and SC-m. A level is searched again when its last evaluation could win, or has aged.
pub fn fixed(job: &Job, search: Search) -> Vec<Draft> {
    /// An evaluation has aged when this share of the vertices at its time is left.
    const AGED: f64 = 0.9;

    let mut remaining = Remaining::new(job);
    let mut contenders = Vec::new();
    for &delta in &job.ladder {
        let level = [Level::new(&remaining, search.ranking(), delta, 0.0)];
        let mut contender = Contender { level, evaluation: 0.0, vertices: 0, draft: None };
        let Some(size) = contender.refresh(&remaining, search) else { break };
        contenders.push(contender);
        if is_low_enough(job.prices, delta, size) {
            break;
        }
    }
    loop {
        let aged =
            |c: &&mut Contender| f64::from(remaining.vertices) < AGED * f64::from(c.vertices);
        for contender in contenders.iter_mut().filter(aged) {
            contender.refresh(&remaining, search);
        }
        let leader = contenders.iter_mut().max_by(|a, b| a.evaluation.total_cmp(&b.evaluation));
        if let Some(leader) = leader.filter(|leader| leader.evaluation > 1.0) {
            match leader.draft.take().filter(|_| leader.vertices == remaining.vertices) {
                Some(draft) => remaining.take(draft),
                None => drop(leader.refresh(&remaining, search)),
            }
        } else if let Some(stale) =
            contenders.iter_mut().rfind(|c| c.vertices != remaining.vertices)
        {
            stale.refresh(&remaining, search);
        } else {
            return remaining.chosen;
        }
    }
}
