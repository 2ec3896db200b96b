//! The discrete Fréchet distance, by Eiter and Mannila's table.
//!
//! Long curves fill the table by anti-diagonals, whose cells are independent and so vectorise,
//! and only within the band that a known upper bound leaves. Memory is linear.

mod bisection;
mod hull;
mod obstacles;
mod starts;

pub use hull::corners as hull_corners;
pub use starts::{STARTS, StartsTable};

use super::Point;
use super::simd::{Instructions, Kernel, Lanes};

/// A table of fewer cells than this is filled row by row, which is faster there.
const SMALL_TABLE: usize = 400;
/// So is one in which a curve has fewer vertices than this.
const SHORT_CURVE: usize = 6;
/// If the band of reachable cells is on average wider than this many cells, bisection is faster.
const WIDEST_BAND: u64 = 4000;
/// Over all the decisions of a bisection, one run takes as long as this many cells.
const CELLS_A_RUN: usize = 1000;
/// Curves that are long enough for bisection look for an obstacle, which bounds their distance from
/// below, once the band is this many cells wide.
const WIDE_BAND: u64 = 300;
/// After this many distances from one centre to single vertices, its hull is worth building.
const HULL_AFTER: u32 = 200;

/// The discrete Fréchet distance between two curves; infinite if either is empty, and NaN if a
/// coordinate is NaN or infinite.
///
/// Takes O(|p|·|q|) time at worst. Direction matters:
///
/// ```
/// # use subtraj_engine as subtraj;
/// use subtraj::{Point, frechet};
///
/// let there = [Point::new(0.0, 0.0), Point::new(3.0, 4.0)];
/// let back = [there[1], there[0]];
/// assert_eq!(frechet(&there, &there), 0.0);
/// assert_eq!(frechet(&there, &back), 5.0);
/// assert!(frechet(&there, &[Point::new(f64::NAN, 0.0)]).is_nan());
/// ```
pub fn frechet(p: &[Point], q: &[Point]) -> f64 {
    if p.iter().chain(q).any(|point| !(point.x.is_finite() && point.y.is_finite())) {
        return f64::NAN;
    }
    FrechetTable::default().between(p, q)
}

/// Reusable space for the table.
#[derive(Default)]
pub struct FrechetTable {
    instructions: Instructions,
    p: Coordinates,
    /// Reversed, so that both curves are read forwards along an anti-diagonal.
    q: Coordinates,
    /// Distances from `p` to single vertices so far, and once there are many, its hull.
    vertices_measured: u32,
    hull: Coordinates,
    diagonals: [Vec<f64>; 3],
    /// Cells filled so far.
    pub cells: u64,
}

#[derive(Default)]
struct Coordinates {
    xs: Vec<f64>,
    ys: Vec<f64>,
}

impl Coordinates {
    /// Repeats of a vertex never change the distance, so they are dropped.
    fn load(&mut self, points: impl Iterator<Item = Point>) {
        self.xs.clear();
        self.ys.clear();
        let mut previous = None;
        for point in points.filter(|&point| previous.replace(point) != Some(point)) {
            self.xs.push(point.x);
            self.ys.push(point.y);
        }
    }

    #[inline(always)]
    fn points(&self) -> impl DoubleEndedIterator<Item = Point> {
        self.xs.iter().zip(&self.ys).map(|(&x, &y)| Point::new(x, y))
    }

    fn len(&self) -> usize {
        self.xs.len()
    }

    #[inline(always)]
    fn at(&self, index: usize) -> Point {
        Point::new(self.xs[index], self.ys[index])
    }
}

// `f64::min` and `f64::max` pay for NaN rules, and no cell is NaN.
#[inline(always)]
fn lower(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl FrechetTable {
    pub fn between(&mut self, p: &[Point], q: &[Point]) -> f64 {
        self.set_centre(p.iter().copied());
        self.distance_to(q.iter().copied(), f64::INFINITY)
    }

    /// Fixes the curve that [`Self::distance_to`] measures from.
    pub fn set_centre(&mut self, p: impl Iterator<Item = Point>) {
        self.p.load(p);
        self.vertices_measured = 0;
    }

    /// The distance to `q`, whose square must be known not to exceed `limit`.
    pub fn distance_to(&mut self, q: impl DoubleEndedIterator<Item = Point>, limit: f64) -> f64 {
        self.q.load(q.rev());
        let n = self.p.len();
        let m = self.q.len();
        if n == 0 || m == 0 {
            return f64::INFINITY;
        }
        if m == 1 && n > SHORT_CURVE {
            return self.farthest_from(self.q.at(0)).sqrt();
        }
        if n * m <= SMALL_TABLE || n.min(m) <= SHORT_CURVE {
            return self.by_rows().sqrt();
        }
        let limit = limit.min(self.greedy_walk());
        if limit <= self.cell(0, 0).max(self.cell(n - 1, m - 1)) {
            return limit.sqrt();
        }
        let width = if n.min(m) as u64 > WIDEST_BAND { WIDE_BAND } else { WIDEST_BAND };
        self.within_band(limit, width).unwrap_or_else(|| self.beyond_band(limit)).sqrt()
    }

    /// The squared distance, unless the cells within `limit` form a band of more than this `width`.
    fn within_band(&mut self, limit: f64, width: u64) -> Option<f64> {
        self.instructions.run(ByDiagonals { table: self, limit, width })
    }

    fn beyond_band(&mut self, limit: f64) -> f64 {
        let p: Vec<Point> = self.p.points().collect();
        let q: Vec<Point> = self.q.points().rev().collect();
        let known = obstacles::narrowed(&p, &q, limit);
        if known.at_most <= known.at_least {
            return known.at_most;
        }
        // Where both curves jitter, their free space is in so many runs that the whole table is faster.
        let most_runs = p.len() * q.len() / CELLS_A_RUN;
        self.within_band(known.at_most, WIDEST_BAND)
            .or_else(|| bisection::squared_distance(&p, &q, &known, most_runs))
            .or_else(|| self.within_band(known.at_most, u64::from(u32::MAX)))
            .expect("no band is wider than the table")
    }

    fn farthest_from(&mut self, from: Point) -> f64 {
        self.vertices_measured += 1;
        if self.vertices_measured == HULL_AFTER {
            self.hull.load(hull::corners(self.p.points().collect()).into_iter());
        }
        let curve = if self.vertices_measured < HULL_AFTER { &self.p } else { &self.hull };
        self.cells += curve.len() as u64;
        self.instructions.run(Farthest { curve, from })
    }

    #[inline(always)]
    fn cell(&self, i: usize, j: usize) -> f64 {
        self.p.at(i).squared_distance(self.q.at(self.q.len() - 1 - j))
    }

    /// An upper bound: the walk that always takes the nearest next pair.
    fn greedy_walk(&self) -> f64 {
        let last_i = self.p.len() - 1;
        let last_j = self.q.len() - 1;
        let mut i = 0;
        let mut j = 0;
        let mut worst = self.cell(0, 0);
        while i < last_i || j < last_j {
            let next_i = (i + 1).min(last_i);
            let next_j = (j + 1).min(last_j);
            let mut step = (next_i, next_j, self.cell(next_i, next_j));
            if i < last_i && j < last_j {
                for (i, j) in [(next_i, j), (i, next_j)] {
                    let distance = self.cell(i, j);
                    step = if distance < step.2 { (i, j, distance) } else { step };
                }
            }
            (i, j, worst) = (step.0, step.1, higher(worst, step.2));
        }
        worst
    }

    fn by_rows(&mut self) -> f64 {
        let row = &mut self.diagonals[0];
        row.clear();
        row.resize(self.p.len(), f64::INFINITY);
        let mut corner = 0.0;
        for j in (0..self.q.len()).rev() {
            let vertex = self.q.at(j);
            let mut left = f64::INFINITY;
            for ((above, &x), &y) in row.iter_mut().zip(&self.p.xs).zip(&self.p.ys) {
                let distance = Point::new(x, y).squared_distance(vertex);
                left = higher(distance, lower(left, lower(corner, *above)));
                corner = std::mem::replace(above, left);
            }
            corner = f64::INFINITY;
        }
        self.cells += (self.p.len() * self.q.len()) as u64;
        row[self.p.len() - 1]
    }
}

/// The table of a curve and one vertex: the largest squared distance.
struct Farthest<'a> {
    curve: &'a Coordinates,
    from: Point,
}

impl Kernel for Farthest<'_> {
    type Output = f64;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> f64 {
        let points = self.curve.points();
        // Squares sort as their bits do, and unlike a float maximum an integer one vectorises.
        f64::from_bits(
            points.fold(0, |most, p| most.max(p.squared_distance(self.from).to_bits() as i64))
                as u64,
        )
    }
}

struct ByDiagonals<'a> {
    table: &'a mut FrechetTable,
    limit: f64,
    /// The widest band that is filled, on average.
    width: u64,
}

impl Kernel for ByDiagonals<'_> {
    /// `None` if the band is too wide.
    type Output = Option<f64>;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Option<f64> {
        let first_cell = self.table.cell(0, 0);
        let FrechetTable { p, q, diagonals, cells, .. } = self.table;
        let n = p.len();
        let m = q.len();
        // Row i of a diagonal is kept at i + 1, with an infinite cell on either side of the band.
        for diagonal in diagonals.iter_mut() {
            diagonal.clear();
            diagonal.resize(n + 2, f64::INFINITY);
        }
        let [mut older, mut old, mut new] = diagonals.each_mut().map(Vec::as_mut_slice);
        old[1] = first_cell;
        // The rows of the last two diagonals that are within the limit.
        let mut older_live = 0..1;
        let mut old_live = 0..1;
        let most_cells = *cells + self.width * (n + m) as u64;
        for k in 1..n + m - 1 {
            if *cells > most_cells {
                return None;
            }
            let from = old_live.start.min(older_live.start + 1).max((k + 1).saturating_sub(m));
            let to = (old_live.end.max(older_live.end) + 1).min(n).min(k + 1);
            let width = to - from;
            let q_from = m - 1 + from - k;
            let px = &p.xs[from..][..width];
            let py = &p.ys[from..][..width];
            let qx = &q.xs[q_from..][..width];
            let qy = &q.ys[q_from..][..width];
            let above = &old[from..][..width];
            let left = &old[from + 1..][..width];
            let corner = &older[from..][..width];
            let out = &mut new[from + 1..][..width];
            for i in 0..width {
                let distance = Point::new(px[i], py[i]).squared_distance(Point::new(qx[i], qy[i]));
                out[i] = higher(distance, lower(lower(above[i], left[i]), corner[i]));
            }
            let live = |cell: &f64| *cell <= self.limit;
            let new_live = match (out.iter().position(live), out.iter().rposition(live)) {
                (Some(first), Some(last)) => from + first..from + last + 1,
                // The path steps over this diagonal, from a live cell of the one before.
                _ => from.max(old_live.start)..to.min(old_live.end),
            };
            (new[from], new[to + 1]) = (f64::INFINITY, f64::INFINITY);
            *cells += width as u64;
            (older, old, new) = (old, new, older);
            (older_live, old_live) = (old_live, new_live);
        }
        Some(old[n])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::squared_limit;
    use crate::testing::{plain_frechet, seeds, walk};
    use rand::RngExt;

    #[test]
    fn every_instruction_set_matches_the_plain_table() {
        for mut random in seeds(600) {
            let n = random.random_range(1..70);
            let m = random.random_range(1..70);
            let p = walk(&mut random, n, 8);
            let q = walk(&mut random, m, 8);
            let expected = plain_frechet(&p, &q);
            let known = obstacles::Known { at_least: 0.0, at_most: 1e3 };
            let bisected = |most_runs| bisection::squared_distance(&p, &q, &known, most_runs);
            assert_eq!(bisected(usize::MAX).map(f64::sqrt), Some(expected));
            assert_eq!(bisected(0), None);
            for instructions in Instructions::available() {
                let mut table = FrechetTable { instructions, ..Default::default() };
                assert_eq!(table.between(&p, &q), expected);
                assert_eq!(table.distance_to(q.iter().copied(), squared_limit(expected)), expected);
                assert_eq!(table.beyond_band(1e3).sqrt(), expected);
            }
        }
    }

    #[test]
    fn single_vertices_get_the_same_distance_from_the_hull() {
        for mut random in seeds(20) {
            let p = walk(&mut random, 40, 8);
            let mut table = FrechetTable::default();
            table.set_centre(p.iter().copied());
            for vertex in walk(&mut random, 2 * HULL_AFTER as usize, 12) {
                assert_eq!(
                    table.distance_to([vertex].into_iter(), f64::INFINITY),
                    plain_frechet(&p, &[vertex])
                );
            }
        }
    }

    #[test]
    fn a_band_one_cell_wide_is_followed_across_empty_diagonals() {
        let line = |y: fn(i32) -> f64| (0..60).map(move |i| Point::new(10.0 * f64::from(i), y(i)));
        let p: Vec<_> = line(|_| 0.0).collect();
        let q: Vec<_> = line(|i| if i == 31 { 2.0 } else { 1.0 }).collect();
        assert_eq!(frechet(&p, &q), 2.0);
    }
}
