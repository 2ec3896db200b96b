//! Degrees to metres. Each of the data's `regions` has a plane of its own, so that distances within it
//! are true, and the planes are laid out roughly as the regions lie.

mod planes;
mod regions;

pub use planes::{MEAN_RADIUS, Mercator, ground_distance};

use super::notes::Notes;
use crate::geometry::{Bounds, Point, quantile};
use planes::{Azimuthal, in_space};

/// Distances that are off by no more than this share count as true.
const TOLERANCE: f64 = 0.005;
/// A plane is chosen on about this many vertices.
const SAMPLE: usize = 20_000;
/// In the layout, regions are at least this many metres apart.
const CLEARANCE: f64 = 50_000.0;

enum Plane {
    Azimuthal(Azimuthal),
    /// True at the latitude of this cosine.
    Mercator(Mercator, f64),
}

impl Plane {
    fn project(&self, degrees: Point) -> Point {
        match self {
            Self::Azimuthal(plane) => plane.project(degrees),
            Self::Mercator(plane, cosine) => {
                Point::default().towards(plane.project(degrees), MEAN_RADIUS * cosine)
            }
        }
    }

    /// The share by which distances at this place may be off.
    fn distortion(&self, degrees: Point) -> f64 {
        match self {
            Self::Azimuthal(plane) => plane.distortion(degrees),
            Self::Mercator(_, cosine) => {
                (cosine / degrees.y.to_radians().cos()).ln().abs().exp_m1()
            }
        }
    }
}

struct Region {
    vertices: usize,
    sample: Vec<Point>,
    /// The corners of its box in space.
    low: [f64; 3],
    high: [f64; 3],
}

impl Region {
    fn all(degrees: &[Point], labels: &[u32]) -> Vec<Self> {
        let (mut regions, stride) = (Vec::new(), 1 + degrees.len() / SAMPLE);
        for (&point, &label) in degrees.iter().zip(labels) {
            let position = in_space(point);
            if label as usize == regions.len() {
                regions.push(Self {
                    vertices: 0,
                    sample: Vec::new(),
                    low: position,
                    high: position,
                });
            }
            let Self { vertices, sample, low, high } = &mut regions[label as usize];
            *low = std::array::from_fn(|axis| low[axis].min(position[axis]));
            *high = std::array::from_fn(|axis| high[axis].max(position[axis]));
            sample.extend(vertices.is_multiple_of(stride).then_some(point));
            *vertices += 1;
        }
        regions
    }

    /// About the middle of its box, if that is true everywhere. Otherwise the plane that is truest
    /// where most vertices are, so that a few far trips do not stretch a city.
    fn plane(&self) -> Plane {
        let middle = std::array::from_fn(|axis| self.low[axis].midpoint(self.high[axis]));
        let central = Plane::Azimuthal(Azimuthal::below(middle));
        if self.sample.iter().all(|&point| central.distortion(point) <= TOLERANCE) {
            return central;
        }
        let median = |value: &dyn Fn(Point) -> f64| {
            quantile(self.sample.iter().map(|&point| (value(point), 1.0)).collect(), 0.5)
                .unwrap_or(0.0)
        };
        let error = |plane: &Plane| -> f64 {
            self.sample.iter().map(|&point| plane.distortion(point).min(1.0).sqrt()).sum()
        };
        let crowded =
            Azimuthal::below(std::array::from_fn(|axis| median(&|point| in_space(point)[axis])));
        let cosine = median(&|point| point.y.to_radians().cos());
        [Plane::Azimuthal(crowded), Plane::Mercator(Mercator::around(&self.sample), cosine)]
            .into_iter()
            .fold(central, |best, plane| if error(&plane) < error(&best) { plane } else { best })
    }
}

/// Trajectory `i` is `degrees[offsets[i]..offsets[i + 1]]`.
pub(super) fn to_metres(degrees: &[Point], offsets: &[usize], notes: &mut Notes) -> Vec<Point> {
    let labels = regions::labels(degrees, offsets);
    let regions = Region::all(degrees, &labels);
    let planes: Vec<Plane> = regions.iter().map(Region::plane).collect();
    let project = |(&point, &label): (&Point, &u32)| planes[label as usize].project(point);
    let mut metres: Vec<Point> = degrees.iter().zip(&labels).map(project).collect();
    if regions.len() > 1 {
        let mut boxes = vec![Bounds::of([]); regions.len()];
        for (&point, &label) in metres.iter().zip(&labels) {
            boxes[label as usize] = boxes[label as usize].union(Bounds { min: point, max: point });
        }
        let shifts = lay_out(&regions, &planes, &boxes);
        for (point, &label) in metres.iter_mut().zip(&labels) {
            *point = shifted(*point, shifts[label as usize]);
        }
    }
    notes.say(match &planes[..] {
        [Plane::Azimuthal(Azimuthal { centre, .. })] => {
            format!(
                "longitude and latitude projected to metres about {:.4}, {:.4}",
                centre.x, centre.y
            )
        }
        [_] => "longitude and latitude projected to metres as Mercator does".to_owned(),
        all => format!("longitude and latitude projected to metres in {} regions", all.len()),
    });
    warn_of_distortion(&regions, &planes, notes);
    metres
}

fn shifted(point: Point, by: Point) -> Point {
    Point::new(point.x + by.x, point.y + by.y)
}

/// How far to move each region, whose plane holds it in its box. The largest stays, and each other
/// goes where the plane of the largest has it, or further out if that place is taken.
fn lay_out(regions: &[Region], planes: &[Plane], boxes: &[Bounds]) -> Vec<Point> {
    let mut order: Vec<usize> = (0..regions.len()).collect();
    order.sort_by_key(|&region| std::cmp::Reverse(regions[region].vertices));
    let (mut shifts, mut taken) = (vec![Point::default(); regions.len()], Vec::<Bounds>::new());
    for &region in &order {
        let anchor = regions[region].sample[0];
        let (own, wanted) = (planes[region].project(anchor), planes[order[0]].project(anchor));
        let (mut shift, mut step) = (Point::new(wanted.x - own.x, wanted.y - own.y), CLEARANCE);
        let moved = |by| Bounds {
            min: shifted(boxes[region].min, by),
            max: shifted(boxes[region].max, by),
        };
        while taken.iter().any(|other| other.gap_squared(&moved(shift)) < CLEARANCE * CLEARANCE) {
            shift = shifted(shift, Point::new(step.copysign(shift.x), step.copysign(shift.y)));
            step *= 1.5;
        }
        taken.push(moved(shift));
        shifts[region] = shift;
    }
    shifts
}

fn warn_of_distortion(regions: &[Region], planes: &[Plane], notes: &mut Notes) {
    let all = regions
        .iter()
        .zip(planes)
        .flat_map(|(region, plane)| region.sample.iter().map(|&point| plane.distortion(point)));
    let (count, worst) = (all.clone().count(), all.clone().fold(0.0, f64::max));
    let share = all.filter(|&distortion| distortion > TOLERANCE).count() as f64 / count as f64;
    if share >= 0.005 {
        notes.warn(format!(
            "the trips join places too far apart for one plane: at {:.0}% of the vertices, distances between trips \
             are off by more than {}%, and by up to {:.1}%",
            (100.0 * share).max(1.0),
            100.0 * TOLERANCE,
            100.0 * worst.min(9.0)
        ));
    }
}
