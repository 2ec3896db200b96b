//! Trajectories as polygonal curves, addressed by the length travelled along them.

use crate::geometry::{Point, Span};

/// A trajectory without consecutive repeats.
pub struct Track {
    pub points: Vec<Point>,
    /// The length up to each point.
    pub travelled: Vec<f64>,
    /// Each point's index in the trajectory.
    indices: Vec<usize>,
}

impl Track {
    pub fn new(trajectory: &[Point]) -> Self {
        let is_new = |&i: &usize| i == 0 || trajectory[i] != trajectory[i - 1];
        let indices: Vec<usize> = (0..trajectory.len()).filter(is_new).collect();
        let points: Vec<Point> = indices.iter().map(|&i| trajectory[i]).collect();
        let mut travelled = vec![0.0];
        for edge in points.windows(2) {
            travelled.push(travelled[travelled.len() - 1] + edge[0].distance(edge[1]));
        }
        Self { points, travelled, indices }
    }

    pub fn edge(&self, index: usize) -> [Point; 2] {
        [self.points[index], self.points[index + 1]]
    }

    /// The edge that holds the place at this length.
    pub fn edge_at(&self, length: f64) -> usize {
        self.travelled.partition_point(|&start| start <= length).clamp(1, self.points.len() - 1) - 1
    }

    fn fraction(&self, edge: usize, length: f64) -> f64 {
        (length - self.travelled[edge]) / (self.travelled[edge + 1] - self.travelled[edge])
    }

    pub fn point_at(&self, length: f64) -> Point {
        let edge = self.edge_at(length);
        self.points[edge].towards(self.points[edge + 1], self.fraction(edge, length))
    }

    /// The lengths at which an edge enters and leaves the disc around `centre`.
    #[inline]
    pub fn within_disc(&self, edge: usize, centre: Point, radius: f64) -> [f64; 2] {
        let [from, to] = self.edge(edge);
        let start = self.travelled[edge];
        let end = self.travelled[edge + 1];
        let foot = centre.along(from, to);
        let half_chord =
            (radius * radius - centre.squared_distance(from.towards(to, foot))).max(0.0).sqrt();
        [-half_chord, half_chord]
            .map(|offset| (start + foot * (end - start) + offset).clamp(start, end))
    }
}

/// Part of a track, between two lengths. A level can have 100 million, so it has no padding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, packed(4))]
pub struct Stretch {
    pub track: u32,
    pub from: f64,
    pub to: f64,
}

impl Stretch {
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    /// Whether `other` sticks out of this at one end at most, by `slack` at most.
    #[inline(always)]
    pub fn absorbs(&self, other: &Self, slack: f64) -> bool {
        let before = self.from - other.from;
        let after = other.to - self.to;
        (self.track == other.track)
            & ((before <= 0.0) | (after <= 0.0))
            & (before <= slack)
            & (after <= slack)
    }

    pub fn ends(&self, tracks: &[Track]) -> [Point; 2] {
        [self.from, self.to].map(|length| tracks[self.track as usize].point_at(length))
    }

    /// Its edges, of which the outer ones may be cut short.
    pub fn edges<'a>(&self, tracks: &'a [Track]) -> impl Iterator<Item = [Point; 2]> + 'a {
        let track = &tracks[self.track as usize];
        let Self { from, to, .. } = *self;
        let edges = (track.edge_at(from)..=track.edge_at(to))
            .filter(move |&edge| track.travelled[edge] < to);
        edges.map(move |edge| {
            let ends = [track.travelled[edge].max(from), track.travelled[edge + 1].min(to)];
            ends.map(|length| {
                track.points[edge].towards(track.points[edge + 1], track.fraction(edge, length))
            })
        })
    }

    /// Rounded to the nearest vertices.
    pub fn span(&self, tracks: &[Track]) -> Span {
        let track = &tracks[self.track as usize];
        let [first, last] = [self.from, self.to].map(|length| {
            let edge = track.edge_at(length);
            track.indices[edge + usize::from(track.fraction(edge, length) >= 0.5)]
        });
        Span { trajectory: self.track as usize, first, last }
    }
}
