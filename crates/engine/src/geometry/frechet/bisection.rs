//! The distance between curves whose table is too large to fill: at most 64 decisions, each of
//! which walks the free space as runs and skips their insides by bounding boxes.

use super::obstacles::Known;
use crate::geometry::simd::{Instructions, Kernel, Lanes};
use crate::geometry::{Curves, Point};
use std::ops::Range;

/// `None` if one decision meets more than `most_runs`.
pub fn squared_distance(p: &[Point], q: &[Point], known: &Known, most_runs: usize) -> Option<f64> {
    let columns = Curves::from_pieces([q].into_iter(), q.len() + 1);
    // Squares sort as their bits do.
    let mut low = known.at_least.to_bits();
    let mut high = known.at_most.to_bits();
    let mut guess = low;
    while low < high {
        let limit = f64::from_bits(guess);
        if Instructions::best().run(Decision { p, columns: &columns, limit, most_runs })? {
            high = guess;
        } else {
            low = guess + 1;
        }
        guess = low.midpoint(high);
    }
    Some(f64::from_bits(high))
}

struct Decision<'a> {
    p: &'a [Point],
    columns: &'a Curves,
    limit: f64,
    most_runs: usize,
}

impl Kernel for Decision<'_> {
    type Output = Option<bool>;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Option<bool> {
        let Self { p, columns, limit, mut most_runs } = self;
        let whole = columns.trajectories()[0].indices();
        // An empty run, from which only the first column can be entered.
        let mut runs = vec![Range { start: whole.start, end: whole.start }];
        let mut next = Vec::new();
        for &vertex in p {
            let mut settled = 0;
            for run in runs.drain(..) {
                while let Some(first) =
                    columns.next_near(lanes, run.start.max(settled)..run.end + 1, vertex, limit)
                {
                    settled = columns.next_far(lanes, first, vertex, limit);
                    next.push(first..settled);
                }
            }
            if next.is_empty() {
                return Some(false);
            }
            most_runs = most_runs.checked_sub(next.len())?;
            std::mem::swap(&mut runs, &mut next);
        }
        Some(runs.last().is_some_and(|run| run.end == whole.end))
    }
}
