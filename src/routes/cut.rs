//! Cuts raw logs into trips, at gaps in time and at jumps that nothing could have made.

use super::RouteOptions;
use crate::cli::counted;
use crate::geometry::{Dataset, Point, Span, quantile};

/// A gap is this many times a trajectory's usual interval, and at least so many seconds.
const GAP_FACTOR: f64 = 10.0;
const SHORTEST_GAP: f64 = 300.0;
/// A jump is this many times the usual speed. Without times an edge must be far longer than usual,
/// since a straight road needs few vertices.
const JUMP_FACTOR: f64 = 8.0;
const JUMP_FACTOR_WITHOUT_TIMES: f64 = 100.0;

#[derive(Default)]
pub struct Cut {
    pub trips: Vec<Span>,
    /// Lone fixes far from both their neighbours, by their sorted positions among all vertices.
    outliers: Vec<usize>,
    gaps: usize,
    jumps: usize,
}

/// One trajectory with its times, which are NaN where unknown.
struct Log<'a> {
    points: &'a [Point],
    seconds: &'a [f64],
    /// The time between most of its fixes.
    interval: Option<f64>,
}

impl<'a> Log<'a> {
    fn new(points: &'a [Point], seconds: &'a [f64]) -> Self {
        let intervals =
            seconds.windows(2).map(|pair| pair[1] - pair[0]).filter(|&interval| interval > 0.0);
        Self {
            points,
            seconds,
            interval: quantile(intervals.map(|interval| (interval, 1.0)).collect(), 0.5),
        }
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
}

pub fn trips(data: &Dataset, seconds: &[f64], options: &RouteOptions) -> Cut {
    let logs: Vec<_> =
        data.ranges().map(|own| Log::new(&data.points()[own.clone()], &seconds[own])).collect();
    // Weighing by length leaves out standing still, and the cap keeps the jumps from deciding.
    let edges: Vec<_> =
        logs.iter().flat_map(Log::edges).step_by(1 + data.vertex_count() / 200_000).collect();
    let cap =
        quantile(edges.iter().map(|edge| (edge.1, edge.1.min(f64::MIN_POSITIVE))).collect(), 0.9)
            .unwrap_or(0.0);
    let usual_speed = |edges: &mut dyn Iterator<Item = (f64, f64)>| {
        quantile(edges.map(|(speed, length)| (speed, length.min(cap))).collect(), 0.5)
            .unwrap_or(0.0)
    };
    let of_all = usual_speed(&mut edges.into_iter());

    let mut cut = Cut::default();
    for (trajectory, (log, range)) in logs.iter().zip(data.ranges()).enumerate() {
        let max_gap =
            options.max_gap.unwrap_or(SHORTEST_GAP.max(GAP_FACTOR * log.interval.unwrap_or(0.0)));
        let factor = if log.interval.is_some() { JUMP_FACTOR } else { JUMP_FACTOR_WITHOUT_TIMES };
        let max_speed =
            options.max_speed.unwrap_or_else(|| factor * of_all.max(usual_speed(&mut log.edges())));
        let is_jump = |from, to| log.speed(from, to) > max_speed;
        let (mut first, mut kept) = (0, 0);
        for next in 1..log.points.len() {
            let is_gap = log.seconds[next] - log.seconds[kept] > max_gap;
            if !is_gap
                && is_jump(kept, next)
                && next + 1 < log.points.len()
                && !is_jump(kept, next + 1)
            {
                cut.outliers.push(range.start + next);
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
    cut
}

impl Cut {
    /// The vertices of `trip` but for outliers, each with its number in its trajectory.
    pub fn fixes(&self, data: &Dataset, trip: Span) -> Vec<(usize, Point)> {
        let kept = (trip.first..)
            .zip(data.positions(trip))
            .filter(|(_, position)| self.outliers.binary_search(position).is_err());
        kept.map(|(vertex, position)| (vertex, data.points()[position])).collect()
    }

    /// What was done, and the flags that undo it.
    pub fn notes(&self, trajectories: usize) -> Vec<String> {
        let notes = [
            (
                self.gaps,
                format!("cut at {} in time; --max-gap none undoes that", counted(self.gaps, "gap")),
            ),
            (
                self.jumps,
                format!(
                    "cut at {}; --max-speed none undoes that",
                    counted(self.jumps, "impossible jump")
                ),
            ),
            (
                self.outliers.len(),
                format!(
                    "left out {} far from the rest; --max-speed none undoes that",
                    counted(self.outliers.len(), "lone fix")
                ),
            ),
            (
                self.gaps + self.jumps,
                format!(
                    "{} became {}",
                    counted(trajectories, "trajectory"),
                    counted(self.trips.len(), "trip")
                ),
            ),
        ];
        notes.into_iter().filter(|note| note.0 > 0).map(|note| note.1).collect()
    }
}
