//! A trip's way through the graph. Each fix goes to a near road that heads its way, or to none, by
//! Viterbi's algorithm. Between two fixes the trip is taken to have kept to the roads, so one that only
//! seems to cut a corner still passes the junction.

use super::Rules;
use super::fixes::Fix;
use super::graph::{Graph, Way};
use super::line::Edges;
use super::paths::Paths;
use crate::resampled::Resampled;
use crate::tuning::{ALIGNED, CHANGE, DETOUR};
use rayon::prelude::*;
use subtraj_engine::geometry::{Point, length};

/// A stretch of a trip on one way.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub way: Way,
    /// Places along the way.
    pub from: f64,
    pub to: f64,
    /// Samples of the trip, which need not be whole.
    pub first: f64,
    pub last: f64,
    /// The distance of its farthest fix from the way.
    pub farthest: f64,
    /// Whether the visit before it leads to it through a node.
    pub is_linked: bool,
}

/// Where on a way a fix may lie.
#[derive(Clone, Copy)]
struct Spot {
    way: Way,
    place: f64,
    distance: f64,
}

/// One choice for one fix, and the cheapest choices for the fixes before that lead to it.
#[derive(Clone, Copy)]
struct State {
    spot: Option<Spot>,
    cost: f64,
    before: usize,
}

pub struct Navigator<'a> {
    graph: &'a Graph,
    edges: Edges,
    paths: Paths,
    rules: Rules,
}

impl<'a> Navigator<'a> {
    pub fn new(graph: &'a Graph, rules: Rules) -> Self {
        let mut edges = Edges::new(rules.within);
        graph.roads.iter().enumerate().for_each(|(number, road)| edges.add(number, &road.line));
        Self { graph, edges, paths: Paths::new(graph, rules.either_direction), rules }
    }

    pub fn journeys(&self, trips: &Resampled) -> Vec<Vec<Visit>> {
        (0..trips.trip_count()).into_par_iter().map(|trip| self.journey(trips, trip)).collect()
    }

    /// As [`Self::visits`], but a trip is on a way for as long as that brings it nearer to its next fix, and
    /// likewise from its last one.
    pub fn journey(&self, trips: &Resampled, trip: usize) -> Vec<Visit> {
        let points = trips.trip(trip);
        let mut journey = self.visits(trips, trip);
        let mut taken = 0.0;
        for index in 0..journey.len() {
            let leads_on = journey.get(index + 1).is_some_and(|next| next.is_linked);
            let visit = &mut journey[index];
            if !visit.is_linked && visit.first >= 1.0 {
                let (place, share) =
                    self.nearest(visit.way, visit.from, -1.0, points[visit.first as usize - 1]);
                visit.from = place;
                visit.first = (visit.first - share).max(taken);
            }
            if !leads_on && let Some(&next) = points.get(visit.last as usize + 1) {
                let (place, share) = self.nearest(visit.way, visit.to, 1.0, next);
                visit.to = place;
                visit.last += share;
            }
            taken = visit.last;
        }
        journey
    }

    /// Follows `way` from `start`, forwards for a `sense` of 1, while it nears `goal`. It gives the place
    /// that is reached, and the share of the whole distance to `goal` that is then done.
    fn nearest(&self, way: Way, start: f64, sense: f64, goal: Point) -> (f64, f64) {
        let line = &self.graph.roads[way.line].line;
        let distance_at = |place: f64| line.at(way.turn(place, line.length())).distance(goal);
        let mut place = start;
        let mut left = distance_at(place);
        while let next = (place + sense * self.rules.step()).clamp(0.0, line.length())
            && let nearer = distance_at(next)
            && nearer < left
        {
            place = next;
            left = nearer;
        }
        let done = (place - start).abs();
        (place, done / (done + left).max(1e-300))
    }

    /// Those of one of the `trips`, in order. Where one leads to the next, they meet at the node.
    pub fn visits(&self, trips: &Resampled, trip: usize) -> Vec<Visit> {
        let points = trips.trip(trip);
        let mut journey = Vec::<Visit>::new();
        let mut before = None;
        for (sample, spot) in self.cheapest(trips, trip).into_iter().enumerate() {
            let Some(spot) = spot else { continue };
            let at = sample as f64;
            let Spot { way, place, distance } = spot;
            let visit = Visit {
                way,
                from: place,
                to: place,
                first: at,
                last: at,
                farthest: distance,
                is_linked: false,
            };
            let bridge = before.replace((sample, spot)).and_then(|(earlier, one)| {
                let between = &points[earlier..=sample];
                let chord = length(between);
                // One fix off the roads may be an error.
                let has_left = between.len() > 3;
                self.distance(one, spot)
                    .filter(|&own| !has_left && self.detour(own, chord) < 1.0)
                    .map(|own| (one, own))
            });
            match (bridge, journey.last_mut()) {
                (Some((one, _)), Some(last)) if self.goes_on(one, spot) => {
                    *last = Visit {
                        to: place,
                        last: at,
                        farthest: last.farthest.max(distance),
                        ..*last
                    };
                }
                (Some((_, total)), Some(_)) => self.link(&mut journey, visit, total),
                _ => journey.push(visit),
            }
        }
        journey
    }

    /// Adds the ways up to `next`, which is this `total` distance on, and that. The pace is even.
    fn link(&self, journey: &mut Vec<Visit>, next: Visit, total: f64) {
        let Some(one) = journey.pop() else { return };
        let sample_at = |distance: f64| {
            one.last + (next.first - one.last) * (distance / total.max(1e-300)).clamp(0.0, 1.0)
        };
        let mut distance = self.graph.length(one.way) - one.to;
        journey.push(Visit { to: self.graph.length(one.way), last: sample_at(distance), ..one });
        for way in
            self.paths.ways(self.graph, self.graph.ends(one.way)[1], self.graph.ends(next.way)[0])
        {
            let first = sample_at(distance);
            let to = self.graph.length(way);
            distance += to;
            journey.push(Visit {
                way,
                from: 0.0,
                to,
                first,
                last: sample_at(distance),
                farthest: 0.0,
                is_linked: true,
            });
        }
        journey.push(Visit { from: 0.0, first: sample_at(distance), is_linked: true, ..next });
    }

    #[inline]
    fn goes_on(&self, one: Spot, next: Spot) -> bool {
        one.way == next.way && next.place >= one.place - self.rules.within
    }

    /// Along the roads, if they lead there.
    #[inline]
    fn distance(&self, one: Spot, next: Spot) -> Option<f64> {
        if self.goes_on(one, next) {
            return Some(next.place - one.place);
        }
        let between =
            self.paths.distance(self.graph.ends(one.way)[1], self.graph.ends(next.way)[0])?;
        Some(self.graph.length(one.way) - one.place + between + next.place)
    }

    /// From 0 for a way that is as short as the `chord` between its ends, to 1 for one too long to believe.
    #[inline]
    fn detour(&self, distance: f64, chord: f64) -> f64 {
        ((distance - chord).abs() / ((DETOUR - 1.0) * (chord + self.rules.within))).min(1.0)
    }

    /// For each fix. One that is on no road costs 1, and so does one that is Δ from its road, or askew to it.
    fn cheapest(&self, trips: &Resampled, trip: usize) -> Vec<Option<Spot>> {
        let mut states = vec![State { spot: None, cost: 0.0, before: 0 }];
        let mut start = 0;
        let mut last_point = None;
        for fix in Fix::all_of(trips, trip) {
            let chord = last_point.replace(fix.point).map_or(0.0, |last| fix.point.distance(last));
            let end = states.len();
            states.push(State { spot: None, cost: 1.0, before: 0 });
            self.add_choices(&fix, &mut states);
            let (earlier, own) = states.split_at_mut(end);
            for state in own {
                let price = |before: &State| match (before.spot, state.spot) {
                    (_, None) => 0.0,
                    (None, _) => CHANGE,
                    (Some(one), Some(next)) => {
                        CHANGE * self.distance(one, next).map_or(1.0, |own| self.detour(own, chord))
                    }
                };
                let costs = (start..end)
                    .map(|before| (earlier[before].cost + price(&earlier[before]), before));
                let (cost, before) = costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
                state.cost += cost;
                state.before = before;
            }
            start = end;
        }
        let last = (start..states.len()).min_by(|&a, &b| states[a].cost.total_cmp(&states[b].cost));
        let path = std::iter::successors(last, |&state| Some(states[state].before));
        let mut spots =
            Vec::from_iter(path.take_while(|&state| state > 0).map(|state| states[state].spot));
        spots.reverse();
        spots
    }

    /// The best spot on each way, where that is better than none.
    fn add_choices(&self, fix: &Fix, states: &mut Vec<State>) {
        let Rules { within, either_direction, .. } = self.rules;
        // Long chords say little of the heading at the fix.
        let askew = (2.0 * within / fix.spacing).min(1.0) / (1.0 - ALIGNED);
        for is_reversed in [false, true].into_iter().take(1 + usize::from(either_direction)) {
            let sense = if is_reversed { -1.0 } else { 1.0 };
            for edges in self.edges.near(fix.point).chunk_by(|a, b| a.line == b.line) {
                let mut best = None;
                let mut least = 1.0;
                for edge in edges {
                    let cosine = fix.agreement(edge.heading * sense);
                    if cosine > 0.0 {
                        let cost =
                            askew * (1.0 - cosine) + edge.locate(fix.point).1 / (within * within);
                        best = if cost < least { Some(edge) } else { best };
                        least = cost.min(least);
                    }
                }
                let Some(edge) = best else { continue };
                let (ahead, square) = edge.locate(fix.point);
                let way = Way { line: edge.line, is_reversed };
                let place =
                    way.turn(edge.place + ahead.clamp(0.0, edge.length), self.graph.length(way));
                let spot = Some(Spot { way, place, distance: square.sqrt() });
                states.push(State { spot, cost: least, before: 0 });
            }
        }
    }
}
