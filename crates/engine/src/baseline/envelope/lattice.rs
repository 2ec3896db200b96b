//! The original's vertex-to-edge approximation of the Fréchet decision, for all prefixes of a curve
//! at once. It fills only the band of reachable cells, in O(|centre| · |curve|) at worst.
//!
//! The last vertex of both curves is repeated. All three steps into a cell list the same two
//! distances, so a cell is simply free or not.

use crate::geometry::simd::{Instructions, Kernel, Lanes};
use crate::geometry::{BLOCK, Point};

const BLOCK_MASK: u32 = (1 << BLOCK) - 1;

/// Eight vertices of the centre, and the edge that ends at each.
#[derive(Clone, Copy, Default)]
struct Block {
    x: [f64; BLOCK],
    y: [f64; BLOCK],
    from_x: [f64; BLOCK],
    from_y: [f64; BLOCK],
    /// A bit for each row that the centre has.
    rows: u32,
}

#[derive(Default)]
pub struct Lattice {
    instructions: Instructions,
    /// With its last vertex repeated.
    centre: Vec<Point>,
    blocks: Vec<Block>,
    /// The squared distance allowed.
    limit: f64,
    /// For each block, a bit for each reachable cell of the curve's latest vertex.
    column: Vec<u32>,
}

impl Lattice {
    pub fn new(distance: f64) -> Self {
        Self { limit: distance.powi(2), ..Self::default() }
    }

    pub fn set_centre(&mut self, centre: impl Iterator<Item = Point>) {
        self.centre.clear();
        self.centre.extend(centre);
        self.centre.extend(self.centre.last().copied());
        self.blocks.clear();
        self.blocks.resize(self.centre.len().div_ceil(BLOCK), Block::default());
        self.column.resize(self.blocks.len(), 0);
        for (row, vertex) in self.centre.iter().enumerate() {
            let block = &mut self.blocks[row / BLOCK];
            let lane = row % BLOCK;
            let from = self.centre[row.saturating_sub(1)];
            (block.x[lane], block.y[lane]) = (vertex.x, vertex.y);
            (block.from_x[lane], block.from_y[lane]) = (from.x, from.y);
            block.rows |= 1 << lane;
        }
    }

    /// The last position in `curve`, among those that `is_end` allows, whose prefix passes.
    pub fn longest_prefix(
        &mut self,
        curve: &[Point],
        is_end: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let corner = self.centre[self.centre.len() - 1];
        let last =
            curve.iter().rposition(|vertex| corner.squared_distance(*vertex) <= self.limit)?;
        self.instructions.run(Prefixes { lattice: self, curve: &curve[..=last], is_end })
    }

    /// The free cells of one block, in the column of the `edge`'s end.
    #[inline(always)]
    fn free(&self, lanes: impl Lanes, index: usize, edge: [Point; 2]) -> u32 {
        let block = &self.blocks[index];
        let [mut ax, mut ay, mut bx, mut by] = [[0.0; BLOCK]; 4];
        for lane in 0..BLOCK {
            let vertex = Point::new(block.x[lane], block.y[lane]);
            let from = Point::new(block.from_x[lane], block.from_y[lane]);
            Point { x: ax[lane], y: ay[lane] } = offset(vertex, edge);
            Point { x: bx[lane], y: by[lane] } = offset(edge[1], [from, vertex]);
        }
        let origin = Point::default();
        // In the first row only the vertices count, and its "edge" is the vertex itself.
        let near_edge = lanes.within(&ax, &ay, origin, self.limit) | u32::from(index == 0);
        near_edge & lanes.within(&bx, &by, origin, self.limit) & block.rows
    }

    /// Whether the column of the repeated `last` vertex would hold the corner, given the `highest`
    /// reachable row.
    #[inline(always)]
    fn reaches_corner(&self, last: Point, highest: usize) -> bool {
        let is_near = |row: usize| {
            self.centre[row].squared_distance(last) <= self.limit
                && offset(last, [self.centre[row - 1], self.centre[row]])
                    .squared_distance(Point::default())
                    <= self.limit
        };
        ((highest + 1).min(self.centre.len() - 1)..self.centre.len()).rev().all(is_near)
    }
}

struct Prefixes<'a, IsEnd> {
    lattice: &'a mut Lattice,
    curve: &'a [Point],
    is_end: IsEnd,
}

impl<IsEnd: FnMut(usize) -> bool> Kernel for Prefixes<'_, IsEnd> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Option<usize> {
        let Self { lattice, curve, mut is_end } = self;
        let is_near = |p: &&Point| p.squared_distance(curve[0]) <= lattice.limit;
        let rows = 1 + lattice.centre[1..].iter().take_while(is_near).count();
        // The blocks from the lowest to the highest with a reachable cell.
        let mut band = 0..rows.div_ceil(BLOCK);
        for index in band.clone() {
            lattice.column[index] = (1 << (rows - index * BLOCK).min(BLOCK)) - 1;
        }
        let mut longest = None;
        for position in 0..curve.len() {
            if position > 0 {
                let edge = [curve[position - 1], curve[position]];
                let old = band;
                let mut index = old.start;
                let mut carry = 0;
                band = old.start..old.start;
                while index < old.end || carry != 0 && index < lattice.blocks.len() {
                    let before = if index < old.end { lattice.column[index] } else { 0 };
                    let free = lattice.free(lanes, index, edge);
                    let entered = (before | before << 1 | carry) & free;
                    // Adding carries each entry up through the free cells above it.
                    let reached = (((free + entered) ^ free) | entered) & free;
                    lattice.column[index] = reached;
                    carry = ((before | reached) & BLOCK_MASK) >> (BLOCK - 1);
                    index += 1;
                    if reached != 0 {
                        band.end = index;
                    } else if band.is_empty() {
                        band = index..index;
                    }
                }
                if band.is_empty() {
                    break;
                }
            }
            let highest = (band.end - 1) * BLOCK + lattice.column[band.end - 1].ilog2() as usize;
            if is_end(position) && lattice.reaches_corner(curve[position], highest) {
                longest = Some(position);
            }
        }
        longest
    }
}

/// From the nearest point of an edge to `p`, without branches so that it vectorises. As in the
/// original, an edge parallel to neither axis acts as a ray.
#[inline(always)]
fn offset(p: Point, [from, to]: [Point; 2]) -> Point {
    let dot = (p.x - from.x) * (to.x - from.x) + (p.y - from.y) * (to.y - from.y);
    let along = dot / from.squared_distance(to);
    // This also turns the 0 / 0 of an edge without length into 0.
    let along = if along > 0.0 { along } else { 0.0 };
    let is_clamped = ((from.x == to.x) | (from.y == to.y)) & (along > 1.0);
    let nearest = from.towards(to, if is_clamped { 1.0 } else { along });
    Point::new(p.x - nearest.x, p.y - nearest.y)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{seeds, walk};
    use rand::RngExt;

    fn is_near(p: Point, [from, to]: [Point; 2], limit: f64) -> bool {
        let longest = if from.x == to.x || from.y == to.y { 1.0 } else { f64::INFINITY };
        p.squared_distance(from.towards(to, p.along(from, to).clamp(0.0, longest))) <= limit
    }

    /// The whole table, with each step's distances as the original lists them.
    fn passes(centre: &[Point], curve: &[Point], limit: f64) -> bool {
        let [a, b] = [centre, curve].map(|points| [points, &points[points.len() - 1..]].concat());
        let mut reached = vec![vec![false; b.len()]; a.len()];
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            reached[i][j] = match (i, j) {
                (0, 0) => true,
                (_, 0) => reached[i - 1][0] && a[i].squared_distance(b[0]) <= limit,
                (0, _) => reached[0][j - 1] && a[0].squared_distance(b[j]) <= limit,
                _ => {
                    (reached[i - 1][j] || reached[i][j - 1] || reached[i - 1][j - 1])
                        && is_near(a[i], [b[j - 1], b[j]], limit)
                        && is_near(b[j], [a[i - 1], a[i]], limit)
                }
            };
        }
        reached[a.len() - 1][b.len() - 1]
    }

    #[test]
    fn the_band_gives_the_longest_prefix_that_the_whole_table_passes() {
        let mut found = 0;
        for mut random in seeds(3000) {
            let lengths = [random.random_range(1..30), random.random_range(1..30)];
            let [centre, curve] = lengths.map(|vertices| walk(&mut random, vertices, 5));
            let distance = f64::from(random.random_range(1..8)) / 2.0;
            let is_end = |end: usize| end % 3 != 1;
            let expected = (0..curve.len())
                .rfind(|&end| is_end(end) && passes(&centre, &curve[..=end], distance * distance));
            for instructions in Instructions::available() {
                let mut lattice = Lattice { instructions, ..Lattice::new(distance) };
                lattice.set_centre(centre.iter().copied());
                assert_eq!(lattice.longest_prefix(&curve, is_end), expected);
            }
            found += usize::from(expected.is_some());
        }
        assert!((500..2500).contains(&found), "{found}");
    }
}
