//! The outcomes of a published run, of which only `runs.csv` is kept.

use super::outcome::{Data, Outcome, Outcomes, Repeat, Spent};
use crate::record::Status;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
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

/// Those of the published `runs.csv` at `path` that are among the `planned` outcomes.
pub fn read(path: &Path, planned: &Outcomes) -> Result<Outcomes<'static>> {
    // The file guards a name that a spreadsheet would take for a formula.
    let names = planned.keys().map(|name| (csv_text(name), name));
    let names = std::collections::HashMap::<_, _>::from_iter(names);
    let lines = csv::Reader::from_path(path).and_then(|file| file.into_deserialize().collect());
    let lines: Vec<PublishedRun> =
        lines.with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        lines.iter().all(|line| line.status.is_some()),
        "{} has no column `status`; it must be as `publish` wrote it, with commas",
        path.display()
    );
    let mut outcomes = Outcomes::new();
    for line in lines {
        let Some(&name) = names.get(&*line.run) else { continue };
        let is_the_catalogues = line.matches_catalogue == "yes";
        let data = Data { hash: line.data_hash.clone(), read: None, is_the_catalogues };
        let outcome = Outcome { run: None, data, repeats: Vec::new() };
        outcomes.entry(name.clone()).or_insert(outcome).repeats.push(line.into_repeat());
    }
    outcomes.values_mut().for_each(|outcome| outcome.repeats.sort_by_key(|one| one.number));
    Ok(outcomes)
}
