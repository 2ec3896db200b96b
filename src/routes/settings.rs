//! Chooses what the user left open, from the size of the trips and how coarsely they are sampled.

use super::cut::Cut;
use super::{Route, RouteOptions};
use crate::geometry::quantile;
use crate::geometry::{Bounds, Dataset, Point};

/// The first Δ to be tried, and the last, as shares of a typical trip's extent.
const NARROWEST: f64 = 1.0 / 40.0;
const WIDEST: f64 = 1.0 / 8.0;
/// A wider Δ is tried while routes cover less than this share of the distance travelled.
const ENOUGH: f64 = 0.1;
/// Unless their usual pass keeps within this share of Δ.
const TIGHT: f64 = 0.55;
/// A route is at least this share of that extent, and this many Δ long.
const SHORTEST: f64 = 0.2;
const SHORTEST_IN_DELTAS: f64 = 6.0;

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
    moving_trips: usize,
}

/// The nearest of 1, 1.5, 2, 3, 5 and 7 times a power of ten, so that it can be typed again.
fn round(value: f64) -> f64 {
    let exponent = value.log10().floor();
    let candidates = [1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0]
        .map(|lead| format!("{lead}e{exponent}").parse().unwrap_or(1.0));
    let miss = |candidate: &f64| (candidate / value).max(value / candidate);
    candidates.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(1.0)
}

impl Scale {
    pub fn of(data: &Dataset, cut: &Cut) -> Self {
        let stride = 1 + cut.trips.len() / 5000;
        let (mut extents, mut bends) = (Vec::new(), Vec::new());
        for &trip in cut.trips.iter().step_by(stride) {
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
        let moving_trips = stride * extents.iter().filter(|own| own.0 >= SHORTEST * extent).count();
        Self { extent, coarseness: quantile(bends, 0.85).unwrap_or(0.0), moving_trips }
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
                round((SHORTEST * self.extent).max(SHORTEST_IN_DELTAS * within))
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
        let widest = WIDEST * self.extent;
        let mut within = options.within.unwrap_or_else(|| {
            round((NARROWEST * self.extent).max(self.coarseness.min(widest / 2.0)))
        });
        let mut best = attempt(self.settings(options, within))?;
        while options.within.is_none() && !best.serves() && round(2.0 * within) <= widest {
            within = round(2.0 * within);
            let wider = attempt(self.settings(options, within))?;
            if wider.covered > 2.0 * best.covered {
                best = wider;
            }
        }
        Ok(best)
    }
}

/// The routes at some settings.
pub struct Attempt {
    pub settings: Settings,
    pub routes: Vec<Route>,
    /// The share of the distance travelled that they cover.
    pub covered: f64,
}

impl Attempt {
    /// Passes that keep well within Δ show that a wider one would add only chance likenesses.
    fn serves(&self) -> bool {
        let distances = self
            .routes
            .iter()
            .flat_map(|route| &route.passes[1..])
            .map(|pass| (pass.distance, 1.0));
        self.covered >= ENOUGH
            || quantile(distances.collect(), 0.5)
                .is_some_and(|usual| usual < TIGHT * self.settings.within)
    }
}
