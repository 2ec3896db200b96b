//! Cuts raw logs into trips, at gaps in time and at jumps that nothing could have made, and leaves out
//! what is no evidence of a way: stray fixes, noise and copies.

use super::RouteOptions;
use super::grow::draw;
use super::noise::{Fix, without_noise};
use super::resampled::travelled;
use crate::tuning::{
    GAP_FACTOR, JUMP_FACTOR, JUMP_FACTOR_WITHOUT_TIMES, KEPT_UP, SHORTEST_GAP, STEP,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use subtraj_engine::geometry::{Dataset, Point, Span, quantile};
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting, counted};
use subtraj_formats::Input;
use subtraj_formats::{Clock, OUR_ERA};

#[derive(Default)]
pub struct Cut {
    /// In the order of the data.
    pub trips: Vec<Span>,
    /// Their places among `trips`, in an order that follows from their fixes alone. Whatever samples
    /// trips or breaks a tie goes by this, so that neither the order of the rows nor the ids count.
    pub order: Vec<usize>,
    /// For each trip, whether its vertices are fixes with times, and not the corners of a drawn line.
    pub has_times: Vec<bool>,
    /// The distance that each travels.
    pub lengths: Vec<f64>,
    /// Stray fixes and noise, by their sorted positions among all vertices.
    pub left_out: Vec<u32>,
    strays: usize,
    gaps: usize,
    jumps: usize,
    copies: usize,
}

/// One trajectory with its times, which are NaN where unknown.
struct Log<'a> {
    points: &'a [Point],
    seconds: &'a [f64],
    /// The time between most of its fixes.
    interval: Option<f64>,
}

impl<'a> Log<'a> {
    fn new(points: &'a [Point], seconds: &'a [f64], clock: Clock) -> Self {
        let intervals =
            seconds.windows(2).map(|pair| pair[1] - pair[0]).filter(|&interval| interval > 0.0);
        let interval = quantile(intervals.map(|interval| (interval, 1.0)).collect(), 0.5);
        Self { points, seconds, interval: interval.filter(|_| clock != Clock::Order) }
    }

    /// Fixes that are closer in time than usual get the benefit of the doubt: clocks are coarse.
    fn speed(&self, from: usize, to: usize) -> f64 {
        let time =
            self.interval.map_or(1.0, |usual| usual.max(self.seconds[to] - self.seconds[from]));
        self.points[from].distance(self.points[to]) / time
    }

    /// Each edge's speed and length.
    fn edges(&self) -> impl Iterator<Item = (f64, f64)> {
        (1..self.points.len())
            .map(|to| (self.speed(to - 1, to), self.points[to - 1].distance(self.points[to])))
    }

    /// Whether its neighbours keep up the speed of this edge, as when a resting bird takes off.
    fn is_kept_up(&self, from: usize, to: usize) -> bool {
        let goes_along = |(start, end): (usize, usize)| {
            let along =
                |vertex: usize| self.points[vertex].along(self.points[from], self.points[to]);
            along(end) > along(start) && self.speed(start, end) >= KEPT_UP * self.speed(from, to)
        };
        let before = from.checked_sub(1).map(|start| (start, from));
        let after = (to + 1 < self.points.len()).then_some((to, to + 1));
        before.into_iter().chain(after).any(goes_along)
    }
}

pub fn trips(input: &Input, options: &RouteOptions) -> Cut {
    let data = input.data();
    let ranges: Vec<_> = data.ranges().collect();
    let log = |own: &std::ops::Range<usize>| {
        Log::new(&data.points()[own.clone()], &input.seconds[own.clone()], input.clock)
    };
    let logs: Vec<_> = ranges.par_iter().map(log).collect();
    // Weighing by length leaves out standing still, and the cap keeps the jumps from deciding.
    let mut ordered = Vec::from_iter(&logs);
    ordered.sort_by(|a, b| by_content([a.points, b.points], [a.seconds, b.seconds]));
    let stride = 1 + data.vertex_count() / 200_000;
    let edges = Vec::from_iter(ordered.into_iter().flat_map(Log::edges).step_by(stride));
    let cap =
        quantile(edges.iter().map(|edge| (edge.1, edge.1.min(f64::MIN_POSITIVE))).collect(), 0.9)
            .unwrap_or(0.0);
    let usual_speed = |edges: &mut dyn Iterator<Item = (f64, f64)>| {
        quantile(edges.map(|(speed, length)| (speed, length.min(cap))).collect(), 0.5)
            .unwrap_or(0.0)
    };
    let of_all = usual_speed(&mut edges.into_iter());

    let mut cut = Cut::default();
    for (trajectory, (log, range)) in logs.iter().zip(ranges).enumerate() {
        let usual_gap =
            log.interval.map_or(f64::INFINITY, |usual| SHORTEST_GAP.max(GAP_FACTOR * usual));
        let max_gap = options.max_gap.unwrap_or(usual_gap);
        let factor = if log.interval.is_some() { JUMP_FACTOR } else { JUMP_FACTOR_WITHOUT_TIMES };
        let max_speed =
            options.max_speed.unwrap_or_else(|| factor * of_all.max(usual_speed(&mut log.edges())));
        let is_jump = |from, to| {
            log.speed(from, to) > max_speed
                && (options.max_speed.is_some() || !log.is_kept_up(from, to))
        };
        let mut first = 0;
        let mut kept = 0;
        for next in 1..log.points.len() {
            let is_gap = log.seconds[next] - log.seconds[kept] > max_gap;
            if !is_gap
                && is_jump(kept, next)
                && next + 1 < log.points.len()
                && log.speed(kept, next + 1) <= max_speed
            {
                cut.left_out.push((range.start + next) as u32);
                continue;
            } else if is_gap || is_jump(kept, next) {
                *if is_gap { &mut cut.gaps } else { &mut cut.jumps } += 1;
                cut.trips.push(Span { trajectory, first, last: kept });
                first = next;
            }
            kept = next;
        }
        cut.trips.push(Span { trajectory, first, last: kept });
    }
    cut.strays = cut.left_out.len();
    cut.leave_out_copies(input);
    cut.has_times = cut.trips.iter().map(|trip| logs[trip.trajectory].interval.is_some()).collect();
    cut.leave_out_noise(input);
    cut.lengths = cut.trips.par_iter().map(|&trip| travelled(&cut.fixes(data, trip))).collect();
    cut.order = Vec::from_iter(0..cut.trips.len());
    cut.order.sort_by(|&a, &b| {
        let positions = [a, b].map(|trip| data.positions(cut.trips[trip]));
        let points = positions.clone().map(|own| &data.points()[own]);
        by_content(points, positions.map(|own| &input.seconds[own]))
    });
    cut
}

/// The one with more fixes first. A hash would do too, but would change with every rounding.
fn by_content(points: [&[Point]; 2], seconds: [&[f64]; 2]) -> Ordering {
    let [one, other] = [0, 1].map(|own| {
        points[own].iter().flat_map(|point| [point.x, point.y]).chain(seconds[own].iter().copied())
    });
    let mut verdicts = one.zip(other).map(|(a, b)| a.total_cmp(&b));
    let by_count = points[1].len().cmp(&points[0].len());
    by_count.then_with(|| verdicts.find(|verdict| verdict.is_ne()).unwrap_or(Ordering::Equal))
}

impl Cut {
    /// A trip through the same positions as an earlier one is a copy if it has the same id or the same
    /// instants too, or if only one of them has times. Times that count from the start of each trip are
    /// no instants.
    fn leave_out_copies(&mut self, input: &Input) {
        let data = input.data();
        let count = self.trips.len();
        let seconds = |trip: Span| &input.seconds[data.positions(trip)];
        // A name that a file has twice gets a number after it.
        let name = |trip: Span| input.id(trip.trajectory).split('#').next();
        let is_copy = |one: Span, other: Span| {
            data.get(one) == data.get(other)
                && match (seconds(one)[0], seconds(other)[0]) {
                    (a, b) if a.is_nan() || b.is_nan() => {
                        a.is_nan() != b.is_nan() || name(one) == name(other)
                    }
                    (start, _) => {
                        seconds(one) == seconds(other)
                            && (OUR_ERA.contains(&start) || name(one) == name(other))
                    }
                }
        };
        let mut alike = FxHashMap::<_, Vec<Span>>::default();
        self.trips.retain(|&trip| {
            let points = data.get(trip).unwrap_or_default();
            let outline = [0, points.len() / 2, points.len() - 1]
                .map(|at| [points[at].x, points[at].y].map(f64::to_bits));
            let earlier = alike.entry((points.len(), outline)).or_default();
            // Simulated trips may all be alike, and must not all be compared.
            let is_new = points.len() < 2
                || !earlier.iter().rev().take(100).any(|&other| is_copy(trip, other));
            earlier.extend(is_new.then_some(trip));
            is_new
        });
        self.copies = count - self.trips.len();
    }

    fn leave_out_noise(&mut self, input: &Input) {
        let noise_of = |(&trip, _): (&Span, &bool)| {
            let fixes = self.fixes(input.data(), trip);
            let start = *input.data().positions(Span { first: 0, ..trip }).start();
            let mut kept =
                without_noise(fixes.clone(), input.is_geographic()).into_iter().peekable();
            fixes
                .into_iter()
                .filter(move |fix| kept.next_if(|own| own.0 == fix.0).is_none())
                .map(move |fix| (start + fix.0) as u32)
        };
        let timed = self.trips.par_iter().zip(&self.has_times).filter(|trip| *trip.1);
        let noise: Vec<u32> = timed.flat_map_iter(noise_of).collect();
        self.left_out.extend(noise);
        self.left_out.sort();
    }

    /// The share of the trips that has about so many `samples` at this Δ.
    pub fn share_with(&self, samples: f64, within: f64) -> f64 {
        let total: f64 = self.order.iter().map(|&trip| self.lengths[trip]).sum();
        (samples * STEP * within / total).min(1.0)
    }

    /// About this `share` of the trips, in their [`Self::order`].
    pub fn sample(&self, share: f64) -> impl Iterator<Item = usize> + Clone {
        (0..).zip(&self.order).filter(move |(rank, _)| draw(*rank) <= share).map(|(_, &trip)| trip)
    }

    /// The vertices of `trip` that are not left out.
    pub fn fixes(&self, data: &Dataset, trip: Span) -> Vec<Fix> {
        let positions = data.positions(trip);
        let mut later = self.left_out
            [self.left_out.partition_point(|&out| (out as usize) < *positions.start())..]
            .iter()
            .peekable();
        let kept = (trip.first..)
            .zip(positions)
            .filter(|(_, position)| later.next_if(|&&out| out as usize == *position).is_none());
        kept.map(|(vertex, position)| (vertex, data.points()[position])).collect()
    }

    /// What was done, and the settings that undo it.
    pub fn notes(&self, trajectories: usize) -> Vec<Message> {
        let gaps = format!("cut at {} in time", counted(self.gaps, "gap"));
        let jumps = format!("cut at {}", counted(self.jumps, "impossible jump"));
        let strays = format!("left out {} far from the rest", counted(self.strays, "lone fix"));
        let undone_by =
            |setting: Setting, done| message![done, "; ", setting.set_to("none"), " undoes that"];
        let noise = self.left_out.len() - self.strays;
        let trips = counted(self.trips.len(), "trip");
        let notes = [
            (self.gaps, undone_by(Setting::MaxGap, gaps)),
            (self.jumps, undone_by(Setting::MaxSpeed, jumps)),
            (self.strays, undone_by(Setting::MaxSpeed, strays)),
            (
                noise,
                message!["left out ", counted(noise, "fix"), " as the noise of standing still"],
            ),
            (self.copies, message!["left out ", counted(self.copies, "copy"), " of another trip"]),
            (
                self.gaps + self.jumps,
                message![counted(trajectories, "trajectory"), " became ", trips],
            ),
        ];
        notes.into_iter().filter(|note| note.0 > 0).map(|note| note.1).collect()
    }
}
