//! A map as a picture: trips in grey, and over them routes or clusters in colour.

use super::drawing::{Drawing, colours};
use super::{Align, Label, Scene, Units, text_width};
use crate::geometry::{Bounds, Pass, Point, length};
use plotters::style::{BLACK, RGBColor, WHITE};

const GREY: RGBColor = RGBColor(185, 185, 185);
const MARGIN: f64 = 30.0;
const FOOTER: f64 = 74.0;
const WIDEST_LINE: f64 = 7.0;
/// Only the first features are numbered, and each shows only so many passes.
const MOST_NUMBERS: usize = 40;
const MOST_PASSES: usize = 40;
const BETWEEN_ARROWS: f64 = 160.0;

impl Drawing<'_> {
    /// The frame takes at most `side` pixels either way.
    pub fn scene(&self, side: f64) -> Scene {
        let data = self.input.plane();
        let line = |pass: &Pass| pass.line(&data, data.points(), Point::towards);
        let lines: Vec<_> = self.features.iter().map(|feature| line(&feature.passes[0])).collect();
        let frame = self.frame(&lines, data.points());
        let (across, up) = (frame.max.x - frame.min.x, frame.max.y - frame.min.y);
        let scale = side / Some(across.max(up)).filter(|&extent| extent > 1e-200).unwrap_or(1.0);
        let width = (across * scale).max(text_width(&self.caption, 14.0)).max(520.0) + 2.0 * MARGIN;
        let height = (up * scale).max(side / 5.0) + 2.0 * MARGIN;
        let middle = frame.min.towards(frame.max, 0.5);
        let placed = |points: &[Point]| {
            let place = |p: &Point| {
                Point::new(
                    width / 2.0 + (p.x - middle.x) * scale,
                    height / 2.0 - (p.y - middle.y) * scale,
                )
            };
            let mut line: Vec<Point> = points.iter().map(place).collect();
            line.dedup_by(|next, kept| next.distance(*kept) < 1.5);
            line
        };
        let mut map = Map {
            scene: Scene::new(width, height + FOOTER),
            view: Bounds { min: Point::default(), max: Point::new(width, height) },
        };

        // A few trips would be too faint in hairlines.
        let thin = if self.trips.len() < 100 { 1.0 } else { 0.5 };
        self.background()
            .for_each(|trip| map.trace(&placed(data.get(trip).unwrap_or_default()), GREY, thin));
        let (colours, weights) = (colours(&lines, frame), self.weights());
        for (feature, &RGBColor(red, green, blue)) in self.features.iter().zip(&colours) {
            let [red, green, blue] = [red, green, blue].map(|channel| channel.midpoint(255));
            let shown = feature.passes.iter().step_by(feature.passes.len().div_ceil(MOST_PASSES));
            shown.for_each(|pass| map.trace(&placed(&line(pass)), RGBColor(red, green, blue), 0.5));
        }
        // The most popular are drawn last, and numbered first.
        let mut order: Vec<usize> = (0..lines.len()).collect();
        order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]).then(b.cmp(&a)));
        let lines: Vec<_> = lines
            .iter()
            .zip(&weights)
            .map(|(line, weight)| to_the_right(&placed(line), WIDEST_LINE * weight / 2.0))
            .collect();
        for &index in &order {
            map.trace(&lines[index], colours[index], WIDEST_LINE * weights[index]);
            map.arrows(&lines[index], colours[index], WIDEST_LINE * weights[index]);
        }
        let mut badges = Vec::new();
        for (index, feature) in self.features.iter().enumerate().take(MOST_NUMBERS) {
            map.number(&lines[index], feature.number, colours[index], &mut badges);
        }
        map.footer(self, scale)
    }
}

struct Map {
    scene: Scene,
    /// The part of the scene above the footer.
    view: Bounds,
}

/// The place at this `distance` along `line`.
fn along(line: &[Point], mut distance: f64) -> Option<Point> {
    let edge = line.windows(2).find(|pair| {
        distance -= pair[0].distance(pair[1]);
        distance <= 1e-6
    })?;
    Some(edge[1].towards(edge[0], -distance / edge[0].distance(edge[1]).max(1e-9)))
}

/// `line`, moved aside so that the two directions of a street both show.
fn to_the_right(line: &[Point], by: f64) -> Vec<Point> {
    let moved = |(index, p): (usize, &Point)| {
        let (from, to) = (line[index.saturating_sub(2)], line[(index + 2).min(line.len() - 1)]);
        let share = by / from.distance(to).max(1.0);
        Point::new(p.x - (to.y - from.y) * share, p.y + (to.x - from.x) * share)
    };
    line.iter().enumerate().map(moved).collect()
}

impl Map {
    fn is_in_view(&self, p: Point) -> bool {
        self.view.nearest_squared(p) == 0.0
    }

    /// The part of an edge that is in view.
    fn clipped(&self, from: Point, to: Point) -> Option<[Point; 2]> {
        let (mut enter, mut leave) = (0f64, 1f64);
        for (start, change, end) in
            [(from.x, to.x - from.x, self.view.max.x), (from.y, to.y - from.y, self.view.max.y)]
        {
            let [low, high] = [-start / change, (end - start) / change];
            (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
        }
        (enter <= leave).then(|| [enter, leave].map(|share| from.towards(to, share)))
    }

    /// A line, or a dot if it has one point.
    fn trace(&mut self, line: &[Point], colour: RGBColor, width: f64) {
        let edges: Vec<_> =
            line.windows(2).filter_map(|pair| self.clipped(pair[0], pair[1])).collect();
        if line.len() == 1 && self.is_in_view(line[0]) {
            self.scene.dot(line[0], (0.8 * width).max(0.7), colour);
        } else if width <= 1.0 {
            for run in edges.chunk_by(|a, b| a[1].distance(b[0]) < 1e-3) {
                self.scene.line(
                    Vec::from_iter([run[0][0]].into_iter().chain(run.iter().map(|edge| edge[1]))),
                    colour,
                    width,
                );
            }
        } else {
            // plotters mitres the joints of a wide path, which makes spikes at sharp turns.
            for edge in edges {
                self.scene.line(edge, colour, width);
                self.scene.dot(edge[0], width / 2.0, colour);
            }
        }
    }

    /// One at the end of `line`, and more along it.
    fn arrows(&mut self, line: &[Point], colour: RGBColor, width: f64) {
        let (length, size) = (length(line).min(1e5), 3.0 + 0.9 * width);
        let distances = (0..)
            .map(|arrow| length - BETWEEN_ARROWS * f64::from(arrow))
            .take_while(|&distance| distance > 2.0 * size);
        for distance in distances {
            let (Some(tip), Some(tail)) =
                (along(line, distance), along(line, distance - 2.0 * size))
            else {
                continue;
            };
            let [x, y] = [tip.x - tail.x, tip.y - tail.y]
                .map(|part| part / tip.distance(tail).max(1e-9) * size);
            let corners = [(0.7, 0.0), (-1.2, 0.9), (-1.2, -0.9)].map(|(ahead, aside)| {
                Point::new(tip.x + ahead * x - aside * y, tip.y + ahead * y + aside * x)
            });
            if self.is_in_view(tip) {
                self.scene.polygon(corners, colour);
            }
        }
    }

    /// A badge on `line`, where it covers none of the `others`.
    fn number(&mut self, line: &[Point], number: usize, colour: RGBColor, others: &mut Vec<Point>) {
        const RADIUS: f64 = 10.0;
        let places = [0.5, 0.35, 0.65, 0.2, 0.8, 0.05]
            .map(|share| along(line, share * length(line)).unwrap_or(line[0]));
        let is_free = |place: &Point| {
            self.is_in_view(*place)
                && others.iter().all(|other| other.distance(*place) > 2.0 * RADIUS)
        };
        if let Some(place) = places.into_iter().find(is_free) {
            self.scene.dot(place, RADIUS, colour);
            self.scene.dot(place, RADIUS - 1.8, WHITE);
            self.scene.text(place, &number.to_string(), Label::new(12.0, Align::Middle));
            others.push(place);
        }
    }

    /// The scale bar and the caption. `scale` is in pixels a unit.
    fn footer(self, drawing: &Drawing, scale: f64) -> Scene {
        let Self { mut scene, view } = self;
        scene
            .rectangle([Point::new(0.0, view.max.y), Point::new(scene.width, scene.height)], WHITE);
        let power = 10f64.powf((200.0 / scale).log10().floor());
        let length = [5.0 * power, 2.0 * power]
            .into_iter()
            .find(|length| length * scale <= 200.0)
            .unwrap_or(power);
        let (y, end, label) =
            (view.max.y + 14.0, MARGIN + length * scale, Label::new(14.0, Align::Start));
        scene.line([Point::new(MARGIN, y), Point::new(end, y)], BLACK, 2.0);
        scene.text(Point::new(end + 8.0, y), &Units::of(drawing.input).distance(length), label);
        scene.text(Point::new(MARGIN, y + 22.0), &drawing.caption, label);
        if !drawing.features.is_empty() {
            scene.text(
                Point::new(MARGIN, y + 42.0),
                "Wider lines are more popular, and arrows show the direction.",
                label,
            );
        }
        scene
    }
}
