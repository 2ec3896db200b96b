//! What is likely wrong with experiments that are well formed. Nothing is run or written.

use super::experiment::filter::Filter;
use super::plan::{Plan, Run};
use std::collections::BTreeSet;

/// Selections that match no run, and what looks like a misspelt placeholder.
pub fn slips(plans: &[Plan]) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for plan in plans {
        let mut say = |slip: String| found.insert(format!("experiment {}: {slip}", plan.name));
        let matches = |filters: &[&Filter]| {
            plan.runs
                .iter()
                .any(|run| filters.iter().all(|filter| filter.matches(&run.case, &run.program)))
        };
        for (number, figure) in (1..).zip(plan.presentation.figures.iter().flatten()) {
            if !matches(&[&figure.filter]) {
                say(format!("the `where` of figure {number} matches no run"));
            } else if !figure.each.split().iter().all(|part| matches(&[&figure.filter, part])) {
                say(format!("a value in the `each` of figure {number} matches no run"));
            }
            if let Some(x) = &figure.x
                && !["vertices", "trajectories"].contains(&&**x)
                && !plan.runs.iter().any(|run| run.program.axis(&run.case, x).is_some())
            {
                say(format!("the `x` of figure {number} is no numeric axis of any run"));
            }
        }
        for (number, table) in (1..).zip(plan.presentation.tables.iter().flatten()) {
            if !matches(&[&table.filter]) {
                say(format!("the `where` of table {number} matches no run"));
            }
        }
        if plan.first.as_ref().is_some_and(|first| !matches(&[first])) {
            say("`first` matches no run".to_owned());
        }
        for Run { case, program, .. } in &plan.runs {
            for (message, _) in program.unknown_placeholders(case.task) {
                say(format!("{} has what looks like an {message}", program.label));
            }
        }
    }
    found
}
