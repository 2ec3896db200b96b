//! The paper's k-means clustering: each round adds the cluster of the highest evaluation over all
//! Δ, while that exceeds 1.

use super::Search;
use super::lazy;
use super::level::Level;
use super::ranking::Ranking;
use super::remaining::{Gathered, Remaining};
use crate::cluster::draft::{Draft, Prices};
use crate::cluster::job::Job;
use crate::cluster::threads::levels_at_a_time;
use crate::cluster::tuning::*;
use rayon::prelude::*;

/// For SC-ℓ and SC-m: whether distances at `delta` cost less than the cluster itself, so that a smaller Δ gains little.
fn is_low_enough(prices: Prices, delta: f64, members: usize) -> bool {
    prices.distance * delta * members as f64 <= prices.cluster
}

/// PSC. All levels rank by evaluation, so they are searched as one.
pub fn front(job: &Job) -> Vec<Draft> {
    let (mut remaining, prices) = (Remaining::new(job), job.prices);
    let mut levels: Vec<Level> = Vec::new();
    let longest = job.curves.trajectories().iter().map(|all| all.len()).max().unwrap_or(0);
    // Where no member at half of Δ could pay, the next level down finds all that can.
    let hopeless = job.ladder.iter().take_while(|&delta| !prices.helps(longest, delta / 2.0, 1.0));

    let hopeful = &job.ladder[hopeless.count().min(job.ladder.len() - 1)..];
    let is_last = |level: &Level| {
        prices.distance * level.delta() * level.most_crowded as f64 <= LOW_ENOUGH * prices.cluster
    };
    for deltas in hopeful.chunks(levels_at_a_time()) {
        levels.par_extend(
            deltas
                .par_iter()
                .map(|&delta| Level::new(&remaining, Ranking::Evaluation(prices), delta, 1.0)),
        );
        if let Some(last) = levels.iter().position(is_last) {
            levels.truncate(last + 1);
            break;
        }
    }
    loop {
        let pick = lazy::best(&mut levels, &remaining);
        let rank = pick.as_ref().map_or(0.0, |pick| pick.estimate.rank);
        let Some(pick) = pick else {
            let rebuild = |level: &mut Level| level.rebuild_below(&remaining, LAST_LOOK);
            if levels.par_iter_mut().map(rebuild).reduce(|| false, |a, b| a | b) {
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
