//! The values of Δ, from the nearest neighbours up to the diameter. O(n log n), plus the square of
//! the convex hull's size.

use crate::geometry::{Dataset, Point, hull_corners};
use rstar::RTree;

/// Each Δ squared, from the smallest up.
pub fn squared_rungs(data: &Dataset) -> Vec<f64> {
    let Some(nearest) = nearest_to_a_single_vertex(data) else { return Vec::new() };
    let corners = hull_corners(data.points().to_vec());
    let distances = corners.iter().flat_map(|p| corners.iter().map(|&q| p.squared_distance(q)));
    between(nearest, distances.fold(0.0, f64::max))
}

/// The authors pass both ends through their roots, which rounds them.
pub fn between(squared_nearest: f64, squared_diameter: f64) -> Vec<f64> {
    let [lowest, end] = [squared_nearest, squared_diameter].map(|square| square.sqrt().powi(2));
    std::iter::successors(Some(lowest), |rung| Some(4.0 * rung))
        .take_while(|&rung| rung > 0.0 && rung < end)
        .collect()
}

/// The least squared distance from a vertex that has no duplicate to any other.
fn nearest_to_a_single_vertex(data: &Dataset) -> Option<f64> {
    // Adding 0 turns -0 into 0.
    let mut all: Vec<[f64; 2]> = data.points().iter().map(|p| [p.x + 0.0, p.y + 0.0]).collect();
    all.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let places = || all.chunk_by(|a, b| a == b);
    let tree = RTree::bulk_load(places().map(|same| same[0]).collect());
    let to_nearest = |[x, y]: [f64; 2]| {
        let &[other_x, other_y] = tree.nearest_neighbor_iter([x, y]).nth(1)?;
        Some(Point::new(x, y).squared_distance(Point::new(other_x, other_y)))
    };
    let single = places().filter(|same| same.len() == 1);
    single.filter_map(|same| to_nearest(same[0])).filter(|&square| square > 0.0).reduce(f64::min)
}
