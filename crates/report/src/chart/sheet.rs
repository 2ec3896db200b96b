//! What all charts share: the title, the grid of panels, their axes, and the notes.

use super::axis::{Axis, tick_label};
use super::content::Content;
use subtraj_engine::geometry::Point;
use subtraj_scene::RGBColor;
use subtraj_scene::{Align, Label, Scene, text_width};

/// The size of the type on axes. All lengths here are in pixels.
pub const SMALL: f64 = 12.0;
const TEXT: f64 = 14.0;
pub const MARGIN: f64 = 16.0;
pub const TITLE_HEIGHT: f64 = 44.0;
const NOTE_PITCH: f64 = 17.0;
/// Room above a panel for its title.
const HEADER: f64 = 46.0;
const GRID: RGBColor = RGBColor(225, 225, 225);
pub const RULE: RGBColor = RGBColor(90, 90, 90);

/// A panel's plotting area.
#[derive(Clone, Copy)]
pub struct Plot {
    pub left: f64,
    pub bottom: f64,
    pub width: f64,
    pub height: f64,
}

/// The room for each panel, in pixels.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: f64,
    pub height: f64,
    /// Below the plot and to its right.
    pub footer: f64,
    pub aside: f64,
}

/// How the panels stand on the sheet.
#[derive(Clone, Copy)]
pub struct Layout {
    pub widest_row: f64,
    /// Room left of the first panel of a row for its axis, and left of the others.
    pub first_gutter: f64,
    pub gutter: f64,
    /// Room between the title and the panels.
    pub above: f64,
}

impl Layout {
    const USUAL: Self = Self { widest_row: 1300.0, first_gutter: 66.0, gutter: 66.0, above: 0.0 };

    fn across(self, panels: usize, room: Room) -> usize {
        let most = ((self.widest_row / (self.gutter + room.width + room.aside)) as usize).max(1);
        panels.max(1).div_ceil(panels.max(1).div_ceil(most))
    }

    /// Of the whole sheet.
    pub fn width(self, panels: usize, room: Room) -> f64 {
        let row = self.across(panels, room) as f64 * (self.gutter + room.width + room.aside);
        (row + self.first_gutter - self.gutter).max(680.0) + 2.0 * MARGIN
    }
}

impl Plot {
    /// The point at these shares of the width and height.
    pub fn at(self, across: f64, up: f64) -> Point {
        Point::new(self.left + across * self.width, self.bottom - up * self.height)
    }
}

/// `text`, without its middle if it is wider than `width`. Its end often tells it from the next.
pub fn fitted(text: &str, size: f64, width: f64) -> String {
    let letters: Vec<char> = text.chars().collect();
    let keeping = |count: usize| match count < letters.len() {
        true => letters[..count / 3]
            .iter()
            .chain(&['…'])
            .chain(&letters[letters.len() - (count - count / 3)..])
            .collect(),
        false => text.to_owned(),
    };
    let mut shorter = (0..=letters.len().min(200)).rev().map(keeping);
    shorter.find(|kept: &String| text_width(kept, size) <= width).unwrap_or_default()
}

fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| text_width(&format!("{line} {word}"), size) <= width) {
            Some(line) => *line = format!("{line} {word}"),
            None => lines.push(fitted(word, size, width)),
        }
    }
    lines
}

/// Lays out a chart, and returns the plots to fill. `notes` go before the content's own.
pub fn sheet(content: &Content, room: Room, notes: &[&str]) -> (Scene, Vec<Plot>) {
    sheet_in(Layout::USUAL, content, room, notes)
}

pub fn sheet_in(
    layout: Layout,
    content: &Content,
    room: Room,
    notes: &[&str],
) -> (Scene, Vec<Plot>) {
    let count = content.panels.len();
    let across_pitch = layout.gutter + room.width + room.aside;
    let across = layout.across(count, room);
    let width = layout.width(count, room);
    let top = TITLE_HEIGHT + layout.above;
    let pitch = HEADER + room.height + room.footer;
    let bottom = top + count.max(1).div_ceil(across) as f64 * pitch;
    let notes = notes.iter().copied().chain(content.notes.iter().map(String::as_str));
    let notes = wrapped(&notes.collect::<Vec<_>>().join(" "), SMALL + 1.0, width - 3.0 * MARGIN);

    let mut scene = Scene::new(width, bottom + notes.len() as f64 * NOTE_PITCH + MARGIN);
    let title = fitted(&content.title, 20.0, width - 3.0 * MARGIN);
    scene.text(Point::new(MARGIN, MARGIN + 8.0), &title, Label::new(20.0, Align::Start));
    for (index, note) in notes.iter().enumerate() {
        let at = Point::new(MARGIN, bottom + 8.0 + index as f64 * NOTE_PITCH);
        scene.text(at, note, Label::new(SMALL + 1.0, Align::Start));
    }
    let mut plots = Vec::new();
    for (index, panel) in content.panels.iter().enumerate() {
        let plot = Plot {
            left: MARGIN + (index % across) as f64 * across_pitch + layout.first_gutter,
            bottom: top + (index / across) as f64 * pitch + HEADER + room.height,
            width: room.width,
            height: room.height,
        };
        let Point { x, y } = plot.at(0.5, 1.0);
        for (text, size, rise) in [(&panel.title, TEXT + 1.0, 31.0), (&panel.subtitle, SMALL, 14.0)]
        {
            scene.text(
                Point::new(x, y - rise),
                &fitted(text, size, room.width + 24.0),
                Label::new(size, Align::Middle),
            );
        }
        plots.push(plot);
    }
    (scene, plots)
}

pub fn vertical_axis(scene: &mut Scene, plot: Plot, axis: &Axis, heading: &str) {
    let mut widest = 0f64;
    for &tick in &axis.ticks {
        let start = plot.at(0.0, axis.share(tick));
        let label = tick_label(tick);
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

/// Marks a range between two heights.
pub fn whisker(scene: &mut Scene, x: f64, heights: [f64; 2], colour: RGBColor) {
    scene.line(heights.map(|y| Point::new(x, y)), colour, 1.0);
    for y in heights {
        scene.line([Point::new(x - 3.5, y), Point::new(x + 3.5, y)], colour, 1.0);
    }
}
