//! Grouped bar charts.

use super::axis::Axis;
use super::content::{Content, Panel};
use super::palette::{Fill, lightened};
use super::sheet::{Plot, Room, SMALL, fitted, sheet, vertical_axis, whisker};
use crate::draw::{Align, INK, Label, Scene, text_width};
use crate::geometry::Point;
use crate::harness::experiment::Metric;
use crate::harness::record::Status;
use crate::report::metric::{MEBIBYTE, rounded};
use crate::report::results::{Row, Source};
use plotters::style::{RGBColor, WHITE};

const PITCH: f64 = 17.0;
const UNFINISHED: RGBColor = RGBColor(236, 236, 236);
const BOUND: RGBColor = RGBColor(200, 30, 30);
const NARROWEST: f64 = 160.0;
const LONGEST_NAME: f64 = 250.0;
/// A bar this many times the median is broken off, or it would flatten the others.
const OUTLIER: f64 = 4.0;

fn name(content: &Content, row: &Row) -> String {
    let mark = match row.source {
        Source::Committed => " §",
        _ if !row.staleness.is_empty() => " ‡",
        _ => "",
    };
    let mark = format!("{mark}{}", if row.is_empty() { ": empty" } else { "" });
    fitted(&content.name(row), SMALL, LONGEST_NAME) + &mark
}

/// The limit at which a run was stopped, if `metric` is what it limits.
fn limit_reached(row: &Row, metric: Metric) -> Option<f64> {
    match (row.status, metric) {
        (Status::Timeout, Metric::Time | Metric::Wall) => Some(row.limits?.seconds),
        (Status::OutOfMemory, Metric::Memory) => Some(row.limits?.bytes as f64 / MEBIBYTE),
        _ => None,
    }
}

fn own_axis(panel: &Panel, metric: Metric) -> Axis {
    let mut spreads: Vec<_> = panel.rows.iter().filter_map(|row| row.spread(metric)).collect();
    spreads.sort_by(|a, b| a.median.total_cmp(&b.median));
    let middle =
        spreads.get(spreads.len() / 2).map(|spread| spread.median).filter(|&median| median > 0.0);
    spreads.retain(|spread| middle.is_none_or(|middle| spread.median <= OUTLIER * middle));
    Axis::linear(spreads.iter().map(|spread| spread.high))
}

fn notes(content: &Content, metric: Metric) -> Vec<&'static str> {
    let any = |is_so: &dyn Fn(&Row) -> bool| content.rows().any(is_so);
    let notes = [
        (metric.is_cost(), "Logarithmic axis, the same in all panels."),
        (!metric.is_cost(), "Each panel has its own axis; a broken bar shows its value."),
        (metric.is_cost() || metric == Metric::Score, "Lower is better."),
        (
            any(&|row| row.spread(metric).is_some_and(|one| one.low < one.high)),
            "Bars are medians, and whiskers span the runs.",
        ),
        (
            metric == Metric::Score && any(&|row| row.get(Metric::LowerBound).is_some()),
            "The red line is a certified lower bound. It does not bind programs whose members overlap, such as Envelope and Map-construct.",
        ),
        (any(&|row| row.is_empty()), "An empty result has no cluster."),
        (any(&|row| limit_reached(row, metric).is_some()), "A stopped run is drawn at its limit."),
        (any(&|row| !row.is_measured()), "Hollow bars were not measured in this run."),
        (
            any(&|row| row.source == Source::Committed),
            "§ The committed figure, as the profile leaves this run out.",
        ),
        (
            any(&|row| !row.staleness.is_empty()),
            "‡ Stale, kept from an earlier build, or failed when tried again.",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1).collect()
}

pub fn draw(content: &Content, metric: Metric) -> Scene {
    let extremes = |row: &Row| {
        let ends = row.spread(metric).into_iter().flat_map(|spread| [spread.low, spread.high]);
        ends.chain(limit_reached(row, metric)).collect::<Vec<_>>()
    };
    let shared = Axis::logarithmic(content.rows().flat_map(extremes));
    let most_bars = content.panels.iter().map(|panel| panel.rows.len()).max().unwrap_or(1) as f64;
    let width = (most_bars * PITCH).max(NARROWEST);
    let footer =
        content.rows().map(|row| text_width(&name(content, row), SMALL)).fold(0.0, f64::max) + 18.0;
    let (mut scene, plots) =
        sheet(content, Room { width, height: 170.0, footer, aside: 0.0 }, &notes(content, metric));
    let pitch = (width / most_bars).min(2.5 * PITCH);
    for (panel, plot) in content.panels.iter().zip(plots) {
        let own = own_axis(panel, metric);
        let axis = if metric.is_cost() { &shared } else { &own };
        vertical_axis(&mut scene, plot, axis, metric.heading());
        let start = plot.left + (width - pitch * panel.rows.len() as f64) / 2.0;
        for (slot, row) in panel.rows.iter().enumerate() {
            let bar = Bar {
                plot,
                axis,
                x: start + (slot as f64 + 0.5) * pitch,
                half_width: 0.43 * pitch,
            };
            scene.text(
                Point::new(bar.x, plot.bottom + 6.0),
                &name(content, row),
                upright(Align::End),
            );
            bar.draw(&mut scene, row, metric, content.palette.colour(row));
        }
        let bound = panel.rows.iter().find_map(|row| row.get(Metric::LowerBound));
        if let Some(bound) = bound.filter(|_| metric == Metric::Score) {
            let y = plot.at(0.0, axis.share(bound)).y;
            scene.rectangle(
                [Point::new(plot.left, y - 0.8), Point::new(plot.left + width, y + 0.8)],
                BOUND,
            );
        }
    }
    scene
}

fn upright(align: Align) -> Label {
    Label { is_upright: true, ..Label::new(SMALL, align) }
}

struct Bar<'a> {
    plot: Plot,
    axis: &'a Axis,
    x: f64,
    half_width: f64,
}

impl Bar<'_> {
    fn height_of(&self, value: f64) -> f64 {
        self.plot.at(0.0, self.axis.share(value)).y.min(self.plot.bottom - 1.0)
    }

    fn block(&self, scene: &mut Scene, top: f64, bottom: f64, inset: f64, colour: RGBColor) {
        let half = self.half_width - inset;
        scene
            .rectangle([Point::new(self.x - half, top), Point::new(self.x + half, bottom)], colour);
    }

    fn draw(&self, scene: &mut Scene, row: &Row, metric: Metric, colour: RGBColor) {
        let bottom = self.plot.bottom;
        let inscribe = |scene: &mut Scene, text: &str| {
            scene.text(Point::new(self.x, bottom - 4.0), text, upright(Align::Start))
        };
        let Some(spread) = row.spread(metric) else {
            match limit_reached(row, metric) {
                Some(limit) => {
                    self.block(scene, self.height_of(limit), bottom, 0.0, lightened(colour, 0.65))
                }
                None if row.status != Status::Ok => {
                    self.block(scene, bottom - self.plot.height, bottom, 0.0, UNFINISHED)
                }
                None => {}
            }
            return inscribe(scene, &why_none(row));
        };
        let top = self.height_of(spread.median);
        self.block(
            scene,
            top,
            bottom,
            0.0,
            if row.is_empty() { lightened(colour, 0.75) } else { colour },
        );
        match Fill::of(row) {
            Fill::Outline if bottom - top > 4.0 => {
                self.block(scene, top + 2.0, bottom - 2.0, 2.0, WHITE)
            }
            Fill::Striped if !row.is_empty() => {
                let heights = (1..).map(|stripe| bottom - 5.0 * f64::from(stripe));
                heights
                    .take_while(|&y| y > top + 2.0)
                    .for_each(|y| self.block(scene, y, y + 1.5, 0.0, WHITE));
            }
            _ => {}
        }
        if !metric.is_cost()
            && self.axis.ticks.last().is_some_and(|&end| spread.median > end * (1.0 + 1e-9))
        {
            // The value stands in a break in the bar.
            let (label, from) = (rounded(spread.median, 3), top + 12.0);
            let to = from + text_width(&label, SMALL) + 8.0;
            self.block(scene, from, to, 0.0, WHITE);
            scene.text(Point::new(self.x, from.midpoint(to)), &label, upright(Align::Middle));
        } else if spread.low < spread.high {
            whisker(scene, self.x, [spread.low, spread.high].map(|end| self.height_of(end)), INK);
        }
    }
}

/// What stands in place of a bar.
fn why_none(row: &Row) -> String {
    match (row.status, row.limits) {
        (Status::Ok, _) => "no figure".to_owned(),
        (Status::Timeout, Some(limits)) => format!("× timeout, {} s", limits.seconds),
        (Status::OutOfMemory, Some(limits)) => {
            format!("× out-of-memory, {} MiB", limits.bytes >> 20)
        }
        (status, _) => format!("× {status}"),
    }
}
