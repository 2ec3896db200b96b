//! The authors' two bisections. Their rounding breaks ties, so no closed form may replace them.

use crate::cluster::Weights;

/// What a member brings to its cluster.
#[derive(Clone, Copy)]
pub struct Contribution {
    /// Its vertices, as a share of all.
    pub share: f64,
    pub distance: f64,
}

impl Contribution {
    pub fn gain(self, x: f64, weights: Weights) -> f64 {
        self.share - x * weights.c2 * self.distance
    }
}

/// Whether `x` is at most the cluster's value.
pub fn is_low(members: &[Contribution], x: f64, weights: Weights) -> bool {
    members.iter().fold(0.0, |sum, member| sum + member.gain(x, weights).max(0.0)) >= x * weights.c1
}

/// γ, of which c3 times is the evaluation of the best subset of `members`.
pub fn value(members: &[Contribution], weights: Weights) -> f64 {
    let mut lower = 0.0;
    let mut upper = 1.0;
    for _ in 0..50 {
        if !is_low(members, upper, weights) {
            break;
        }
        upper *= 2.0;
    }
    for _ in 0..100 {
        let width = upper - lower;
        if is_low(members, lower + width / 2.0, weights) {
            lower += width * 0.4;
        } else {
            upper -= width * 0.4;
        }
    }
    upper
}

/// What members of these weights gain at the rank `x`, if each is charged `charge` times the rank.
#[inline]
pub fn surplus(weights: &[f64], x: f64, charge: f64) -> f64 {
    weights.iter().fold(0.0, |sum, weight| sum + (weight - x * charge).max(0.0))
}

/// PSC's rank: the `x` at which the surplus is `x`.
pub fn rank(weights: &[f64], charge: f64) -> f64 {
    if charge == 0.0 {
        return weights.iter().sum();
    }
    let mut lower = 0.0;
    let mut upper = 1.0;
    while surplus(weights, upper, charge) > upper {
        upper *= 2.0;
    }
    for _ in 0..50 {
        let middle = (lower + upper) / 2.0;
        if surplus(weights, middle, charge) > middle {
            lower = middle;
        } else {
            upper = middle;
        }
    }
    lower
}

/// Whether a cluster is output: if alone it would score no worse than no cluster. `spread` is the
/// sum of its distances under k-means, and 0 under k-centre.
pub fn pays(covered: usize, spread: f64, vertices: usize, weights: Weights) -> bool {
    score(1, spread, covered, vertices, weights) <= weights.c3
}

pub fn score(clusters: usize, spread: f64, covered: usize, vertices: usize, w: Weights) -> f64 {
    w.c1 * clusters as f64 + w.c2 * spread + w.c3 * ((vertices - covered) as f64 / vertices as f64)
}
