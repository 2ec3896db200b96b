//! The paper's k-means clustering: each round adds the cluster of the highest evaluation over all
//! Δ, while that exceeds 1.

use super::Search;
use super::ladder::paying_ladder;
use super::lazy::{self, Built};
use super::level::Level;
use super::ranking::Ranking;
use super::remaining::Remaining;
use crate::cluster::draft::Draft;
use crate::cluster::job::Job;
use crate::cluster::threads::levels_at_a_time;
use crate::cluster::tuning::*;
use crate::costs::Costs;
use rayon::prelude::*;

/// For SC-ℓ and SC-m: whether distances at `delta` cost less than the cluster itself, so that a smaller Δ gains little.
fn is_low_enough(costs: Costs, delta: f64, members: usize) -> bool {
    costs.distance * delta * members as f64 <= costs.cluster
}

/// PSC. All levels rank by evaluation, so they are searched as one.
pub fn front(job: &Job) -> Vec<Draft> {
    let (mut remaining, costs) = (Remaining::new(job), job.costs);
    let mut levels = Vec::<Level>::new();
    let is_last = |level: &Level| {
        costs.distance * level.delta() * level.most_crowded as f64 <= LOW_ENOUGH * costs.cluster
    };
    for deltas in paying_ladder(job, Search::Front).chunks(levels_at_a_time()) {
        levels.par_extend(
            deltas
                .par_iter()
                .map(|&delta| Level::new(&remaining, Ranking::Evaluation(costs), delta, 1.0)),
        );
        if let Some(last) = levels.iter().position(is_last) {
            levels.truncate(last + 1);
            break;
        }
    }
    let mut taken = 0;
    loop {
        let winners =
            lazy::winners(&mut levels, &remaining, lazy::width_after(taken), |delta, centre| {
                let whole = remaining.gather(Search::Front, delta, centre)?;
                let cluster = remaining.measure_for_means(Search::Front, whole);
                let (rank, covered) = (cluster.evaluation(costs), cluster.covered());
                Some(Built { cluster, rank, pays: costs.pays(covered) })
            });
        let rebuild = |level: &mut Level| level.look_again(&remaining);
        if winners.is_empty()
            && !levels.par_iter_mut().with_max_len(1).map(rebuild).reduce(|| false, |a, b| a | b)
        {
            return remaining.chosen;
        }
        taken = 0;
        for draft in winners {
            if remaining.holds(draft.members()) {
                remaining.take(draft);
                taken += 1;
            }
        }
    }
}

/// A level of SC-ℓ or SC-m, whose own ranking says nothing of the evaluation.
struct Contender {
    level: Level,
    /// Of its last winner.
    evaluation: f64,
    /// The vertices that remained then.
    vertices: u32,
    draft: Option<Draft>,
    /// Its winners since the last that paid.
    misses: u32,
}

impl Contender {
    /// Finds the level's winner. Returns its size before costly members are dropped, if it
    /// covers enough to pay for itself.
    fn refresh(&mut self, remaining: &Remaining, search: Search) -> Option<usize> {
        let costs = remaining.job.costs;
        let build = |delta, centre| {
            let whole = remaining.gather(search, delta, centre)?;
            let (rank, covered, size) = (whole.rank(search), whole.covered(), whole.size());
            let cluster =
                costs.pays(covered).then(|| (remaining.measure_for_means(search, whole), size));
            let pays = cluster.as_ref().is_some_and(|(draft, _)| draft.evaluation(costs) > 1.0);
            Some(Built { cluster, rank, pays })
        };
        let winner = lazy::winners(std::slice::from_mut(&mut self.level), remaining, 1, build)
            .into_iter()
            .next();
        let is_exhausted = winner.is_none();
        let (draft, size) = winner.flatten().unzip();
        self.evaluation = draft.as_ref().map_or(0.0, |draft| draft.evaluation(costs));
        self.misses = match self.evaluation > 1.0 {
            true => 0,
            false if is_exhausted => MISSES,
            false => self.misses + 1,
        };
        (self.draft, self.vertices) = (draft, remaining.vertices);
        size
    }

    /// A later winner may pay where this one does not.
    fn is_worth_another_try(&self, remaining: &Remaining) -> bool {
        self.vertices != remaining.vertices || self.misses < MISSES
    }
}

/// SC-ℓ and SC-m. A level is searched again when its last evaluation could win.
pub fn fixed(job: &Job, search: Search) -> Vec<Draft> {
    let mut remaining = Remaining::new(job);
    let mut contenders = Vec::new();
    for delta in paying_ladder(job, search) {
        let level = Level::new(&remaining, search.ranking(), delta, 0.0);
        let mut contender =
            Contender { level, evaluation: 0.0, vertices: 0, draft: None, misses: 0 };
        let Some(size) = contender.refresh(&remaining, search) else { break };
        contenders.push(contender);
        if is_low_enough(job.costs, delta, size) {
            break;
        }
    }
    loop {
        let leader = contenders.iter_mut().max_by(|a, b| a.evaluation.total_cmp(&b.evaluation));
        if let Some(leader) = leader.filter(|leader| leader.evaluation > 1.0) {
            match leader.draft.take().filter(|draft| remaining.holds(draft.members())) {
                Some(draft) => remaining.take(draft),
                None => drop(leader.refresh(&remaining, search)),
            }
        } else if let Some(stale) =
            contenders.iter_mut().rfind(|c| c.is_worth_another_try(&remaining))
        {
            stale.refresh(&remaining, search);
        } else {
            return remaining.chosen;
        }
    }
}
