//! Tells which line each stretch of a trip follows. Each sample goes to a near line that heads its way,
//! or to none, by Viterbi's algorithm: a change of line has a price, so noise makes none.

use super::Rules;
use super::line::{Edges, Line};
use crate::resampled::Resampled;
use subtraj_engine::geometry::Point;

/// A sample of a trip costs 1 if it is on no line. On a line it costs the square of its distance, in Δ,
/// plus this weight times one less the cosine between their headings.
const ASKEW: f64 = 4.0;
/// The cost of entering a line, in the same units.
const CHANGE: f64 = 1.5;
/// The cost of entering it from a line that leads to it.
const TURN: f64 = 0.2;
/// Between two visits to lines, a trip is taken to have kept to the network if it took at most this
/// many steps.
const SHORT_GAP: f64 = 8.0;
/// It is also taken to have kept to it if it has at most this many real fixes there.
const FIXES_IN_A_GAP: usize = 1;

/// A line, in the direction in which it is travelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    pub line: usize,
    pub is_reversed: bool,
}

impl Way {
    /// Turns a place along it into one along its line of this `length`, and back.
    pub fn turn(self, place: f64, length: f64) -> f64 {
        if self.is_reversed { length - place } else { place }
    }
}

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
    /// The distance of its farthest sample from the way.
    pub farthest: f64,
}

/// One choice for one sample, and the cheapest choices for the samples before that lead to it.
#[derive(Clone, Copy)]
struct State {
    visit: Option<Visit>,
    cost: f64,
    before: usize,
}

pub struct Atlas {
    edges: Edges,
    lengths: Vec<f64>,
    rules: Rules,
}

impl Atlas {
    pub fn new<'a>(lines: impl Iterator<Item = &'a Line>, rules: Rules) -> Self {
        let mut edges = Edges::new(rules.within);
        let mut lengths = Vec::new();
        for line in lines {
            edges.add(lengths.len(), line);
            lengths.push(line.length());
        }
        Self { edges, lengths, rules }
    }

    /// Those of one of the `trips`, in order. `leads_to` tells whether one way ends where another begins.
    pub fn visits(
        &self,
        trips: &Resampled,
        trip: usize,
        leads_to: impl Fn(Way, Way) -> bool,
    ) -> Vec<Visit> {
        let mut visits = Vec::<Visit>::new();
        for next in self.cheapest(trips.trip(trip), leads_to) {
            match visits.last_mut() {
                Some(visit)
                    if self.goes_on(visit, &next) && is_bridged(trips, trip, visit, &next) =>
                {
                    *visit = Visit {
                        to: next.to,
                        last: next.last,
                        farthest: visit.farthest.max(next.farthest),
                        ..*visit
                    };
                }
                _ => visits.push(next),
            }
        }
        visits.retain(|visit| visit.to > visit.from);
        debug_assert!(visits.array_windows().all(|[one, next]| one.last < next.first));
        visits
    }

    /// The longest way that a trip may have taken between two visits. It may have cut corners.
    pub fn longest_between(&self, one: &Visit, next: &Visit) -> f64 {
        2.0 * ((next.first - one.last) * self.rules.step() + self.rules.within)
    }

    #[inline]
    fn goes_on(&self, one: &Visit, next: &Visit) -> bool {
        one.way == next.way
            && (-self.rules.within..=self.longest_between(one, next))
                .contains(&(next.from - one.to))
    }

    /// A visit for each sample that is on a way.
    fn cheapest(&self, points: &[Point], leads_to: impl Fn(Way, Way) -> bool) -> Vec<Visit> {
        let mut states = vec![State { visit: None, cost: 0.0, before: 0 }];
        let mut start = 0;
        for sample in 0..points.len() {
            let end = states.len();
            states.push(State { visit: None, cost: 1.0, before: 0 });
            self.add_choices(points, sample, &mut states);
            let (earlier, own) = states.split_at_mut(end);
            for state in own {
                let price = |before: &State| match (&before.visit, &state.visit) {
                    (_, None) => 0.0,
                    (Some(one), Some(next)) if self.goes_on(one, next) => 0.0,
                    (Some(one), Some(next)) if leads_to(one.way, next.way) => TURN,
                    _ => CHANGE,
                };
                let costs = (start..end)
                    .map(|before| (earlier[before].cost + price(&earlier[before]), before));
                let (cost, before) = costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
                (state.cost, state.before) = (state.cost + cost, before);
            }
            start = end;
        }
        let last = (start..states.len()).min_by(|&a, &b| states[a].cost.total_cmp(&states[b].cost));
        let path = std::iter::successors(last, |&state| (state > 0).then(|| states[state].before));
        let mut visits: Vec<_> = path.filter_map(|state| states[state].visit).collect();
        visits.reverse();
        visits
    }

    /// The best place on each line, where that is better than none.
    fn add_choices(&self, points: &[Point], sample: usize, states: &mut Vec<State>) {
        let point = points[sample];
        let Rules { within, either_direction, .. } = self.rules;
        let heading =
            (points[(sample + 1).min(points.len() - 1)] - points[sample.saturating_sub(1)]).unit();
        for edge in self.edges.near(point) {
            let cosine = edge.heading.dot(heading);
            let is_reversed = either_direction && cosine < 0.0;
            let turned = ASKEW * (1.0 - if is_reversed { -cosine } else { cosine });
            if turned >= 1.0 {
                continue;
            }
            let (ahead, square) = edge.locate(point);
            let length = self.lengths[edge.line];
            let cost = turned + square / (within * within);
            let place = edge.place + ahead;
            if cost >= 1.0 || (place - length / 2.0).abs() > (length + self.rules.step()) / 2.0 {
                continue;
            }
            let way = Way { line: edge.line, is_reversed };
            let at = sample as f64;
            let place = way.turn(place, length);
            let visit = Some(Visit {
                way,
                from: place,
                to: place,
                first: at,
                last: at,
                farthest: square.sqrt(),
            });
            match states
                .last_mut()
                .filter(|last| last.visit.is_some_and(|last| last.way.line == edge.line))
            {
                Some(last) if last.cost <= cost => {}
                Some(last) => *last = State { visit, cost, before: 0 },
                None => states.push(State { visit, cost, before: 0 }),
            }
        }
    }
}

/// Whether nothing shows that a trip left the lines between two visits.
pub fn is_bridged(trips: &Resampled, trip: usize, one: &Visit, next: &Visit) -> bool {
    let fixes = || {
        trips.has_fix(trip)[one.last as usize + 1..next.first as usize].iter().filter(|&&has| has)
    };
    next.first - one.last <= SHORT_GAP || fixes().count() <= FIXES_IN_A_GAP
}
