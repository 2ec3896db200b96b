//! The costs between the vertices of a centre's trajectory and those of another, and which of them
//! no paying member can use. It takes O(L²) time, which is little beside the tables that it prunes.

use super::units::{Prices, Problem, UNAFFORDABLE};
use std::ops::Range;

/// A row is a vertex of the centre and a column one of the other trajectory, both counted from 0.
#[derive(Default)]
pub struct Pair {
    rows: usize,
    costs: Vec<i32>,
    /// A member whose coupling scans through a cell ends with no more than this, as the price of
    /// the trajectory up to its end less its cost.
    hopes: Vec<i32>,
    /// The price of the other trajectory before each column.
    pub before: Vec<i32>,
}

impl Pair {
    /// Tells whether any member could pay. If not, nothing else is filled in.
    #[inline(always)]
    pub fn fill(
        &mut self,
        problem: &Problem,
        prices: &Prices,
        centre: Range<usize>,
        other: Range<usize>,
    ) -> bool {
        let rows = centre.len();
        let points = problem.points;
        self.rows = rows;
        self.before.clear();
        self.before.extend((other.start..=other.end).map(|end| prices.of(other.start..end) as i32));
        self.costs.resize(rows * other.len(), 0);
        self.hopes.resize(rows * (other.len() + 1), 0);
        self.hopes[rows * other.len()..].fill(-UNAFFORDABLE);
        let whole = self.before[other.len()];
        let mut could_pay = false;
        for column in (0..other.len()).rev() {
            let costs = &mut self.costs[column * rows..][..rows];
            let vertex = points[other.start + column];
            for (cost, point) in costs.iter_mut().zip(&points[centre.clone()]) {
                *cost = problem.cost(point.squared_distance(vertex));
            }
            let (hopes, next) = self.hopes[column * rows..][..2 * rows].split_at_mut(rows);
            // A coupling ends in a cell, or goes on to the next column, or up this one. Only the
            // last has to be done a row at a time.
            let ending_here = self.before[column + 1];
            for ((hope, &cost), &beside) in hopes.iter_mut().zip(&*costs).zip(&*next) {
                *hope = beside.max(ending_here - cost);
            }
            for (hope, &diagonal) in hopes.iter_mut().zip(&next[1..]) {
                *hope = diagonal.max(*hope);
            }
            let mut above = -UNAFFORDABLE;
            for (hope, &cost) in hopes.iter_mut().zip(&*costs).rev() {
                above = above.max(*hope).min(whole - cost);
                *hope = above;
            }
            could_pay = could_pay || hopes.iter().any(|&hope| hope > self.before[column]);
        }
        could_pay
    }

    pub fn columns(&self) -> usize {
        self.before.len() - 1
    }

    #[inline(always)]
    pub fn costs(&self, column: usize) -> &[i32] {
        &self.costs[column * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub fn hopes(&self, column: usize) -> &[i32] {
        &self.hopes[column * self.rows..][..self.rows]
    }
}

/// The trajectories that are near enough to number `own` for a member to pay.
pub fn neighbours<'a>(
    problem: &'a Problem,
    prices: &'a Prices,
    own: usize,
) -> impl Iterator<Item = Range<usize>> + 'a {
    let is_near = move |(other, bounds): &(&Range<usize>, _)| {
        i64::from(problem.cost(problem.boxes[own].gap_squared(bounds)))
            < prices.of((*other).clone())
    };
    problem
        .trajectories
        .iter()
        .zip(problem.boxes.iter().copied())
        .filter(is_near)
        .map(|near| near.0.clone())
}
