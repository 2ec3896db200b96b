//! The convex hull, on which lies a curve's farthest vertex from any point.

use crate::geometry::Point;

/// The hull's corners in no particular order, by Andrew's monotone chain.
pub fn corners(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_unstable_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then(a.y.total_cmp(&b.y)));
    points.dedup();
    let chain = |side: f64| {
        let mut chain: Vec<Point> = Vec::new();
        for &c in &points {
            while let [.., a, b] = chain[..]
                && side * ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) <= 0.0
            {
                chain.pop();
            }
            chain.push(c);
        }
        chain
    };
    [chain(1.0), chain(-1.0)].concat()
}
