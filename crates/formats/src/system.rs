//! Coordinate systems that a file or its user names.

use super::Problem;
use super::error::quoted;
use crate::options::as_planar;
use std::f64::consts::FRAC_PI_2;
use subtraj_engine::geometry::Point;
use subtraj_engine::message;

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY: f64 = 0.081_819_190_842_6;

#[derive(Clone, Debug, PartialEq)]
pub struct System {
    /// Such as `EPSG:3857`.
    pub name: String,
}

/// What the coordinates of a system are.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Degrees,
    /// On an ellipsoid of this eccentricity. Its units are metres only at the equator.
    Mercator(f64),
    /// Used as they are.
    Plane,
}

impl System {
    /// A bare number is EPSG's.
    pub fn named(name: &str) -> Self {
        let is_bare = name.parse::<u32>().is_ok();
        Self { name: if is_bare { format!("EPSG:{name}") } else { name.to_owned() } }
    }

    pub fn degrees() -> Self {
        Self::named("OGC:CRS84")
    }

    /// From 4000 to 20000 EPSG mixes systems of both kinds. There the `first` position tells, as no
    /// projected system has its data within 360 units of its origin.
    pub fn meaning(&self, first: Point) -> Result<Meaning, Problem> {
        let is_small = first.x.abs() <= 360.0 && first.y.abs() <= 360.0;
        let code = self.name.rsplit(|c: char| !c.is_ascii_digit()).next();
        let refusal = |why: &str| {
            let cause = format!("the system {} {why}", quoted(&self.name));
            let cure = message!["convert the data to EPSG:4326, or pass ", as_planar()];
            Err(Problem::new(cause).and(cure))
        };
        match code.and_then(|code| code.parse().ok()) {
            _ if ["CRS84", "CRS83", "CRS27", "CRS:84", "WGS84"]
                .iter()
                .any(|name| self.name.contains(name)) =>
            {
                Ok(Meaning::Degrees)
            }
            Some(4326 | 3819 | 3821 | 3824 | 3889 | 3906) => Ok(Meaning::Degrees),
            Some(3857 | 3785 | 900_913 | 102_100 | 102_113) => Ok(Meaning::Mercator(0.0)),
            Some(3395 | 54_004) => Ok(Meaning::Mercator(ECCENTRICITY)),
            Some(4978 | 4936) => refusal("counts from the Earth's centre"),
            Some(3832 | 3994 | 4087 | 32_662 | 32_663) => refusal("distorts distances"),
            Some(4000..20_000 | 104_000..105_000) if is_small => Ok(Meaning::Degrees),
            _ => Ok(Meaning::Plane),
        }
    }
}

/// The longitude and latitude of a `point` in Mercator's projection.
pub fn from_mercator(point: Point, eccentricity: f64) -> Point {
    let stretch = (point.y / EQUATORIAL_RADIUS).exp();
    // Each round gains two digits.
    let latitude = (0..8).fold(0f64, |latitude, _| {
        let sine = eccentricity * latitude.sin();
        let flattening = ((1.0 + sine) / (1.0 - sine)).powf(eccentricity / 2.0);
        2.0 * (stretch * flattening).atan() - FRAC_PI_2
    });
    Point::new((point.x / EQUATORIAL_RADIUS).to_degrees(), latitude.to_degrees())
}
