//! How each of the paper's three algorithms tells a better centre from a worse, in one number.

use crate::cluster::draft::Prices;
use crate::cluster::tuning::{LONGEST_CENTRE, STAND_IN, THINNING, THINNING_OF_COVERS};
use crate::geometry::BLOCK;

/// What makes one centre better than another.
#[derive(Clone, Copy, Debug)]
pub enum Ranking {
    /// PSC under k-means: the evaluation.
    Evaluation(Prices),
    /// PSC under k-centre: vertices covered.
    Coverage,
    /// SC-ℓ: members of a centre this long.
    Size { length: u32 },
    /// SC-m: vertices of a centre with this many members.
    Length { size: u32 },
}

impl Ranking {
    pub fn is_front(self) -> bool {
        matches!(self, Self::Evaluation(_) | Self::Coverage)
    }

    /// The share of Δ by which the curves are thinned.
    pub fn thinning(self) -> f64 {
        if matches!(self, Self::Coverage) { THINNING_OF_COVERS } else { THINNING }
    }

    /// The rank of a cluster that covers all `vertices` at no distance.
    pub fn ceiling(self, vertices: u32) -> f64 {
        match self {
            Self::Evaluation(prices) => prices.evaluation(vertices, 0.0),
            _ => vertices.into(),
        }
    }

    /// A rank that a sweep is unlikely to exceed, from the vertices it spans and the population of
    /// the grid at its start. A member much longer than its centre would do as the centre itself.
    pub fn bound(
        self,
        delta: f64,
        vertices: u32,
        population: usize,
        vertices_a_column: f64,
    ) -> f64 {
        let (reach, members) = (f64::from(vertices), population as f64);
        match self {
            Self::Evaluation(prices) => {
                let spread = STAND_IN * delta * (members - 1.0);
                let crowded = members * prices.evaluation(vertices, spread);
                crowded.max(prices.evaluation(vertices, 0.0))
            }
            Self::Coverage => reach * members * vertices_a_column.max(1.5),
            Self::Size { .. } => members * BLOCK as f64 * vertices_a_column,
            Self::Length { .. } => reach.min(LONGEST_CENTRE.into()),
        }
    }
}
