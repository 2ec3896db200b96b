//! The lines that have been traced so far. It tells when a new one runs onto them.

use super::Rules;
use super::line::{Edge, Edges};
use super::trace::FOLLOWING;
use subtraj_engine::geometry::Point;

/// A new line counts as lying on an earlier one if it is within `FOLLOWING` times Δ of it. The stray
/// trips of a busy line reach farther. So if the earlier line has k times the trips of the new one,
/// that distance is multiplied by k to this power.
const STRAYS: f64 = 0.3;
/// The distance never grows beyond this many Δ.
const FARTHEST_STRAYS: f64 = 1.5;
/// Two lines overlap only if the cosine between their headings is above this.
const ASKEW: f64 = 0.7;
/// They run along each other if it is above this.
const ALONG: f64 = 0.97;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Overlap {
    None,
    Askew,
    Along,
}

pub struct Laid {
    /// Each is numbered as a line of its own.
    edges: Edges,
    trips: Vec<usize>,
    rules: Rules,
}

impl Laid {
    pub fn new(rules: Rules) -> Self {
        Self { edges: Edges::new(FARTHEST_STRAYS * rules.within), trips: Vec::new(), rules }
    }

    pub fn add(&mut self, edge: [Point; 2], trips: usize) {
        self.edges.add_edge(edge, self.trips.len(), 0.0);
        self.trips.push(trips);
    }

    /// How the end of a new edge lies on them. Without its `trips` it is taken to be as busy as they are.
    pub fn under(&self, [from, to]: [Point; 2], trips: Option<usize>) -> Overlap {
        let heading = (to - from).unit();
        let overlap = |edge: &Edge| {
            let cosine = edge.heading.dot(heading);
            let cosine = if self.rules.either_direction { cosine.abs() } else { cosine };
            let times = trips.map_or(1.0, |own| self.trips[edge.line] as f64 / own as f64);
            let width = || (FOLLOWING * times.max(1.0).powf(STRAYS)).min(FARTHEST_STRAYS);
            if cosine <= ASKEW || edge.locate(to).1 > (width() * self.rules.within).powi(2) {
                Overlap::None
            } else if cosine <= ALONG {
                Overlap::Askew
            } else {
                Overlap::Along
            }
        };
        self.edges.near(to).iter().map(overlap).max().unwrap_or(Overlap::None)
    }
}
