//! The outcomes of a published run, of which only `runs.csv` is kept.

use super::outcome::{Data, Outcome, Outcomes, Repeat, Spent};
use crate::metric::is_taken;
use crate::record::Status;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::Path;
use subtraj_formats::csv_text;

/// Earlier releases wrote fewer columns.
#[derive(Default, Deserialize)]
#[serde(default)]
struct PublishedRun {
    run: String,
    repeat: u32,
    status: Option<Status>,
    detail: String,
    attempt: Option<String>,
    machine: Option<String>,
    data_hash: Option<String>,
    matches_catalogue: String,
    size: Option<f64>,
    length: Option<f64>,
    score: Option<f64>,
    lower_bound: Option<f64>,
    longest_centre: Option<f64>,
    max_size: Option<f64>,
    cpu_s: Option<f64>,
    wall_s: Option<f64>,
    peak_mib: Option<f64>,
}

impl PublishedRun {
    fn into_repeat(self) -> Repeat {
        let found = match (self.size, self.length) {
            (Some(_), _) => self.longest_centre,
            (_, Some(_)) => self.max_size,
            _ => self.lower_bound,
        };
        let spent =
            || Some(Spent { cpu_s: self.cpu_s?, wall_s: self.wall_s?, peak_mib: self.peak_mib? });
        let has_finished = self.status == Some(Status::Ok);
        Repeat {
            number: self.repeat,
            status: self.status,
            cost: self.score.or(found.map(|found| -found)).filter(|_| has_finished),
            spent: spent().filter(|_| has_finished),
            attempt: self.attempt,
            detail: self.detail,
            machine: self.machine,
            ..Repeat::default()
        }
    }
}

/// The numbers of one row, by their columns.
type Numbers = BTreeMap<String, f64>;

/// Each row, and its numbers in the columns that only some reports have.
fn rows(path: &Path) -> csv::Result<(Vec<PublishedRun>, Vec<Numbers>)> {
    let mut reader = csv::Reader::from_path(path)?;
    let header = reader.headers()?.clone();
    let is_own = Vec::from_iter(header.iter().map(|name| !is_taken(name)));
    let row = |record: csv::Result<csv::StringRecord>| {
        let record = record?;
        let cells = header.iter().zip(&record).zip(&is_own).filter(|cell| *cell.1);
        let numbers =
            cells.filter_map(|((name, cell), _)| Some((name.to_owned(), cell.parse().ok()?)));
        Ok((record.deserialize::<PublishedRun>(Some(&header))?, numbers.collect::<Numbers>()))
    };
    reader.records().map(row).collect()
}

/// Those of the published `runs.csv` at `path` that are among the `planned` outcomes.
pub fn read(path: &Path, planned: &Outcomes) -> Result<Outcomes<'static>> {
    // The file guards a name that a spreadsheet would take for a formula.
    let names = planned.keys().map(|name| (csv_text(name), name));
    let names = std::collections::HashMap::<_, _>::from_iter(names);
    let (lines, numbers) = rows(path).with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        lines.iter().all(|line| line.status.is_some()),
        "{} has no column `status`; it must be as `publish` wrote it, with commas",
        path.display()
    );
    let mut outcomes = Outcomes::new();
    for (line, mut metrics) in lines.into_iter().zip(numbers) {
        let Some(&name) = names.get(&*line.run) else { continue };
        let declared = planned[name].run.map(|run| &run.program.setup.metrics);
        metrics.retain(|metric, _| declared.is_some_and(|all| all.contains_key(metric)));
        let is_the_catalogues = line.matches_catalogue == "yes";
        let data = Data { hash: line.data_hash.clone(), read: None, is_the_catalogues };
        let outcome = Outcome { run: None, data, repeats: Vec::new() };
        outcomes
            .entry(name.clone())
            .or_insert(outcome)
            .repeats
            .push(Repeat { metrics, ..line.into_repeat() });
    }
    outcomes.values_mut().for_each(|outcome| outcome.repeats.sort_by_key(|one| one.number));
    Ok(outcomes)
}
