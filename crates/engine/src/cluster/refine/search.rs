//! One local search: it visits the clusters in turn, and tries a move for each.

use super::assignment::Assignment;
use super::ideas::{Attempt, Kind, reach};
use super::instance::Instance;
use super::offers::ClusterId;
use crate::cluster::draft::{Draft, mean_distance};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::monitor::Progress;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

pub struct LocalSearch<'a> {
    pub assignment: Assignment<'a>,
    random: ChaCha8Rng,
    /// The clusters still to be visited in this round.
    unvisited: Vec<ClusterId>,
    /// When this round began.
    clusters: usize,
    /// The mean distance of a member at the start.
    typical: f64,
}

/// The moves of a period on the original curves, at an effort of 1.
fn usual_moves(job: &Job, clusters: usize) -> f64 {
    let vertices = job.data.vertex_count() as f64;
    // Small data can afford more, but has no more moves to try than it has vertices.
    let affordable = (CHEAP_VERTICES * clusters as f64 / vertices).min(vertices);
    affordable.max(clusters as f64 + PERIOD_MOVES.min(MOST_VISITS * clusters as f64))
}

/// Whether a period often comes back to a cluster. If not, a move that raises the score is seldom
/// made good.
pub fn revisits(job: &Job, clusters: usize, effort: f64) -> bool {
    effort * usual_moves(job, clusters) > 2.0 * clusters as f64
}

impl<'a> LocalSearch<'a> {
    pub fn new(
        instance: Instance<'a>,
        start: &[Draft],
        random: ChaCha8Rng,
        progress: Progress,
    ) -> Self {
        let typical = mean_distance(start);
        let reach = |draft: &Draft| reach(&draft.others, typical);
        Self::after(Assignment::new(instance, start, progress, reach), typical, random)
    }

    /// Goes on from `assignment`, whose members lie at the mean distance `typical`.
    pub fn after(assignment: Assignment<'a>, typical: f64, random: ChaCha8Rng) -> Self {
        let clusters = assignment.open_clusters().len();
        Self { assignment, random, unvisited: Vec::new(), clusters, typical }
    }

    /// The moves of a period.
    fn period(&self, effort: f64) -> usize {
        let Instance { job, curves, .. } = self.assignment.instance;
        // Moves on coarse curves are cheaper, so a period has more of them.
        let coarseness = (job.curves.width() as f64 / curves.width() as f64).sqrt();
        (effort * coarseness * usual_moves(job, self.clusters)).ceil() as usize
    }

    /// Tries a period's moves, and returns how much the score fell. A move may raise it by up to
    /// `temperature`, which lets the search leave a local optimum.
    pub fn try_moves(&mut self, effort: f64, temperature: f64, progress: Progress) -> f64 {
        let job = self.assignment.instance.job;
        let mut gain = 0.0;
        let mut tried = 0;
        let moves = self.period(effort);
        while tried < moves && job.report(progress) {
            let count = self.clusters.clamp(1, SIDE_BY_SIDE);
            gain += self.try_side_by_side(count, temperature);
            tried += count;
        }
        gain
    }

    /// Tries the few moves that any data can afford, and one more for each `price` that they take off the
    /// score. So it goes on through all clusters only where many have much to gain.
    pub fn try_while_it_pays(&mut self, price: f64) {
        let job = self.assignment.instance.job;
        let visits = (SPARE_VERTICES / job.data.vertex_count() as f64).min(MOST_VISITS);
        let mut credit = visits * self.clusters as f64;
        while credit >= 1.0 && job.report(Progress::Settling) {
            let count = self.clusters.clamp(1, SIDE_BY_SIDE).min(credit as usize);
            credit += self.try_side_by_side(count, 0.0) / price - count as f64;
        }
    }

    fn try_side_by_side(&mut self, count: usize, temperature: f64) -> f64 {
        let batch: Vec<_> = (0..count).map(|_| (self.next_visit(), self.random.random())).collect();
        let assignment = &self.assignment;
        let attempt = |(visit, seed): (Option<(ClusterId, Kind)>, u64)| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            // An equal score is accepted too, to walk along plateaus.
            let needed = -1e-6 * assignment.instance.job.costs.vertex
                - temperature * random.random::<f64>().powi(2);
            let attempt = Attempt { assignment, typical: self.typical, needed, random };
            match visit {
                Some((cluster, kind)) => attempt.improve(cluster, kind),
                None => attempt.add(),
            }
        };
        let good: Vec<_> = batch.into_par_iter().with_max_len(1).map(attempt).collect();
        good.into_iter().flatten().filter_map(|good| self.assignment.make_if_good(good)).sum()
    }

    /// `None` stands for adding a cluster.
    fn next_visit(&mut self) -> Option<(ClusterId, Kind)> {
        if self.unvisited.is_empty() {
            self.unvisited = self.assignment.open_clusters();
            self.unvisited.shuffle(&mut self.random);
            self.clusters = self.unvisited.len();
        }
        let kind = *Kind::ALL.choose(&mut self.random).filter(|&&kind| kind != Kind::Add)?;
        Some((self.unvisited.pop()?, kind))
    }
}
