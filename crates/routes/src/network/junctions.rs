//! Joins lines where enough trips change from one to another. Lines that only cross stay apart.

use super::Rules;
use super::atlas::{Atlas, Visit, Way, is_bridged};
use super::graph::{Anchor, Graph};
use super::line::Line;
use crate::passes::median;
use crate::resampled::Resampled;
use rayon::prelude::*;

/// A junction is sought this many Δ to either side of where trips change from one line to another.
const SEARCH: f64 = 3.0;
/// That search tries this many places for each Δ.
const FINE: f64 = 8.0;
/// A trip that is on no line for more than this many Δ shows no junction between the lines before and
/// after.
const LONGEST_GAP: f64 = 12.0;
/// The junction is where two lines come nearest. A line may be extended beyond its end for that, and
/// this share of the extension is then added to their distance.
const DRAWING_ON: f64 = 0.2;
/// So is this share of the way from where the trips change lines, to prefer a junction near there.
const AWAY: f64 = 0.05;
/// Two lines that both go on get a junction only if they come within this many Δ. Otherwise trips only
/// drift between neighbours.
const CROSSING: f64 = 0.25;

/// Some trips' change of way, with the places along each at which they leave and enter.
#[derive(Clone, Copy)]
struct Change {
    ways: [Way; 2],
    places: [f64; 2],
    /// How far they travel between.
    gap: f64,
    trips: usize,
}

fn changes(lines: &[Line], trips: &Resampled, rules: Rules) -> Vec<Change> {
    let atlas = Atlas::new(lines.iter(), rules);
    let of_trip = |trip: usize| {
        let mut visits = atlas.visits(trips, trip, |_, _| false);
        visits.retain(|visit| visit.to - visit.from >= rules.within);
        let change = |[one, next]: &[Visit; 2]| {
            let gap = (next.first - one.last) * rules.step();
            (gap <= LONGEST_GAP * rules.within && is_bridged(trips, trip, one, next)).then_some(
                Change { ways: [one.way, next.way], places: [one.to, next.from], gap, trips: 1 },
            )
        };
        Vec::from_iter(visits.array_windows().filter_map(change))
    };
    let mut single: Vec<_> =
        (0..trips.trip_count()).into_par_iter().flat_map_iter(of_trip).collect();
    single.sort_by(|a, b| a.ways.cmp(&b.ways).then(a.places[0].total_cmp(&b.places[0])));
    let together = |own: &[Change]| {
        let usual = |of: fn(&Change) -> f64| median(own.iter().map(of).collect()).unwrap_or(0.0);
        Change {
            places: [usual(|one| one.places[0]), usual(|one| one.places[1])],
            gap: usual(|one| one.gap),
            trips: own.len(),
            ..own[0]
        }
    };
    let alike = single
        .chunk_by(|a, b| a.ways == b.ways && b.places[0] - a.places[0] <= SEARCH * rules.within);
    alike.filter(|own| own.len() >= rules.fewest()).map(together).collect()
}

struct Joiner {
    lines: Vec<Line>,
    /// For the start and the end of each line, how far it is drawn on once it has been joined.
    drawn_on: Vec<[Option<f64>; 2]>,
    junctions: Vec<[Anchor; 2]>,
    rules: Rules,
}

pub fn join(lines: Vec<Line>, trips: &Resampled, rules: Rules) -> Graph {
    let mut changes = changes(&lines, trips, rules);
    // An end goes to the nearest line that it leads to, and not to one that trips cut across to.
    changes.sort_by(|a, b| a.gap.total_cmp(&b.gap).then(b.trips.cmp(&a.trips)));
    let mut joiner =
        Joiner { drawn_on: vec![[None; 2]; lines.len()], lines, junctions: Vec::new(), rules };
    changes.into_iter().for_each(|change| joiner.add(change));
    Graph::new(&joiner.lines, &joiner.junctions, rules.within)
}

impl Joiner {
    /// Which end of its line lies ahead on the way that is left (side 0), or behind on the one that is entered.
    fn end(way: Way, side: usize) -> usize {
        usize::from(way.is_reversed == (side == 1))
    }

    fn anchor(&self, way: Way, place: f64) -> Anchor {
        Anchor { line: way.line, place: way.turn(place, self.lines[way.line].length()) }
    }

    /// How far `anchor` lies beyond the start, and beyond the end, of its line.
    fn beyond(&self, anchor: Anchor) -> [f64; 2] {
        [-anchor.place, anchor.place - self.lines[anchor.line].length()]
    }

    fn add(&mut self, change: Change) {
        let within = self.rules.within;
        let ends = [0, 1].map(|side| Self::end(change.ways[side], side));
        let usual = [0, 1].map(|side| self.anchor(change.ways[side], change.places[side]));
        let is_at_end = [0, 1].map(|side| self.beyond(usual[side])[ends[side]] > -2.0 * within);
        let is_loose = [0, 1]
            .map(|side| is_at_end[side] && self.drawn_on[usual[side].line][ends[side]].is_none());
        if !is_loose.contains(&true) && change.trips < self.rules.min_trips {
            return;
        }
        let (mut anchors, distance) = self.closest(change, is_loose);
        if distance <= within * if is_at_end.contains(&true) { 1.0 } else { CROSSING } {
            self.junctions.push(anchors);
        } else if is_loose.contains(&true) {
            anchors = usual.map(|own| Anchor {
                place: own.place.clamp(0.0, self.lines[own.line].length()),
                ..own
            });
            let link = Line::new(anchors.map(|own| self.lines[own.line].at(own.place)));
            let on_link =
                [0.0, link.length()].map(|place| Anchor { line: self.lines.len(), place });
            self.junctions.extend([0, 1].map(|side| [anchors[side], on_link[side]]));
            self.lines.push(link);
        } else {
            return;
        }
        for side in (0..2).filter(|&side| is_loose[side]) {
            self.drawn_on[anchors[side].line][ends[side]] =
                Some(self.beyond(anchors[side])[ends[side]].max(0.0));
        }
    }

    /// Where the two ways come nearest to each other about a `change`, and how near.
    fn closest(&self, change: Change, is_loose: [bool; 2]) -> ([Anchor; 2], f64) {
        let within = self.rules.within;
        let [exits, entries] = [0, 1].map(|side| {
            let way = change.ways[side];
            let sign = if side == 0 { 1.0 } else { -1.0 };
            let steps = -(SEARCH * FINE) as i32..=((SEARCH + change.gap / within) * FINE) as i32;
            let candidate = |step: i32| {
                let offset = f64::from(step) * within / FINE;
                let anchor = self.anchor(way, change.places[side] + sign * offset);
                let beyond = self.beyond(anchor);
                let mut room = self.drawn_on[way.line].map(|own| own.unwrap_or(0.0));
                if is_loose[side] {
                    room[Self::end(way, side)] = f64::INFINITY;
                }
                let price = DRAWING_ON * beyond[0].max(beyond[1]).max(0.0) + AWAY * offset.abs();
                (beyond[0] <= room[0] && beyond[1] <= room[1])
                    .then(|| (anchor, self.lines[way.line].continued(anchor.place, within), price))
            };
            Vec::from_iter(steps.filter_map(candidate))
        });
        let pairs = exits.iter().flat_map(|exit| entries.iter().map(move |entry| (exit, entry)));
        let priced = pairs
            .map(|(exit, entry)| ([exit.0, entry.0], exit.1.distance(entry.1), exit.2 + entry.2));
        let best = priced.min_by(|a, b| (a.1 + a.2).total_cmp(&(b.1 + b.2)));
        best.map_or(([Anchor { line: 0, place: 0.0 }; 2], f64::INFINITY), |best| (best.0, best.1))
    }
}
