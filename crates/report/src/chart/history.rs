//! A metric over a program's builds, with a panel for each program.

use super::axis::Axis;
use super::content::{Content, Panel};
use super::palette::Palette;
use super::sheet::{Room, SMALL, fitted, sheet, vertical_axis};
use subtraj_engine::geometry::Point;
use subtraj_harness::metric::Metric;
use subtraj_scene::RGBColor;
use subtraj_scene::{Align, Label, Scene};

const MOST_PANELS: usize = 48;
const MOST_BUILDS: usize = 60;
const PLAIN: RGBColor = RGBColor(51, 34, 136);
const MARKED: RGBColor = RGBColor(200, 30, 30);

pub struct Timeline {
    pub title: String,
    pub subtitle: String,
    pub dots: Vec<Dot>,
}

pub struct Dot {
    /// Its commit, or else its build.
    pub name: String,
    pub value: f64,
    pub is_marked: bool,
}

pub fn draw(title: &str, lines: &[Timeline], metric: Metric) -> Scene {
    let most = lines.iter().map(|line| line.dots.len()).max().unwrap_or(0);
    let mut notes = vec![
        "Builds stand in the order in which they were first run. A large red dot is a step or a drift, with its change since the last one.",
    ];
    notes.extend(
        (lines.len() > MOST_PANELS || most > MOST_BUILDS)
            .then_some("There is too much for one chart: the table has the rest."),
    );
    let panel = |line: &Timeline| Panel {
        title: line.title.clone(),
        subtitle: line.subtitle.clone(),
        rows: Vec::new(),
    };
    let content = Content {
        width: None,
        is_bare: false,
        title: title.to_owned(),
        panels: lines.iter().take(MOST_PANELS).map(panel).collect(),
        palette: &Palette::default(),
        notes: Vec::new(),
        unsaid: Default::default(),
    };
    let width = (most.min(MOST_BUILDS) as f64 * 36.0).clamp(400.0, 1200.0);
    let (mut scene, plots) = sheet(
        &content,
        Room { width, height: 200.0, footer: 100.0, aside: 0.0, narrowest: 0.0 },
        &notes,
    );
    for (line, plot) in lines.iter().zip(plots) {
        let dots = &line.dots[line.dots.len().saturating_sub(MOST_BUILDS)..];
        // The room above the highest dot is for its label.
        let axis = Axis::linear(dots.iter().map(|dot| 1.1 * dot.value));
        vertical_axis(&mut scene, plot, &axis, metric.heading());
        let at = |(place, dot): (usize, &Dot)| {
            plot.at((place as f64 + 0.5) / dots.len() as f64, axis.share(dot.value))
        };
        let points = Vec::from_iter(dots.iter().enumerate().map(at));
        scene.line(points.clone(), PLAIN, 1.5);
        let mut level = dots[0].value;
        for (dot, point) in dots.iter().zip(points) {
            let name = fitted(&dot.name, SMALL, 88.0);
            scene.text(
                Point::new(point.x, plot.bottom + 6.0),
                &name,
                Label { is_upright: true, ..Label::new(SMALL, Align::End) },
            );
            scene.dot(
                point,
                if dot.is_marked { 5.0 } else { 3.0 },
                if dot.is_marked { MARKED } else { PLAIN },
            );
            if dot.is_marked && level > 0.0 {
                let change = 100.0 * (dot.value / level - 1.0);
                let text = format!("{change:+.*}%", usize::from(change.abs() < 1.0));
                scene.text(
                    Point::new(point.x, point.y - 14f64.copysign(change)),
                    &text,
                    Label::new(SMALL, Align::Middle),
                );
            }
            level = if dot.is_marked { dot.value } else { level };
        }
    }
    scene
}
