//! Shapes the graph by how many trips are on each stretch: takes away what has too few, and puts a node
//! where their number changes.

use super::Rules;
use super::atlas::Visit;
use super::graph::{Graph, Road};
use super::journey::Navigator;
use super::line::Line;
use crate::passes::median;
use crate::resampled::Resampled;
use rayon::prelude::*;
use subtraj_engine::geometry::quantile;

/// No road is split into parts of fewer steps than this, and a shorter road with a loose end is
/// dropped. A step is half of Δ.
const SHORTEST: usize = 6;
/// A part is also at least this many times the usual distance between fixes, since trips from one place
/// have their first fixes that far apart.
const SHORTEST_IN_FIXES: f64 = 2.0;
/// A road is split where one side has this many times the trips of the other, and enough more for a road.
const CHANGE: f64 = 1.5;
/// No part is longer than this many times the distance for which a trip usually follows the road, so
/// that most such visits count as passes.
const VISITS: f64 = 1.5;

/// The traffic on one road.
struct Flow {
    /// The trips at the middle of each of its equal parts, which are about a step long.
    trips: Vec<f64>,
    part: f64,
    /// The length of each visit.
    visits: Vec<f64>,
}

fn measure(graph: &Graph, trips: &Resampled, rules: Rules) -> Vec<Flow> {
    let empty = |road: &Road| {
        let parts = (road.line.length() / rules.step()).ceil().max(1.0);
        Flow {
            trips: vec![0.0; parts as usize],
            part: road.line.length() / parts,
            visits: Vec::new(),
        }
    };
    let navigator = Navigator::new(graph, rules);
    let mut flows = Vec::from_iter(graph.roads.iter().map(empty));
    let journeys: Vec<_> = (0..trips.trip_count())
        .into_par_iter()
        .map(|trip| navigator.journey(trips, trip))
        .collect();
    let mut last_trips =
        Vec::from_iter(flows.iter().map(|flow| vec![usize::MAX; flow.trips.len()]));
    for (trip, journey) in journeys.into_iter().enumerate() {
        for Visit { way, from, to, .. } in journey {
            let flow = &mut flows[way.line];
            let length = graph.roads[way.line].line.length();
            let [one, other] = [from, to].map(|place| {
                ((way.turn(place, length) / flow.part).round() as usize).min(flow.trips.len())
            });
            let parts = one.min(other)..one.max(other);
            for (trips, last) in
                flow.trips[parts.clone()].iter_mut().zip(&mut last_trips[way.line][parts])
            {
                *trips += f64::from(std::mem::replace(last, trip) != trip);
            }
            flow.visits.push(to - from);
        }
    }
    flows
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Takes away the roads and the ends that have too few trips, and the stubs that junctions left.
pub fn prune(graph: &mut Graph, trips: &Resampled, rules: Rules) {
    let flows = measure(graph, trips, rules);
    let ways_out = graph.ways_out();
    let enough = rules.min_trips as f64;
    for (road, flow) in std::mem::take(&mut graph.roads).into_iter().zip(flows) {
        let is_busy = |trips: &f64| *trips >= enough;
        let Some((first, last)) =
            flow.trips.iter().position(is_busy).zip(flow.trips.iter().rposition(is_busy))
        else {
            continue;
        };
        // A road that is busy on the whole keeps its junctions.
        let stays = road.ends.map(|node| ways_out[node].len() > 1 && mean(&flow.trips) >= enough);
        let from = if stays[0] { 0.0 } else { first as f64 * flow.part };
        let to = if stays[1] || last + 1 == flow.trips.len() {
            road.line.length()
        } else {
            (last + 1) as f64 * flow.part
        };
        let part = graph.part(&road, [from, to]);
        graph.roads.push(part);
    }
    let ways_out = graph.ways_out();
    graph.roads.retain(|road| {
        road.line.length() >= SHORTEST as f64 * rules.step()
            || road.ends.iter().all(|&node| ways_out[node].len() > 1)
    });
    graph.dissolve(rules.either_direction);
}

/// Puts a node where trips turn round, where their number changes, and on roads that few follow far.
pub fn split(graph: &mut Graph, trips: &Resampled, rules: Rules) {
    let flows = measure(graph, trips, rules);
    let shortest = SHORTEST.max((SHORTEST_IN_FIXES * steps_between_fixes(trips)) as usize);
    for (road, flow) in std::mem::take(&mut graph.roads).into_iter().zip(flows) {
        let longest =
            (VISITS * median(flow.visits).unwrap_or(0.0) / flow.part).max(4.0 * SHORTEST as f64);
        let mut cuts = vec![0];
        for end in hairpins(&road.line, flow.part, flow.trips.len(), rules)
            .into_iter()
            .chain([flow.trips.len()])
        {
            let start = cuts[cuts.len() - 1];
            add_cuts(&flow.trips[start..end], shortest, longest, rules, &mut cuts);
        }
        debug_assert!(cuts.is_sorted() && cuts.last() == Some(&flow.trips.len()));
        let mut node = road.ends[0];
        for &[from, to] in cuts.array_windows() {
            let (next, end) = match to == flow.trips.len() {
                true => (road.ends[1], road.line.length()),
                false => (graph.new_node(), to as f64 * flow.part),
            };
            graph.roads.push(Road {
                ends: [node, next],
                line: road.line.part(from as f64 * flow.part, end),
            });
            node = next;
        }
    }
}

/// The upper quartile over the trips: fewer than that do not change the flow enough to split a road.
fn steps_between_fixes(trips: &Resampled) -> f64 {
    let of = |trip| {
        let has_fix = trips.has_fix(trip);
        has_fix.len() as f64 / has_fix.iter().filter(|&&has| has).count().max(1) as f64
    };
    quantile((0..trips.trip_count()).map(|trip| (of(trip), 1.0)).collect(), 0.75).unwrap_or(0.0)
}

/// Where a line of so many `parts` comes back along itself.
fn hairpins(line: &Line, part: f64, parts: usize, rules: Rules) -> Vec<usize> {
    let width = |at: &usize| {
        line.at((at - SHORTEST) as f64 * part).distance(line.at((at + SHORTEST) as f64 * part))
    };
    let narrow = Vec::from_iter(
        (SHORTEST..parts.saturating_sub(SHORTEST)).filter(|at| width(at) < 1.5 * rules.within),
    );
    let tip = |run: &[usize]| run.iter().copied().min_by(|a, b| width(a).total_cmp(&width(b)));
    narrow.chunk_by(|a, b| b - a < SHORTEST).filter_map(tip).collect()
}

/// Adds the ends of the pieces of a stretch with these `trips`, which begins at the last of `cuts`.
fn add_cuts(trips: &[f64], shortest: usize, longest: f64, rules: Rules, cuts: &mut Vec<usize>) {
    let start = cuts[cuts.len() - 1];
    let count = trips.len();
    let total = trips.iter().sum::<f64>();
    let before = trips.iter().scan(0.0, |sum, own| Some(std::mem::replace(sum, *sum + own)));
    let sides = before
        .enumerate()
        .take((count + 1).saturating_sub(shortest))
        .skip(shortest)
        .map(|(at, sum)| (at, [sum / at as f64, (total - sum) / (count - at) as f64]));
    // The split that leaves the least squared error about the two means.
    let gain = |&(at, [left, right]): &(usize, [f64; 2])| {
        (at * (count - at)) as f64 * (left - right).powi(2)
    };
    let is_change = |&(_, [left, right]): &(usize, [f64; 2])| {
        left.max(right) >= CHANGE * left.min(right)
            && (left - right).abs() >= rules.min_trips as f64
    };
    match sides.max_by(|a, b| gain(a).total_cmp(&gain(b))).filter(is_change) {
        Some((at, _)) => [&trips[..at], &trips[at..]]
            .into_iter()
            .for_each(|side| add_cuts(side, shortest, longest, rules, cuts)),
        None => {
            let pieces = (count as f64 / longest).ceil() as usize;
            cuts.extend((1..=pieces).map(|piece| start + count * piece / pieces));
        }
    }
}
