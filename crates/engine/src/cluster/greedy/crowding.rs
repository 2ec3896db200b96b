//! How crowded each place is at one Δ, and so how small a sample of the trajectories will do there.
//!
//! Every trajectory draws a *lot*: k or more with probability 2^-k. Where a place has 2^k times the
//! passes needed to judge a centre, only trajectories with a lot of at least k are kept, and each
//! stands for 2^k. The samples are nested, so one that is kept in a crowd is kept all around it.
//! That bounds the cost of a sweep, however dense the data.

use crate::cluster::tuning::{CROWD, CROWD_A_MEMBER};
use crate::geometry::{Cells, Curves, Interval, Point};

pub struct Crowding {
    /// The trajectories needed to judge a centre.
    enough: u32,
    cells: Cells,
    /// By the hash of a cell of side Δ.
    crowds: Vec<Crowd>,
}

/// What passes through one place.
#[derive(Clone, Copy, Default)]
struct Crowd {
    /// The pieces of trajectories. One that stays or returns counts once.
    pieces: u32,
    /// One that leaves and returns counts again, since it could give another member.
    passes: u32,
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
    pub fn new(
        curves: &Curves,
        pieces: impl Iterator<Item = Interval>,
        delta: f64,
        enough: u32,
    ) -> Self {
        let cells = Cells::new(curves, delta, curves.width() / 8);
        let mut crowds = vec![Crowd::default(); cells.buckets];
        // A curve takes a step whenever it has come Δ from where it took the last. After two steps it
        // may still be in the same cell, but after three it has been away.
        let mut last_step = vec![0; cells.buckets];
        let mut step = 0;
        for piece in pieces {
            step += 3;
            let first_step = step;
            let mut foothold = curves.point(piece.first);
            for point in curves.points(piece) {
                if point.squared_distance(foothold) > delta * delta {
                    foothold = point;
                    step += 1;
                }
                let bucket = cells.bucket_at(point);
                let last = std::mem::replace(&mut last_step[bucket], step);
                crowds[bucket].pieces += u32::from(last < first_step);
                crowds[bucket].passes += u32::from(last + 2 < step);
            }
        }
        Self { enough, cells, crowds }
    }

    /// How often the crowd at `p` is halved: only trajectories whose lot is at least this are kept
    /// there. Where there are under `fewest_passes`, it is so high that none is.
    #[inline]
    pub fn halvings(&self, p: Point, fewest_passes: u32) -> u8 {
        let Crowd { pieces, passes } = self.crowds[self.cells.bucket_at(p)];
        if passes < fewest_passes { u8::MAX } else { (pieces / self.enough).max(1).ilog2() as u8 }
    }
}
