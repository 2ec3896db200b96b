//! The engine's lower bound, with certificates that are files.

use crate::{FileError, Problem, file, text};
use anyhow::ensure;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::time::Duration;
use subtraj_engine::bound::{self as engine, BoundError, BoundOptions, CertificateError, Checker};
use subtraj_engine::cluster::in_pool;
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};
use subtraj_engine::request::Scoring;
use subtraj_engine::{Dataset, Monitor, Objective, Weights};

/// What `lower_bound` found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// No valid clustering has a lower k-means score.
    pub lower_bound: f64,
    /// Whether the budget, or the caller, cut the planned work short.
    pub is_cut_short: bool,
    /// The proof.
    pub certificate: Certificate,
}

/// Prices that prove a lower bound to anyone who has the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Certificate(engine::Certificate);

/// If it is cancelled, it returns the best bound so far.
pub fn lower_bound(
    data: &Dataset,
    options: &BoundOptions,
    monitor: &Monitor,
) -> Result<Bound, BoundError> {
    let engine::Bound { lower_bound, is_cut_short, certificate } =
        engine::lower_bound(data, options, monitor)?;
    Ok(Bound { lower_bound, is_cut_short, certificate: Certificate(certificate) })
}

/// What the command and Python ask for: a new bound, or the check of one.
pub struct BoundRequest {
    pub scoring: Scoring,
    pub budget: Option<Duration>,
    pub effort: Option<f64>,
    /// Where to write the proof.
    pub certificate: Option<PathBuf>,
    /// A proof to verify, in place of a search.
    pub check: Option<PathBuf>,
    /// 0 takes one a core.
    pub threads: usize,
}

/// What a bound is made from.
pub enum Basis {
    Search(Weights),
    Check(Certificate),
}

impl Basis {
    pub fn weights(&self) -> Weights {
        match self {
            Self::Search(weights) => *weights,
            Self::Check(certificate) => certificate.weights(),
        }
    }
}

impl BoundRequest {
    /// Refuses settings that are out of range, or do not go together.
    pub fn check(&self) -> Result<(), Message> {
        self.scoring.check()?;
        if self.scoring.objective != Objective::Means {
            return Err("the bound is for k-means; there is none for k-centre".into());
        }
        let of_a_search = (self.budget.map(|_| Setting::Budget))
            .or(self.effort.map(|_| Setting::Effort))
            .or(self.certificate.as_ref().map(|_| Setting::Certificate));
        match of_a_search.filter(|_| self.check.is_some()) {
            Some(setting) => Err(message![setting, " does not go with ", Setting::Check]),
            None => Ok(()),
        }
    }

    /// With a note if c2 had to be chosen.
    pub fn basis(&self, data: &Dataset) -> anyhow::Result<(Basis, Option<Message>)> {
        let Some(path) = &self.check else {
            let weights = self.scoring.weights(data);
            return Ok((Basis::Search(weights), self.scoring.note(weights)));
        };
        let certificate = Certificate::read(path)?;
        let weights @ Weights { c1, c2, c3 } = certificate.weights();
        let own = [
            Setting::C1.set_to_number(c1),
            Setting::C2.set_to_number(c2),
            Setting::C3.set_to_number(c3),
        ];
        ensure!(
            self.scoring.agrees_with(weights),
            message!["the certificate is for other weights: ", Message::joined(own, " ")]
        );
        Ok((Basis::Check(certificate), None))
    }

    pub fn prove(&self, data: &Dataset, basis: Basis, monitor: &Monitor) -> anyhow::Result<Bound> {
        let mut options = match basis {
            Basis::Search(weights) => BoundOptions::new(weights),
            Basis::Check(certificate) => {
                let lower_bound = in_pool(self.threads, || {
                    certificate.check_with(Checker::Plain, data, monitor)
                })??;
                return Ok(Bound { lower_bound, is_cut_short: false, certificate });
            }
        };
        options.threads = self.threads;
        options.budget = self.budget.unwrap_or(options.budget);
        options.effort = self.effort.unwrap_or(options.effort);
        let bound = lower_bound(data, &options, monitor)?;
        if let Some(path) = self.certificate.as_ref().filter(|_| !monitor.is_cancelled()) {
            bound.certificate.write(path)?;
        }
        Ok(bound)
    }
}

impl Bound {
    /// What to tell the user, if it was cut short.
    #[doc(hidden)]
    pub fn warning(&self) -> Option<Message> {
        let cause = "the budget cut the search short; the bound holds, but a larger ";
        self.is_cut_short.then(|| message![cause, Setting::Budget, " would raise it"])
    }
}

impl Certificate {
    /// The weights of the score that it bounds.
    pub fn weights(&self) -> Weights {
        self.0.weights()
    }

    /// The bound that the prices prove for `data`, by one plain scan over every centre.
    ///
    /// # Errors
    /// If it is for other data, or the prices prove less than it claims.
    pub fn check(&self, data: &Dataset) -> Result<f64, CertificateError> {
        self.check_with(Checker::Plain, data, &Monitor::default())
    }

    #[doc(hidden)]
    pub fn check_with(
        &self,
        checker: Checker,
        data: &Dataset,
        monitor: &Monitor,
    ) -> Result<f64, CertificateError> {
        self.0.check(checker, data, monitor)
    }

    /// Writes it as JSON.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        file::replace(path.as_ref(), serde_json::json!(self).to_string() + "\n")
    }

    /// Reads what [`Self::write`] wrote. Nothing is checked yet.
    ///
    /// # Errors
    /// If the file cannot be opened, is no certificate, or is of a later version.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let read = || {
            let json = text::load(path.as_ref())?.content;
            match serde_json::from_str::<Versioned>(&json)?.version {
                engine::Certificate::VERSION => Ok(serde_json::from_str(&json)?),
                other => {
                    Err(Problem::new(format!("version {other} needs a later release of subtraj")))
                }
            }
        };
        read().map_err(|problem| problem.in_file(path.as_ref()))
    }
}
