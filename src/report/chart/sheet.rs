//! What all charts share: the title, the legend, the grid of panels and their axes.

use super::Content;
use super::axis::{Axis, tick_label};
use super::palette::{Fill, Style};
use crate::draw::{Align, Label, Scene, text_width};
use crate::geometry::Point;
use plotters::style::{RGBColor, WHITE};

pub const SMALL: f64 = 12.0;
const TEXT: f64 = 14.0;
const MARGIN: f64 = 16.0;
const LINE: f64 = 20.0;
/// Room left of a panel for its axis, and above it for its title.
const GUTTER: f64 = 66.0;
const HEADER: f64 = 46.0;
const PLOT_HEIGHT: f64 = 170.0;
const WIDEST_ROW: f64 = 1150.0;
const GRID: RGBColor = RGBColor(225, 225, 225);
pub const RULE: RGBColor = RGBColor(90, 90, 90);

/// A panel's plotting area.
#[derive(Clone, Copy)]
pub struct Plot {
    pub left: f64,
    pub bottom: f64,
    pub width: f64,
}

impl Plot {
    /// The point at these shares of the width and height.
    pub fn at(self, across: f64, up: f64) -> Point {
        Point::new(self.left + across * self.width, self.bottom - up * PLOT_HEIGHT)
    }
}

/// `text`, cut short with an ellipsis if it is wider than `width`.
fn fitted(text: &str, size: f64, width: f64) -> String {
    let mut kept: String = text.chars().take(200).collect();
    if text_width(&kept, size) <= width {
        return kept;
    }
    while text_width(&format!("{kept}…"), size) > width && kept.pop().is_some() {}
    kept + "…"
}

/// Lays out a chart, with `footer` pixels below each plot, and returns the plots to fill.
pub fn sheet(
    content: &Content,
    plot_width: f64,
    footer: f64,
    mut notes: Vec<String>,
) -> (Scene, Vec<Plot>) {
    notes.extend(
        content
            .is_cut
            .then(|| "There is too much for one chart: the tables have the rest.".to_owned()),
    );
    let count = content.panels.len();
    let most_across = ((WIDEST_ROW / (plot_width + GUTTER)) as usize).max(1);
    let rows = count.div_ceil(most_across);
    let across = count.div_ceil(rows);
    let width = (across as f64 * (plot_width + GUTTER)).max(640.0) + 2.0 * MARGIN;

    let entries: Vec<_> = (1..)
        .zip(&content.programs)
        .map(|(number, name)| fitted(&format!("{number}: {name}"), TEXT, 400.0))
        .collect();
    let mut cursor = Point::new(MARGIN, MARGIN + 2.0 * LINE);
    let place = |entry: &String| {
        let needed = 20.0 + text_width(entry, TEXT);
        if cursor.x + needed > width - MARGIN {
            cursor = Point::new(MARGIN, cursor.y + LINE);
        }
        cursor.x += needed + 22.0;
        Point::new(cursor.x - needed - 22.0, cursor.y)
    };
    let places: Vec<Point> = entries.iter().map(place).collect();
    let (top, pitch) = (cursor.y + LINE, HEADER + PLOT_HEIGHT + footer);
    let bottom = top + rows as f64 * pitch;

    let mut scene = Scene::new(width, bottom + notes.len() as f64 * 17.0 + MARGIN);
    scene.text(
        Point::new(MARGIN, MARGIN + 8.0),
        &fitted(&content.title, 20.0, width - 3.0 * MARGIN),
        Label::new(20.0, Align::Start),
    );
    for ((entry, at), name) in entries.iter().zip(places).zip(&content.programs) {
        block(
            &mut scene,
            [Point::new(at.x, at.y - 7.0), Point::new(at.x + 14.0, at.y + 7.0)],
            content.palette.style(name),
        );
        scene.text(Point::new(at.x + 20.0, at.y), entry, Label::new(TEXT, Align::Start));
    }
    for (index, note) in notes.iter().enumerate() {
        scene.text(
            Point::new(MARGIN, bottom + 8.0 + index as f64 * 17.0),
            note,
            Label::new(SMALL + 1.0, Align::Start),
        );
    }
    let plots = content.panels.iter().enumerate().map(|(index, panel)| {
        let left = MARGIN + (index % across) as f64 * (plot_width + GUTTER) + GUTTER;
        let plot = Plot {
            left,
            bottom: top + (index / across) as f64 * pitch + HEADER + PLOT_HEIGHT,
            width: plot_width,
        };
        let Point { x, y } = plot.at(0.5, 1.0);
        for (text, size, rise) in
            [(panel.dataset, TEXT + 1.0, 31.0), (&panel.parameters, SMALL, 14.0)]
        {
            scene.text(
                Point::new(x, y - rise),
                &fitted(text, size, plot_width + 24.0),
                Label::new(size, Align::Middle),
            );
        }
        plot
    });
    let plots = plots.collect();
    (scene, plots)
}

pub fn vertical_axis(scene: &mut Scene, plot: Plot, axis: &Axis, heading: &str) {
    let mut widest = 0f64;
    for &tick in &axis.ticks {
        let (start, label) = (plot.at(0.0, axis.share(tick)), tick_label(tick));
        scene.line([start, plot.at(1.0, axis.share(tick))], GRID, 0.5);
        scene.text(Point::new(start.x - 5.0, start.y), &label, Label::new(SMALL, Align::End));
        widest = widest.max(text_width(&label, SMALL));
    }
    scene.line([plot.at(0.0, 0.0), plot.at(1.0, 0.0)], RULE, 0.5);
    let middle = plot.at(0.0, 0.5);
    scene.text(
        Point::new(middle.x - widest - 16.0, middle.y),
        heading,
        Label { is_upright: true, ..Label::new(SMALL, Align::Middle) },
    );
}

pub fn horizontal_axis(scene: &mut Scene, plot: Plot, axis: &Axis, heading: &str) {
    for &tick in &axis.ticks {
        let foot = plot.at(axis.share(tick), 0.0);
        scene.line([foot, plot.at(axis.share(tick), 1.0)], GRID, 0.5);
        scene.text(
            Point::new(foot.x, foot.y + 12.0),
            &tick_label(tick),
            Label::new(SMALL, Align::Middle),
        );
    }
    scene.text(
        Point::new(plot.at(0.5, 0.0).x, plot.bottom + 28.0),
        heading,
        Label::new(SMALL, Align::Middle),
    );
}

/// A bar or a legend's swatch, from its top left to its bottom right.
pub fn block(scene: &mut Scene, [from, to]: [Point; 2], style: Style) {
    scene.rectangle([from, to], style.colour);
    match style.fill {
        Fill::Outline if to.y - from.y > 4.0 => {
            scene.rectangle(
                [Point::new(from.x + 2.0, from.y + 2.0), Point::new(to.x - 2.0, to.y - 2.0)],
                WHITE,
            );
        }
        Fill::Striped => {
            let heights = (1..).map(|stripe| to.y - 5.0 * f64::from(stripe));
            for y in heights.take_while(|&y| y > from.y + 2.0) {
                scene.rectangle([Point::new(from.x, y), Point::new(to.x, y + 1.5)], WHITE);
            }
        }
        _ => {}
    }
}
