//! The report's tables, and their files.

mod against;
mod cells;
mod declared;
pub mod latex;
pub mod markdown;
mod overview;
mod speedup;

pub use cells::{Cell, Column, Number, Table, columns};
pub use speedup::{MEASURED_ORIGINAL, competitor_scores, competitors, reproduced_scores};

use super::frame::Summary;
use super::results::Results;
use anyhow::Result;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use subtraj_formats::file;

/// Writes `stem` as .csv, .parquet, .md and .tex, and returns their paths.
pub fn save(table: &Table, stem: &Path) -> Result<Vec<PathBuf>> {
    let texts = [
        (
            stem.with_extension("md"),
            format!("# {}\n\n{}", markdown::text(&table.title), markdown::table(table)),
        ),
        (stem.with_extension("tex"), latex::table(table)),
    ];
    texts.iter().try_for_each(|(path, text)| file::replace(path, text))?;
    Ok(table.frame()?.save(stem)?.into_iter().chain(texts.map(|pair| pair.0)).collect())
}

/// The data sets, each experiment's declared tables, and its comparisons.
pub fn all(results: &Results) -> Result<Vec<Table>> {
    let mut tables = vec![datasets(results)?];
    tables.extend(competitors(results)?);
    for experiment in &results.experiments {
        let mut own = declared::tables(results, experiment)?;
        own.extend(speedup::tables(results, experiment)?);
        own.extend(against::tables(results, experiment)?);
        own.iter_mut().for_each(|table| {
            table.notes.extend(experiment.caveats.iter().map(|caveat| super::sentence(caveat)))
        });
        tables.extend(own);
    }
    Ok(tables)
}

fn datasets(results: &Results) -> Result<Table> {
    let names = [
        ("dataset", "Data set"),
        ("trajectories", "Trajectories"),
        ("vertices", "Vertices"),
        ("matches_catalogue", "Has the catalogue's checksum"),
    ];
    let wanted = names[3..].iter().map(|&(key, _)| (key, Summary::Max, key));
    // Two experiments may give one name to different data. What has no figures is listed once.
    let known = results.summary.with_any("vertices")?;
    let named = HashSet::<_>::from_iter(known.texts("dataset")?);
    let others = results
        .summary
        .keep(results.summary.texts("dataset")?.iter().map(|name| !named.contains(name)))?;
    let frame = known
        .stack(&others)?
        .aggregate(&["dataset", "trajectories", "vertices"], &wanted.collect::<Vec<_>>())?;
    let table = Table::of_frame(&frame, &names, &[])?;
    Ok(Table { name: "datasets".to_owned(), title: "Data sets".to_owned(), ..table })
}
