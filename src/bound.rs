//! The engine's lower bound, with certificates that are files.

use crate::format::{FileError, Problem, file, text};
use crate::{BoundError, BoundOptions, CertificateError, Dataset, Monitor, Weights};
use serde::{Deserialize, Serialize};
use std::path::Path;
use subtraj_engine::bound as engine;

/// What [`lower_bound`] found.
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
pub struct Certificate(pub(crate) engine::Certificate);

/// A score that no valid k-means clustering of `data` can beat. Rounding only ever lowers it.
///
/// ```
/// use subtraj::{BoundOptions, Dataset, Point, Weights, lower_bound};
///
/// let lane = |y: i32| (0..20).map(move |x| Point::new(10.0 * f64::from(x), f64::from(y)));
/// let data = Dataset::new([0, 1, 500, 501].map(lane))?;
/// let bound = lower_bound(&data, &BoundOptions::new(Weights { c1: 1.0, c2: 0.1, c3: 10.0 }))?;
/// // The best clustering has two clusters, each with one member at a distance of 1.
/// assert!((2.19..=2.2).contains(&bound.lower_bound));
/// assert_eq!(bound.certificate.check(&data)?, bound.lower_bound);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Monitor::lower_bound`].
pub fn lower_bound(data: &Dataset, options: &BoundOptions) -> Result<Bound, BoundError> {
    Monitor::default().lower_bound(data, options)
}

impl Monitor<'_> {
    /// As [`lower_bound`]. If it is cancelled, it returns the best bound so far.
    ///
    /// # Errors
    /// If an option is outside its range, or the data is too large.
    pub fn lower_bound(&self, data: &Dataset, options: &BoundOptions) -> Result<Bound, BoundError> {
        let engine::Bound { lower_bound, is_cut_short, certificate } =
            engine::lower_bound(data, options, self)?;
        Ok(Bound { lower_bound, is_cut_short, certificate: Certificate(certificate) })
    }

    /// As [`Certificate::check`].
    ///
    /// # Errors
    /// If the certificate is for other data, proves less than it claims, or the check is cancelled.
    pub fn check(
        &self,
        certificate: &Certificate,
        data: &Dataset,
    ) -> Result<f64, CertificateError> {
        certificate.0.check(engine::Checker::Plain, data, self)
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
        Monitor::default().check(self, data)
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
