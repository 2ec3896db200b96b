//! Roads between numbered nodes. Those that share a node share its point exactly.

use super::Rules;
use super::line::Line;
use crate::tuning::{ALIGNED, SHORT};
use std::iter::successors;

/// A road, in the direction in which it is travelled.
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

    pub fn back(self) -> Self {
        Self { is_reversed: !self.is_reversed, ..self }
    }
}

/// A place on a line, or on where it would go on.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub line: usize,
    pub place: f64,
}

#[derive(Clone, Debug)]
pub struct Road {
    pub ends: [usize; 2],
    pub line: Line,
}

pub struct Graph {
    pub roads: Vec<Road>,
    /// No node has this number, or a higher one.
    nodes: usize,
}

impl Graph {
    pub fn of(roads: Vec<Road>) -> Self {
        Self {
            nodes: roads.iter().flat_map(|road| road.ends).max().map_or(0, |last| last + 1),
            roads,
        }
    }

    #[inline]
    pub fn length(&self, way: Way) -> f64 {
        self.roads[way.line].line.length()
    }

    pub fn anchor(&self, way: Way, place: f64) -> Anchor {
        Anchor { line: way.line, place: way.turn(place, self.length(way)) }
    }

    /// The nodes at which `way` begins and ends.
    #[inline]
    pub fn ends(&self, way: Way) -> [usize; 2] {
        let [from, to] = self.roads[way.line].ends;
        if way.is_reversed { [to, from] } else { [from, to] }
    }

    /// For each node the ways that begin there, reversed ones among them.
    pub fn ways_out(&self) -> Vec<Vec<Way>> {
        let mut all = vec![Vec::new(); self.nodes];
        for line in 0..self.roads.len() {
            for way in [false, true].map(|is_reversed| Way { line, is_reversed }) {
                all[self.ends(way)[0]].push(way);
            }
        }
        all
    }

    /// The part of `road` between two places. An end that is not the road's own gets a new node.
    pub fn part(&mut self, road: &Road, places: [f64; 2]) -> Road {
        let ends = [0, 1].map(|end| match places[end] == [0.0, road.line.length()][end] {
            true => road.ends[end],
            false => self.new_node(),
        });
        Road { ends, line: road.line.part(places[0], places[1]) }
    }

    /// Makes these `ways` begin at a new node, in the place of their old one.
    pub fn give_node_to(&mut self, ways: &[Way]) {
        let node = self.new_node();
        ways.iter().for_each(|way| self.roads[way.line].ends[usize::from(way.is_reversed)] = node);
    }

    pub fn new_node(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }

    /// Makes one road of two where nothing else meets them, trips do not turn round, and they `are_alike`.
    pub fn dissolve(&mut self, rules: Rules, are_alike: impl Fn([usize; 2]) -> bool) {
        let ways_out = self.ways_out();
        let heading = |way: Way| {
            let line = &self.roads[way.line].line;
            let [start, ahead] =
                [0.0, SHORT * rules.within].map(|place| line.at(self.anchor(way, place).place));
            (ahead - start).unit()
        };
        let onward = |way: Way| {
            let [one, other] = ways_out[self.ends(way)[1]][..] else { return None };
            let leads_on = rules.either_direction || one.is_reversed != other.is_reversed;
            let turns_round = heading(one).dot(heading(other)) >= ALIGNED.midpoint(1.0);
            let next = if one == way.back() { other } else { one };
            (leads_on && !turns_round && are_alike([one.line, other.line])).then_some(next)
        };
        let chain = |first: Way| {
            successors(Some(first), move |&way| onward(way).filter(|next| next.line != first.line))
        };
        let mut is_taken = vec![false; self.roads.len()];
        let mut roads = Vec::new();
        for line in 0..self.roads.len() {
            if is_taken[line] {
                continue;
            }
            let backwards = Way { line, is_reversed: true };
            let first = chain(backwards).last().unwrap_or(backwards).back();
            let mut ends = self.ends(first);
            let mut points = Vec::new();
            for way in chain(first) {
                is_taken[way.line] = true;
                ends[1] = self.ends(way)[1];
                let own = self.roads[way.line].line.points().iter();
                match way.is_reversed {
                    true => points.extend(own.rev()),
                    false => points.extend(own),
                }
            }
            roads.push(Road { ends, line: Line::new(points) });
        }
        self.roads = roads;
    }
}
