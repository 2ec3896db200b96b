//! A map of trajectories in grey, with clusters in colour.

use super::{Align, Label, Scene};
use crate::format::{FileError, Input};
use crate::geometry::Point;
use crate::search::Cluster;
use plotters::style::{BLACK, RGBColor};
use std::path::Path;

/// Okabe and Ito's colours, less yellow and black, and two of Tol's.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(136, 34, 85),
];
const GREY: RGBColor = RGBColor(200, 200, 200);
const MARGIN: f64 = 20.0;
const FOOTER: f64 = 50.0;

/// Draws the trajectories of `input` in grey, members in pale colours and centres in bold ones, to
/// an `.svg` or `.png` file. Spans that are not in the data are left out.
pub fn draw(path: impl AsRef<Path>, input: &Input, clusters: &[Cluster]) -> Result<(), FileError> {
    map(input, clusters, 900.0).save(path.as_ref())
}

/// The data takes at most `side` pixels either way.
pub fn map(input: &Input, clusters: &[Cluster], side: f64) -> Scene {
    let (data, unit) = (input.data(), if input.is_geographic() { "m" } else { "units" });
    let bounds = data.bounds();
    let (across, up) = (bounds.max.x - bounds.min.x, bounds.max.y - bounds.min.y);
    let scale = side / Some(across.max(up)).filter(|&extent| extent > 1e-200).unwrap_or(1.0);
    let mut scene =
        Scene::new((across * scale).max(440.0) + 2.0 * MARGIN, up * scale + 2.0 * MARGIN + FOOTER);
    let left = (scene.width - across * scale) / 2.0;
    let place = |p: &Point| {
        Point::new(left + (p.x - bounds.min.x) * scale, MARGIN + (bounds.max.y - p.y) * scale)
    };

    data.trajectories().for_each(|points| trace(&mut scene, points.iter().map(place), GREY, 0.5));
    let coloured = || clusters.iter().zip(COLOURS.into_iter().cycle());
    for (cluster, RGBColor(red, green, blue)) in coloured() {
        let [red, green, blue] = [red, green, blue].map(|channel| channel.midpoint(255));
        for points in cluster.members.iter().filter_map(|&member| data.get(member)) {
            trace(&mut scene, points.iter().map(place), RGBColor(red, green, blue), 0.5);
        }
    }
    let bold = if clusters.len() > 100 { 1.0 } else { 2.5 };
    for (points, colour) in
        coloured().filter_map(|(cluster, colour)| Some((data.get(cluster.centre)?, colour)))
    {
        trace(&mut scene, points.iter().map(place), colour, bold);
        scene.dot(place(&points[points.len() - 1]), 1.6 * bold, colour);
    }

    let length = 10f64.powf((200.0 / scale).log10().floor());
    let length = [5.0, 2.0]
        .map(|times| times * length)
        .into_iter()
        .find(|l| l * scale <= 200.0)
        .unwrap_or(length);
    let (y, end) = (scene.height - FOOTER + 8.0, MARGIN + length * scale);
    scene.line([Point::new(MARGIN, y), Point::new(end, y)], BLACK, 2.0);
    scene.text(
        Point::new(end + 8.0, y),
        &format!("{} {unit}", length as f32),
        Label::new(14.0, Align::Start),
    );
    let caption = match clusters.len() {
        0 => format!("{} trajectories", data.trajectory_count()),
        count => format!(
            "{} trajectories, {count} clusters. Centres are bold and end in a dot.",
            data.trajectory_count()
        ),
    };
    scene.text(Point::new(MARGIN, y + 22.0), &caption, Label::new(14.0, Align::Start));
    scene
}

/// A line without the vertices that lie too close to be seen, or a dot if that is all of them.
fn trace(scene: &mut Scene, points: impl Iterator<Item = Point>, colour: RGBColor, width: f64) {
    let mut line: Vec<Point> = points.collect();
    line.dedup_by(|next, kept| next.distance(*kept) < 1.5);
    match line[..] {
        [only] => scene.dot(only, width.max(1.0), colour),
        // plotters mitres the joints of a wide path, which makes spikes at sharp turns.
        _ if width > 0.5 => line.windows(2).for_each(|ends| scene.line(ends, colour, width)),
        _ => scene.line(line, colour, width),
    }
}
