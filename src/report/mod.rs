//! Store → polars tables → plotters charts, verdicts and an HTML page. Nothing is run here.

mod chart;
mod claims;
pub mod comparison;
mod frame;
mod html;
mod maps;
mod metric;
mod results;
mod speedup;
mod table;

use crate::format::file;
use crate::harness::file_name;
use crate::harness::store::Store;
use anyhow::Result;
use results::Results;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Writes `runs.csv` and `runs.parquet`, a row for each stored run. Returns the first's path.
pub fn write_runs(folder: &Path) -> Result<PathBuf> {
    frame::write_runs(&Results::load(&Store::at(folder)?)?, folder)
}

/// Writes everything, and returns the page's path.
pub fn write(folder: &Path, plots: &Path) -> Result<PathBuf> {
    let results = Results::load(&Store::at(folder)?)?;
    frame::write_runs(&results, folder)?;
    let rows = results.summary()?;
    frame::write_summary(&rows, folder)?;

    let mut names = Names::default();
    let charts = chart::all(&results, &rows);
    for chart in &charts {
        let stem = plots.join(names.unused(&chart.name));
        ["svg", "png"]
            .iter()
            .try_for_each(|extension| chart.scene.save(&stem.with_extension(extension)))?;
    }
    let mut names = Names::default();
    let tables = table::all(&results, &rows);
    for table in &tables {
        table.save(&folder.join("tables").join(names.unused(&table.name)))?;
    }
    let verdicts = claims::judge(&rows);
    if !verdicts.is_empty() {
        file::replace(&folder.join("verdicts.md"), claims::markdown(&verdicts))?;
    }
    let page = folder.join("report.html");
    file::replace(&page, html::page(&results, &rows, &verdicts, &charts, &tables)?)?;
    Ok(page)
}

/// File names that stay in their folder, and do not collide.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    fn unused(&mut self, name: &str) -> String {
        let (plain, mut count) = (file_name(name), 1);
        let mut candidate = plain.clone();
        while !self.0.insert(candidate.clone()) {
            count += 1;
            candidate = format!("{plain}-{count}");
        }
        candidate
    }
}

/// Splits `items` by `key`, in order of first appearance.
fn grouped<T, K: std::hash::Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut places, mut groups) = (std::collections::HashMap::new(), Vec::<Vec<T>>::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}

fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).filter(|log| log.is_finite()).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}
