//! Distances that describe a data set's scale.

use super::{Dataset, Point};
use std::collections::BTreeSet;

/// Up to this many points, the strip of [`closest_pair`] is scanned. Tests must reach the tree too.
const SHORT_STRIP: usize = if cfg!(test) { 2 } else { 32 };

/// The lengths of all edges that have one.
pub fn edge_lengths(data: &Dataset) -> impl Iterator<Item = f64> {
    let edges = data.trajectories().flat_map(|trajectory| trajectory.windows(2));
    edges.map(|edge| edge[0].distance(edge[1])).filter(|&length| length > 0.0)
}

/// The length of the line through `points`.
pub fn length(points: &[Point]) -> f64 {
    points.windows(2).fold(0.0, |sum, edge| sum + edge[0].distance(edge[1]))
}

/// The value below which this `share` of the weight lies. Each item is a value and its weight.
pub fn quantile(mut items: Vec<(f64, f64)>, share: f64) -> Option<f64> {
    items.retain(|item| item.0.is_finite() && item.1 > 0.0);
    items.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * items.iter().map(|item| item.1).sum::<f64>();
    let reaches = |item: &&(f64, f64)| {
        left -= item.1;
        left <= 0.0
    };
    items.iter().find(reaches).or(items.last()).map(|item| item.0)
}

/// The smallest non-zero distance between two vertices, by plane sweep in O(n log n).
pub fn closest_pair(data: &Dataset) -> Option<f64> {
    // Whole numbers sort several times as fast as pairs of floats.
    let pack =
        |p: &Point| i128::from(ordered_bits(p.x + 0.0)) << 64 | i128::from((p.y + 0.0).to_bits());
    let unpack = |packed: i128| {
        let x = ordered_bits(f64::from_bits((packed >> 64) as u64));
        Point::new(f64::from_bits(x as u64), f64::from_bits(packed as u64))
    };
    let mut packed: Vec<i128> = data.points().iter().map(pack).collect();
    packed.sort_unstable();
    packed.dedup();
    let sorted: Vec<Point> = packed.into_iter().map(unpack).collect();

    let mut best = edge_lengths(data).fold(f64::INFINITY, f64::min);
    // The strip is `oldest..index`. Only a long one is worth a tree, which holds `in_tree`.
    let mut oldest = 0;
    let mut tree = BTreeSet::new();
    let mut in_tree = 0..0;
    let key = |index: usize| (ordered_bits(sorted[index].y), index);
    for (index, &point) in sorted.iter().enumerate() {
        while point.x - sorted[oldest].x > best {
            oldest += 1;
        }
        let nearer = |best: f64, other: usize| {
            let squared = point.squared_distance(sorted[other]);
            if squared > 0.0 && squared <= 2.0 * best * best {
                best.min(point.distance(sorted[other]))
            } else {
                best
            }
        };
        if index - oldest <= SHORT_STRIP {
            best = (oldest..index).fold(best, nearer);
            continue;
        }
        for gone in in_tree.start..oldest.min(in_tree.end) {
            tree.remove(&key(gone));
        }
        tree.extend((in_tree.end.max(oldest)..index).map(key));
        in_tree = oldest..index;
        let near = (ordered_bits(point.y - best), 0)..=(ordered_bits(point.y + best), usize::MAX);
        best = tree.range(near).map(|&(_, other)| other).fold(best, nearer);
    }
    best.is_finite().then_some(best)
}

/// An integer that sorts as `value` does. Done twice, it gives the bits back.
fn ordered_bits(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

#[cfg(test)]
mod tests {
    use crate::testing::{lattice_data, seeds};

    #[test]
    fn the_closest_pair_matches_all_pairs() {
        for mut random in seeds(200) {
            let data = lattice_data(&mut random, 4, 5, 30);
            let all = data.points();
            let distances = all.iter().flat_map(|p| all.iter().map(|&q| p.distance(q)));
            assert_eq!(super::closest_pair(&data), distances.filter(|&d| d > 0.0).reduce(f64::min));
        }
    }
}
