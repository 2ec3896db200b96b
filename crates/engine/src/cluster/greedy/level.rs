//! The sweeps at one Δ, waiting to be ranked.
//!
//! Removing vertices seldom raises a sweep's rank, so each sweep waits in a heap under its last
//! rank, or at first under a bound, and is ranked again only when that could win. A cluster can be
//! found from any of its members, so a crowded grid cell keeps only some of its sweeps in the
//! heap. So the number of sweeps ranked follows the area that the data covers, not its density.

use super::estimate::{Anchor, Estimate};
use super::ranking::Ranking;
use super::remaining::Remaining;
use super::thinned::Thinned;
use crate::cluster::job::Scratch;
use crate::cluster::tuning::*;
use crate::geometry::{Buckets, Interval};
use crate::search::{Direction, tree_sweeps};
use rustc_hash::FxHashMap;
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::Range;

#[derive(Clone, Copy)]
#[repr(Rust, packed)]
pub struct QueuedSweep {
    /// The bits of a non-negative `f32`, which sort as it does.
    rank: u32,
    anchor: Anchor,
    /// The cell's queue in `Level::queues`.
    queue: u32,
    /// The original curves showed that the thinned ones overrate this sweep, so its rank may not
    /// rise again.
    pub is_capped: bool,
}

impl QueuedSweep {
    fn rank(self) -> f64 {
        f32::from_bits(self.rank).into()
    }

    /// Of equal ranks the longer sweep goes first, and then the earlier, so that clusters are laid
    /// side by side from one edge of the data and leave no gaps between them.
    fn key(self) -> (u32, u32, Reverse<u32>) {
        let Anchor { columns, direction } = self.anchor;
        let place = match direction {
            Direction::Forward => columns.first,
            Direction::Backward => u32::MAX - columns.last,
        };
        (self.rank, columns.len(), Reverse(place))
    }
}

impl Ord for QueuedSweep {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for QueuedSweep {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for QueuedSweep {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for QueuedSweep {}

fn rank_bits(rank: f64) -> u32 {
    (rank as f32).to_bits()
}

pub enum Ranked {
    At(Estimate),
    NoCentre,
    StartIsGone,
}

pub struct Level {
    pub ranking: Ranking,
    /// Ranks up to this are of no use.
    pub floor: f64,
    thinned: Thinned,
    heap: BinaryHeap<QueuedSweep>,
    /// Each crowded cell's range of `waiting`. The first is empty, for the other cells.
    queues: Vec<Range<u32>>,
    waiting: Vec<Anchor>,
    vertices_at_build: u32,
    removals_seen: usize,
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
        };
        level.fill_heap();
        remaining.job.scratch().steps +=
            u64::from(remaining.vertices) + 12 * level.thinned.curves.width() as u64;
        level
    }

    pub fn is_empty(&self) -> bool {
        self.thinned.curves.trajectories().is_empty()
    }

    pub fn delta(&self) -> f64 {
        self.thinned.delta
    }

    /// Every sweep by its cell, with a key that puts the long ones first and is otherwise random.
    fn sweeps_by_cell(&self) -> Buckets<(u32, Anchor)> {
        let thinned = &self.thinned;
        let spaces = self.thinned.spaces();
        let mut sweeps = Vec::with_capacity(thinned.curves.width() * 3 / 2);
        let cells = thinned.grid.cells;
        let mut numbers = FxHashMap::default();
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
            let doublings = match self.ranking {
                Ranking::Size { length } => self.doublings(columns.first, length),
                _ => 0,
            };
            let [x, y] = cells.cell(start).map(|along| along >> doublings);
            let next = numbers.len() as u32;
            let bucket = *numbers.entry((x, y, doublings)).or_insert(next);
            sweeps.push((bucket, (shortness << 26 | shuffled, anchor)));
        };
        for &piece in thinned.curves.trajectories() {
            match self.ranking {
                Ranking::Evaluation { .. } | Ranking::Coverage => tree_sweeps(piece, &mut add),
                Ranking::Size { .. } | Ranking::Length { .. } => (piece.first..=piece.last)
                    .for_each(|first| add(Direction::Forward, Interval::new(first, piece.last))),
            }
        }
        Buckets::new(numbers.len(), sweeps)
    }

    fn fill_heap(&mut self) {
        let spaces = self.thinned.spaces();
        let kept = self
            .thinned
            .curves
            .trajectories()
            .iter()
            .map(|&piece| self.thinned.original(Direction::Forward, piece).len());
        let vertices_a_column = f64::from(kept.sum::<u32>()) / self.thinned.curves.width() as f64;
        let mut entries = Vec::new();
        let Buckets { starts, items: mut sweeps } = self.sweeps_by_cell();
        let cells = starts.windows(2).map(|ends| ends[0] as usize..ends[1] as usize);
        let a_cell = FEWEST_SWEEPS.div_ceil(cells.len().max(1));
        for cell in cells {
            let mut cell = &mut sweeps[cell];
            let kept = a_cell * (1 + SWEEPS_IN_RESERVE);
            if cell.len() > kept {
                cell = cell.select_nth_unstable_by_key(kept, |sweep| sweep.0).0;
            }
            cell.sort_unstable_by_key(|sweep| sweep.0);
            let (active, waiting) = cell.split_at(cell.len().min(a_cell));
            let mut queue = 0;
            if !waiting.is_empty() {
                let start = self.waiting.len() as u32;
                self.waiting.extend(waiting.iter().map(|sweep| sweep.1));
                queue = self.queues.len() as u32;
                self.queues.push(start..self.waiting.len() as u32);
            }
            for &(_, anchor) in active {
                let start = spaces.facing(anchor.direction).curves.point(anchor.columns.first);
                let population = self.thinned.grid.population(start, self.delta())
                    * self.thinned.multiplicity(anchor.direction, anchor.columns.first) as usize;
                let vertices = self.thinned.original(anchor.direction, anchor.columns).len();
                let bound = self.ranking.bound(
                    self.delta(),
                    vertices,
                    population,
                    vertices_a_column.max(1.0),
                );
                let bound = bound.min(self.ranking.ceiling(self.vertices_at_build));
                if bound > self.floor {
                    entries.push(QueuedSweep {
                        rank: rank_bits(bound),
                        anchor,
                        queue,
                        is_capped: false,
                    });
                }
            }
        }
        entries.shrink_to_fit();
        self.waiting.shrink_to_fit();
        self.heap = entries.into();
    }

    /// Centres that are many cells long differ little from one cell to the next. This is how often the
    /// side of the cell is doubled for one of `length` vertices that starts at `first`.
    fn doublings(&self, first: u32, length: u32) -> u32 {
        let Thinned { curves, delta, .. } = &self.thinned;
        let start = self.thinned.original(Direction::Forward, Interval::new(first, first)).first;
        let extent =
            curves.point(first).distance(curves.point(self.thinned.column(start + length - 1)));
        ((CELL_A_CENTRE * extent / delta) as u32).max(1).ilog2()
    }

    /// The highest rank in the heap.
    pub fn top(&self) -> f64 {
        self.heap.peek().map_or(0.0, |entry| entry.rank())
    }

    fn rebuild(&mut self, remaining: &Remaining) {
        (self.heap, self.waiting) = Default::default();
        *self = Self::new(remaining, self.ranking, self.delta(), self.floor);
    }

    fn has_shrunk_to(&self, share: f64, remaining: &Remaining) -> bool {
        f64::from(remaining.vertices) < share * f64::from(self.vertices_at_build)
    }

    /// For a level without a winner: starts afresh if that could show one, and tells whether it did.
    pub fn look_again(&mut self, remaining: &Remaining) -> bool {
        let is_due = self.has_shrunk_to(LAST_LOOK, remaining);
        if is_due {
            self.rebuild(remaining);
        }
        is_due
    }

    /// Whether clusters have taken vertices that this level still has.
    pub fn is_behind(&self, remaining: &Remaining) -> bool {
        self.removals_seen < remaining.removed.len()
    }

    pub fn catch_up(&mut self, remaining: &Remaining) {
        if self.has_shrunk_to(REBUILD_AT, remaining) {
            self.rebuild(remaining);
        } else {
            remaining.removed[self.removals_seen..]
                .iter()
                .for_each(|&gone| self.thinned.remove(gone));
            self.removals_seen = remaining.removed.len();
        }
    }

    /// `anchor` up to its first gap, unless it starts with one.
    fn present(&self, Anchor { columns, direction }: Anchor) -> Option<Anchor> {
        let columns = self.thinned.spaces().facing(direction).curves.present_prefix(columns)?;
        Some(Anchor { columns, direction })
    }

    pub fn pop(&mut self) -> Option<QueuedSweep> {
        self.heap.pop()
    }

    /// Ranks a sweep afresh. `bar` is as in [`Ranking::estimate`].
    pub fn rank(&self, scratch: &mut Scratch, entry: QueuedSweep, bar: f64) -> Ranked {
        scratch.steps += 20;
        let Some(anchor) = self.present(entry.anchor) else { return Ranked::StartIsGone };
        let Some(mut estimate) = self.ranking.estimate(scratch, &self.thinned, anchor, bar) else {
            return Ranked::NoCentre;
        };
        if entry.is_capped {
            estimate.rank = estimate.rank.min(entry.rank());
        }
        Ranked::At(estimate)
    }

    /// A sweep whose start is gone gives its place to the next of its cell, or else starts later.
    pub fn replace(&mut self, entry: QueuedSweep) {
        let Anchor { columns, direction } = entry.anchor;
        let mut later =
            (columns.first..=columns.last).map(|first| Interval::new(first, columns.last));
        let mut queue = self.queues[entry.queue as usize].clone();
        let next = queue.find_map(|index| self.present(self.waiting[index as usize]));
        self.queues[entry.queue as usize] = queue;
        if let Some(anchor) =
            next.or_else(|| later.find_map(|columns| self.present(Anchor { columns, direction })))
        {
            self.heap.push(QueuedSweep { anchor, ..entry });
        }
    }

    /// Brings the sweeps that wait in the cell of a `winner` into play under `rank`, and tells whether
    /// there were any.
    pub fn call_up(&mut self, winner: QueuedSweep, rank: f64) -> bool {
        let queue = std::mem::take(&mut self.queues[winner.queue as usize]);
        let before = self.heap.len();
        for index in queue {
            if let Some(anchor) = self.present(self.waiting[index as usize]) {
                self.push(QueuedSweep { anchor, is_capped: false, ..winner }, rank);
            }
        }
        self.heap.len() > before
    }

    pub fn push(&mut self, entry: QueuedSweep, rank: f64) {
        if rank > self.floor {
            self.heap.push(QueuedSweep { rank: rank_bits(rank), ..entry });
        }
    }
}
