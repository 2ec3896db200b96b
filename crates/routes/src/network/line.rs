//! A line whose places are named by the distance along it, and an index of the edges of such lines.

use rustc_hash::FxHashMap;
use subtraj_engine::geometry::{Bounds, Point};

#[derive(Clone, Debug)]
pub struct Line {
    /// At least two.
    points: Vec<Point>,
    /// The distance to each from the first.
    along: Vec<f64>,
}

impl Line {
    /// There must be a point.
    pub fn new(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = Vec::from_iter(points);
        points.dedup();
        points.resize(points.len().max(2), points[0]);
        let mut along = vec![0.0];
        points
            .windows(2)
            .for_each(|pair| along.push(along[along.len() - 1] + pair[0].distance(pair[1])));
        Self { points, along }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn length(&self) -> f64 {
        self.along[self.along.len() - 1]
    }

    /// The nearer end for a place that lies beyond one.
    pub fn at(&self, place: f64) -> Point {
        let edge =
            self.along.partition_point(|&own| own <= place).clamp(1, self.along.len() - 1) - 1;
        let share =
            (place - self.along[edge]) / (self.along[edge + 1] - self.along[edge]).max(1e-300);
        match share < 1.0 {
            true => self.points[edge].towards(self.points[edge + 1], share.max(0.0)),
            false => self.points[edge + 1],
        }
    }

    /// Beyond an end it goes on as it ran over the last `run`, or over as far as it is to go on.
    pub fn continued(&self, place: f64, run: f64) -> Point {
        let end = place.clamp(0.0, self.length());
        let beyond = place - end;
        match beyond == 0.0 {
            true => self.at(end),
            false => self.at(end) + self.heading(end, run.max(beyond.abs())) * beyond,
        }
    }

    /// With a point about every `step`, each moved halfway to the middle of its neighbours.
    pub fn smoothed(&self, step: f64) -> Self {
        let steps = (self.length() / step).ceil().max(1.0);
        let at = |count: f64| self.at(self.length() * count / steps);
        let inner = (1..steps as usize)
            .map(|count| count as f64)
            .map(|count| at(count - 1.0).towards(at(count + 1.0), 0.5).towards(at(count), 0.5));
        Self::new([at(0.0)].into_iter().chain(inner).chain([at(steps)]))
    }

    /// With these ends. It bends towards them over this `run`, so that it has no kink.
    pub fn bent_to(&self, ends: [Point; 2], run: f64) -> Self {
        let last = self.points.len() - 1;
        let shifts = [ends[0] - self.points[0], ends[1] - self.points[last]];
        let run = run.min(self.length());
        let moved = |at: usize| {
            let from_ends = [self.along[at], self.length() - self.along[at]];
            let [one, other] =
                [0, 1].map(|end| shifts[end] * (1.0 - from_ends[end] / run).max(0.0));
            self.points[at] + one + other
        };
        Self::new([ends[0]].into_iter().chain((1..last).map(moved)).chain([ends[1]]))
    }

    /// Its direction from `run` before `place` to as far after it.
    pub fn heading(&self, place: f64, run: f64) -> Point {
        (self.at(place + run) - self.at(place - run)).unit()
    }

    /// Its points strictly between two places.
    pub fn inner(&self, from: f64, to: f64) -> impl Iterator<Item = Point> {
        let first = self.along.partition_point(|&own| own <= from);
        self.points[first..self.along.partition_point(|&own| own < to).max(first)].iter().copied()
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        Self::new([self.at(from)].into_iter().chain(self.inner(from, to)).chain([self.at(to)]))
    }
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub start: Point,
    /// Of length 1.
    pub heading: Point,
    pub length: f64,
    /// Its line's number, and the place of its start there.
    pub line: usize,
    pub place: f64,
}

impl Edge {
    /// How far along it `point` lies, which may be beyond its ends, and the square of its distance.
    #[inline]
    pub fn locate(&self, point: Point) -> (f64, f64) {
        let ahead = (point - self.start).dot(self.heading);
        (ahead, point.squared_distance(self.start + self.heading * ahead.clamp(0.0, self.length)))
    }
}

/// Each square cell lists the edges that come within `reach` of it, line by line.
pub struct Edges {
    reach: f64,
    cells: FxHashMap<[i64; 2], Vec<Edge>>,
}

pub fn cell(point: Point, side: f64) -> [i64; 2] {
    [point.x, point.y].map(|value| (value / side).floor() as i64)
}

impl Edges {
    pub fn new(reach: f64) -> Self {
        Self { reach, cells: FxHashMap::default() }
    }

    pub fn add(&mut self, number: usize, line: &Line) {
        for (pair, &place) in line.points.windows(2).zip(&line.along) {
            // A long edge would fill all the cells of its box.
            let parts = (pair[0].distance(pair[1]) / self.reach).ceil();
            for part in (0..parts as u32).map(f64::from) {
                let [start, end] =
                    [part, part + 1.0].map(|own| pair[0].towards(pair[1], own / parts));
                self.add_edge([start, end], number, place + pair[0].distance(start));
            }
        }
    }

    pub fn add_edge(&mut self, [start, end]: [Point; 2], line: usize, place: f64) {
        let edge =
            Edge { start, heading: (end - start).unit(), length: start.distance(end), line, place };
        let Bounds { min, max } = Bounds::of([start, end]);
        let margin = Point::new(self.reach, self.reach);
        let [low, high] = [min - margin, max + margin].map(|corner| cell(corner, self.reach));
        for x in low[0]..=high[0] {
            (low[1]..=high[1]).for_each(|y| self.cells.entry([x, y]).or_default().push(edge));
        }
    }

    /// All within reach of `point`, and some more.
    #[inline]
    pub fn near(&self, point: Point) -> &[Edge] {
        self.cells.get(&cell(point, self.reach)).map_or(&[], Vec::as_slice)
    }
}
