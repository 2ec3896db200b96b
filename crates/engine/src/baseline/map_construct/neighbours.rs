//! For each vertex, the edges near it, with the level from which on they are.
//!
//! All 36 levels ask the same questions of the R-tree, so it is asked once, for the highest.

use super::track::Track;
use super::{LEVELS, STEP};
use crate::geometry::Point;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, Envelope, RTree, RTreeObject};
use std::borrow::Cow;
use std::ops::Range;

/// Once the lists take this many bytes, those of further tracks are found anew for each level.
const MOST_KEPT: usize = 600 << 20;

/// The neighbours of one track's vertices.
#[derive(Clone, Default)]
pub struct Lists {
    /// For each vertex, where its runs and its steps end. They start where the last vertex's end.
    ends: Vec<[usize; 2]>,
    /// Consecutive edges, in order. An edge has the number of its first vertex, counting through
    /// all tracks.
    runs: Vec<Range<u32>>,
    /// For each edge of the runs, the lowest step, from 1, at whose level it is near.
    steps: Vec<u8>,
}

impl Lists {
    /// Replaces `near` with the edges near `vertex` at the level of `step`.
    #[inline]
    pub fn near(&self, vertex: usize, step: u8, near: &mut Vec<u32>) {
        let start = vertex.checked_sub(1).map_or([0; 2], |before| self.ends[before]);
        let end = self.ends[vertex];
        let mut steps = &self.steps[start[1]..end[1]];
        let mut count = 0;
        near.resize(steps.len(), 0);
        for run in &self.runs[start[0]..end[0]] {
            for (edge, &from) in run.clone().zip(steps) {
                near[count] = edge;
                count += usize::from(from <= step);
            }
            steps = &steps[run.len()..];
        }
        near.truncate(count);
    }
}

pub struct Neighbours {
    tree: RTree<GeomWithData<Line<[f64; 2]>, u32>>,
    /// For each vertex of all tracks, its place and its track.
    pub points: Vec<Point>,
    pub owners: Vec<u32>,
    /// For each track, the number of its first vertex.
    pub offsets: Vec<u32>,
    kept: Vec<Lists>,
}

impl Neighbours {
    /// Lists are worked out ahead only while it `goes_on`.
    pub fn new(tracks: &[Track], goes_on: impl Fn() -> bool) -> Self {
        let mut points = Vec::new();
        let mut owners = Vec::new();
        let mut offsets = Vec::new();
        let mut lines = Vec::new();
        for (owner, track) in (0..).zip(tracks) {
            offsets.push(points.len() as u32);
            lines.extend((points.len() as u32..).zip(track.points.windows(2)).map(
                |(edge, ends)| {
                    GeomWithData::new(
                        Line::new([ends[0].x, ends[0].y], [ends[1].x, ends[1].y]),
                        edge,
                    )
                },
            ));
            points.extend(&track.points);
            owners.resize(points.len(), owner);
        }
        let mut all =
            Self { tree: RTree::bulk_load(lines), points, owners, offsets, kept: Vec::new() };
        let mut bytes = 0;
        while let Some(track) =
            tracks.get(all.kept.len()).filter(|_| bytes < MOST_KEPT && goes_on())
        {
            let lists = all.find(track, LEVELS);
            bytes += size_of_val(&lists.runs[..]) + lists.steps.len();
            all.kept.push(lists);
        }
        all
    }

    /// Complete up to the level of `step` at least.
    pub fn of(&self, tracks: &[Track], track: usize, step: u8) -> Cow<'_, Lists> {
        self.kept
            .get(track)
            .map_or_else(|| Cow::Owned(self.find(&tracks[track], step)), Cow::Borrowed)
    }

    fn find(&self, track: &Track, highest: u8) -> Lists {
        let mut lists = Lists::default();
        let mut found = Vec::new();
        for &p in &track.points {
            let square =
                |level| AABB::from_corners([p.x - level, p.y - level], [p.x + level, p.y + level]);
            found.clear();
            for line in self.tree.locate_in_envelope_intersecting(square(STEP * f64::from(highest)))
            {
                let edge = line.data as usize;
                let apart = squared_distance(p, [self.points[edge], self.points[edge + 1]]);
                let lowest = ((apart.sqrt() / STEP) as u8).max(1);
                let step = (lowest..=highest).find(|&step| {
                    let level = STEP * f64::from(step);
                    apart <= level * level && line.envelope().intersects(&square(level))
                });
                found.extend(step.map(|step| u64::from(line.data) << 8 | u64::from(step)));
            }
            found.sort_unstable();
            let runs = found.chunk_by(|a, b| (a >> 8) + 1 == b >> 8);
            lists.runs.extend(
                runs.map(|run| (run[0] >> 8) as u32..(run[0] >> 8) as u32 + run.len() as u32),
            );
            lists.steps.extend(found.iter().map(|&both| both as u8));
            lists.ends.push([lists.runs.len(), lists.steps.len()]);
        }
        lists.runs.shrink_to_fit();
        lists.steps.shrink_to_fit();
        lists
    }
}

#[inline(always)]
pub fn squared_distance(p: Point, [from, to]: [Point; 2]) -> f64 {
    p.squared_distance(from.towards(to, p.along(from, to).clamp(0.0, 1.0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{route_data, seeds};

    #[test]
    fn kept_and_fresh_lists_hold_the_edges_within_each_level() {
        for mut random in seeds(5) {
            let data = route_data(&mut random, 6);
            let tracks: Vec<Track> = data.trajectories().map(Track::new).collect();
            let mut all = Neighbours::new(&tracks, || true);
            let mut near = Vec::new();
            all.kept.truncate(3);
            for (track, step) in (0..6).flat_map(|track| [1, 7, LEVELS].map(|step| (track, step))) {
                for (vertex, &p) in tracks[track].points.iter().enumerate() {
                    let is_near = |&edge: &usize| {
                        let apart = squared_distance(p, [all.points[edge], all.points[edge + 1]]);
                        all.owners[edge] == all.owners[edge + 1]
                            && apart <= (STEP * f64::from(step)).powi(2)
                    };
                    all.of(&tracks, track, step).near(vertex, step, &mut near);
                    let expected = (0..all.points.len() - 1).filter(is_near);
                    assert!(near.iter().map(|&edge| edge as usize).eq(expected));
                }
            }
        }
    }
}
