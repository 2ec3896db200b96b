//! Charts. Every bar, dot and line has a key or a label, so colour is never the only clue.

mod axis;
mod bars;
mod content;
pub mod history;
mod labels;
mod legend;
mod lines;
mod palette;
mod points;
mod profile;
mod save;
mod sheet;

use super::results::{Experiment, Results, Row};
use anyhow::Result;
use content::Content;
use palette::Palette;
use subtraj_harness::experiment::filter::Filter;
use subtraj_harness::experiment::value::{Axis, MetricName};
use subtraj_harness::experiment::{Figure, FigureKind};
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::Kind;
use subtraj_harness::record::Status;
use subtraj_scene::{PIXELS_A_CENTIMETRE, Scene};

pub struct Chart {
    pub name: String,
    pub title: String,
    pub scene: Scene,
    /// Whether the picture lacks its title and notes, which the scene's description has.
    pub is_bare: bool,
    /// In centimetres: the width that was asked for, and the greater one that it needs.
    pub overflow: Option<[f64; 2]>,
}

/// The declared ones, or else bars of the result and the costs; and with a reference, profiles.
fn figures(experiment: &Experiment, result: Metric) -> Vec<Figure> {
    let figure = |kind, metrics: &[Metric]| Figure {
        name: None,
        title: None,
        kind,
        metric: Axis(metrics.iter().map(|metric| MetricName(metric.to_string())).collect()),
        x: None,
        filter: Filter::default(),
        each: Filter::default(),
        scale: None,
        width: None,
        bare: false,
    };
    let presentation = &experiment.snapshot.presentation;
    let metrics = [result, Metric::Time, Metric::Memory]
        .into_iter()
        .chain(Metric::all_of(&presentation.metrics));
    let usual = || vec![figure(FigureKind::Bars, &Vec::from_iter(metrics))];
    let mut figures = presentation.figures.clone().unwrap_or_else(usual);
    if presentation.reference.is_some()
        && figures.iter().all(|figure| figure.kind != FigureKind::Profile)
    {
        figures.push(figure(FigureKind::Profile, &[result, Metric::Time]));
    }
    figures
}

/// Every declared figure that has a run to show.
pub fn all(results: &Results) -> Result<Vec<Chart>> {
    let palette = Palette::new(&results.rows);
    let mut charts = Vec::new();
    for experiment in &results.experiments {
        let mut own = results.rows_of(experiment);
        own.retain(|row| row.status != Status::NoData);
        let Some(first) = own.first() else { continue };
        for figure in figures(experiment, Metric::result_of(first.case.task)) {
            for (metric, part) in
                experiment.snapshot.presentation.metrics_in(&figure.metric).into_iter().flat_map(
                    |metric| figure.each.split().into_iter().map(move |part| (metric, part)),
                )
            {
                let is_shown = |row: &&Row| {
                    [&figure.filter, &part]
                        .iter()
                        .all(|filter| filter.matches(&row.case, &row.program))
                        && (row.program.kind() != Kind::Bound
                            || metric.is_cost()
                            || metric == Metric::LowerBound)
                };
                let rows: Vec<&Row> = own.iter().copied().filter(is_shown).collect();
                if rows.iter().any(|row| !row.is_recorded()) {
                    let request = Request { experiment, figure: &figure, metric, part: &part };
                    charts.push(request.draw(results, &rows, &palette)?);
                }
            }
        }
    }
    Ok(charts)
}

/// One chart of a figure.
struct Request<'a> {
    experiment: &'a Experiment,
    figure: &'a Figure,
    metric: Metric,
    /// One value of the figure's `each`.
    part: &'a Filter,
}

impl Request<'_> {
    fn draw(&self, results: &Results, rows: &[&Row], palette: &Palette) -> Result<Chart> {
        let Self { experiment, figure, metric, part } = *self;
        let x = figure.x.as_deref().unwrap_or("vertices");
        let (in_title, in_name) = match figure.kind {
            FigureKind::Bars => (String::new(), String::new()),
            FigureKind::Scatter => (" against time".to_owned(), "-against-time".to_owned()),
            FigureKind::Line => (format!(" against {x}"), format!("-against-{x}")),
            FigureKind::Profile => (", performance profile".to_owned(), "-profile".to_owned()),
        };
        let own_name = &experiment.snapshot.experiment;
        let mut name = format!("{}-{}{in_name}", figure.name.as_ref().unwrap_or(own_name), metric);
        let mut title = format!(
            "{}: {}{in_title}",
            figure.title.as_ref().unwrap_or(own_name),
            metric.heading()
        );
        for (facet, values) in &part.0 {
            name += &format!("-{}", values.0[0].0);
            title += &format!(", {} {}", facet, values.0[0].0);
        }
        let mut content = match figure.kind {
            FigureKind::Bars | FigureKind::Scatter => {
                Content::by_case(results, rows, title.clone(), palette)
            }
            FigureKind::Line => {
                Content::new(results, lines::panels(results, rows, x)?, title.clone(), palette)
            }
            FigureKind::Profile => Content::new(
                results,
                profile::panels(results, rows, metric)?,
                title.clone(),
                palette,
            ),
        }?;
        content.notes.extend(experiment.caveats.iter().map(|caveat| super::sentence(caveat)));
        content.width = figure.width.map(|width| (width.0 * PIXELS_A_CENTIMETRE).round());
        if figure.bare {
            content.make_bare();
        }
        let scene = match figure.kind {
            FigureKind::Bars => bars::draw(results, &content, metric)?,
            FigureKind::Scatter => points::scatter(&content, metric),
            FigureKind::Line => lines::draw(&content, metric, x, figure.scale),
            FigureKind::Profile => profile::draw(results, &content, metric)?,
        };
        let asked = content.width.filter(|&width| scene.width > width);
        let overflow =
            asked.map(|width| [width, scene.width].map(|pixels| pixels / PIXELS_A_CENTIMETRE));
        Ok(Chart { name, title, scene, is_bare: figure.bare, overflow })
    }
}

/// For each data set, the samples of the runs on its first case that has any.
pub fn memory_over_time(results: &Results) -> Result<Option<Scene>> {
    let mut sampled = results.rows_where(|row| points::samples(row).len() > 1);
    let Some(experiment) = sampled.first().map(|row| &row.case.experiment) else { return Ok(None) };
    sampled.retain(|row| row.case.experiment == *experiment);
    sampled.sort_by_key(|row| row.case.from_middle != Default::default());
    let cases: Vec<_> =
        results.grouped(&sampled, &["dataset"])?.iter().map(|rows| &rows[0].case).collect();
    sampled.retain(|row| cases.contains(&&row.case));
    let title = format!("{experiment}: memory over time");
    let palette = Palette::new(&results.rows);
    Ok(Some(points::memory_lines(&Content::by_case(results, &sampled, title, &palette)?)))
}
