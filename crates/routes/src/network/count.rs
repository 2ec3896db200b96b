//! The passes of a network's segments. `network` and `match` both count with this, from the lines as a
//! file has them, and so agree on the same data.

use super::Rules;
use super::graph::{Graph, Road};
use super::journey::Navigator;
use super::line::Line;
use crate::Pass;
use crate::cut::Cut;
use crate::passes::{self, Sighting};
use crate::resampled::{Resampled, Sampling};
use crate::tuning::LONG;
use rustc_hash::FxHashMap;
use subtraj_engine::geometry::Point;
use subtraj_engine::{ClusterError, Monitor};
use subtraj_formats::Input;

/// A segment, as far as counting needs it.
pub struct Link<'a> {
    /// Any numbers for the nodes at its start and its end.
    pub ends: [usize; 2],
    /// In the data's own coordinates.
    pub line: &'a [Point],
}

/// For each of the `links`.
pub fn passes_of(
    links: &[Link],
    (input, cut): (&Input, &Cut),
    within: f64,
    either_direction: bool,
    monitor: &Monitor,
) -> Result<Vec<Vec<Pass>>, ClusterError> {
    // Ties go to the earlier road, so the roads get an order of their own.
    let mut order = Vec::from_iter(0..links.len());
    let numbers = |link: usize| links[link].line.iter().flat_map(|point| [point.x, point.y]);
    order.sort_by(|&a, &b| numbers(a).partial_cmp(numbers(b)).unwrap_or(a.cmp(&b)));
    let mut nodes = FxHashMap::default();
    let road = |&link: &usize| Road {
        ends: links[link].ends.map(|node| {
            let next = nodes.len();
            *nodes.entry(node).or_insert(next)
        }),
        line: Line::new(input.projection.to_metres(links[link].line)),
    };
    let graph = Graph::of(order.iter().map(road).collect());
    let navigator = Navigator::new(&graph, Rules { within, min_trips: 0, either_direction });
    let look = |trips: &Resampled| {
        let mut all = Vec::new();
        for trip in 0..trips.trip_count() {
            // A long stretch counts even if it is less than half. But a trip that ends at a node may seem
            // to go on beyond it, by twice the way between its fixes.
            let far = (LONG * within).max(2.0 * trips.spacing(trip));
            for visit in navigator.journey(trips, trip) {
                let share = (visit.to - visit.from) / graph.length(visit.way);
                if 2.0 * share >= 1.0 || visit.to - visit.from >= far {
                    let places = [visit.first, visit.last].map(|sample| trips.place(trip, sample));
                    let pass = Pass {
                        is_reversed: visit.way.is_reversed,
                        distance: visit.farthest,
                        share,
                        ..passes::between(input, cut, trips.numbers[trip], places, within)
                    };
                    all.push(Sighting { line: order[visit.way.line], pass });
                }
            }
        }
        all
    };
    passes::gather((input, cut), within, Sampling::AtFixes, links.len(), monitor, look)
}
