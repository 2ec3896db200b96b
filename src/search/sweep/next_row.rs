//! Moves the runs of a sweep up one row. A cell is entered from below or diagonally, and from there
//! a run extends to the right.

use super::{FreeSpace, Run, Sweep};
use crate::geometry::simd::{Kernel, Lanes};
use crate::geometry::{BLOCK, Point};

pub struct NextRow<'a, const SHORTEST: bool> {
    pub sweep: &'a mut Sweep,
    pub space: FreeSpace<'a>,
    pub p: Point,
}

impl<const SHORTEST: bool> Kernel for NextRow<'_, SHORTEST> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, lanes: impl Lanes) {
        let mut next = std::mem::take(&mut self.sweep.spare);
        next.clear();
        // A run is tested in one window, which should have room for it to move and to grow.
        let sample = &self.sweep.runs[..self.sweep.runs.len().min(8)];
        let columns: usize = sample.iter().map(|run| (run.last - run.first) as usize).sum();
        if 4 * columns <= BLOCK * sample.len() {
            self.advance::<1>(lanes, &mut next);
        } else if columns <= BLOCK * sample.len() {
            self.advance::<2>(lanes, &mut next);
        } else {
            self.advance::<4>(lanes, &mut next);
        }
        if SHORTEST {
            // Paths that parted and met again leave neighbours with the same starts.
            next.dedup_by(|right, left| {
                let joins = (left.last + 1 == right.first) & (left.latest == right.latest);
                if joins {
                    left.last = right.last;
                }
                joins
            });
        }
        self.sweep.spare = std::mem::replace(&mut self.sweep.runs, next);
    }
}

impl<const SHORTEST: bool> NextRow<'_, SHORTEST> {
    #[inline(always)]
    fn advance<const BLOCKS: usize>(&mut self, lanes: impl Lanes, next: &mut Vec<Run>) {
        let (FreeSpace { curves, limit, .. }, p) = (self.space, self.p);
        let (runs, window) = (&self.sweep.runs[..], BLOCKS * BLOCK);
        // Columns before this are done: a longest member's run swallows the runs that it reaches.
        let mut settled = 0;
        // Several runs may reach one stretch of near columns, whose end is then looked for once.
        let mut far = 0;
        for (index, run) in runs.iter().enumerate() {
            // A shortest member's run instead ends where the next begins, whose starts are later.
            let stop = match runs.get(index + 1) {
                Some(following) if SHORTEST => following.first as usize,
                _ => usize::MAX,
            };
            let moved = |first: usize, end: usize| {
                let last = (end.min(stop) as u32).wrapping_sub(1);
                Run { first: first as u32, last, latest: run.latest.min(last), ..*run }
            };
            let mut column = run.first as usize;
            let entries_end = (run.last as usize + 2).min(stop);
            if entries_end - column <= window {
                let near = u64::from(curves.near::<BLOCKS>(lanes, column, p, limit));
                let entries = (1 << (entries_end - column)) - 1;
                let survives = near & entries != 0;
                // The carry runs through the first stretch of near columns, to just beyond it.
                let carried = near + (near & near.wrapping_neg());
                let is_split = near & carried & entries != 0;
                let leaves_window = survives & (carried >> window != 0);
                if !(is_split | leaves_window | (!SHORTEST & (settled > column))) {
                    // Nearly always there is one run or none, and no branch has to guess which.
                    let end = column + carried.trailing_zeros() as usize;
                    next.push(moved(column + near.trailing_zeros() as usize, end));
                    next.truncate(next.len() - usize::from(!survives));
                    settled = std::hint::select_unpredictable(survives, end, settled);
                    continue;
                }
            }
            if !SHORTEST {
                column = column.max(settled);
            }
            self.sweep.steps += 3;
            while let Some(first) = curves.next_near(lanes, column..entries_end, p, limit) {
                if first >= far {
                    far = curves.next_far(lanes, first, p, limit);
                }
                next.push(moved(first, far));
                (settled, column) = (far, far);
            }
        }
    }
}
