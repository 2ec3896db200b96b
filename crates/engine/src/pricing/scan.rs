//! The profits of all centres that start at given vertices of one trajectory.
//!
//! One Fréchet table for a centre's start and a member's start serves all their ends. Sixteen
//! starts of centres share a table, a lane each, and only the band of rows in which a member could
//! still pay is filled. At worst all starts take O(n²·L²) time for trajectories of L vertices.

use super::lanes::{Cell, LANES};
use super::pair::{Pair, neighbours};
use super::units::{Prices, Problem, UNAFFORDABLE};
use crate::geometry::simd::{Instructions, Kernel, Lanes};
use std::ops::Range;

/// The work for a vertex of a centre's trajectory and one of another, before any table is filled.
pub const WORK_A_PAIR: u64 = 4;
/// One table of a long trajectory can take seconds, so after this much work it asks whether to go on.
const WORK_BETWEEN_REPORTS: u64 = 1 << 20;

/// Reusable space.
#[derive(Default)]
pub struct Scan {
    pub instructions: Instructions,
    pair: Pair,
    table: Table,
}

/// Which centres to price: the prefixes of each of `longest`, which are sorted and lie in the
/// trajectory number `own`.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub problem: &'a Problem<'a>,
    pub prices: &'a Prices,
    pub own: usize,
    pub longest: &'a [Range<usize>],
    /// Members start only at multiples of this in their trajectory. Above 1, profits may be too low.
    pub member_stride: usize,
    /// Is told of the work as it is done, and answers whether to go on.
    pub go_on: &'a (dyn Fn(u64) -> bool + Sync),
}

impl Scan {
    /// For each of the task's centres the profits of its prefixes, shortest first. `None` if it
    /// was told to stop.
    pub fn profits(&mut self, task: Task) -> Option<Vec<Vec<i64>>> {
        self.instructions.run(ScanKernel { scan: self, task })
    }
}

struct ScanKernel<'a> {
    scan: &'a mut Scan,
    task: Task<'a>,
}

impl Kernel for ScanKernel<'_> {
    type Output = Option<Vec<Vec<i64>>>;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Self::Output {
        let Task { problem, prices, own, longest, member_stride, go_on } = self.task;
        let Scan { pair, table, .. } = self.scan;
        let alone = |centre: &Range<usize>| -> Vec<i64> {
            centre.clone().map(|last| prices.of(centre.start..last + 1) - problem.cluster).collect()
        };
        let mut profits: Vec<_> = longest.iter().map(alone).collect();
        let whole = problem.trajectories[own].clone();
        table.work = problem.trajectories.len() as u64;
        for other in neighbours(problem, prices, own) {
            table.work += WORK_A_PAIR * (whole.len() * other.len()) as u64;
            if pair.fill(problem, prices, whole.clone(), other.clone()) {
                for (centres, profits) in longest.chunks(LANES).zip(profits.chunks_mut(LANES)) {
                    let mut starts = Cell::all(-1);
                    for (start, centre) in starts.0.iter_mut().zip(centres) {
                        *start = (centre.start - whole.start) as i32;
                    }
                    let end = centres.iter().map(|centre| centre.end).max().unwrap_or(0);
                    let rows = starts.0[0] as usize..end - whole.start;
                    let is_reached = match other == whole {
                        true => table.fill::<true>(pair, starts, rows, member_stride, go_on)?,
                        false => table.fill::<false>(pair, starts, rows, member_stride, go_on)?,
                    };
                    for (lane, profits) in profits.iter_mut().enumerate().filter(|_| is_reached) {
                        let gains = table.best[starts.0[lane] as usize..].iter();
                        profits
                            .iter_mut()
                            .zip(gains)
                            .for_each(|(sum, gain)| *sum += i64::from(gain.0[lane]));
                    }
                    go_on(std::mem::take(&mut table.work)).then_some(())?;
                }
            }
        }
        go_on(table.work).then_some(profits)
    }
}

#[derive(Default)]
struct Table {
    /// By row: the costs in the table's current column. Unreached outside the band.
    column: Vec<Cell>,
    /// By row: the most that members before the current start make for the centres that end there.
    best: Vec<Cell>,
    /// By column and row: the same, of members whose last ends in that column. Zero outside `used`.
    ending: Vec<Cell>,
    used: Vec<Range<usize>>,
    work: u64,
}

impl Table {
    /// Leaves in `best` what all members in the pair's other trajectory make, unless it returns
    /// false because none can pay. With `OWN` that is the centres' own trajectory. `None` if it was
    /// told to stop.
    #[inline(always)]
    fn fill<const OWN: bool>(
        &mut self,
        pair: &Pair,
        starts: Cell,
        rows: Range<usize>,
        member_stride: usize,
        go_on: &dyn Fn(u64) -> bool,
    ) -> Option<bool> {
        // After a stop the loop still runs to its end, which leaves `ending` clean for the next table.
        let height = rows.end;
        let mut is_reached = false;
        let mut goes_on = true;
        for first in 0..pair.columns() {
            let hopes = pair.hopes(first);
            let is_hopeful = |row: &i32| *row >= 0 && hopes[*row as usize] > pair.before[first];
            let mut hopeful = starts.0.iter().copied().filter(is_hopeful);
            if goes_on
                && first.is_multiple_of(member_stride)
                && let Some(lowest) = hopeful.next()
            {
                if !std::mem::replace(&mut is_reached, true) {
                    self.prepare(height, pair.columns());
                }
                let entries = lowest as usize..hopeful.next_back().unwrap_or(lowest) as usize + 1;
                self.add_members::<OWN>(pair, starts, first, entries, height);
                goes_on = self.work < WORK_BETWEEN_REPORTS || go_on(std::mem::take(&mut self.work));
            }
            if is_reached {
                for row in std::mem::take(&mut self.used[first]) {
                    let ending =
                        std::mem::replace(&mut self.ending[first * height + row], Cell::ZERO);
                    self.best[row] = self.best[row].max(ending);
                }
            }
        }
        self.work += 4 * pair.columns() as u64;
        goes_on.then_some(is_reached)
    }

    #[inline(always)]
    fn prepare(&mut self, rows: usize, columns: usize) {
        self.best.clear();
        self.best.resize(rows, Cell::ZERO);
        self.column.resize(self.column.len().max(rows), Cell::UNREACHED);
        self.ending.resize(self.ending.len().max(rows * columns), Cell::ZERO);
        self.used.resize(self.used.len().max(columns), 0..0);
        self.work += (LANES * rows) as u64;
    }

    /// The members that start in column `first`, for the centres that start in the rows `entries`.
    #[inline(always)]
    fn add_members<const OWN: bool>(
        &mut self,
        pair: &Pair,
        starts: Cell,
        first: usize,
        entries: Range<usize>,
        height: usize,
    ) {
        let paid = pair.before[first];
        let affordable = pair.before[pair.columns()] - paid;
        let column = &mut self.column[..height];
        let best = &self.best[..height];
        let mut band = entries;
        for last in first..pair.columns() {
            let costs = &pair.costs(last)[..height];
            let hopes = &pair.hopes(last)[..height];
            let ending = &mut self.ending[last * height..][..height];
            let worth = Cell::all(pair.before[last + 1] - paid);
            let if_before =
                starts.with(
                    worth,
                    |start, worth| if (last as i32) < start { worth } else { -UNAFFORDABLE },
                );
            let mut ends = Ends { costs, best, ending, worth, if_before, first };
            let mut corner = Cell::UNREACHED;
            let mut below = Cell::UNREACHED;
            if last == first {
                for row in band.clone() {
                    below = ends.fill::<OWN>(row, below.min(starts.entering_at(row)));
                    column[row] = below;
                }
            } else {
                for (row, left) in band.clone().zip(&mut column[band.clone()]) {
                    below = ends.fill::<OWN>(row, below.min(corner.min(*left)));
                    corner = std::mem::replace(left, below);
                }
            }
            below = below.min(corner);
            while band.end < height && hopes[band.end] > paid && below.any_below(affordable) {
                below = ends.fill::<OWN>(band.end, below);
                column[band.end] = below;
                band.end += 1;
            }
            let used = &mut self.used[last];
            *used = if used.start == used.end {
                band.clone()
            } else {
                used.start.min(band.start)..used.end.max(band.end)
            };
            self.work += band.len() as u64 + 12;

            let is_live = |row: usize, cost: Cell| hopes[row] > paid && cost.any_below(affordable);
            while !band.is_empty() && !is_live(band.start, column[band.start]) {
                column[band.start] = Cell::UNREACHED;
                band.start += 1;
            }
            while !band.is_empty() && !is_live(band.end - 1, column[band.end - 1]) {
                band.end -= 1;
                column[band.end] = Cell::UNREACHED;
            }
            if band.is_empty() {
                break;
            }
        }
        column[band].fill(Cell::UNREACHED);
    }
}

/// One column of a table, and the members that end in it.
struct Ends<'a> {
    costs: &'a [i32],
    best: &'a [Cell],
    ending: &'a mut [Cell],
    /// The price of the member.
    worth: Cell,
    /// The same in the lanes whose centre starts after it, for a member that must avoid its centre.
    if_before: Cell,
    /// The member's first column.
    first: usize,
}

impl Ends<'_> {
    /// The cost of the cell in `row`, which is entered at the cost `from`.
    #[inline(always)]
    fn fill<const OWN: bool>(&mut self, row: usize, from: Cell) -> Cell {
        let cost = from.max(Cell::all(self.costs[row]));
        let worth = if OWN && self.first <= row { self.if_before } else { self.worth };
        let total = self.best[row].with(worth, i32::wrapping_add).with(cost, i32::wrapping_sub);
        self.ending[row] = self.ending[row].max(total);
        cost
    }
}
