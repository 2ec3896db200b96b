//! Maximal paths through the free space of a reference track and all tracks.
//!
//! Cell (i, j) pairs edge i of the reference with edge j of a track. Its left side is free if
//! vertex i is within ε of edge j, and its bottom side if edge i is within ε of vertex j.

use super::neighbours::{Lists, Neighbours, squared_distance};
use super::track::Track;
use crate::geometry::Point;

/// A free vertical side.
#[derive(Clone, Copy)]
struct Side {
    edge: u32,
    /// The first vertex of the reference that a path to here can start at.
    start: u32,
    /// That path's side in the column before, unless it starts here.
    previous: u32,
    is_continued: bool,
}

/// A track that follows the reference from vertex `start` to vertex `end`.
#[derive(Clone, Copy)]
pub struct Path {
    pub track: usize,
    pub start: usize,
    pub end: usize,
    /// Its side in the column that the tracing has reached.
    side: u32,
    /// Where its clips begin.
    first_clip: usize,
}

/// The paths along one reference, and space that serves the next too.
#[derive(Default)]
pub struct Paths {
    /// Column after column.
    sides: Vec<Side>,
    near: Vec<u32>,
    /// The maximal paths that span at least an edge of the reference, by their start. Each reaches
    /// further than all of its track before it.
    pub by_start: Vec<Vec<Path>>,
    by_end: Vec<Vec<Path>>,
    /// For each track, the end of its last path; 0 between references.
    reached: Vec<usize>,
    clips: Vec<[f64; 2]>,
}

impl Paths {
    pub fn find(&mut self, tracks: &[Track], all: &Neighbours, reference: usize, step: u8) {
        let points = &tracks[reference].points;
        let level = super::STEP * f64::from(step);
        for lists in [&mut self.by_start, &mut self.by_end] {
            lists.iter_mut().for_each(Vec::clear);
            lists.resize_with(points.len(), Vec::new);
        }
        self.link_columns(all, points, &all.of(tracks, reference, step), step);
        self.keep_those_reaching_further(tracks.len());

        // All paths are traced back together, so that their memory loads overlap.
        let mut traced: Vec<Path> = Vec::new();
        for (vertex, &point) in points.iter().enumerate().rev() {
            traced.retain(|path| path.start <= vertex);
            traced.extend(&self.by_end[vertex]);
            for path in &mut traced {
                let side = self.sides[path.side as usize];
                let edge = (side.edge - all.offsets[path.track]) as usize;
                self.clips[path.first_clip + vertex - path.start] =
                    tracks[path.track].within_disc(edge, point, level);
                path.side = side.previous;
            }
        }
    }

    /// The lengths between which the path's edge at this `vertex` of the reference is within ε of it.
    #[inline]
    pub fn clip(&self, path: &Path, vertex: usize) -> [f64; 2] {
        self.clips[path.first_clip + vertex - path.start]
    }

    fn link_columns(&mut self, all: &Neighbours, reference: &[Point], lists: &Lists, step: u8) {
        let limit = (super::STEP * f64::from(step)).powi(2);
        self.sides.clear();
        let mut left = 0;
        for vertex in 0..=reference.len() {
            let right = self.sides.len();
            if vertex < reference.len() {
                lists.near(vertex, step, &mut self.near);
                let fresh =
                    |&edge| Side { edge, start: vertex as u32, previous: 0, is_continued: false };
                self.sides.extend(self.near.iter().map(fresh));
            }
            let (before, column) = self.sides.split_at_mut(right);
            if vertex > 0 && vertex < reference.len() {
                let edge = [reference[vertex - 1], reference[vertex]];
                link(all, edge, limit, before, left, column);
            }
            for (number, side) in (left as u32..).zip(&before[left..]) {
                let start = side.start as usize;
                let end = vertex - 1;
                if !side.is_continued && start < end {
                    let track = all.owners[side.edge as usize] as usize;
                    self.by_start[start].push(Path {
                        track,
                        start,
                        end,
                        side: number,
                        first_clip: 0,
                    });
                }
            }
            left = right;
        }
    }

    /// A track holds one path at a time, which only one that reaches further replaces.
    fn keep_those_reaching_further(&mut self, tracks: usize) {
        self.reached.resize(tracks, 0);
        let mut clips = 0;
        for paths in &mut self.by_start {
            paths.retain_mut(|path| {
                let is_kept = path.end > self.reached[path.track];
                if is_kept {
                    self.reached[path.track] = path.end;
                    path.first_clip = clips;
                    clips += path.end + 1 - path.start;
                    self.by_end[path.end].push(*path);
                }
                is_kept
            });
        }
        self.by_start.iter().flatten().for_each(|path| self.reached[path.track] = 0);
        self.clips.resize(clips.max(self.clips.len()), [0.0; 2]);
    }
}

/// Joins the column `left[first..]` to the next, through the cells of the reference's `edge`.
fn link(
    all: &Neighbours,
    edge: [Point; 2],
    limit: f64,
    left: &mut [Side],
    first: usize,
    right: &mut [Side],
) {
    // Rounding cannot put a vertex this near to an end of the edge too far from the edge.
    let sure = limit.sqrt() - 1e-12 * edge.iter().map(|p| p.x.abs() + p.y.abs() + 1e3).sum::<f64>();
    let is_near = |p: Point| {
        p.squared_distance(edge[0]).min(p.squared_distance(edge[1])) <= sure * sure.abs()
            || squared_distance(p, edge) <= limit
    };
    let mut next_left = first;
    let mut next_right = 0;
    // Each turn climbs through one stack of cells that free bottom sides join.
    while let Some(side) = left.get(next_left) {
        let mut cell = side.edge;
        let mut best = next_left;
        let mut unmarked = next_left;
        let track = all.owners[cell as usize];
        next_right += right[next_right..].iter().take_while(|side| side.edge < cell).count();
        loop {
            if left.get(next_left).is_some_and(|side| side.edge == cell) {
                best = if left[next_left].start <= left[best].start { next_left } else { best };
                next_left += 1;
            }
            if let Some(side) = right.get_mut(next_right).filter(|side| side.edge == cell) {
                (side.start, side.previous) = (left[best].start, best as u32);
                left[unmarked..next_left].iter_mut().for_each(|side| side.is_continued = true);
                unmarked = next_left;
                next_right += 1;
            }
            cell += 1;
            if all.owners.get(cell as usize + 1) != Some(&track)
                || !is_near(all.points[cell as usize])
            {
                break;
            }
        }
    }
}
