//! Points and bounding boxes in the plane.

use serde::{Deserialize, Serialize};

/// A vertex in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// The first coordinate: metres east, for projected data.
    pub x: f64,
    /// The second coordinate: metres north, for projected data.
    pub y: f64,
}

impl Point {
    /// The point (x, y).
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The Euclidean distance to `other`.
    pub fn distance(self, other: Self) -> f64 {
        self.squared_distance(other).sqrt()
    }

    /// The point this `share` of the way to `other`.
    #[doc(hidden)]
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self::new(self.x + share * (other.x - self.x), self.y + share * (other.y - self.y))
    }

    /// As a vector, scaled to length 1 unless it has none.
    #[doc(hidden)]
    pub fn unit(self) -> Self {
        self * self.distance(Self::default()).max(1e-150).recip()
    }

    #[doc(hidden)]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Positive if `other` points to the left of this vector.
    #[doc(hidden)]
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// The origin if there are no `points`.
    #[doc(hidden)]
    pub fn mean(points: impl IntoIterator<Item = Self>) -> Self {
        let add = |mean: Self, (count, point)| mean.towards(point, f64::from(count).recip());
        (1u32..).zip(points).fold(Self::default(), add)
    }

    /// As [`Self::towards`] for longitude and latitude, the short way round the globe.
    #[doc(hidden)]
    pub fn towards_in_degrees(self, other: Self, share: f64) -> Self {
        let turns = ((other.x - self.x) / 360.0).round();
        let between = self.towards(Self::new(other.x - 360.0 * turns, other.y), share);
        Self::new(if between.x < -180.0 { between.x + 360.0 } else { between.x }, between.y)
    }

    /// The share of the way from `from` to `to` at which their line comes nearest to this point.
    #[doc(hidden)]
    pub fn along(self, from: Self, to: Self) -> f64 {
        let dot = (self.x - from.x) * (to.x - from.x) + (self.y - from.y) * (to.y - from.y);
        if dot == 0.0 { 0.0 } else { dot / from.squared_distance(to) }
    }

    #[inline(always)]
    #[doc(hidden)]
    pub fn squared_distance(self, other: Self) -> f64 {
        let dx = self.x - other.x;
        let dy = self.y - other.y;
        dx * dx + dy * dy
    }
}

impl From<Point> for [f64; 2] {
    fn from(Point { x, y }: Point) -> Self {
        [x, y]
    }
}

impl std::ops::Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl std::ops::Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl std::ops::Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// The largest square whose root is at most `delta`. Testing against `delta * delta` instead
/// would misjudge pairs at a distance of exactly `delta`.
pub fn squared_limit(delta: f64) -> f64 {
    let mut limit = (delta * delta).min(f64::MAX);
    while limit.sqrt() > delta {
        limit = limit.next_down();
    }
    while limit < f64::MAX && limit.next_up().sqrt() <= delta {
        limit = limit.next_up();
    }
    limit
}

/// An axis-parallel box.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

#[doc(hidden)]
impl Bounds {
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, p| all.union(Self { min: p, max: p }))
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn diagonal(self) -> f64 {
        self.min.distance(self.max)
    }

    /// Rounding is monotone, so no point of the box computes as nearer than this.
    #[inline(always)]
    pub fn nearest_squared(&self, p: Point) -> f64 {
        let dx = (self.min.x - p.x).max(p.x - self.max.x).max(0.0);
        let dy = (self.min.y - p.y).max(p.y - self.max.y).max(0.0);
        dx * dx + dy * dy
    }

    /// Likewise, no two points of the boxes compute as nearer than this.
    #[inline(always)]
    pub fn gap_squared(&self, other: &Self) -> f64 {
        let dx = (self.min.x - other.max.x).max(other.min.x - self.max.x).max(0.0);
        let dy = (self.min.y - other.max.y).max(other.min.y - self.max.y).max(0.0);
        dx * dx + dy * dy
    }

    /// Likewise, no point of the box computes as farther than this.
    #[inline(always)]
    pub fn farthest_squared(&self, p: Point) -> f64 {
        let dx = (p.x - self.min.x).max(self.max.x - p.x);
        let dy = (p.y - self.min.y).max(self.max.y - p.y);
        dx * dx + dy * dy
    }
}
