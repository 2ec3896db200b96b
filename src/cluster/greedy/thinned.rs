//! The remaining curves, thinned in proportion to one Δ and indexed for it.

use super::estimate::Ranking;
use crate::geometry::{Curves, Grid, Interval, Point};
use crate::search::{Direction, FreeSpace, Spaces};

/// Where members are counted, a piece keeps this many columns, to hold a centre and members.
const FEWEST_COLUMNS: u32 = 4;

pub struct Thinned {
    pub delta: f64,
    pub curves: Curves,
    pub grid: Grid,
    /// Only PSC sweeps backwards.
    mirror: Option<Curves>,
    /// Column `c` stands for the original columns `origin[c]..origin[c + 1]`.
    origin: Vec<u32>,
}

impl Thinned {
    pub fn new(original: &Curves, delta: f64, ranking: Ranking) -> Self {
        let for_front = ranking.is_front();
        let mut origin = vec![0; Curves::MARGIN];
        let (mut points, mut offsets) = (Vec::new(), vec![0]);
        let limit = (ranking.tolerance() * delta).powi(2);
        for piece in original.pieces() {
            let largest =
                if for_front { piece.len() } else { (piece.len() / FEWEST_COLUMNS).max(1) };
            let mut first = piece.first;
            while first <= piece.last {
                let rest = Interval::new(first, piece.last.min(first + largest - 1));
                let (mean, vertices) = leading_group(original, rest, limit);
                points.push(mean);
                origin.push(first);
                first += vertices;
            }
            origin.push(first);
            offsets.push(points.len());
        }
        let pieces = offsets.windows(2).map(|ends| &points[ends[0]..ends[1]]);
        let curves = Curves::from_pieces(pieces, points.len() + offsets.len() - 1);
        drop(points);
        origin.resize(curves.width() + 1, original.width() as u32);
        origin.shrink_to_fit();
        let (grid, mirror) =
            rayon::join(|| Grid::new(&curves, delta), || for_front.then(|| curves.mirrored()));
        Self { delta, curves, grid, mirror, origin }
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

    /// Removes every column that stands for part of `original`.
    pub fn remove(&mut self, original: Interval) {
        let column = |of: u32| self.origin.partition_point(|&first| first <= of) as u32 - 1;
        let columns = Interval::new(column(original.first), column(original.last));
        self.curves.remove(columns);
        if let Some(mirror) = &mut self.mirror {
            mirror.remove(self.curves.mirror(columns));
        }
    }
}

/// The mean and the number of the vertices with which `columns` stays near its first.
fn leading_group(curves: &Curves, columns: Interval, limit: f64) -> (Point, u32) {
    let first = curves.point(columns.first);
    let (mut offset, mut vertices) = (Point::default(), 0);
    for p in curves.points(columns).take_while(|p| p.squared_distance(first) <= limit) {
        offset = Point::new(offset.x + (p.x - first.x), offset.y + (p.y - first.y));
        vertices += 1;
    }
    let count = f64::from(vertices);
    (Point::new(first.x + offset.x / count, first.y + offset.y / count), vertices)
}
