//! Envelope, the k-means algorithm that the paper compares with: a greedy set cover over
//! canonical centres and their approximate matches. Members may overlap.

mod matches;

use crate::cluster::Weights;
use crate::geometry::{Dataset, Span};
use crate::search::Cluster;
use matches::{Candidate, Match};
use std::collections::BTreeMap;

pub fn envelope(data: &Dataset, weights: Weights) -> Vec<Cluster> {
    let candidates = matches::candidates(data);
    let mut cover = Cover::new(data, weights);
    let threshold = data.vertex_count() as f64 / weights.c3;
    // No candidate's priority can exceed its bound, so most need no second look.
    let mut bounds = vec![f64::INFINITY; candidates.len()];
    let mut clusters = BTreeMap::<Span, Vec<Span>>::new();
    let mut hopeful: Vec<usize> = (0..candidates.len()).collect();
    loop {
        hopeful.retain(|&index| bounds[index] >= threshold);
        hopeful.sort_by(|&a, &b| bounds[b].total_cmp(&bounds[a]));
        let unfinished = || {
            (0..data.trajectory_count())
                .map(|t| whole(data, t))
                .find(|&all| cover.unsettled(all) > 0.0)
        };
        let Some(unfinished) = unfinished().filter(|_| !hopeful.is_empty()) else { break };

        let mut best: Option<(Span, Selection)> = None;
        for &index in &hopeful {
            let to_beat = best.as_ref().map_or(0.0, |(_, selection)| selection.priority);
            if bounds[index] <= to_beat {
                break;
            }
            let (selection, bound) = cover.rate(&candidates[index]);
            bounds[index] = bound;
            if selection.priority > to_beat {
                best = Some((candidates[index].centre, selection));
            }
        }
        match best.filter(|(_, selection)| selection.priority >= threshold) {
            Some((centre, selection)) => {
                selection.members.iter().for_each(|&member| cover.settle(member));
                clusters.entry(centre).or_default().extend(selection.members);
            }
            None => cover.settle(unfinished),
        }
    }
    clusters.into_iter().map(|(centre, members)| Cluster { centre, members }).collect()
}

fn whole(data: &Dataset, trajectory: usize) -> Span {
    Span { trajectory, first: 0, last: data.trajectory(trajectory).len() - 1 }
}

#[derive(Default)]
struct Selection {
    members: Vec<Span>,
    priority: f64,
}

struct Cover {
    weights: Weights,
    vertices: f64,
    /// For each trajectory, the number of unsettled vertices before each position.
    unsettled_before: Vec<Vec<u32>>,
}

impl Cover {
    fn new(data: &Dataset, weights: Weights) -> Self {
        let unsettled_before =
            data.trajectories().map(|t| (0..=t.len() as u32).collect()).collect();
        Self { weights, vertices: data.vertex_count() as f64, unsettled_before }
    }

    fn unsettled(&self, span: Span) -> f64 {
        let before = &self.unsettled_before[span.trajectory];
        f64::from(before[span.last + 1] - before[span.first])
    }

    fn settle(&mut self, span: Span) {
        let before = &mut self.unsettled_before[span.trajectory];
        let (start, end) = (before[span.first], before[span.last + 1]);
        before[span.first + 1..=span.last].fill(start);
        before[span.last + 1..].iter_mut().for_each(|count| *count -= end - start);
    }

    /// From each trajectory, the match that gains most at the exchange rate `gamma`.
    fn select(&self, candidate: &Candidate, gamma: f64) -> Selection {
        let value = |m: &Match| self.unsettled(m.span()) - self.weights.c2 * gamma * m.distance;
        let (mut members, mut covered, mut spread) = (Vec::new(), 0.0, 0.0);
        for matches in candidate.matches.chunk_by(|a, b| a.trajectory == b.trajectory) {
            let rated = matches.iter().map(|m| (value(m), m)).filter(|rated| rated.0 > 0.0);
            if let Some((_, best)) = rated.reduce(|a, b| if b.0 > a.0 { b } else { a }) {
                members.push(best.span());
                (covered, spread) = (covered + self.unsettled(best.span()), spread + best.distance);
            }
        }
        let cost = (self.weights.c1 + self.weights.c2 * spread).max(f64::MIN_POSITIVE);
        Selection { members, priority: covered / cost }
    }

    /// The candidate's selection, and the highest priority that any of its selections has.
    fn rate(&self, candidate: &Candidate) -> (Selection, f64) {
        let mut best = self.select(candidate, 0.0).priority;
        while let better = self.select(candidate, best).priority
            && better > best
        {
            best = better;
        }
        // The original doubles γ while the selection gains c1·γ, which is while γ ≤ `best`.
        let unit = (self.weights.c1 + self.weights.c2).recip();
        let powers = std::iter::successors(Some(1.0), |power| Some(2.0 * power));
        match powers.take_while(|&power| power <= self.vertices && power * unit <= best).last() {
            Some(power) => (self.select(candidate, power * unit), best),
            None => (Selection::default(), 0.0),
        }
    }
}
