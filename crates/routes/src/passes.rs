//! Passes in the terms of the user's file, and how those of given lines are gathered from all trips.

use super::cut::Cut;
use super::resampled::{Resampled, STEP};
use crate::Pass;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::ops::Range;
use subtraj_engine::ClusterError;
use subtraj_engine::geometry::{Point, Span};
use subtraj_engine::{Monitor, Progress};
use subtraj_formats::Input;

/// Trips are resampled in batches of about this many samples, so that memory does not grow with the
/// data.
const BATCH: f64 = 5e4;
/// This many batches are worked on at a time.
const BATCHES: usize = 32;
/// A trip has set off from where it waited once it is this many Δ away.
const AWAY: f64 = 3.0;

/// The place at which a trip with these `points` sets off, if it stands at `start` from its beginning.
fn departure(points: impl Iterator<Item = Point> + Clone, start: f64, within: f64) -> Option<f64> {
    let place = points.clone().nth(start.round() as usize)?;
    let mut last_near = None;
    for (vertex, distance) in points.map(|point| point.distance(place)).enumerate() {
        if distance <= within {
            last_near = Some((vertex as f64, distance));
        } else if distance > AWAY * within {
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
fn under_way(input: &Input, trip: Span, places: [f64; 2], within: f64) -> [f64; 2] {
    let points = input.data().points()[input.data().positions(trip)].iter();
    let first = trip.first as f64;
    let last = trip.last as f64;
    let from = departure(points.clone().copied(), places[0] - first, within);
    let to = departure(points.rev().copied(), last - places[1], within);
    let [from, to] =
        [from.map_or(places[0], |own| first + own), to.map_or(places[1], |own| last - own)];
    if from < to { [from, to] } else { places }
}

/// The pass of `trip` between two places, which are counted in the vertices of its trajectory.
pub fn between(
    input: &Input,
    trip: Span,
    places: [f64; 2],
    within: f64,
    is_reversed: bool,
    distance: f64,
) -> Pass {
    let [from, to] = under_way(input, trip, places, within);
    debug_assert!(trip.first as f64 <= from && from <= to && to <= trip.last as f64);
    let (first, last) = match (from.ceil() as usize, to as usize) {
        (first, last) if first <= last => (first, last),
        _ => (from.midpoint(to).round() as usize, from.midpoint(to).round() as usize),
    };
    let times = &input.seconds[*input.data().positions(Span { first: 0, ..trip }).start()..];
    let time = |place: f64| {
        times[place as usize]
            + place.fract() * (times[place.ceil() as usize] - times[place as usize])
    };
    let seconds = Some(time(to) - time(from)).filter(|seconds| *seconds >= 0.0);
    Pass { span: Span { first, last, ..trip }, from, to, is_reversed, distance, seconds }
}

pub fn count_ids(input: &Input, passes: &[Pass]) -> usize {
    FxHashSet::from_iter(passes.iter().map(|pass| input.id(pass.span.trajectory))).len()
}

pub fn farthest(passes: &[Pass]) -> f64 {
    passes.iter().map(|pass| pass.distance).fold(0.0, f64::max)
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    Some(values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]))
}

/// A pass of one of several lines.
pub struct Sighting {
    pub line: usize,
    pub trip: Span,
    pub pass: Pass,
    /// The share of the line that it covers.
    pub share: f64,
}

/// The passes of one line, trip by trip.
#[derive(Clone, Default)]
pub struct Traffic {
    pub passes: Vec<Pass>,
    pub trips: usize,
    /// What the whole line would take at the pace of each pass that has times.
    pub seconds: Vec<f64>,
    last_trip: Option<Span>,
}

/// The traffic on each of so many `lines`. `look` finds the passes among some trips, those of each line
/// in their order.
pub fn gather(
    (input, cut): (&Input, &Cut),
    within: f64,
    lines: usize,
    monitor: &Monitor,
    look: impl Fn(&Resampled) -> Vec<Sighting> + Sync,
) -> Result<Vec<Traffic>, ClusterError> {
    let mut batches = Vec::<Range<usize>>::new();
    let mut samples = f64::INFINITY;
    for (trip, length) in cut.lengths.iter().enumerate() {
        match batches.last_mut().filter(|_| samples < BATCH) {
            Some(batch) => batch.end += 1,
            None => {
                batches.push(trip..trip + 1);
                samples = 0.0;
            }
        }
        samples += 1.0 + length / (STEP * within);
    }
    let mut all = vec![Traffic::default(); lines];
    for batches in batches.chunks(BATCHES) {
        let done = batches[0].start as f64 / cut.trips.len() as f64;
        let look = |batch: &Range<usize>| match monitor.report(Progress::Matching { done }) {
            true => Ok(look(&Resampled::of(input.data(), cut, within, batch.clone())?)),
            false => Err(ClusterError::Cancelled),
        };
        let sightings: Vec<_> = batches.par_iter().map(look).collect::<Result<_, _>>()?;
        for Sighting { line, trip, pass, share } in sightings.into_iter().flatten() {
            let traffic = &mut all[line];
            traffic.trips += usize::from(traffic.last_trip.replace(trip) != Some(trip));
            traffic.seconds.extend(pass.seconds.map(|seconds| seconds / share));
            traffic.passes.push(pass);
        }
    }
    Ok(all)
}
