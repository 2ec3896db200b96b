//! Takes routes greedily, by the distance that their passes cover.
//!
//! A *seed* is a sample from which a centre is grown both ways. Seeds wait in a heap under their
//! last value, as the sweeps of `cluster::greedy` do. On large data centres are grown on a sample
//! of the trips, and only a winner's passes are sought among all of them.

use super::ground::Ground;
use super::resampled::{Resampled, STEP, Stretch};
use super::settings::Settings;
use crate::geometry::{FrechetTable, Interval};
use crate::monitor::{Monitor, Progress};
use crate::search::{Direction, Members, Sweep, pack};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::{BTreeSet, BinaryHeap};

/// Centres are grown on about this many samples, if that leaves a route this many trips.
const ENOUGH_SAMPLES: f64 = 6e5;
const ENOUGH_TRIPS: f64 = 4.0;
/// The seeds that each place and heading gets in each phase. All that are left come last.
const QUOTAS: [usize; 3] = [2, 8, usize::MAX];
/// Seeds that are grown side by side, whatever the number of threads.
const BATCH: usize = 16;
/// A fresh value wins if no stale one is more than this many times as high.
const SLACK: f64 = 1.05;
/// A winner's passes that are tried as the centre in its place.
const RIVALS: usize = 4;

/// A route among the samples.
pub struct Found {
    /// With their distances. The first is the route itself.
    pub passes: Vec<(Stretch, f64)>,
    pub length: f64,
}

impl Found {
    pub fn samples(&self) -> usize {
        self.passes.iter().map(|(pass, _)| (pass.last + 1 - pass.first) as usize).sum()
    }

    pub fn trips(&self) -> usize {
        BTreeSet::from_iter(self.passes.iter().map(|(pass, _)| pass.trip)).len()
    }
}

/// A centre, in the columns of the ground that it was grown on.
#[derive(Clone, Copy)]
struct Candidate {
    /// The steps that its passes cover.
    value: u64,
    centre: Interval,
    length: f64,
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
struct Grower {
    ground: Ground,
    /// The trips that a centre needs among them.
    min_trips: usize,
    min_length: f64,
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
        let (space, start) =
            (spaces.facing(direction), spaces.turn(direction, Interval::new(column, column)).first);
        let forward = |column: u32| spaces.turn(direction, Interval::new(column, column)).first;
        let (mut best, mut end, mut length) = (None::<Candidate>, column, 0.0);
        sweep.start(space, start);
        for row in (start + 1..).take_while(|&row| space.curves.is_present(row)) {
            sweep.advance(space, row, Members::Longest);
            length += space.curves.point(row - 1).distance(space.curves.point(row));
            let (centre, own) = (Interval::new(start, row), self.ground.owner(column));
            let rests_on_fixes =
                |columns| self.ground.rests_on_fixes(spaces.turn(direction, columns));
            // A pass that has too few fixes now may have enough once it is longer.
            let (mut following, mut trips) = (Trips::new(own), Trips::new(own));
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
        }
        (best, end)
    }

    /// Grows forwards from `seed`, back from where that ended, and forwards again.
    fn around(&self, sweep: &mut Sweep, seed: u32) -> Option<Candidate> {
        let (mut best, mut column) = (None::<Candidate>, seed);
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

    fn all_around(&self, seeds: &[u32]) -> Vec<Option<Candidate>> {
        seeds.par_iter().map_init(Sweep::default, |sweep, &seed| self.around(sweep, seed)).collect()
    }

    /// `winner`, or a centre through one of its passes that is better still.
    fn most_central(&self, sweep: &mut Sweep, winner: Candidate) -> Candidate {
        let mut starts = Vec::new();
        let runs = sweep.over(self.ground.spaces().forward, winner.centre, Members::Longest);
        pack::longest(runs, winner.centre, |member| {
            starts.push(member.first.midpoint(member.last))
        });
        let starts: Vec<_> =
            starts.iter().copied().step_by(starts.len().div_ceil(RIVALS).max(1)).collect();
        self.all_around(&starts)
            .into_iter()
            .flatten()
            .fold(winner, |best, one| if one.value > best.value { one } else { best })
    }

    /// Takes up to `quota` of `seeds` for each cell and heading.
    fn next_seeds(&self, seeds: &mut Vec<u32>, quota: usize) -> Vec<u32> {
        let (curves, mut counts) = (&self.ground.curves, FxHashMap::default());
        seeds.retain(|&seed| curves.is_present(seed));
        let is_taken = |seed: &mut u32| {
            let (here, next) = (curves.point(*seed), curves.point(*seed + 1));
            let (east, north) = (next.x - here.x, next.y - here.y);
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

/// The routes, the one that covers most first. `None` if it is cancelled.
pub fn run(resampled: &Resampled, settings: Settings, monitor: &Monitor) -> Option<Vec<Found>> {
    let Settings { within, min_trips, min_length, either_direction } = settings;
    let trips = || {
        (0..resampled.trip_count() as u32).filter(|&trip| resampled.trip(trip as usize).len() > 1)
    };
    if trips().count() < min_trips {
        return Some(Vec::new());
    }
    let share = (ENOUGH_SAMPLES / resampled.points.len() as f64)
        .max(ENOUGH_TRIPS / min_trips as f64)
        .min(1.0);
    let mut all = Ground::new(resampled, trips().collect(), within, either_direction, false);
    let ground = Ground::new(
        resampled,
        trips().filter(|&trip| draw(trip) <= share).collect(),
        within,
        either_direction,
        true,
    );
    let mut grower =
        Grower { ground, min_trips: (share * min_trips as f64).ceil() as usize, min_length };

    // Every pass of every route holds a seed. Reverses need none: their trips have them.
    let stride = ((min_length / (STEP * within) / 2.0) as usize).max(1);
    let forward =
        grower.ground.curves.trajectories().iter().step_by(1 + usize::from(either_direction));
    let mut seeds: Vec<u32> =
        forward.flat_map(|trip| (trip.first..trip.last).step_by(stride)).collect();
    seeds.sort_by(|&a, &b| draw(a).total_cmp(&draw(b)));
    let (mut routes, mut covered, mut sweep) = (Vec::new(), 0, Sweep::default());
    for quota in QUOTAS {
        let mut heap: BinaryHeap<(u64, u32)> =
            grower.next_seeds(&mut seeds, quota).into_iter().map(|seed| (u64::MAX, seed)).collect();
        while !heap.is_empty() {
            let share = covered as f64 / resampled.points.len() as f64;
            monitor.report(Progress::Routing { covered: share }).then_some(())?;
            let size =
                if heap.peek().is_some_and(|top| top.0 == u64::MAX) { 64 * BATCH } else { BATCH };
            let batch: Vec<u32> =
                std::iter::from_fn(|| heap.pop()).take(size).map(|(_, seed)| seed).collect();
            let mut grown: Vec<_> = grower
                .all_around(&batch)
                .into_iter()
                .zip(batch)
                .filter_map(|(one, seed)| Some((one?, seed)))
                .collect();
            grown.sort_by_key(|(candidate, _)| candidate.value);
            let stale = heap.peek().map_or(0, |top| top.0);
            if let Some((winner, seed)) =
                grown.pop_if(|(best, _)| best.value as f64 * SLACK >= stale as f64)
            {
                let winner = grower.most_central(&mut sweep, winner);
                let found =
                    gather(&all, &mut sweep, grower.ground.stretch(winner.centre), winner.length);
                if found.trips() >= min_trips {
                    for &(pass, _) in &found.passes {
                        all.remove(pass);
                        grower.ground.remove(pass);
                    }
                    covered += found.samples();
                    routes.push(found);
                    heap.push((winner.value, seed));
                } else if share < 1.0 {
                    // The sample overrated this centre, and other seeds would find it again.
                    grower.ground.remove(found.passes[0].0);
                }
            }
            heap.extend(grown.into_iter().map(|(candidate, seed)| (candidate.value, seed)));
        }
    }
    crate::work::record(sweep.steps);
    routes.sort_by_key(|route| std::cmp::Reverse(route.samples()));
    Some(routes)
}

/// The passes of `route` among all trips, each trimmed to where it comes nearest to its ends.
fn gather(all: &Ground, sweep: &mut Sweep, route: Stretch, length: f64) -> Found {
    let (space, centre) =
        (all.spaces().forward, all.columns(route).expect("the sample is part of the whole"));
    let mut members = Vec::new();
    pack::longest(sweep.over(space, centre, Members::Longest), centre, |member| {
        members.push(member)
    });
    let nearest = |columns: &mut dyn Iterator<Item = u32>, end: u32| {
        let gaps = columns.map(|column| {
            (all.curves.point(column).squared_distance(all.curves.point(end)), column)
        });
        gaps.take_while(|gap| gap.0 <= space.limit)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|gap| gap.1)
    };
    let measure = |table: &mut FrechetTable, &member: &Interval| {
        let first =
            nearest(&mut (member.first..=member.last), centre.first).unwrap_or(member.first);
        let trimmed = Interval::new(
            first,
            nearest(&mut (first..=member.last).rev(), centre.last).unwrap_or(member.last),
        );
        table.set_centre(all.curves.points(centre));
        let (columns, distance) = match table.distance_to(all.curves.points(trimmed), f64::INFINITY)
        {
            distance if distance * distance <= space.limit => (trimmed, distance),
            _ => (member, table.distance_to(all.curves.points(member), space.limit)),
        };
        all.rests_on_fixes(columns).then(|| (all.stretch(columns), distance))
    };
    let measured: Vec<_> = members
        .par_iter()
        .with_min_len(32)
        .map_init(FrechetTable::default, measure)
        .flatten()
        .collect();
    let mut passes = vec![(route, 0.0)];
    for (pass, distance) in measured {
        // A trip and its reverse may both offer the same stretch.
        let overlaps = |&(other, _): &(Stretch, f64)| {
            other.trip == pass.trip && other.first <= pass.last && pass.first <= other.last
        };
        let of_its_trip = passes[1..].iter().rev().take_while(|(other, _)| other.trip == pass.trip);
        if !of_its_trip.chain(&passes[..1]).any(overlaps) {
            passes.push((
                Stretch { is_reversed: pass.is_reversed != route.is_reversed, ..pass },
                distance,
            ));
        }
    }
    passes[0].0.is_reversed = false;
    Found { passes, length }
}
