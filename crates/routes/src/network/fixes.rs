//! The fixes of all trips in one list, with an index of those that no line has *taken* yet.

use super::Rules;
use super::line::cell;
use crate::passes::median;
use crate::resampled::Resampled;
use crate::tuning::ALIGNED;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use subtraj_engine::geometry::Point;

/// A fix, with the lines to it from the one before and from it to the next. They are its *chords*.
#[derive(Clone, Copy)]
pub struct Fix {
    pub point: Point,
    /// Of length 1. The first and the last fix of a trip have their one chord twice.
    pub headings: [Point; 2],
    /// The mean length of the two chords.
    pub spacing: f64,
    pub trip: usize,
}

impl Fix {
    /// Those of one of the `trips`. A trip that never moves has none.
    pub fn all_of(trips: &Resampled, trip: usize) -> impl Iterator<Item = Self> {
        let points = trips.trip(trip);
        let count = if points.len() > 1 { points.len() } else { 0 };
        (0..count).map(move |at| {
            let chords = [at.max(1), (at + 1).min(count - 1)].map(|to| points[to] - points[to - 1]);
            let lengths = chords.map(|chord| chord.dot(chord).sqrt());
            let headings = [0, 1].map(|own| chords[own] * lengths[own].max(1e-300).recip());
            Self { point: points[at], headings, spacing: lengths[0].midpoint(lengths[1]), trip }
        })
    }

    /// The cosine between `heading` and the nearer of its own. The other chord may cut a corner.
    #[inline]
    pub fn agreement(&self, heading: Point) -> f64 {
        self.headings[0].dot(heading).max(self.headings[1].dot(heading))
    }
}

pub struct Fixes {
    /// Trip after trip.
    pub all: Vec<Fix>,
    pub is_taken: Vec<bool>,
    /// The others, by their square cells of side Δ.
    free: FxHashMap<[i64; 2], Vec<usize>>,
    rules: Rules,
}

impl Fixes {
    pub fn new(trips: &Resampled, rules: Rules) -> Self {
        let all = Vec::from_iter((0..trips.trip_count()).flat_map(|trip| Fix::all_of(trips, trip)));
        let mut free = FxHashMap::<_, Vec<_>>::default();
        for (number, fix) in all.iter().enumerate() {
            free.entry(cell(fix.point, rules.within)).or_default().push(number);
        }
        Self { is_taken: vec![false; all.len()], all, free, rules }
    }

    /// The fix after this one in its trip for a `sense` of 1, and the one before for -1.
    #[inline]
    pub fn next(&self, fix: usize, sense: isize) -> Option<usize> {
        let next = fix.checked_add_signed(sense)?;
        (self.all.get(next)?.trip == self.all[fix].trip).then_some(next)
    }

    /// The sense in which the trip of `fix` must be read to go along `heading`, if it does in
    /// this `sense`, or in either where both directions count.
    #[inline]
    pub fn sense_along(&self, fix: usize, heading: Point, sense: isize) -> Option<isize> {
        let fits = |own: &isize| self.all[fix].agreement(heading * *own as f64) >= ALIGNED;
        [sense, -sense].into_iter().take(1 + usize::from(self.rules.either_direction)).find(fits)
    }

    fn cells_near(&self, point: Point, radius: f64) -> impl Iterator<Item = [i64; 2]> + use<> {
        let margin = Point::new(radius, radius);
        let [low, high] =
            [point - margin, point + margin].map(|corner| cell(corner, self.rules.within));
        (low[0]..=high[0]).flat_map(move |x| (low[1]..=high[1]).map(move |y| [x, y]))
    }

    pub fn free_near(&self, point: Point, radius: f64) -> impl Iterator<Item = usize> {
        let all = self.cells_near(point, radius).filter_map(|cell| self.free.get(&cell)).flatten();
        all.copied()
            .filter(move |&fix| self.all[fix].point.squared_distance(point) <= radius * radius)
    }

    /// Takes those within Δ of `point` that go along `heading`.
    pub fn take(&mut self, point: Point, heading: Point) {
        let near = self.free_near(point, self.rules.within);
        let taken = Vec::from_iter(near.filter(|&fix| self.sense_along(fix, heading, 1).is_some()));
        taken.into_iter().for_each(|fix| self.is_taken[fix] = true);
        for cell in self.cells_near(point, self.rules.within) {
            self.free.entry(cell).and_modify(|own| own.retain(|&fix| !self.is_taken[fix]));
        }
    }

    /// All of them. Those come first that have many others near with their heading, and whose trips go
    /// straight on, since only then is the heading that of the road.
    pub fn seeds(&self) -> Vec<usize> {
        let spacing = median(self.all.iter().map(|fix| fix.spacing).collect()).unwrap_or(0.0);
        let side = spacing.max(self.rules.within) / 2.0;
        let place = |fix: &Fix| {
            let heading = fix.headings[0] + fix.headings[1];
            (
                cell(fix.point, side),
                [heading.x > 0.0, heading.y > 0.0, heading.x.abs() > heading.y.abs()],
            )
        };
        let mut counts = FxHashMap::<_, f64>::default();
        self.all.iter().for_each(|fix| *counts.entry(place(fix)).or_default() += 1.0);
        let rank =
            |fix: &Fix| counts[&place(fix)] * (1.0 + fix.headings[0].dot(fix.headings[1])).abs();
        let mut seeds =
            Vec::from_iter(self.all.iter().map(|fix| Reverse(rank(fix).to_bits())).zip(0..));
        seeds.sort_unstable();
        seeds.into_iter().map(|seed| seed.1).collect()
    }
}
