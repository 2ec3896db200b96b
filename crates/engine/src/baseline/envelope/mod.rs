//! Envelope, the k-means algorithm that the paper compares with: a greedy set cover over
//! canonical centres and their approximate matches. Members may overlap.

mod lattice;
mod matches;

use crate::cluster::Weights;
use crate::geometry::{Dataset, Span};
use crate::search::Cluster;
use crate::{Monitor, Progress};
use matches::{Candidate, Match};
use std::collections::BTreeMap;

/// `None` if it is cancelled.
pub fn envelope(data: &Dataset, weights: Weights, monitor: &Monitor) -> Option<Vec<Cluster>> {
    let mut candidates = matches::candidates(data, monitor)?;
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

        let unsettled: f64 =
            (0..data.trajectory_count()).map(|t| cover.unsettled(whole(data, t))).sum();
        let settled = 1.0 - unsettled / cover.vertices;
        let mut best: Option<(Span, Selection)> = None;
        for &index in &hopeful {
            let to_beat = best.as_ref().map_or(0.0, |(_, selection)| selection.priority);
            if bounds[index] <= to_beat {
                break;
            }
            monitor
                .report(Progress::Covering { clusters: clusters.len(), covered: settled })
                .then_some(())?;
            let (selection, bound) = cover.rate(&mut candidates[index], threshold);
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
    Some(clusters.into_iter().map(|(centre, members)| Cluster { centre, members }).collect())
}

fn whole(data: &Dataset, trajectory: usize) -> Span {
    Span { trajectory, first: 0, last: data.trajectory(trajectory).len() - 1 }
}

#[derive(Default)]
struct Selection {
    members: Vec<Span>,
    priority: f64,
}

/// A match, and how many of its vertices are unsettled.
struct Choice {
    found: Match,
    unsettled: f64,
}

struct Cover {
    weights: Weights,
    vertices: f64,
    /// Trajectory after trajectory, the number of its unsettled vertices before each position.
    unsettled_before: Vec<u32>,
    /// Where each trajectory's counts begin, and where the last one's end.
    offsets: Vec<usize>,
}

impl Cover {
    fn new(data: &Dataset, weights: Weights) -> Self {
        let mut unsettled_before = Vec::new();
        let mut offsets = vec![0];
        for trajectory in data.trajectories() {
            unsettled_before.extend(0..=trajectory.len() as u32);
            offsets.push(unsettled_before.len());
        }
        Self { weights, vertices: data.vertex_count() as f64, unsettled_before, offsets }
    }

    fn unsettled(&self, span: Span) -> f64 {
        let before = &self.unsettled_before[self.offsets[span.trajectory]..];
        f64::from(before[span.last + 1] - before[span.first])
    }

    fn settle(&mut self, span: Span) {
        let own = self.offsets[span.trajectory]..self.offsets[span.trajectory + 1];
        let before = &mut self.unsettled_before[own];
        let start = before[span.first];
        let end = before[span.last + 1];
        before[span.first + 1..=span.last].fill(start);
        before[span.last + 1..].iter_mut().for_each(|count| *count -= end - start);
    }

    /// The candidate's matches that some rate could select. Those that no later round can select
    /// at a priority of `threshold` or more are forgotten.
    fn choices(&self, candidate: &mut Candidate, threshold: f64) -> Vec<Choice> {
        // The rate is a power of two above half the priority, or the highest that there is.
        let lowest_rate = threshold.min(self.vertices / (self.weights.c1 + self.weights.c2)) * 0.49;
        let mut choices: Vec<Choice> = Vec::new();
        candidate.matches.retain(|&found| {
            let unsettled = self.unsettled(found.span());
            let is_useful = unsettled > self.weights.c2 * lowest_rate * found.distance;
            // Distances ascend, so a match must cover more than those before it in its trajectory.
            let is_outdone = choices.last().is_some_and(|nearer| {
                nearer.found.trajectory == found.trajectory && nearer.unsettled >= unsettled
            });
            if is_useful && !is_outdone {
                choices.push(Choice { found, unsettled });
            }
            is_useful
        });
        choices
    }

    /// Takes from each trajectory the match that gains most at the exchange `rate`, and returns
    /// the priority of them all.
    fn select(&self, choices: &[Choice], rate: f64, mut take: impl FnMut(Match)) -> f64 {
        let mut covered = 0.0;
        let mut spread = 0.0;
        for choices in choices.chunk_by(|a, b| a.found.trajectory == b.found.trajectory) {
            let mut best = None;
            let mut most = 0.0;
            for choice in choices {
                let gain = choice.unsettled - self.weights.c2 * rate * choice.found.distance;
                if gain > most {
                    (best, most) = (Some(choice), gain);
                }
            }
            if let Some(best) = best {
                take(best.found);
                covered += best.unsettled;
                spread += best.found.distance;
            }
        }
        covered / (self.weights.c1 + self.weights.c2 * spread).max(f64::MIN_POSITIVE)
    }

    /// The candidate's selection, and the highest priority that any of its selections has. Both
    /// are exact unless that is below `threshold`.
    fn rate(&self, candidate: &mut Candidate, threshold: f64) -> (Selection, f64) {
        let choices = self.choices(candidate, threshold);
        let mut best = 0.0;
        while let better = self.select(&choices, best, |_| {})
            && better > best
        {
            best = better;
        }
        // The original doubles γ while the selection gains c1·γ, which is while γ ≤ `best`.
        let unit = (self.weights.c1 + self.weights.c2).recip();
        let powers = std::iter::successors(Some(1.0), |power| Some(2.0 * power));
        match powers.take_while(|&power| power <= self.vertices && power * unit <= best).last() {
            Some(power) => {
                let mut members = Vec::new();
                let priority =
                    self.select(&choices, power * unit, |found| members.push(found.span()));
                (Selection { members, priority }, best)
            }
            None => (Selection::default(), 0.0),
        }
    }
}
