//! Trajectories laid end to end as the columns of the free space.
//!
//! A gap, which is a column at infinity, stands between trajectories and in place of removed
//! vertices. It is near nothing, so no search has to test for boundaries.

use super::boxes::{Boxes, LEAF};
use super::simd::Lanes;
use super::{Bounds, Dataset, Point, Span};
use aligned_vec::{AVec, ConstAlign};
use std::iter::repeat_n;

/// This many columns are tested in one step. The grid indexes such blocks, and not single columns.
pub const BLOCK: usize = 8;
const GAP: Point = Point::new(f64::INFINITY, 0.0);

/// Consecutive columns, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    pub first: u32,
    pub last: u32,
}

impl Interval {
    pub const fn new(first: u32, last: u32) -> Self {
        Self { first, last }
    }

    /// So many columns from `first` on; at least one.
    pub const fn of_length(first: u32, length: u32) -> Self {
        Self::new(first, first + length - 1)
    }

    #[allow(clippy::len_without_is_empty)] // It always holds its first column.
    pub fn len(self) -> u32 {
        self.last + 1 - self.first
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    /// The number of columns in both.
    pub fn shared(self, other: Self) -> u32 {
        (self.last.min(other.last) + 1).saturating_sub(self.first.max(other.first))
    }

    pub fn indices(self) -> std::ops::Range<usize> {
        self.first as usize..self.last as usize + 1
    }
}

/// A block of these is one cache line.
type Coordinates = AVec<f64, ConstAlign<64>>;

#[derive(Clone)]
pub struct Curves {
    xs: Coordinates,
    ys: Coordinates,
    /// For each block, a bit for each column that is no gap.
    present: Vec<u8>,
    boxes: Boxes,
    /// The pieces at the time of building.
    original: Vec<Interval>,
}

impl Curves {
    /// This many gap columns stand at either end, so that a wide load near a real column stays in
    /// bounds.
    pub const MARGIN: usize = LEAF;

    pub fn of(data: &Dataset) -> Self {
        Self::from_pieces(data.trajectories(), data.vertex_count() + data.trajectory_count())
    }

    /// Lays out non-empty `pieces`, each followed by one gap. They take `columns` columns.
    pub fn from_pieces<'a>(pieces: impl Iterator<Item = &'a [Point]>, columns: usize) -> Self {
        let width = (columns + 2 * Self::MARGIN).next_multiple_of(LEAF);
        let [mut xs, mut ys] = [GAP.x, GAP.y].map(|gap| AVec::from_iter(0, repeat_n(gap, width)));
        let mut original = Vec::new();
        let mut column = Self::MARGIN;
        for piece in pieces {
            original.push(Interval::new(column as u32, (column + piece.len() - 1) as u32));
            for (offset, point) in piece.iter().enumerate() {
                (xs[column + offset], ys[column + offset]) = (point.x, point.y);
            }
            column += piece.len() + 1;
        }
        Self::new(xs, ys, original)
    }

    fn new(xs: Coordinates, ys: Coordinates, original: Vec<Interval>) -> Self {
        let bits = |block: &[f64; BLOCK]| {
            (0..BLOCK).fold(0, |bits, lane| bits | u8::from(block[lane].is_finite()) << lane)
        };
        let present = xs.as_chunks().0.iter().map(bits).collect();
        Self { boxes: Boxes::new(&xs, &ys), xs, ys, present, original }
    }

    /// The same columns from right to left, so that a forward sweep walks backwards. The
    /// mirror image knows no trajectories.
    pub fn mirrored(&self) -> Self {
        let reversed = |values: &[f64]| AVec::from_iter(0, values.iter().rev().copied());
        Self::new(reversed(&self.xs), reversed(&self.ys), Vec::new())
    }

    /// Where `interval` lies in the mirrored curves.
    pub fn mirror(&self, interval: Interval) -> Interval {
        let end = self.width() as u32 - 1;
        Interval::new(end - interval.last, end - interval.first)
    }

    /// Around all vertices, whatever has been removed since.
    pub fn bounds(&self) -> Bounds {
        self.boxes.bounds()
    }

    /// The number of columns, gaps included: a multiple of [`BLOCK`].
    pub fn width(&self) -> usize {
        self.xs.len()
    }

    #[inline(always)]
    pub fn point(&self, column: u32) -> Point {
        Point::new(self.xs[column as usize], self.ys[column as usize])
    }

    pub fn points(&self, interval: Interval) -> impl DoubleEndedIterator<Item = Point> + Clone {
        let xs = &self.xs[interval.indices()];
        let ys = &self.ys[interval.indices()];
        xs.iter().zip(ys).map(|(&x, &y)| Point::new(x, y))
    }

    #[inline(always)]
    pub fn is_present(&self, column: u32) -> bool {
        self.xs[column as usize].is_finite()
    }

    /// Whether any column of `block` is no gap.
    #[inline(always)]
    pub fn has_any_of(&self, block: usize) -> bool {
        self.present[block] != 0
    }

    /// The part of `interval` before its first gap, if it does not start with one.
    pub fn present_prefix(&self, interval: Interval) -> Option<Interval> {
        let first = interval.first as usize;
        let limit = interval.last as usize + 1;
        let mut end =
            first + (self.present[first / BLOCK] >> (first % BLOCK)).trailing_ones() as usize;
        let mut goes_on = end > first && end.is_multiple_of(BLOCK);
        while goes_on && end < limit {
            if end.is_multiple_of(LEAF) {
                end = self.boxes.skip_solid(end);
            }
            let bits = self.present[end / BLOCK];
            (end, goes_on) = (end + bits.trailing_ones() as usize, bits == u8::MAX);
        }
        (end > first).then(|| Interval::new(interval.first, end.min(limit) as u32 - 1))
    }

    /// Whether `interval` has no gap.
    pub fn holds(&self, interval: Interval) -> bool {
        self.present_prefix(interval) == Some(interval)
    }

    /// The maximal intervals without a gap, from left to right.
    pub fn pieces(&self) -> Vec<Interval> {
        let mut pieces = Vec::new();
        let mut first = 0;
        let mut before = 0;
        for (base, &bits) in (0..).step_by(BLOCK).zip(&self.present) {
            let mut changes = bits ^ (bits << 1 | before);
            while changes != 0 {
                let lane = changes.trailing_zeros();
                match bits >> lane & 1 {
                    1 => first = base + lane,
                    _ => pieces.push(Interval::new(first, base + lane - 1)),
                }
                changes &= changes - 1;
            }
            before = bits >> (BLOCK - 1);
        }
        pieces
    }

    pub fn remove(&mut self, interval: Interval) {
        let first = interval.first as usize;
        let last = interval.last as usize;
        self.xs[first..=last].fill(GAP.x);
        let before = self.present[first / BLOCK] & !(u8::MAX << (first % BLOCK));
        let after = self.present[last / BLOCK] & (u8::MAX - 1) << (last % BLOCK);
        self.present[first / BLOCK..=last / BLOCK].fill(0);
        self.present[first / BLOCK] |= before;
        self.present[last / BLOCK] |= after;
        self.boxes.remove(first, last);
    }

    /// The trajectories' intervals, whatever has been removed since.
    pub fn trajectories(&self) -> &[Interval] {
        &self.original
    }

    /// The trajectory that holds `column`.
    pub fn trajectory_at(&self, column: u32) -> usize {
        self.original.partition_point(|trajectory| trajectory.last < column)
    }

    pub fn span(&self, interval: Interval) -> Span {
        let trajectory = self.trajectory_at(interval.first);
        let index = |column: u32| (column - self.original[trajectory].first) as usize;
        Span { trajectory, first: index(interval.first), last: index(interval.last) }
    }

    #[inline(always)]
    pub fn coordinates(&self) -> CoordinateSlices<'_> {
        CoordinateSlices { xs: &self.xs, ys: &self.ys[..self.xs.len()] }
    }

    /// A column from `column` on, before which all are near `p`.
    #[inline(always)]
    pub fn skip_near(&self, column: usize, p: Point, limit: f64) -> usize {
        self.boxes.skip_near(column, p, limit)
    }

    /// A column from `column` on, before which none is near `p`.
    #[inline(always)]
    pub fn skip_far(&self, column: usize, p: Point, limit: f64) -> usize {
        self.boxes.skip_far(column, p, limit)
    }

    /// The first column from `column` on that is not near `p`.
    #[inline(always)]
    pub fn next_far(&self, lanes: impl Lanes, mut column: usize, p: Point, limit: f64) -> usize {
        loop {
            let near =
                self.coordinates().near::<2>(lanes, column, p, limit).trailing_ones() as usize;
            if near < 2 * BLOCK {
                return column + near;
            }
            column = self.boxes.skip_near(column + near, p, limit);
        }
    }

    /// The first column in `columns` that is near `p`.
    #[inline(always)]
    pub fn next_near(
        &self,
        lanes: impl Lanes,
        columns: std::ops::Range<usize>,
        p: Point,
        limit: f64,
    ) -> Option<usize> {
        let mut column = columns.start;
        while column < columns.end {
            let near = self.coordinates().near::<4>(lanes, column, p, limit);
            if near != 0 {
                return Some(column + near.trailing_zeros() as usize).filter(|&c| c < columns.end);
            }
            column = (column / LEAF + 1) * LEAF;
            if column < columns.end {
                column = self.boxes.skip_far(column, p, limit);
            }
        }
        None
    }
}

/// The coordinates alone, which a loop can keep in registers.
#[derive(Clone, Copy)]
pub struct CoordinateSlices<'a> {
    xs: &'a [f64],
    ys: &'a [f64],
}

impl CoordinateSlices<'_> {
    /// Bit `i` tells whether `column + i` is within the squared distance `limit` of `p`, for
    /// `BLOCKS` blocks of columns.
    #[inline(always)]
    pub fn near<const BLOCKS: usize>(
        self,
        lanes: impl Lanes,
        column: usize,
        p: Point,
        limit: f64,
    ) -> u32 {
        let window = column..column + BLOCKS * BLOCK;
        let xs = self.xs[window.clone()].as_chunks().0;
        let ys = self.ys[window].as_chunks().0;
        let mut mask = 0;
        for block in 0..BLOCKS {
            mask |= lanes.within(&xs[block], &ys[block], p, limit) << (block * BLOCK);
        }
        mask
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lattice_data, seeds};
    use rand::RngExt;

    #[test]
    fn pieces_and_prefixes_match_a_walk_over_the_columns() {
        for mut random in seeds(100) {
            let mut curves = Curves::of(&lattice_data(&mut random, 4, 400, 6));
            let end = (curves.width() - Curves::MARGIN) as u32;
            for _ in 0..random.random_range(0..8) {
                let first = random.random_range(0..end);
                curves.remove(Interval::new(first, first + random.random_range(0..20)));
            }
            let columns: Vec<u32> = (0..end).filter(|&column| curves.is_present(column)).collect();
            let piece = |all: &[u32]| Interval::new(all[0], all[all.len() - 1]);
            let pieces: Vec<_> = columns.chunk_by(|a, b| a + 1 == *b).map(piece).collect();
            assert_eq!(curves.pieces(), pieces);
            for first in 0..end {
                let last = random.random_range(first..end);
                let around =
                    pieces.iter().find(|piece| piece.overlaps(Interval::new(first, first)));
                let expected = around.map(|piece| Interval::new(first, piece.last.min(last)));
                assert_eq!(curves.present_prefix(Interval::new(first, last)), expected);
            }
        }
    }
}
