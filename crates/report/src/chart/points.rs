//! Charts with time along the bottom: a metric against it, and memory over it.

use super::axis::Axis;
use super::content::Content;
use super::labels::{self, Tag};
use super::sheet::{Room, horizontal_axis, sheet, vertical_axis};
use crate::results::Row;
use subtraj_engine::geometry::Point;
use subtraj_harness::metric::MEBIBYTE;
use subtraj_harness::metric::Metric;
use subtraj_scene::Scene;

fn name(content: &Content, row: &Row) -> String {
    row.notes().iter().fold(content.name(row), |name, note| format!("{name}, {note}"))
}

fn room(content: &Content) -> Room {
    let most = content.panels.iter().map(|panel| panel.rows.len()).max().unwrap_or(0);
    labels::room(content, 200.0, content.rows().map(|row| name(content, row)), most)
}

pub fn scatter(content: &Content, metric: Metric) -> Scene {
    let note =
        "An axis that does not start at 0 is logarithmic. Runs that did not finish are left out.";
    let (mut scene, plots) = sheet(content, room(content), &[note]);
    let median = |row: &Row, metric| Some(row.of_finished(metric)?.median);
    let position = |row: &Row| Some(Point::new(median(row, Metric::Time)?, median(row, metric)?));
    for (panel, plot) in content.panels.iter().zip(plots) {
        let positions = || panel.rows.iter().filter_map(|row| position(row));
        let across = Axis::logarithmic(positions().map(|p| p.x));
        let up = Axis::fitting(positions().map(|p| p.y));
        horizontal_axis(&mut scene, plot, &across, Metric::Time.heading());
        vertical_axis(&mut scene, plot, &up, metric.heading());
        let mut tags = Vec::new();
        for (row, position) in panel.rows.iter().filter_map(|row| Some((row, position(row)?))) {
            let at = plot.at(across.share(position.x), up.share(position.y));
            let colour = content.palette.colour(row);
            scene.dot(at, 4.0, colour);
            tags.push(Tag { text: name(content, row), at, colour });
        }
        labels::draw(&mut scene, plot, tags);
    }
    scene
}

/// Seconds and mebibytes.
pub fn samples(row: &Row) -> Vec<Point> {
    let samples =
        row.sample.iter().flat_map(|run| &run.record.usage).flat_map(|usage| &usage.samples);
    let taken = samples.filter(|sample| sample.bytes > 0);
    taken.map(|sample| Point::new(sample.at_s.into(), sample.bytes as f64 / MEBIBYTE)).collect()
}

pub fn memory_lines(content: &Content) -> Scene {
    let note = "Resident memory as sampled, on logarithmic axes. Runs too short for two samples are left out.";
    let (mut scene, plots) = sheet(content, room(content), &[note]);
    for (panel, plot) in content.panels.iter().zip(plots) {
        let all = || panel.rows.iter().flat_map(|row| samples(row));
        let across = Axis::logarithmic(all().map(|p| p.x));
        let up = Axis::tight(all().map(|p| p.y));
        horizontal_axis(&mut scene, plot, &across, Metric::Wall.heading());
        vertical_axis(&mut scene, plot, &up, "Memory (MiB)");
        let mut tags = Vec::new();
        for row in &panel.rows {
            let mut line: Vec<_> =
                samples(row).iter().map(|p| plot.at(across.share(p.x), up.share(p.y))).collect();
            let colour = content.palette.colour(row);
            tags.extend(line.last().map(|&at| Tag { text: name(content, row), at, colour }));
            line.dedup_by(|next, kept| next.distance(*kept) < 1.0);
            scene.line(line, colour, 1.5);
        }
        labels::draw(&mut scene, plot, tags);
    }
    scene
}
