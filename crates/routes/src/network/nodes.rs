//! Cuts lines into roads at their junctions, and bends the roads so that they meet exactly.

use super::graph::{Anchor, Graph, Road, Way};
use super::line::Line;
use crate::tuning::SHORT;
use subtraj_engine::geometry::Point;

/// Anchors of one line that lie within Δ, and so are one node. Both are places in a list of anchors.
#[derive(Clone, Copy)]
struct Stop {
    first: usize,
    last: usize,
}

/// Of a union-find structure.
fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

/// Those of `lines`, but for the ends that are drawn on to one of the `anchors`.
fn ends(lines: &[Line], anchors: &[Anchor]) -> Vec<Anchor> {
    let mut spans = Vec::from_iter(lines.iter().map(|line| [0.0, line.length()]));
    for &Anchor { line, place } in anchors {
        spans[line] = [spans[line][0].min(place), spans[line][1].max(place)];
    }
    let both = |line: usize| [0.0, lines[line].length()].map(|place| Anchor { line, place });
    (0..lines.len()).flat_map(both).filter(|end| spans[end.line].contains(&end.place)).collect()
}

/// Line by line, in their order along it. The anchors of each are united in `parents`.
fn stops(anchors: &[Anchor], parents: &mut [usize], within: f64) -> Vec<Stop> {
    let mut order = Vec::from_iter(anchors.iter().enumerate());
    order.sort_by(|(_, a), (_, b)| a.line.cmp(&b.line).then(a.place.total_cmp(&b.place)));
    let mut stops = Vec::<Stop>::new();
    for (number, anchor) in order {
        let is_near =
            |first: Anchor| first.line == anchor.line && anchor.place - first.place <= within;
        match stops.last_mut().filter(|stop| is_near(anchors[stop.first])) {
            Some(stop) => {
                let [one, other] = [stop.first, number].map(|own| root(parents, own));
                parents[other] = one;
                stop.last = number;
            }
            None => stops.push(Stop { first: number, last: number }),
        }
    }
    stops
}

impl Graph {
    /// Cuts `lines` at the `junctions`, each of which makes two anchors one node.
    pub fn new(lines: &[Line], junctions: &[[Anchor; 2]], within: f64) -> Self {
        let mut anchors = junctions.concat();
        let joined = anchors.len();
        anchors.extend(ends(lines, &anchors));
        let first_of_pair = |own: usize| if own < joined { own - own % 2 } else { own };
        let mut parents = Vec::from_iter((0..anchors.len()).map(first_of_pair));
        let stops = stops(&anchors, &mut parents, within);
        let nodes = Vec::from_iter((0..anchors.len()).map(|anchor| root(&mut parents, anchor)));

        let mut points = vec![Point::default(); anchors.len()];
        let mut weights = vec![0.0; anchors.len()];
        for (number, &Anchor { line, place }) in anchors.iter().enumerate() {
            // A node keeps to the lines that go through it, and those that end there bend to it.
            let goes_through = (within..lines[line].length() - within).contains(&place);
            let weight = match (number < joined, goes_through) {
                (true, true) => 1.0,
                (true, false) => 1e-3,
                (false, _) => 1e-6,
            };
            let node = nodes[number];
            weights[node] += weight;
            let point = lines[line].continued(place, within);
            points[node] = points[node].towards(point, weight / weights[node]);
        }
        let road = |[from, to]: &[Stop; 2]| {
            let ends = [nodes[from.last], nodes[to.first]];
            let [from, to] = [anchors[from.last], anchors[to.first]];
            let whole = (from.line == to.line).then(|| &lines[from.line])?;
            let [first, last] = [from, to].map(|anchor| whole.continued(anchor.place, within));
            // A point just beside a node would make a kink.
            let inner = whole.inner(from.place + within / 4.0, to.place - within / 4.0);
            let line = Line::new([first].into_iter().chain(inner).chain([last]))
                .bent_to(ends.map(|node| points[node]), SHORT * within);
            let shortest = if ends[0] == ends[1] { SHORT * within } else { 0.0 };
            (line.length() > shortest).then_some(Road { ends, line })
        };
        Self::of(stops.array_windows().filter_map(road).collect())
    }

    /// With further `junctions`, and with `links`, each of which is a new road between two anchors.
    pub fn joined(
        &self,
        mut junctions: Vec<[Anchor; 2]>,
        links: Vec<([Anchor; 2], Line)>,
        within: f64,
    ) -> Self {
        for ways in self.ways_out() {
            junctions.extend(
                ways.array_windows().map(|pair: &[Way; 2]| pair.map(|way| self.anchor(way, 0.0))),
            );
        }
        let mut lines = Vec::from_iter(self.roads.iter().map(|road| road.line.clone()));
        for (ends, link) in links {
            let on_link = [0.0, link.length()].map(|place| Anchor { line: lines.len(), place });
            junctions.extend([0, 1].map(|side| [ends[side], on_link[side]]));
            lines.push(link);
        }
        Self::new(&lines, &junctions, within)
    }
}
