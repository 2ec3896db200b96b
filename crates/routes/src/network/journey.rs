//! A trip's way through the graph. Where it has no fix to show that it left, it is taken to have kept to
//! the roads, so a trip that cuts a corner between two fixes still passes the junction.

use super::Rules;
use super::atlas::{Atlas, Visit, Way, is_bridged};
use super::graph::Graph;
use crate::resampled::Resampled;

/// The search for the roads that a trip took between two visits looks at no more than this many.
const MOST_TRIED: usize = 64;

pub struct Navigator<'a> {
    graph: &'a Graph,
    atlas: Atlas,
    ways_out: Vec<Vec<Way>>,
}

impl<'a> Navigator<'a> {
    pub fn new(graph: &'a Graph, rules: Rules) -> Self {
        let mut ways_out = graph.ways_out();
        ways_out
            .iter_mut()
            .for_each(|ways| ways.retain(|way| rules.either_direction || !way.is_reversed));
        Self {
            graph,
            atlas: Atlas::new(graph.roads.iter().map(|road| &road.line), rules),
            ways_out,
        }
    }

    fn length(&self, way: Way) -> f64 {
        self.graph.roads[way.line].line.length()
    }

    /// Its visits in order. Where one leads to the next, they meet at the node.
    pub fn journey(&self, trips: &Resampled, trip: usize) -> Vec<Visit> {
        let leads_to = |one, next| self.graph.ends(one)[1] == self.graph.ends(next)[0];
        let mut journey = Vec::<Visit>::new();
        for mut next in self.atlas.visits(trips, trip, leads_to) {
            if let Some(&one) = journey.last()
                && is_bridged(trips, trip, &one, &next)
                && let unseen = self.length(one.way) - one.to + next.from
                && let Some(between) = self.shortest(
                    one.way,
                    next.way,
                    self.atlas.longest_between(&one, &next) - unseen,
                )
            {
                let total = unseen + between.iter().map(|&way| self.length(way)).sum::<f64>();
                let sample_at = |distance: f64| {
                    one.last
                        + (next.first - one.last) * (distance / total.max(1e-300)).clamp(0.0, 1.0)
                };
                let mut distance = self.length(one.way) - one.to;
                let latest = journey.len() - 1;
                journey[latest] =
                    Visit { to: self.length(one.way), last: sample_at(distance), ..one };
                for way in between {
                    let first = sample_at(distance);
                    let to = self.length(way);
                    distance += to;
                    journey.push(Visit {
                        way,
                        from: 0.0,
                        to,
                        first,
                        last: sample_at(distance),
                        farthest: 0.0,
                    });
                }
                next = Visit { from: 0.0, first: sample_at(distance), ..next };
            }
            journey.push(next);
        }
        journey
    }

    /// The shortest chain of ways between two, if it is within `limit`.
    fn shortest(&self, from: Way, to: Way, limit: f64) -> Option<Vec<Way>> {
        let goal = self.graph.ends(to)[0];
        let mut open = vec![(0.0, self.graph.ends(from)[1], Vec::new())];
        let mut seen = Vec::new();
        while seen.len() < MOST_TRIED {
            let nearest =
                (0..open.len()).min_by(|&a, &b| f64::total_cmp(&open[a].0, &open[b].0))?;
            let (distance, node, chain) = open.swap_remove(nearest);
            if distance > limit || node == goal {
                return (distance <= limit).then_some(chain);
            } else if !seen.contains(&node) {
                seen.push(node);
                let further = |&way: &Way| {
                    (
                        distance + self.length(way),
                        self.graph.ends(way)[1],
                        [&chain[..], &[way]].concat(),
                    )
                };
                open.extend(self.ways_out[node].iter().map(further));
            }
        }
        None
    }
}
