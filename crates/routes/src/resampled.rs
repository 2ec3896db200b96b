//! Trips with a sample at every step of one length, so that neither the rate of their fixes nor
//! standing still changes them.

use super::cut::Cut;
use super::noise::{Fix, most_central};
use crate::tuning::{MOST_SAMPLES, SAMPLES_A_VERTEX, STEP, WANDERING};
use subtraj_engine::InvalidParameter;
use subtraj_engine::geometry::{Dataset, Point, Span};
use subtraj_engine::message::Setting;

/// The samples `first..=last` of a trip, and the way in which they are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub trip: u32,
    pub first: u32,
    pub last: u32,
    pub is_reversed: bool,
}

/// Where a trip with times has its samples. A drawn line has them evenly in either case.
#[derive(Clone, Copy, PartialEq)]
pub enum Sampling {
    /// At every step along the lines between its fixes.
    Even,
    /// At its fixes alone, but at least a step apart.
    AtFixes,
}

#[derive(Default)]
pub struct Resampled {
    pub points: Vec<Point>,
    /// Where each sample lies in its trip, counted in vertices from its first.
    places: Vec<f32>,
    /// Whether it is the nearest sample to a real fix. On a line without times all are.
    has_fix: Vec<bool>,
    /// Each trip's first sample, and one more for the end.
    starts: Vec<usize>,
    /// What each trip was before.
    pub spans: Vec<Span>,
    /// Its place among the trips of the [`Cut`].
    pub numbers: Vec<usize>,
}

pub fn travelled(fixes: &[Fix]) -> f64 {
    fixes.windows(2).map(|pair| pair[0].1.distance(pair[1].1)).sum()
}

/// `fixes`, of whose stops only the two ends and the fix nearest to the mean are kept.
fn without_stops(fixes: &[Fix], within: f64) -> Vec<Fix> {
    let mut kept = Vec::new();
    let mut rest = fixes;
    while let Some(&(_, first)) = rest.first() {
        let (near, later) =
            rest.split_at(rest.iter().take_while(|fix| fix.1.distance(first) <= within).count());
        match near {
            [first, inner @ .., last] if travelled(near) > WANDERING * within => {
                kept.extend([*first, most_central(inner), *last]);
            }
            _ => kept.extend(near),
        }
        rest = later;
    }
    kept
}

impl Resampled {
    pub fn new(data: &Dataset, cut: &Cut, within: f64) -> Result<Self, InvalidParameter> {
        Self::of(data, cut, within, Sampling::Even, cut.order.iter().copied())
    }

    /// Only the `trips` with these numbers, numbered afresh.
    pub fn of(
        data: &Dataset,
        cut: &Cut,
        within: f64,
        sampling: Sampling,
        trips: impl Iterator<Item = usize> + Clone,
    ) -> Result<Self, InvalidParameter> {
        let step = STEP * within;
        let total = trips.clone().map(|trip| cut.lengths[trip]).sum::<f64>();
        InvalidParameter::unless(
            total / step
                < (SAMPLES_A_VERTEX * data.vertex_count() as f64)
                    .clamp(*MOST_SAMPLES.start(), *MOST_SAMPLES.end()),
            Setting::Within,
            "larger: it is so far below the distance between fixes that tracing the trips would take too much memory",
        )?;
        let mut this = Self { starts: vec![0], ..Self::default() };
        for number in trips {
            let trip = cut.trips[number];
            let has_times = cut.has_times[number];
            let fixes = without_stops(&cut.fixes(data, trip), within);
            let fixes: Vec<_> = fixes
                .into_iter()
                .map(|(vertex, point)| ((vertex - trip.first) as f64, point))
                .collect();
            let start = this.points.len();
            match sampling {
                Sampling::AtFixes if has_times => this.add_fixes(&fixes, step),
                _ => this.add(&fixes, step),
            }
            if !has_times {
                this.has_fix[start..].fill(true);
            }
            this.starts.push(this.points.len());
            this.spans.push(trip);
            this.numbers.push(number);
        }
        Ok(this)
    }

    /// About the mean distance between the samples of a trip.
    pub fn spacing(&self, trip: usize) -> f64 {
        subtraj_engine::geometry::length(self.trip(trip)) / self.trip(trip).len() as f64
    }

    /// The samples that a trip along `line` would have.
    pub fn along(line: &[Point], within: f64) -> Vec<Point> {
        let fixes = without_stops(&Vec::from_iter(line.iter().copied().enumerate()), within);
        let mut this = Self { starts: vec![0], ..Self::default() };
        this.add(&Vec::from_iter(fixes.into_iter().map(|fix| (0.0, fix.1))), STEP * within);
        this.points
    }

    /// Each sample lies where the trip first leaves the disc of radius `step` about the one before.
    fn add(&mut self, fixes: &[(f64, Point)], step: f64) {
        let mut sample = fixes[0].1;
        let end = fixes[fixes.len() - 1];
        self.push(fixes[0].0, sample, true);
        // Whether a fix lay nearer to the next sample than to the last.
        let mut is_due = false;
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
                self.push(start + share * (stop - start), sample, std::mem::take(&mut is_due));
            }
            let last = self.has_fix.len() - 1;
            *if sample.distance(to) <= step / 2.0 {
                &mut self.has_fix[last]
            } else {
                &mut is_due
            } = true;
        }
        if sample.distance(end.1) > step / 8.0 {
            self.push(end.0, end.1, true);
        } else if self.points.len() > self.starts[self.starts.len() - 1] + 1 {
            // Too near for a sample of its own, yet a pass should reach the trip's last row.
            let last = self.points.len() - 1;
            (self.points[last], self.places[last]) = (end.1, end.0 as f32);
        }
    }

    fn add_fixes(&mut self, fixes: &[(f64, Point)], step: f64) {
        let mut kept = fixes.to_vec();
        kept.dedup_by(|next, last| next.1.distance(last.1) < step);
        // A pass should reach the trip's last row.
        if let [_, .., last] = &mut kept[..] {
            *last = fixes[fixes.len() - 1];
        }
        kept.into_iter().for_each(|(place, point)| self.push(place, point, true));
    }

    fn push(&mut self, place: f64, point: Point, has_fix: bool) {
        self.has_fix.push(has_fix);
        self.points.push(point);
        self.places.push(place as f32);
    }

    pub fn trip_count(&self) -> usize {
        self.spans.len()
    }

    pub fn trip(&self, trip: usize) -> &[Point] {
        &self.points[self.starts[trip]..self.starts[trip + 1]]
    }

    pub fn trip_mut(&mut self, trip: usize) -> &mut [Point] {
        &mut self.points[self.starts[trip]..self.starts[trip + 1]]
    }

    pub fn has_fix(&self, trip: usize) -> &[bool] {
        &self.has_fix[self.starts[trip]..self.starts[trip + 1]]
    }

    /// The trips that are `chosen`, numbered afresh.
    pub fn only(&self, chosen: impl Fn(usize) -> bool) -> Self {
        let mut part = Self { starts: vec![0], ..Self::default() };
        for trip in (0..self.trip_count()).filter(|&trip| chosen(trip)) {
            part.points.extend(self.trip(trip));
            part.places.extend(&self.places[self.starts[trip]..self.starts[trip + 1]]);
            part.has_fix.extend(self.has_fix(trip));
            part.starts.push(part.points.len());
            part.spans.push(self.spans[trip]);
            part.numbers.push(self.numbers[trip]);
        }
        part
    }

    /// The positions of the fixes that stops lose, or that wander to and fro between two samples. They add
    /// nothing to a route's length, and so must not lengthen its line. Without them a route's line has the
    /// samples that the route had.
    pub fn wandering(&self, data: &Dataset, cut: &Cut, within: f64) -> Vec<u32> {
        let mut positions = Vec::new();
        for (number, &trip) in self.spans.iter().enumerate() {
            let all = cut.fixes(data, trip);
            let fixes = without_stops(&all, within);
            let mut rest = &fixes[..];
            let mut kept = Vec::new();
            for &place in &self.places[self.starts[number]..self.starts[number + 1]] {
                let count = rest.partition_point(|fix| (fix.0 - trip.first) as f32 <= place);
                match rest.split_off(..count).unwrap_or_default() {
                    between @ [first, .., last]
                        if travelled(between) > WANDERING * STEP * within =>
                    {
                        kept.extend([first.0, last.0]);
                    }
                    between => kept.extend(between.iter().map(|fix| fix.0)),
                }
            }
            kept.extend(rest.iter().map(|fix| fix.0));
            let start = *data.positions(trip).start();
            let lost = all.iter().filter(|fix| kept.binary_search(&fix.0).is_err());
            positions.extend(lost.map(|fix| (start + fix.0 - trip.first) as u32));
        }
        positions
    }

    /// Where a `sample` of `trip` lies in its trajectory, counted in vertices. It need not be whole.
    pub fn place(&self, trip: usize, sample: f64) -> f64 {
        let places = &self.places[self.starts[trip]..self.starts[trip + 1]];
        let [before, after] = [sample.floor(), sample.ceil()]
            .map(|at| f64::from(places[(at as usize).min(places.len() - 1)]));
        self.spans[trip].first as f64 + before + sample.fract() * (after - before)
    }

    /// Where `stretch` begins and ends in its trajectory.
    pub fn places(&self, Stretch { trip, first, last, .. }: Stretch) -> [f64; 2] {
        [first, last].map(|sample| self.place(trip as usize, sample.into()))
    }
}
