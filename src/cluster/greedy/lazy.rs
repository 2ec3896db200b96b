//! Lazy greedy search: ranks the highest sweeps afresh until a fresh rank beats all stale ones.
//! The paper searches all of the remaining data again in every round.

use super::Search;
use super::estimate::Estimate;
use super::level::{Entry, Level, Ranked};
use super::remaining::{Gathered, Remaining};
use crate::cluster::tuning::*;
use rayon::prelude::*;

/// The winner of a search. Its sweep is out of the heap until it is given back.
#[must_use]
pub struct Pick {
    pub level: usize,
    pub estimate: Estimate,
    entry: Entry,
}

impl Pick {
    /// Returns the sweep to its heap under `rank`.
    pub fn give_back(self, levels: &mut [Level], rank: f64) {
        levels[self.level].push(self.entry, rank);
    }

    /// Returns a sweep that was overrated, under the `rank` that it has on the original curves.
    pub fn correct(mut self, levels: &mut [Level], rank: f64) {
        self.entry.is_capped = true;
        self.give_back(levels, rank);
    }
}

/// The best centre in all of `levels`, which share a ranking and a floor.
pub fn best(levels: &mut [Level], remaining: &Remaining) -> Option<Pick> {
    let floor = levels.first()?.floor;
    let mut best: Option<Pick> = None;
    let mut fresh = Vec::new();
    let [mut batch_size, largest_batch] = RANKING_BATCHES;
    loop {
        if remaining.job.is_cancelled() || batch_size == largest_batch && !remaining.report() {
            return None;
        }
        let bar = best.as_ref().map_or(floor, |pick| pick.estimate.rank * SLACK);
        let (batch, next_rank) = next_batch(levels, remaining, bar, batch_size);
        if batch.is_empty() {
            break;
        }
        batch_size = (batch_size + batch_size / 2).min(largest_batch);
        let rank = |&(level, entry): &(usize, Entry)| {
            levels[level].rank(&mut remaining.job.scratch(), entry, next_rank)
        };
        let ranked: Vec<_> =
            batch.par_iter().with_max_len(1 + batch.len() / 64).map(rank).collect();
        for ((level, entry), ranked) in batch.into_iter().zip(ranked) {
            let to_beat = best.as_ref().map_or(floor, |pick| pick.estimate.rank);
            match ranked {
                Ranked::NoCentre => {}
                Ranked::StartIsGone => levels[level].replace(entry),
                // The heap rounds ranks. Rounded up, this one would be popped again at once.
                Ranked::At(estimate) if !estimate.is_final => {
                    levels[level].push(entry, estimate.rank * (1.0 - 1e-6))
                }
                Ranked::At(estimate) if estimate.rank > to_beat => {
                    fresh.extend(best.replace(Pick { level, estimate, entry }))
                }
                Ranked::At(estimate) => fresh.push(Pick { level, estimate, entry }),
            }
        }
    }
    fresh.into_iter().for_each(|pick| levels[pick.level].push(pick.entry, pick.estimate.rank));
    best
}

/// The cluster of a level's best centre, built on the original curves.
pub fn winner(level: &mut [Level; 1], remaining: &Remaining, search: Search) -> Option<Gathered> {
    loop {
        let pick = best(level, remaining)?;
        let Estimate { rank, centre, .. } = pick.estimate;
        let Some(cluster) = remaining.gather(search, level[0].delta(), centre) else { continue };
        let true_rank = match search {
            Search::Front => cluster.covered(),
            Search::Length(_) => cluster.size() as u32,
            Search::Size(_) => cluster.length(),
        };
        if f64::from(true_rank) >= CONFIRMED * rank {
            pick.give_back(level, rank);
            return Some(cluster);
        }
        pick.correct(level, true_rank.into());
    }
}

/// Up to `size` of the highest sweeps above `bar`, and the rank that they have to beat.
fn next_batch(
    levels: &mut [Level],
    remaining: &Remaining,
    bar: f64,
    size: usize,
) -> (Vec<(usize, Entry)>, f64) {
    let mut batch = Vec::with_capacity(size);
    loop {
        let tops = levels.iter_mut().enumerate().max_by(|a, b| a.1.top().total_cmp(&b.1.top()));
        let Some((index, level)) = tops.filter(|(_, level)| level.top() > bar) else {
            return (batch, bar);
        };
        // Only sweeps within the slack of the top are taken. The cap keeps that below an infinite rank.
        let near_the_top = bar.max((level.top() / SLACK).min(f32::MAX.into()));
        if batch.len() == size {
            return (batch, near_the_top);
        } else if !level.catch_up(remaining) {
            while batch.len() < size && level.top() > near_the_top {
                batch.extend(level.pop().map(|entry| (index, entry)));
            }
        }
    }
}
