//! Densely sampled trajectories with one vertex for every few. A Fréchet table shrinks with the
//! square of the stride, so the same budget buys many more moves.

use crate::cluster::draft::{Draft, Member, mean_distance, typical_length};
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Dataset, Interval, edge_lengths};

pub struct Coarse {
    pub curves: Curves,
    /// The vertices that a column stands for, but for a few at jumps and at the ends of
    /// trajectories and centres.
    pub stride: u32,
    /// Column `c` stands for the fine columns `origin[c]..origin[c + 1]`.
    origin: Vec<u32>,
}

/// How coarse curves may be. A typical member always keeps [`FEWEST_COLUMNS_A_MEMBER`].
#[derive(Clone, Copy)]
pub enum Resolution {
    Coarsest,
    /// So many columns take a curve as far as the mean member is from its centre.
    ColumnsADistance(f64),
}

impl Coarse {
    /// The curves for a search from `drafts`. `None` if the data is not so dense.
    pub fn if_dense(
        data: &Dataset,
        fine: &Curves,
        drafts: &[Draft],
        resolution: Resolution,
    ) -> Option<Self> {
        let distance = mean_distance(drafts);
        let mut stride = (typical_length(drafts) / FEWEST_COLUMNS_A_MEMBER) as usize;
        if stride >= 2
            && let Resolution::ColumnsADistance(columns) = resolution
        {
            // A few long jumps must not make dense data look sparse.
            let travelled: f64 = edge_lengths(data).map(|length| length.min(distance)).sum();
            let edge = travelled / data.vertex_count() as f64;
            stride = stride.min((distance / edge / columns) as usize);
        }
        // With no distance every edge would be a jump.
        (stride >= 2 && distance > 0.0).then(|| Self::new(fine, drafts, stride, distance))
    }

    /// A block ends at an edge longer than `jump`. Across one it would hide its far side, and with
    /// it a huge distance. It ends with a centre of `drafts` too, so that centres keep their length.
    fn new(fine: &Curves, drafts: &[Draft], stride: usize, jump: f64) -> Self {
        let mut is_border = vec![false; fine.width()];
        for Draft { centre, .. } in drafts {
            (is_border[centre.first as usize], is_border[centre.last as usize + 1]) = (true, true);
        }
        let goes_on = |&column: &u32| {
            !is_border[column as usize]
                && fine.point(column - 1).distance(fine.point(column)) <= jump
        };
        let mut origin = vec![0; Curves::MARGIN];
        let mut middles = Vec::new();
        for whole in fine.trajectories() {
            let mut first = whole.first;
            let mut kept = Vec::new();
            while first <= whole.last {
                let later = (first + 1..=whole.last).take(stride - 1).take_while(goes_on);
                let vertices = 1 + later.count() as u32;
                kept.push(fine.point(first + vertices / 2));
                origin.push(first);
                first += vertices;
            }
            origin.push(first);
            middles.push(kept);
        }
        let curves =
            Curves::from_pieces(middles.iter().map(Vec::as_slice), origin.len() - Curves::MARGIN);
        Self { curves, stride: stride as u32, origin }
    }

    /// Ends move up to the next boundary between blocks, so members stay disjoint. Some vanish,
    /// but no centre.
    pub fn coarsen(&self, drafts: &[Draft]) -> Vec<Draft> {
        convert(drafts, |Interval { first, last }| {
            let [first, end] =
                [first, last + 1].map(|at| self.origin.partition_point(|&start| start < at) as u32);
            (first < end).then(|| Interval::new(first, end - 1))
        })
    }

    pub fn restore(&self, drafts: &[Draft]) -> Vec<Draft> {
        convert(drafts, |Interval { first, last }| {
            Some(Interval::new(self.origin[first as usize], self.origin[last as usize + 1] - 1))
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
