//! Takes routes greedily, by the distance that their passes cover.
//!
//! Seeds wait in a heap under the value of the centre that last grew from them, as the sweeps of
//! `cluster::greedy` do. On large data centres are grown on a share of the trips, and only a
//! winner's passes are sought among all of them.

use super::ground::{Ground, is_long_enough};
use super::grow::{Candidate, Grower, draw};
use super::resampled::{Resampled, Stretch};
use super::settings::Settings;
use crate::tuning::{ENOUGH_TRIPS, FIRST_SEEDS, SEED_BATCH, SWEPT_SAMPLES};
use rayon::prelude::*;
use std::collections::{BTreeSet, BinaryHeap};
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};
use subtraj_engine::sweeping::{FrechetTable, Interval, Members, Sweep, pack};
use subtraj_engine::{Monitor, Progress};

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

/// What a search found.
pub struct Searched {
    /// The one that covers most first.
    pub routes: Vec<Found>,
    /// The share of the trips on which the last centres were grown.
    share: f64,
}

impl Searched {
    /// If routes may be missing.
    pub fn warning(&self) -> Option<Message> {
        (self.share < 1.0).then(|| {
            message![
                format!("routes were chosen on {:.0}% of the trips", 100.0 * self.share),
                ", so one with little more than ",
                Setting::MinTrips,
                " trips may be missing; pass a smaller ",
                Setting::MinTrips,
                " to find it"
            ]
        })
    }
}

/// `None` if it is cancelled.
pub fn run(resampled: &Resampled, settings: Settings, monitor: &Monitor) -> Option<Searched> {
    run_on_samples(resampled, settings, SWEPT_SAMPLES, monitor)
}

/// Busy routes leave less to search, so a larger share of the trips can then show the quiet ones.
pub fn run_on_samples(
    resampled: &Resampled,
    settings: Settings,
    enough_samples: f64,
    monitor: &Monitor,
) -> Option<Searched> {
    let Settings { within, min_trips, either_direction, .. } = settings;
    let is_moving = |trip: &u32| resampled.trip(*trip as usize).len() > 1;
    let trips: Vec<u32> = (0..resampled.trip_count() as u32).filter(is_moving).collect();
    if trips.len() < min_trips {
        return Some(Searched { routes: Vec::new(), share: 1.0 });
    }
    let all = Ground::new(resampled, trips.clone(), within, either_direction, false);
    let mut search = Search { resampled, settings, all, routes: Vec::new(), covered: 0, monitor };
    let mut sweep = Sweep::default();
    let mut share = 0.0;
    while share < 1.0 {
        let left = resampled.points.len() - search.covered;
        let affordable = (enough_samples / left as f64).max(ENOUGH_TRIPS / min_trips as f64);
        if affordable < 1f64.min(2.0 * share) {
            break;
        }
        share = affordable.min(1.0);
        let sample = trips.iter().copied().filter(|&trip| draw(trip) <= share).collect();
        search.take_routes(&mut sweep, search.grower(sample, share))?;
    }
    subtraj_engine::work::record(sweep.steps);
    search.routes.sort_by_key(|route| std::cmp::Reverse(route.samples()));
    Some(Searched { routes: search.routes, share })
}

struct Search<'a> {
    resampled: &'a Resampled,
    settings: Settings,
    /// What the routes so far have left of all trips.
    all: Ground,
    routes: Vec<Found>,
    /// The samples in their passes.
    covered: usize,
    monitor: &'a Monitor<'a>,
}

impl Search<'_> {
    /// For what is left of the trips in `sample`, which are this `share` of all.
    fn grower(&self, sample: Vec<u32>, share: f64) -> Grower {
        let Settings { within, min_trips, min_length, either_direction } = self.settings;
        let mut ground = Ground::new(self.resampled, sample, within, either_direction, true);
        for &(pass, _) in self.routes.iter().flat_map(|route| &route.passes) {
            ground.remove(pass);
        }
        Grower { ground, min_trips: (share * min_trips as f64).ceil() as usize, min_length }
    }

    /// Adds the routes that `grower` finds. `None` if it is cancelled.
    fn take_routes(&mut self, sweep: &mut Sweep, mut grower: Grower) -> Option<()> {
        let mut seeds = grower.seeds(self.settings);
        for quota in [FIRST_SEEDS, usize::MAX] {
            let unrated = grower.next_seeds(&mut seeds, quota).into_iter();
            let mut heap: BinaryHeap<(u64, u32)> = unrated.map(|seed| (u64::MAX, seed)).collect();
            while let Some(&(highest, _)) = heap.peek() {
                let covered = self.covered as f64 / self.resampled.points.len() as f64;
                self.monitor.report(Progress::Routing { covered }).then_some(())?;
                let size = SEED_BATCH * if highest == u64::MAX { 64 } else { 1 };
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
                if let Some((winner, seed)) = grown.pop_if(|(best, _)| best.value >= stale)
                    && self.take(sweep, &mut grower.ground, winner)
                {
                    heap.push((winner.value, seed));
                }
                heap.extend(grown.into_iter().map(|(candidate, seed)| (candidate.value, seed)));
            }
        }
        Some(())
    }

    /// Makes a route of a `winner` of the `sample` if it has trips enough among all, and tells whether it did.
    fn take(&mut self, sweep: &mut Sweep, sample: &mut Ground, winner: Candidate) -> bool {
        let found = gather(&self.all, sweep, sample.stretch(winner.centre), winner.length);
        if found.trips() < self.settings.min_trips {
            // The sample overrated this centre, and other seeds would find it again.
            sample.remove(found.passes[0].0);
            return false;
        }
        for &(pass, _) in &found.passes {
            self.all.remove(pass);
            sample.remove(pass);
        }
        self.covered += found.samples();
        self.routes.push(found);
        true
    }
}

/// The passes of `route` among all trips, each trimmed to where it comes nearest to its ends.
fn gather(all: &Ground, sweep: &mut Sweep, route: Stretch, length: f64) -> Found {
    let space = all.spaces().forward;
    let centre = all.columns(route).expect("the sample is part of the whole");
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
        let is_pass = all.rests_on_fixes(columns) && is_long_enough(columns, centre.len());
        is_pass.then(|| (all.stretch(columns), distance))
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
