//! Joins roads where trips change from one to another. Roads that only cross stay apart.
//!
//! An end of a road that no other road meets is *loose*. A traced line often stops short of its junction,
//! so a loose end may be *drawn on* in a straight line.

use super::Rules;
use super::changes::{self, Change};
use super::graph::{Anchor, Graph, Way};
use super::line::Line;
use crate::resampled::Resampled;
use crate::tuning::{DRAWING_ON, LONG, SHORT, STRAIGHT};
use rayon::prelude::*;
use subtraj_engine::geometry::Point;

/// What a round of joining may do.
#[derive(Clone, Copy, PartialEq)]
pub enum Joining {
    /// Draw each loose end on to the nearest road that its trips take.
    LooseEnds,
    /// Also give nodes to roads that cross, and link those that come near each other.
    All,
}

/// One of the two ways of a change, read towards the change: the second is read backwards.
struct Approach<'a> {
    way: Way,
    line: &'a Line,
    /// The place of the last fixes before the change.
    last_seen: f64,
    /// The node at its end, if that is loose.
    loose_end: Option<usize>,
}

/// A place on an approach at which its junction may lie.
#[derive(Clone, Copy)]
struct Candidate {
    place: f64,
    point: Point,
    /// For its distance from the last fixes.
    cost: f64,
}

/// Where an approach comes nearest to the other.
#[derive(Clone, Copy)]
struct Side {
    anchor: Anchor,
    /// Where the last fixes before the change lie.
    last_seen: Anchor,
    /// The node at its end, if that is loose and near.
    loose_end: Option<usize>,
    /// How far it must be drawn on beyond its end.
    beyond: f64,
}

struct Meeting {
    sides: [Side; 2],
    distance: f64,
    trips: usize,
}

impl Approach<'_> {
    /// Every half step about the last fixes, and as far on as the `gap` between fixes. The cheapest first.
    fn candidates(&self, gap: f64, rules: Rules) -> Vec<Candidate> {
        let spacing = rules.step() / 2.0;
        let reach = LONG * rules.within;
        let length = self.line.length();
        let end = if self.loose_end.is_some() { f64::INFINITY } else { length };
        let candidate = |count: i32| {
            let offset = f64::from(count) * spacing;
            let place = (self.last_seen + offset).clamp(0.0, end);
            let point = self.line.continued(self.way.turn(place, length), rules.within);
            Candidate { place, point, cost: DRAWING_ON * offset.abs() }
        };
        let [from, to] = [-reach, reach + gap].map(|offset| (offset / spacing).round() as i32);
        let mut all = Vec::from_iter((from..=to).map(candidate));
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        all
    }

    fn side(&self, graph: &Graph, place: f64, within: f64) -> Side {
        let length = self.line.length();
        let is_near_end = length - place.max(self.last_seen) < SHORT * within;
        Side {
            anchor: graph.anchor(self.way, place),
            last_seen: graph.anchor(self.way, self.last_seen),
            loose_end: self.loose_end.filter(|_| is_near_end),
            beyond: (place - length).max(0.0),
        }
    }
}

fn meeting(graph: &Graph, degrees: &[usize], change: Change, rules: Rules) -> Meeting {
    let approach = |way: Way, last_seen: f64| Approach {
        way,
        line: &graph.roads[way.line].line,
        last_seen,
        loose_end: Some(graph.ends(way)[1]).filter(|&node| degrees[node] == 1),
    };
    let [left, taken] = change.ways;
    let approaches = [
        approach(left, change.places[0]),
        approach(taken.back(), graph.length(taken) - change.places[1]),
    ];
    let [exits, entries] = approaches.each_ref().map(|own| own.candidates(change.gap, rules));
    let mut best = [exits[0], entries[0]];
    let mut least = f64::INFINITY;
    for &exit in &exits {
        for &entry in &entries {
            if exit.cost + entry.cost >= least {
                break;
            }
            let cost = exit.point.distance(entry.point) + exit.cost + entry.cost;
            if cost < least {
                best = [exit, entry];
                least = cost;
            }
        }
    }
    Meeting {
        sides: [0, 1].map(|side| approaches[side].side(graph, best[side].place, rules.within)),
        distance: best[0].point.distance(best[1].point),
        trips: change.trips,
    }
}

pub fn join(graph: &Graph, trips: &Resampled, rules: Rules, joining: Joining) -> Graph {
    let within = rules.within;
    let degrees = Vec::from_iter(graph.ways_out().iter().map(Vec::len));
    let changes = changes::all(graph, trips, rules).into_par_iter();
    let mut meetings: Vec<_> = changes.map(|own| meeting(graph, &degrees, own, rules)).collect();
    // An end goes to the nearest road that it leads to, and not to one that trips reach by way of that.
    let reach = |own: &Meeting| own.sides[0].beyond + own.sides[1].beyond + own.distance;
    meetings.sort_by(|a, b| reach(a).total_cmp(&reach(b)));
    // For each loose end that has been joined, how far it was drawn on.
    let mut drawn_on = vec![None::<f64>; degrees.len()];
    let mut junctions = Vec::new();
    let mut links = Vec::new();
    for Meeting { sides, distance, trips } in meetings {
        let loose_ends = || sides.iter().filter_map(|side| side.loose_end);
        let unjoined_ends = loose_ends().filter(|&node| drawn_on[node].is_none()).count();
        let overshoots = |side: &Side| {
            let joined_at = side.loose_end.and_then(|node| drawn_on[node]);
            joined_at.is_some_and(|beyond| side.beyond > beyond + within)
        };
        let come_together = distance <= within && !sides.iter().any(overshoots);
        // Two roads that go on side by side, and never touch, are linked and not pulled together.
        let touch = distance <= STRAIGHT * within || loose_ends().count() > 0;
        let is_busy = joining == Joining::All && trips >= rules.min_trips;

        let link_ends = sides.map(|side| side.last_seen);
        let link = Line::new(link_ends.map(|end| graph.roads[end.line].line.at(end.place)));
        let is_short = link.length() <= SHORT * within;
        let needs_link = unjoined_ends == 2 || is_short && (is_busy || unjoined_ends == 1);

        if come_together && (unjoined_ends > 0 || is_busy && touch) {
            junctions.push(sides.map(|side| side.anchor));
        } else if joining == Joining::All && needs_link {
            links.push((link_ends, link));
        } else {
            continue;
        }
        for side in sides {
            if let Some(node) = side.loose_end {
                drawn_on[node].get_or_insert(side.beyond);
            }
        }
    }
    graph.joined(junctions, links, within)
}
