//! Trajectories laid end to end as the columns of the free space.
//!
//! A gap, which is a column at infinity, stands between trajectories and in place of removed
//! vertices. It is near nothing, so no search has to test for boundaries.

use super::boxes::{Boxes, LEAF};
use super::simd::Lanes;
use super::{Bounds, Dataset, Point, Span};

/// Columns tested in one step, and the unit of the grid index.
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

#[derive(Clone)]
pub struct Curves {
    xs: Vec<f64>,
    ys: Vec<f64>,
    boxes: Boxes,
    /// The pieces at the time of building.
    original: Vec<Interval>,
}

impl Curves {
    /// Gaps at either end, so that a wide load near a real column stays in bounds.
    pub const MARGIN: usize = LEAF;

    pub fn of(data: &Dataset) -> Self {
        Self::from_pieces(data.trajectories(), data.vertex_count() + data.trajectory_count())
    }

    /// Lays out non-empty `pieces`, each followed by one gap. They take `columns` columns.
    pub fn from_pieces<'a>(pieces: impl Iterator<Item = &'a [Point]>, columns: usize) -> Self {
        let width = (columns + 2 * Self::MARGIN).next_multiple_of(LEAF);
        let (mut xs, mut ys) = (vec![GAP.x; width], vec![GAP.y; width]);
        let mut original = Vec::new();
        let mut column = Self::MARGIN;
        for piece in pieces {
            original.push(Interval::new(column as u32, (column + piece.len() - 1) as u32));
            for (offset, point) in piece.iter().enumerate() {
                (xs[column + offset], ys[column + offset]) = (point.x, point.y);
            }
            column += piece.len() + 1;
        }
        Self { boxes: Boxes::new(&xs, &ys), xs, ys, original }
    }

    /// The same columns from right to left, so that a forward sweep walks backwards. The
    /// mirror image knows no trajectories.
    pub fn mirrored(&self) -> Self {
        let reversed = |values: &[f64]| values.iter().rev().copied().collect::<Vec<_>>();
        let (xs, ys) = (reversed(&self.xs), reversed(&self.ys));
        Self { boxes: Boxes::new(&xs, &ys), xs, ys, original: Vec::new() }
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
        let (xs, ys) = (&self.xs[interval.indices()], &self.ys[interval.indices()]);
        xs.iter().zip(ys).map(|(&x, &y)| Point::new(x, y))
    }

    #[inline(always)]
    pub fn is_present(&self, column: u32) -> bool {
        self.xs[column as usize].is_finite()
    }

    /// The part of `interval` before its first gap, if it does not start with one.
    pub fn present_prefix(&self, interval: Interval) -> Option<Interval> {
        let (mut end, limit) = (interval.first as usize, interval.last as usize + 1);
        while end < limit && self.xs[end].is_finite() {
            end = if (end + 1).is_multiple_of(LEAF) {
                self.boxes.skip_solid(end + 1)
            } else {
                end + 1
            };
        }
        (end > interval.first as usize)
            .then(|| Interval::new(interval.first, end.min(limit) as u32 - 1))
    }

    /// Whether `interval` has no gap.
    pub fn holds(&self, interval: Interval) -> bool {
        self.present_prefix(interval) == Some(interval)
    }

    /// The maximal intervals without a gap, from left to right.
    pub fn pieces(&self) -> Vec<Interval> {
        let (mut pieces, mut first) = (Vec::new(), 0);
        while let Some(gaps) = self.xs[first..].iter().position(|x| x.is_finite()) {
            let rest = Interval::new((first + gaps) as u32, self.width() as u32 - 1);
            let piece = self.present_prefix(rest).unwrap_or(rest);
            first = piece.last as usize + 1;
            pieces.push(piece);
        }
        pieces
    }

    pub fn remove(&mut self, interval: Interval) {
        self.xs[interval.indices()].fill(GAP.x);
        self.boxes.remove(interval.first as usize, interval.last as usize);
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

    /// Bit `i` tells whether `column + i` is within the squared distance `limit` of `p`, for
    /// `BLOCKS` blocks of columns.
    #[inline(always)]
    pub fn near<const BLOCKS: usize>(
        &self,
        lanes: impl Lanes,
        column: usize,
        p: Point,
        limit: f64,
    ) -> u32 {
        let window = column..column + BLOCKS * BLOCK;
        let (xs, ys) = (self.xs[window.clone()].as_chunks().0, self.ys[window].as_chunks().0);
        let mut mask = 0;
        for block in 0..BLOCKS {
            mask |= lanes.within(&xs[block], &ys[block], p, limit) << (block * BLOCK);
        }
        mask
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
            let near = self.near::<2>(lanes, column, p, limit).trailing_ones() as usize;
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
            let near = self.near::<4>(lanes, column, p, limit);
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
