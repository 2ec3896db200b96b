//! The square cells of a grid, hashed into a few buckets so that empty space costs nothing.

use super::{Curves, Point};

#[derive(Clone, Copy)]
pub struct Cells {
    origin: Point,
    cells_per_unit: f64,
    /// A power of two.
    pub buckets: usize,
}

impl Cells {
    /// Cells of about this `side` around `curves`, in up to about `most_buckets`.
    pub fn new(curves: &Curves, side: f64, most_buckets: usize) -> Self {
        let bounds = curves.bounds();
        let side = side.max(bounds.diagonal() * 1e-9).clamp(1e-150, 1e150);
        let enough = (bounds.diagonal() / side + 3.0).powi(2) * 8.0;
        let buckets = most_buckets.min(enough as usize).next_power_of_two().max(64);
        Self { origin: bounds.min, cells_per_unit: side.recip(), buckets }
    }

    /// Rounding is monotone, so a point between two others has its cell between theirs.
    #[inline(always)]
    pub fn cell(&self, p: Point) -> [u32; 2] {
        [p.x - self.origin.x, p.y - self.origin.y].map(|along| (along * self.cells_per_unit) as u32)
    }

    /// Neighbours along x get neighbouring buckets, so that a row of cells is one slice.
    #[inline(always)]
    pub fn bucket(&self, [x, y]: [u32; 2]) -> usize {
        let row = u64::from(y).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        (row as u32).wrapping_add(x) as usize & (self.buckets - 1)
    }

    #[inline(always)]
    pub fn bucket_at(&self, p: Point) -> usize {
        self.bucket(self.cell(p))
    }
}

/// Items in the order of their buckets, by counting.
pub struct Buckets<T> {
    /// Bucket `b` holds `items[starts[b]..starts[b + 1]]`.
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy> Buckets<T> {
    /// Each of `entries` is a bucket and an item.
    pub fn new(buckets: usize, entries: Vec<(u32, T)>) -> Self {
        let mut starts = vec![0; buckets + 1];
        entries.iter().for_each(|&(bucket, _)| starts[bucket as usize] += 1);
        for bucket in 1..starts.len() {
            starts[bucket] += starts[bucket - 1];
        }
        let mut items: Vec<T> = entries.iter().map(|&(_, item)| item).collect();
        for (bucket, item) in entries.into_iter().rev() {
            starts[bucket as usize] -= 1;
            items[starts[bucket as usize] as usize] = item;
        }
        Self { starts, items }
    }
}
