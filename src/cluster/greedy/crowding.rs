//! How crowded each place is at one Δ, and so how small a sample of the trajectories will do there.
//!
//! Every trajectory draws a *lot*: k or more with probability 2^-k. Where a place has 2^k times the
//! passes needed to judge a centre, only trajectories with a lot of at least k are kept, and each
//! stands for 2^k. The samples are nested, so one that is kept in a crowd is kept all around it.
//! That bounds the cost of a sweep, however dense the data.

use crate::geometry::{Curves, Interval, Point};

pub struct Crowding {
    /// The passes needed to judge a centre.
    enough: u32,
    cells_per_unit: f64,
    /// By the hash of a cell of side Δ, the passes through it.
    passes: Vec<u32>,
}

/// A fixed draw for each trajectory.
pub fn lot(trajectory: usize) -> u8 {
    // Multiples of the golden ratio spread evenly over any run of trajectories.
    (trajectory as u32 + 1).wrapping_mul(0x9e37_79b9).leading_zeros() as u8
}

impl Crowding {
    /// `None` if no place is crowded.
    pub fn new(
        curves: &Curves,
        pieces: impl Iterator<Item = Interval> + Clone,
        delta: f64,
        enough: u32,
    ) -> Option<Self> {
        if pieces.clone().count() / 2 < enough as usize || !delta.is_normal() {
            return None;
        }
        let buckets = (curves.width() / 8).next_power_of_two().clamp(1 << 10, 1 << 20);
        let mut crowding = Self { enough, cells_per_unit: delta.recip(), passes: vec![0; buckets] };
        // The piece that last passed through each cell, as one that stays or returns counts once.
        let mut last_piece = vec![u32::MAX; buckets];
        for (number, piece) in (0..).zip(pieces) {
            for point in curves.points(piece) {
                let bucket = crowding.bucket(point);
                crowding.passes[bucket] += u32::from(last_piece[bucket] != number);
                last_piece[bucket] = number;
            }
        }
        crowding.passes.iter().any(|&passes| passes / 2 >= enough).then_some(crowding)
    }

    #[inline]
    fn bucket(&self, p: Point) -> usize {
        // The offset makes the cast round down for negative coordinates too.
        let [x, y] = [p.x, p.y].map(|along| (along * self.cells_per_unit + 1e12) as i64 as u64);
        (y.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).wrapping_add(x) as usize
            & (self.passes.len() - 1)
    }

    /// The least lot that is kept at `p`. None is where there are fewer passes than `fewest`.
    #[inline]
    pub fn halvings(&self, p: Point, fewest: u32) -> u8 {
        let passes = self.passes[self.bucket(p)];
        if passes < fewest { u8::MAX } else { (passes / self.enough).max(1).ilog2() as u8 }
    }
}
