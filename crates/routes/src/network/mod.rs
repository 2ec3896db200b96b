//! The graph that trips travel on. docs/network.md describes it.
//!
//! Once its `width` is chosen, lines are `trace`d along the middle of the traffic. The `atlas` tells
//! which line each stretch of a trip follows. Where trips change lines, `junctions` make the lines a
//! `graph`, which is pruned and split by its `flow`. All of that is done on a sample of large data. Then
//! every trip's `journey` through the graph gives the passes. Distances within it are counted in Δ.

mod atlas;
mod flow;
mod graph;
mod journey;
mod junctions;
mod laid;
mod line;
mod trace;
mod width;

use super::cut::{self, Cut};
use super::grow::draw;
use super::passes::{self, Sighting, Traffic};
use super::resampled::{Resampled, STEP};
use super::settings::{Scale, round};
use super::{RouteOptions, chance, checked};
use crate::Pass;
use graph::Graph;
use journey::Navigator;
use rustc_hash::FxHashMap;
use subtraj_engine::geometry::Point;
use subtraj_engine::message::{Message, as_key};
use subtraj_engine::{ClusterError, InvalidParameter, Monitor, Span};
use subtraj_formats::Input;
use subtraj_formats::Notes;

/// On large data the graph is built on a share of the trips, with about this many samples.
const ENOUGH_SAMPLES: f64 = 1.5e6;
/// That share is raised until the quietest segment would still have this many trips in it.
const ENOUGH_TRIPS: f64 = 8.0;
/// By default a segment has at least this share of all trips. Among many, a few agree anywhere.
const RAREST: f64 = 1.0 / 2000.0;
/// A pass covers at least this share of its segment.
const MOSTLY: f64 = 0.5;

/// The graph that some trips travel on, and the settings that gave it.
#[derive(Clone, Debug, PartialEq)]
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
#[derive(Clone, Debug, PartialEq)]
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
    /// Each follows at least half of it. They are in the order of the trips.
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
        self.min_trips.div_ceil(2).max(2)
    }
}

/// The share of the trips that has about so many `samples`.
fn share_with(samples: f64, cut: &Cut, within: f64) -> f64 {
    (samples * STEP * within / cut.lengths.iter().sum::<f64>()).min(1.0)
}

fn sample(
    input: &Input,
    cut: &Cut,
    within: f64,
    share: f64,
) -> Result<Resampled, InvalidParameter> {
    let chosen = (0..cut.trips.len()).filter(|&trip| draw(trip as u32) <= share);
    Resampled::of(input.data(), cut, within, chosen)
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
    let navigator = Navigator::new(&graph, rules);
    let look = |trips: &Resampled| sightings(input, trips, &graph, &navigator, within);
    let traffic = passes::gather((input, &cut), within, graph.roads.len(), monitor, look)?;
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
        segments: segments(input, &graph, traffic, min_trips),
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
    let share = share_with(ENOUGH_SAMPLES, cut, rules.within)
        .max(ENOUGH_TRIPS / rules.min_trips as f64)
        .min(1.0);
    let trips = sample(input, cut, rules.within, share)?;
    let rules = Rules { min_trips: (share * rules.min_trips as f64).ceil() as usize, ..rules };
    let traced = trace::all(&trips, rules, monitor).ok_or(ClusterError::Cancelled)?;
    let mut graph = junctions::join(traced.lines, &trips, rules);
    flow::prune(&mut graph, &trips, rules);
    flow::split(&mut graph, &trips, rules);
    let shared = |trips: &Resampled, min_trips, monitor: &Monitor| {
        Some(trace::all(trips, Rules { min_trips, ..rules }, monitor)?.shared)
    };
    Ok((graph, chance::warning("this network", &trips, rules.min_trips, monitor, shared)))
}

fn sightings(
    input: &Input,
    trips: &Resampled,
    graph: &Graph,
    navigator: &Navigator,
    within: f64,
) -> Vec<Sighting> {
    let mut all = Vec::new();
    for (number, &trip) in trips.spans.iter().enumerate() {
        for visit in navigator.journey(trips, number) {
            let line = visit.way.line;
            let share = (visit.to - visit.from) / graph.roads[line].line.length();
            if share >= MOSTLY {
                let places = [visit.first, visit.last].map(|sample| trips.place(number, sample));
                let pass = passes::between(
                    input,
                    trip,
                    places,
                    within,
                    visit.way.is_reversed,
                    visit.farthest,
                );
                all.push(Sighting { line, trip, pass, share });
            }
        }
    }
    all
}

fn segments(input: &Input, graph: &Graph, traffic: Vec<Traffic>, min_trips: usize) -> Vec<Segment> {
    let mut busy: Vec<_> =
        graph.roads.iter().zip(traffic).filter(|(_, own)| own.trips >= min_trips).collect();
    busy.sort_by_key(|(_, own)| std::cmp::Reverse(own.trips));
    let mut numbers = FxHashMap::default();
    let segment = |(road, Traffic { passes, trips, seconds, .. }): (&graph::Road, _)| {
        let [from, to] = road.ends.map(|node| {
            let next = numbers.len() + 1;
            *numbers.entry(node).or_insert(next)
        });
        let line: Vec<_> =
            road.line.points().iter().map(|&point| input.projection.to_degrees(point)).collect();
        let length = input.length_of(&line);
        let ids = passes::count_ids(input, &passes);
        Segment {
            from,
            to,
            line,
            length,
            trips,
            ids,
            median_seconds: passes::median(seconds),
            passes,
        }
    };
    busy.into_iter().map(segment).collect()
}
