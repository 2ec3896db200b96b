//! An index that tells which blocks of columns may lie near a point.

use super::{BLOCK, Buckets, Cells, Curves, Point};
use std::sync::OnceLock;

pub struct Grid {
    pub cells: Cells,
    blocks: Buckets<u32>,
}

impl Grid {
    /// Indexes `curves`, in linear time and space, for queries of a radius of about `side`.
    pub fn new(curves: &Curves, side: f64) -> Self {
        let cells = Cells::new(curves, side, curves.width());
        let mut entries = Vec::new();
        for column in (0..curves.width() as u32).filter(|&column| curves.is_present(column)) {
            let entry = (cells.bucket_at(curves.point(column)) as u32, column / BLOCK as u32);
            // Short pieces share a block, and each counts towards the population.
            if entries.last() != Some(&entry) || !curves.is_present(column - 1) {
                entries.push(entry);
            }
        }
        Self { cells, blocks: Buckets::new(cells.buckets, entries) }
    }

    /// Visits every block with a column within `radius` of `p`, and some more, unordered and with
    /// repeats.
    #[inline(always)]
    pub fn around(&self, p: Point, radius: f64, mut visit: impl FnMut(&[u32])) {
        // The margin keeps rounding from leaving out a point at exactly the radius.
        let reach = radius * 1.001 + 1e-150;
        let [left, bottom] = self.cells.cell(Point::new(p.x - reach, p.y - reach));
        let [right, top] = self.cells.cell(Point::new(p.x + reach, p.y + reach));
        let Buckets { starts, items } = &self.blocks;
        let buckets = self.cells.buckets;
        if (right - left).max(top - bottom) as usize >= buckets {
            return visit(items);
        }
        for y in bottom..=top {
            let first = self.cells.bucket([left, y]);
            let end = first + (right - left) as usize + 1;
            visit(&items[starts[first] as usize..starts[end.min(buckets)] as usize]);
            if end > buckets {
                visit(&items[..starts[end - buckets] as usize]);
            }
        }
    }

    /// How many blocks [`Self::around`] visits.
    #[inline]
    pub fn population(&self, p: Point, radius: f64) -> usize {
        let mut count = 0;
        self.around(p, radius, |blocks| count += blocks.len());
        count
    }
}

/// Grids of halving sides over one set of curves, each built when it is first asked for.
pub struct Grids {
    widest: f64,
    by_halvings: [OnceLock<Grid>; 7],
}

impl Grids {
    /// The sides go from a 32nd of the data's extent to a 2048th. Wider cells would spare no tests,
    /// and narrower ones hold hardly fewer blocks.
    pub fn new(curves: &Curves) -> Self {
        Self { widest: curves.bounds().diagonal() / 32.0, by_halvings: Default::default() }
    }

    /// The grid for queries of `radius`. `curves` must be those given to `new`.
    pub fn for_radius(&self, curves: &Curves, radius: f64) -> &Grid {
        let mut halvings = 0;
        let mut side = self.widest;
        while side > radius && halvings + 1 < self.by_halvings.len() {
            (halvings, side) = (halvings + 1, side / 2.0);
        }
        self.by_halvings[halvings].get_or_init(|| Grid::new(curves, side))
    }
}
