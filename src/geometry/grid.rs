//! A hashed grid that tells which blocks of columns may lie near a point.

use super::{BLOCK, Curves, Point};
use std::ops::Range;
use std::sync::OnceLock;

pub struct Grid {
    origin: Point,
    cells_per_unit: f64,
    /// Bucket `b` holds `blocks[starts[b]..starts[b + 1]]`.
    starts: Vec<u32>,
    blocks: Vec<u32>,
}

impl Grid {
    /// Indexes `curves` for queries of at most `radius`, in linear time and space.
    pub fn new(curves: &Curves, radius: f64) -> Self {
        let present = || (0..curves.width() as u32).filter(|&column| curves.is_present(column));
        let bounds = super::Bounds::of(present().map(|column| curves.point(column)));
        // The margins keep rounding from putting two near points two cells apart.
        let side = (radius * 1.001).max(bounds.diagonal() * 1e-9).clamp(1e-150, 1e150);
        let cells = (bounds.diagonal() / side + 3.0).powi(2) * 8.0;
        let buckets = (curves.width().min(cells as usize)).next_power_of_two().max(64);
        let mut grid = Self {
            origin: bounds.min,
            cells_per_unit: side.recip(),
            starts: vec![0; buckets + 3],
            blocks: Vec::new(),
        };

        let mut entries: Vec<[u32; 2]> = Vec::new();
        for column in present() {
            let [x, y] = grid.cell(curves.point(column));
            let entry = [grid.bucket(x, y) as u32, column / BLOCK as u32];
            if entries.last() != Some(&entry) {
                entries.push(entry);
                grid.starts[entry[0] as usize] += 1;
            }
        }
        for bucket in 1..grid.starts.len() {
            grid.starts[bucket] += grid.starts[bucket - 1];
        }
        grid.blocks = vec![0; entries.len()];
        for [bucket, block] in entries.into_iter().rev() {
            grid.starts[bucket as usize] -= 1;
            grid.blocks[grid.starts[bucket as usize] as usize] = block;
        }
        grid
    }

    /// Neighbours along x get neighbouring buckets, so that a query reads three slices.
    fn bucket(&self, x: i64, y: i64) -> usize {
        let row = (y as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        row.wrapping_add(x as u64) as usize & (self.starts.len() - 4)
    }

    fn cell(&self, p: Point) -> [i64; 2] {
        [p.x - self.origin.x, p.y - self.origin.y]
            .map(|offset| (offset * self.cells_per_unit) as i64)
    }

    /// A number that is the same for all points of a cell, and seldom for others. The cell's side
    /// is first doubled `doublings` times.
    pub fn cell_key(&self, p: Point, doublings: u32) -> u32 {
        let [x, y] = self.cell(p).map(|along| along >> doublings);
        self.bucket(x, y) as u32 ^ doublings.reverse_bits()
    }

    fn ranges(&self, p: Point) -> impl Iterator<Item = Range<usize>> {
        let [x, y] = self.cell(p);
        let buckets = self.starts.len() - 3;
        (y - 1..=y + 1).flat_map(move |y| {
            let first = self.bucket(x - 1, y);
            let wrapped = (first + 3).saturating_sub(buckets);
            let range =
                |from: usize, to: usize| self.starts[from] as usize..self.starts[to] as usize;
            [range(first, first + 3), range(0, wrapped)]
        })
    }

    /// How many entries a query at `p` reads.
    pub fn population(&self, p: Point) -> usize {
        self.ranges(p).map(|range| range.len()).sum()
    }

    /// Every block with a column near `p`, and some more, unordered and with repeats.
    #[inline(always)]
    pub fn visit(&self, p: Point, mut visit: impl FnMut(u32)) {
        for range in self.ranges(p) {
            self.blocks[range].iter().for_each(|&block| visit(block));
        }
    }
}

/// Grids of doubling sides over one set of curves, each built when it is first asked for.
pub struct Grids {
    widest: f64,
    by_halvings: Vec<OnceLock<Grid>>,
}

impl Grids {
    pub fn new(curves: &Curves) -> Self {
        /// With wider cells than this share of the data's extent, a scan is as fast.
        const WIDEST_SHARE: f64 = 1.0 / 24.0;
        /// Narrower cells hold hardly fewer vertices, so a few grids serve all radii.
        const COUNT: usize = 7;
        /// Fewer columns are scanned in about the time of a query.
        const FEWEST_COLUMNS: usize = 4096;
        let points = curves.trajectories().iter().flat_map(|&all| curves.points(all));
        let count = if curves.width() < FEWEST_COLUMNS { 0 } else { COUNT };
        let widest = WIDEST_SHARE * super::Bounds::of(points).diagonal();
        Self { widest, by_halvings: (0..count).map(|_| OnceLock::new()).collect() }
    }

    /// A grid for queries of `radius`, if one helps. `curves` must be those given to `new`.
    pub fn for_radius(&self, curves: &Curves, radius: f64) -> Option<&Grid> {
        let sides = std::iter::successors(Some(self.widest), |side| Some(side / 2.0));
        let (grid, side) =
            self.by_halvings.iter().zip(sides).take_while(|&(_, side)| side >= radius).last()?;
        Some(grid.get_or_init(|| Grid::new(curves, side)))
    }
}

/// Sorts blocks and drops repeats, in time near their number.
#[derive(Default)]
pub struct BlockSet {
    words: Vec<u64>,
    /// A bit for each word that is not zero.
    used: Vec<u64>,
}

impl BlockSet {
    pub fn reserve(&mut self, blocks: usize) {
        if self.words.len() * 64 < blocks {
            self.words.resize(blocks.div_ceil(64), 0);
            self.used.resize(self.words.len().div_ceil(64), 0);
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, block: u32) {
        let word = block as usize / 64;
        self.words[word] |= 1 << (block % 64);
        self.used[word / 64] |= 1 << (word % 64);
    }

    /// Moves the blocks to `sorted`.
    #[inline(always)]
    pub fn drain_into(&mut self, sorted: &mut Vec<u32>) {
        sorted.clear();
        for (group, used) in self.used.iter_mut().enumerate() {
            while *used != 0 {
                let word = group * 64 + used.trailing_zeros() as usize;
                *used &= *used - 1;
                let mut bits = std::mem::take(&mut self.words[word]);
                while bits != 0 {
                    sorted.push(word as u32 * 64 + bits.trailing_zeros());
                    bits &= bits - 1;
                }
            }
        }
    }
}
