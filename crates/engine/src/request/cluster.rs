//! A clustering by any [`Method`].

use super::{Clustering, Method, Parameter, Scoring, WeightsUse};
use crate::baseline::{self, PUBLISHED_THINNING};
use crate::message::{Message, Setting};
use crate::{Cluster, ClusterError, Dataset, InvalidParameter, Monitor};
use crate::{Objective, Options, Weights, message};
use strum::VariantArray;

#[derive(Clone, Copy, Default)]
pub struct ClusterRequest {
    pub method: Method,
    pub scoring: Scoring,
    pub length: Option<usize>,
    pub size: Option<usize>,
    pub exhaustive: bool,
    pub as_published: bool,
    pub thinning: Option<f64>,
    pub effort: Option<f64>,
    pub seed: Option<u64>,
    /// 0 takes one a core.
    pub threads: usize,
}

impl ClusterRequest {
    /// Refuses settings that are out of range, or do not go together.
    pub fn check(self) -> Result<(), Message> {
        use Setting::{Algorithm, AsPublished, Effort, Exhaustive, Seed, Thinning};
        let method = self.method;
        let Some(clustering) = method.entry().clustering else {
            return Err(format!("{method} only finds single clusters: it needs task find").into());
        };
        self.scoring.check()?;
        self.check_parameter(Parameter::Length, self.length)?;
        self.check_parameter(Parameter::Size, self.size)?;
        let is_published = matches!(clustering, Clustering::Engine { is_published: true, .. });
        Err(match clustering {
            Clustering::Competitor { weights: WeightsUse::MeansOnly, .. } | Clustering::Bound
                if self.scoring.objective != Objective::Means =>
            {
                message![format!("{method} needs "), Setting::Objective.set_to(Objective::Means)]
            }
            Clustering::Competitor { .. } | Clustering::Bound if self.exhaustive => {
                message![Exhaustive, format!(" does not go with {method}")]
            }
            _ if self.as_published && !is_published => {
                let others = format!(", sc-m or psc, not {method}");
                message![AsPublished, " needs ", Algorithm.set_to(Method::ScL), others]
            }
            _ if self.as_published && self.exhaustive => {
                message![AsPublished, " does not go with ", Exhaustive]
            }
            _ if self.thinning.is_some() && !(self.as_published && method == Method::Psc) => {
                let psc = Algorithm.set_to(Method::Psc);
                message![Thinning, " goes with ", psc, " and ", AsPublished]
            }
            _ if (self.effort.is_some() || self.seed.is_some()) && method != Method::PscRefined => {
                message![Effort, " and ", Seed, " go with ", Algorithm.set_to(Method::PscRefined)]
            }
            _ => return Ok(()),
        })
    }

    fn check_parameter(self, parameter: Parameter, value: Option<usize>) -> Result<(), Message> {
        let setting = parameter.setting();
        let takes_it = |method: &&Method| method.entry().parameter == Some(parameter);
        match (takes_it(&&self.method), value) {
            (true, None) => Err(message![format!("{} needs ", self.method), setting]),
            (true, Some(value)) => Ok(InvalidParameter::check_count(setting, value).map(drop)?),
            (false, None) => Ok(()),
            (false, Some(_)) => {
                let methods = Method::VARIANTS.iter().filter(takes_it);
                let methods = methods.map(|method| Setting::Algorithm.set_to(method));
                Err(message![setting, " goes with ", Message::joined(methods, " or ")])
            }
        }
    }

    /// Carries out a request that has passed [`Self::check`]. The `weights` are those of its scoring.
    pub fn cluster(
        self,
        data: &Dataset,
        weights: Weights,
        monitor: &Monitor,
    ) -> Result<Vec<Cluster>, ClusterError> {
        let mut options = Options::new(self.scoring.objective, weights);
        options.threads = self.threads;
        match self.method.entry().clustering.expect("a checked request clusters") {
            Clustering::Competitor { run, .. } => {
                run(data, &options, monitor).ok_or(ClusterError::Cancelled)
            }
            Clustering::Bound => {
                let expected = "one that clusters; for a lower bound, use `bound`";
                Err(InvalidParameter::new(Setting::Algorithm, expected).into())
            }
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

    /// The method and all that decides its result, for the header of an output file.
    pub fn describe(self, Weights { c1, c2, c3 }: Weights) -> String {
        let method = self.method;
        let objective = self.scoring.objective;
        let words = [
            Some(format!("{method} objective={objective} c1={c1} c2={c2} c3={c3}")),
            self.length.map(|length| format!("length={length}")),
            self.size.map(|size| format!("size={size}")),
            self.thinning.map(|thinning| format!("thinning={thinning}")),
            self.effort.map(|effort| format!("effort={effort}")),
            self.seed.map(|seed| format!("seed={seed}")),
            self.exhaustive.then(|| "exhaustive".to_owned()),
            self.as_published.then(|| "as-published".to_owned()),
            (method.is_competitor() || self.as_published)
                .then(|| "(subtraj's reimplementation)".to_owned()),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// What to tell a user whose clustering is empty.
    pub fn advice() -> Message {
        message![
            "no cluster pays for itself; raise ",
            Setting::C3,
            " or lower ",
            Setting::C2,
            ", or split a long track with ",
            Setting::SplitGap,
        ]
    }
}
