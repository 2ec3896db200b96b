//! The plane that a map is drawn on. Degrees are drawn as Mercator does, so that north is up everywhere.

use crate::Pass;
use subtraj_engine::geometry::{Point, Span};
use subtraj_formats::Input;
use subtraj_formats::projection::{MEAN_RADIUS, Mercator};

/// Data that lies mostly beyond this latitude is drawn about its own centre.
const POLAR: f64 = 80.0;
/// Where the data lies is judged on about this many vertices.
const SAMPLE: usize = 100_000;

#[derive(Clone, Copy)]
pub struct Surface<'a> {
    input: &'a Input,
    left_out: &'a [u32],
    pub mercator: Option<Mercator>,
}

impl<'a> Surface<'a> {
    /// No line goes through the vertices `left_out`. Tiles need Mercator's projection at any latitude.
    pub fn new(input: &'a Input, left_out: &'a [u32], has_tiles: bool) -> Self {
        let degrees = if input.is_geographic() {
            sample(input.original_points()).collect()
        } else {
            Vec::new()
        };
        let is_polar =
            2 * degrees.iter().filter(|point| point.y.abs() > POLAR).count() > degrees.len();
        let mercator =
            (input.is_geographic() && (has_tiles || !is_polar)).then(|| Mercator::around(&degrees));
        Self { input, left_out, mercator }
    }

    /// All vertices, before they are placed.
    fn vertices(self) -> &'a [Point] {
        if self.mercator.is_some() {
            self.input.original_points()
        } else {
            self.input.data().points()
        }
    }

    fn placed(self, points: impl Iterator<Item = Point>) -> Vec<Point> {
        points
            .map(|point| self.mercator.map_or(point, |mercator| mercator.project(point)))
            .collect()
    }

    pub fn some_vertices(self) -> Vec<Point> {
        self.placed(sample(self.vertices()))
    }

    pub fn trip(self, trip: Span) -> Vec<Point> {
        self.placed(self.vertices()[self.input.data().positions(trip)].iter().copied())
    }

    /// Of a line in the file's own coordinates.
    pub fn line(self, line: &[Point]) -> Vec<Point> {
        match self.mercator {
            Some(_) => self.placed(line.iter().copied()),
            None => self.input.projection.to_metres(line),
        }
    }

    pub fn pass(self, pass: &Pass) -> Vec<Point> {
        let between =
            if self.mercator.is_some() { Point::towards_in_degrees } else { Point::towards };
        self.placed(
            pass.line(self.input.data(), self.vertices(), self.left_out, between).into_iter(),
        )
    }

    /// The distance that 1 stands for at this place.
    pub fn unit_at(self, place: Point) -> f64 {
        self.mercator.map_or(1.0, |_| MEAN_RADIUS / place.y.cosh())
    }
}

fn sample(points: &[Point]) -> impl Iterator<Item = Point> {
    points.iter().copied().step_by(1 + points.len() / SAMPLE)
}
