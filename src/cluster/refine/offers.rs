//! The members that a centre could have, each with its exact distance.
//!
//! A sweep finds the passes along the centre. Each pass then fills one Fréchet table in which a
//! cell holds a value for each of several starts, so that vector lanes give them all at once.

use super::choices::Tariff;
use crate::cluster::job::{Job, Scratch};
use crate::geometry::simd::{Instructions, Kernel, Lanes};
use crate::geometry::{Curves, Grids, Interval};
use crate::search::{FreeSpace, Members};

/// The most starts, and the most ends, that are tried for one pass.
const CHOICES: usize = 16;
/// The same for offers without distances, which cost less.
const PLAIN_CHOICES: u32 = 20;
/// Distances from each start, squared, in units of the radius.
type Cell = [f32; CHOICES];
const UNREACHED: Cell = [f32::INFINITY; CHOICES];

/// Up to this many vertices, a centre's table for a single start fits on the stack.
const SHORT_CENTRE: usize = 12;

/// The curves that are searched, with their index.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub curves: &'a Curves,
    pub grids: &'a Grids,
}

impl<'a> Ground<'a> {
    pub fn space(self, radius: f64) -> FreeSpace<'a> {
        FreeSpace::new(self.curves, radius).indexed_by(self.grids.for_radius(self.curves, radius))
    }

    /// The offers of `centre`: within the tariff's radius if it has one, and else within `radius`.
    pub fn offers(self, job: &Job, tariff: Tariff, centre: Interval, radius: f64) -> Vec<Offer> {
        match tariff.radius {
            Some(radius) => offers_within(&mut job.scratch(), self, centre, radius),
            None => offers(
                &mut job.scratch(),
                self,
                centre,
                radius,
                100 * self.curves.width() as u64 + 100_000,
            ),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub columns: Interval,
    pub distance: f64,
}

/// The offers within `radius` of `centre`, by their last column. Gives up with what it has once it
/// has filled `most_cells`.
pub fn offers(
    scratch: &mut Scratch,
    ground: Ground,
    centre: Interval,
    radius: f64,
    most_cells: u64,
) -> Vec<Offer> {
    let (curves, radius) = (ground.curves, radius.max(1e-150));
    let runs = scratch.sweep.over(ground.space(radius), centre, Members::Longest);
    let mut table =
        Table { curves, centre, radius, column: Vec::new(), offers: Vec::new(), cells: 0 };
    for pass in runs.chunk_by(|a, b| a.earliest == b.earliest) {
        let (first, last) = (pass[0], pass[pass.len() - 1]);
        let starts = Interval::new(first.earliest, first.latest.max(last.latest));
        let ends = Interval::new(first.first, last.last);
        if starts.len() == 1 && centre.len() <= SHORT_CENTRE as u32 {
            table.add_from_one_start(starts.first, ends);
        } else {
            Instructions::best().run(Pass { table: &mut table, starts, ends, most_cells });
        }
    }
    scratch.steps += table.cells / 2 + table.offers.len() as u64;
    table.offers
}

/// As [`offers`], but far cheaper: it reads them off the sweep, and gives `radius` as the distance.
pub fn offers_within(
    scratch: &mut Scratch,
    ground: Ground,
    centre: Interval,
    radius: f64,
) -> Vec<Offer> {
    let mut offers = Vec::new();
    for run in scratch.sweep.over(ground.space(radius), centre, Members::Longest) {
        let starts = boundaries(Interval::new(run.earliest, run.latest), PLAIN_CHOICES);
        for end in boundaries(Interval::new(run.first + 1, run.last + 1), PLAIN_CHOICES) {
            let offer = |start| Offer { columns: Interval::new(start, end - 1), distance: radius };
            offers.extend(starts.clone().take_while(|&start| start < end).map(offer));
        }
    }
    scratch.steps += offers.len() as u64;
    offers
}

/// At most `count` boundaries in `range`: its two ends, and multiples of a power of two, so
/// that one member can begin where another ends.
fn boundaries(range: Interval, count: u32) -> impl Iterator<Item = u32> + Clone {
    let stride = range.len().div_ceil(count - 2).next_power_of_two();
    let inner = ((range.first + 1).next_multiple_of(stride)..range.last).step_by(stride as usize);
    [range.first].into_iter().chain(inner).chain((range.len() > 1).then_some(range.last))
}

struct Table<'a> {
    curves: &'a Curves,
    centre: Interval,
    radius: f64,
    column: Vec<Cell>,
    offers: Vec<Offer>,
    cells: u64,
}

impl Table<'_> {
    /// On sparsely sampled data most passes have one start, and lanes for more would be wasted.
    fn add_from_one_start(&mut self, start: u32, ends: Interval) {
        let mut column = [f64::INFINITY; SHORT_CENTRE];
        let (limit, last_row) = (self.radius * self.radius, self.centre.len() as usize - 1);
        for j in start..=ends.last {
            let (vertex, mut below) = (self.curves.point(j), f64::INFINITY);
            let mut corner = if j == start { 0.0 } else { f64::INFINITY };
            for (left, row) in column.iter_mut().zip(self.curves.points(self.centre)) {
                below = row.squared_distance(vertex).max(corner.min(*left).min(below));
                corner = std::mem::replace(left, below);
            }
            if j >= ends.first && column[last_row] <= limit {
                self.offers.push(Offer {
                    columns: Interval::new(start, j),
                    distance: column[last_row].sqrt(),
                });
            }
        }
        self.cells += u64::from((ends.last + 1 - start) * self.centre.len());
    }
}

struct Pass<'a, 'b> {
    table: &'b mut Table<'a>,
    starts: Interval,
    ends: Interval,
    most_cells: u64,
}

#[inline(always)]
fn combine(a: Cell, b: Cell, pick_first: impl Fn(f32, f32) -> bool) -> Cell {
    let mut cell = b;
    for lane in 0..CHOICES {
        cell[lane] = if pick_first(a[lane], b[lane]) { a[lane] } else { b[lane] };
    }
    cell
}

#[inline(always)]
fn is_live(cell: &Cell) -> bool {
    cell.iter().fold(false, |any, &value| any | (value <= 1.0))
}

impl Kernel for Pass<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        let Table { curves, centre, radius, column, offers, cells } = self.table;
        let mut starts = [u32::MAX; CHOICES];
        starts
            .iter_mut()
            .zip(boundaries(self.starts, CHOICES as u32))
            .for_each(|(lane, start)| *lane = start);
        let mut ends =
            boundaries(Interval::new(self.ends.first + 1, self.ends.last + 1), CHOICES as u32)
                .peekable();
        let rows = centre.len() as usize;
        column.resize(rows, UNREACHED);
        let scale = (*radius * *radius).recip();
        // The rows of the previous column that are within the radius. All others are unreached.
        let mut live = 0..0;
        for j in self.starts.first..=self.ends.last {
            if *cells > self.most_cells {
                break;
            }
            let vertex = curves.point(j);
            let mut row = if j <= self.starts.last { 0 } else { live.start };
            let (from, mut corner, mut below) = (row, UNREACHED, UNREACHED);
            for lane in 0..CHOICES {
                corner[lane] = if starts[lane] == j { 0.0 } else { f32::INFINITY };
            }
            while row < rows && (row <= live.end || is_live(&below)) {
                let distance = (curves.point(centre.first + row as u32).squared_distance(vertex)
                    * scale) as f32;
                let left = column[row];
                let before = combine(combine(corner, left, |a, b| a < b), below, |a, b| a < b);
                below = combine([distance; CHOICES], before, |a, b| a > b);
                (column[row], corner, row) = (below, left, row + 1);
            }
            *cells += (row - from) as u64 + 6;
            live = from..row;
            while !live.is_empty() && !is_live(&column[live.end - 1]) {
                live.end -= 1;
                column[live.end] = UNREACHED;
            }
            while !live.is_empty() && !is_live(&column[live.start]) {
                column[live.start] = UNREACHED;
                live.start += 1;
            }
            if ends.next_if_eq(&(j + 1)).is_some() {
                for (&start, &value) in
                    starts.iter().zip(&column[rows - 1]).filter(|lane| *lane.1 <= 1.0)
                {
                    let distance = f64::from(value.sqrt()) * *radius;
                    offers.push(Offer { columns: Interval::new(start, j), distance });
                }
            }
        }
        column[live].fill(UNREACHED);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lattice_data, plain_frechet, seeds};

    #[test]
    fn offers_are_in_order_and_have_their_true_distances() {
        let mut checked = 0;
        for mut random in seeds(60) {
            let curves = Curves::of(&lattice_data(&mut random, 5, 70, 6));
            let first = curves.trajectories()[0];
            let centre = Interval::new(first.first, first.last.min(first.first + 7));
            let points = |range| curves.points(range).collect::<Vec<_>>();
            let offers = offers(
                &mut Scratch::default(),
                Ground { curves: &curves, grids: &Grids::new(&curves) },
                centre,
                3.0,
                u64::MAX,
            );
            assert!(offers.is_sorted_by_key(|offer| offer.columns.last));
            for offer in offers {
                let expected = plain_frechet(&points(centre), &points(offer.columns));
                assert!((offer.distance - expected).abs() < 1e-5, "{offer:?} is at {expected}");
                checked += 1;
            }
        }
        assert!(checked > 500);
    }
}
