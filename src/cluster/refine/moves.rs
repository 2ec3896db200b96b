//! The moves of the local search: drop a cluster, or open a centre. That closes the cluster that it
//! is meant to replace, those whose centres it overlaps, and up to two that it takes most from.

use super::assignment::Assignment;
use super::choices::{ClusterId, Tariff};
use super::fit::Fitter;
use super::offers::{Ground, Offer};
use crate::cluster::draft::{Draft, Member, mean_distance, medoid};
use crate::cluster::job::Job;
use crate::cluster::tuning::*;
use crate::geometry::Interval;
use crate::search::Direction;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A centre to try.
#[derive(Clone, Copy)]
struct Idea {
    centre: Interval,
    /// How far it looks for members, and how far most of them lie.
    radius: f64,
    near: f64,
    /// The cluster that it is meant to replace.
    instead_of: Option<ClusterId>,
}

pub struct LocalSearch<'a> {
    job: &'a Job<'a>,
    ground: Ground<'a>,
    assignment: Assignment<'a>,
    /// Only under k-centre.
    fitter: Option<Fitter<'a>>,
    random: ChaCha8Rng,
    /// The clusters still to be visited in this round.
    agenda: Vec<ClusterId>,
    round: u32,
    /// When this round began.
    clusters: usize,
    /// The mean distance of a member at the start.
    typical: f64,
    /// Ideas since the last one that helped.
    failures: usize,
}

impl<'a> LocalSearch<'a> {
    pub fn new(
        job: &'a Job<'a>,
        ground: Ground<'a>,
        tariff: Tariff,
        start: &[Draft],
        random: ChaCha8Rng,
    ) -> Self {
        let typical = mean_distance(start);
        let offers = |draft: &Draft| {
            ground.offers(job, tariff, draft.centre, radius(&draft.others, typical))
        };
        let assignment = Assignment::new(ground.curves, tariff, start, 1, offers);
        let fitter = tariff.radius.map(|radius| Fitter::new(ground, radius));

        Self {
            job,
            ground,
            assignment,
            fitter,
            random,
            agenda: Vec::new(),
            round: 0,
            clusters: start.len(),
            typical,
            failures: 0,
        }
    }

    /// Tries a batch of moves. Returns false once none has helped for long. A move may raise
    /// the score by about `temperature`, which lets the search leave a local optimum.
    pub fn step(&mut self, temperature: f64) -> bool {
        let ideas: Vec<Idea> = (0..IDEAS_A_BATCH).filter_map(|_| self.next_idea()).collect();
        let (job, ground, tariff) = (self.job, self.ground, self.assignment.tariff);
        let collect = |idea: &Idea| ground.offers(job, tariff, idea.centre, idea.radius);
        let offers: Vec<_> = ideas.par_iter().with_max_len(1).map(collect).collect();
        for (idea, offers) in ideas.into_iter().zip(offers) {
            let tolerance = temperature * self.random.random::<f64>().powi(2);
            self.try_opening(idea, offers, tolerance);
        }
        self.failures += IDEAS_A_BATCH;
        job.scratch().steps += 200 + std::mem::take(&mut self.assignment.steps);
        self.failures < 2000 + 100 * self.clusters
    }

    /// Visits of all clusters so far.
    pub fn rounds(&self) -> f64 {
        f64::from(self.round) - self.agenda.len() as f64 / self.clusters.max(1) as f64
    }

    pub fn finish(self) -> Vec<Draft> {
        self.assignment.finish()
    }

    fn next_idea(&mut self) -> Option<Idea> {
        if self.agenda.is_empty() {
            self.agenda = self.assignment.open_clusters();
            self.agenda.shuffle(&mut self.random);
            self.round += 1;
            self.clusters = self.agenda.len();
        }
        if self.agenda.is_empty() || self.random.random_bool(NEW_CENTRE) {
            let centre = self.new_centre();
            let owners = self
                .assignment
                .members_around(centre.first)
                .iter()
                .filter(|m| m.columns.overlaps(centre));
            let owners: Vec<_> = owners.map(|member| member.cluster).collect();
            let closed: Vec<_> =
                owners.into_iter().filter(|_| self.random.random_bool(0.7)).collect();
            let centre = self.fitted(centre, &closed, 0)?;
            return Some(Idea {
                centre,
                radius: self.stretch() * radius(&[], self.typical),
                near: REACH * self.typical,
                instead_of: None,
            });
        }
        let cluster = self.agenda.pop()?;
        if self.random.random_bool(DROP) {
            self.assignment.try_dropping(cluster);
        }
        let centre = self.assignment.centre(cluster)?;
        let others = self.assignment.others(cluster);
        let kind: f64 = self.random.random();
        let centre = match others.choose(&mut self.random) {
            Some(_) if kind < MEDOID => self.medoid(&others),
            Some(member) if kind < MEDOID + OTHER_MEMBER => self.resized(member.columns),
            _ => self.resized(centre),
        };
        let covered = centre.len() + others.iter().map(|member| member.columns.len()).sum::<u32>();
        let centre = self.fitted(centre, &[cluster], covered)?;
        Some(Idea {
            centre,
            radius: self.stretch() * radius(&others, self.typical),
            near: REACH * mean(&others).max(self.typical),
            instead_of: Some(cluster),
        })
    }

    /// Now and then, fits one end or both. That also tells cheaply whether the centre comes near
    /// to `covered`, the vertices that it has to replace; if not, it is not worth its offers.
    fn fitted(
        &mut self,
        mut centre: Interval,
        closed: &[ClusterId],
        covered: u32,
    ) -> Option<Interval> {
        let Some(fitter) = &self.fitter else { return Some(centre) };
        let mut directions = [Direction::Forward, Direction::Backward];
        directions.shuffle(&mut self.random);
        let mut gain = covered;
        for direction in directions.into_iter().filter(|_| self.random.random_bool(FIT)) {
            (centre, gain) = fitter.fit(
                &mut self.job.scratch().sweep,
                &self.assignment,
                closed,
                centre,
                direction,
            );
        }
        (f64::from(gain) >= NEARLY * f64::from(covered)).then_some(centre)
    }

    /// Without a wider look now and then, a cluster would never find members beyond its farthest.
    fn stretch(&mut self) -> f64 {
        if self.random.random_bool(WIDE_CHANCE) { WIDE } else { 1.0 }
    }

    /// Of a few members, the one nearest to a few more.
    fn medoid(&mut self, others: &[Member]) -> Interval {
        let sample: Vec<_> =
            others.sample(&mut self.random, 8).map(|member| member.columns).collect();
        let candidates = &sample[..sample.len().div_ceil(2)];
        medoid(&mut self.job.scratch().table, self.ground.curves, candidates, &sample)
            .unwrap_or(others[0].columns)
    }

    /// Grows or trims one end, mostly by little.
    fn resized(&mut self, Interval { first, last }: Interval) -> Interval {
        let whole = self.trajectory(first);
        let scale = self.random.random_range(0..=(last - first + 2).ilog2());
        let step = self.random.random_range(1 << scale >> 1..1 << scale).max(1);
        match self.random.random_range(0..4) {
            0 => Interval::new(first.saturating_sub(step).max(whole.first), last),
            1 => Interval::new(first, (last + step).min(whole.last)),
            2 => Interval::new((first + step).min(last), last),
            _ => Interval::new(first, last.saturating_sub(step).max(first)),
        }
    }

    fn trajectory(&self, column: u32) -> Interval {
        self.ground.curves.trajectories()[self.assignment.trajectory_at(column)]
    }

    /// Around a random vertex: its member or its uncovered stretch, often joined to neighbours.
    fn new_centre(&mut self) -> Interval {
        let all = self.ground.curves.trajectories();
        let drawn = self.random.random_range(all[0].first..=all[all.len() - 1].last);
        let whole = self.trajectory(drawn);
        let drawn = drawn.min(whole.last); // It may be the gap that follows.
        let members =
            self.assignment.members_around(whole.first).iter().map(|member| member.columns);
        let mut cuts: Vec<u32> =
            members.flat_map(|member| [member.first, member.last + 1]).collect();
        cuts.insert(0, whole.first);
        cuts.push(whole.last + 1);
        cuts.dedup();
        let (mut end, last) = (cuts.partition_point(|&cut| cut <= drawn).max(1), cuts.len() - 1);
        let mut start = end - 1;
        while start > 0 && self.random.random_bool(0.5) {
            start -= 1;
        }
        while end < last && self.random.random_bool(0.5) {
            end += 1;
        }
        Interval::new(cuts[start], cuts[end] - 1)
    }

    fn try_opening(&mut self, idea: Idea, offers: Vec<Offer>, tolerance: f64) {
        let proposal = self.assignment.propose(idea.centre, offers, idea.near);
        let takers = self.assignment.takers(&proposal);
        let is_in_the_way =
            |&id: &ClusterId| self.assignment.centre(id).is_some_and(|c| c.overlaps(idea.centre));
        let around =
            self.assignment.members_around(idea.centre.first).iter().map(|member| member.cluster);
        let mut closed: Vec<_> = around.filter(is_in_the_way).collect();
        closed.extend(idea.instead_of.filter(|&id| self.assignment.centre(id).is_some()));
        closed.sort_unstable();
        closed.dedup();

        // The centre is also tried in place of the clusters that it takes most from.
        let rivals = match (idea.instead_of, &self.fitter) {
            (None, _) => self.rivals(&takers, &closed, 2),
            (Some(_), Some(_)) => self.rivals(&takers, &closed, 1),
            _ => Vec::new(),
        };
        let fewest = closed.len();
        closed.extend(rivals);
        let mut best = None;
        // An equal score is accepted too: it renews the offers, and walks along plateaus.
        let mut best_gain = -1e-6 * self.assignment.tariff.prices.vertex - tolerance;
        for count in fewest..=closed.len() {
            let touched = self.assignment.touched(&takers, &closed[..count], Some(&proposal));
            let gain = self.assignment.gain(&touched, &closed[..count], Some(&proposal), best_gain);
            if gain > best_gain {
                (best, best_gain) = (Some((count, touched)), gain);
            }
        }
        if let Some((count, touched)) = best {
            self.assignment.apply(&touched, &closed[..count], Some(&proposal));
            if best_gain > 1e-2 * self.assignment.tariff.prices.vertex {
                self.failures = 0;
            }
        }
    }

    /// The `count` clusters that would lose most vertices to `takers`, but for those in `closed`.
    fn rivals(
        &self,
        takers: &[(u32, Interval)],
        closed: &[ClusterId],
        count: usize,
    ) -> Vec<ClusterId> {
        let mut losses = BTreeMap::<ClusterId, u32>::new();
        for &(_, taken) in takers {
            let members = self.assignment.members_around(taken.first).iter();
            for member in
                members.filter(|m| m.columns.overlaps(taken) && !closed.contains(&m.cluster))
            {
                *losses.entry(member.cluster).or_default() += taken.shared(member.columns);
            }
        }
        let mut losses: Vec<_> = losses.into_iter().collect();
        losses.sort_by_key(|&(_, lost)| std::cmp::Reverse(lost));
        losses.into_iter().take(count).map(|(cluster, _)| cluster).collect()
    }
}

/// How far a centre with these members looks for others under k-means, if members in general lie
/// at the distance `typical`.
fn radius(others: &[Member], typical: f64) -> f64 {
    let farthest = 1.001 * others.iter().map(|m| m.distance).fold(0.0, f64::max);
    let mean = mean(others);
    (REACH * mean.max(typical)).max(farthest)
}

fn mean(others: &[Member]) -> f64 {
    others.iter().map(|m| m.distance).sum::<f64>() / others.len().max(1) as f64
}
