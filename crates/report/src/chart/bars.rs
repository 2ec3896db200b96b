//! Grouped bar charts.

use super::axis::{Axis, tick_label};
use super::content::{Content, Panel};
use super::legend::{Block, Legend};
use super::palette::{Fill, lightened};
use super::sheet::{
    Layout, MARGIN, Plot, Room, SMALL, sheet_in, title_height, vertical_axis, whisker,
};
use crate::notation::{rounded, symbol};
use crate::results::{Results, Row, Source};
use anyhow::Result;
use subtraj_engine::geometry::Point;
use subtraj_harness::metric::Metric;
use subtraj_harness::metric::{Better, MEBIBYTE};
use subtraj_harness::record::Status;
use subtraj_scene::{Align, INK, Label, Scene, text_width};
use subtraj_scene::{RGBColor, WHITE};

/// The most pixels from one bar to the next.
const WIDEST_PITCH: f64 = 42.0;
/// The height of a panel, in pixels.
const HEIGHT: f64 = 180.0;
/// A row of panels takes at most this many pixels, so that text stays legible when it is scaled to a
/// README or a printed page.
const WIDEST_ROW: f64 = 900.0;
const UNFINISHED: RGBColor = RGBColor(236, 236, 236);
const BOUND: RGBColor = RGBColor(200, 30, 30);
/// The least width of a panel, in pixels.
const NARROWEST: f64 = 160.0;
/// The same on a sheet with a width of its own.
const NARROWEST_ON_PAPER: f64 = 100.0;
/// A bar this many times the median is broken off, or it would flatten the others.
const OUTLIER: f64 = 4.0;

/// What goes below the key of a bar that is not as the others.
fn mark(row: &Row) -> &'static str {
    match row.source {
        Source::Committed => "§",
        _ if !row.staleness.is_empty() => "‡",
        _ => "",
    }
}

fn bound(panel: &Panel, metric: Metric) -> Option<f64> {
    panel
        .rows
        .iter()
        .find_map(|row| row.get(Metric::LowerBound))
        .filter(|_| metric == Metric::Score)
}

/// The limit at which a run was stopped, if `metric` is what it limits.
fn limit_reached(row: &Row, metric: Metric) -> Option<f64> {
    match (row.status, metric) {
        _ if row.is_partial() => None,
        (Status::Timeout, Metric::Time | Metric::Wall) => Some(row.limits?.seconds),
        (Status::OutOfMemory, Metric::Memory) => Some(row.limits?.bytes as f64 / MEBIBYTE),
        _ => None,
    }
}

fn own_axis(panel: &Panel, metric: Metric) -> Axis {
    let mut spreads: Vec<_> = panel.rows.iter().filter_map(|row| row.of_finished(metric)).collect();
    spreads.sort_by(|a, b| a.median.total_cmp(&b.median));
    let middle =
        spreads.get(spreads.len() / 2).map(|spread| spread.median).filter(|&median| median > 0.0);
    spreads.retain(|spread| middle.is_none_or(|middle| spread.median <= OUTLIER * middle));
    Axis::linear(spreads.iter().map(|spread| spread.high))
}

fn notes(content: &Content, metric: Metric) -> Vec<&'static str> {
    let any = |is_so: &dyn Fn(&Row) -> bool| content.rows().any(is_so);
    let bounds = content.panels.iter().filter_map(|panel| bound(panel, metric)).count();
    let notes = [
        (metric.is_cost(), "Logarithmic axis, the same in all panels."),
        (!metric.is_cost(), "Each panel has its own axis; a broken bar shows its value."),
        (metric.better() == Better::Lower, "Lower is better."),
        (metric.better() == Better::Higher, "Higher is better."),
        (
            any(&|row| row.of_finished(metric).is_some_and(|one| one.low < one.high)),
            "Bars are medians, and whiskers span the runs.",
        ),
        (
            bounds > 0,
            "The red line is a certified lower bound, for programs whose members do not overlap.",
        ),
        (
            bounds > 0 && bounds < content.panels.len(),
            "A panel has none unless lower-bound, a long run of its own, was run on its case.",
        ),
        (any(&|row| row.is_empty()), "An empty result has no cluster."),
        (any(&|row| limit_reached(row, metric).is_some()), "A stopped run is drawn at its limit."),
        (any(&|row| !row.is_measured()), "Hollow bars were not measured in this run."),
        (
            any(&|row| row.source == Source::Committed),
            "§\u{a0}The committed figure, as the profile leaves this run out.",
        ),
        (
            any(&|row| !row.staleness.is_empty()),
            "‡\u{a0}Stale, kept from an earlier build, not observed, or failed when tried again.",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1).collect()
}

pub fn draw(results: &Results, content: &Content, metric: Metric) -> Result<Scene> {
    let extremes = |row: &Row| {
        let ends = row.of_finished(metric).into_iter().flat_map(|spread| [spread.low, spread.high]);
        ends.chain(limit_reached(row, metric)).collect::<Vec<_>>()
    };
    let axis_of = |panel: &Panel| match metric.is_cost() {
        true => Axis::logarithmic(content.rows().flat_map(extremes)),
        false => own_axis(panel, metric),
    };
    let axes = Vec::from_iter(content.panels.iter().map(axis_of));
    let ticks = axes.iter().flat_map(|axis| &axis.ticks);
    let gutter = ticks.map(|&tick| text_width(&tick_label(tick), SMALL)).fold(0.0, f64::max) + 18.0;

    let legend = Legend::new(content, &content.programs(results)?);
    let most_bars = content.panels.iter().map(|panel| panel.rows.len()).max().unwrap_or(1) as f64;
    // A single panel has the sheet to itself.
    let narrowest =
        if content.panels.len() == 1 { (most_bars * WIDEST_PITCH).min(600.0) } else { 0.0 };
    let width = (most_bars * legend.pitch).max(NARROWEST).max(narrowest);
    let has_marks = content.rows().any(|row| !mark(row).is_empty());
    let room = Room {
        width,
        height: HEIGHT,
        footer: if has_marks { 52.0 } else { 38.0 },
        aside: 0.0,
        narrowest: (most_bars * legend.pitch).max(NARROWEST_ON_PAPER),
    };
    let layout = Layout { widest_row: WIDEST_ROW, first_gutter: gutter + 10.0, gutter, above: 0.0 };
    let text_width = layout.width(content, room) - 2.0 * MARGIN;
    let layout = Layout { above: legend.height(text_width), ..layout };
    let (mut scene, plots) = sheet_in(layout, content, room, &notes(content, metric));
    let corner = Point::new(MARGIN, title_height(content, scene.width) + 4.0);
    legend.draw(&mut scene, content, corner, text_width);

    let width = plots.first().map_or(width, |plot| plot.width);
    let pitch = (width / most_bars).min(WIDEST_PITCH);
    let first_left = plots.first().map(|plot| plot.left);
    for ((panel, plot), axis) in content.panels.iter().zip(plots).zip(&axes) {
        vertical_axis(
            &mut scene,
            plot,
            axis,
            if Some(plot.left) == first_left { metric.heading() } else { "" },
        );
        let start = plot.left + (width - pitch * panel.rows.len() as f64) / 2.0;
        let bar = |slot: usize| Bar {
            plot,
            axis,
            x: start + (slot as f64 + 0.5) * pitch,
            half_width: 0.43 * pitch,
        };
        let bars =
            Vec::from_iter(panel.rows.iter().enumerate().map(|(slot, &row)| (row, bar(slot))));
        let below = |scene: &mut Scene, x: f64, drop: f64, text: &str| {
            scene.text(Point::new(x, plot.bottom + drop), text, Label::new(SMALL, Align::Middle))
        };
        for (row, bar) in &bars {
            below(&mut scene, bar.x, 10.0, legend.key(row));
            below(
                &mut scene,
                bar.x,
                if parameter_of(row).is_some() { 42.0 } else { 25.0 },
                mark(row),
            );
            bar.draw(&mut scene, row, metric, content.palette.colour(row));
        }
        for run in bars.chunk_by(|a, b| parameter_of(a.0) == parameter_of(b.0)) {
            let (Some(name), ends) = (parameter_of(run[0].0), [run[0].1.x, run[run.len() - 1].1.x])
            else {
                continue;
            };
            let y = plot.bottom + 19.0;
            scene.line(
                [Point::new(ends[0] - 0.4 * pitch, y), Point::new(ends[1] + 0.4 * pitch, y)],
                INK,
                0.5,
            );
            below(&mut scene, ends[0].midpoint(ends[1]), 27.0, name);
        }
        if let Some(bound) = bound(panel, metric) {
            let y = plot.at(0.0, axis.share(bound)).y;
            scene.rectangle(
                [Point::new(plot.left, y - 0.8), Point::new(plot.left + width, y + 0.8)],
                BOUND,
            );
        }
    }
    Ok(scene)
}

/// ℓ or m, if that is what the bar's key is.
fn parameter_of(row: &Row) -> Option<&'static str> {
    let algorithm = row.program.algorithm().filter(|own| own.parameter.is_some())?;
    Some(symbol(algorithm.method.entry().parameter?.setting().name()))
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

    fn block(&self, top: f64, bottom: f64) -> Block {
        Block { x: self.x, half_width: self.half_width, top, bottom }
    }

    fn draw(&self, scene: &mut Scene, row: &Row, metric: Metric, colour: RGBColor) {
        let bottom = self.plot.bottom;
        let inscribe = |scene: &mut Scene, text: &str| {
            scene.text(Point::new(self.x, bottom - 4.0), text, upright(Align::Start))
        };
        let Some(spread) = row.of_finished(metric) else {
            match limit_reached(row, metric) {
                Some(limit) => {
                    self.block(self.height_of(limit), bottom).paint(scene, lightened(colour, 0.65))
                }
                None if row.status != Status::Ok => {
                    self.block(bottom - self.plot.height, bottom).paint(scene, UNFINISHED)
                }
                None => {}
            }
            return inscribe(scene, &why_none(row));
        };
        let top = self.height_of(spread.median);
        if row.is_empty() {
            self.block(top, bottom).paint(scene, lightened(colour, 0.75));
            scene.text(
                Point::new(self.x, top.midpoint(bottom).min(bottom - 22.0)),
                "empty",
                upright(Align::Middle),
            );
        } else if row.is_partial() {
            self.block(top, bottom).paint(scene, lightened(colour, 0.65));
            inscribe(scene, &format!("{} of {} finished", row.finished, row.runs));
        } else {
            self.block(top, bottom).fill(scene, colour, Fill::of(row));
        }
        if !metric.is_cost()
            && self.axis.ticks.last().is_some_and(|&end| spread.median > end * (1.0 + 1e-9))
        {
            // The value stands in a break in the bar.
            let label = rounded(spread.median, 3);
            let from = top + 12.0;
            let to = from + text_width(&label, SMALL) + 8.0;
            self.block(from, to).paint(scene, WHITE);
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
