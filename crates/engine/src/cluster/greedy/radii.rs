//! Which Δ to try next under k-centre. The paper makes a cover at every Δ of its ladder.
//!
//! A cover's score is what its radius costs, and a *rest* for its clusters and uncovered vertices.
//! The rest seldom rises with the radius. So no cover between two that were made scores less than the
//! radius of the lower and the rest of the upper, and Δ is tried only where that bound leaves hope.

use crate::cluster::refine::settle::Care;
use crate::cluster::tuning::*;
use crate::costs::Costs;
// Unlike the platform's, these give the same bits on every machine.
use libm::{log2, pow};

/// A cover that has been made.
#[derive(Clone, Copy)]
pub struct Tried {
    pub delta: f64,
    /// At most `delta`.
    pub radius: f64,
    pub rest: f64,
}

impl Tried {
    /// Whether the radius is further below Δ than the farthest member of so many different `clusters`
    /// would be. Then they are few or all alike, and the luck of a cover does not even out.
    pub fn falls_short(self, clusters: usize) -> bool {
        let usual = RADIUS_STEP.sqrt().min(1.0 + 2.0 / clusters as f64);
        self.radius * usual < self.delta
    }
}

pub struct Radii {
    costs: Costs,
    /// No larger Δ can be of use.
    largest: f64,
    /// The lowest score so far.
    best: f64,
    /// From the largest Δ down.
    tried: Vec<Tried>,
}

impl Radii {
    /// `empty` is the score of no clusters, and `extent` a distance that spans the data.
    pub fn new(costs: Costs, empty: f64, extent: f64) -> Self {
        Self { costs, largest: extent.min(empty / costs.distance), best: empty, tried: Vec::new() }
    }

    pub fn learn(&mut self, cover: Tried) {
        self.best = self.best.min(self.costs.distance * cover.radius + cover.rest);
        let place = self.tried.partition_point(|tried| tried.delta > cover.delta);
        self.tried.insert(place, cover);
    }

    /// A cover whose rest is this high rules out every smaller Δ. But where routes cross, a smaller Δ
    /// may keep them whole, and so need only half the clusters.
    pub fn hopeless_rest(&self, care: Care) -> f64 {
        self.best * if care == Care::Thorough { 2.0 } else { 1.0 }
    }

    /// The largest Δ whose cover could beat the expected score, if there is one. With quick `care` it
    /// must do so by much.
    pub fn next(&self, care: Care) -> Option<f64> {
        let price = self.costs.distance;
        if self.tried.is_empty() {
            // Where distance is free, the largest Δ is best.
            return Some(self.largest / if price > 0.0 { LEAP } else { 1.0 });
        }
        let bar = self.expected() / if care == Care::Thorough { 1.0 } else { HIDDEN_GAIN };
        let mut ceiling = self.largest;
        let mut rest = self.costs.cluster;
        for (index, below) in self.tried.iter().enumerate() {
            let delta = ceiling.min((bar - rest) / price);
            if delta > below.delta * RADIUS_STEP.sqrt() {
                return Some(delta);
            }
            ceiling = ceiling.min(below.radius / RADIUS_STEP);
            // A cover that a smaller Δ has beaten was unlucky, and says nothing of its neighbours.
            if self.tried[index..].iter().all(|lower| lower.rest >= below.rest) {
                rest = below.rest;
            }
        }
        // Covers cost more as Δ falls, so the lowest is not made lower than it need be.
        let delta = ((bar - rest) / price).max(ceiling * RADIUS_STEP / 2.0).min(ceiling);
        let matters = price * ceiling > SLOPE * self.best && delta.is_normal();
        (matters && rest < self.hopeless_rest(care)).then_some(delta)
    }

    /// A Δ that costs next to nothing, unless one of about that size has been tried.
    pub fn far_below(&self) -> Option<f64> {
        let delta = self.best / self.costs.distance / (LEAP * LEAP);
        (delta.is_normal() && self.tried.last()?.radius > 2.0 * delta).then_some(delta)
    }

    /// The lowest score in sight, if the rest rises with a power of the radius from one cover to the next,
    /// and for one leap below the last. Aiming at that spares the covers that a better score would rule out.
    fn expected(&self) -> f64 {
        let mut power = 1f64;
        let mut lowest = self.best;
        for (index, upper) in self.tried.iter().enumerate() {
            let lower = self.tried.get(index + 1);
            let span = lower.map_or(LEAP, |lower| upper.radius / lower.delta);
            power = match lower {
                Some(lower) if span > RADIUS_STEP => log2(lower.rest / upper.rest) / log2(span),
                Some(_) => power,
                None => power.max(1.0),
            };
            let paid = self.costs.distance * upper.radius;
            let shrinking = match power > 0.0 {
                true => pow(paid / (power * upper.rest), (1.0 + power).recip()).min(span),
                false => span,
            };
            if shrinking > 1.0 {
                lowest = lowest.min(paid / shrinking + upper.rest * pow(shrinking, power.max(0.0)));
            }
        }
        lowest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn a_few_covers_come_near_the_best_however_the_rest_falls() {
        for mut random in crate::testing::seeds(500) {
            let distance = random.random_range(0.1..10.0);
            let costs = Costs { cluster: 1.0, distance, vertex: 1.0 };
            // A smooth fall, and three cliffs anywhere.
            let scale = random.random_range(1.0..1e3);
            let power = random.random_range(0.0..2.5);
            let cliffs = [(); 3].map(|()| f64::powf(10.0, random.random_range(0.0..4.0)));
            let rest = |delta: f64| {
                let above = cliffs.iter().filter(|&&cliff| cliff > delta).count() as i32;
                (1.0 + 100.0 * f64::powf(scale / delta, power) * 3f64.powi(above)).min(1e6)
            };
            let score = |delta: f64| distance * delta + rest(delta);
            let mut radii = Radii::new(costs, 1e6, 1e5);
            while let Some(delta) = radii.next(Care::Quick) {
                radii.learn(Tried { delta, radius: delta, rest: rest(delta) });
            }
            let all = (0..3000).map(|step| score(1e5 / 1.01f64.powi(step)));
            let ratio = radii.best / all.fold(f64::INFINITY, f64::min);
            assert!(ratio < 1.25 && radii.tried.len() <= 25, "{ratio} in {}", radii.tried.len());
        }
    }
}
