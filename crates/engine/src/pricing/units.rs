//! The bound's problem in whole numbers, so that its sums are exact.
//!
//! Costs and prices are rounded down to multiples of one unit. Lower costs can only lower the
//! bound, and any prices give a valid one.

use crate::costs::Costs;
use crate::geometry::{Bounds, Dataset, Point};
use std::ops::Range;

/// A cost above the price of all the vertices of any trajectory. Sums of three such values fit an
/// `i32`.
pub const UNAFFORDABLE: i32 = 1 << 29;
/// Data with a trajectory of more vertices is refused. The tables of a scan take 72 bytes for each pair
/// of vertices of two trajectories.
pub const LONGEST_TRAJECTORY: usize = 2000;
/// Costs are multiplied by this, which takes off more than the rounding of the few operations that lead
/// to one.
const SHADE: f64 = 1.0 - 1e-14;

pub struct Problem<'a> {
    pub points: &'a [Point],
    /// Each trajectory's positions in `points`, and its bounding box.
    pub trajectories: Vec<Range<usize>>,
    pub boxes: Vec<Bounds>,
    /// A power of two, so that prices convert both ways exactly.
    pub unit: f64,
    /// c1.
    pub cluster: i64,
    /// c3/n, which no price may exceed.
    pub highest_price: i32,
    /// c2.
    per_distance: f64,
}

impl<'a> Problem<'a> {
    pub fn new(data: &'a Dataset, costs: Costs) -> Self {
        let trajectories: Vec<_> = data.ranges().collect();
        let longest = trajectories.iter().map(Range::len).max().unwrap_or(1);
        let vertex = costs.vertex;
        let finest = (vertex / f64::from(UNAFFORDABLE) * longest as f64).max(f64::MIN_POSITIVE);
        let without_mantissa = f64::from_bits(finest.to_bits() >> 52 << 52);
        let unit = 2.0 * without_mantissa;
        Self {
            points: data.points(),
            trajectories,
            boxes: data.trajectories().map(|all| Bounds::of(all.iter().copied())).collect(),
            unit,
            cluster: (costs.cluster / unit).min(2f64.powi(61)) as i64,
            highest_price: (vertex / unit * SHADE) as i32,
            per_distance: (costs.distance / unit * SHADE).min(f64::MAX),
        }
    }

    /// The trajectory that holds the vertex at this position.
    pub fn trajectory_at(&self, vertex: usize) -> usize {
        self.trajectories.partition_point(|all| all.end <= vertex)
    }

    /// What a member at this distance costs. It never falls as the distance grows, so a Fréchet
    /// table may be filled with costs in place of distances.
    #[inline(always)]
    pub fn cost(&self, squared_distance: f64) -> i32 {
        rounded_down((squared_distance.sqrt() * self.per_distance).min(UNAFFORDABLE.into()))
    }

    /// The distance that has this `cost`.
    pub fn distance_at(&self, cost: f64) -> f64 {
        cost / self.per_distance
    }

    /// The bound of a scan in the score's own units, from what centres that are pairwise disjoint
    /// can make at `prices`.
    pub fn bound(&self, prices: &Prices, profit: i128) -> f64 {
        (i128::from(prices.of(0..self.points.len())) - profit).max(0) as f64 * self.unit * SHADE
    }
}

/// `value as i32`, for a value that fits and is not negative. Unlike the cast, it vectorises.
#[inline(always)]
fn rounded_down(value: f64) -> i32 {
    /// From here on floats are whole, so a sum with this has the nearest whole number as its low bits.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let nearest = value + WHOLE;
    (nearest.to_bits() - u64::from(nearest - WHOLE > value)) as i32
}

/// A price for each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct Prices {
    /// The total before each position.
    sums: Vec<i64>,
}

impl Prices {
    /// Rounds down `prices`, which are in units, and keeps them within what is allowed.
    pub fn new(problem: &Problem, prices: impl Iterator<Item = f64>) -> Self {
        let mut sums = vec![0];
        for price in prices {
            sums.push(sums[sums.len() - 1] + (price as i64).clamp(0, problem.highest_price.into()));
        }
        Self { sums }
    }

    #[inline(always)]
    pub fn of(&self, vertices: Range<usize>) -> i64 {
        self.sums[vertices.end] - self.sums[vertices.start]
    }

    pub fn each(&self) -> impl Iterator<Item = f64> {
        self.sums.windows(2).map(|pair| (pair[1] - pair[0]) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn rounding_down_equals_the_cast() {
        for mut random in crate::testing::seeds(500) {
            let whole = f64::from(UNAFFORDABLE >> random.random_range(0..31));
            let above = [0.0, 0.5, random.random()].map(|part| whole + part);
            for value in above.into_iter().chain([whole.next_down().max(0.0), whole.next_up()]) {
                assert_eq!(rounded_down(value), value as i32, "{value}");
            }
        }
    }
}
