//! The k-centre loop (Algorithm 1): each rung covers the whole input, and the best score wins.

use super::payoff::Payoff;
use super::remaining::Remaining;
use super::rung::Rung;
use super::{Found, MARGIN, Search, value};
use crate::cluster::Weights;
use crate::monitor::{Monitor, Progress};

pub fn run(
    all: &Remaining,
    ladder: &[f64],
    search: Search,
    weights: Weights,
    monitor: &Monitor,
) -> Vec<Found> {
    let vertices = all.data.vertex_count();
    let payoff = Payoff::new(weights, vertices);
    let mut best = Vec::new();
    let mut lowest = f64::INFINITY;
    // From the top, where rounds are few, so that a good score soon cuts the long rungs short.
    'rungs: for &squared_delta in ladder.iter().rev() {
        let mut remaining = all.clone();
        let mut rung = Rung::new(all, squared_delta, search);
        let mut clusters = Vec::new();
        let mut covered = 0;
        let mut radius = 0.0;
        while payoff.is_enough(remaining.count)
            && let Some(found) = rung.search(&remaining)
        {
            let pays = value::pays(found.covered(), 0.0, vertices, weights);
            if pays {
                radius = rung.distances(&remaining, &found).into_iter().fold(radius, f64::max);
                covered += found.covered();
            }
            remaining.remove(&found.members);
            clusters.extend(pays.then_some(found));
            let at_best =
                value::score(clusters.len(), radius, covered + remaining.count, vertices, weights);
            if at_best > lowest * (1.0 + MARGIN) {
                continue 'rungs;
            }
            if !monitor.report(Progress::Covering {
                clusters: clusters.len(),
                covered: remaining.covered(),
            }) {
                break 'rungs;
            }
        }
        let score = value::score(clusters.len(), radius, covered, vertices, weights);
        if score <= lowest {
            (best, lowest) = (clusters, score);
        }
    }
    best
}
