//! The groups of the heavier pieces, laid out as the columns of a free space.

use super::groups::Thinned;
use crate::baseline::as_published::remaining::free_space;
use crate::geometry::{Curves, Grid, Interval, Point};
use crate::search::{Direction, FreeSpace};

/// A grid pays for itself after about this many sweeps.
const SWEEPS_BEFORE_GRID: usize = 24;

/// The columns in one direction.
pub struct Side {
    curves: Curves,
    /// For each column, the vertices that the columns before it stand for.
    weight_before: Vec<u32>,
}

impl Side {
    #[inline]
    pub fn weight(&self, columns: Interval) -> f64 {
        let before = &self.weight_before;
        (before[columns.last as usize + 1] - before[columns.first as usize]).into()
    }
}

pub struct Layout {
    forward: Side,
    /// The mirror image, made when a backward sweep first asks for it.
    backward: Option<Side>,
    grid: Option<Grid>,
    /// For each piece, the column of its first group, unless it is left out.
    first_columns: Vec<Option<u32>>,
    squared_delta: f64,
    sweeps: usize,
}

/// What one sweep works on.
pub struct View<'a> {
    pub space: FreeSpace<'a>,
    pub side: &'a Side,
    /// The column of the sweep's first group, unless its piece is left out.
    pub column: Option<u32>,
}

impl Layout {
    /// Of the pieces that weigh more than `ignored`.
    pub fn new(thinned: &Thinned, ignored: f64, all: &[Point]) -> Self {
        let heavy = || thinned.pieces.iter().filter(|piece| piece.weight() > ignored);
        let groups = || heavy().flat_map(|piece| piece.groups(all));
        let points: Vec<Point> = groups().map(|group| group.point).collect();
        let mut rest = &points[..];
        let pieces = heavy().filter_map(|piece| rest.split_off(..piece.group_count()));
        let curves = Curves::from_pieces(pieces, points.len() + heavy().count());

        let mut weight_before = vec![0; curves.width() + 1];
        let mut first_columns = Vec::with_capacity(thinned.pieces.len());
        let mut laid_out = curves.trajectories().iter();
        for piece in &thinned.pieces {
            let columns = (piece.weight() > ignored).then(|| laid_out.next()).flatten();
            first_columns.push(columns.map(|columns| columns.first));
            let columns = columns.into_iter().flat_map(|columns| columns.indices());
            for (column, group) in columns.zip(piece.groups(all)) {
                weight_before[column + 1] = group.columns.len();
            }
        }
        for column in 1..weight_before.len() {
            weight_before[column] += weight_before[column - 1];
        }
        Self {
            forward: Side { curves, weight_before },
            backward: None,
            grid: None,
            first_columns,
            squared_delta: thinned.squared_delta,
            sweeps: 0,
        }
    }

    pub fn view(&mut self, piece: usize, group: usize, direction: Direction) -> View<'_> {
        let forward = &self.forward;
        self.sweeps += 1;
        if self.sweeps == SWEEPS_BEFORE_GRID && !forward.curves.trajectories().is_empty() {
            self.grid = Some(Grid::new(&forward.curves, self.squared_delta.sqrt()));
        }
        let space = free_space(&forward.curves, self.squared_delta);
        let space = self.grid.as_ref().map_or(space, |grid| space.indexed(grid));
        let column = self.first_columns[piece].map(|first| first + group as u32);
        if direction == Direction::Forward {
            return View { space, side: forward, column };
        }
        let side = self.backward.get_or_insert_with(|| {
            let total = forward.weight_before[forward.curves.width()];
            let weight_before = forward.weight_before.iter().rev().map(|before| total - before);
            Side { curves: forward.curves.mirrored(), weight_before: weight_before.collect() }
        });
        let column = column.map(|column| forward.curves.width() as u32 - 1 - column);
        View { space: space.mirrored(&side.curves), side, column }
    }
}
