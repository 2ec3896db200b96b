//! Claims files: what is said about some programs, as statements that a report can test on their runs.
//! docs/claims.md describes the keys.

mod check;

use crate::experiment::filter::Filter;
use crate::experiment::value::{Amount, Axis, HowOften, MetricName, Version, Word};
use crate::metric::{Declared, Metric};
use crate::plan::{self, StandIns, Synthetic};
use crate::yaml::Document;
use anyhow::Result;
use schemars::JsonSchema;
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// Claims about the experiments in the same folder.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(title = "subtraj claims", extend("patternProperties" = {"^x-": true}))]
pub struct ClaimsFile {
    /// The format of this file.
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    pub title: Option<String>,
    /// The runs that are evidence; by default all.
    #[serde(default, rename = "where")]
    pub filter: Filter,
    /// Figures that must not count, each with the reason.
    #[serde(default)]
    pub leave_out: Vec<Exclusion>,
    /// Each claim gets a verdict for each of these. By default there is one, from all runs.
    #[serde(default)]
    pub evidence: Vec<Evidence>,
    pub claims: Vec<Claim>,
    #[serde(skip)]
    pub folder: PathBuf,
    /// The own metrics of the experiments beside it.
    #[serde(skip)]
    declared: Declared,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Exclusion {
    #[serde(rename = "where")]
    pub filter: Filter,
    /// Without it, all figures of those runs.
    pub metric: Option<Axis<MetricName>>,
    pub because: String,
}

/// One body of evidence.
#[derive(Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Evidence {
    pub name: String,
    /// What a reader should know of it.
    pub about: Option<String>,
    /// The runs whose scores and other results count.
    #[serde(default)]
    pub results: Filter,
    /// The runs whose time and memory count.
    #[serde(default)]
    pub costs: Filter,
    /// Whether reimplementations stand for their originals, so that their known error counts.
    #[serde(default)]
    pub stand_ins: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub name: String,
    /// The claim in words.
    pub says: String,
    /// Where it is made, such as a paper's section.
    pub source: Option<String>,
    /// It holds if all of these do.
    pub statements: Vec<Statement>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Statement {
    /// The statement in words. Reports also spell out its keys.
    pub says: Option<String>,
    pub metric: MetricName,
    /// The programs that it is about. Each match is a case.
    pub of: Filter,
    /// The programs that those are divided by.
    pub against: Option<Filter>,
    /// Makes one case of all matches of `of`, or of `against`.
    #[serde(default)]
    pub take: Takes,
    /// What the quotient must be.
    pub ratio: Option<Limit>,
    /// What the figure itself must be, if it is divided by nothing.
    pub value: Option<Limit>,
    /// A second test. A case is true if it passes either.
    pub or: Option<Alternative>,
    /// Divides by the size of the data.
    pub per: Option<Word<Per>>,
    /// Divides by the same on the smallest data set, or on the case with these other values.
    pub relative_to: Option<Base>,
    /// In how many of the cases it must be true; all by default.
    #[serde(default, rename = "in")]
    pub how_often: HowOften,
    /// The cases to test it on.
    #[serde(default, rename = "where")]
    pub filter: Filter,
    /// Leaves out the runs that found no cluster.
    #[serde(default)]
    pub without_empty: bool,
    /// It is judged and shown, but does not count towards the claim's verdict.
    #[serde(default)]
    pub remark: bool,
}

#[derive(Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Takes {
    pub of: Option<Word<Take>>,
    pub against: Option<Word<Take>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Take {
    /// The match with the lowest figure.
    Lowest,
    /// The match with the highest figure.
    Highest,
    /// The case is true if the statement is true of every match that has a figure.
    Every,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Per {
    Vertex,
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected `smallest`, or a selection such as {objective: centre}")]
pub enum Base {
    Size(Size),
    Other(Filter),
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Size {
    Smallest,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Alternative {
    pub metric: MetricName,
    #[serde(alias = "value")]
    pub ratio: Limit,
}

/// A lower end, an upper end, or both.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Limit {
    pub above: Option<Amount>,
    pub at_least: Option<Amount>,
    pub below: Option<Amount>,
    pub at_most: Option<Amount>,
}

impl Limit {
    pub fn is_too_low(self, value: f64) -> bool {
        self.above.is_some_and(|end| value <= end.0)
            || self.at_least.is_some_and(|end| value < end.0)
    }

    pub fn is_too_high(self, value: f64) -> bool {
        self.below.is_some_and(|end| value >= end.0)
            || self.at_most.is_some_and(|end| value > end.0)
    }

    fn ends(self) -> impl Iterator<Item = (&'static str, f64)> {
        let all = [
            ("above", self.above),
            ("at least", self.at_least),
            ("below", self.below),
            ("at most", self.at_most),
        ];
        all.into_iter().filter_map(|(words, end)| Some((words, end?.0)))
    }

    fn check(self) -> Result<(), &'static str> {
        let ends = Vec::from_iter(self.ends().map(|end| end.1));
        let admits = |value: f64| !self.is_too_low(value) && !self.is_too_high(value);
        match ends[..] {
            [_] => Ok(()),
            [low, high] if admits(low.midpoint(high)) => Ok(()),
            [] => Err("expected one of above, below, at-least and at-most"),
            _ => Err("expected one end, or a lower and an upper end with something between them"),
        }
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ends = self.ends().map(|(words, end)| format!("{words} {end}"));
        formatter.write_str(&Vec::from_iter(ends).join(" and "))
    }
}

/// A metric, and what its figure or quotient must be.
#[derive(Clone, Copy)]
pub struct Test {
    pub metric: Metric,
    pub limit: Limit,
}

/// The claims files in `folder`, checked. A folder that is gone has none.
pub fn in_folder(folder: &Path) -> Result<Vec<ClaimsFile>> {
    let files = plan::yaml_files(folder).unwrap_or_default();
    // A file that cannot be opened gets its error when it is run.
    let documents = files.iter().filter_map(|file| Document::open(file).ok());
    let documents = Vec::from_iter(documents.filter(Document::has_claims));
    documents.iter().map(|document| Ok(ClaimsFile::load(document)?.0)).collect()
}

/// Checks the claims files among `paths`, which may be folders. Returns how many claims they have, and
/// a line for each statement that matches no run.
pub fn check(paths: &[PathBuf]) -> Result<(usize, Vec<String>)> {
    let mut count = 0;
    let mut slips = Vec::new();
    for document in plan::documents(paths)?.iter().filter(|document| document.has_claims()) {
        let (file, own) = ClaimsFile::load(document)?;
        count += file.claims.len();
        slips.extend(own);
    }
    Ok((count, slips))
}

impl ClaimsFile {
    /// Checks it against the experiments beside it. Also returns its selections that match no run.
    fn load(document: &Document) -> Result<(Self, Vec<String>)> {
        let mut file: Self = document.parse()?;
        let path = std::path::absolute(&document.path)?;
        file.folder = path.parent().unwrap_or(Path::new("/")).canonicalize()?;
        let stand_ins = StandIns { synthetic: Synthetic::Ours, has_had: &|_, _| false };
        let plans = plan::beside(&file.folder, stand_ins);
        file.declared = plans.iter().flat_map(|plan| plan.presentation.metrics.clone()).collect();
        if file.evidence.is_empty() {
            file.evidence.push(Evidence { name: "Verdict".to_owned(), ..Evidence::default() });
        }
        let slips = file.check(document, &plans)?;
        Ok((file, slips))
    }

    /// Its metric's, and that of its `or`.
    pub fn tests(&self, statement: &Statement) -> Vec<Test> {
        let own = statement.ratio.or(statement.value).map(|limit| (&statement.metric, limit));
        let other = statement.or.as_ref().map(|other| (&other.metric, other.ratio));
        let test = |(name, limit): (&MetricName, Limit)| {
            Some(Test { metric: Metric::named(&name.0, &self.declared).ok()?, limit })
        };
        own.into_iter().chain(other).filter_map(test).collect()
    }
}

pub fn json_schema() -> String {
    format!("{:#}", schemars::schema_for!(ClaimsFile).as_value())
}
