//! The cases that the claims are judged on.

use super::Outcome;
use crate::harness::experiment::{Method, Metric};
use crate::harness::plan::Case;
use crate::harness::record::Status;
use crate::report::metric::rounded;
use crate::report::results::Row;
use crate::report::{geometric_mean, grouped};

/// The cases of the experiments of these names.
pub struct Evidence<'a> {
    pub single_cluster: Vec<Contest<'a>>,
    pub kmeans: Vec<Contest<'a>>,
    pub kcentre: Vec<Contest<'a>>,
    pub literal: Vec<Contest<'a>>,
    pub scaling: Vec<Contest<'a>>,
}

impl<'a> Evidence<'a> {
    pub fn new(rows: &'a [Row<'a>]) -> Self {
        let of = |experiment: &str| {
            // The stand-in for UniD is not one of the paper's sets.
            let is_evidence = |row: &&Row| {
                row.case.experiment == experiment
                    && row.status != Status::NoData
                    && row.case.dataset != "generated-junction"
            };
            let cases = grouped(rows.iter().filter(is_evidence), |row| row.case.to_string());
            cases.into_iter().map(|rows| Contest { case: rows[0].case, rows }).collect()
        };
        Self {
            single_cluster: of("single-cluster"),
            kmeans: of("kmeans"),
            kcentre: of("kcentre"),
            literal: of("literal"),
            scaling: of("scaling"),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.single_cluster.is_empty() && self.kmeans.is_empty() && self.kcentre.is_empty()
    }
}

/// The runs on one case.
pub struct Contest<'a> {
    pub case: &'a Case,
    pub rows: Vec<&'a Row<'a>>,
}

impl Contest<'_> {
    pub fn runs(&self, method: Method, exhaustive: bool) -> impl Iterator<Item = &Row<'_>> {
        self.rows.iter().copied().filter(move |row| row.is(method, exhaustive))
    }

    /// The lowest over a method's parameters, if all of its runs finished.
    pub fn best(&self, method: Method, metric: Metric) -> Option<f64> {
        let values =
            self.runs(method, false).map(|row| row.get(metric)).collect::<Option<Vec<_>>>()?;
        values.into_iter().reduce(f64::min)
    }

    /// The lowest over a method's finished exhaustive runs. Those that were stopped took longer.
    pub fn fastest_literal(&self, method: Method) -> Option<f64> {
        self.runs(method, true).filter_map(|row| row.get(Metric::Time)).reduce(f64::min)
    }
}

/// How often a test passed.
#[derive(Clone, Copy)]
pub struct Tally {
    pub passed: usize,
    pub all: usize,
}

impl FromIterator<bool> for Tally {
    fn from_iter<I: IntoIterator<Item = bool>>(tests: I) -> Self {
        tests.into_iter().fold(Self { passed: 0, all: 0 }, |sum, test| Self {
            passed: sum.passed + usize::from(test),
            all: sum.all + 1,
        })
    }
}

impl Tally {
    pub fn of(values: &[f64], test: impl Fn(f64) -> bool) -> Self {
        values.iter().map(|&value| test(value)).collect()
    }

    pub fn outcome(self, required: f64) -> Option<Outcome> {
        (self.all > 0).then(|| match self.passed as f64 / self.all as f64 {
            share if share >= required => Outcome::Holds,
            share if share >= required / 2.0 => Outcome::Partly,
            _ => Outcome::DoesNotHold,
        })
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} of {}", self.passed, self.all)
    }
}

/// Some ratios, as their geometric mean and range.
pub fn times(ratios: &[f64]) -> String {
    let [low, high] = [f64::min, f64::max]
        .map(|pick| rounded(ratios.iter().copied().reduce(pick).unwrap_or(0.0), 3));
    geometric_mean(ratios.iter().copied()).map_or("no measured multiple of".to_owned(), |mean| {
        format!("{}× ({low} to {high})", rounded(mean, 3))
    })
}
