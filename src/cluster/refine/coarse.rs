//! Densely sampled trajectories with one vertex for every few. A Fréchet table shrinks with the
//! square of the stride, so the same budget buys many more moves.

use crate::cluster::draft::{Draft, Member};
use crate::geometry::{Curves, Dataset, Interval, Point, edge_lengths};

/// Vertices are kept this many to a member's mean distance.
const RESOLUTION: f64 = 4.0;

pub struct Coarse {
    pub curves: Curves,
    pub stride: u32,
}

impl Coarse {
    /// `None` if the data is not dense beside the distances in `drafts`.
    pub fn new(data: &Dataset, drafts: &[Draft]) -> Option<Self> {
        let members: usize = drafts.iter().map(|draft| draft.others.len()).sum();
        let distance = drafts.iter().map(Draft::spread).sum::<f64>() / members as f64;
        let edge = edge_lengths(data).sum::<f64>() / data.vertex_count() as f64;
        let longest = data.vertex_count() / (members + drafts.len()).max(1) / 16;
        let stride = ((distance / edge / RESOLUTION) as usize).min(longest);
        if stride < 2 {
            return None;
        }
        let middles = |trajectory: &[Point]| {
            trajectory.chunks(stride).map(|block| block[block.len() / 2]).collect::<Vec<_>>()
        };
        Some(Self {
            curves: Curves::of(&Dataset::new(data.trajectories().map(middles)).ok()?),
            stride: stride as u32,
        })
    }

    /// Ends go to the nearest boundary between blocks, so members stay disjoint. Some vanish.
    pub fn coarsen(&self, fine: &Curves, drafts: &[Draft]) -> Vec<Draft> {
        convert(drafts, |columns| {
            let span = fine.span(columns);
            let whole = self.curves.trajectories()[span.trajectory];
            let [first, end] = [span.first, span.last + 1]
                .map(|at| whole.first + (at as u32 + self.stride / 2) / self.stride);
            (first < end).then(|| Interval::new(first, end - 1))
        })
    }

    pub fn restore(&self, fine: &Curves, drafts: &[Draft]) -> Vec<Draft> {
        convert(drafts, |columns| {
            let span = self.curves.span(columns);
            let whole = fine.trajectories()[span.trajectory];
            let [first, end] =
                [span.first, span.last + 1].map(|block| whole.first + block as u32 * self.stride);
            Some(Interval::new(first, whole.last.min(end - 1)))
        })
    }
}

/// The distances are left as they were.
fn convert(drafts: &[Draft], columns: impl Fn(Interval) -> Option<Interval>) -> Vec<Draft> {
    let member = |member: &Member| Some(Member { columns: columns(member.columns)?, ..*member });
    let draft = |draft: &Draft| {
        Some(Draft {
            centre: columns(draft.centre)?,
            others: draft.others.iter().filter_map(member).collect(),
        })
    };
    drafts.iter().filter_map(draft).collect()
}
