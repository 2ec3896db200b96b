//! An azimuthal equidistant projection of WGS 84 about the data's own centre.
//!
//! It works on vectors from the Earth's centre, so the antimeridian and the poles are no special
//! cases. Lengths at 1000 km from the centre are stretched by 0.4%.

use super::input::Notes;
use crate::geometry::Point;

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const MEAN_RADIUS: f64 = 6_371_008.8;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
const WIDEST: f64 = 1_000_000.0;

fn in_space(degrees: Point) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
        (degrees.x.to_radians().sin_cos(), degrees.y.to_radians().sin_cos());
    let normal = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [
        normal * cos_lat * cos_lon,
        normal * cos_lat * sin_lon,
        normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat,
    ]
}

/// Below the middle of the points' bounding box in space, which does not depend on their order.
fn centre(degrees: &[Point]) -> Point {
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for position in degrees.iter().map(|&point| in_space(point)) {
        low = std::array::from_fn(|axis| low[axis].min(position[axis]));
        high = std::array::from_fn(|axis| high[axis].max(position[axis]));
    }
    let [x, y, z] = std::array::from_fn(|axis| low[axis].midpoint(high[axis]));
    Point::new(
        y.atan2(x).to_degrees(),
        z.atan2((1.0 - ECCENTRICITY_SQUARED) * x.hypot(y)).to_degrees(),
    )
}

pub fn to_metres(degrees: &[Point], notes: &mut Notes) -> Vec<Point> {
    let centre = centre(degrees);
    let origin = in_space(centre);
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
        (centre.x.to_radians().sin_cos(), centre.y.to_radians().sin_cos());
    let project = |&point: &Point| {
        let position = in_space(point);
        let [x, y, z] = std::array::from_fn(|axis| position[axis] - origin[axis]);
        let east = cos_lon * y - sin_lon * x;
        let north = cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y);
        let chord = (x * x + y * y + z * z).sqrt();
        let arc = 2.0 * MEAN_RADIUS * (chord / (2.0 * MEAN_RADIUS)).min(1.0).asin();
        let flat = east.hypot(north);
        if flat > 0.0 {
            Point::new(arc * east / flat, arc * north / flat)
        } else {
            Point::new(0.0, arc)
        }
    };
    let metres: Vec<Point> = degrees.iter().map(project).collect();
    notes.say(format!(
        "longitude and latitude projected to metres about {:.4}, {:.4}",
        centre.x, centre.y
    ));
    let reach = metres.iter().map(|p| p.distance(Point::default())).fold(0.0, f64::max);
    if reach > WIDEST {
        let angle = (reach / MEAN_RADIUS).min(3.1);
        notes.warn(format!(
            "the extent is too large for one projection: vertices lie up to {:.0} km from the centre, where \
             distances are distorted by up to {:.1}%; cluster regions separately, or pass --coordinates planar",
            reach / 1000.0,
            100.0 * (angle / angle.sin() - 1.0)
        ));
    }
    metres
}

/// Mercator's projection, in metres at the middle latitude and cut where there is least data.
/// `None` unless `metres`, the azimuthal projection of `degrees`, is more distorted than that.
pub fn for_wide_data(degrees: &[Point], metres: &[Point]) -> Option<Vec<Point>> {
    let reach = metres.iter().map(|p| p.distance(Point::default())).fold(0.0, f64::max);
    let (angle, latitudes) =
        ((reach / MEAN_RADIUS).min(3.1), || degrees.iter().map(|p| p.y.abs().to_radians()));
    if reach <= 3.0 * WIDEST {
        return None;
    }
    let [low, high] = [latitudes().fold(f64::MAX, f64::min), latitudes().fold(0.0, f64::max)];
    if (low.cos() / high.cos()).sqrt() >= angle / angle.sin() {
        return None;
    }
    let mut counts = [0; 36];
    degrees.iter().for_each(|p| counts[(p.x.rem_euclid(360.0) / 10.0) as usize % 36] += 1);
    let emptiest = (0..36).min_by_key(|&band| {
        3 * counts[band] + counts[(band + 1) % 36] + counts[(band + 35) % 36]
    })?;
    let radius = MEAN_RADIUS * (latitudes().sum::<f64>() / degrees.len() as f64).cos();
    let project = |p: &Point| {
        let east = (p.x - 10.0 * emptiest as f64 - 5.0).rem_euclid(360.0).to_radians();
        Point::new(radius * east, radius * p.y.to_radians().tan().asinh())
    };
    Some(degrees.iter().map(project).collect())
}
