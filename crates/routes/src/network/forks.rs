//! Takes apart the nodes at which no trip turns. Straight trips that fan out, or close in, drift from
//! one road to its neighbour, and that is no junction.

use super::Rules;
use super::graph::{Graph, Way};
use super::journey::Visit;
use crate::passes::median;
use crate::resampled::Resampled;
use crate::tuning::{LONG, STRAIGHT};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use subtraj_engine::geometry::Point;

/// How far a trip with these `points` lies, at this `sample`, to the left of a straight line from well
/// before it to well after it.
fn bend(points: &[Point], sample: f64, within: f64) -> f64 {
    let [before, after] = [sample.floor(), sample.ceil()].map(|at| at as usize);
    let here = points[before].towards(points[after], sample.fract());
    let is_far = |point: &&Point| point.distance(here) >= LONG * within;
    let from = *points[..before].iter().rfind(is_far).unwrap_or(&points[0]);
    let to = *points[after + 1..].iter().find(is_far).unwrap_or(&points[points.len() - 1]);
    (to - from).unit().cross(here - from)
}

/// For two ways that begin at one node, the bends of the trips that come back along one and take the other.
type Bends = BTreeMap<[Way; 2], Vec<f64>>;

/// At such a node each way stays joined only to the one that most of its trips go on to.
pub fn take_apart(graph: &mut Graph, trips: &Resampled, journeys: &mut [Vec<Visit>], rules: Rules) {
    let mut nodes = vec![Bends::new(); graph.ways_out().len()];
    for (trip, journey) in journeys.iter().enumerate() {
        for [one, next] in journey.array_windows().filter(|[_, next]| next.is_linked) {
            let bend = bend(trips.trip(trip), next.first, rules.within);
            let node = &mut nodes[graph.ends(next.way)[0]];
            node.entry([one.way.back(), next.way]).or_default().push(bend);
        }
    }
    let is_turn = |bends: &Vec<f64>| {
        bends.len() >= rules.fewest()
            && median(bends.clone()).is_some_and(|bend| bend.abs() >= STRAIGHT * rules.within)
    };
    let has_turn = Vec::from_iter(nodes.iter().map(|node| node.values().any(is_turn)));
    uncross(graph, journeys, &has_turn, rules);
    for ((mut ways, node), has_turn) in graph.ways_out().into_iter().zip(nodes).zip(has_turn) {
        if has_turn || ways.len() < 2 {
            continue;
        }
        let mut pairs = Vec::from_iter(node);
        pairs.sort_by_key(|(_, bends)| Reverse(bends.len()));
        for (pair, _) in pairs {
            if pair.iter().all(|way| ways.contains(way)) {
                ways.retain(|way| !pair.contains(way));
                graph.give_node_to(&pair);
            }
        }
        ways.into_iter().for_each(|way| graph.give_node_to(&[way]));
    }
}

/// Two ways that cross at a shallow angle seem to share a road, between two nodes at which no trip turns.
/// The quieter gets a copy of that road to itself, and its `journeys` take the copy.
fn uncross(graph: &mut Graph, journeys: &mut [Vec<Visit>], has_turn: &[bool], rules: Rules) {
    // For a road, the visits on the course from a way at its start to one at its end: each as the number of
    // its trip, and its place in that journey.
    let mut roads = BTreeMap::<usize, BTreeMap<[Way; 2], Vec<[usize; 2]>>>::new();
    for (trip, journey) in journeys.iter().enumerate() {
        for (index, [before, visit, after]) in (1..).zip(journey.array_windows()) {
            let is_straight = graph.ends(visit.way).iter().all(|&node| !has_turn[node]);
            if visit.is_linked && after.is_linked && is_straight {
                let mut ways = [before.way.back(), after.way];
                ways.rotate_left(usize::from(visit.way.is_reversed));
                roads
                    .entry(visit.way.line)
                    .or_default()
                    .entry(ways)
                    .or_default()
                    .push([trip, index]);
            }
        }
    }
    for (line, courses) in roads {
        let road = graph.roads[line].clone();
        let mut courses = Vec::from_iter(courses.into_iter().filter(|(ways, visits)| {
            visits.len() >= rules.min_trips && ways.map(|way| graph.ends(way)[0]) == road.ends
        }));
        courses.sort_by_key(|(_, visits)| Reverse(visits.len()));
        let is_apart = |ways: &[Way; 2]| (0..2).all(|end| ways[end] != courses[0].0[end]);
        if let Some(([before, after], visits)) = courses.iter().find(|(ways, _)| is_apart(ways)) {
            let copy = Way { line: graph.roads.len(), is_reversed: false };
            graph.roads.push(road);
            graph.give_node_to(&[*before, copy]);
            graph.give_node_to(&[copy.back(), *after]);
            visits.iter().for_each(|&[trip, index]| journeys[trip][index].way.line = copy.line);
        }
    }
}
