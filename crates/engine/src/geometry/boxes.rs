//! Bounding boxes over consecutive columns, to skip stretches that are all near or all far.

use super::{Bounds, Point};

/// The number of columns that the smallest box bounds.
pub const LEAF: usize = 1 << LEAF_BITS;
const LEAF_BITS: usize = 5;
const FAN_BITS: usize = 3;

#[derive(Clone, Copy)]
struct Node {
    bounds: Bounds,
    /// No column below is a gap.
    solid: bool,
}

#[derive(Clone)]
pub struct Boxes {
    /// Leaves first.
    tiers: Vec<Vec<Node>>,
}

impl Boxes {
    pub fn new(xs: &[f64], ys: &[f64]) -> Self {
        let leaf = |(xs, ys): (&[f64], &[f64])| {
            let points = xs.iter().zip(ys).map(|(&x, &y)| Point::new(x, y));
            let bounds = Bounds::of(points.filter(|p| p.x.is_finite()));
            Node { bounds, solid: xs.iter().all(|x| x.is_finite()) }
        };
        let parent = |children: &[Node]| Node {
            bounds: children.iter().fold(Bounds::EMPTY, |all, child| all.union(child.bounds)),
            solid: children.iter().all(|child| child.solid),
        };
        let mut tiers = vec![xs.chunks(LEAF).zip(ys.chunks(LEAF)).map(leaf).collect::<Vec<_>>()];
        while let Some(top) = tiers.last().filter(|tier| tier.len() > 1) {
            tiers.push(top.chunks(1 << FAN_BITS).map(parent).collect());
        }
        Self { tiers }
    }

    pub fn bounds(&self) -> Bounds {
        self.tiers[self.tiers.len() - 1][0].bounds
    }

    /// Notes that columns `first..=last` have become gaps.
    pub fn remove(&mut self, first: usize, last: usize) {
        for (height, tier) in self.tiers.iter_mut().enumerate() {
            let bits = LEAF_BITS + height * FAN_BITS;
            let nodes = &mut tier[first >> bits..=last >> bits];
            if nodes.iter().all(|node| !node.solid) {
                return; // Then none above them is.
            }
            nodes.iter_mut().for_each(|node| node.solid = false);
        }
    }

    /// A column from `column` on, before which all are within the squared distance `limit` of `p`.
    #[inline(always)]
    pub fn skip_near(&self, column: usize, p: Point, limit: f64) -> usize {
        self.skip(column, |node| node.solid && node.bounds.farthest_squared(p) <= limit)
    }

    /// A column from `column` on, before which none is within the squared distance `limit` of `p`.
    #[inline(always)]
    pub fn skip_far(&self, column: usize, p: Point, limit: f64) -> usize {
        self.skip(column, |node| node.bounds.nearest_squared(p) > limit)
    }

    /// A column from `column` on, before which none is a gap.
    pub fn skip_solid(&self, column: usize) -> usize {
        self.skip(column, |node| node.solid)
    }

    #[inline(always)]
    fn skip(&self, mut column: usize, passes: impl Fn(&Node) -> bool) -> usize {
        let mut height = 0;
        loop {
            let bits = LEAF_BITS + height * FAN_BITS;
            match self.tiers[height].get(column >> bits) {
                Some(node) if passes(node) => {
                    column = ((column >> bits) + 1) << bits;
                    let starts_parent = column.trailing_zeros() as usize >= bits + FAN_BITS;
                    height += usize::from(starts_parent && height + 1 < self.tiers.len());
                }
                Some(_) if height > 0 => height -= 1,
                _ => return column,
            }
        }
    }
}
