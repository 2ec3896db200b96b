//! Charts with time along the bottom: a metric against it, and memory over it.

use super::Content;
use super::axis::Axis;
use super::sheet::{Plot, RULE, SMALL, horizontal_axis, sheet, vertical_axis};
use crate::draw::{Align, Label, Scene, text_width};
use crate::geometry::Point;
use crate::harness::experiment::Metric;
use crate::report::metric::MEBIBYTE;
use crate::report::results::Row;

const WIDTH: f64 = 290.0;
const FOOTER: f64 = 42.0;

pub fn scatter(content: &Content, metric: Metric) -> Scene {
    let note =
        "An axis that does not start at 0 is logarithmic. Runs that did not finish are left out."
            .to_owned();
    let (mut scene, plots) = sheet(content, WIDTH, FOOTER, vec![note]);
    let position = |row: &Row| row.get(Metric::Time).zip(row.get(metric));
    for (panel, plot) in content.panels.iter().zip(plots) {
        let positions = || panel.rows.iter().filter_map(|row| position(row));
        let (across, up) = (
            Axis::logarithmic(positions().map(|p| p.0)),
            result_axis(positions().map(|p| p.1).collect()),
        );
        horizontal_axis(&mut scene, plot, &across, Metric::Time.heading());
        vertical_axis(&mut scene, plot, &up, metric.heading());
        let mut marks = Vec::new();
        for (place, row) in content.numbered(panel) {
            let Some((time, value)) = position(row) else { continue };
            let at = plot.at(across.share(time), up.share(value));
            scene.dot(at, 4.0, content.palette.style(&row.program.label).colour);
            marks.push((place, at));
        }
        number(&mut scene, &marks, plot);
    }
    scene
}

/// Logarithmic where one far worse result would squeeze the others together.
fn result_axis(values: Vec<f64>) -> Axis {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    if least > 0.0 && values.iter().any(|&value| value > 10.0 * least) {
        Axis::logarithmic(values.into_iter())
    } else {
        Axis::linear(values.into_iter())
    }
}

pub fn memory_lines(content: &Content) -> Scene {
    let note = "Resident memory as sampled, on logarithmic axes. Runs too short for two samples are left out.".to_owned();
    let (mut scene, plots) = sheet(content, WIDTH, FOOTER, vec![note]);
    let samples = |row: &Row| {
        let samples =
            row.first.iter().flat_map(|run| &run.record.usage).flat_map(|usage| &usage.samples);
        samples
            .filter(|sample| sample.bytes > 0)
            .map(|sample| Point::new(sample.at_s.into(), sample.bytes as f64 / MEBIBYTE))
            .collect::<Vec<_>>()
    };
    for (panel, plot) in content.panels.iter().zip(plots) {
        let all = || panel.rows.iter().flat_map(|row| samples(row));
        let (across, up) =
            (Axis::logarithmic(all().map(|p| p.x)), Axis::logarithmic(all().map(|p| p.y)));
        horizontal_axis(&mut scene, plot, &across, Metric::Wall.heading());
        vertical_axis(&mut scene, plot, &up, "Memory (MiB)");
        let mut marks = Vec::new();
        for (place, row) in content.numbered(panel) {
            let mut line: Vec<_> =
                samples(row).iter().map(|p| plot.at(across.share(p.x), up.share(p.y))).collect();
            let [_, .., end] = line[..] else { continue };
            marks.push((place, end));
            line.dedup_by(|next, kept| next.distance(*kept) < 1.0);
            scene.line(line, content.palette.style(&row.program.label).colour, 1.5);
        }
        number(&mut scene, &marks, plot);
    }
    scene
}

/// Puts each program's number at the nearest place within `plot` that nothing else takes.
fn number(scene: &mut Scene, marks: &[(usize, Point)], plot: Plot) {
    let mut taken: Vec<Point> = marks.iter().map(|mark| mark.1).collect();
    for &(place, at) in marks {
        let label = (place + 1).to_string();
        let clearance = text_width(&label, SMALL).max(9.0) + 1.5;
        let around = |ring: u32| {
            let radius = clearance + 0.1 + 6.0 * f64::from(ring);
            (0..12)
                .map(move |step| (f64::from(step) * 30f64).to_radians().sin_cos())
                .map(move |(sin, cos)| Point::new(at.x + radius * cos, at.y - radius * sin))
        };
        let is_free = |spot: &Point| {
            (plot.at(0.0, 1.0).y..plot.bottom - 6.0).contains(&spot.y)
                && (plot.left + 6.0..plot.left + plot.width + 4.0).contains(&spot.x)
                && taken.iter().all(|other| other.distance(*spot) >= clearance)
        };
        let spot = (0..10).flat_map(around).find(is_free).unwrap_or(at);
        let distance = spot.distance(at);
        if distance > clearance + 1.0 {
            scene.line(
                [at.towards(spot, 4.0 / distance), spot.towards(at, 7.0 / distance)],
                RULE,
                0.5,
            );
        }
        scene.text(spot, &label, Label::new(SMALL, Align::Middle));
        taken.push(spot);
    }
}
