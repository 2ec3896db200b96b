//! Every algorithm that the programs know by name. To add one, give it a name in [`Method`] and an
//! entry in [`Method::entry`]: the command line, experiment files, tables and charts follow.

use crate::Monitor;
use crate::baseline::{self, Design};
use crate::message::Setting;
use crate::{Algorithm, Cluster, Dataset, Options};
use serde::{Deserialize, Serialize};

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::VariantArray,
)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Method {
    /// The paper's SC-ℓ; needs a length
    ScL,
    /// The paper's SC-m; needs a size
    ScM,
    /// The paper's PSC
    Psc,
    /// PSC, followed by local search on the score
    #[default]
    PscRefined,
    /// Our reimplementation of Envelope; members overlap
    Envelope,
    /// Our reimplementation of Map-construct's clustering; members overlap
    MapConstruct,
    /// No clustering, but a score that none can beat under k-means; only in experiments
    LowerBound,
    /// Our reimplementation of Map-construct's search with an R-tree; only for task find
    MapConstructRtree,
    /// Our reimplementation of MoveTK's search; only for task find
    Movetk,
}

/// All that differs between methods.
pub struct Entry {
    /// Its name in tables and charts.
    pub title: &'static str,
    /// Red, green and blue. The hues stay apart under colour blindness.
    pub colour: [u8; 3],
    pub parameter: Option<Parameter>,
    pub clustering: Option<Clustering>,
    pub finding: Option<Finding>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    Length,
    Size,
}

impl Parameter {
    pub fn setting(self) -> Setting {
        match self {
            Self::Length => Setting::Length,
            Self::Size => Setting::Size,
        }
    }
}

/// How a method clusters.
#[derive(Clone, Copy)]
pub enum Clustering {
    /// By our engine, given the parameter.
    Engine { algorithm: fn(usize) -> Algorithm, is_published: bool },
    /// As someone else's program does. Its members may overlap.
    /// It gives `None` if it is cancelled.
    Competitor {
        run: fn(&Dataset, &Options, &Monitor) -> Option<Vec<Cluster>>,
        weights: WeightsUse,
    },
    /// It does not, but bounds the score of all that do.
    Bound,
}

#[derive(Clone, Copy, PartialEq)]
pub enum WeightsUse {
    /// One run serves every score vector.
    Ignored,
    MeansOnly,
}

/// Which single cluster a method finds.
#[derive(Clone, Copy, PartialEq)]
pub enum Finding {
    /// SC(max, ℓ).
    Largest,
    /// SC(m, max), by our search or by an earlier program's design.
    Longest(Option<Design>),
}

impl Method {
    pub fn entry(self) -> Entry {
        let named = |title, colour| Entry {
            title,
            colour,
            parameter: None,
            clustering: None,
            finding: None,
        };
        let engine = |algorithm, is_published| Some(Clustering::Engine { algorithm, is_published });
        let competitor = |run, weights| Some(Clustering::Competitor { run, weights });
        let design = |design| Some(Finding::Longest(Some(design)));
        match self {
            Self::ScL => Entry {
                parameter: Some(Parameter::Length),
                clustering: engine(Algorithm::FixedLength, true),
                finding: Some(Finding::Largest),
                ..named("SC-ℓ", [40, 110, 190])
            },
            Self::ScM => Entry {
                parameter: Some(Parameter::Size),
                clustering: engine(Algorithm::FixedSize, true),
                finding: Some(Finding::Longest(None)),
                ..named("SC-m", [225, 125, 20])
            },
            Self::Psc => Entry {
                clustering: engine(|_| Algorithm::Psc, true),
                ..named("PSC", [0, 158, 115])
            },
            Self::PscRefined => Entry {
                clustering: engine(|_| Algorithm::PscRefined, false),
                ..named("PSC-refined", [50, 50, 50])
            },
            Self::Envelope => Entry {
                clustering: competitor(
                    |data, options, monitor| baseline::envelope(data, options.weights, monitor),
                    WeightsUse::MeansOnly,
                ),
                ..named("Envelope", [204, 121, 167])
            },
            Self::MapConstruct => Entry {
                clustering: competitor(
                    |data, _, monitor| baseline::map_construct(data, monitor),
                    WeightsUse::Ignored,
                ),
                finding: design(Design::RowScan),
                ..named("Map-construct", [150, 150, 150])
            },
            Self::LowerBound => {
                Entry { clustering: Some(Clustering::Bound), ..named("Lower bound", [200, 30, 30]) }
            }
            Self::MapConstructRtree => Entry {
                finding: design(Design::Rtree),
                ..named("Map-construct-rtree", [136, 34, 85])
            },
            Self::Movetk => {
                Entry { finding: design(Design::Matrix), ..named("MoveTK", [86, 180, 233]) }
            }
        }
    }

    /// Whether it is our reimplementation of someone else's program.
    pub fn is_competitor(self) -> bool {
        !matches!(self.entry().clustering, Some(Clustering::Engine { .. } | Clustering::Bound))
    }

    pub fn makes_clusterings(self) -> bool {
        !matches!(self.entry().clustering, None | Some(Clustering::Bound))
    }

    pub fn ignores_weights(self) -> bool {
        let clustering = self.entry().clustering;
        matches!(clustering, Some(Clustering::Competitor { weights: WeightsUse::Ignored, .. }))
    }
}
