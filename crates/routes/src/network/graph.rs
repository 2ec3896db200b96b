//! Roads between numbered nodes. Those that share a node share its point exactly.

use super::atlas::Way;
use super::line::Line;
use subtraj_engine::geometry::Point;

/// Junctions on one line that lie within this many Δ of each other become one node.
const ONE_NODE: f64 = 1.0;
/// A road bends towards its node over this many Δ.
const BEND: f64 = 0.25;
/// A road from a node to itself must be this many Δ long. A shorter one lies within the junction.
const SHORTEST_LOOP: f64 = 4.0;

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

impl Road {
    fn reversed(&self) -> Self {
        Self {
            ends: [self.ends[1], self.ends[0]],
            line: Line::new(self.line.points().iter().rev().copied()),
        }
    }
}

pub struct Graph {
    pub roads: Vec<Road>,
    /// No node has this number, or a higher one.
    nodes: usize,
}

fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}

impl Graph {
    /// Cuts `lines` at the `junctions`, each of which makes two anchors one node.
    pub fn new(lines: &[Line], junctions: &[[Anchor; 2]], within: f64) -> Self {
        let ends = lines
            .iter()
            .enumerate()
            .flat_map(|(line, own)| [0.0, own.length()].map(|place| Anchor { line, place }));
        let mut anchors: Vec<Anchor> = junctions.concat();
        let joined = anchors.len();
        // A line that is drawn on has no node at its old end.
        let mut reach: Vec<_> = lines.iter().map(|line| [0.0, line.length()]).collect();
        anchors.iter().for_each(|own| {
            reach[own.line] = [reach[own.line][0].min(own.place), reach[own.line][1].max(own.place)]
        });
        anchors.extend(ends.filter(|end| reach[end.line].contains(&end.place)));

        let mut order = Vec::from_iter(0..anchors.len());
        order.sort_by(|&a, &b| {
            anchors[a]
                .line
                .cmp(&anchors[b].line)
                .then(anchors[a].place.total_cmp(&anchors[b].place))
        });
        let mut parents =
            Vec::from_iter((0..anchors.len()).map(|own| if own < joined { own & !1 } else { own }));
        // The first and the last anchor of each stop along each line.
        let mut stops = Vec::<[usize; 2]>::new();
        for own in order {
            let is_with = |first: Anchor| {
                first.line == anchors[own].line
                    && anchors[own].place - first.place <= ONE_NODE * within
            };
            match stops.last_mut().filter(|stop| is_with(anchors[stop[0]])) {
                Some(stop) => {
                    let [one, other] = [stop[0], own].map(|anchor| root(&mut parents, anchor));
                    (parents[other], stop[1]) = (one, own);
                }
                None => stops.push([own; 2]),
            }
        }
        let nodes = Vec::from_iter((0..anchors.len()).map(|anchor| root(&mut parents, anchor)));

        let mut places = vec![(Point::default(), 0.0); anchors.len()];
        for (own, &Anchor { line, place }) in anchors.iter().enumerate() {
            // A node keeps to the lines that go through it, and those that end there bend to it.
            let goes_through = (within..lines[line].length() - within).contains(&place);
            let weight = if own >= joined {
                1e-6
            } else if goes_through {
                1.0
            } else {
                1e-3
            };
            let (mean, total) = &mut places[nodes[own]];
            *total += weight;
            *mean = mean.towards(lines[line].continued(place, within), weight / *total);
        }
        let road = |&[[_, from], [to, _]]: &[[usize; 2]; 2]| {
            let ends =
                (anchors[from].line == anchors[to].line).then(|| [nodes[from], nodes[to]])?;
            let inner = lines[anchors[from].line]
                .inner(anchors[from].place + BEND * within, anchors[to].place - BEND * within);
            let line =
                Line::new([places[ends[0]].0].into_iter().chain(inner).chain([places[ends[1]].0]));
            (line.length() > if ends[0] == ends[1] { SHORTEST_LOOP * within } else { 0.0 })
                .then_some(Road { ends, line })
        };
        Self { roads: stops.array_windows().filter_map(road).collect(), nodes: anchors.len() }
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
            [false, true]
                .map(|is_reversed| Way { line, is_reversed })
                .into_iter()
                .for_each(|way| all[self.ends(way)[0]].push(way));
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

    pub fn new_node(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }

    /// Makes one road of two where nothing else meets them.
    pub fn dissolve(&mut self, either_direction: bool) {
        let ways_out = self.ways_out();
        let count = self.roads.len();
        let onward = |way: Way| match ways_out[self.ends(way)[1]][..] {
            [one, other] if either_direction || one.is_reversed != other.is_reversed => {
                Some(if one == (Way { is_reversed: !way.is_reversed, ..way }) {
                    other
                } else {
                    one
                })
            }
            _ => None,
        };
        let mut is_taken = vec![false; count];
        let mut roads = Vec::new();
        for line in 0..count {
            if is_taken[line] {
                continue;
            }
            let chain = |first: Way| {
                std::iter::successors(Some(first), move |&way| {
                    onward(way).filter(|next| next.line != first.line)
                })
            };
            let back = chain(Way { line, is_reversed: true })
                .last()
                .unwrap_or(Way { line, is_reversed: true });
            let parts =
                Vec::from_iter(chain(Way { is_reversed: !back.is_reversed, ..back }).map(|way| {
                    is_taken[way.line] = true;
                    if way.is_reversed {
                        self.roads[way.line].reversed()
                    } else {
                        self.roads[way.line].clone()
                    }
                }));
            let line = Line::new(parts.iter().flat_map(|part| part.line.points()).copied());
            roads.push(Road { ends: [parts[0].ends[0], parts[parts.len() - 1].ends[1]], line });
        }
        self.roads = roads;
    }
}
