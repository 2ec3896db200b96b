//! Grows the centre of a route both ways from a *seed*, which is one sample of a trip.

use super::ground::Ground;
use super::settings::Settings;
use crate::tuning::STEP;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use subtraj_engine::sweeping::{Direction, Interval, Members, Run, Sweep, pack};

/// A centre, in the columns of the ground that it was grown on.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// The steps that its passes cover.
    pub value: u64,
    pub centre: Interval,
    pub length: f64,
}

/// Counts the different trips of a centre and its passes, which come trip by trip.
struct Trips {
    own: u32,
    last: u32,
    count: usize,
}

impl Trips {
    fn new(own: u32) -> Self {
        Self { own, last: own, count: 1 }
    }

    fn add(&mut self, trip: u32) {
        self.count += usize::from(trip != self.last && trip != self.own);
        self.last = trip;
    }
}

/// Grows centres on the chosen trips.
pub struct Grower {
    pub ground: Ground,
    /// The trips that a centre needs among them.
    pub min_trips: usize,
    pub min_length: f64,
}

impl Grower {
    /// The best of the centres that run from `column` in `direction`, and the far end of that one,
    /// or else of the longest that has trips enough.
    fn grow(
        &self,
        sweep: &mut Sweep,
        column: u32,
        direction: Direction,
    ) -> (Option<Candidate>, u32) {
        let spaces = self.ground.spaces();
        let space = spaces.facing(direction);
        let start = spaces.turn(direction, Interval::new(column, column)).first;
        let forward = |column: u32| spaces.turn(direction, Interval::new(column, column)).first;
        let mut best = None::<Candidate>;
        let mut end = column;
        let mut length = 0.0;
        sweep.start(space, start);
        for row in (start + 1..).take_while(|&row| space.curves.is_present(row)) {
            sweep.advance(space, row, Members::Longest);
            length += space.curves.point(row - 1).distance(space.curves.point(row));
            let centre = Interval::new(start, row);
            let own = self.ground.owner(column);
            let rests_on_fixes =
                |columns| self.ground.rests_on_fixes(spaces.turn(direction, columns));
            // A pass that has too few fixes now may have enough once it is longer.
            let mut following = Trips::new(own);
            let mut trips = Trips::new(own);
            let mut value = u64::from(row - start);
            pack::longest(sweep.runs(), centre, |member| {
                let owner = self.ground.owner(forward(member.first));
                following.add(owner);
                if length >= self.min_length && rests_on_fixes(member) {
                    trips.add(owner);
                    // Overhanging ends are trimmed later, and must not make short centres look good.
                    value += u64::from((member.len() - 1).min(row - start));
                }
            });
            let is_route = length >= self.min_length
                && trips.count >= self.min_trips
                && rests_on_fixes(centre);
            if following.count < self.min_trips {
                break;
            } else if is_route && best.is_none_or(|best| value > best.value) {
                (best, end) = (
                    Some(Candidate { value, centre: spaces.turn(direction, centre), length }),
                    forward(row),
                );
            } else if best.is_none() {
                end = forward(row);
            }
            // The trip repeats the whole centre from within it: a route is one lap, not all of them.
            let has_come_round = |run: &Run| start < run.earliest && run.latest <= row;
            if best.is_some() && sweep.runs().iter().any(has_come_round) {
                break;
            }
        }
        (best, end)
    }

    /// Grows forwards from `seed`, back from where that ended, and forwards again.
    fn around(&self, sweep: &mut Sweep, seed: u32) -> Option<Candidate> {
        let mut best = None::<Candidate>;
        let mut column = seed;
        for (turn, direction) in
            [Direction::Forward, Direction::Backward, Direction::Forward].into_iter().enumerate()
        {
            if !self.ground.curves.is_present(column) || turn == 2 && column == seed {
                break;
            }
            let (found, end) = self.grow(sweep, column, direction);
            (best, column) = (best.into_iter().chain(found).max_by_key(|one| one.value), end);
        }
        best
    }

    pub fn all_around(&self, seeds: &[u32]) -> Vec<Option<Candidate>> {
        seeds.par_iter().map_init(Sweep::default, |sweep, &seed| self.around(sweep, seed)).collect()
    }

    /// In a fixed random order. Every pass of every route holds one. Reverses need none: their trips have them.
    pub fn seeds(&self, settings: Settings) -> Vec<u32> {
        let stride = ((self.min_length / (STEP * settings.within) / 2.0) as usize).max(1);
        let copies = 1 + usize::from(settings.either_direction);
        let forward = self.ground.curves.trajectories().iter().step_by(copies);
        let mut seeds: Vec<u32> =
            forward.flat_map(|trip| (trip.first..trip.last).step_by(stride)).collect();
        seeds.sort_by(|&a, &b| draw(a).total_cmp(&draw(b)));
        seeds
    }

    /// Takes up to `quota` of `seeds` for each cell and heading.
    pub fn next_seeds(&self, seeds: &mut Vec<u32>, quota: usize) -> Vec<u32> {
        let curves = &self.ground.curves;
        let mut counts = FxHashMap::default();
        seeds.retain(|&seed| curves.is_present(seed));
        let is_taken = |seed: &mut u32| {
            let here = curves.point(*seed);
            let next = curves.point(*seed + 1);
            let east = next.x - here.x;
            let north = next.y - here.y;
            let count = counts
                .entry((self.ground.grid.cells.cell(here), east > north, east > -north))
                .or_insert(0);
            *count += 1;
            *count <= quota
        };
        seeds.extract_if(.., is_taken).collect()
    }
}

/// A fixed draw from 0 to 1 for each number.
pub fn draw(number: u32) -> f64 {
    f64::from(number.wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX)
}
