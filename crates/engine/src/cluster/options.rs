//! What to compute, and how to price the result.

use crate::InvalidParameter;
use crate::geometry::Dataset;
use crate::message::Setting;
use crate::request::Scoring;
use serde::{Deserialize, Serialize};

/// How members' distances to their centres add up to the spread.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[derive(strum::Display, strum::EnumMessage, strum::VariantArray)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Objective {
    /// k-means: their sum.
    #[default]
    Means,
    /// k-centre: the largest of them.
    #[serde(alias = "center")]
    #[strum(to_string = "centre", serialize = "center")]
    Centre,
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
        Scoring::new(objective).weights(data)
    }

    #[doc(hidden)]
    pub fn check(self) -> Result<(), InvalidParameter> {
        InvalidParameter::check_amount(Setting::C1, self.c1)?;
        InvalidParameter::check_amount(Setting::C2, self.c2)?;
        InvalidParameter::check_amount(Setting::C3, self.c3)
    }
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
