//! Moves the runs of a sweep up one row. A cell is entered from below or diagonally, and from there
//! a run extends to the right.
//!
//! The columns of all runs are tested first. No branch then waits for a distance, and the processor
//! can fetch the columns of many runs at once.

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
        let Sweep { runs, windows, .. } = self.sweep;
        windows.resize(windows.len().max(runs.len()), 0);
        // A run is tested in one window, which should have room for it to move and to grow.
        let sample = &runs[..runs.len().min(8)];
        let columns: usize = sample.iter().map(|run| (run.last - run.first) as usize).sum();
        let window = if 4 * columns <= BLOCK * sample.len() {
            self.test::<1>(lanes)
        } else if columns <= BLOCK * sample.len() {
            self.test::<2>(lanes)
        } else if columns <= 3 * BLOCK * sample.len() {
            self.test::<4>(lanes)
        } else {
            0
        };
        self.advance(lanes, window);
    }
}

/// The next row, while it is written.
struct Written {
    /// Has room for one run for each that is still to be moved.
    runs: Vec<Run>,
    count: usize,
    /// Columns before this are done: a longest member's run swallows the runs that it reaches.
    settled: u32,
}

impl<const SHORTEST: bool> NextRow<'_, SHORTEST> {
    /// Tests a window from the first column of each run, and returns its width.
    #[inline(always)]
    fn test<const BLOCKS: usize>(&mut self, lanes: impl Lanes) -> u32 {
        let Sweep { runs, windows, .. } = self.sweep;
        let FreeSpace { curves, limit, .. } = self.space;
        let columns = curves.coordinates();
        for (near, run) in windows.iter_mut().zip(runs) {
            *near = columns.near::<BLOCKS>(lanes, run.first as usize, self.p, limit);
        }
        (BLOCKS * BLOCK) as u32
    }

    #[inline(always)]
    fn advance(self, lanes: impl Lanes, window: u32) {
        let Self { sweep, space: FreeSpace { curves, limit, .. }, p } = self;
        let mut next = Written { runs: std::mem::take(&mut sweep.spare), count: 0, settled: 0 };
        let runs = &sweep.runs[..];
        let windows = &sweep.windows[..];
        next.runs.resize(runs.len(), Run::default());
        // Several runs may reach one stretch of near columns, whose end is then looked for once.
        let mut index = 0;
        let mut far = 0;
        loop {
            index +=
                Self::move_within_windows(&runs[index..], &windows[index..], window, &mut next);
            let Some(&run) = runs.get(index) else { break };
            index += 1;
            let stop = Self::stop(runs.get(index));
            let entries_end = (run.last + 2).min(stop) as usize;
            let mut column = if SHORTEST { run.first } else { run.first.max(next.settled) };
            sweep.steps += 3;
            while let Some(first) = curves.next_near(lanes, column as usize..entries_end, p, limit)
            {
                if first >= far {
                    far = curves.next_far(lanes, first, p, limit);
                }
                if next.count + runs.len() - index == next.runs.len() {
                    next.runs.push(Run::default());
                }
                column = far as u32;
                next.runs[next.count] = moved(run, first as u32, column.min(stop));
                (next.count, next.settled) = (next.count + 1, column);
            }
        }
        next.runs.truncate(next.count);
        if SHORTEST {
            // Paths that parted and met again leave neighbours with the same starts.
            next.runs.dedup_by(|right, left| {
                let joins = (left.last + 1 == right.first) & (left.latest == right.latest);
                if joins {
                    left.last = right.last;
                }
                joins
            });
        }
        sweep.spare = std::mem::replace(&mut sweep.runs, next.runs);
    }

    /// A shortest member's run ends where the `following` one begins, whose starts are later.
    #[inline(always)]
    fn stop(following: Option<&Run>) -> u32 {
        following.filter(|_| SHORTEST).map_or(u32::MAX, |following| following.first)
    }

    /// Moves `runs` while each becomes one run or none, inside its window, and returns how many it
    /// moved. That is nearly all, and no branch has to guess which of them survive.
    #[inline(always)]
    fn move_within_windows(
        runs: &[Run],
        windows: &[u32],
        window: u32,
        next: &mut Written,
    ) -> usize {
        let written = &mut next.runs[..];
        let mut count = next.count;
        let mut settled = next.settled;
        let mut index = 0;
        let windows = &windows[..runs.len()];
        while let Some(&run) = runs.get(index) {
            let near = u64::from(windows[index]);
            let stop = Self::stop(runs.get(index + 1));
            let width = (run.last + 2).min(stop) - run.first;
            if width > window || !SHORTEST && settled > run.first {
                break;
            }
            let entered = near & ((1 << width) - 1);
            // The carry runs through the first stretch of near columns, to just beyond it.
            let carried = near + (entered & entered.wrapping_neg());
            // It must not split the run, nor leave the window.
            if carried & (entered | 1 << window) != 0 {
                break;
            }
            let end = run.first + (carried & !near).trailing_zeros();
            written[count] = moved(run, run.first + entered.trailing_zeros(), end.min(stop));
            count += usize::from(entered != 0);
            settled = std::hint::select_unpredictable(entered != 0, end, settled);
            index += 1;
        }
        (next.count, next.settled) = (count, settled);
        index
    }
}

/// `run` in the columns `first..end`.
#[inline(always)]
fn moved(run: Run, first: u32, end: u32) -> Run {
    Run { first, last: end - 1, latest: run.latest.min(end - 1), ..run }
}
