//! A comparison of two results folders, as Markdown for a pull request.

use super::table::{Cell, Table, columns, markdown};
use subtraj_harness::compare::{Compared, Comparison, Ratio};
use subtraj_harness::record::Status;

pub fn markdown(comparison: &Comparison) -> String {
    let ratio = |ratio: Option<Ratio>| ratio.map_or("–".to_owned(), |ratio| ratio.to_string());
    let status = |status: Option<Status>| {
        Cell::text(status.map_or("absent".to_owned(), |status| status.to_string()))
    };
    let row = |case: &Compared| {
        let score = Cell::number(case.score, 5);
        vec![
            Cell::text(&case.name),
            status(case.old_status),
            status(case.new_status),
            Cell::text(ratio(case.time)),
            Cell::text(ratio(case.memory)),
            score,
            Cell::text(ratio(case.elapsed)),
        ]
    };
    let table = Table {
        columns: columns(&[
            ("case", "Case"),
            ("old", "Old"),
            ("new", "New"),
            ("time", "CPU time"),
            ("memory", "Peak memory"),
            ("score", "Score"),
            ("elapsed", "Elapsed time"),
        ]),
        sections: vec![comparison.cases.iter().map(row).collect()],
        ..Table::default()
    };
    let headline = match comparison.regressions.len() {
        0 if !comparison.incomplete.is_empty() => "Not all was compared".to_owned(),
        0 => "No regression".to_owned(),
        1 => "1 regression".to_owned(),
        count => format!("{count} regressions"),
    };
    let regressions = comparison
        .regressions
        .iter()
        .chain(&comparison.incomplete)
        .map(|line| format!("- {}\n", markdown::text(line)));
    let list: String = regressions
        .chain(
            comparison.warnings.iter().map(|line| format!("- Warning: {}\n", markdown::text(line))),
        )
        .collect();
    format!(
        "## {headline}\n\n{list}\nCPU time over all cases: {}. Ratios are new over old, with {}% confidence intervals; that of the score is of each side's worst repeat.\n\n{}",
        ratio(comparison.time),
        100.0 * comparison.confidence,
        markdown::table(&table)
    )
}
