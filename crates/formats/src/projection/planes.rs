//! Two projections of WGS 84.

use serde::{Deserialize, Serialize};
use subtraj_engine::geometry::Point;

/// The Earth's, in metres, as are those of WGS 84 below.
pub const MEAN_RADIUS: f64 = 6_371_008.8;
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// From the Earth's centre. There the antimeridian and the poles are no special cases.
pub fn in_space(degrees: Point) -> [f64; 3] {
    let (sin_lon, cos_lon) = degrees.x.to_radians().sin_cos();
    let (sin_lat, cos_lat) = degrees.y.to_radians().sin_cos();
    let normal = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [
        normal * cos_lat * cos_lon,
        normal * cos_lat * sin_lon,
        normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat,
    ]
}

/// The distance over the ground between two positions in space.
pub fn arc(from: [f64; 3], to: [f64; 3]) -> f64 {
    let [x, y, z] = std::array::from_fn(|axis| to[axis] - from[axis]);
    let chord = (x * x + y * y + z * z).sqrt();
    2.0 * MEAN_RADIUS * (chord / (2.0 * MEAN_RADIUS)).min(1.0).asin()
}

/// In metres, between two longitudes and latitudes.
pub fn ground_distance(from: Point, to: Point) -> f64 {
    arc(in_space(from), in_space(to))
}

/// In metres, no less than [`ground_distance`], and far cheaper.
#[inline]
pub fn at_most_apart(from: Point, to: Point) -> f64 {
    /// No degree of longitude or latitude has more metres.
    const LONGEST_DEGREE: f64 = 112_000.0;
    LONGEST_DEGREE * ((from.x - to.x).abs() + (from.y - to.y).abs())
}

/// The azimuthal equidistant projection. At 1000 km from its centre it stretches by 0.4%.
#[derive(Debug, Serialize, Deserialize)]
pub struct Azimuthal {
    pub centre: Point,
    origin: [f64; 3],
    /// The sine and the cosine of the centre's longitude, and of its latitude.
    longitude: (f64, f64),
    latitude: (f64, f64),
}

impl Azimuthal {
    /// About the place that lies below, or above, a position in space.
    pub fn below([x, y, z]: [f64; 3]) -> Self {
        let latitude = z.atan2((1.0 - ECCENTRICITY_SQUARED) * x.hypot(y));
        let centre = Point::new(y.atan2(x).to_degrees(), latitude.to_degrees());
        let [longitude, latitude] = [centre.x, centre.y].map(|angle| angle.to_radians().sin_cos());
        Self { centre, origin: in_space(centre), longitude, latitude }
    }

    pub fn project(&self, degrees: Point) -> Point {
        let position = in_space(degrees);
        let (sin_lon, cos_lon) = self.longitude;
        let (sin_lat, cos_lat) = self.latitude;
        let [x, y, z] = std::array::from_fn(|axis| position[axis] - self.origin[axis]);
        let east = cos_lon * y - sin_lon * x;
        let north = cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y);
        let arc = arc(self.origin, position);
        let flat = east.hypot(north);
        if flat > 0.0 {
            Point::new(arc * east / flat, arc * north / flat)
        } else {
            Point::new(0.0, arc)
        }
    }

    /// Undoes [`Self::project`]: on a sphere, and then by correcting for what that misses.
    pub fn degrees(&self, metres: Point) -> Point {
        let (sin_lon, cos_lon) = self.longitude;
        let (sin_lat, cos_lat) = self.latitude;
        let on_sphere = |p: Point| {
            let (sin, up) = (p.x.hypot(p.y) / MEAN_RADIUS).sin_cos();
            let Point { x: east, y: north } = p.unit() * sin;
            let outward = cos_lat * up - sin_lat * north;
            let [x, y] = [cos_lon * outward - sin_lon * east, sin_lon * outward + cos_lon * east];
            let z = sin_lat * up + cos_lat * north;
            Point::new(y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees())
        };
        on_sphere((0..5).fold(metres, |aim, _| aim + metres - self.project(on_sphere(aim))))
    }

    pub fn distortion(&self, degrees: Point) -> f64 {
        let angle = (arc(self.origin, in_space(degrees)) / MEAN_RADIUS).clamp(1e-9, 3.1);
        angle / angle.sin() - 1.0
    }
}

/// Mercator's projection of a sphere of radius 1, as map tiles have it. North is up everywhere.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Mercator {
    /// The longitude at which the map is cut.
    west: f64,
}

impl Mercator {
    /// Cut as far from `degrees` as can be.
    pub fn around(degrees: &[Point]) -> Self {
        /// A map is cut at the emptiest of this many bands of longitude.
        const BANDS: usize = 36;
        let mut counts = [0.0; BANDS];
        let width = 360.0 / BANDS as f64;
        degrees
            .iter()
            .for_each(|p| counts[(p.x.rem_euclid(360.0) / width) as usize % BANDS] += 1.0);
        let crowd = |band: usize| -> f64 {
            let away = |other: usize| band.abs_diff(other).min(BANDS - band.abs_diff(other)) as f64;
            (0..BANDS).map(|other| counts[other] / (1.0 + away(other)).powi(3)).sum()
        };
        let emptiest = (0..BANDS).min_by(|&a, &b| crowd(a).total_cmp(&crowd(b))).unwrap_or(0);
        Self { west: (emptiest as f64 + 0.5) * width - 360.0 }
    }

    pub fn project(self, degrees: Point) -> Point {
        let east = self.west + (degrees.x - self.west).rem_euclid(360.0);
        Point::new(east.to_radians(), degrees.y.clamp(-89.9, 89.9).to_radians().tan().asinh())
    }

    /// Undoes [`Self::project`].
    pub fn degrees(place: Point) -> Point {
        let longitude = (place.x.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
        Point::new(longitude, place.y.sinh().atan().to_degrees())
    }
}
