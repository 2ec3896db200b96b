//! A statement's keys, and what came of it, as sentences.

use super::cases::{Case, Truth};
use super::{Judged, outcome::Tally};
use crate::notation::rounded;
use std::collections::BTreeSet;
use subtraj_engine::message::counted;
use subtraj_harness::claims::{Base, Statement, Take, Test};
use subtraj_harness::experiment::filter::{Facet, Filter};
use subtraj_harness::experiment::value::{Axis, Pattern, Word};

fn selection(filter: &Filter, between: &str) -> String {
    let part = |(facet, patterns): (&Facet, &Axis<Pattern>)| {
        let values = patterns.0.iter().map(|own| &*own.0);
        let values = Vec::from_iter(values).join(between);
        if *facet == Facet::Program { values } else { format!("{facet} {values}") }
    };
    match filter.0.is_empty() {
        true => "all programs".to_owned(),
        false => Vec::from_iter(filter.0.iter().map(part)).join(" with "),
    }
}

fn party(filter: &Filter, take: Option<Word<Take>>) -> String {
    match take.map(|word| word.0) {
        None => selection(filter, " or "),
        Some(Take::Lowest) => format!("the lowest of {}", selection(filter, " and ")),
        Some(Take::Highest) => format!("the highest of {}", selection(filter, " and ")),
        Some(Take::Every) => format!("every one of {}", selection(filter, " and ")),
    }
}

/// What is computed, so that a reader can hold the author's words against it.
pub fn rule(statement: &Statement, tests: &[Test]) -> String {
    let Statement { of, against, take, filter, .. } = statement;
    let mut rule = format!("The {} of {}", tests[0].metric, party(of, take.of));
    rule.extend(statement.per.map(|_| " for each vertex"));
    rule.extend(
        against.as_ref().map(|own| format!(", over that of {},", party(own, take.against))),
    );
    rule.extend(statement.relative_to.as_ref().map(|base| match base {
        Base::Size(_) => " relative to the smallest data set".to_owned(),
        Base::Other(other) => format!(" relative to {}", selection(other, " or ")),
    }));
    rule += &format!(" is {}", tests[0].limit);
    rule.extend(
        tests.get(1).map(|other| format!(", or the same for {} is {}", other.metric, other.limit)),
    );
    rule += &match statement.how_often.0 {
        1.0 => ", in every case".to_owned(),
        0.0 => ", in some case".to_owned(),
        share => format!(", in {}% of the cases", (100.0 * share) as f32),
    };
    rule.extend((!filter.0.is_empty()).then(|| format!(" with {}", selection(filter, " or "))));
    rule.extend(statement.without_empty.then_some(", without the runs that found no cluster"));
    rule
}

impl Judged<'_> {
    fn decided(&self) -> impl Iterator<Item = &Case<'_>> {
        self.cases.iter().filter(|case| case.truth().is_some_and(|truth| truth != Truth::Open))
    }

    /// How often it is true, and on how much data.
    pub fn count(&self) -> String {
        let Tally { true_cases, false_cases, open_cases, datasets } = self.tally;
        let open = if open_cases > 0 { format!(", and {open_cases} open") } else { String::new() };
        let how_often = match (true_cases, true_cases + false_cases) {
            _ if self.cases.is_empty() => return "there is no case".to_owned(),
            (_, 0) if open_cases == 0 => return "no case has figures that count".to_owned(),
            (_, 0) => return format!("open in {}", counted(open_cases, "case")),
            (own, all) => format!("true in {own} of {}", counted(all, "case")),
        };
        let largest = self.decided().filter_map(|case| case.vertices).reduce(f64::max);
        let size = largest
            .map(|most| format!(" of {}{most} vertices", if datasets > 1 { "up to " } else { "" }));
        // One problem is a case once for each machine that measured it, which a reader must know.
        let machines = BTreeSet::from_iter(self.decided().map(Case::machine)).len();
        let machines =
            if machines > 1 { format!(" from {machines} machines") } else { String::new() };
        format!(
            "{how_often}{machines} on {}{}{open}",
            counted(datasets, "data set"),
            size.unwrap_or_default()
        )
    }

    pub fn sources(&self) -> BTreeSet<&str> {
        let findings = self.cases.iter().filter_map(|case| case.finding.as_ref().ok());
        findings
            .flat_map(|own| [&own.of].into_iter().chain(&own.against))
            .map(|own| &*own.source)
            .collect()
    }

    /// All that came of it.
    pub fn findings(&self) -> String {
        let findings = || self.cases.iter().filter_map(|case| case.finding.as_ref().ok());
        let values = || {
            findings().filter_map(|own| own.quotient.amount.value).filter(|value| value.is_finite())
        };
        let ends = [values().reduce(f64::min), values().reduce(f64::max)];
        let what = if findings().any(|own| own.against.is_some()) { "ratio" } else { "value" };
        let left_out = self.cases.len() - findings().count();
        let sources = Vec::from_iter(self.sources());
        let parts = [
            Some(self.count()),
            match ends.map(|end| Some(rounded(end?, 3))) {
                [Some(low), Some(high)] if low != high => {
                    Some(format!("{what}s from {low} to {high}"))
                }
                [only, _] => only.map(|only| format!("a {what} of {only}")),
            },
            (left_out > 0).then(|| format!("{left_out} left out")),
            (!sources.is_empty()).then(|| format!("from {}", sources.join(", "))),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join("; ")
    }
}
