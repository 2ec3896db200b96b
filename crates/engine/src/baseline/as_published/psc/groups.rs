//! The thinned pieces at one Δ, each with the ceilings of the sweeps that start in it.

use super::ceiling::{Ceiling, Rounded};
use crate::baseline::as_published::remaining::{Piece, Remaining};
use crate::geometry::{Bounds, Interval, Point};
use crate::search::Direction;
use std::ops::Range;

/// Consecutive vertices, which stand at the first of them.
#[derive(Clone, Copy)]
pub struct Group {
    pub point: Point,
    pub columns: Interval,
}

pub struct ThinnedPiece {
    piece: Piece,
    /// Where each group begins, counted from the start of the piece. Empty if each vertex is one,
    /// as on most rungs.
    starts: Box<[u32]>,
    around: Bounds,
    /// The number of its first group, counting those of removed vertices too.
    pub first_number: usize,
    /// The removed vertices just before it, and how many groups they make.
    gap: Range<usize>,
    gap_groups: usize,
    /// By level, group and direction. Level k covers the candidates of up to 2^k groups.
    ceilings: Vec<Rounded>,
}

impl ThinnedPiece {
    pub fn weight(&self) -> f64 {
        self.piece.columns.len().into()
    }

    pub fn group_count(&self) -> usize {
        if self.starts.is_empty() { self.piece.columns.len() as usize } else { self.starts.len() }
    }

    /// `all` are the vertices of the data.
    #[inline]
    pub fn group(&self, index: usize, all: &[Point]) -> Group {
        let Interval { first, last } = self.piece.columns;
        let (start, last) = match self.starts.get(index..) {
            Some(&[start, next, ..]) => (start, first + next - 1),
            Some(&[start]) => (start, last),
            _ => (index as u32, first + index as u32),
        };
        Group {
            point: all[self.piece.first_vertex + start as usize],
            columns: Interval::new(first + start, last),
        }
    }

    pub fn groups(&self, all: &[Point]) -> impl Iterator<Item = Group> {
        (0..self.group_count()).map(|index| self.group(index, all))
    }

    #[inline]
    fn slot(&self, group: usize, direction: Direction, reach: usize) -> usize {
        let level = reach.next_power_of_two().trailing_zeros() as usize;
        2 * (level * self.group_count() + group) + usize::from(direction == Direction::Backward)
    }

    /// No candidate of up to `reach` groups from here ranks higher than both this and the floor.
    #[inline]
    pub fn ceiling(&self, group: usize, direction: Direction, reach: usize) -> Rounded {
        self.ceilings.get(self.slot(group, direction, reach)).copied().unwrap_or(Rounded::INFINITY)
    }

    /// `ceiling` must cover all of `reach`'s level.
    pub fn set_ceiling(&mut self, group: usize, direction: Direction, reach: usize, new: Ceiling) {
        let slot = self.slot(group, direction, reach);
        if self.ceilings.len() <= slot {
            let slots = (slot + 1).next_multiple_of(2 * self.group_count());
            self.ceilings.reserve_exact(slots - self.ceilings.len());
            self.ceilings.resize(slots, Rounded::INFINITY);
        }
        self.ceilings[slot] = Rounded::up(new.surplus);
    }
}

pub struct Thinned {
    pub squared_delta: f64,
    /// The squared radius of a group; negative if every vertex is one, duplicates too.
    group_limit: f64,
    pub pieces: Vec<ThinnedPiece>,
}

impl Thinned {
    pub fn new(squared_delta: f64, thinning: f64) -> Self {
        let limit = squared_delta * (thinning / 2.0) * (thinning / 2.0);
        let group_limit = if thinning > 0.0 { limit } else { -1.0 };
        Self { squared_delta, group_limit, pieces: Vec::new() }
    }

    /// The positions in `points` at which groups begin.
    fn group_starts<'a>(&self, points: &'a [Point]) -> impl Iterator<Item = usize> + use<'a> {
        let limit = self.group_limit;
        let mut open = None::<Point>;
        (0..points.len()).filter(move |&index| {
            let joins = open.is_some_and(|first| first.squared_distance(points[index]) <= limit);
            if !joins {
                open = Some(points[index]);
            }
            !joins
        })
    }

    fn thin(&self, piece: Piece, all: &[Point]) -> ThinnedPiece {
        let points = &all[piece.first_vertex..][..piece.columns.len() as usize];
        let starts: Box<[u32]> = self.group_starts(points).map(|start| start as u32).collect();
        let around = Bounds::of(starts.iter().map(|&start| points[start as usize]));
        let starts = if starts.len() == points.len() { Box::default() } else { starts };
        let ceilings = Vec::new();
        ThinnedPiece { piece, starts, around, first_number: 0, gap: 0..0, gap_groups: 0, ceilings }
    }

    /// Thins the pieces that are new, numbers all groups afresh, and raises the ceilings near the
    /// new pieces. No ceiling counts a member's weight up to `ignored`.
    pub fn catch_up(&mut self, remaining: &Remaining, ignored: f64) {
        let all = remaining.data.points();
        let is_first = self.pieces.is_empty();
        let mut old = std::mem::take(&mut self.pieces).into_iter().peekable();
        self.pieces.reserve_exact(remaining.pieces.len());
        let mut new = Vec::new();
        let mut number = 0;
        let mut gap_start = 0;
        for &piece in &remaining.pieces {
            while old.next_if(|old| old.piece.columns < piece.columns).is_some() {}
            let mut thinned = old.next_if(|old| old.piece == piece).unwrap_or_else(|| {
                new.push(self.pieces.len());
                self.thin(piece, all)
            });
            // Removed vertices are thinned too, and across the ends of trajectories.
            if thinned.gap != (gap_start..piece.first_vertex) {
                thinned.gap = gap_start..piece.first_vertex;
                thinned.gap_groups = self.group_starts(&all[thinned.gap.clone()]).count();
            }
            thinned.first_number = number + thinned.gap_groups;
            number = thinned.first_number + thinned.group_count();
            gap_start = piece.first_vertex + piece.columns.len() as usize;
            self.pieces.push(thinned);
        }
        if !is_first {
            new.into_iter().for_each(|index| self.raise_near(index, ignored, all));
        }
    }

    /// Ceilings say nothing of ranks below the `floor`, so they must hold it before it is lowered.
    pub fn raise_to(&mut self, floor: f64) {
        let all = self.pieces.iter_mut().flat_map(|piece| &mut piece.ceilings);
        all.for_each(|ceiling| *ceiling = Rounded::up(floor).max(*ceiling));
    }

    /// A new piece can give members only to centres that start within Δ of it, and those members
    /// weigh no more than it does.
    fn raise_near(&mut self, new: usize, ignored: f64, all: &[Point]) {
        let around = self.pieces[new].around;
        let rise = self.pieces[new].weight() - ignored;
        if rise <= 0.0 {
            return;
        }
        let points: Vec<Point> = self.pieces[new].groups(all).map(|group| group.point).collect();
        let limit = self.squared_delta;
        for piece in &mut self.pieces {
            if piece.ceilings.is_empty() || piece.around.gap_squared(&around) > limit {
                continue;
            }
            let groups = piece.group_count();
            for group in 0..groups {
                let start = piece.group(group, all).point;
                if around.nearest_squared(start) <= limit
                    && points.iter().any(|point| point.squared_distance(start) <= limit)
                {
                    for level in piece.ceilings.chunks_mut(2 * groups) {
                        for ceiling in &mut level[2 * group..][..2] {
                            *ceiling = Rounded::up(ceiling.value() + rise);
                        }
                    }
                }
            }
        }
    }
}
