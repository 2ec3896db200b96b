//! The lines that have been traced so far. It tells when a new one runs onto them.

use super::Rules;
use super::line::Edges;
use crate::tuning::{ALIGNED, STRAYS};
use subtraj_engine::geometry::Point;

pub struct Laid {
    /// Each is numbered as a line of its own.
    edges: Edges,
    trips: Vec<usize>,
    rules: Rules,
}

impl Laid {
    pub fn new(rules: Rules) -> Self {
        Self { edges: Edges::new(2.0 * rules.within), trips: Vec::new(), rules }
    }

    pub fn add(&mut self, edge: [Point; 2], trips: usize) {
        self.edges.add_edge(edge, self.trips.len(), 0.0);
        self.trips.push(trips);
    }

    /// If a new line with so many `trips` lies on one of them at `point`: how far to its left.
    pub fn under(&self, point: Point, heading: Point, trips: usize) -> Option<f64> {
        let overlaps = self.edges.near(point).iter().filter_map(|edge| {
            let cosine = edge.heading.dot(heading);
            let sign = if self.rules.either_direction { cosine.signum() } else { 1.0 };
            (sign * cosine >= ALIGNED).then_some(())?;
            // The stray trips of a busy line reach farther.
            let times = self.trips[edge.line] as f64 / trips.max(1) as f64;
            let width = self.rules.within * (times / STRAYS).sqrt().clamp(1.0, 2.0);
            let square = edge.locate(point).1;
            (square <= width * width)
                .then(|| (square, sign * edge.heading.cross(point - edge.start)))
        });
        overlaps.min_by(|a, b| a.0.total_cmp(&b.0)).map(|nearest| nearest.1)
    }
}
