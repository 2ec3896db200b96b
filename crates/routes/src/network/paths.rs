//! The shortest ways from each node to the nodes near it.

use super::graph::{Graph, Way};
use crate::tuning::NEAREST_NODES;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    /// The bits of a distance, which sort as it does.
    distance: u64,
    /// `None` at the start.
    by: Option<Way>,
    node: usize,
}

pub struct Paths {
    /// For each node the ways that begin there, with their lengths and the nodes that they lead to.
    onward: Vec<Vec<Arrival>>,
    /// For each node, once it is asked for, how the others are reached.
    trees: Vec<OnceLock<FxHashMap<usize, Arrival>>>,
}

impl Paths {
    pub fn new(graph: &Graph, either_direction: bool) -> Self {
        let arrival = |way| Arrival {
            distance: graph.length(way).to_bits(),
            by: Some(way),
            node: graph.ends(way)[1],
        };
        let allowed = |ways: Vec<Way>| {
            ways.into_iter()
                .filter(|way| either_direction || !way.is_reversed)
                .map(arrival)
                .collect()
        };
        let onward = Vec::from_iter(graph.ways_out().into_iter().map(allowed));
        Self { trees: vec![OnceLock::new(); onward.len()], onward }
    }

    /// By Dijkstra's algorithm.
    fn tree(&self, from: usize) -> &FxHashMap<usize, Arrival> {
        self.trees[from].get_or_init(|| {
            let mut tree = FxHashMap::default();
            let mut open =
                BinaryHeap::from([Reverse(Arrival { distance: 0, by: None, node: from })]);
            while let Some(Reverse(here)) = open.pop().filter(|_| tree.len() < NEAREST_NODES) {
                tree.entry(here.node).or_insert_with(|| {
                    open.extend(self.onward[here.node].iter().map(|next| {
                        let distance =
                            f64::from_bits(here.distance) + f64::from_bits(next.distance);
                        Reverse(Arrival { distance: distance.to_bits(), ..*next })
                    }));
                    here
                });
            }
            tree
        })
    }

    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> Option<f64> {
        self.tree(from).get(&to).map(|arrival| f64::from_bits(arrival.distance))
    }

    /// In order. There are none if the two have no [`Self::distance`].
    pub fn ways(&self, graph: &Graph, from: usize, to: usize) -> Vec<Way> {
        let last_way = |node: usize| self.tree(from).get(&node)?.by;
        let mut ways = Vec::from_iter(std::iter::successors(last_way(to), |&way| {
            last_way(graph.ends(way)[0])
        }));
        ways.reverse();
        ways
    }
}
