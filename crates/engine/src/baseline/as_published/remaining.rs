//! The vertices that no cluster has taken yet, and the history of removals that searches catch up on.

use super::Found;
use crate::geometry::{Curves, Dataset, Interval, Point};
use crate::search::{Cluster, FreeSpace};

/// A maximal run of remaining vertices of one trajectory.
#[derive(Clone, Copy, PartialEq)]
pub struct Piece {
    pub columns: Interval,
    /// The number of its first vertex, counting through all trajectories.
    pub first_vertex: usize,
}

#[derive(Clone)]
pub struct Remaining<'a> {
    pub data: &'a Dataset,
    pub curves: Curves,
    pub pieces: Vec<Piece>,
    /// Vertices in the pieces.
    pub count: usize,
    /// All that was removed, in order.
    pub removed: Vec<Interval>,
    /// The vertices of `removed`.
    pub removed_points: Vec<Point>,
}

impl<'a> Remaining<'a> {
    pub fn new(data: &'a Dataset) -> Self {
        let curves = Curves::of(data);
        let piece = |&columns: &Interval| Piece {
            columns,
            first_vertex: *data.positions(curves.span(columns)).start(),
        };
        Self {
            data,
            pieces: curves.trajectories().iter().map(piece).collect(),
            curves,
            count: data.vertex_count(),
            removed: Vec::new(),
            removed_points: Vec::new(),
        }
    }

    pub fn remove(&mut self, members: &[Interval]) {
        let mut members = members.to_vec();
        members.sort_unstable();
        for &member in &members {
            self.removed_points.extend(self.curves.points(member));
            self.curves.remove(member);
            self.count -= member.len() as usize;
        }
        let mut cuts = members.iter().peekable();
        for Piece { columns, first_vertex } in std::mem::take(&mut self.pieces) {
            let mut keep = |first: u32, end: u32| {
                self.pieces.extend((first < end).then(|| Piece {
                    columns: Interval::new(first, end - 1),
                    first_vertex: first_vertex + (first - columns.first) as usize,
                }));
            };
            let mut first = columns.first;
            while let Some(cut) = cuts.next_if(|cut| cut.last <= columns.last) {
                keep(first, cut.first);
                first = cut.last + 1;
            }
            keep(first, columns.last + 1);
        }
        self.removed.extend(members);
    }

    /// The share of all vertices that is gone.
    pub fn covered(&self) -> f64 {
        1.0 - self.count as f64 / self.data.vertex_count() as f64
    }

    pub fn cluster(&self, found: &Found) -> Cluster {
        Cluster {
            centre: self.curves.span(found.centre),
            members: found.members.iter().map(|&member| self.curves.span(member)).collect(),
        }
    }
}

/// The authors compare squared distances with the rung itself, and never take its root.
pub fn free_space(curves: &Curves, squared_delta: f64) -> FreeSpace<'_> {
    let mut space = FreeSpace::new(curves, 0.0);
    space.limit = squared_delta;
    space
}
