//! How each of the paper's three algorithms tells a better centre from a worse, in one number.

use crate::costs::Costs;
use crate::geometry::BLOCK;

/// Until it is measured, a distance between 0 and Δ is taken to lie halfway.
pub fn stand_in(delta: f64) -> f64 {
    delta / 2.0
}

/// What makes one centre better than another.
#[derive(Clone, Copy, Debug)]
pub enum Ranking {
    /// PSC under k-means: the evaluation. Places with fewer passes are left to a larger Δ.
    Evaluation { costs: Costs, fewest_passes: u32 },
    /// PSC under k-centre: vertices covered.
    Coverage,
    /// SC-ℓ: members of a centre this long.
    Size { length: u32 },
    /// SC-m: vertices of a centre with this many members.
    Length { size: u32 },
}

impl Ranking {
    pub fn is_front(self) -> bool {
        matches!(self, Self::Evaluation { .. } | Self::Coverage)
    }

    /// The rank of a cluster that covers all `vertices` at no distance.
    pub fn ceiling(self, vertices: u32) -> f64 {
        match self {
            Self::Evaluation { costs, .. } => costs.evaluation(vertices, 0.0),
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
        let reach = f64::from(vertices);
        let members = population as f64;
        match self {
            Self::Evaluation { costs, .. } => {
                let spread = stand_in(delta) * (members - 1.0);
                let crowded = members * costs.evaluation(vertices, spread);
                crowded.max(costs.evaluation(vertices, 0.0))
            }
            Self::Coverage => reach * members * vertices_a_column,
            Self::Size { .. } => members * BLOCK as f64 * vertices_a_column,
            Self::Length { .. } => reach,
        }
    }
}
