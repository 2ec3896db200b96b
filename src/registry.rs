//! Every algorithm that the programs know by name. To add one, give it a name in [`Method`] and an
//! entry in [`Method::entry`]: the command line, experiment files, tables and charts follow.

use crate::cli::value_name;
use crate::monitor::Monitor;
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use subtraj_engine::baseline::{self, Design, PUBLISHED_THINNING};
use subtraj_engine::cluster::{Algorithm, ClusterError, Objective, Options};
use subtraj_engine::geometry::Dataset;
use subtraj_engine::search::{Cluster, InvalidParameter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum)]
#[cfg_attr(feature = "harness", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// The paper's SC-ℓ; needs a length
    ScL,
    /// The paper's SC-m; needs a size
    ScM,
    /// The paper's PSC
    Psc,
    /// PSC, followed by local search on the score
    PscRefined,
    /// Our reimplementation of Envelope; members overlap
    Envelope,
    /// Our reimplementation of Map-construct's clustering; members overlap
    MapConstruct,
    /// No clustering, but a score that none can beat under k-means; only in experiments
    #[value(hide = true)]
    LowerBound,
    /// Our reimplementation of Map-construct's search with an R-tree; only for task find
    #[value(hide = true)]
    MapConstructRtree,
    /// Our reimplementation of MoveTK's search; only for task find
    #[value(hide = true)]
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
    /// Its flag, and its key in experiment files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Size => "size",
        }
    }
}

/// How a method clusters.
#[derive(Clone, Copy)]
pub enum Clustering {
    /// By our engine, given the parameter.
    Engine { algorithm: fn(usize) -> Algorithm, is_published: bool },
    /// As someone else's program does. Its members may overlap.
    Competitor { run: fn(&Dataset, &Options) -> Vec<Cluster>, weights: WeightsUse },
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
                    |data, options| baseline::envelope(data, options.weights),
                    WeightsUse::MeansOnly,
                ),
                ..named("Envelope", [204, 121, 167])
            },
            Self::MapConstruct => Entry {
                clustering: competitor(
                    |data, _| baseline::map_construct(data),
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

    pub fn ignores_weights(self) -> bool {
        let clustering = self.entry().clustering;
        matches!(clustering, Some(Clustering::Competitor { weights: WeightsUse::Ignored, .. }))
    }
}

impl std::fmt::Display for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&value_name(self))
    }
}

/// A method with its settings, as a command line or an experiment file gives them.
#[derive(Clone, Copy)]
pub struct Request {
    pub method: Method,
    pub length: Option<usize>,
    pub size: Option<usize>,
    pub exhaustive: bool,
    pub as_published: bool,
    pub thinning: Option<f64>,
    pub effort: Option<f64>,
    pub seed: Option<u64>,
}

impl Request {
    pub fn new(method: Method) -> Self {
        Self {
            method,
            length: None,
            size: None,
            exhaustive: false,
            as_published: false,
            thinning: None,
            effort: None,
            seed: None,
        }
    }

    /// What is wrong with it, if anything. `dashes` goes before the name of each setting.
    pub fn check(self, objective: Objective, dashes: &str) -> Result<(), String> {
        let method = self.method;
        let entry = self.method.entry();
        let Some(clustering) = entry.clustering else {
            return Err(format!("{method} only finds single clusters: it needs task find"));
        };
        for (parameter, value) in [(Parameter::Length, self.length), (Parameter::Size, self.size)] {
            let name = parameter.name();
            match (entry.parameter == Some(parameter), value) {
                (true, None) => return Err(format!("{method} needs {dashes}{name}")),
                (false, Some(_)) => {
                    let takes_it = |other: &&Method| other.entry().parameter == Some(parameter);
                    let others = Method::value_variants().iter().filter(takes_it);
                    let others = others.map(value_name).collect::<Vec<_>>().join(" or ");
                    return Err(format!("{dashes}{name} goes with {dashes}algorithm {others}"));
                }
                _ => {}
            }
        }
        let is_published = matches!(clustering, Clustering::Engine { is_published: true, .. });
        Err(match clustering {
            Clustering::Competitor { weights: WeightsUse::MeansOnly, .. } | Clustering::Bound
                if objective != Objective::Means =>
            {
                format!("{method} needs {dashes}objective means")
            }
            Clustering::Competitor { .. } | Clustering::Bound if self.exhaustive => {
                format!("{dashes}exhaustive does not go with {method}")
            }
            _ if self.as_published && !is_published => {
                format!(
                    "{dashes}as-published needs {dashes}algorithm sc-l, sc-m or psc, not {method}"
                )
            }
            _ if self.as_published && self.exhaustive => {
                format!("{dashes}as-published does not go with {dashes}exhaustive")
            }
            _ if self.thinning.is_some() && !(self.as_published && method == Method::Psc) => {
                format!("{dashes}thinning goes with {dashes}algorithm psc and {dashes}as-published")
            }
            _ if (self.effort.is_some() || self.seed.is_some()) && method != Method::PscRefined => {
                format!("{dashes}effort and {dashes}seed go with {dashes}algorithm psc-refined")
            }
            _ => return Ok(()),
        })
    }

    /// Carries out a request that has passed [`Self::check`].
    pub fn cluster(
        self,
        data: &Dataset,
        mut options: Options,
        monitor: &Monitor,
    ) -> Result<Vec<Cluster>, ClusterError> {
        match self.method.entry().clustering.expect("a checked request clusters") {
            Clustering::Competitor { run, .. } => Ok(run(data, &options)),
            Clustering::Bound => Err(InvalidParameter::new(
                "the algorithm",
                "one that clusters; for a lower bound, run `subtraj bound`",
            )
            .into()),
            Clustering::Engine { algorithm, .. } => {
                options.algorithm = algorithm(self.length.or(self.size).unwrap_or(0));
                options.exhaustive = self.exhaustive;
                options.effort = self.effort.unwrap_or(options.effort);
                options.seed = self.seed.unwrap_or(options.seed);
                if self.as_published {
                    let thinning = self.thinning.unwrap_or(PUBLISHED_THINNING);
                    baseline::as_published(data, &options, thinning, monitor)
                } else {
                    monitor.cluster(data, &options)
                }
            }
        }
    }
}
