//! Passes in the terms of the user's file, and how those of given lines are gathered from all trips.

use super::cut::Cut;
use super::resampled::{Resampled, Sampling};
use crate::Pass;
use crate::tuning::{BATCH_SAMPLES, STEP, WANDERING};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::ops::Range;
use subtraj_engine::ClusterError;
use subtraj_engine::geometry::{Point, Span};
use subtraj_engine::{Monitor, Progress};
use subtraj_formats::Input;

/// The place at which a trip with these `points` sets off, if it stands at `start` from its beginning.
fn departure(points: impl Iterator<Item = Point> + Clone, start: f64, within: f64) -> Option<f64> {
    let place = points.clone().nth(start.round() as usize)?;
    let mut last_near = None;
    for (vertex, distance) in points.map(|point| point.distance(place)).enumerate() {
        if distance <= within {
            last_near = Some((vertex as f64, distance));
        } else if distance > WANDERING * within {
            let (near, aside) = last_near?;
            let leaving = vertex as f64 - near;
            let departure = near - leaving * aside / (distance - aside);
            // Less than that may be only a trip that gathers speed.
            return (departure - start > leaving).then_some(departure);
        }
    }
    None
}

/// `places`, but for the time that `trip` stands there before it sets off or after it has arrived.
pub fn under_way(input: &Input, trip: Span, places: [f64; 2], within: f64) -> [f64; 2] {
    let points = input.data().points()[input.data().positions(trip)].iter();
    let first = trip.first as f64;
    let last = trip.last as f64;
    let from = departure(points.clone().copied(), places[0] - first, within);
    let to = departure(points.rev().copied(), last - places[1], within);
    let [from, to] =
        [from.map_or(places[0], |own| first + own), to.map_or(places[1], |own| last - own)];
    if from < to { [from, to] } else { places }
}

/// The trip of this `number` between two places, which are counted in the vertices of its trajectory.
pub fn between(input: &Input, cut: &Cut, number: usize, places: [f64; 2], within: f64) -> Pass {
    let trip = cut.trips[number];
    let [from, to] = under_way(input, trip, places, within);
    debug_assert!(trip.first as f64 <= from && from <= to && to <= trip.last as f64);
    let (first, last) = match (from.ceil() as usize, to as usize) {
        (first, last) if first <= last => (first, last),
        _ => (from.midpoint(to).round() as usize, from.midpoint(to).round() as usize),
    };
    let time = |place| time_at(input, trip.trajectory, place);
    let seconds = Some(time(to) - time(from)).filter(|seconds| *seconds >= 0.0);
    Pass { trip: number, from, to, seconds, ..Pass::whole(Span { first, last, ..trip }) }
}

/// In seconds, or NaN. The `place` is counted in vertices, and need not be whole.
pub fn time_at(input: &Input, trajectory: usize, place: f64) -> f64 {
    let span = Span { trajectory, first: place as usize, last: place.ceil() as usize };
    let times = &input.seconds[input.data().positions(span)];
    times[0] + place.fract() * (times[times.len() - 1] - times[0])
}

/// By trip, and along each.
pub fn sort(passes: &mut [Pass]) {
    passes.sort_by(|a, b| a.trip.cmp(&b.trip).then(a.from.total_cmp(&b.from)));
}

pub fn count_trips<'a>(passes: impl IntoIterator<Item = &'a Pass>) -> usize {
    FxHashSet::from_iter(passes.into_iter().map(|pass| pass.trip)).len()
}

/// What all of a line takes, at the median pace of those of its `passes` that have times.
pub fn median_seconds(passes: &[Pass]) -> Option<f64> {
    median(passes.iter().filter_map(|pass| Some(pass.seconds? / pass.share)).collect())
}

pub fn count_ids(input: &Input, passes: &[Pass]) -> usize {
    FxHashSet::from_iter(passes.iter().map(|pass| input.id(pass.span.trajectory))).len()
}

pub fn farthest(passes: &[Pass]) -> f64 {
    passes.iter().map(|pass| pass.distance).fold(0.0, f64::max)
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    let mut at = |rank: usize| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    Some(at(last / 2).midpoint(at(last.div_ceil(2))))
}

/// A pass of one of several lines.
pub struct Sighting {
    pub line: usize,
    pub pass: Pass,
}

/// The passes of each of so many `lines`. `look` finds the passes among some trips, those of each line
/// in their order.
pub fn gather(
    (input, cut): (&Input, &Cut),
    within: f64,
    sampling: Sampling,
    lines: usize,
    monitor: &Monitor,
    look: impl Fn(&Resampled) -> Vec<Sighting> + Sync,
) -> Result<Vec<Vec<Pass>>, ClusterError> {
    let mut batches = Vec::<Range<usize>>::new();
    let mut samples = f64::INFINITY;
    for (trip, length) in cut.lengths.iter().enumerate() {
        match batches.last_mut().filter(|_| samples < BATCH_SAMPLES) {
            Some(batch) => batch.end += 1,
            None => {
                batches.push(trip..trip + 1);
                samples = 0.0;
            }
        }
        samples += 1.0 + length / (STEP * within);
    }
    let mut all = vec![Vec::new(); lines];
    for batches in batches.chunks(16 * rayon::current_num_threads()) {
        let done = batches[0].start as f64 / cut.trips.len() as f64;
        let look = |batch: &Range<usize>| match monitor.report(Progress::Matching { done }) {
            true => Ok(look(&Resampled::of(input.data(), cut, within, sampling, batch.clone())?)),
            false => Err(ClusterError::Cancelled),
        };
        let sightings: Vec<_> = batches.par_iter().map(look).collect::<Result<_, _>>()?;
        sightings.into_iter().flatten().for_each(|own| all[own.line].push(own.pass));
    }
    Ok(all)
}
