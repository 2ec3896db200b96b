//! One round of the lazy greedy search. The highest sweeps are ranked afresh until a fresh rank
//! beats all stale ones; the best of them are built on the original curves; and those that keep
//! their rank win. The paper searches all of the remaining data again for every cluster.

use super::estimate::Estimate;
use super::gather::Gathered;
use super::level::{Level, QueuedSweep, Ranked};
use super::remaining::Remaining;
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Interval};
use rayon::prelude::*;

/// A freshly ranked sweep. It is out of its heap until the round ends.
struct Pick {
    level: usize,
    estimate: Estimate,
    entry: QueuedSweep,
}

/// A cluster on the original curves, and its rank there.
pub struct Built<T> {
    pub cluster: T,
    pub rank: f64,
    /// Clusters only shrink, so the sweep of one that does not pay is not tried again.
    pub pays: bool,
}

/// The best clusters of `levels`, which share a ranking and a floor: the best first, and then
/// some that are nearly as good and lie elsewhere. They may still share vertices. Up to `width`
/// are built at a time, by `build` from a Δ and a centre.
pub fn winners<T: Send>(
    levels: &mut [Level],
    remaining: &Remaining,
    width: usize,
    build: impl Fn(f64, Interval) -> Option<Built<T>> + Sync,
) -> Vec<T> {
    let floor = levels.first().map_or(0.0, |level| level.floor);
    let mut round = Round { levels, remaining, fresh: Vec::new(), batch_size: width };
    let mut built = Vec::<Built<T>>::new();
    let mut done = Vec::new();
    let mut best = 0f64;
    // Building a cluster takes far longer than ranking it, and a later batch is seldom much better.
    let mut batches = 0;
    while (built.is_empty() || batches < remaining.job.affordable())
        && round.rank_above(floor, best)
    {
        // Estimates run high, so one that is hardly above a built cluster is not worth building.
        let picks = round.apart(width, floor.max(best * SLACK));
        if picks.is_empty() {
            break;
        }
        if round.call_up_rivals(&picks) {
            round.fresh.extend(picks);
            continue;
        }
        batches += 1;
        let one = |pick: &Pick| build(round.levels[pick.level].delta(), pick.estimate.centre);
        let clusters: Vec<_> = picks.par_iter().with_max_len(1).map(one).collect();
        for (mut pick, cluster) in picks.into_iter().zip(clusters) {
            let rank = cluster.as_ref().map_or(0.0, |cluster| cluster.rank);
            if rank * SLACK < pick.estimate.rank || rank <= floor {
                pick.entry.is_capped = true;
                pick.estimate.rank = rank;
            }
            if cluster.as_ref().is_none_or(|cluster| !cluster.pays) {
                pick.estimate.rank = 0.0;
            }
            done.push(pick);
            built.extend(cluster.filter(|_| rank > floor));
            best = best.max(rank);
        }
    }
    for pick in round.fresh.into_iter().chain(done) {
        round.levels[pick.level].push(pick.entry, pick.estimate.rank);
    }
    built.retain(|cluster| cluster.rank * SLACK.sqrt() >= best && !remaining.job.is_cancelled());
    built.sort_by(|a, b| b.rank.total_cmp(&a.rank));
    built.into_iter().map(|built| built.cluster).collect()
}

/// The [`winners`] of one level, by the ranking that needs no costs.
pub fn gathered(level: &mut Level, remaining: &Remaining, width: usize) -> Vec<Gathered> {
    winners(std::slice::from_mut(level), remaining, width, |delta, centre| {
        let cluster = remaining.gather(delta, centre)?;
        let rank = cluster.rank;
        let covered = cluster.covered();
        Some(Built { cluster, rank, pays: remaining.job.costs.pays(covered) })
    })
}

/// The width of the round that follows one in which `taken` clusters won.
pub fn width_after(taken: usize) -> usize {
    (2 * taken).clamp(1, SIDE_BY_SIDE)
}

struct Round<'a> {
    levels: &'a mut [Level],
    remaining: &'a Remaining<'a>,
    /// Not built yet.
    fresh: Vec<Pick>,
    /// The sweeps that are ranked side by side. Most are found to have fallen, so it doubles as a round goes on.
    batch_size: usize,
}

impl Round<'_> {
    /// Ranks sweeps until no stale one is far above both `held` and the best fresh one. Tells whether to go on.
    fn rank_above(&mut self, floor: f64, held: f64) -> bool {
        let mut best = self.fresh.iter().map(|pick| pick.estimate.rank).fold(held, f64::max);
        loop {
            let is_long = self.batch_size == SIDE_BY_SIDE;
            if self.remaining.job.is_cancelled() || is_long && !self.remaining.report() {
                return false;
            }
            let (batch, next_rank) = self.next_batch(floor.max(best * SLACK));
            if batch.is_empty() {
                return true;
            }
            self.batch_size = (2 * self.batch_size).min(SIDE_BY_SIDE);
            let rank = |&(level, entry): &(usize, QueuedSweep)| {
                self.levels[level].rank(&mut self.remaining.job.scratch(), entry, next_rank)
            };
            let ranked: Vec<_> = batch.par_iter().with_max_len(1).map(rank).collect();
            for ((level, entry), ranked) in batch.into_iter().zip(ranked) {
                match ranked {
                    Ranked::NoCentre => {}
                    Ranked::StartIsGone => self.levels[level].replace(entry),
                    Ranked::At(estimate) if estimate.is_final && estimate.rank > floor => {
                        best = best.max(estimate.rank);
                        self.fresh.push(Pick { level, estimate, entry });
                    }
                    // The heap rounds ranks. Rounded up, this one would be popped again at once.
                    Ranked::At(estimate) => {
                        self.levels[level].push(entry, estimate.rank * (1.0 - 1e-6))
                    }
                }
            }
        }
    }

    /// A cell's one sweep tells where a good cluster is, but another of the cell may be its better
    /// centre. Those are queued so that they are ranked next. Tells whether there are any.
    fn call_up_rivals(&mut self, picks: &[Pick]) -> bool {
        let mut any = false;
        for Pick { level, estimate, entry } in picks {
            any |= self.levels[*level].call_up(*entry, estimate.rank * SLACK * SLACK);
        }
        any
    }

    /// A batch of the highest sweeps above `bar`, and the rank that they have to beat.
    fn next_batch(&mut self, bar: f64) -> (Vec<(usize, QueuedSweep)>, f64) {
        let mut batch = Vec::with_capacity(self.batch_size);
        loop {
            let tops =
                self.levels.iter_mut().enumerate().max_by(|a, b| a.1.top().total_cmp(&b.1.top()));
            let Some((index, level)) = tops.filter(|(_, level)| level.top() > bar) else {
                return (batch, bar);
            };
            // Only sweeps within the slack of the top are taken. The cap keeps that below an infinite rank.
            let near_the_top = bar.max((level.top() / SLACK).min(f32::MAX.into()));
            if batch.len() == self.batch_size {
                return (batch, near_the_top);
            } else if level.is_behind(self.remaining) {
                let is_due = |level: &&mut Level| {
                    level.top() > near_the_top && level.is_behind(self.remaining)
                };
                let due: Vec<_> = self.levels.iter_mut().filter(is_due).collect();
                due.into_par_iter()
                    .with_max_len(1)
                    .for_each(|level| level.catch_up(self.remaining));
            } else {
                while batch.len() < self.batch_size && level.top() > near_the_top {
                    batch.extend(level.pop().map(|entry| (index, entry)));
                }
            }
        }
    }

    /// Takes out the best fresh sweep above `bar`, and up to `width` with those nearly as good
    /// whose centres lie apart.
    fn apart(&mut self, width: usize, bar: f64) -> Vec<Pick> {
        self.fresh.sort_by(|Pick { estimate: a, .. }, Pick { estimate: b, .. }| {
            b.rank.total_cmp(&a.rank).then(a.centre.cmp(&b.centre))
        });
        let bar = self.fresh.first().map_or(bar, |best| bar.max(best.estimate.rank / SLACK.sqrt()));
        let contenders = self.fresh.partition_point(|pick| pick.estimate.rank > bar);
        let mut chosen: Vec<(Interval, f64)> = Vec::new();
        let is_chosen = |pick: &mut Pick| {
            let centre = pick.estimate.centre;
            let delta = self.levels[pick.level].delta();
            let is_apart = |&(other, reach): &(Interval, f64)| {
                !meet(&self.remaining.curves, centre, other, delta + reach)
            };
            let is_chosen = chosen.len() < width && chosen.iter().all(is_apart);
            chosen.extend(is_chosen.then_some((centre, delta)));
            is_chosen
        };
        self.fresh.extract_if(..contenders, is_chosen).collect()
    }
}

/// Whether two centres come within `distance`, judged from a few vertices of each.
fn meet(curves: &Curves, a: Interval, b: Interval, distance: f64) -> bool {
    let few = |centre: Interval| curves.points(centre).step_by(centre.len().isqrt() as usize);
    few(a).any(|p| few(b).any(|q| p.squared_distance(q) <= distance * distance))
}
