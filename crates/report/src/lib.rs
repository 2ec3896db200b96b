//! The reports of `subtraj-bench`, which alone uses it. Nothing is run here.
//!
//! Start reading at [`write`]. The `results` of a store become polars `frame`s, and from those come the
//! `table`s, the `chart`s, the verdicts on `claims`, and an `html` page of them all.

mod chart;
mod claims;
pub mod comparison;
pub mod excerpt;
mod files;
mod frame;
pub mod history;
mod html;
mod listing;
mod maps;
mod notation;
mod opening;
mod ranking;
mod results;
mod statistics;
mod table;
mod whose;
pub mod why;

pub use listing::write_runs;

use anyhow::{Result, anyhow, ensure};
use files::Names;
use opening::Opening;
use rayon::prelude::*;
use results::Results;
use std::path::{Path, PathBuf};
use subtraj_engine::message::counted;
use subtraj_formats::file;
use subtraj_harness::plan::matching;

/// The folder, in those of results and of charts, that holds the published run.
const PUBLISHED: &str = "published";

pub fn published_runs(results: &Path) -> PathBuf {
    results.join(PUBLISHED).join("runs.csv")
}

pub struct Written {
    pub page: PathBuf,
    pub warnings: Vec<String>,
    /// How the scores compare with those of the published run.
    pub agreement: Vec<String>,
    /// In the results folder, and in that of charts.
    files: Vec<PathBuf>,
    charts: Vec<PathBuf>,
}

/// Writes everything: tables and the page to `output`, and charts to `plots`. `reference` goes
/// before the experiments' own.
pub fn write(
    folder: &Path,
    output: &Path,
    plots: &Path,
    reference: Option<&str>,
) -> Result<Written> {
    let mut results = Results::load(folder, Some(&published_runs(folder)))?;
    if let Some(pattern) = reference {
        matching::reference(pattern, results.rows.iter().map(|row| &row.program))
            .map_err(|cause| anyhow!(cause))?;
        for snapshot in results.experiments.iter_mut().map(|experiment| &mut experiment.snapshot) {
            if snapshot.runs.iter().any(|listed| listed.program.is_called(pattern)) {
                snapshot.presentation.reference = Some(pattern.to_owned());
            }
        }
    }
    write_results(&results, output, plots)
}

fn write_results(results: &Results, folder: &Path, plots: &Path) -> Result<Written> {
    let mut warnings =
        Vec::from_iter(files::set_aside_foreign(&results.runs, &results.keys, folder)?);
    warnings.extend(results.warnings());
    let mut written = Vec::from(results.runs.save(&folder.join("runs"))?);
    written.extend(results.summary_for_export()?.save(&folder.join("summary"))?);

    let charts = chart::all(results)?;
    let mut names = Names::default();
    let stems = Vec::from_iter(charts.iter().map(|chart| plots.join(names.unused(&chart.name))));
    warnings.extend(charts.iter().zip(&stems).flat_map(|(chart, stem)| chart.warnings(stem)));
    let pictures = charts.par_iter().zip(&stems).map(|(chart, stem)| chart.save(stem));
    let pictures = pictures.collect::<Result<Vec<_>>>()?.concat();

    let docket = claims::Docket::of(results)?;
    let verdicts = docket.judge()?;
    let mut tables = table::all(results)?;
    tables.extend(docket.grounds(&verdicts));
    let mut names = Names::default();
    for table in &tables {
        let stem = folder.join("tables").join(names.unused(&table.name));
        written.extend(table::save(table, &stem)?);
        let foreign = String::from_iter(table::latex::foreign_characters(table));
        warnings.extend((!foreign.is_empty()).then(|| {
            format!("{}.tex has the letters {foreign}, which need a font package such as fontenc, or LuaLaTeX", stem.display())
        }));
    }
    let opening = Opening::of(results)?;
    if !verdicts.is_empty() {
        written.extend(docket.frame(&verdicts)?.save(&folder.join("verdicts"))?);
        written.push(folder.join("verdicts.md"));
        file::replace(
            &folder.join("verdicts.md"),
            docket.markdown(&verdicts, &opening.markdown()),
        )?;
    }
    let page = folder.join("report.html");
    file::replace(&page, html::page(results, &opening, &docket, &verdicts, &charts, &tables)?)?;

    let all = [&written[..], &pictures].concat();
    for folder in [folder, &folder.join("tables"), plots] {
        files::remove_outdated(&results.store, folder, &all)?;
    }
    let agreement =
        results.agreement.as_ref().map(|agreement| agreement.lines()).unwrap_or_default();
    Ok(Written { page, warnings, agreement, files: written, charts: pictures })
}

/// Reports on the store's own runs alone, and makes that the published run. Returns its size, and
/// the files in `published/` that may be of an earlier one.
pub fn publish(folder: &Path, plots: &Path, is_forced: bool) -> Result<(usize, Vec<PathBuf>)> {
    let results = Results::load(folder, None)?;
    ensure!(
        results.stale == 0,
        "the program, the data or what is asked has changed since {}; run again, or with --keep, and see `subtraj-bench why`",
        counted(results.stale, "run")
    );
    let old = published_runs(folder);
    if old.exists() && !is_forced {
        let lost =
            files::finished_only_in(&frame::Frame::read_like(&old, &results.runs)?, &results.runs)?;
        ensure!(
            lost == 0,
            "the published run has {} that this one lacks; nothing was replaced, but --force would",
            counted(lost, "result")
        );
    }
    let written = write_results(&results, folder, plots)?;
    let unknown =
        [files::publish(folder, &written.files)?, files::publish(plots, &written.charts)?];
    Ok((results.runs.height(), unknown.concat()))
}

/// A message with a full stop.
fn sentence(message: &str) -> String {
    let capital = |start: &str| {
        message
            .strip_prefix(start)
            .map(|rest| format!("{}{}{rest}.", start[..1].to_uppercase(), &start[1..]))
    };
    // A message may also begin with a file's name, whose case must stay.
    ["its ", "times ", "the "].into_iter().find_map(capital).unwrap_or(format!("{message}."))
}
