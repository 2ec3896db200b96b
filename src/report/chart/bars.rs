//! Grouped bar charts.

use super::axis::Axis;
use super::sheet::{SMALL, block, sheet, vertical_axis};
use super::{Content, Panel};
use crate::draw::{Align, Label, Scene, text_width};
use crate::geometry::Point;
use crate::harness::experiment::Metric;
use crate::harness::record::Status;
use crate::report::metric::rounded;
use crate::report::results::Row;
use plotters::style::{RGBColor, WHITE};

const PITCH: f64 = 16.5;
const UNFINISHED: RGBColor = RGBColor(236, 236, 236);
const NARROWEST: f64 = 160.0;
/// A bar this many times the median is broken off, or it would flatten the others.
const OUTLIER: f64 = 4.0;

pub fn draw(content: &Content, metric: Metric) -> Scene {
    let values =
        |panel: &Panel| panel.rows.iter().filter_map(|row| row.get(metric)).collect::<Vec<_>>();
    let shared = Axis::logarithmic(content.panels.iter().flat_map(values));
    let own_axis = |panel: &Panel| {
        let mut values = values(panel);
        values.sort_by(f64::total_cmp);
        let median = values
            .get(values.len() / 2)
            .copied()
            .filter(|&median| median > 0.0)
            .unwrap_or(f64::INFINITY);
        Axis::linear(values.into_iter().filter(|&value| value <= OUTLIER * median))
    };
    let mut notes = vec![match metric {
        _ if metric.is_cost() => {
            "Logarithmic axis, the same in all panels. Lower is better.".to_owned()
        }
        Metric::Score => {
            "Each panel has its own axis; a broken bar shows its value. Lower is better.".to_owned()
        }
        _ => "Each panel has its own axis; a broken bar shows its value.".to_owned(),
    }];
    if content.panels.iter().flat_map(|panel| &panel.rows).any(|row| row.is_recorded()) {
        notes.push(
            "Hollow bars were not measured here: they come from another machine or program."
                .to_owned(),
        );
    }

    let most_bars =
        content.panels.iter().map(|panel| content.numbered(panel).count()).max().unwrap_or(1)
            as f64;
    let width = (most_bars * PITCH).max(NARROWEST);
    let (mut scene, plots) = sheet(content, width, 28.0, notes);
    let pitch = (width / most_bars).min(2.5 * PITCH);
    for (panel, plot) in content.panels.iter().zip(plots) {
        let own = own_axis(panel);
        let axis = if metric.is_cost() { &shared } else { &own };
        vertical_axis(&mut scene, plot, axis, metric.heading());
        let start = plot.left + (width - pitch * content.numbered(panel).count() as f64) / 2.0;
        for (slot, (place, row)) in content.numbered(panel).enumerate() {
            let (x, half) = (start + (slot as f64 + 0.5) * pitch, 0.43 * pitch);
            let style = content.palette.style(&row.program.label);
            let upright = |align| Label { is_upright: true, ..Label::new(SMALL, align) };
            scene.text(
                Point::new(x, plot.bottom + 11.0),
                &(place + 1).to_string(),
                Label::new(SMALL - 1.0, Align::Middle),
            );
            let Some(value) = row.get(metric) else {
                if row.status != Status::Ok {
                    scene.rectangle(
                        [
                            Point::new(x - half, plot.at(0.0, 1.0).y),
                            Point::new(x + half, plot.bottom),
                        ],
                        UNFINISHED,
                    );
                }
                scene.text(Point::new(x, plot.bottom - 4.0), &why_none(row), upright(Align::Start));
                continue;
            };
            let top = plot.at(0.0, axis.share(value)).y.min(plot.bottom - 1.0);
            block(
                &mut scene,
                [Point::new(x - half, top), Point::new(x + half, plot.bottom)],
                style,
            );
            if !metric.is_cost() && axis.ticks.last().is_some_and(|&end| value > end * (1.0 + 1e-9))
            {
                // The value stands in a break in the bar.
                let (label, from) = (rounded(value, 3), top + 12.0);
                let to = from + text_width(&label, SMALL) + 8.0;
                scene.rectangle([Point::new(x - half, from), Point::new(x + half, to)], WHITE);
                scene.text(Point::new(x, from.midpoint(to)), &label, upright(Align::Middle));
            }
        }
    }
    scene
}

/// What stands in place of a bar.
fn why_none(row: &Row) -> String {
    match (row.status, row.first.map(|run| run.record.provenance.limits)) {
        (Status::Ok, _) => "no figure".to_owned(),
        (Status::Timeout, Some(limits)) => format!("× timeout, {} s", limits.seconds),
        (Status::OutOfMemory, Some(limits)) => {
            format!("× out-of-memory, {} MiB", limits.bytes >> 20)
        }
        (status, _) => format!("× {status}"),
    }
}
