//! A map as a picture: trips in grey, and over them routes or clusters in colour.

use super::Units;
use super::drawing::{Drawing, LegendEntry};
use super::surface::Surface;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::path::Path;
use subtraj_engine::geometry::{Bounds, Point, length};
use subtraj_engine::message::counted;
use subtraj_formats::{FileError, Problem, file};
use subtraj_scene::{Align, ImageFormat, Label, Scene, text_width};
use subtraj_scene::{BLACK, RGBColor, WHITE};

const GREY: RGBColor = RGBColor(185, 185, 185);
/// The room around each frame. All lengths here are in pixels.
const MARGIN: f64 = 30.0;
const SCALE_BAR: f64 = 28.0;
const FOOTER: f64 = 46.0;
const MOST_PANELS: usize = 6;
const WIDEST_LINE: f64 = 7.0;
/// Only this many first features are numbered.
const MOST_NUMBERS: usize = 40;
/// Each feature shows at most this many of its passes.
const MOST_PASSES: usize = 40;
const BETWEEN_ARROWS: f64 = 160.0;
/// An arrow keeps this far from those of busier lines.
const AROUND_AN_ARROW: f64 = 45.0;

/// Writes `scene` in the format that the extension of `path` names.
pub fn save_picture(scene: &Scene, path: &Path) -> Result<(), FileError> {
    let unknown = || Problem::new("unknown kind of picture; use .svg or .png").in_file(path);
    let content = scene.encode(ImageFormat::of(path).ok_or_else(unknown)?);
    file::replace(path, content.map_err(|error| Problem::of(error).in_file(path))?)
}

impl Drawing<'_> {
    /// The frames take at most `side` pixels either way.
    pub fn scene(&self, side: f64) -> Scene {
        let surface = Surface::new(self.input, self.left_out, false);
        let lines: Vec<_> =
            self.features.iter().map(|feature| surface.line(&feature.line)).collect();
        let mut frames = self.frames(&lines, &surface.some_vertices());
        let hidden = frames.split_off(frames.len().min(MOST_PANELS)).len();
        let columns = frames.len().min(if frames.len() > 4 { 3 } else { 2 });
        let side = side / columns as f64;
        let extent =
            |frame: &Bounds| Point::new(frame.max.x - frame.min.x, frame.max.y - frame.min.y);
        let scale = |frame: &Bounds| {
            side / Some(extent(frame).x.max(extent(frame).y))
                .filter(|&extent| extent > 1e-200)
                .unwrap_or(1.0)
        };
        let largest = |along: fn(Point) -> f64| {
            frames.iter().map(|frame| along(extent(frame)) * scale(frame)).fold(0.0, f64::max)
        };
        let narrowest = text_width(&self.caption, 14.0).max(520.0) / columns as f64;
        let width = largest(|size| size.x).max(narrowest) + 2.0 * MARGIN;
        let height = largest(|size| size.y).max(side / 5.0) + 2.0 * MARGIN;
        let bottom = (height + SCALE_BAR) * frames.len().div_ceil(columns) as f64;
        let mut scene = Scene::new(width * columns as f64, bottom + FOOTER);
        for (index, frame) in frames.iter().enumerate() {
            let min = Point::new(
                width * (index % columns) as f64,
                (height + SCALE_BAR) * (index / columns) as f64,
            );
            let view = Bounds { min, max: Point::new(min.x + width, min.y + height) };
            let mut panel = Panel {
                scene: &mut scene,
                view,
                middle: frame.min.towards(frame.max, 0.5),
                scale: scale(frame),
            };
            panel.draw(self, surface, &lines, &self.colours(&lines, *frame));
            panel.scale_bar(Units::of(self.input), surface, frames.len() > 1);
        }
        let label = Label::new(14.0, Align::Start);
        scene.text(Point::new(MARGIN, bottom + 8.0), &self.caption, label);
        let mut next = Point::new(MARGIN, bottom + 28.0);
        for LegendEntry { text, weight, colour } in self.legend() {
            scene.line([next, next + Point::new(24.0, 0.0)], colour, WIDEST_LINE * weight);
            scene.text(next + Point::new(30.0, 0.0), &text, label);
            next.x += 48.0 + text_width(&text, 14.0);
        }
        if hidden > 0 {
            scene.text(
                next,
                &format!("The HTML map shows {} too.", counted(hidden, "other place")),
                label,
            );
        }
        scene
    }
}

/// One place of a map.
struct Panel<'a> {
    scene: &'a mut Scene,
    /// Its part of the scene.
    view: Bounds,
    /// The point of the surface that lies in its middle, and the pixels for 1 there.
    middle: Point,
    scale: f64,
}

/// Where arrows may still go.
struct Room {
    /// Each vertex of the lines, with its heading.
    vertices: RTree<GeomWithData<[f64; 2], Point>>,
    arrows: Vec<(Point, Point)>,
}

impl Room {
    fn new(lines: &[Vec<Point>]) -> Self {
        let vertex =
            |&[from, to]: &[Point; 2]| GeomWithData::new([from.x, from.y], (to - from).unit());
        let vertices = lines.iter().flat_map(|line| line.array_windows().map(vertex)).collect();
        Self { vertices: RTree::bulk_load(vertices), arrows: Vec::new() }
    }

    /// Whether an arrow would cover no crossing line and crowd no other arrow. Then its place is taken.
    fn take(&mut self, place: Point, heading: Point) -> bool {
        let mut near =
            self.vertices.locate_within_distance([place.x, place.y], (2.0 * WIDEST_LINE).powi(2));
        // That of a street's other direction may come nearer.
        let crowds = |&(other, own): &(Point, Point)| {
            other.distance(place)
                < AROUND_AN_ARROW / if own.dot(heading) < -0.9 { 3.0 } else { 1.0 }
        };
        let is_free = near.all(|other| other.data.dot(heading).abs() > 0.7)
            && !self.arrows.iter().any(crowds);
        self.arrows.extend(is_free.then_some((place, heading)));
        is_free
    }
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
        let from = line[index.saturating_sub(2)];
        let to = line[(index + 2).min(line.len() - 1)];
        let share = by / from.distance(to).max(1.0);
        Point::new(p.x - (to.y - from.y) * share, p.y + (to.x - from.x) * share)
    };
    line.iter().enumerate().map(moved).collect()
}

impl Panel<'_> {
    /// `lines` and `colours` are those of the features.
    fn draw(
        &mut self,
        drawing: &Drawing,
        surface: Surface,
        lines: &[Vec<Point>],
        colours: &[RGBColor],
    ) {
        // A few trips would be too faint in hairlines.
        let thin = if drawing.trips.len() < 100 { 1.0 } else { 0.5 };
        drawing
            .background()
            .for_each(|trip| self.trace(&self.placed(&surface.trip(trip)), GREY, thin));
        for (feature, &RGBColor(red, green, blue)) in
            drawing.features.iter().zip(colours).filter(|_| !drawing.is_network)
        {
            let [red, green, blue] = [red, green, blue].map(|channel| channel.midpoint(255));
            let shown =
                feature.passes.iter().step_by(feature.passes.len().div_ceil(MOST_PASSES).max(1));
            shown.for_each(|pass| {
                self.trace(&self.placed(&surface.pass(pass)), RGBColor(red, green, blue), 0.5)
            });
        }
        // The most popular are drawn last, and numbered first.
        let weights = drawing.weights();
        let mut order = Vec::from_iter(0..lines.len());
        order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]).then(b.cmp(&a)));
        let aside = |(line, weight): (&Vec<Point>, &f64)| {
            to_the_right(&self.placed(line), WIDEST_LINE * weight / 2.0)
        };
        let lines: Vec<_> = lines.iter().zip(&weights).map(aside).collect();
        for &index in &order {
            self.trace(&lines[index], colours[index], WIDEST_LINE * weights[index]);
        }
        let mut room = Room::new(&lines);
        for &index in order.iter().rev() {
            self.arrows(&lines[index], colours[index], WIDEST_LINE * weights[index], &mut room);
        }
        let mut badges = Vec::new();
        let numbered =
            if drawing.is_network && lines.len() > MOST_NUMBERS { 0 } else { MOST_NUMBERS };
        for (index, feature) in drawing.features.iter().enumerate().take(numbered) {
            self.number(&lines[index], feature.number, colours[index], &mut badges);
        }
    }

    /// In pixels.
    fn placed(&self, points: &[Point]) -> Vec<Point> {
        let middle = self.middle;
        let centre = self.view.min.towards(self.view.max, 0.5);
        let place = |p: &Point| {
            Point::new(
                centre.x + (p.x - middle.x) * self.scale,
                centre.y - (p.y - middle.y) * self.scale,
            )
        };
        let mut line: Vec<Point> = points.iter().map(place).collect();
        line.dedup_by(|next, kept| next.distance(*kept) < 1.5);
        line
    }

    fn is_in_view(&self, p: Point) -> bool {
        self.view.nearest_squared(p) == 0.0
    }

    /// The part of an edge that is in view.
    fn clipped(&self, from: Point, to: Point) -> Option<[Point; 2]> {
        let mut enter = 0f64;
        let mut leave = 1f64;
        let Bounds { min, max } = self.view;
        for (start, change, sides) in
            [(from.x, to.x - from.x, [min.x, max.x]), (from.y, to.y - from.y, [min.y, max.y])]
        {
            let [low, high] = sides.map(|side| (side - start) / change);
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

    /// Evenly along `line`, where there is `room`.
    fn arrows(&mut self, line: &[Point], colour: RGBColor, width: f64, room: &mut Room) {
        let length = length(line).min(1e5);
        let size = 3.0 + 0.7 * width;
        let count = if length > 6.0 * size { (length / BETWEEN_ARROWS).ceil() } else { 0.0 };
        let distances =
            (0..count as u32).map(|arrow| size + length * (f64::from(arrow) + 0.6) / count);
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
            if self.is_in_view(tip) && room.take(tip, Point::new(x, y).unit()) {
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

    /// Below the view, which gets a border if it is `one_of_several`.
    fn scale_bar(&mut self, units: Units, surface: Surface, is_one_of_several: bool) {
        let Bounds { min, max } = self.view;
        let scale = self.scale / surface.unit_at(self.middle);
        self.scene
            .rectangle([Point::new(min.x, max.y), Point::new(max.x, max.y + SCALE_BAR)], WHITE);
        if is_one_of_several {
            self.scene.line(
                [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y), min],
                GREY,
                1.0,
            );
        }
        let power = 10f64.powf((200.0 / scale).log10().floor());
        let length = [5.0 * power, 2.0 * power]
            .into_iter()
            .find(|length| length * scale <= 200.0)
            .unwrap_or(power);
        let y = max.y + SCALE_BAR / 2.0;
        let start = min.x + MARGIN;
        let end = start + length * scale;
        self.scene.line([Point::new(start, y), Point::new(end, y)], BLACK, 2.0);
        self.scene.text(
            Point::new(end + 8.0, y),
            &units.distance(length),
            Label::new(14.0, Align::Start),
        );
    }
}
