//! Names beside a plot, each joined to the dot or the end of the line that it names.

use super::content::Content;
use super::sheet::{Layout, MARGIN, Plot, Room, SMALL, fitted};
use subtraj_engine::geometry::Point;
use subtraj_scene::RGBColor;
use subtraj_scene::{Align, Label, Scene, text_width};

/// The pixels from one label to the next.
const PITCH: f64 = 14.0;
/// The pixels between the plot and its labels, where the lines to them run.
const LEADER: f64 = 22.0;
/// A label of more pixels is shortened.
const LONGEST: f64 = 480.0;

/// The pixels below a plot for its axis.
const FOOTER: f64 = 42.0;
/// The fewest pixels of a plot that has names beside it.
const NARROWEST: f64 = 170.0;

pub struct Tag {
    pub text: String,
    pub at: Point,
    pub colour: RGBColor,
}

/// The room for a plot of this usual `width`, and for up to `most` of these `names`. They stand beside it.
/// If the sheet is too narrow for that, letters stand there, and the names below.
pub fn room(
    content: &Content,
    width: f64,
    names: impl Iterator<Item = String>,
    most: usize,
) -> Room {
    let longest = names.map(|name| text_width(&name, SMALL).min(LONGEST)).fold(0.0, f64::max);
    let aside = longest + LEADER + 16.0;
    let least_height = if content.width.is_some() { 150.0 } else { 230.0 };
    let height = (most as f64 * PITCH).max(least_height);
    let beside = Room { width, height, footer: FOOTER, aside, narrowest: NARROWEST };
    let needed = 2.0 * MARGIN + Layout::USUAL.first_gutter + NARROWEST + aside;
    match content.width {
        Some(width) if width < needed => {
            let footer = FOOTER + (most as f64 + 0.5) * PITCH;
            // One plot a row leaves the names as much room as there is.
            let narrowest = (width - needed + NARROWEST + aside - LEADER).max(NARROWEST / 2.0);
            Room { aside: LEADER, footer, narrowest, ..beside }
        }
        _ => beside,
    }
}

/// Each name is as near the height of its point as the others allow.
pub fn draw(scene: &mut Scene, plot: Plot, mut tags: Vec<Tag>) {
    tags.sort_by(|a, b| a.at.y.total_cmp(&b.at.y));
    let mut heights: Vec<f64> = tags.iter().map(|tag| tag.at.y).collect();
    for index in 1..heights.len() {
        heights[index] = heights[index].max(heights[index - 1] + PITCH);
    }
    let mut lowest = plot.bottom;
    for height in heights.iter_mut().rev() {
        *height = height.min(lowest);
        lowest = *height - PITCH;
    }
    let edge = plot.left + plot.width;
    for (index, (tag, height)) in tags.iter().zip(heights).enumerate() {
        let mut name = tag.text.clone();
        if plot.aside <= LEADER {
            name = char::from(b'a' + (index % 26) as u8).to_string().repeat(1 + index / 26);
            let left = plot.left - Layout::USUAL.first_gutter;
            let at = Point::new(left, plot.bottom + FOOTER + (index as f64 + 0.5) * PITCH);
            let line =
                fitted(&format!("{name}: {}", tag.text), SMALL, edge + LEADER + MARGIN - left);
            scene.text(at, &line, Label::new(SMALL, Align::Start));
        }
        scene.line(
            [tag.at, Point::new(edge + 2.0, tag.at.y), Point::new(edge + LEADER - 4.0, height)],
            tag.colour,
            0.5,
        );
        // A dash shows the colour, since a dot would look like a measurement.
        let dash = [LEADER - 7.0, LEADER].map(|from_edge| Point::new(edge + from_edge, height));
        scene.line(dash, tag.colour, 3.0);
        scene.text(
            Point::new(edge + LEADER + 3.0, height),
            &fitted(&name, SMALL, LONGEST),
            Label::new(SMALL, Align::Start),
        );
    }
}
