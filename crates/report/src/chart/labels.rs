//! Names beside a plot, each joined to the dot or the end of the line that it names.

use super::sheet::{Plot, SMALL, fitted};
use subtraj_engine::geometry::Point;
use subtraj_scene::RGBColor;
use subtraj_scene::{Align, Label, Scene, text_width};

/// The pixels from one label to the next.
const PITCH: f64 = 14.0;
/// The pixels between the plot and its labels, where the lines to them run.
const LEADER: f64 = 22.0;
/// A label of more pixels is shortened.
const LONGEST: f64 = 480.0;

pub struct Tag {
    pub text: String,
    pub at: Point,
    pub colour: RGBColor,
}

/// The room that these names need beside a plot.
pub fn room_for(names: impl Iterator<Item = String>) -> f64 {
    names.map(|name| text_width(&name, SMALL).min(LONGEST)).fold(0.0, f64::max) + LEADER + 16.0
}

/// A plot's height, so that this many names fit beside it.
pub fn height_for(names: usize) -> f64 {
    (names as f64 * PITCH).max(230.0)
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
    for (tag, height) in tags.iter().zip(heights) {
        scene.line(
            [tag.at, Point::new(edge + 2.0, tag.at.y), Point::new(edge + LEADER - 4.0, height)],
            tag.colour,
            0.5,
        );
        scene.dot(Point::new(edge + LEADER - 3.0, height), 3.0, tag.colour);
        scene.text(
            Point::new(edge + LEADER + 3.0, height),
            &fitted(&tag.text, SMALL, LONGEST),
            Label::new(SMALL, Align::Start),
        );
    }
}
