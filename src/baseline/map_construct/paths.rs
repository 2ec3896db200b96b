//! Maximal paths through the free space of a reference track and all tracks.
//!
//! Cell (i, j) pairs edge i of the reference with edge j of a track. Its left side is free if
//! vertex i is within ε of edge j, and its bottom side if edge i is within ε of vertex j.

use super::track::Track;
use crate::geometry::Point;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    track: usize,
    index: usize,
}

pub struct EdgeIndex(RTree<GeomWithData<Line<[f64; 2]>, Edge>>);

impl EdgeIndex {
    pub fn new(tracks: &[Track]) -> Self {
        let mut lines = Vec::new();
        for (track, Track { points, .. }) in tracks.iter().enumerate() {
            lines.extend(points.windows(2).enumerate().map(|(index, ends)| {
                GeomWithData::new(
                    Line::new([ends[0].x, ends[0].y], [ends[1].x, ends[1].y]),
                    Edge { track, index },
                )
            }));
        }
        Self(RTree::bulk_load(lines))
    }

    fn near(&self, tracks: &[Track], p: Point, level: f64) -> Vec<Edge> {
        let square = AABB::from_corners([p.x - level, p.y - level], [p.x + level, p.y + level]);
        let edges = self.0.locate_in_envelope_intersecting(square).map(|line| line.data);
        let mut near: Vec<_> =
            edges.filter(|edge| is_near(p, tracks[edge.track].edge(edge.index), level)).collect();
        near.sort_unstable();
        near
    }
}

fn is_near(p: Point, [from, to]: [Point; 2], level: f64) -> bool {
    p.squared_distance(from.towards(to, p.along(from, to).clamp(0.0, 1.0))) <= level * level
}

/// A free vertical side.
#[derive(Clone, Copy)]
struct Side {
    edge: Edge,
    /// The first vertex of the reference that a path to here can start at.
    start: usize,
    /// That path's side in the column before.
    previous: Option<usize>,
    is_continued: bool,
}

/// A track that follows the reference from vertex `start` on.
pub struct Path {
    pub track: usize,
    pub start: usize,
    /// The track's edge at each of those vertices.
    edges: Vec<usize>,
}

impl Path {
    pub fn end(&self) -> usize {
        self.start + self.edges.len() - 1
    }

    pub fn edge_at(&self, vertex: usize) -> usize {
        self.edges[vertex - self.start]
    }
}

/// The maximal paths that span at least an edge of the reference, by their start.
pub fn maximal_paths(
    tracks: &[Track],
    index: &EdgeIndex,
    reference: usize,
    level: f64,
) -> BTreeMap<usize, Vec<Path>> {
    let points = &tracks[reference].points;
    let mut columns: Vec<Vec<Side>> = Vec::new();
    for (vertex, &point) in points.iter().enumerate() {
        let fresh = |edge| Side { edge, start: vertex, previous: None, is_continued: false };
        let mut column: Vec<Side> =
            index.near(tracks, point, level).into_iter().map(fresh).collect();
        if let Some(left) = columns.last_mut() {
            link(tracks, [points[vertex - 1], point], level, left, &mut column);
        }
        columns.push(column);
    }

    let mut paths = BTreeMap::<usize, Vec<Path>>::new();
    for (end, column) in columns.iter().enumerate() {
        for last in column.iter().filter(|side| !side.is_continued && side.start < end) {
            let (mut side, mut edges) = (last, vec![last.edge.index]);
            while let Some(previous) = side.previous {
                side = &columns[end - edges.len()][previous];
                edges.push(side.edge.index);
            }
            edges.reverse();
            paths.entry(last.start).or_default().push(Path {
                track: last.edge.track,
                start: last.start,
                edges,
            });
        }
    }
    paths
}

/// Joins two neighbouring columns through the cells of the reference's `edge`.
fn link(tracks: &[Track], edge: [Point; 2], level: f64, left: &mut [Side], right: &mut [Side]) {
    let (mut next_left, mut next_right) = (0, 0);
    // Each turn climbs through one stack of cells that free bottom sides join.
    while let Some(side) = left.get(next_left) {
        let (mut cell, mut best, mut unmarked) = (side.edge, next_left, next_left);
        let track = &tracks[cell.track];
        loop {
            if left.get(next_left).is_some_and(|side| side.edge == cell) {
                best = if left[next_left].start <= left[best].start { next_left } else { best };
                next_left += 1;
            }
            next_right += right[next_right..].iter().take_while(|side| side.edge < cell).count();
            if let Some(side) = right.get_mut(next_right).filter(|side| side.edge == cell) {
                (side.start, side.previous) = (left[best].start, Some(best));
                left[unmarked..next_left].iter_mut().for_each(|side| side.is_continued = true);
                unmarked = next_left;
            }
            cell.index += 1;
            if cell.index + 1 >= track.points.len()
                || !is_near(track.points[cell.index], edge, level)
            {
                break;
            }
        }
    }
}
