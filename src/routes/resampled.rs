//! Trips with a sample at every step of one length, so that neither the rate of their fixes nor
//! standing still changes them.

use super::cut::Cut;
use super::ground::Stretch;
use crate::InvalidParameter;
use crate::geometry::{Dataset, Point};

/// The step, as a share of Δ. Two lines 0.97 Δ apart still match, however their samples fall.
pub const STEP: f64 = 0.5;
/// Fixes that stay within Δ while they travel this many Δ are a stop.
const WANDERING: f64 = 3.0;
const MOST_SAMPLES: f64 = 1e8;

pub struct Resampled {
    pub points: Vec<Point>,
    /// Where each sample lies in its trip, counted in vertices from its first.
    places: Vec<f32>,
    /// Each trip's first sample, and one more for the end; and its first vertex.
    starts: Vec<usize>,
    first_vertices: Vec<usize>,
}

/// `fixes`, with all of a stop but its two ends replaced by their mean.
fn without_stops(fixes: &[(usize, Point)], within: f64) -> Vec<(usize, Point)> {
    let (mut kept, mut rest) = (Vec::new(), fixes);
    while let Some(&(_, first)) = rest.first() {
        let (near, later) =
            rest.split_at(rest.iter().take_while(|fix| fix.1.distance(first) <= within).count());
        if near.windows(2).map(|pair| pair[0].1.distance(pair[1].1)).sum::<f64>()
            > WANDERING * within
        {
            let mean = (1..)
                .zip(near)
                .fold(first, |mean, (count, fix)| mean.towards(fix.1, f64::from(count).recip()));
            kept.extend([near[0], (near[near.len() / 2].0, mean), near[near.len() - 1]]);
        } else {
            kept.extend(near);
        }
        rest = later;
    }
    kept
}

impl Resampled {
    pub fn new(data: &Dataset, cut: &Cut, within: f64) -> Result<Self, InvalidParameter> {
        let (step, length) =
            (STEP * within, |pair: &[(usize, Point)]| pair[0].1.distance(pair[1].1));
        let total: f64 = cut
            .trips
            .iter()
            .map(|&trip| cut.fixes(data, trip).windows(2).map(length).sum::<f64>())
            .sum();
        InvalidParameter::unless(
            total / step < MOST_SAMPLES,
            "within",
            "larger: it is below a fifty-millionth of the distance travelled",
        )?;
        let first_vertices = cut.trips.iter().map(|trip| trip.first).collect();
        let mut this =
            Self { points: Vec::new(), places: Vec::new(), starts: vec![0], first_vertices };
        for &trip in &cut.trips {
            let fixes = without_stops(&cut.fixes(data, trip), within);
            let fixes: Vec<_> = fixes
                .into_iter()
                .map(|(vertex, point)| ((vertex - trip.first) as f64, point))
                .collect();
            this.add(&fixes, step);
            this.starts.push(this.points.len());
        }
        Ok(this)
    }

    /// Each sample lies where the trip first leaves the disc of radius `step` about the one before.
    fn add(&mut self, fixes: &[(f64, Point)], step: f64) {
        let (mut sample, end) = (fixes[0].1, fixes[fixes.len() - 1]);
        self.push(fixes[0].0, sample);
        for pair in fixes.windows(2) {
            let [(start, from), (stop, to)] = [pair[0], pair[1]];
            let mut share = -1.0;
            while sample.distance(to) >= step {
                let nearest = sample.along(from, to);
                let aside = sample.squared_distance(from.towards(to, nearest));
                let next =
                    (nearest + (step * step - aside).max(0.0).sqrt() / from.distance(to)).min(1.0);
                // A step below the precision of the coordinates would never arrive.
                share = if next > share { next } else { 1.0 };
                sample = if share < 1.0 { from.towards(to, share) } else { to };
                self.push(start + share * (stop - start), sample);
            }
        }
        if sample.distance(end.1) > step / 8.0 {
            self.push(end.0, end.1);
        } else if self.points.len() > self.starts[self.starts.len() - 1] + 1 {
            // Too near for a sample of its own, yet a pass should reach the trip's last row.
            let last = self.points.len() - 1;
            (self.points[last], self.places[last]) = (end.1, end.0 as f32);
        }
    }

    fn push(&mut self, place: f64, point: Point) {
        self.points.push(point);
        self.places.push(place as f32);
    }

    pub fn trip_count(&self) -> usize {
        self.first_vertices.len()
    }

    pub fn trip(&self, trip: usize) -> &[Point] {
        &self.points[self.starts[trip]..self.starts[trip + 1]]
    }

    /// Where `stretch` begins and ends in its trajectory, counted in vertices.
    pub fn places(&self, Stretch { trip, first, last, .. }: Stretch) -> [f64; 2] {
        let trip = trip as usize;
        [first, last].map(|sample| {
            self.first_vertices[trip] as f64
                + f64::from(self.places[self.starts[trip] + sample as usize])
        })
    }
}
