//! Which Δ to try next under k-centre. The paper makes a cover at every Δ of its ladder.
//!
//! A cover's score is what its radius costs, and a *rest* for its clusters and uncovered vertices.
//! The rest falls with about a power of the radius, so a few covers tell where the score is lowest.

use crate::cluster::tuning::*;
use crate::costs::Costs;
// Unlike the platform's, these give the same bits on every machine.
use libm::{exp2, log2, pow};

/// A cover that has been made.
#[derive(Clone, Copy)]
pub struct Tried {
    pub delta: f64,
    /// At most `delta`.
    pub radius: f64,
    pub rest: f64,
}

/// A point of the curve of the rest over the radius, both as logarithms.
#[derive(Clone, Copy)]
struct Known {
    radius: f64,
    rest: f64,
}

pub struct Forecast {
    costs: Costs,
    /// No larger Δ can be of use.
    largest: f64,
    tried: Vec<Tried>,
    /// By radius.
    known: Vec<Known>,
}

impl Forecast {
    pub fn new(costs: Costs, largest: f64) -> Self {
        Self { costs, largest, tried: Vec::new(), known: Vec::new() }
    }

    pub fn learn(&mut self, cover: Tried) {
        self.tried.push(cover);
        let radius = log2(cover.radius.max(cover.delta / LEAP));
        self.known.push(Known { radius, rest: log2(cover.rest) });
        self.known.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        // A cover would do for any larger radius too.
        for index in 1..self.known.len() {
            self.known[index].rest = self.known[index].rest.min(self.known[index - 1].rest);
        }
    }

    /// The most promising Δ, if any is. Unless it `is_thorough`, it leaves the last steps to settling,
    /// and asks for a clear gain.
    pub fn next(&self, is_thorough: bool) -> Option<f64> {
        let (apart, bar) = match is_thorough {
            true => (1.0, SLACK),
            false => (SETTLED_GROWTH, 1.0 - WORTH_A_STEP),
        };
        let score = |radius: f64, rest: f64| self.costs.distance * radius + rest;
        let scores = self.tried.iter().map(|cover| score(cover.radius, cover.rest));
        let Some(best) = scores.reduce(f64::min) else {
            // Where distance is free, the largest Δ is best.
            return Some(self.largest / if self.costs.distance > 0.0 { LEAP } else { 1.0 });
        };
        let lowest = self.tried.iter().map(|cover| cover.radius).fold(self.largest, f64::min);
        let matters = |delta: f64| self.costs.distance * delta > SLOPE * best;
        let deltas = std::iter::successors(Some(self.largest), |delta| Some(delta / RADIUS_STEP));
        let (hope, delta) = deltas
            .take_while(|&delta| delta * LEAP >= lowest && (delta > lowest || matters(delta)))
            .take_while(|delta| delta.is_normal())
            .filter(|&delta| !self.tried.iter().any(|cover| cover.is_within(apart, delta)))
            .map(|delta| (score(delta, self.lowest_rest(delta)), delta))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        (hope < bar * best).then_some(delta)
    }

    /// What the rest at `delta` may be at best: towards a smaller radius it rises less steeply than it
    /// has done, and towards a larger one it falls more steeply.
    fn lowest_rest(&self, delta: f64) -> f64 {
        let radius = log2(delta);
        let (below, above) = self.known.split_at(self.known.partition_point(|k| k.radius < radius));
        let rest = match (below.last(), above.first()) {
            (Some(low), Some(high)) => {
                let along = (radius - low.radius) / (high.radius - low.radius);
                low.rest + (high.rest - low.rest) * pow(along, OPTIMISM.recip())
            }
            (None, Some(high)) => {
                high.rest + high.slope(above.iter()) / OPTIMISM * (high.radius - radius)
            }
            (Some(low), None) => {
                low.rest - low.slope(below.iter().rev()).max(1.0) * OPTIMISM * (radius - low.radius)
            }
            (None, None) => f64::NEG_INFINITY,
        };
        exp2(rest).max(self.costs.cluster)
    }
}

impl Tried {
    /// Whether `delta` is no more than this `factor` away, to the nearest step.
    fn is_within(self, factor: f64, delta: f64) -> bool {
        let factor = factor * RADIUS_STEP.sqrt();
        (self.radius / factor..=self.delta * factor).contains(&delta)
    }
}

impl Known {
    /// How steeply the rest falls between here and the first of `others` that lies far enough for
    /// chance to matter little. Without one, the rest is taken to halve when the radius doubles.
    fn slope<'a>(self, mut others: impl Iterator<Item = &'a Self>) -> f64 {
        let far =
            others.find(|other| (other.radius - self.radius).abs() > log2(SETTLED_GROWTH) / 2.0);
        far.map_or(1.0, |far| (self.rest - far.rest) / (far.radius - self.radius))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn a_few_covers_come_near_the_best_of_all() {
        for mut random in crate::testing::seeds(300) {
            let costs =
                Costs { cluster: 1.0, distance: random.random_range(0.1..10.0), vertex: 1.0 };
            let (scale, power) = (random.random_range(1.0..1e3), random.random_range(0.5..2.5));
            let rest = |delta: f64| 1.0 + 100.0 * f64::powf(scale / delta, power);
            let score = |delta: f64| costs.distance * delta + rest(delta);
            let tried = |is_thorough| {
                let mut forecast = Forecast::new(costs, 1e5);
                while let Some(delta) = forecast.next(is_thorough) {
                    forecast.learn(Tried { delta, radius: delta, rest: rest(delta) });
                }
                Vec::from_iter(forecast.tried.iter().map(|cover| cover.delta))
            };
            let all = (0..2000).map(|step| 1e5 / 1.01f64.powi(step));
            let best = all.min_by(|a, b| score(*a).total_cmp(&score(*b))).unwrap();

            let quick = tried(false);
            let reach = SETTLED_GROWTH * RADIUS_STEP;
            let is_near = |delta: &f64| (best / reach..best * reach).contains(delta);
            assert!(quick.len() <= 12 && quick.iter().any(is_near), "{quick:?} for {best}");
            assert!(tried(true).into_iter().any(|delta| score(delta) <= 1.01 * score(best)));
        }
    }
}
