//! The members that a centre could have, each with its exact distance.
//!
//! A sweep finds the passes along the centre. Each pass then fills one Fréchet table in which a
//! cell holds a value for each of several starts, so that vector lanes give them all at once.

use super::choices::Tariff;
use crate::cluster::job::{Job, Scratch};
use crate::cluster::tuning::*;
use crate::geometry::simd::{Instructions, Kernel, Lanes};
use crate::geometry::{Curves, Grids, Interval};
use crate::search::{FreeSpace, Members, Run};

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

    /// The offers of `centre`, by their last column: within the tariff's radius if it has one, and
    /// else within `radius`.
    pub fn offers(self, job: &Job, tariff: Tariff, centre: Interval, radius: f64) -> Vec<Offer> {
        let scratch = &mut *job.scratch();
        scratch.sweep.over(self.space(tariff.radius.unwrap_or(radius)), centre, Members::Longest);
        match tariff.radius {
            Some(radius) => unmeasured(scratch, radius, UNMEASURED_BOUNDARIES),

            None => measured::<BOUNDARIES>(scratch, self.curves, centre, radius),
        }
    }

    /// As [`Self::offers`], but with fewer for each pass. Under k-means the radius also shrinks until
    /// the passes have about `quota` vertices, so that the work does not grow with the density.
    pub fn few_offers(
        self,
        job: &Job,
        tariff: Tariff,
        centre: Interval,
        mut radius: f64,
        quota: f64,
    ) -> Vec<Offer> {
        let scratch = &mut *job.scratch();
        let mut sweep = |radius: f64| -> f64 {
            let runs = scratch.sweep.over(self.space(radius), centre, Members::Longest);
            passes(runs).map(|(starts, ends)| f64::from(ends.last + 1 - starts.first)).sum()
        };
        if let Some(radius) = tariff.radius {
            sweep(radius);
            return unmeasured(scratch, radius, FEW_UNMEASURED_BOUNDARIES);
        }
        // Passes grow with about the square of the radius, so a cheap sweep tells how far to look.
        if quota < PROBE_BELOW * self.curves.width() as f64 {
            let probe = radius * PROBE;
            radius = radius.min(probe * (quota / sweep(probe).max(1.0)).sqrt());
        }
        let vertices = sweep(radius);
        if vertices > OVER_QUOTA * quota {
            radius *= (quota / vertices).sqrt();
            sweep(radius);
        }

        measured::<FEW_BOUNDARIES>(scratch, self.curves, centre, radius)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub columns: Interval,
    pub distance: f64,
}

/// For each pass of a sweep's last row, where its members can start and where they can end.
fn passes(runs: &[Run]) -> impl Iterator<Item = (Interval, Interval)> {
    runs.chunk_by(|a, b| a.earliest == b.earliest).map(|pass| {
        let (first, last) = (pass[0], pass[pass.len() - 1]);
        (
            Interval::new(first.earliest, first.latest.max(last.latest)),
            Interval::new(first.first, last.last),
        )
    })
}

/// The offers of the sweep that `scratch` has just made over `centre`, with up to `LANES` starts
/// and as many ends for a pass.
fn measured<const LANES: usize>(
    scratch: &mut Scratch,
    curves: &Curves,
    centre: Interval,
    radius: f64,
) -> Vec<Offer> {
    // Only curves that wind through one place thousands of times reach this.
    let most_cells = 100 * curves.width() as u64 + 100_000;
    let mut table = Table::<LANES> {
        curves,
        centre,
        radius: radius.max(1e-150),
        column: Vec::new(),
        offers: Vec::new(),
        cells: 0,
    };
    for (starts, ends) in passes(scratch.sweep.runs()) {
        if starts.len() == 1 && centre.len() <= SHORT_CENTRE as u32 {
            table.add_from_one_start(starts.first, ends);
        } else {
            Instructions::best().run(Pass { table: &mut table, starts, ends, most_cells });
        }
    }
    scratch.steps += table.cells / 2 + table.offers.len() as u64;
    table.offers
}

/// As [`measured`], but far cheaper: it reads them off the sweep, and gives `radius` as the distance.
fn unmeasured(scratch: &mut Scratch, radius: f64, count: u32) -> Vec<Offer> {
    let mut offers = Vec::new();
    for run in scratch.sweep.runs() {
        let starts = boundaries(Interval::new(run.earliest, run.latest), count);
        for end in boundaries(Interval::new(run.first + 1, run.last + 1), count) {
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

struct Table<'a, const LANES: usize> {
    curves: &'a Curves,
    centre: Interval,
    radius: f64,
    /// For each row the distances from each start, squared, in units of the radius.
    column: Vec<[f32; LANES]>,
    offers: Vec<Offer>,
    cells: u64,
}

impl<const LANES: usize> Table<'_, LANES> {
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

struct Pass<'a, 'b, const LANES: usize> {
    table: &'b mut Table<'a, LANES>,
    starts: Interval,
    ends: Interval,
    most_cells: u64,
}

#[inline(always)]
fn combine<const LANES: usize>(
    a: [f32; LANES],
    b: [f32; LANES],
    pick_first: impl Fn(f32, f32) -> bool,
) -> [f32; LANES] {
    let mut cell = b;
    for lane in 0..LANES {
        cell[lane] = if pick_first(a[lane], b[lane]) { a[lane] } else { b[lane] };
    }
    cell
}

#[inline(always)]
fn is_live<const LANES: usize>(cell: &[f32; LANES]) -> bool {
    cell.iter().fold(false, |any, &value| any | (value <= 1.0))
}

impl<const LANES: usize> Kernel for Pass<'_, '_, LANES> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        let Table { curves, centre, radius, column, offers, cells } = self.table;
        let unreached = [f32::INFINITY; LANES];
        let mut starts = [u32::MAX; LANES];
        starts
            .iter_mut()
            .zip(boundaries(self.starts, LANES as u32))
            .for_each(|(lane, start)| *lane = start);
        let mut ends =
            boundaries(Interval::new(self.ends.first + 1, self.ends.last + 1), LANES as u32)
                .peekable();
        let rows = centre.len() as usize;
        column.resize(rows, unreached);
        let scale = (*radius * *radius).recip();
        // The rows of the previous column that are within the radius. All others are unreached.
        let mut live = 0..0;
        for j in self.starts.first..=self.ends.last {
            if *cells > self.most_cells {
                break;
            }
            let vertex = curves.point(j);
            let mut row = if j <= self.starts.last { 0 } else { live.start };
            let (from, mut corner, mut below) = (row, unreached, unreached);
            for lane in 0..LANES {
                corner[lane] = if starts[lane] == j { 0.0 } else { f32::INFINITY };
            }
            while row < rows && (row <= live.end || is_live(&below)) {
                let distance = (curves.point(centre.first + row as u32).squared_distance(vertex)
                    * scale) as f32;
                let left = column[row];
                let before = combine(combine(corner, left, |a, b| a < b), below, |a, b| a < b);
                below = combine([distance; LANES], before, |a, b| a > b);
                (column[row], corner, row) = (below, left, row + 1);
            }
            *cells += (row - from) as u64 + 6;
            live = from..row;
            while !live.is_empty() && !is_live(&column[live.end - 1]) {
                live.end -= 1;
                column[live.end] = unreached;
            }
            while !live.is_empty() && !is_live(&column[live.start]) {
                column[live.start] = unreached;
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
        column[live].fill(unreached);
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
            let scratch = &mut Scratch::default();
            scratch.sweep.over(FreeSpace::new(&curves, 3.0), centre, Members::Longest);
            let offers = measured::<BOUNDARIES>(scratch, &curves, centre, 3.0);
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
