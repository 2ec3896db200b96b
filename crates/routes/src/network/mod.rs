//! The graph that trips travel on. docs/network.md describes it.
//!
//! Once its `width` is chosen, lines are `trace`d through the `fixes`, along the middle of the traffic. They
//! are the roads of a `graph`, and each trip has a `journey` on it. At their `changes` of road, `junctions` are
//! found, which become `nodes`. `forks` at which no trip turns are taken apart, and the graph is pruned and
//! split by its `flow`. All of that is done on a sample of large data. Then all trips are `count`ed.
//! Δ is the setting `within`.

mod changes;
pub(crate) mod count;
mod fixes;
mod flow;
mod followers;
mod forks;
mod graph;
mod journey;
mod junctions;
mod laid;
mod line;
mod nodes;
mod paths;
mod trace;
mod width;

use super::cut::{self, Cut};
use super::resampled::{Resampled, Sampling};
use super::settings::{Scale, round};
use super::{RouteOptions, chance, checked, passes};
use crate::Pass;
use crate::tuning::{ENOUGH_TRIPS, RAREST, STEP, TRACED_SAMPLES};
use count::Link;
use graph::Graph;
use journey::Navigator;
use junctions::Joining;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use subtraj_engine::geometry::Point;
use subtraj_engine::message::{Message, as_key};
use subtraj_engine::{ClusterError, Monitor, Span};
use subtraj_formats::Input;
use subtraj_formats::Notes;

/// The graph that some trips travel on, and the settings that gave it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Network {
    /// As given or chosen: see [`RouteOptions`].
    pub within: f64,
    /// Likewise.
    pub min_trips: usize,
    /// As given.
    pub either_direction: bool,
    /// What the trajectories were cut into.
    pub trips: Vec<Span>,
    /// How they were cut, in words.
    pub notes: Vec<String>,
    /// Why the network may mean less than it seems to, in words.
    pub warnings: Vec<String>,
    /// The one with the most trips first.
    pub segments: Vec<Segment>,
    pub(super) left_out: Vec<u32>,
    /// The notes and the warnings, with the settings that they mention still to be spelt.
    pub(crate) messages: Notes,
}

/// A stretch between two nodes, in one direction unless either was asked for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Segment {
    /// The number of the node at its start. Nodes count from 1.
    pub from: usize,
    /// That of the node at its end.
    pub to: usize,
    /// From node to node, in the data's own coordinates.
    pub line: Vec<Point>,
    /// The distance along it.
    pub length: f64,
    /// The number of different trips among its passes.
    pub trips: usize,
    /// The number of different ids among them.
    pub ids: usize,
    /// The time that it takes at the median pace of the passes that have times.
    pub median_seconds: Option<f64>,
    /// Each follows at least half of it, or a long stretch. They are in the order of the trips.
    pub passes: Vec<Pass>,
}

/// Finds the network that the trips of `input` travel on.
pub fn network(
    input: &Input,
    options: &RouteOptions,
    monitor: &Monitor,
) -> Result<Network, ClusterError> {
    checked(options, || find(input, options, monitor))
}

/// What makes a segment among some trips.
#[derive(Clone, Copy)]
struct Rules {
    within: f64,
    min_trips: usize,
    either_direction: bool,
}

impl Rules {
    fn step(self) -> f64 {
        STEP * self.within
    }

    /// The trips that keep a line going, or join its end to another, where it has had enough elsewhere.
    fn fewest(self) -> usize {
        (self.min_trips + 1).isqrt().max(2)
    }
}

fn find(input: &Input, options: &RouteOptions, monitor: &Monitor) -> Result<Network, ClusterError> {
    let cut = cut::trips(input, options);
    let scale = Scale::of(input.data(), &cut, input.is_geographic());
    let within = options.within.map_or_else(|| width::choose(input, &cut, &scale), Ok)?;
    let min_trips = options.min_trips.unwrap_or(match scale.moving_trips as f64 {
        ..=2.0 => 2,
        trips => round(trips.sqrt().sqrt().max(RAREST * trips).max(3.0)) as usize,
    });
    let rules = Rules { within, min_trips, either_direction: options.either_direction };
    let (graph, warning) = graph_of(input, &cut, rules, monitor)?;
    let segments = segments(graph, (input, &cut), rules, monitor)?;
    let said = cut.notes(input.data().trajectory_count());
    let messages = Notes { said, warnings: Vec::from_iter(warning) };
    let Cut { trips, left_out, .. } = cut;
    Ok(Network {
        within,
        min_trips,
        either_direction: rules.either_direction,
        trips,
        notes: Message::all_spelt(&messages.said, as_key),
        warnings: Message::all_spelt(&messages.warnings, as_key),
        messages,
        segments,
        left_out,
    })
}

/// With a warning if it may be chance.
fn graph_of(
    input: &Input,
    cut: &Cut,
    rules: Rules,
    monitor: &Monitor,
) -> Result<(Graph, Option<Message>), ClusterError> {
    let share = cut
        .share_with(TRACED_SAMPLES, rules.within)
        .max(ENOUGH_TRIPS / rules.min_trips as f64)
        .min(1.0);
    let trips =
        Resampled::of(input.data(), cut, rules.within, Sampling::AtFixes, cut.sample(share))?;
    let rules = Rules { min_trips: (share * rules.min_trips as f64).ceil() as usize, ..rules };
    let traced = trace::all(&trips, rules, monitor).ok_or(ClusterError::Cancelled)?;
    let mut graph = Graph::new(&traced.lines, &[], rules.within);
    for joining in [Joining::LooseEnds, Joining::All] {
        graph = junctions::join(&graph, &trips, rules, joining);
    }
    let mut journeys = Navigator::new(&graph, rules).journeys(&trips);
    forks::take_apart(&mut graph, &trips, &mut journeys, rules);
    flow::prune(&mut graph, &journeys, rules);
    flow::split(&mut graph, &trips, rules);
    let shared = |trips: &Resampled, min_trips, monitor: &Monitor| {
        Some(trace::all(trips, Rules { min_trips, ..rules }, monitor)?.shared)
    };
    Ok((graph, chance::warning("this network", &trips, rules.min_trips, monitor, shared)))
}

/// Counts all trips on `graph`. Roads with too few go, and so do the nodes that then mark nothing. That
/// changes the counts of others, so it is repeated until they are those of the graph that is left.
fn segments(
    mut graph: Graph,
    (input, cut): (&Input, &Cut),
    rules: Rules,
    monitor: &Monitor,
) -> Result<Vec<Segment>, ClusterError> {
    loop {
        let in_degrees = |road: &graph::Road| {
            road.line.points().iter().map(|&point| input.projection.to_degrees(point)).collect()
        };
        let lines: Vec<Vec<Point>> = graph.roads.iter().map(in_degrees).collect();
        let links = Vec::from_iter(
            graph.roads.iter().zip(&lines).map(|(road, line)| Link { ends: road.ends, line }),
        );
        let traffic =
            count::passes_of(&links, (input, cut), rules.within, rules.either_direction, monitor)?;
        let segment = |(link, passes): (&Link, Vec<Pass>)| Segment {
            from: link.ends[0],
            to: link.ends[1],
            line: link.line.to_vec(),
            length: input.length_of(link.line),
            trips: passes::count_trips(&passes),
            ids: passes::count_ids(input, &passes),
            median_seconds: passes::median_seconds(&passes),
            passes,
        };
        let mut segments = Vec::from_iter(links.iter().zip(traffic).map(segment));
        let mut verdicts = segments.iter().map(|segment| segment.trips >= rules.min_trips);
        graph.roads.retain(|_| verdicts.next() == Some(true));
        segments.retain(|segment| segment.trips >= rules.min_trips);
        graph.dissolve(rules, |roads| {
            !flow::is_change(roads.map(|road| segments[road].trips as f64), rules)
        });
        if graph.roads.len() == lines.len() {
            return Ok(numbered(segments));
        }
    }
}

/// The busiest first, with the nodes numbered as they then come.
fn numbered(mut segments: Vec<Segment>) -> Vec<Segment> {
    segments.sort_by_key(|segment| std::cmp::Reverse(segment.trips));
    let mut numbers = FxHashMap::default();
    for node in segments.iter_mut().flat_map(|segment| [&mut segment.from, &mut segment.to]) {
        let next = numbers.len() + 1;
        *node = *numbers.entry(*node).or_insert(next);
    }
    segments
}
