//! Verdicts on the claims in the claims files beside a store's experiments.
//!
//! A statement becomes `cases`. In each, the `figures` of some programs are divided as `amount`s that
//! keep their uncertainty, so that a case is true, false or open. Those add up to an `outcome`.

mod amount;
mod cases;
mod figures;
mod outcome;
mod output;
mod trust;
mod words;

pub use outcome::Outcome;

use super::results::{Results, Row};
use anyhow::Result;
use cases::{Case, Inquiry, Truth};
use figures::Witness;
use outcome::Tally;
use std::collections::BTreeSet;
use subtraj_harness::claims::{self, Claim, ClaimsFile, Evidence, Statement};
use trust::Trust;

/// The claims files that a report judges, and what it needs for that.
pub struct Docket<'a> {
    results: &'a Results,
    trust: Trust,
    files: Vec<(ClaimsFile, Vec<&'a Row>)>,
}

/// Those on one file's claims.
pub struct Verdicts<'a> {
    pub file: &'a ClaimsFile,
    pub all: Vec<Verdict<'a>>,
}

pub struct Verdict<'a> {
    pub claim: &'a Claim,
    /// One for each body of evidence.
    pub judgements: Vec<Judgement<'a>>,
}

/// A claim on one body of evidence.
pub struct Judgement<'a> {
    pub evidence: &'a Evidence,
    pub statements: Vec<Judged<'a>>,
}

/// A statement on one body of evidence.
pub struct Judged<'a> {
    pub statement: &'a Statement,
    pub rule: String,
    cases: Vec<Case<'a>>,
    tally: Tally,
}

impl<'a> Docket<'a> {
    pub fn of(results: &'a Results) -> Result<Self> {
        let folders = results.experiments.iter().filter_map(|own| own.snapshot.folder());
        let mut files = Vec::new();
        for folder in BTreeSet::from_iter(folders) {
            let beside =
                results.experiments.iter().filter(|own| own.snapshot.folder() == Some(folder));
            let rows = Vec::from_iter(beside.flat_map(|own| results.rows_of(own)));
            files.extend(claims::in_folder(folder)?.into_iter().map(|file| (file, rows.clone())));
        }
        let trust = if files.is_empty() { Trust::default() } else { Trust::of(results)? };
        Ok(Self { results, trust, files })
    }

    pub fn judge(&'a self) -> Result<Vec<Verdicts<'a>>> {
        let of_file = |(file, rows): &'a (ClaimsFile, Vec<&Row>)| {
            let judgement = |claim: &'a Claim, evidence| {
                let witness = Witness { file, evidence, trust: &self.trust };
                let judged = |statement| {
                    let tests = file.tests(statement);
                    Judged::new(&Inquiry { results: self.results, rows, witness, statement, tests })
                };
                Ok(Judgement {
                    evidence,
                    statements: claim.statements.iter().map(judged).collect::<Result<_>>()?,
                })
            };
            let verdict = |claim| {
                let judgements = file.evidence.iter().map(|evidence| judgement(claim, evidence));
                Ok(Verdict { claim, judgements: judgements.collect::<Result<_>>()? })
            };
            Ok(Verdicts { file, all: file.claims.iter().map(verdict).collect::<Result<_>>()? })
        };
        self.files.iter().map(of_file).collect()
    }
}

impl<'a> Judged<'a> {
    fn new(inquiry: &Inquiry<'a>) -> Result<Self> {
        let cases = inquiry.cases()?;
        let with = |truth| cases.iter().filter(move |case| case.truth() == Some(truth));
        let decided = with(Truth::True).chain(with(Truth::False));
        let tally = Tally {
            true_cases: with(Truth::True).count(),
            false_cases: with(Truth::False).count(),
            open_cases: with(Truth::Open).count(),
            datasets: BTreeSet::from_iter(decided.map(|case| &case.row.case.dataset)).len(),
        };
        let statement = inquiry.statement;
        Ok(Self { statement, rule: words::rule(statement, &inquiry.tests), cases, tally })
    }

    pub fn outcome(&self) -> Outcome {
        self.tally.outcome(self.statement.how_often)
    }

    pub fn says(&self) -> &str {
        self.statement.says.as_deref().unwrap_or(&self.rule)
    }
}

impl Judgement<'_> {
    fn counting(&self) -> impl DoubleEndedIterator<Item = &Judged<'_>> {
        self.statements.iter().filter(|own| !own.statement.remark)
    }

    pub fn outcome(&self) -> Outcome {
        Outcome::of_all(&Vec::from_iter(self.counting().map(Judged::outcome)))
    }

    /// Whether a reimplementation stands for its original in any case.
    pub fn has_stand_ins(&self) -> bool {
        let mut findings =
            self.counting().flat_map(|own| &own.cases).flat_map(|case| &case.finding);
        findings.any(|finding| !finding.quotient.rests_on.is_empty())
    }

    /// The first of the statements that count most, with how often it is true.
    pub fn deciding_figure(&self) -> String {
        let deciding =
            self.counting().rev().max_by_key(|own| (own.outcome(), !own.sources().is_empty()));
        let deciding = deciding.expect("a checked claim has a statement that counts");
        let recorded = || {
            deciding
                .cases
                .iter()
                .filter(|case| case.finding.is_ok())
                .all(|case| case.row.is_recorded())
        };
        let source = match Vec::from_iter(deciding.sources())[..] {
            [only] if recorded() => format!(", from {only}"),
            _ => String::new(),
        };
        format!("{}: {}{source}", deciding.says(), deciding.count())
    }
}
