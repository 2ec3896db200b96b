//! The distance between long curves that stand still for much of the time, in about linear time.
//!
//! Most of their table is nearer than their distance, which is set by one *obstacle*: a place where
//! they part. A path that is found proves an upper bound, and the cheapest way across the few rows
//! in which a path got stuck proves a lower one.

use crate::geometry::Point;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// After this many paths have been tried, the lower and the upper bound are left as they are.
const TRIES: usize = 24;
/// A path is stuck once so many cells in a row have brought it no further.
const PATIENCE: usize = 2000;
/// An obstacle is looked for in this many rows before the last that was reached, and as many after.
const ROWS_AROUND: usize = 16;

/// What is proved about a squared distance.
pub struct Known {
    pub at_least: f64,
    pub at_most: f64,
}

/// Narrows down the squared distance, which must be known not to exceed `limit`.
pub fn narrowed(p: &[Point], q: &[Point], limit: f64) -> Known {
    let ends = p[0].squared_distance(q[0]).max(p[p.len() - 1].squared_distance(q[q.len() - 1]));
    let mut known = Known { at_least: ends, at_most: limit };
    let mut guess = ends;
    let mut stuck_at = ends;
    for _ in 0..TRIES {
        match walk(p, q, guess) {
            Walk::Arrived => known.at_most = guess,
            Walk::Stuck { row } => {
                let rows = row.saturating_sub(ROWS_AROUND)..p.len().min(row + ROWS_AROUND);
                known.at_least = known.at_least.max(crossing(p, q, rows));
                stuck_at = guess;
            }
        }
        if known.at_most <= known.at_least {
            break;
        }
        let is_untried = known.at_least > stuck_at;
        guess = if is_untried { known.at_least } else { stuck_at.midpoint(known.at_most) };
    }
    known
}

enum Walk {
    Arrived,
    /// This proves nothing: there may be a path all the same.
    Stuck {
        row: usize,
    },
}

/// Seeks a path within `limit` depth first, along the diagonal wherever it can.
fn walk(p: &[Point], q: &[Point], limit: f64) -> Walk {
    let mut open = vec![(0, 0)];
    let mut seen = FxHashSet::default();
    let mut farthest = (0, 0);
    let mut stalled = 0;
    while let Some((i, j)) = open.pop().filter(|_| stalled < PATIENCE) {
        if (i + 1, j + 1) == (p.len(), q.len()) {
            return Walk::Arrived;
        }
        stalled += 1;
        if i + j > farthest.0 + farthest.1 {
            farthest = (i, j);
            stalled = 0;
        }
        let is_free = |&(i, j): &(usize, usize)| {
            i < p.len() && j < q.len() && p[i].squared_distance(q[j]) <= limit
        };
        let next = [(i + 1, j), (i, j + 1), (i + 1, j + 1)].into_iter().filter(is_free);
        open.extend(next.filter(|&cell| seen.insert(cell)));
    }
    Walk::Stuck { row: farthest.0 }
}

/// The least squared distance at which a path crosses `rows`. It may enter and leave them in any
/// column, but for the first and the last row of the table.
fn crossing(p: &[Point], q: &[Point], rows: Range<usize>) -> f64 {
    let entry = if rows.start == 0 { f64::INFINITY } else { 0.0 };
    let mut row = vec![entry; q.len()];
    let mut first_corner = 0.0;
    for vertex in &p[rows.clone()] {
        let mut corner = std::mem::replace(&mut first_corner, f64::INFINITY);
        let mut left = f64::INFINITY;
        for (above, other) in row.iter_mut().zip(q) {
            left = vertex.squared_distance(*other).max(left.min(corner).min(*above));
            corner = std::mem::replace(above, left);
        }
    }
    let exits = if rows.end == p.len() { &row[q.len() - 1..] } else { &row };
    exits.iter().copied().fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{plain_frechet, seeds};
    use rand::RngExt;

    #[test]
    fn the_bounds_hold_and_mostly_meet_on_curves_that_park_drive_and_park() {
        let mut met = 0;
        for mut random in seeds(60) {
            let [p, q] = [(); 2].map(|()| {
                let departure = random.random_range(0..150);
                let vertices = departure + 40 + random.random_range(0..150);
                let fix = |step: i32| {
                    let along = 10.0 * f64::from((step - departure).clamp(0, 39));
                    Point::new(along + random.random_range(0.0..5.0), random.random_range(0.0..5.0))
                };
                Vec::from_iter((0..vertices).map(fix))
            });
            let known = narrowed(&p, &q, 1e3);
            let expected = plain_frechet(&p, &q);
            assert!(known.at_least.sqrt() <= expected && expected <= known.at_most.sqrt());
            met += usize::from(known.at_least == known.at_most);
        }
        assert!(met > 50, "{met}");
    }
}
