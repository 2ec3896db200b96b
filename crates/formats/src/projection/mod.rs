//! Degrees to metres. Each of the data's `regions` has a plane of its own, so that distances within it
//! are true, and the planes are laid out roughly as the regions lie.

mod planes;
mod regions;

pub use planes::{MEAN_RADIUS, Mercator, ground_distance};

use super::notes::Notes;
use planes::{Azimuthal, arc, at_most_apart, in_space};
use regions::Stay;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use std::cmp::{Ordering, min_by};
use std::hash::BuildHasher;
use subtraj_engine::geometry::{Bounds, Point, quantile};

/// Distances that are off by no more than this share count as true.
pub(crate) const TOLERANCE: f64 = 0.005;
/// A plane is chosen on about this many vertices.
const SAMPLE: usize = 20_000;
/// In the layout, regions are at least this many metres apart.
const CLEARANCE: f64 = 50_000.0;

#[derive(Debug, Serialize, Deserialize)]
enum Plane {
    Azimuthal(Azimuthal),
    /// True at the latitude of this cosine.
    Mercator(Mercator, f64),
}

impl Plane {
    fn project(&self, degrees: Point) -> Point {
        match self {
            Self::Azimuthal(plane) => plane.project(degrees),
            Self::Mercator(plane, cosine) => plane.project(degrees) * (MEAN_RADIUS * cosine),
        }
    }

    fn degrees(&self, metres: Point) -> Point {
        match self {
            Self::Azimuthal(plane) => plane.degrees(metres),
            Self::Mercator(_, cosine) => Mercator::degrees(metres * (MEAN_RADIUS * cosine).recip()),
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

/// How the data was projected, so that other lines can be too. For planar data it changes nothing.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Projection(Vec<Chart>);

/// A region's plane, and its place in the layout.
#[derive(Debug, Serialize, Deserialize)]
struct Chart {
    plane: Plane,
    shift: Point,
    /// Around its vertices, before the shift.
    bounds: Bounds,
    /// Some of them, in space.
    sample: Vec<[f64; 3]>,
}

impl Projection {
    fn nearest(&self, distance: impl Fn(&Chart) -> f64) -> Option<&Chart> {
        self.0.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// In the plane of the region that is nearest to its middle.
    pub fn to_metres(&self, line: &[Point]) -> Vec<Point> {
        let middle = in_space(line.get(line.len() / 2).copied().unwrap_or_default());
        let distance = |chart: &Chart| {
            chart.sample.iter().map(|&own| arc(own, middle)).fold(f64::MAX, f64::min)
        };
        match self.nearest(distance) {
            Some(chart) => {
                line.iter().map(|&point| chart.plane.project(point) + chart.shift).collect()
            }
            None => line.to_vec(),
        }
    }

    pub fn to_degrees(&self, metres: Point) -> Point {
        self.nearest(|chart| chart.bounds.nearest_squared(metres - chart.shift))
            .map_or(metres, |chart| chart.plane.degrees(metres - chart.shift))
    }
}

struct Region {
    vertices: usize,
    /// Neither its choice nor its order depends on that of the rows. It has the `westmost` vertex.
    sample: Vec<Point>,
    westmost: Point,
    /// The corners of its box in space.
    low: [f64; 3],
    high: [f64; 3],
}

fn west_to_east(a: &Point, b: &Point) -> Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

impl Region {
    fn all(degrees: &[Point], runs: &[Stay]) -> Vec<Self> {
        let mut regions = Vec::new();
        let stride = 1 + degrees.len() / SAMPLE;
        for run in runs {
            debug_assert!(run.region <= regions.len(), "regions count in order of appearance");
            if run.region == regions.len() {
                let low = [f64::INFINITY; 3];
                let high = [f64::NEG_INFINITY; 3];
                let westmost = degrees[run.vertices.start];
                regions.push(Self { vertices: 0, sample: Vec::new(), westmost, low, high });
            }
            regions[run.region].add(&degrees[run.vertices.clone()], stride);
        }
        for region in &mut regions {
            region.sample.push(region.westmost);
            region.sample.sort_by(west_to_east);
        }
        regions
    }

    fn add(&mut self, degrees: &[Point], stride: usize) {
        let draw = |point: &Point| FxBuildHasher.hash_one([point.x.to_bits(), point.y.to_bits()]);
        self.sample.extend(degrees.iter().filter(|point| draw(point) <= u64::MAX / stride as u64));
        self.westmost =
            degrees.iter().copied().fold(self.westmost, |a, b| min_by(a, b, west_to_east));
        self.vertices += degrees.len();
        // A vertex cannot widen the box if it is nearer to an earlier one than that is to the box's sides.
        let mut earlier = Point::default();
        let mut room = 0.0;
        for &point in degrees {
            if at_most_apart(earlier, point) >= room {
                (earlier, room) = (point, f64::INFINITY);
                for (axis, along) in in_space(point).into_iter().enumerate() {
                    self.low[axis] = self.low[axis].min(along);
                    self.high[axis] = self.high[axis].max(along);
                    room = room.min(along - self.low[axis]).min(self.high[axis] - along);
                }
            }
        }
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
pub(super) fn to_metres(
    degrees: &[Point],
    offsets: &[usize],
    notes: &mut Notes,
) -> (Vec<Point>, Projection) {
    let runs = regions::runs(degrees, offsets);
    let regions = Region::all(degrees, &runs);
    let planes: Vec<Plane> = regions.iter().map(Region::plane).collect();
    let mut metres = Vec::with_capacity(degrees.len());
    let mut boxes = vec![Bounds::EMPTY; regions.len()];
    for Stay { vertices, region } in &runs {
        metres
            .extend(degrees[vertices.clone()].iter().map(|&point| planes[*region].project(point)));
        boxes[*region] = boxes[*region].union(Bounds::of(metres[vertices.clone()].iter().copied()));
    }
    let shifts = lay_out(&regions, &planes, &boxes);
    for Stay { vertices, region } in runs {
        metres[vertices].iter_mut().for_each(|point| *point = *point + shifts[region]);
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
    let chart = |(region, plane): (usize, Plane)| {
        let sample = &regions[region].sample;
        let sample =
            sample.iter().step_by(1 + sample.len() / 200).map(|&point| in_space(point)).collect();
        Chart { plane, shift: shifts[region], bounds: boxes[region], sample }
    };
    (metres, Projection(planes.into_iter().enumerate().map(chart).collect()))
}

/// How far to move each region, whose plane holds it in its box. The largest stays, and each other
/// goes where the plane of the largest has it, or further out if that place is taken.
fn lay_out(regions: &[Region], planes: &[Plane], boxes: &[Bounds]) -> Vec<Point> {
    let mut order: Vec<usize> = (0..regions.len()).collect();
    order.sort_by(|&a, &b| {
        let by_size = regions[b].vertices.cmp(&regions[a].vertices);
        by_size.then(west_to_east(&regions[a].westmost, &regions[b].westmost))
    });
    let mut shifts = vec![Point::default(); regions.len()];
    let mut taken = Vec::<Bounds>::new();
    for &region in &order {
        let anchor = regions[region].westmost;
        let own = planes[region].project(anchor);
        let wanted = planes[order[0]].project(anchor);
        let mut shift = wanted - own;
        let mut step = CLEARANCE;
        let moved = |by: Point| Bounds { min: boxes[region].min + by, max: boxes[region].max + by };
        while taken.iter().any(|other| other.gap_squared(&moved(shift)) < CLEARANCE * CLEARANCE) {
            shift = shift + Point::new(step.copysign(shift.x), step.copysign(shift.y));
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
    let count = all.clone().count();
    let worst = all.clone().fold(0.0, f64::max);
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

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn the_box_of_a_region_is_that_of_all_its_vertices() {
        for mut random in subtraj_engine::testing::seeds(50) {
            let mut here =
                Point::new(random.random_range(-180.0..180.0), random.random_range(-89.0..89.0));
            let walk = Vec::from_iter((0..500).map(|_| {
                here = here
                    + Point::new(
                        random.random_range(-1e-3..1e-3),
                        random.random_range(-1e-3..1e-3),
                    );
                here
            }));
            let region = Region::all(&walk, &regions::runs(&walk, &[0, 200, 500])).remove(0);
            for axis in 0..3 {
                let all = || walk.iter().map(|&point| in_space(point)[axis]);
                assert_eq!(all().reduce(f64::min), Some(region.low[axis]));
                assert_eq!(all().reduce(f64::max), Some(region.high[axis]));
            }
        }
    }
}
