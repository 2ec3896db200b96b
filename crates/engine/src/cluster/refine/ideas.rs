//! The moves that local search tries: drop a cluster, or open a centre. That closes those whose
//! centres it overlaps, and up to two more: the one that it is meant to replace, and those that it
//! takes most from.

use super::assignment::{Assignment, Move, Proposal};
use super::medoid::medoid;
use super::offers::{ClusterId, Offer};
use crate::cluster::draft::Member;
use crate::cluster::tuning::*;
use crate::geometry::Interval;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

/// One attempt at a move, with a random stream of its own so that threads do not matter.
pub struct Attempt<'a> {
    pub assignment: &'a Assignment<'a>,
    /// The mean distance of all members.
    pub typical: f64,
    /// How much the score must fall; below 0 it may rise.
    pub needed: f64,
    pub random: ChaCha8Rng,
}

/// How far a centre with these members looks for others under k-means, if members in general lie
/// at the distance `typical`.
pub fn reach(others: &[Member], typical: f64) -> f64 {
    let mean =
        others.iter().map(|member| member.distance).sum::<f64>() / others.len().max(1) as f64;
    REACH * mean.max(typical)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Opens a centre around a random vertex.
    Add,
    /// Drops the cluster. Failing that, moves its centre to the medoid under k-means, or else to
    /// another member, grown or trimmed.
    Drop,
    /// Grows or trims the centre.
    Resize,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Add, Self::Drop, Self::Resize];
}

impl Attempt<'_> {
    /// A move of this `kind` for `cluster`, if it is good.
    pub fn improve(mut self, cluster: ClusterId, kind: Kind) -> Option<Move> {
        let old = self.assignment.centre(cluster)?;
        if kind == Kind::Drop
            && let Some(drop) = self.assignment.dropping(cluster, self.needed)
        {
            return Some(drop);
        }
        if !self.assignment.instance.can_open_centres() {
            return None;
        }
        // Under k-centre the members' distances say nothing.
        let is_means = self.assignment.instance.radius.is_none();
        let others = if is_means { self.assignment.others(cluster) } else { Vec::new() };
        let wants_medoid = is_means && kind == Kind::Drop;
        let mut centre = if wants_medoid {
            medoid(self.assignment.instance, old, &others, &mut self.random)
        } else {
            old
        };
        if centre == old {
            let member = match kind {
                Kind::Resize => None,
                _ => self.assignment.any_member(cluster, &mut self.random),
            };
            centre = self.resized(member.unwrap_or(old));
        }
        let centre = self.fitted(centre).filter(|&centre| centre != old)?;
        let covered = old.len() + others.iter().map(|member| member.columns.len()).sum::<u32>();
        // A longer member pays from farther away.
        let longer = f64::from(centre.len()) * (others.len() + 1) as f64 / f64::from(covered);
        let reach = reach(&others, self.typical) * longer.max(1.0).sqrt();
        let offers = self.assignment.instance.offers(centre, reach, &others);
        self.opening(centre, offers, Some(cluster))
    }

    /// A move of the kind [`Kind::Add`], if it is good.
    pub fn add(mut self) -> Option<Move> {
        let assignment = self.assignment;
        let centre = assignment.instance.can_open_centres().then(|| self.new_centre())?;
        let centre = self.fitted(centre)?;
        let overlapped =
            assignment.members_around(centre.first).iter().filter(|m| m.columns.overlaps(centre));
        let joined = overlapped.clone().count().max(1) as f64;
        // As above, the reach grows with the root of the number of members that it joins.
        let distances: f64 = overlapped.map(|member| f64::from(member.distance)).sum();
        let reach = REACH * self.typical.max(distances / joined.sqrt());
        self.opening(centre, assignment.instance.offers(centre, reach, &[]), None)
    }

    fn opening(
        &self,
        centre: Interval,
        offers: Vec<Offer>,
        instead_of: Option<ClusterId>,
    ) -> Option<Move> {
        let proposal = self.assignment.propose(centre, offers);
        let mut closed: Vec<_> = self.assignment.in_the_way(centre).chain(instead_of).collect();
        closed.sort_unstable();
        closed.dedup();
        let fewest = closed.len();
        // One centre in place of two is a merger.
        let losers = self.losers(&proposal).into_iter().filter(|id| !closed.contains(id));
        closed.extend(losers.take(2 - usize::from(instead_of.is_some())).collect::<Vec<_>>());
        let proposal = self.assignment.with_pins(proposal, &closed)?;
        self.assignment.best_move(proposal, &closed, fewest, self.needed)
    }

    /// The clusters that would lose vertices to `proposal`, those that lose most first.
    fn losers(&self, proposal: &Proposal) -> Vec<ClusterId> {
        let mut losses = BTreeMap::<ClusterId, u32>::new();
        for &(_, taken) in &proposal.takers {
            let members = self.assignment.members_around(taken.first).iter();
            for member in members.filter(|member| member.columns.overlaps(taken)) {
                *losses.entry(member.cluster).or_default() += taken.shared(member.columns);
            }
        }
        let mut losers: Vec<_> = losses.keys().copied().collect();
        losers.sort_by_key(|cluster| std::cmp::Reverse(losses[cluster]));
        losers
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

    /// For SC-ℓ, the ℓ vertices with the start, the middle or the end of `centre`, if its trajectory has
    /// so many.
    fn fitted(&mut self, centre: Interval) -> Option<Interval> {
        let instance = self.assignment.instance;
        let Some(length) = instance.job.search.fixed_length() else { return Some(centre) };
        let whole = self.trajectory(centre.first);
        if whole.len() < length {
            return None;
        }
        let with_its_end = (centre.last + 1).saturating_sub(length);
        let starts = [centre.first, centre.first.midpoint(with_its_end), with_its_end];
        let first = (*starts.choose(&mut self.random)?).clamp(whole.first, whole.last + 1 - length);
        Some(Interval::of_length(first, length))
    }

    fn trajectory(&self, column: u32) -> Interval {
        self.assignment.instance.curves.trajectories()
            [self.assignment.trajectory_at(column) as usize]
    }

    /// Around a random vertex: its member or its uncovered stretch, often joined to neighbours.
    fn new_centre(&mut self) -> Interval {
        let all = self.assignment.instance.curves.trajectories();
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
        let mut end = cuts.partition_point(|&cut| cut <= drawn).max(1);
        let last = cuts.len() - 1;
        let mut start = end - 1;
        while start > 0 && self.random.random() {
            start -= 1;
        }
        while end < last && self.random.random() {
            end += 1;
        }
        Interval::new(cuts[start], cuts[end] - 1)
    }
}
