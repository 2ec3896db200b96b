//! The proof of a bound: a price for each vertex. docs/formats.md describes its file.

use crate::monitor::{Monitor, Progress};
use crate::pricing::{Market, Prices, Problem, plain};
use crate::{Dataset, Weights};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicUsize, Ordering};

/// A bound that another program added up in floating point may differ from ours by this share.
const TOLERANCE: f64 = 1e-6;

/// Prices that prove a lower bound to anyone who has the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    version: u32,
    #[serde(flatten)]
    weights: Weights,
    lower_bound: f64,
    /// By trajectory and vertex.
    prices: Vec<Vec<f64>>,
}

/// Why a certificate proves nothing about some data, or less than it claims.
#[derive(Debug, thiserror::Error)]
#[error("the certificate does not hold: {0}")]
pub struct CertificateError(String);

/// The scan that checks a certificate.
#[derive(Clone, Copy)]
pub enum Checker {
    /// The one that follows the definition.
    Plain,
    /// The one that found it, which is many times faster.
    Fast,
}

impl Certificate {
    /// The version of the certificate's file format.
    pub const VERSION: u32 = 1;

    pub(super) fn new(
        problem: &Problem,
        weights: Weights,
        prices: &Prices,
        lower_bound: f64,
    ) -> Self {
        let mut each = prices.each().map(|price| price * problem.unit);
        let prices = problem.trajectories.iter().map(|own| each.by_ref().take(own.len()).collect());
        Self { version: Self::VERSION, weights, lower_bound, prices: prices.collect() }
    }

    /// The weights of the score that it bounds.
    pub fn weights(&self) -> Weights {
        self.weights
    }

    /// The bound that the prices prove for `data`, by one scan over every centre. It fails if that is
    /// less than the certificate claims.
    pub fn check(
        &self,
        checker: Checker,
        data: &Dataset,
        monitor: &Monitor,
    ) -> Result<f64, CertificateError> {
        self.check_shape(data).map_err(CertificateError)?;
        let problem = super::problem(data, self.weights);
        let prices =
            Prices::new(&problem, self.prices.iter().flatten().map(|price| price / problem.unit));
        let profit = match checker {
            Checker::Plain => {
                let done = AtomicUsize::new(0);
                let go_on = || {
                    let done =
                        done.fetch_add(1, Ordering::Relaxed) as f64 / data.vertex_count() as f64;
                    monitor.report(Progress::Checking { done })
                };
                let profit = |own: &std::ops::Range<usize>| {
                    plain::best_profit(&problem, &prices, own.clone(), &go_on)
                };
                let profit = problem
                    .trajectories
                    .par_iter()
                    .with_max_len(1)
                    .map(profit)
                    .sum::<Option<i128>>();
                profit.ok_or_else(|| CertificateError("its check was cancelled".to_owned()))?
            }
            Checker::Fast => {
                let mut market = Market::new(&problem, &[]);
                market.prices = prices.clone();
                market.scan(&market.all_centres(), &|| true).expect("nothing stops it").profit
            }
        };
        match problem.bound(&prices, profit) {
            bound if bound >= self.lower_bound * (1.0 - TOLERANCE) => Ok(bound),
            bound => Err(CertificateError(format!(
                "it claims {}, but on this data its prices prove only {bound}",
                self.lower_bound
            ))),
        }
    }

    fn check_shape(&self, data: &Dataset) -> Result<(), String> {
        self.weights.check().map_err(|error| error.to_string())?;
        let highest = self.weights.c3 / data.vertex_count() as f64;
        if !self.prices.iter().map(Vec::len).eq(data.trajectories().map(<[_]>::len)) {
            Err(format!(
                "it is for other data: its {} prices in {} trajectories do not match {} vertices in {}",
                self.prices.iter().flatten().count(),
                self.prices.len(),
                data.vertex_count(),
                data.trajectory_count()
            ))
        } else if let Some(price) =
            self.prices.iter().flatten().find(|price| !(0.0..=highest).contains(*price))
        {
            Err(format!("the price {price} is not between 0 and c3/n, which is {highest}"))
        } else {
            super::check_size(data)
                .map_err(|cause| format!("the data is too large to check: {cause}"))
        }
    }
}
