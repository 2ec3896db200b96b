//! Charts. Each has a panel for each case, and numbers its programs so that colour is never the
//! only clue.

mod axis;
mod bars;
mod palette;
mod points;
mod sheet;

use super::grouped;
use super::results::{Results, Row};
use super::table::symbol;
use crate::cli::value_name;
use crate::draw::Scene;
use crate::harness::experiment::value::{Axis, Word};
use crate::harness::experiment::{Figure, FigureKind, Metric};
use crate::harness::filter::Filter;
use crate::harness::plan::Task;
use crate::harness::record::Status;
use palette::Palette;

/// More would make a picture too large to read or to draw. The tables have the rest.
const MOST_PANELS: usize = 48;
const MOST_PROGRAMS: usize = 48;

pub struct Chart {
    pub name: String,
    pub title: String,
    pub scene: Scene,
}

/// One case.
struct Panel<'a> {
    dataset: &'a str,
    parameters: String,
    rows: Vec<&'a Row<'a>>,
}

/// What a chart shows.
struct Content<'a> {
    title: String,
    panels: Vec<Panel<'a>>,
    /// The programs' names, in the order of their numbers.
    programs: Vec<&'a str>,
    palette: &'a Palette,
    is_cut: bool,
}

impl<'a> Content<'a> {
    fn new(title: String, rows: Vec<&'a Row<'a>>, palette: &'a Palette) -> Option<Self> {
        let mut programs: Vec<&Row> = grouped(rows.iter().copied(), |row| &row.program.label)
            .iter()
            .map(|same| same[0])
            .collect();
        programs.sort_by_key(|row| row.is_recorded());
        let cases = grouped(rows, |row| row.case.to_string());
        let is_cut = cases.len() > MOST_PANELS || programs.len() > MOST_PROGRAMS;
        // A parameter that has its usual value is named only where it tells two panels apart.
        let varies = |name: &str| {
            let value = |rows: &Vec<&Row>| {
                rows[0].case.task.parameters().into_iter().find(|own| own.0 == name)
            };
            let of_datasets = grouped(&cases, |rows| &rows[0].case.dataset);
            of_datasets.iter().any(|cases| cases.iter().any(|rows| value(rows) != value(cases[0])))
        };
        let unnamed: Vec<&str> =
            ["objective", "c1", "c3"].into_iter().filter(|name| !varies(name)).collect();
        let panel = |rows: Vec<&'a Row<'a>>| {
            let named = rows[0]
                .case
                .task
                .parameters()
                .into_iter()
                .filter(|(name, _)| !unnamed.contains(name));
            let words = named.map(|(name, value)| {
                if name == "objective" {
                    format!("k-{value}")
                } else {
                    format!("{} = {value}", symbol(name))
                }
            });
            Panel {
                dataset: &rows[0].case.dataset,
                parameters: words.collect::<Vec<_>>().join(", "),
                rows,
            }
        };
        let panels: Vec<_> = cases.into_iter().take(MOST_PANELS).map(panel).collect();
        let programs = programs.iter().take(MOST_PROGRAMS).map(|row| &*row.program.label).collect();
        (!panels.is_empty()).then_some(Self { title, panels, programs, palette, is_cut })
    }

    /// A panel's rows, each with its program's place.
    fn numbered<'b>(&'b self, panel: &'b Panel) -> impl Iterator<Item = (usize, &'b Row<'b>)> {
        self.programs.iter().enumerate().filter_map(|(place, &name)| {
            Some((place, *panel.rows.iter().find(|row| row.program.label == name)?))
        })
    }
}

fn default_figure(task: Task) -> Figure {
    let result = match task {
        Task::Cluster { .. } => Metric::Score,
        Task::Longest { .. } => Metric::Length,
        Task::Largest { .. } => Metric::MaxSize,
    };
    let metric = Axis([result, Metric::Time, Metric::Memory].map(Word).into());
    Figure {
        name: None,
        title: None,
        kind: FigureKind::Bars,
        metric,
        filter: Filter::default(),
        each: Filter::default(),
    }
}

/// Every declared figure that has a run to show.
pub fn all(results: &Results, rows: &[Row]) -> Vec<Chart> {
    let (palette, mut charts) = (Palette::new(rows), Vec::new());
    for manifest in &results.manifests {
        let own: Vec<&Row> = rows
            .iter()
            .filter(|row| {
                row.case.experiment == manifest.experiment && row.status != Status::NoData
            })
            .collect();
        let Some(first) = own.first() else { continue };
        for figure in
            manifest.presentation.figures.as_deref().unwrap_or(&[default_figure(first.case.task)])
        {
            for (Word(metric), part) in
                figure.metric.0.iter().flat_map(|metric| {
                    figure.each.split().into_iter().map(move |part| (*metric, part))
                })
            {
                let values = || {
                    part.0.iter().flat_map(|(facet, values)| {
                        values.0.iter().map(move |value| (value_name(facet), &value.0))
                    })
                };
                let (against, suffix) = if figure.kind == FigureKind::Scatter {
                    (" against time", "-against-time")
                } else {
                    ("", "")
                };
                let name = format!(
                    "{}-{}{suffix}",
                    figure.name.as_ref().unwrap_or(&manifest.experiment),
                    value_name(&metric)
                );
                let name = values().fold(name, |name, (_, value)| format!("{name}-{value}"));
                let title = format!(
                    "{}: {}{against}",
                    figure.title.as_ref().unwrap_or(&manifest.experiment),
                    metric.heading()
                );
                let title = values()
                    .fold(title, |title, (facet, value)| format!("{title}, {facet} {value}"));
                let shown = own.iter().copied().filter(|row| {
                    [&figure.filter, &part].iter().all(|f| f.matches(row.case, &row.program))
                });
                let Some(content) = Content::new(title.clone(), shown.collect(), &palette) else {
                    continue;
                };
                let scene = match figure.kind {
                    FigureKind::Bars => bars::draw(&content, metric),
                    FigureKind::Scatter => points::scatter(&content, metric),
                };
                charts.push(Chart { name, title, scene });
            }
        }
    }
    charts
}

/// For each data set, the samples of the runs on its first case that has any.
pub fn memory_over_time(rows: &[Row]) -> Option<Scene> {
    let is_sampled = |row: &&Row| {
        row.first
            .and_then(|run| run.record.usage.as_ref())
            .is_some_and(|usage| usage.samples.len() > 1)
    };
    let mut sampled: Vec<&Row> = rows.iter().filter(is_sampled).collect();
    let experiment = &sampled.first()?.case.experiment;
    sampled.retain(|row| row.case.experiment == *experiment);
    sampled.sort_by_key(|row| row.case.from_middle != Default::default());
    let cases: Vec<_> =
        grouped(sampled, |row| &row.case.dataset).iter().map(|rows| rows[0].case).collect();
    let shown = rows.iter().filter(|row| cases.contains(&row.case) && !row.is_recorded());
    let palette = Palette::new(rows);
    Some(points::memory_lines(&Content::new(
        format!("{experiment}: memory over time"),
        shown.collect(),
        &palette,
    )?))
}
