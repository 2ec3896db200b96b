//! SC(max, ℓ, Δ), round after round: the window of ℓ vertices with the most members.
//!
//! Removing vertices never adds members, so a window's last count bounds its next, and only windows
//! whose bound could still win are swept again. A sweep takes O(ℓ · runs).

use super::remaining::Remaining;
use crate::geometry::{Bounds, Interval};
use crate::search::{FreeSpace, Members, Sweep, pack};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The greater wins: more members, then the lower start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Standing {
    members: u32,
    start: Reverse<u32>,
}

pub struct FixedLength {
    length: u32,
    /// By the window's first column, at least its members; 0 where there is no window.
    bounds: Vec<u32>,
    /// For each bound, how many vertices had been removed when it held.
    stamps: Vec<u32>,
    /// The removals that `bounds` knows of; `None` before the first search.
    seen: Option<usize>,
}

impl FixedLength {
    pub fn new(all: &Remaining, length: u32) -> Self {
        let mut bounds = vec![0; all.curves.width()];
        for piece in all.pieces.iter().filter(|piece| piece.columns.len() >= length) {
            let starts = Interval::new(piece.columns.first, piece.columns.last + 1 - length);
            bounds[starts.indices()].fill(u32::MAX);
        }
        Self { length, stamps: vec![0; bounds.len()], bounds, seen: None }
    }

    pub fn centre(
        &mut self,
        remaining: &Remaining,
        space: FreeSpace,
        sweep: &mut Sweep,
    ) -> Option<Interval> {
        // Every vertex outside the centre as a member by itself.
        let ceiling = (remaining.count as u32 + 1).checked_sub(self.length)?;
        if self.seen.is_none() {
            self.survey(remaining, space, sweep, ceiling);
        }
        let seen = self.seen.replace(remaining.removed.len());
        for cut in &remaining.removed[seen.unwrap_or(0)..] {
            let touching = Interval::new((cut.first + 1).saturating_sub(self.length), cut.last);
            self.bounds[touching.indices()].fill(0);
        }
        let highest = self.bounds.iter().copied().max().filter(|&bound| bound > 0)?.min(ceiling);
        let start = self.bounds.iter().position(|&bound| bound >= highest)? as u32;
        let members = self.count(remaining, space, sweep, start, 0);
        let mut best = Standing { members, start: Reverse(start) };

        let standing = |bounds: &[u32], start: u32| Standing {
            members: bounds[start as usize].min(ceiling),
            start: Reverse(start),
        };
        let mut rivals = BinaryHeap::new();
        for start in 0..self.bounds.len() as u32 {
            if self.bounds[start as usize] >= members && standing(&self.bounds, start) > best {
                self.discount(remaining, space, start);
                rivals.push(standing(&self.bounds, start));
            }
        }
        while let Some(rival) = rivals.pop().filter(|&rival| rival > best) {
            let now = standing(&self.bounds, rival.start.0);
            if now < rival {
                rivals.push(now);
            } else {
                let members = self.count(remaining, space, sweep, now.start.0, best.members);
                best = best.max(Standing { members, ..now });
            }
        }
        Some(self.window(best.start.0))
    }

    fn window(&self, start: u32) -> Interval {
        Interval::new(start, start + self.length - 1)
    }

    /// Gives every window a first bound, from the sweeps of a few.
    fn survey(&mut self, remaining: &Remaining, space: FreeSpace, sweep: &mut Sweep, ceiling: u32) {
        let mut most = 0;
        let length = self.length;
        for piece in remaining.pieces.iter().filter(|piece| piece.columns.len() >= length) {
            let starts = piece.columns.first..=piece.columns.last + 1 - length;
            for start in starts.rev().step_by(length.div_ceil(4) as usize) {
                most = most.max(self.count(remaining, space, sweep, start, most));
                if most == ceiling {
                    return;
                }
            }
        }
    }

    /// The members of the window at `start`, or a bound on them if that is well below `to_beat`.
    fn count(
        &mut self,
        remaining: &Remaining,
        space: FreeSpace,
        sweep: &mut Sweep,
        start: u32,
        to_beat: u32,
    ) -> u32 {
        let window = self.window(start);
        let stamp = remaining.removed_points.len() as u32;
        let mut members = u32::MAX;
        for last in window.first..=window.last {
            if last == start {
                sweep.start(space, last);
            } else {
                sweep.advance(space, last, Members::Shortest);
            }
            // Stopping well below the best, and not just below, leaves a bound that lasts.
            if members > 1 && members >= to_beat / 2 {
                members =
                    pack::count(sweep.runs(), Interval::new(start, last), u32::MAX, Interval::len);
            }
            // A part of a centre has at least as many members as any window that holds it.
            let is_settled = members == 1 || members < to_beat / 2;
            let holder = (last + 1).saturating_sub(self.length);
            for holder in holder as usize..=if is_settled { start } else { holder } as usize {
                if members <= self.bounds[holder] {
                    (self.bounds[holder], self.stamps[holder]) = (members, stamp);
                }
            }
            if is_settled {
                break;
            }
        }
        members
    }

    /// A removed vertex within Δ of the whole window was a member by itself, and took one from the
    /// count. At a large Δ that is nearly all the loss, and far cheaper to find than by a sweep.
    fn discount(&mut self, remaining: &Remaining, space: FreeSpace, start: u32) {
        let window = self.window(start);
        let start = start as usize;
        let removed = &remaining.removed_points[self.stamps[start] as usize..];
        if removed.is_empty() || removed.len() / 2 > self.bounds[start] as usize {
            return;
        }
        let around = Bounds::of(space.curves.points(window));
        let lost = removed.iter().filter(|&&vertex| {
            around.farthest_squared(vertex) <= space.limit
                || around.nearest_squared(vertex) <= space.limit
                    && space
                        .curves
                        .points(window)
                        .all(|p| p.squared_distance(vertex) <= space.limit)
        });
        self.bounds[start] -= lost.count() as u32;
        self.stamps[start] = remaining.removed_points.len() as u32;
    }
}
