//! The remaining curves, thinned in proportion to one Δ, sampled where they crowd, and indexed.
//! The authors' program thins PSC's curves too, though the paper's text does not.

use super::crowding::{Crowding, crowd_for, lot};
use super::ranking::Ranking;
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Grid, Interval, Point};
use crate::search::{Direction, FreeSpace, Spaces};

/// To find the thinned column of an original one quickly, that of every so many is noted.
const STRIDE: usize = 16;

pub struct Thinned {
    pub delta: f64,
    pub curves: Curves,
    pub grid: Grid,
    /// Only PSC sweeps backwards.
    mirror: Option<Curves>,
    /// Column `c` stands for the original columns `origin[c]..origin[c + 1]`.
    origin: Vec<u32>,
    /// For each column, how often the trajectories around it were halved.
    halvings: Vec<u8>,
    /// For every [`STRIDE`]th original column, how many columns start at or before it.
    signposts: Vec<u32>,
}

/// The columns of thinned curves, while they are collected.
#[derive(Default)]
struct Columns {
    points: Vec<Point>,
    /// Where each piece ends in `points`.
    ends: Vec<usize>,
    origin: Vec<u32>,
    halvings: Vec<u8>,
}

impl Columns {
    /// `next` is the original column after the piece.
    fn end_piece(&mut self, next: u32) {
        if self.points.len() > self.ends.last().copied().unwrap_or(0) {
            self.ends.push(self.points.len());
            self.origin.push(next);
            self.halvings.push(0);
        }
    }
}

impl Thinned {
    pub fn new(original: &Curves, delta: f64, ranking: Ranking) -> Self {
        let for_front = ranking.is_front();
        let pieces = original.pieces();
        // SC-m asks for a few members, which a sample would lose.
        let (shortest, enough) = match ranking {
            // Only pieces that can hold a centre count, so that the sample does not run out of them.
            Ranking::Size { length } => (length, CROWD),
            Ranking::Length { size } => (1, crowd_for(size)),
            _ => (1, CROWD),
        };
        let counted = pieces.iter().copied().filter(|piece| piece.len() >= shortest);
        let fewest_passes = match ranking {
            Ranking::Evaluation { fewest_passes, .. } => fewest_passes,
            _ => 0,
        };
        let may_crowd = counted.clone().count() / 2 >= enough as usize && delta.is_normal();
        let crowding = (may_crowd || fewest_passes > 1)
            .then(|| Crowding::new(original, counted, delta, enough));
        let halvings_at =
            |point| crowding.as_ref().map_or(0, |crowding| crowding.halvings(point, fewest_passes));
        let mut columns = Columns {
            origin: vec![0; Curves::MARGIN],
            halvings: vec![0; Curves::MARGIN],
            ..Columns::default()
        };
        let limit = (THINNING * delta).powi(2);
        let mut trajectory = 0;
        for piece in pieces {
            while original.trajectories()[trajectory].last < piece.first {
                trajectory += 1;
            }
            let largest =
                if for_front { piece.len() } else { (piece.len() / FEWEST_COLUMNS_A_PIECE).max(1) };
            let mut first = piece.first;
            let lot = lot(trajectory);
            while first <= piece.last {
                let halvings = halvings_at(original.point(first));
                if halvings > lot {
                    columns.end_piece(first);
                    first += 1;
                    continue;
                }
                let rest = Interval::new(first, piece.last.min(first + largest - 1));
                let (mean, vertices) = leading_group(original, rest, limit);
                columns.points.push(mean);
                columns.origin.push(first);
                columns.halvings.push(halvings);
                first += vertices;
            }
            columns.end_piece(first);
        }
        let Columns { points, ends, mut origin, mut halvings } = columns;
        let starts = [0].into_iter().chain(ends.iter().copied());
        let pieces = starts.zip(&ends).map(|(start, &end)| &points[start..end]);
        let curves = Curves::from_pieces(pieces, points.len() + ends.len());
        drop(points);
        origin.resize(curves.width() + 1, original.width() as u32);
        origin.shrink_to_fit();
        halvings.resize(curves.width(), 0);
        halvings.shrink_to_fit();

        let mut passed = 0;
        let signpost = |column: usize| {
            passed +=
                origin[passed..].iter().take_while(|&&first| first as usize <= column).count();
            passed as u32
        };
        let (grid, (mirror, signposts)) = rayon::join(
            || Grid::new(&curves, delta),
            || {
                (
                    for_front.then(|| curves.mirrored()),
                    (0..original.width()).step_by(STRIDE).map(signpost).collect(),
                )
            },
        );
        Self { delta, curves, grid, mirror, origin, halvings, signposts }
    }

    /// How many trajectories each one stands for at `column`, which is counted in `direction`.
    #[inline(always)]
    pub fn multiplicity(&self, direction: Direction, column: u32) -> u32 {
        let column = if direction == Direction::Forward {
            column
        } else {
            self.curves.width() as u32 - 1 - column
        };
        1 << self.halvings[column as usize]
    }

    pub fn spaces(&self) -> Spaces<'_> {
        let forward = FreeSpace::new(&self.curves, self.delta).indexed(&self.grid);
        Spaces { forward, backward: self.mirror.as_ref().map_or(forward, |m| forward.mirrored(m)) }
    }

    /// The original columns that `columns`, counted in `direction`, stand for.
    #[inline(always)]
    pub fn original(&self, direction: Direction, columns: Interval) -> Interval {
        let columns = match direction {
            Direction::Forward => columns,
            Direction::Backward => self.curves.mirror(columns),
        };
        Interval::new(
            self.origin[columns.first as usize],
            self.origin[columns.last as usize + 1] - 1,
        )
    }

    /// The column that stands for `original`, or else a gap.
    pub fn column(&self, original: u32) -> u32 {
        let passed = self.signposts[original as usize / STRIDE];
        let near = self.origin[passed as usize..].iter().take_while(|&&first| first <= original);
        passed + near.count() as u32 - 1
    }

    /// Removes every column that stands for part of `original`.
    pub fn remove(&mut self, original: Interval) {
        let columns = Interval::new(self.column(original.first), self.column(original.last));
        if columns.first == columns.last && !self.curves.is_present(columns.first) {
            return;
        }
        self.curves.remove(columns);
        if let Some(mirror) = &mut self.mirror {
            mirror.remove(self.curves.mirror(columns));
        }
    }
}

/// The mean and the number of the vertices with which `columns` stays near its first.
fn leading_group(curves: &Curves, columns: Interval, limit: f64) -> (Point, u32) {
    let first = curves.point(columns.first);
    let mut offset = Point::default();
    let mut vertices = 0;
    for p in curves.points(columns).take_while(|p| p.squared_distance(first) <= limit) {
        offset = Point::new(offset.x + (p.x - first.x), offset.y + (p.y - first.y));
        vertices += 1;
    }
    let count = f64::from(vertices);
    (Point::new(first.x + offset.x / count, first.y + offset.y / count), vertices)
}
