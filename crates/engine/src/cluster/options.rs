//! What to compute, and how to price the result.

use crate::geometry::{Bounds, Dataset, Point};
use crate::search::InvalidParameter;
use serde::{Deserialize, Serialize};

/// How members' distances to their centres add up to the spread.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// k-means: their sum.
    #[default]
    Means,
    /// k-centre: the largest of them.
    #[serde(alias = "center")]
    Centre,
}

impl std::fmt::Display for Objective {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Means => "means",
            Self::Centre => "centre",
        })
    }
}

/// The score is `c1`·clusters + `c2`·spread + `c3`·(uncovered vertices / all vertices).
/// Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    /// The price of a cluster.
    pub c1: f64,
    /// The price of a unit of spread.
    pub c2: f64,
    /// The price of covering nothing.
    pub c3: f64,
}

impl Weights {
    /// `c1` = 1, `c3` = the number of trajectories, and `c2` from the data's scale.
    pub fn for_data(data: &Dataset, objective: Objective) -> Self {
        complete_weights(data, objective, [None; 3])
    }

    #[doc(hidden)]
    pub fn check(self) -> Result<(), InvalidParameter> {
        InvalidParameter::check_amount("c1", self.c1)?;
        InvalidParameter::check_amount("c2", self.c2)?;
        InvalidParameter::check_amount("c3", self.c3)
    }
}

/// Takes the weights that are given, and chooses the others as [`Weights::for_data`] does.
pub fn complete_weights(
    data: &Dataset,
    objective: Objective,
    [c1, c2, c3]: [Option<f64>; 3],
) -> Weights {
    let c3 = c3.unwrap_or(data.trajectory_count() as f64);
    Weights {
        c1: c1.unwrap_or(1.0),
        c2: c2.unwrap_or_else(|| suggested_c2(data, objective, c3)),
        c3,
    }
}

/// Costs spread so that covering everything from a mean trajectory's extent away costs as much as
/// covering nothing. Under k-centre a single distance is paid, where k-means pays one a trajectory.
fn suggested_c2(data: &Dataset, objective: Objective, c3: f64) -> f64 {
    let trajectories = data.trajectory_count() as f64;
    let extent = |trajectory: &[Point]| Bounds::of(trajectory.iter().copied()).diagonal();
    let reach = data.trajectories().map(extent).sum::<f64>() / trajectories;
    let reach = if reach > 0.0 { reach } else { data.bounds().diagonal() };
    let c2 = match objective {
        Objective::Means => c3 / trajectories / reach,
        Objective::Centre => c3 / reach,
    };
    // Two digits, so that the printed value gives the same result.
    format!("{c2:.1e}").parse().ok().filter(|c2: &f64| c2.is_finite()).unwrap_or(1.0)
}

/// A greedy clustering algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`Algorithm::Psc`], followed by local search on the score.
    #[default]
    PscRefined,
    /// The paper's PSC: centres of any length.
    Psc,
    /// The paper's SC-ℓ: centres of this many vertices, with as many members as possible.
    FixedLength(usize),
    /// The paper's SC-m: centres as long as possible, with at least this many members.
    FixedSize(usize),
}

/// The parameters of a clustering. Start from [`Options::new`] or [`Options::for_data`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// The kind of spread to minimise.
    pub objective: Objective,
    /// The costs in the score.
    pub weights: Weights,
    /// Try every Δ and every candidate in every round. Far slower.
    pub exhaustive: bool,
    /// Threads to use, or 0 for one a core. The result does not depend on it.
    pub threads: usize,
    /// How long [`Algorithm::PscRefined`] searches, as a multiple of the default, 1; at most 10000.
    pub effort: f64,
    /// Chooses the random stream of [`Algorithm::PscRefined`].
    pub seed: u64,
}

impl Options {
    /// [`Algorithm::PscRefined`] on all cores.
    pub fn new(objective: Objective, weights: Weights) -> Self {
        Self {
            algorithm: Algorithm::default(),
            objective,
            weights,
            exhaustive: false,
            threads: 0,
            effort: 1.0,
            seed: 0,
        }
    }

    /// As [`Options::new`], under k-means with [`Weights::for_data`].
    pub fn for_data(data: &Dataset) -> Self {
        Self::new(Objective::Means, Weights::for_data(data, Objective::Means))
    }
}
