//! Which parts of the plane a map shows.

use super::drawing::Drawing;
use subtraj_engine::geometry::{Bounds, Point, quantile};

/// The core of a frame holds all passes but this share of them on each side.
const OUTLYING: f64 = 0.02;
/// The frame leaves out what lies farther from that core than this share of its diagonal.
const FAR_OUT: f64 = 0.5;
/// Features lie in different places if the gap between them is this many times the largest one's size.
const APART: f64 = 4.0;
/// Only this many first features decide which places get a panel.
const MOST_PLACED: usize = 500;

/// The features in one place, and their passes.
struct Place {
    features: Vec<usize>,
    popularity: usize,
}

impl Drawing<'_> {
    /// A frame for each place, the most popular first. `lines` are those of the features; without
    /// any, `vertices` are framed.
    pub(super) fn frames(&self, lines: &[Vec<Point>], vertices: &[Point]) -> Vec<Bounds> {
        let boxes: Vec<Bounds> =
            lines.iter().map(|line| Bounds::of(line.iter().copied())).collect();
        let places = if self.has_panels { self.places(&boxes) } else { Vec::new() };
        let groups = match places.len() {
            0 | 1 => vec![(0..boxes.len()).collect()],
            _ => Vec::from_iter(places.into_iter().map(|place| place.features)),
        };
        let corners = |&feature: &usize| {
            // A cluster of one member is often an outlier itself.
            let weight = self.features[feature].popularity.max(1) as f64 - 0.999;
            [(boxes[feature].min, weight), (boxes[feature].max, weight)]
        };
        let frame_of = |group: &Vec<usize>| {
            let weighted: Vec<_> =
                group.iter().flat_map(corners).filter(|corner| corner.1 > 0.0).collect();
            match weighted.iter().all(|corner| corner.0 == weighted[0].0) {
                true => frame(&Vec::from_iter(vertices.iter().map(|&point| (point, 1.0)))),
                false => frame(&weighted),
            }
        };
        groups.iter().map(frame_of).collect()
    }

    fn places(&self, boxes: &[Bounds]) -> Vec<Place> {
        let boxes = &boxes[..boxes.len().min(MOST_PLACED)];
        let gap = APART * boxes.iter().map(|own| own.diagonal()).fold(0.0, f64::max);
        let mut places = Vec::<Place>::new();
        for (feature, own) in boxes.iter().enumerate() {
            let mut place =
                Place { features: vec![feature], popularity: self.features[feature].popularity };
            let is_near = |other: &mut Place| {
                other.features.iter().any(|&other| own.gap_squared(&boxes[other]) <= gap * gap)
            };
            for near in places.extract_if(.., is_near) {
                place.features.extend(near.features);
                place.popularity += near.popularity;
            }
            places.push(place);
        }
        places.sort_by_key(|place| std::cmp::Reverse(place.popularity));
        places
    }
}

/// The box around points with weights, but for a few far out.
fn frame(weighted: &[(Point, f64)]) -> Bounds {
    let at = |share: f64| {
        let along = |axis: fn(Point) -> f64| {
            quantile(weighted.iter().map(|&(p, weight)| (axis(p), weight)).collect(), share)
                .unwrap_or(0.0)
        };
        Point::new(along(|p| p.x), along(|p| p.y))
    };
    let core = Bounds { min: at(OUTLYING), max: at(1.0 - OUTLYING) };
    let is_near = |p: &Point| core.nearest_squared(*p).sqrt() <= FAR_OUT * core.diagonal();
    Bounds::of(weighted.iter().map(|item| item.0).filter(is_near)).union(core)
}
