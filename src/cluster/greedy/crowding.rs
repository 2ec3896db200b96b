//! How crowded each place is at one Δ, and so how small a sample of the trajectories will do there.
//!
//! Every trajectory draws a *lot*: k or more with probability 2^-k. Where a place has 2^k times the
//! passes needed to judge a centre, only trajectories with a lot of at least k are kept, and each
//! stands for 2^k. The samples are nested, so one that is kept in a crowd is kept all around it.
//! That bounds the cost of a sweep, however dense the data.

use crate::cluster::tuning::{CROWD, CROWD_A_MEMBER};
use crate::geometry::{Cells, Curves, Interval, Point};

pub struct Crowding {
    /// The passes needed to judge a centre.
    enough: u32,
    cells: Cells,
    /// By the hash of a cell of side Δ, the passes through it.
    passes: Vec<u32>,
}

/// The passes that are enough for SC-m to judge a centre that needs `size` members.
pub fn crowd_for(size: u32) -> u32 {
    CROWD.max(size.saturating_mul(CROWD_A_MEMBER))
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
        let cells = Cells::new(curves, delta, curves.width() / 8);
        let mut crowding = Self { enough, cells, passes: vec![0; cells.buckets] };
        // The piece that last passed through each cell, as one that stays or returns counts once.
        let mut last_piece = vec![u32::MAX; cells.buckets];
        for (number, piece) in (0..).zip(pieces) {
            for point in curves.points(piece) {
                let bucket = cells.bucket_at(point);
                crowding.passes[bucket] += u32::from(last_piece[bucket] != number);
                last_piece[bucket] = number;
            }
        }
        crowding.passes.iter().any(|&passes| passes / 2 >= enough).then_some(crowding)
    }

    /// How often the crowd at `p` is halved: only trajectories whose lot is at least this are kept
    /// there. Where fewer than `fewest` pass, it is so high that none is.
    #[inline]
    pub fn halvings(&self, p: Point, fewest: u32) -> u8 {
        let passes = self.passes[self.cells.bucket_at(p)];
        if passes < fewest { u8::MAX } else { (passes / self.enough).max(1).ilog2() as u8 }
    }
}
