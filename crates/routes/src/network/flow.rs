//! Shapes the graph by how many trips are on each stretch: takes away what has too few, and puts a node
//! where their number changes.

use super::Rules;
use super::graph::{Graph, Road};
use super::journey::{Navigator, Visit};
use crate::resampled::Resampled;
use crate::tuning::{FLOW_CHANGE, LONG, SHORT, STEP};
use subtraj_engine::geometry::quantile;

/// The traffic on one road.
struct Flow {
    /// The trips at the middle of each of its equal parts, which are about a step long.
    trips: Vec<f64>,
    part: f64,
}

fn measure(graph: &Graph, journeys: &[Vec<Visit>], rules: Rules) -> Vec<Flow> {
    let empty = |road: &Road| {
        let parts = (road.line.length() / rules.step()).ceil().max(1.0);
        Flow { trips: vec![0.0; parts as usize], part: road.line.length() / parts }
    };
    let mut flows = Vec::from_iter(graph.roads.iter().map(empty));
    let mut last_trips =
        Vec::from_iter(flows.iter().map(|flow| vec![usize::MAX; flow.trips.len()]));
    for (trip, journey) in journeys.iter().enumerate() {
        for &Visit { way, from, to, .. } in journey {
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
        }
    }
    flows
}

/// Takes away the long stretches and the loose ends that have too few trips, and the stubs that are left.
pub fn prune(graph: &mut Graph, journeys: &[Vec<Visit>], rules: Rules) {
    let flows = measure(graph, journeys, rules);
    let ways_out = graph.ways_out();
    for (road, flow) in std::mem::take(&mut graph.roads).into_iter().zip(flows) {
        let count = flow.trips.len();
        let is_long = |parts: usize| parts as f64 * flow.part >= LONG * rules.within;
        let busy =
            Vec::from_iter((0..count).filter(|&part| flow.trips[part] >= rules.min_trips as f64));
        for run in busy.chunk_by(|a, b| !is_long(b - a)) {
            let first = run[0];
            let end = run[run.len() - 1] + 1;
            // It keeps a junction that is near.
            let reaches = |side: usize, quiet: usize| {
                quiet == 0 || ways_out[road.ends[side]].len() > 1 && !is_long(quiet)
            };
            let from = if reaches(0, first) { 0.0 } else { first as f64 * flow.part };
            let to =
                if reaches(1, count - end) { road.line.length() } else { end as f64 * flow.part };
            let part = graph.part(&road, [from, to]);
            graph.roads.push(part);
        }
    }
    let ways_out = graph.ways_out();
    graph.roads.retain(|road| {
        road.line.length() >= SHORT * rules.within
            || road.ends.iter().all(|&node| ways_out[node].len() > 1)
    });
    graph.dissolve(rules, |_| true);
}

/// Puts a node where the number of trips changes.
pub fn split(graph: &mut Graph, trips: &Resampled, rules: Rules) {
    let flows = measure(graph, &Navigator::new(graph, rules).journeys(trips), rules);
    // Trips from one place have their first fixes as far apart as any two.
    let shortest = ((SHORT / STEP).max(2.0 * spacing(trips) / rules.step())) as usize;
    for (road, flow) in std::mem::take(&mut graph.roads).into_iter().zip(flows) {
        let mut cuts = vec![0];
        add_cuts(&flow.trips, shortest, rules, &mut cuts);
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

/// The distance between the fixes of the sparser trips: its upper quartile. The ends of fewer trips than
/// that cannot change the flow by enough for a node.
fn spacing(trips: &Resampled) -> f64 {
    let all = (0..trips.trip_count()).map(|trip| (trips.spacing(trip), 1.0));
    quantile(all.collect(), 0.75).unwrap_or(0.0)
}

/// Whether two numbers of trips differ enough for a node between them.
pub fn is_change([one, other]: [f64; 2], rules: Rules) -> bool {
    one.max(other) >= FLOW_CHANGE * one.min(other) && (one - other).abs() >= rules.min_trips as f64
}

/// Adds the ends of the pieces of a stretch with these `trips`, which begins at the last of `cuts`.
fn add_cuts(trips: &[f64], shortest: usize, rules: Rules, cuts: &mut Vec<usize>) {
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
    match sides.max_by(|a, b| gain(a).total_cmp(&gain(b))).filter(|side| is_change(side.1, rules)) {
        Some((at, _)) => [&trips[..at], &trips[at..]]
            .into_iter()
            .for_each(|side| add_cuts(side, shortest, rules, cuts)),
        None => cuts.push(start + count),
    }
}
