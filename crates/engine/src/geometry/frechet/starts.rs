//! The distances from one centre to many stretches of another curve, in one table.
//!
//! A cell holds a value for each of several starts, so that vector lanes give them all at once, and
//! the last row serves every end. Values have single precision: they choose members, whose true
//! distances are measured afterwards.

use crate::geometry::Point;

/// This many starts of a member share one table, each in a vector lane.
pub const STARTS: usize = 8;
/// This many rows are filled at a time, and only such groups as can be reached.
const ROWS: usize = 8;

/// For each start a squared distance, in units of the radius.
type Cell = [f32; STARTS];
const UNREACHED: Cell = [f32::INFINITY; STARTS];

#[derive(Clone, Copy)]
struct Rows {
    xs: [f32; ROWS],
    ys: [f32; ROWS],
    /// Of the current column. They are unreached between two calls of `fill`.
    cells: [Cell; ROWS],
}

#[derive(Default)]
pub struct StartsTable {
    rows: Vec<Rows>,
    origin: Point,
    per_unit: f64,
    /// Cells filled so far.
    pub cells: u64,
}

#[inline(always)]
fn lower(a: Cell, b: Cell) -> Cell {
    let mut cell = b;
    for lane in 0..STARTS {
        cell[lane] = if a[lane] < b[lane] { a[lane] } else { b[lane] };
    }
    cell
}

#[inline(always)]
fn at_least(mut cell: Cell, floor: f32) -> Cell {
    for value in &mut cell {
        *value = if *value > floor { *value } else { floor };
    }
    cell
}

#[inline(always)]
fn is_reached(cell: Cell, limit: f32) -> bool {
    cell.iter().fold(false, |any, &value| any | (value <= limit))
}

impl StartsTable {
    /// Fixes the centre, and the `radius` beyond which distances are of no interest.
    pub fn set_centre(&mut self, mut centre: impl Iterator<Item = Point>, radius: f64) {
        let mut next = centre.next();
        (self.origin, self.per_unit) = (next.unwrap_or_default(), radius.max(1e-150).recip());
        self.rows.clear();
        while let Some(mut point) = next {
            let mut rows = Rows { xs: [0.0; ROWS], ys: [0.0; ROWS], cells: [UNREACHED; ROWS] };
            for row in 0..ROWS {
                // The last vertex is repeated, which changes no distance.
                point = next.unwrap_or(point);
                [rows.xs[row], rows.ys[row]] = self.scaled(point);
                next = centre.next();
            }
            self.rows.push(rows);
        }
    }

    #[inline(always)]
    fn scaled(&self, p: Point) -> [f32; 2] {
        [p.x - self.origin.x, p.y - self.origin.y].map(|along| (along * self.per_unit) as f32)
    }

    /// `starts` are positions in `curve`, or `u32::MAX` for none. `visit` is given the position of an
    /// end, and the distance from each start to there, in units of the radius. Only distances up to
    /// `farthest` are true, and an end that has none may be left out.
    #[inline(always)]
    pub fn fill(
        &mut self,
        curve: impl Iterator<Item = Point>,
        starts: [u32; STARTS],
        farthest: f32,
        mut visit: impl FnMut(u32, [f32; STARTS]),
    ) {
        let last_start = starts.into_iter().filter(|&start| start < u32::MAX).max().unwrap_or(0);
        let mut band = 0..0;
        let limit = farthest * farthest;
        for (position, vertex) in (0..).zip(curve) {
            let [x, y] = self.scaled(vertex);
            let mut corner = UNREACHED;
            let mut below = UNREACHED;
            for lane in 0..STARTS {
                corner[lane] = if starts[lane] == position { 0.0 } else { f32::INFINITY };
            }
            let from = if position <= last_start { 0 } else { band.start };
            let old_end = band.end;
            let mut index = from;
            band = self.rows.len()..0;
            while let Some(Rows { xs, ys, cells }) = self.rows.get_mut(index)
                && (index < old_end || is_reached(lower(corner, below), limit))
            {
                let mut distances = [0.0; ROWS];
                for row in 0..ROWS {
                    distances[row] = (xs[row] - x) * (xs[row] - x) + (ys[row] - y) * (ys[row] - y);
                }
                let mut nearest = UNREACHED;
                for (left, distance) in cells.iter_mut().zip(distances) {
                    below = at_least(lower(lower(corner, *left), below), distance);
                    corner = std::mem::replace(left, below);
                    nearest = lower(nearest, below);
                }
                if is_reached(nearest, limit) {
                    band = band.start.min(index)..index + 1;
                } else {
                    *cells = [UNREACHED; ROWS];
                }
                index += 1;
            }
            self.cells += (ROWS * (index.saturating_sub(from) + 1)) as u64;
            if band.end == self.rows.len() {
                let mut distances = self.rows[band.end - 1].cells[ROWS - 1];
                distances.iter_mut().for_each(|squared| *squared = squared.sqrt());
                visit(position, distances);
            } else if band.is_empty() && position >= last_start {
                break;
            }
        }
        for index in band {
            self.rows[index].cells = [UNREACHED; ROWS];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lattice_data, plain_frechet, seeds};

    #[test]
    fn every_stretch_within_the_radius_gets_its_true_distance() {
        const RADIUS: f64 = 4.5;
        let mut table = StartsTable::default();
        let mut checked = 0;
        for mut random in seeds(150) {
            let data = lattice_data(&mut random, 3, 40, 6);
            let centre = data.trajectories().next().unwrap();
            table.set_centre(centre.iter().copied(), RADIUS);
            for curve in data.trajectories() {
                let starts = [0, 1, 2, 3, 7, 11, 20, u32::MAX];
                let mut found = vec![UNREACHED; curve.len()];
                table
                    .fill(curve.iter().copied(), starts, 1.0, |end, all| found[end as usize] = all);
                for (end, distances) in found.into_iter().enumerate() {
                    for (start, distance) in starts.into_iter().zip(distances) {
                        let stretch = curve.get(start as usize..=end).filter(|s| !s.is_empty());
                        let expected = stretch.map(|stretch| plain_frechet(centre, stretch));
                        match expected.filter(|&expected| expected <= RADIUS) {
                            Some(near) => {
                                assert!((f64::from(distance) * RADIUS - near).abs() < 1e-5)
                            }
                            None => assert!(distance > 1.0),
                        }
                        checked += usize::from(distance <= 1.0);
                    }
                }
            }
        }
        assert!(checked > 1000);
    }
}
