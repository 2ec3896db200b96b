//! Chooses what the user left open, from the size of the trips and how coarsely they are sampled.

use super::cut::Cut;
use super::{Route, RouteOptions};
use crate::tuning::{
    ALIGNED, ENOUGH_COVERED, NARROWEST, RECEIVERS_ERROR, SHORTEST_IN_DELTAS, SHORTEST_ROUTE, WIDEST,
};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use subtraj_engine::geometry::{Bounds, Dataset, Point, quantile};
use subtraj_engine::message::Message;

#[derive(Clone, Copy)]
pub struct Settings {
    pub within: f64,
    pub min_trips: usize,
    pub min_length: f64,
    pub either_direction: bool,
}

pub struct Scale {
    /// The diagonal of the box around a typical trip. Trips that go nowhere hardly count.
    extent: f64,
    /// How far the line between two fixes may lie from the way that was taken.
    coarseness: f64,
    /// No Δ is narrower.
    floor: f64,
    pub moving_trips: usize,
}

/// The nearest of 1, 1.5, 2, 3, 5 and 7 times a power of ten, so that it can be typed again.
pub fn round(value: f64) -> f64 {
    let exponent = value.log10().floor();
    let candidates = [1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0]
        .map(|lead| format!("{lead}e{exponent}").parse().unwrap_or(1.0));
    let miss = |candidate: &f64| (candidate / value).max(value / candidate);
    candidates.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(1.0)
}

impl Scale {
    pub fn of(data: &Dataset, cut: &Cut, is_metric: bool) -> Self {
        let stride = 1 + cut.trips.len() / 5000;
        let mut extents = Vec::new();
        let mut bends = Vec::new();
        for trip in cut.order.iter().step_by(stride).map(|&trip| cut.trips[trip]) {
            let points: Vec<Point> = cut.fixes(data, trip).into_iter().map(|fix| fix.1).collect();
            let extent = Bounds::of(points.iter().copied()).diagonal();
            extents.push((extent, extent));
            // Leaving a fix out moves the line about twice as far as it is from the way already.
            let bend = |three: &[Point]| {
                let foot =
                    three[0].towards(three[2], three[1].along(three[0], three[2]).clamp(0.0, 1.0));
                (three[1].distance(foot) / 2.0, three[0].distance(three[2]))
            };
            bends.extend(points.windows(3).map(bend));
        }
        let extent = quantile(extents.clone(), 0.4).unwrap_or(1.0).max(1e-100);
        let moving_trips =
            stride * extents.iter().filter(|own| own.0 >= SHORTEST_ROUTE * extent).count();
        let floor = if is_metric { RECEIVERS_ERROR } else { 0.0 };
        Self { extent, floor, coarseness: quantile(bends, 0.85).unwrap_or(0.0), moving_trips }
    }

    pub fn widest(&self) -> f64 {
        WIDEST * self.extent
    }

    /// `within`, or more if the fixes cannot trace a way that well.
    pub fn at_least(&self, within: f64) -> f64 {
        round(within.max(self.floor).max(self.coarseness.min(self.widest() / 2.0)))
    }

    pub fn usual_within(&self) -> f64 {
        self.at_least(NARROWEST * self.extent)
    }

    /// The widest Δ at which a route of this `length` would be chosen.
    pub fn within_for(&self, length: f64) -> f64 {
        self.usual_within().min(self.at_least(length / SHORTEST_IN_DELTAS))
    }

    fn settings(&self, options: &RouteOptions, within: f64) -> Settings {
        let usual_trips = match self.moving_trips {
            ..=2 => 2,
            trips => round(((trips as f64).sqrt() / 4.0).max(3.0)) as usize,
        };
        Settings {
            within,
            min_trips: options.min_trips.unwrap_or(usual_trips),
            min_length: options.min_length.unwrap_or_else(|| {
                round((SHORTEST_ROUTE * self.extent).max(SHORTEST_IN_DELTAS * within))
            }),
            either_direction: options.either_direction,
        }
    }

    /// Makes an `attempt` with ever wider Δ until one serves, and else keeps the narrowest that
    /// no wider one betters by far.
    pub fn first_that_serves<E>(
        &self,
        options: &RouteOptions,
        attempt: impl Fn(Settings) -> Result<Attempt, E>,
    ) -> Result<Attempt, E> {
        let mut within = options.within.unwrap_or_else(|| self.usual_within());
        let mut best = attempt(self.settings(options, within))?;
        while options.within.is_none() && !best.serves() && round(2.0 * within) <= self.widest() {
            within = round(2.0 * within);
            let wider = attempt(self.settings(options, within))?;
            let merges = best.are_side_by_side && wider.covered >= 0.9 * best.covered;
            if merges || wider.covered > 2.0 * best.covered {
                best = wider;
            } else if best.covered >= ENOUGH_COVERED {
                break;
            }
        }
        Ok(best)
    }
}

/// The routes at some settings.
pub struct Attempt {
    pub settings: Settings,
    pub routes: Vec<Route>,
    /// If some may be missing.
    pub warning: Option<Message>,
    /// The share of the distance travelled that they cover.
    pub covered: f64,
    /// Whether most of their length has another route beside it, as on a way that is wider than Δ.
    pub are_side_by_side: bool,
}

impl Attempt {
    fn serves(&self) -> bool {
        self.covered >= ENOUGH_COVERED && !self.are_side_by_side
    }
}

/// Whether most samples of `lines` have another line to their side, from Δ to 2Δ away and
/// heading the same way. A nearer one is on the same way. Where lines also cross, they are a grid of
/// streets and not one wide way.
pub fn are_side_by_side(lines: &[&[Point]], within: f64) -> bool {
    let steps = || {
        let steps = |(number, line): (usize, &&[Point])| {
            Vec::from_iter(line.windows(2).map(|pair| {
                GeomWithData::new(
                    [pair[0].x, pair[0].y],
                    (number, [pair[1].x - pair[0].x, pair[1].y - pair[0].y]),
                )
            }))
        };
        lines.iter().enumerate().flat_map(steps)
    };
    let tree = RTree::bulk_load(steps().collect());
    let has_neighbour = |step: &&GeomWithData<[f64; 2], (usize, [f64; 2])>| {
        let (own, [x, y]) = step.data;
        let mut is_beside = false;
        for other in tree.locate_within_distance(*step.geom(), 4.0 * within * within) {
            let (number, [u, v]) = other.data;
            let [east, north] = [0, 1].map(|axis| other.geom()[axis] - step.geom()[axis]);
            let cosine = (x * u + y * v) / (x.hypot(y) * u.hypot(v));
            if cosine.abs() < ALIGNED {
                return false;
            }
            is_beside |= number != own
                && cosine > ALIGNED
                && (x * north - y * east).abs() > within * x.hypot(y);
        }
        is_beside
    };
    2 * tree.iter().filter(has_neighbour).count() > tree.size()
}
