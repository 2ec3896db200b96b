//! Refuses mistakes in a claims file, each with its line.

use super::{Base, ClaimsFile, Evidence, Statement, Take};
use crate::experiment::filter::{Facet, Filter};
use crate::experiment::value::{MetricName, Word};
use crate::metric::Metric;
use crate::plan::Plan;
use crate::yaml::{Document, Step};
use anyhow::{Result, ensure};
use std::collections::HashSet;
use strum::VariantArray;
use subtraj_engine::request::Method;

impl ClaimsFile {
    /// `plans` are the experiments beside it. Returns a line for each statement that matches no run.
    pub(super) fn check(&self, document: &Document, plans: &[Plan]) -> Result<Vec<String>> {
        let at = |key| [Step::Key(key)];
        check_selection(&self.filter, plans)
            .map_err(|cause| document.error(&at("where"), cause))?;
        for Evidence { results, costs, .. } in &self.evidence {
            let checked = check_selection(results, plans).and(check_selection(costs, plans));
            checked.map_err(|cause| document.error(&at("evidence"), cause))?;
        }
        for name in self.leave_out.iter().flat_map(|one| &one.metric).flat_map(|axis| &axis.0) {
            Metric::named(&name.0, &self.declared)
                .map_err(|cause| document.error(&at("leave-out"), cause))?;
        }
        let mut names = HashSet::new();
        let mut slips = Vec::new();
        for (index, claim) in self.claims.iter().enumerate() {
            let place = [Step::Key("claims"), Step::Item(index)];
            ensure!(
                names.insert(&claim.name),
                document.error(&place, "another claim has this name")
            );
            ensure!(
                claim.statements.iter().any(|statement| !statement.remark),
                document.error(&place, "expected at least one statement that is no remark")
            );
            for (index, statement) in claim.statements.iter().enumerate() {
                let place = [&place[..], &[Step::Key("statements"), Step::Item(index)]].concat();
                self.check_statement(statement, plans).map_err(|(key, cause)| {
                    document.error(&[&place[..], &at(key)].concat(), cause)
                })?;
                let selects = |filter: &Filter| {
                    let mut runs = plans.iter().flat_map(|plan| &plan.runs);
                    let all = [&self.filter, &statement.filter, filter];
                    runs.any(|run| all.iter().all(|own| own.matches(&run.case, &run.program)))
                };
                let has_records = plans.iter().any(|plan| !plan.recorded.is_empty());
                if !has_records
                    && ![&statement.of].into_iter().chain(&statement.against).all(selects)
                {
                    slips.push(format!(
                        "claim {}: statement {} matches no run",
                        claim.name,
                        index + 1
                    ));
                }
            }
        }
        Ok(slips)
    }

    /// Fails with the key that is at fault.
    fn check_statement(
        &self,
        statement: &Statement,
        plans: &[Plan],
    ) -> Result<(), (&'static str, String)> {
        let metric = |key, name: &MetricName| {
            Metric::named(&name.0, &self.declared).map_err(|cause| (key, cause))
        };
        let own = metric("metric", &statement.metric)?;
        let is_divided = statement.against.is_some() || statement.relative_to.is_some();
        let (key, limit) = match (statement.ratio, statement.value) {
            (Some(limit), None) if is_divided => ("ratio", limit),
            (None, Some(limit)) if !is_divided => ("value", limit),
            _ if is_divided => {
                return Err(("value", "expected `ratio`, and no `value`".to_owned()));
            }
            _ => {
                return Err((
                    "ratio",
                    "expected `against` with a `ratio`, or else a `value`".to_owned(),
                ));
            }
        };
        limit.check().map_err(|cause| (key, cause.to_owned()))?;
        if let Some(other) = &statement.or {
            other.ratio.check().map_err(|cause| ("or", cause.to_owned()))?;
            // The first metric decides which runs are paired.
            if metric("or", &other.metric)?.is_cost() && !own.is_cost() {
                return Err((
                    "or",
                    "put the time or memory first, and the result under `or`".to_owned(),
                ));
            }
        }
        if statement.take.against.is_some() && statement.against.is_none() {
            return Err(("take", "there is no `against` to take from".to_owned()));
        }
        let takes_every =
            [statement.take.of, statement.take.against].contains(&Some(Word(Take::Every)));
        if statement.relative_to.is_some() && (takes_every || statement.or.is_some()) {
            return Err(("relative-to", "it goes with neither `or` nor `every`".to_owned()));
        }
        let other = match &statement.relative_to {
            Some(Base::Other(filter)) => Some(filter),
            _ => None,
        };
        let selections = [
            ("of", Some(&statement.of)),
            ("against", statement.against.as_ref()),
            ("where", Some(&statement.filter)),
            ("relative-to", other),
        ];
        selections.into_iter().try_for_each(|(key, filter)| {
            filter.map_or(Ok(()), |filter| {
                check_selection(filter, plans).map_err(|cause| (key, cause))
            })
        })
    }
}

/// Refuses a key or a program that the experiments beside the file do not have.
fn check_selection(filter: &Filter, plans: &[Plan]) -> Result<(), String> {
    let programs = || plans.iter().flat_map(|plan| &plan.runs).map(|run| &run.program);
    filter.check_keys(programs())?;
    for pattern in filter.0.get(&Facet::Program).into_iter().flat_map(|axis| &axis.0) {
        let recorded = plans.iter().flat_map(|plan| &plan.recorded);
        let is_known = Method::VARIANTS
            .iter()
            .any(|method| pattern.0.eq_ignore_ascii_case(&method.to_string()))
            || programs().any(|program| program.is_called(&pattern.0))
            || recorded.into_iter().any(|figure| figure.program().is_called(&pattern.0));
        if !is_known {
            return Err(format!("no experiment beside this file has a program {:?}", pattern.0));
        }
    }
    Ok(())
}
