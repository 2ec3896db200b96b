//! SC(m, max, Δ), round after round: the longest centre with at least m members.
//!
//! Removing vertices never adds members, so the longest centre from a start only shrinks, and only
//! starts whose last length could still win are swept again. A sweep takes O(length · runs).

use super::remaining::Remaining;
use crate::geometry::Interval;
use crate::search::{FreeSpace, Sweep, longest_from};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The greater wins: the longer, then the lower start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Standing {
    length: u32,
    start: Reverse<u32>,
}

pub struct FixedSize {
    size: u32,
    /// By column, at least the length of the longest centre that starts there.
    bounds: Vec<u32>,
    /// Each start once, under a bound that may since have fallen.
    queue: BinaryHeap<Standing>,
    /// The removals that `bounds` knows of.
    seen: usize,
}

impl FixedSize {
    pub fn new(all: &Remaining, size: u32) -> Self {
        let mut bounds = vec![0; all.curves.width()];
        let mut queue = Vec::new();
        for piece in &all.pieces {
            for start in piece.columns.first..=piece.columns.last {
                let length = piece.columns.last + 1 - start;
                bounds[start as usize] = length;
                queue.push(Standing { length, start: Reverse(start) });
            }
        }
        Self { size, bounds, queue: queue.into(), seen: 0 }
    }

    pub fn centre(
        &mut self,
        remaining: &Remaining,
        space: FreeSpace,
        sweep: &mut Sweep,
    ) -> Option<Interval> {
        for cut in &remaining.removed[self.seen..] {
            self.bounds[cut.indices()].fill(0);
            self.rule_out(Interval::new(cut.first, cut.first));
        }
        self.seen = remaining.removed.len();
        loop {
            let Standing { length, start: Reverse(start) } = *self.queue.peek()?;
            if self.bounds[start as usize] == length {
                let range = Interval::new(start, start + length - 1);
                let reached = longest_from(sweep, space, range, self.size, Interval::len);
                if reached == Some(range) {
                    return reached;
                }
                self.rule_out(Interval::new(start, reached.map_or(start, |part| part.last + 1)));
            }
            self.queue.pop();
            let length = self.bounds[start as usize];
            self.queue.extend((length > 0).then_some(Standing { length, start: Reverse(start) }));
        }
    }

    /// No centre can hold `part`, since a part has at least as many members as the whole.
    fn rule_out(&mut self, part: Interval) {
        for start in (0..=part.first).rev() {
            let bound = &mut self.bounds[start as usize];
            let room = part.last - start;
            // The bounds' ends never fall from left to right, so those further left are clear too.
            if *bound <= room && start < part.first {
                break;
            }
            *bound = room.min(*bound);
        }
    }
}
