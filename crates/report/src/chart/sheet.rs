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
const TITLE_HEIGHT: f64 = 44.0;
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
    /// The room to its right.
    pub aside: f64,
}

/// The room for each panel, in pixels.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: f64,
    pub height: f64,
    /// Below the plot and to its right.
    pub footer: f64,
    pub aside: f64,
    /// The least `width`, where the sheet has a width of its own.
    pub narrowest: f64,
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
    pub const USUAL: Self =
        Self { widest_row: 1300.0, first_gutter: 66.0, gutter: 66.0, above: 0.0 };

    fn across(self, content: &Content, room: Room) -> usize {
        let panels = content.panels.len().max(1);
        let (row, plot) = match content.width {
            Some(width) => (width - 2.0 * MARGIN - self.first_gutter + self.gutter, room.narrowest),
            None => (self.widest_row, room.width),
        };
        let most = ((row / (self.gutter + plot + room.aside)) as usize).max(1);
        panels.div_ceil(panels.div_ceil(most))
    }

    /// Of a plot. On a sheet with a width of its own, the plots share what the rest leaves.
    fn plot_width(self, content: &Content, room: Room) -> f64 {
        content.width.map_or(room.width, |width| {
            let row = width - 2.0 * MARGIN - self.first_gutter + self.gutter;
            (row / self.across(content, room) as f64 - self.gutter - room.aside).max(room.narrowest)
        })
    }

    /// Of the whole sheet.
    pub fn width(self, content: &Content, room: Room) -> f64 {
        let pitch = self.gutter + self.plot_width(content, room) + room.aside;
        let row = self.across(content, room) as f64 * pitch + self.first_gutter - self.gutter;
        match content.width {
            Some(_) => (row + 2.0 * MARGIN).round(),
            None => row.max(680.0) + 2.0 * MARGIN,
        }
    }
}

/// The lines of the title, and their size. A sheet with a width of its own has smaller type, and wraps it.
fn title(content: &Content, width: f64) -> (Vec<String>, f64) {
    match content.width {
        _ if content.is_bare => (Vec::new(), 0.0),
        Some(_) => (wrapped(&content.title, TEXT + 2.0, width - 2.0 * MARGIN), TEXT + 2.0),
        None => (vec![fitted(&content.title, 20.0, width - 3.0 * MARGIN)], 20.0),
    }
}

/// The room for the title, on a sheet of this `width`.
pub fn title_height(content: &Content, width: f64) -> f64 {
    match title(content, width).0.len() {
        0 => 0.0,
        lines => TITLE_HEIGHT + (lines - 1) as f64 * NOTE_PITCH,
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
    let across = layout.across(content, room);
    let width = layout.width(content, room);
    let room = Room { width: layout.plot_width(content, room), ..room };
    let across_pitch = layout.gutter + room.width + room.aside;
    let top = title_height(content, width) + layout.above;
    let has_headers = content.panels.iter().any(|panel| !panel.title.is_empty());
    let header = if has_headers || !content.is_bare { HEADER } else { MARGIN };
    let pitch = header + room.height + room.footer;
    let bottom = top + count.max(1).div_ceil(across) as f64 * pitch;
    let text =
        Vec::from_iter(notes.iter().copied().chain(content.notes.iter().map(String::as_str)))
            .join(" ");
    let notes = if content.is_bare {
        Vec::new()
    } else {
        wrapped(&text, SMALL + 1.0, width - 3.0 * MARGIN)
    };

    let below = if content.is_bare { 0.0 } else { notes.len() as f64 * NOTE_PITCH + MARGIN };
    let mut scene = Scene::new(width, bottom + below);
    scene.description = format!("{}. {text}", content.title);
    let (lines, size) = title(content, width);
    for (index, line) in lines.iter().enumerate() {
        let at = Point::new(MARGIN, MARGIN + 8.0 + index as f64 * NOTE_PITCH);
        scene.text(at, line, Label::new(size, Align::Start));
    }
    for (index, note) in notes.iter().enumerate() {
        let at = Point::new(MARGIN, bottom + 8.0 + index as f64 * NOTE_PITCH);
        scene.text(at, note, Label::new(SMALL + 1.0, Align::Start));
    }
    let mut plots = Vec::new();
    for (index, panel) in content.panels.iter().enumerate() {
        let plot = Plot {
            left: MARGIN + (index % across) as f64 * across_pitch + layout.first_gutter,
            bottom: top + (index / across) as f64 * pitch + header + room.height,
            width: room.width,
            height: room.height,
            aside: room.aside,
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
