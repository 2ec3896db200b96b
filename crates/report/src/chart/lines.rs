//! A metric against a size or a parameter, with each line's fitted exponent.

use super::axis::{Axis, spans};
use super::content::{Content, Panel, parameters};
use super::labels::{self, Tag};
use super::sheet::{horizontal_axis, sheet, vertical_axis, whisker};
use crate::frame::Values;
use crate::results::{Results, Row, Spread};
use anyhow::Result;
use subtraj_engine::geometry::Point;
use subtraj_harness::experiment::Scale;
use subtraj_harness::metric::Metric;
use subtraj_scene::Scene;

const OF_DATA: [&str; 2] = ["vertices", "trajectories"];

fn position(row: &Row, x: &str) -> Option<f64> {
    let of_data = match x {
        "vertices" => row.vertices,
        "trajectories" => row.trajectories,
        _ => None,
    };
    row.program.axis(&row.case, x).or(of_data)
}

/// A panel for the rows that differ only in `x` and in their program.
pub fn panels<'a>(results: &Results, rows: &[&'a Row], x: &str) -> Result<Vec<Panel<'a>>> {
    let is_size = |row: &Row| row.case.axes.contains_key(x) || OF_DATA.contains(&x);
    let title = |row: &&Row| match &row.case.family {
        _ if !is_size(row) => row.case.dataset.clone(),
        Some(family) => {
            // A line follows one axis. Vertices grow with several, and go with the trajectories.
            let axes = &row.case.axes;
            let along = [x, "trajectories"].into_iter().find(|name| axes.contains_key(*name));
            let along = along.or(axes.keys().next().map(String::as_str));
            let others = axes.iter().filter(|(axis, _)| Some(axis.as_str()) != along);
            others.fold(family.clone(), |title, (axis, value)| format!("{title}, {axis} = {value}"))
        }
        None => "all data sets".to_owned(),
    };
    let subtitle = |row: &&Row| parameters(row, &[x, "c1", if is_size(row) { "c3" } else { "" }]);
    let frame = results
        .frame_of(rows, &[])?
        .with("title", Values::text(rows, title))?
        .with("subtitle", Values::text(rows, subtitle))?;
    let panel = |group: Vec<usize>| {
        let rows: Vec<&Row> = group.into_iter().map(|index| rows[index]).collect();
        Panel { title: title(&rows[0]), subtitle: subtitle(&rows[0]), rows }
    };
    Ok(frame.groups(&["title", "subtitle"])?.into_iter().map(panel).collect())
}

/// The slope of the least-squares line through the logarithms.
fn exponent(points: &[Point]) -> Option<f64> {
    let logs: Vec<Point> = points.iter().map(|p| Point::new(p.x.ln(), p.y.ln())).collect();
    let mean = logs.iter().map(|p| p.x).sum::<f64>() / logs.len() as f64;
    let covariance: f64 = logs.iter().map(|p| (p.x - mean) * p.y).sum();
    let variance: f64 = logs.iter().map(|p| (p.x - mean).powi(2)).sum();
    (variance > 1e-12).then(|| covariance / variance).filter(|slope| slope.is_finite())
}

struct Series<'a> {
    /// The first of its rows.
    row: &'a Row,
    name: String,
    points: Vec<(f64, Spread)>,
    /// Of a program that has no such axis, and so is the same all along it.
    level: Option<Spread>,
    unfinished: usize,
    /// How many of its points lack some of their runs.
    partial: usize,
}

impl Series<'_> {
    fn medians(&self) -> Vec<Point> {
        self.points.iter().map(|&(x, spread)| Point::new(x, spread.median)).collect()
    }

    fn label(&self) -> String {
        let fitted = exponent(&self.medians()).map(|slope| match self.points.len() {
            2 => format!(": exponent {slope:.2} between two dots, not a fit"),
            _ => format!(": exponent {slope:.2}"),
        });
        let remarks = [
            fitted,
            self.level.map(|_| ": has no such axis".to_owned()),
            (self.unfinished > 0).then(|| format!(", {} not drawn", self.unfinished)),
            (self.partial > 0).then(|| format!(", {} with failed runs", self.partial)),
        ];
        self.name.clone() + &String::from_iter(remarks.into_iter().flatten())
    }
}

fn lines<'a>(content: &Content, panel: &Panel<'a>, metric: Metric, x: &str) -> Vec<Series<'a>> {
    let mut lines: Vec<Series> = Vec::new();
    for &row in &panel.rows {
        let name = content.shortened(&row.program.label_without(x), &row.program);
        let place = lines.iter().position(|line| line.name == name).unwrap_or_else(|| {
            lines.push(Series {
                row,
                name,
                points: Vec::new(),
                level: None,
                unfinished: 0,
                partial: 0,
            });
            lines.len() - 1
        });
        let line = &mut lines[place];
        line.partial += usize::from(row.is_partial());
        match (position(row, x), row.of_finished(metric)) {
            (Some(x), Some(spread)) => line.points.push((x, spread)),
            (None, Some(spread)) if !OF_DATA.contains(&x) && line.level.is_none() => {
                line.level = Some(spread)
            }
            _ => line.unfinished += 1,
        }
    }
    lines.iter_mut().for_each(|line| line.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    lines
}

/// Unless a `scale` is given, both are logarithmic if either spans two powers of ten, and otherwise
/// neither is. With one of each, growth in proportion would look like a curve.
fn axes(values: [Vec<f64>; 2], scale: Option<Scale>) -> [Axis; 2] {
    let is_positive = values.iter().flatten().all(|&value| value > 0.0);
    let is_wide = values.iter().any(|own| spans(own, 100.0));
    let is_logarithmic = is_positive && scale.map_or(is_wide, |scale| scale == Scale::Log);
    values.map(|own| {
        if is_logarithmic { Axis::tight(own.into_iter()) } else { Axis::linear(own.into_iter()) }
    })
}

pub fn draw(content: &Content, metric: Metric, x: &str, scale: Option<Scale>) -> Scene {
    let all: Vec<Vec<Series>> =
        content.panels.iter().map(|panel| lines(content, panel, metric, x)).collect();
    let most = all.iter().map(Vec::len).max().unwrap_or(0);
    let room = labels::room(content, 380.0, all.iter().flatten().map(Series::label), most);
    let note = "An axis that does not start at 0 is logarithmic. Dots are medians, and whiskers span the runs. An \
        exponent is the slope of the least-squares line through the dots' logarithms. A run that did not finish is not drawn.";
    let (mut scene, plots) = sheet(content, room, &[note]);
    for (lines, plot) in all.iter().zip(plots) {
        let points = || lines.iter().flat_map(|line| &line.points);
        let spreads =
            points().map(|point| point.1).chain(lines.iter().filter_map(|line| line.level));
        let heights = Vec::from_iter(spreads.flat_map(|spread| [spread.low, spread.high]));
        let [across, up] = axes([points().map(|point| point.0).collect(), heights], scale);
        horizontal_axis(&mut scene, plot, &across, x);
        vertical_axis(&mut scene, plot, &up, metric.heading());
        let place = |x: f64, y: f64| plot.at(across.share(x), up.share(y));
        let mut tags = Vec::new();
        for line in lines {
            let colour = content.palette.colour(line.row);
            let mut dots: Vec<Point> = line.medians().iter().map(|p| place(p.x, p.y)).collect();
            for (&dot, &(x, spread)) in dots.iter().zip(&line.points) {
                scene.dot(dot, 3.0, colour);
                if spread.low < spread.high {
                    whisker(
                        &mut scene,
                        dot.x,
                        [spread.low, spread.high].map(|end| place(x, end).y),
                        colour,
                    );
                }
            }
            if let Some(level) = line.level {
                dots = [0.0, 1.0].map(|side| plot.at(side, up.share(level.median))).into();
            }
            tags.push(Tag {
                text: line.label(),
                at: dots.last().copied().unwrap_or(plot.at(1.0, 0.0)),
                colour,
            });
            scene.line(dots, colour, 1.5);
        }
        labels::draw(&mut scene, plot, tags);
    }
    scene
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponent_of_a_power_law_is_found_and_one_size_has_none() {
        let law = [1.0, 3.0, 10.0].map(|x: f64| Point::new(x, 7.0 * x.powf(1.5)));
        assert!((exponent(&law).unwrap() - 1.5).abs() < 1e-12);
        assert_eq!(exponent(&[law[1]; 2]), None);
    }
}
