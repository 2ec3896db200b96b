//! The reachable part of the free space, one row at a time, held as runs.
//!
//! Row i belongs to vertex i of a centre. A cell is reachable if some subtrajectory that ends in
//! its column is within Δ of the centre so far. Only the first row needs an index: later rows test
//! the columns in and just after the runs of the row before.

use crate::geometry::simd::{Instructions, Kernel, Lanes};
use crate::geometry::{BLOCK, BlockSet, Curves, Grid, Interval, Point, squared_limit};

/// Columns tested at once when a run moves up a row.
const WINDOW: usize = 2 * BLOCK;
/// Where a query would read more than one entry in this many columns, scanning boxes is faster.
const CROWDED: usize = 12;

/// With this many rows and runs, it pays to look at the last row first.
const LONG_CENTRE: u32 = 24;
const MANY_RUNS: usize = 64;

/// Consecutive reachable cells. For each column `j` of `first..=last`, every subtrajectory that
/// starts in `earliest..=min(j, latest)` and ends at `j` is within Δ of the centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Run {
    pub first: u32,
    pub last: u32,
    pub earliest: u32,
    /// At most `last`.
    pub latest: u32,
}

/// Which starts a sweep keeps where two paths meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Members {
    /// The latest start: members are short, and as many as possible fit.
    Shortest,
    /// The earliest start: members cover as much as possible.
    Longest,
}

/// Curves with a distance threshold.
#[derive(Clone, Copy)]
pub struct FreeSpace<'a> {
    pub curves: &'a Curves,
    /// Δ, squared.
    pub limit: f64,
    grid: Option<&'a Grid>,
    /// The grid was built on the mirror image of `curves`.
    mirrored: bool,
}

impl<'a> FreeSpace<'a> {
    pub fn new(curves: &'a Curves, delta: f64) -> Self {
        Self { curves, limit: squared_limit(delta), grid: None, mirrored: false }
    }

    /// Speeds up first rows with a grid built on these curves, for at least this Δ.
    pub fn indexed(self, grid: &'a Grid) -> Self {
        Self { grid: Some(grid), ..self }
    }

    /// As [`Self::indexed`], if there is a grid.
    pub fn indexed_by(self, grid: Option<&'a Grid>) -> Self {
        Self { grid, ..self }
    }

    /// The same space over `mirror`, the mirror image of its curves.
    pub fn mirrored(self, mirror: &'a Curves) -> Self {
        Self { curves: mirror, mirrored: true, ..self }
    }
}

/// The current row, and space for the next.
#[derive(Default)]
pub struct Sweep {
    instructions: Instructions,
    runs: Vec<Run>,
    spare: Vec<Run>,
    block_set: BlockSet,
    blocks: Vec<u32>,
    /// Runs and blocks handled so far.
    pub steps: u64,
}

impl Sweep {
    #[cfg(test)]
    pub fn with(instructions: Instructions) -> Self {
        Self { instructions, ..Self::default() }
    }

    /// The current row, from left to right.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The current row, for a caller that keeps other starts than [`Members`] offers.
    pub fn runs_mut(&mut self) -> &mut [Run] {
        &mut self.runs
    }

    /// Begins a centre at `column`.
    pub fn start(&mut self, space: FreeSpace, column: u32) {
        self.start_at(space, space.curves.point(column));
    }

    /// Begins a centre at `p`, which need not be one of the columns.
    pub fn start_at(&mut self, space: FreeSpace, p: Point) {
        self.instructions.run(FirstRow { sweep: self, space, p });
    }

    /// Appends `column` to the centre.
    pub fn advance(&mut self, space: FreeSpace, column: u32, members: Members) {
        self.advance_to(space, space.curves.point(column), members);
    }

    /// Appends `p` to the centre.
    pub fn advance_to(&mut self, space: FreeSpace, p: Point, members: Members) {
        let instructions = self.instructions;
        self.steps += self.runs.len() as u64 + 1;
        match members {
            Members::Shortest => instructions.run(NextRow::<true> { sweep: self, space, p }),
            Members::Longest => instructions.run(NextRow::<false> { sweep: self, space, p }),
        }
    }

    /// Undoes the last [`Self::advance`], once.
    pub fn retreat(&mut self) {
        std::mem::swap(&mut self.runs, &mut self.spare);
    }

    /// Keeps up to so many `runs`, and so many of their `columns`.
    pub fn keep_first(&mut self, runs: usize, mut columns: u32) {
        self.runs.truncate(runs);
        self.runs.retain_mut(|run| {
            let kept = columns.min(run.last + 1 - run.first);
            columns -= kept;
            run.last = run.first + kept.max(1) - 1;
            run.latest = run.latest.min(run.last);
            kept > 0
        });
    }

    /// Forgets the runs whose members would all overlap `centre`, and any centre that holds it.
    pub fn exclude(&mut self, centre: Interval) {
        let from = self.runs.partition_point(|run| run.first < centre.first);
        let count = self.runs[from..].partition_point(|run| run.latest <= centre.last);
        self.runs.drain(from..from + count);
    }

    /// Begins a centre at the start of `centre`, but only with the runs that could follow it to its
    /// end: those whose curve comes near that later on.
    pub fn start_towards(&mut self, space: FreeSpace, centre: Interval) {
        self.start(space, centre.first);
        if centre.len() < LONG_CENTRE || self.runs.len() < MANY_RUNS {
            return;
        }
        std::mem::swap(&mut self.runs, &mut self.spare);
        self.start(space, centre.last);
        let mut ends = self.runs.iter().peekable();
        self.spare.retain(|run| {
            while ends.next_if(|end| end.last < run.first).is_some() {}
            ends.peek().is_some_and(|end| {
                end.first <= run.last || space.curves.holds(Interval::new(run.last, end.first))
            })
        });
        std::mem::swap(&mut self.runs, &mut self.spare);
    }

    /// The last row of `centre`, as far as it can give other members.
    pub fn over(&mut self, space: FreeSpace, centre: Interval, members: Members) -> &[Run] {
        self.start_towards(space, centre);
        self.exclude(centre);
        for column in centre.first + 1..=centre.last {
            if self.runs.is_empty() {
                break;
            }
            self.advance(space, column, members);
            if (column - centre.first).is_multiple_of(16) {
                self.exclude(centre);
            }
        }
        &self.runs
    }
}

struct FirstRow<'a> {
    sweep: &'a mut Sweep,
    space: FreeSpace<'a>,
    p: Point,
}

impl Kernel for FirstRow<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes) {
        let Self { sweep, space: FreeSpace { curves, limit, grid, mirrored }, p } = self;
        let runs = &mut sweep.runs;
        runs.clear();
        let free = |first: u32, last: u32| Run { first, last, earliest: first, latest: last };

        let Some(grid) = grid.filter(|grid| grid.population(p) * CROWDED < curves.width()) else {
            let (mut column, end) = (0, curves.width() - Curves::MARGIN);
            while let Some(first) = curves.next_near(lanes, column..end, p, limit) {
                column = curves.next_far(lanes, first, p, limit);
                runs.push(free(first as u32, column as u32 - 1));
            }
            sweep.steps += (2 * runs.len() + curves.width() / 48) as u64;
            return;
        };

        let last_block = (curves.width() / BLOCK - 1) as u32;
        sweep.block_set.reserve(curves.width() / BLOCK);
        grid.visit(p, |block| {
            sweep.block_set.insert(if mirrored { last_block - block } else { block });
        });
        sweep.block_set.drain_into(&mut sweep.blocks);
        sweep.steps += sweep.blocks.len() as u64 + 8;
        for &block in &sweep.blocks {
            let base = block * BLOCK as u32;
            let mut near = curves.near::<1>(lanes, base as usize, p, limit);
            while near != 0 {
                let cleared = near + (near & near.wrapping_neg());
                let (first, last) =
                    (base + near.trailing_zeros(), base + cleared.trailing_zeros() - 1);
                near &= cleared;
                match runs.last_mut() {
                    Some(run) if run.last + 1 == first => *run = free(run.first, last),
                    _ => runs.push(free(first, last)),
                }
            }
        }
    }
}

struct NextRow<'a, const SHORTEST: bool> {
    sweep: &'a mut Sweep,
    space: FreeSpace<'a>,
    p: Point,
}

impl<const SHORTEST: bool> Kernel for NextRow<'_, SHORTEST> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes) {
        let Self { sweep, space: FreeSpace { curves, limit, .. }, p } = self;
        let mut next = std::mem::take(&mut sweep.spare);
        next.clear();
        // Columns before this are done: a longest member's run swallows the runs that it reaches.
        let mut settled = 0;
        // Several runs may reach one stretch of near columns, whose end is then looked for once.
        let mut far = 0;
        for (index, run) in sweep.runs.iter().enumerate() {
            // A shortest member's run instead ends where the next begins, whose starts are later.
            let stop = match sweep.runs.get(index + 1) {
                Some(following) if SHORTEST => following.first as usize,
                _ => usize::MAX,
            };
            // A cell is entered from below or diagonally, and then extends to the right.
            let entries_end = (run.last as usize + 2).min(stop);
            let mut column = run.first as usize;
            if !SHORTEST && settled > column {
                // Kept a branch: as a conditional move it would chain every load to the last.
                column = std::hint::black_box(settled);
            }
            let mut keep = |first: usize, end: usize| {
                let (first, last) = (first as u32, end.min(stop) as u32 - 1);
                next.push(Run {
                    first,
                    last,
                    earliest: run.earliest,
                    latest: run.latest.min(last),
                });
            };
            if column >= entries_end {
                continue;
            }
            if entries_end - column <= WINDOW {
                let mut near = curves.near::<2>(lanes, column, p, limit);
                let entries = (1 << (entries_end - column)) - 1;
                while near & entries != 0 {
                    let cleared = near + (near & near.wrapping_neg());
                    settled = column + cleared.trailing_zeros() as usize;
                    if cleared >> WINDOW != 0 {
                        if settled >= far {
                            far = curves.next_far(lanes, settled, p, limit);
                        }
                        settled = far;
                    }
                    keep(column + near.trailing_zeros() as usize, settled);
                    near &= cleared;
                }
            } else {
                sweep.steps += 3;
                while let Some(first) = curves.next_near(lanes, column..entries_end, p, limit) {
                    if first >= far {
                        far = curves.next_far(lanes, first, p, limit);
                    }
                    settled = far;
                    keep(first, settled);
                    column = settled;
                }
            }
        }
        if SHORTEST {
            // Paths that parted and met again leave neighbours with the same starts.
            next.dedup_by(|right, left| {
                let joins = left.last + 1 == right.first && left.latest == right.latest;
                if joins {
                    left.last = right.last;
                }
                joins
            });
        }
        sweep.spare = std::mem::replace(&mut sweep.runs, next);
    }
}
