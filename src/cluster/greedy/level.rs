//! Lazy greedy search at one Δ.
//!
//! Removing vertices seldom raises a sweep's rank, so each sweep waits in a heap under its last
//! rank, or at first under a bound, and is ranked again only when that could win. A cluster can be
//! found from any of its members, so a crowded grid cell keeps only some of its sweeps in the
//! heap. That makes the work linear in the density of the data, not quadratic.

use super::Search;
use super::estimate::{Anchor, Estimate, Ranking};
use super::remaining::{Gathered, Remaining};
use super::thinned::Thinned;
use crate::geometry::Interval;
use crate::search::{Direction, tree_sweeps};
use rayon::prelude::*;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Sweeps of one grid cell that are in the heap at a time.
const SWEEPS_A_CELL: usize = 24;
/// Those that wait to take their places. The rest get their chance when the level starts afresh.
const WAITING_A_CELL: usize = 8 * SWEEPS_A_CELL;
/// A fresh rank wins over stale ones that are at most this much higher.
const SLACK: f64 = 1.02;
/// A level is thinned and sampled afresh when this share of its vertices is left.
const REBUILD_AT: f64 = 0.5;
/// A winner that keeps this share of its rank on the original curves is accepted.
pub const CONFIRMED: f64 = 0.95;
/// Sweeps are ranked in batches that grow to this size, whatever the number of threads.
const LARGEST_BATCH: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed)]
struct Entry {
    /// The bits of a non-negative `f32`, which sort as it does.
    rank: u32,
    anchor: Anchor,
    /// The cell's queue in `Level::queues`.
    queue: u32,
    /// The original curves showed that the thinned ones overrate this sweep, so its rank may not
    /// rise again.
    is_capped: bool,
}

fn rank_bits(rank: f64) -> u32 {
    (rank as f32).to_bits()
}

pub struct Level {
    ranking: Ranking,
    /// Ranks up to this are of no use.
    floor: f64,
    thinned: Thinned,
    heap: BinaryHeap<Entry>,
    /// Each crowded cell's range of `waiting`. The first is empty, for the other cells.
    queues: Vec<Range<u32>>,
    waiting: Vec<Anchor>,
    vertices_at_build: u32,
    removals_seen: usize,
    /// The most grid entries near any sweep's start.
    pub most_crowded: usize,
}

/// The winner of a search. Its sweep is out of the heap until it is given back.
#[must_use]
pub struct Pick {
    pub level: usize,
    pub estimate: Estimate,
    entry: Entry,
}

impl Level {
    pub fn new(remaining: &Remaining, ranking: Ranking, delta: f64, floor: f64) -> Self {
        let mut level = Self {
            ranking,
            floor,
            thinned: Thinned::new(&remaining.curves, delta, ranking),
            heap: BinaryHeap::new(),
            queues: vec![Range::default()],
            waiting: Vec::new(),
            vertices_at_build: remaining.vertices,
            removals_seen: remaining.removed.len(),
            most_crowded: 0,
        };
        level.fill_heap();
        remaining.job.scratch().steps +=
            u64::from(remaining.vertices) + 12 * level.thinned.curves.width() as u64;
        level
    }

    pub fn delta(&self) -> f64 {
        self.thinned.delta
    }

    /// Every sweep, by cell, and within a cell the long ones first and otherwise at random.
    fn sweeps_by_cell(&self) -> Vec<(u32, u32, Anchor)> {
        let (thinned, spaces) = (&self.thinned, self.thinned.spaces());
        let mut sweeps = Vec::with_capacity(thinned.curves.width() * 3 / 2);
        let mut add = |direction, columns| {
            let anchor = Anchor { columns: spaces.turn(direction, columns), direction };
            let vertices = thinned.original(Direction::Forward, columns).len();
            let shortness = match self.ranking {
                Ranking::Size { length } if vertices < length => return,
                Ranking::Size { .. } => 0,
                _ => vertices.leading_zeros(),
            };
            let shuffled = anchor.columns.first.wrapping_mul(0x9e37_79b1) >> 6;
            let start = spaces.facing(direction).curves.point(anchor.columns.first);
            sweeps.push((thinned.grid.cell_key(start), shortness << 26 | shuffled, anchor));
        };
        for &piece in thinned.curves.trajectories() {
            match self.ranking {
                Ranking::Evaluation(_) | Ranking::Coverage => tree_sweeps(piece, &mut add),
                Ranking::Size { .. } | Ranking::Length { .. } => (piece.first..=piece.last)
                    .for_each(|first| add(Direction::Forward, Interval::new(first, piece.last))),
            }
        }
        sweeps.par_sort_unstable_by_key(|&(cell, order, anchor)| {
            (u64::from(cell) << 32 | u64::from(order), anchor.direction)
        });
        sweeps
    }

    fn fill_heap(&mut self) {
        let spaces = self.thinned.spaces();
        let vertices_a_column =
            f64::from(self.vertices_at_build) / self.thinned.curves.width() as f64;
        let mut entries = Vec::new();
        for cell in self.sweeps_by_cell().chunk_by(|a, b| a.0 == b.0) {
            let (active, waiting) = cell.split_at(cell.len().min(SWEEPS_A_CELL));
            let mut queue = 0;
            if !waiting.is_empty() {
                let start = self.waiting.len() as u32;
                self.waiting.extend(waiting.iter().take(WAITING_A_CELL).map(|sweep| sweep.2));
                queue = self.queues.len() as u32;
                self.queues.push(start..self.waiting.len() as u32);
            }
            for &(_, _, anchor) in active {
                let start = spaces.facing(anchor.direction).curves.point(anchor.columns.first);
                let population = self.thinned.grid.population(start);
                self.most_crowded = self.most_crowded.max(population);
                let vertices = self.thinned.original(anchor.direction, anchor.columns).len();
                let bound = self.ranking.bound(
                    self.delta(),
                    vertices,
                    population,
                    vertices_a_column.max(1.0),
                );
                if bound > self.floor {
                    entries.push(Entry { rank: rank_bits(bound), anchor, queue, is_capped: false });
                }
            }
        }
        entries.shrink_to_fit();
        self.waiting.shrink_to_fit();
        self.heap = entries.into();
    }

    fn top(&self) -> f64 {
        self.heap.peek().map_or(0.0, |entry| f32::from_bits(entry.rank).into())
    }

    /// Starts afresh if at most `share` of the vertices are left, and tells whether it did.
    pub fn rebuild_below(&mut self, remaining: &Remaining, share: f64) -> bool {
        let due = f64::from(remaining.vertices) < share * f64::from(self.vertices_at_build);
        if due {
            (self.heap, self.waiting) = Default::default();
            *self = Self::new(remaining, self.ranking, self.delta(), self.floor);
        }
        due
    }

    fn catch_up(&mut self, remaining: &Remaining) {
        if !self.rebuild_below(remaining, REBUILD_AT) {
            remaining.removed[self.removals_seen..]
                .iter()
                .for_each(|&gone| self.thinned.remove(gone));
            self.removals_seen = remaining.removed.len();
        }
    }

    /// The top sweep, cut at its first gap. One whose start is gone gives its place to the next of
    /// its cell, or else starts later.
    fn pop(&mut self) -> Option<Entry> {
        let mut entry = self.heap.pop()?;
        let spaces = self.thinned.spaces();
        let present = |Anchor { columns, direction }| {
            Some(Anchor {
                columns: spaces.facing(direction).curves.present_prefix(columns)?,
                direction,
            })
        };
        let Anchor { columns, direction } = entry.anchor;
        let mut later =
            (columns.first..=columns.last).map(|first| Interval::new(first, columns.last));
        entry.anchor = present(entry.anchor)
            .or_else(|| {
                self.queues[entry.queue as usize].find_map(|i| present(self.waiting[i as usize]))
            })
            .or_else(|| later.find_map(|columns| present(Anchor { columns, direction })))?;
        Some(entry)
    }

    fn push(&mut self, entry: Entry, rank: f64) {
        if rank > self.floor {
            self.heap.push(Entry { rank: rank_bits(rank), ..entry });
        }
    }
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
    let mut batch_size = 2;
    loop {
        let bar = best.as_ref().map_or(floor, |pick| pick.estimate.rank * SLACK);
        let (batch, next_rank) = next_batch(levels, remaining, bar, batch_size);
        if batch.is_empty() {
            break;
        }
        batch_size = (batch_size + batch_size / 2).min(LARGEST_BATCH);
        let rank = |&(level, entry): &(usize, Entry)| {
            let Level { ranking, thinned, .. } = &levels[level];
            let mut scratch = remaining.job.scratch();
            scratch.steps += 20;
            ranking.estimate(&mut scratch, thinned, entry.anchor, next_rank)
        };
        let estimates: Vec<_> = batch.par_iter().with_max_len(1).map(rank).collect();
        for ((level, entry), estimate) in batch.into_iter().zip(estimates) {
            let Some(mut estimate) = estimate else { continue };
            if entry.is_capped {
                estimate.rank = estimate.rank.min(f32::from_bits(entry.rank).into());
            }
            let pick = Pick { level, estimate, entry };
            if !estimate.is_final {
                // Rounded up, it could come back above the bar that it has just missed.
                pick.give_back(levels, estimate.rank * (1.0 - 1e-6));
            } else if estimate.rank > best.as_ref().map_or(floor, |pick| pick.estimate.rank) {
                fresh.extend(best.replace(pick));
            } else {
                fresh.push(pick);
            }
        }
    }
    for pick in fresh {
        let rank = pick.estimate.rank;
        pick.give_back(levels, rank);
    }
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
        if batch.len() == size {
            // Ranks are stored rounded. Without the margin, tied sweeps would take turns for ever.
            return (batch, bar.max(level.top() / SLACK));
        } else if level.removals_seen < remaining.removed.len() {
            level.catch_up(remaining);
        } else {
            batch.extend(level.pop().map(|entry| (index, entry)));
        }
    }
}
