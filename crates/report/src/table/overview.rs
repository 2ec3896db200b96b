//! One metric as the table that most papers have: a row for each case, and a column for each program.

use super::cells::{Cell, Column, Table};
use crate::notation::symbol;
use crate::results::{Results, Row};
use crate::{ranking, whose};
use anyhow::Result;
use subtraj_harness::experiment;
use subtraj_harness::metric::{Better, Metric};
use subtraj_harness::record::Status;

pub fn table(
    results: &Results,
    declared: &experiment::Table,
    rows: &[&Row],
    metric: Metric,
) -> Result<Table> {
    let cases = results.grouped(rows, &["case"])?;
    let programs = Vec::from_iter(
        results.grouped(rows, &["program"])?.iter().map(|own| &own[0].program.label),
    );
    // A parameter gets a column if it is not the same throughout, and goes in the title if it is.
    let first = &rows[0].case;
    let is_shared = |parameter: &(&str, String)| {
        rows.iter().all(|row| row.case.task.parameters().contains(parameter))
    };
    let (shared, varying): (Vec<_>, Vec<_>) =
        first.task.parameters().into_iter().partition(is_shared);

    let line = |case: &Vec<&Row>| {
        let best = ranking::best(case, metric);
        let parameters = case[0].case.task.parameters();
        let parameter =
            |name| Cell::text(parameters.iter().find(|own| own.0 == name).map_or("", |own| &own.1));
        let figure = |label: &&String| match case.iter().find(|row| row.program.label == **label) {
            Some(row) => Cell::of_row(row, metric, best.contains(&row.index)),
            None => Cell::number(None, 0),
        };
        let names = [Cell::text(&case[0].case.dataset)]
            .into_iter()
            .chain(varying.iter().map(|own| parameter(own.0)));
        names.chain(programs.iter().map(figure)).collect()
    };
    let mut columns = vec![Column::new("dataset", "Data set")];
    columns.extend(varying.iter().map(|&(key, _)| Column::new(key, symbol(key))));
    for label in &programs {
        let is_taken = *label == "best" || columns.iter().any(|column| column.key == **label);
        columns.push(Column::new(
            &if is_taken { format!("program {label}") } else { (*label).clone() },
            label,
        ));
    }

    let is_ranked = metric.better() != Better::Neither || metric == Metric::result_of(first.task);
    let mut notes = vec!["Figures are medians, with the range where runs differ.".to_owned()];
    notes[0].extend(is_ranked.then_some(" Bold is best, clear of all other ranges."));
    for row in rows.iter().filter(|row| row.status != Status::Ok || !row.notes().is_empty()) {
        let status = (row.status != Status::Ok).then(|| row.status.to_string());
        let remarks = Vec::from_iter(status.into_iter().chain(row.notes())).join(", ");
        notes.push(format!("{} on {}: {remarks}.", row.program.label, row.case.problem()));
    }
    notes.extend(whose::note(rows.iter().copied()));
    let shared = String::from_iter(
        shared.iter().map(|(name, value)| format!(", {} = {value}", symbol(name))),
    );
    Ok(Table {
        name: format!("{}-{metric}", declared.name.as_ref().unwrap_or(&first.experiment)),
        title: format!(
            "{}: {}{shared}",
            declared.title.as_ref().unwrap_or(&first.experiment),
            metric.heading()
        ),
        columns,
        sections: vec![cases.iter().map(line).collect()],
        notes: vec![notes.join(" ")],
    })
}
