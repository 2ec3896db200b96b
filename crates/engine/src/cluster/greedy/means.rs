//! The paper's k-means clustering: each round adds the cluster of the highest evaluation over all
//! Δ, while that exceeds 1.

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

/// With fewer members than this, distances of up to `delta` cost so little beside the cluster itself
/// that a smaller Δ has nothing to gain.
fn fewest_that_matter(costs: Costs, delta: f64) -> f64 {
    SPARSE * costs.cluster / (costs.distance * delta)
}

/// PSC. All levels rank by evaluation, so they are searched as one.
pub fn front(job: &Job) -> Vec<Draft> {
    let mut remaining = Remaining::new(job);
    let costs = job.costs;
    let ladder = paying_ladder(job);
    let open = |&delta: &f64| {
        let is_top = delta == ladder[0];
        let fewest_passes = if is_top { 0 } else { fewest_that_matter(costs, delta) as u32 };
        Level::new(&remaining, Ranking::Evaluation { costs, fewest_passes }, delta, 1.0)
    };
    let mut levels = Vec::<Level>::new();
    for deltas in ladder.chunks(levels_at_a_time()) {
        levels.par_extend(deltas.par_iter().map(open));
        if let Some(empty) = levels.iter().position(Level::is_empty) {
            levels.truncate(empty);
            break;
        }
    }
    let mut taken = 0;
    loop {
        let winners =
            lazy::winners(&mut levels, &remaining, lazy::width_after(taken), |delta, centre| {
                let whole = remaining.gather(delta, centre)?;
                let cluster = remaining.measure_for_means(whole);
                let rank = cluster.evaluation(costs);
                let covered = cluster.covered();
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
                remaining.take_for_means(draft);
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
    /// The vertices of that winner.
    covered: u32,
    /// The vertices that remained then.
    vertices: u32,
    draft: Option<Draft>,
    /// Its winners since the last that paid.
    misses: u32,
    /// It had no winner at all when it was last asked.
    is_exhausted: bool,
}

impl Contender {
    /// Finds the level's winner. Returns its size before costly members are dropped, if it
    /// covers enough to pay for itself.
    fn refresh(&mut self, remaining: &Remaining) -> Option<usize> {
        let costs = remaining.job.costs;
        let build = |delta, centre| {
            let whole = remaining.gather(delta, centre)?;
            let rank = whole.rank;
            let covered = whole.covered();
            let size = whole.size();
            let cluster = costs.pays(covered).then(|| (remaining.measure_for_means(whole), size));
            let pays = cluster.as_ref().is_some_and(|(draft, _)| draft.evaluation(costs) > 1.0);
            Some(Built { cluster, rank, pays })
        };
        let winner = lazy::winners(std::slice::from_mut(&mut self.level), remaining, 1, build)
            .into_iter()
            .next();
        self.is_exhausted = winner.is_none();
        let (draft, size) = winner.flatten().unzip();
        self.evaluation = draft.as_ref().map_or(0.0, |draft| draft.evaluation(costs));
        self.covered = draft.as_ref().map_or(0, Draft::covered);
        self.misses = match self.evaluation > 1.0 {
            true => 0,
            false if self.is_exhausted => MISSES,
            false => self.misses + 1,
        };
        (self.draft, self.vertices) = (draft, remaining.vertices);
        size
    }

    /// A later winner may pay where this one does not.
    fn is_worth_another_try(&self, remaining: &Remaining) -> bool {
        self.vertices != remaining.vertices || self.misses < MISSES
    }

    /// Its sweeps may have gone with the vertices beside those that are left. Tells whether it has new ones.
    fn look_again(&mut self, remaining: &Remaining) -> bool {
        let has_new = self.is_exhausted && self.level.look_again(remaining);
        if has_new {
            self.misses = 0;
        }
        has_new
    }
}

/// Of the levels whose last winner paid about the best, the one that covers the most, since what it
/// leaves over has to be covered at a worse rate. Of equals it is the lowest, which ranks most truly.
fn leader(contenders: &mut [Contender]) -> Option<&mut Contender> {
    let best = contenders.iter().map(|contender| contender.evaluation).fold(0.0, f64::max);
    let bar = (best / SLACK.sqrt()).max(1.0);
    let near_the_best = contenders.iter_mut().filter(|contender| contender.evaluation > bar);
    near_the_best.max_by_key(|contender| contender.covered)
}

/// SC-ℓ and SC-m. A level is searched again when its last evaluation could win.
pub fn fixed(job: &Job) -> Vec<Draft> {
    let search = job.search;
    let mut remaining = Remaining::new(job);
    let mut contenders = Vec::new();
    for delta in paying_ladder(job) {
        let level = Level::new(&remaining, search.ranking(), delta, 0.0);
        let mut contender = Contender {
            level,
            evaluation: 0.0,
            covered: 0,
            vertices: 0,
            draft: None,
            misses: 0,
            is_exhausted: false,
        };
        // The most members need not cover the most, so one winner that covers too little does not end the ladder.
        let Some(size) = (0..MISSES).find_map(|_| contender.refresh(&remaining)) else { break };
        contenders.push(contender);
        if size as f64 <= fewest_that_matter(job.costs, delta / 2.0) {
            break;
        }
    }
    loop {
        if let Some(leader) = leader(&mut contenders) {
            match leader.draft.take().filter(|draft| remaining.holds(draft.members())) {
                Some(draft) => remaining.take_for_means(draft),
                None => drop(leader.refresh(&remaining)),
            }
        } else if let Some(stale) =
            contenders.iter_mut().rfind(|c| c.is_worth_another_try(&remaining))
        {
            stale.refresh(&remaining);
        } else if !contenders.iter_mut().any(|contender| contender.look_again(&remaining)) {
            return remaining.chosen;
        }
    }
}
