//! What is likely wrong with experiments that are well formed. Nothing is run or written.

use super::experiment::filter::Filter;
use super::plan::{Plan, Run, Runner};
use super::selection::Selection;
use anyhow::Result;
use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

/// Missing data and programs, of the selected runs.
pub fn missing(plans: &[Plan], selection: &Selection) -> BTreeSet<String> {
    let (mut found, mut data, mut programs) = (BTreeSet::new(), HashSet::new(), HashSet::new());
    for (plan, run) in selection.runs(plans) {
        let Run { case, program, .. } = run;
        if data.insert(Arc::as_ptr(&run.data)) {
            let advice = run.data.source.advice_if_missing();
            found.extend(
                advice.map(|advice| format!("missing data set {}: {advice}", case.dataset)),
            );
            found.extend(run.data.stands_in_for.iter().map(|absent| {
                format!(
                    "missing data set {}, so {} takes its place: {}",
                    absent.name,
                    case.dataset,
                    absent.how_to_get()
                )
            }));
        }
        if programs.insert((&plan.name, &program.label)) {
            let error = find_command(plan, run).err();
            found.extend(
                error.map(|error| {
                    format!("{} in experiment {}: {error:#}", program.label, plan.name)
                }),
            );
        }
    }
    found
}

fn find_command(plan: &Plan, run: &Run) -> Result<()> {
    let (Runner::Command(command), setup) = (&run.program.runner, &run.program.setup) else {
        return Ok(());
    };
    let surroundings = setup.surroundings(&plan.folder)?;
    surroundings.executable(&command[0])?;
    setup.watched(&plan.folder)?;
    surroundings.check_scripts(&command[1..])
}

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
            for unknown in program.unknown_placeholders(case.task) {
                say(format!("{} has what looks like an {}", program.label, unknown.message));
            }
        }
    }
    found
}
