//! The best disjoint members for a set of centres, kept up to date one trajectory at a time.

mod moves;
mod pins;
mod start;
mod stretch;
mod trajectory;
mod update;

pub use moves::{Move, Proposal};

use super::instance::Instance;
use super::offers::{ClusterId, Offer};
use crate::cluster::draft::{Draft, Member};
use crate::geometry::Interval;
use crate::geometry::simd::prefetch;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rayon::prelude::*;
use trajectory::Trajectory;

struct Centre {
    columns: Interval,
    /// What its pins are credited with, besides their true savings.
    bonus: f64,
    /// The trajectories with a member of this cluster, in order.
    users: Vec<u32>,
}

pub struct Assignment<'a> {
    pub instance: Instance<'a>,
    /// For each column, its trajectory.
    owners: Vec<u32>,
    centres: Vec<Centre>,
    /// By cluster. Apart from `centres`, so that it stays in the cache.
    is_open: Vec<bool>,
    trajectories: Vec<Trajectory>,
    /// By column, as in [`Trajectory::solve`].
    before: Vec<f64>,
    after: Vec<f64>,
    /// Tells whether a move was rated on the assignment as it is.
    moves_made: u32,
}

impl Assignment<'_> {
    #[inline]
    pub fn trajectory_at(&self, column: u32) -> u32 {
        self.owners[column as usize]
    }

    /// On large data, going through scattered trajectories is mostly waiting for memory. This lets
    /// those waits overlap.
    fn prefetch(
        &self,
        indices: impl Iterator<Item = u32> + Clone,
        part: impl Fn(&Trajectory) -> &[Offer],
    ) {
        indices.clone().for_each(|index| prefetch(&self.trajectories[index as usize..][..1]));
        indices.for_each(|index| prefetch(part(&self.trajectories[index as usize])));
    }

    pub fn open_clusters(&self) -> Vec<ClusterId> {
        (0..self.centres.len() as ClusterId).filter(|&id| self.is_open[id as usize]).collect()
    }

    /// `None` once the cluster is closed.
    pub fn centre(&self, cluster: ClusterId) -> Option<Interval> {
        self.is_open[cluster as usize].then_some(self.centres[cluster as usize].columns)
    }

    /// The members that lie in the trajectory that holds `column`, from left to right.
    pub fn members_around(&self, column: u32) -> &[Offer] {
        &self.trajectories[self.trajectory_at(column) as usize].members
    }

    fn member(&self, offer: &Offer) -> Member {
        let distance = self.instance.radius.unwrap_or(offer.distance.into());
        Member { columns: offer.columns, distance }
    }

    /// A cluster's members but for its centre.
    pub fn others(&self, cluster: ClusterId) -> Vec<Member> {
        let Centre { columns: centre, users, .. } = &self.centres[cluster as usize];
        self.prefetch(users.iter().copied(), |trajectory| &trajectory.members);
        let members = users.iter().flat_map(|&user| &self.trajectories[user as usize].members);
        let is_other = |offer: &&Offer| (offer.cluster == cluster) & (offer.columns != *centre);
        members.filter(is_other).map(|offer| self.member(offer)).collect()
    }

    /// A member of `cluster`, from a trajectory drawn among those that have one.
    pub fn any_member(&self, cluster: ClusterId, random: &mut impl Rng) -> Option<Interval> {
        let user = *self.centres[cluster as usize].users.choose(random)?;
        let members = self.trajectories[user as usize].members.iter();
        members.filter(|offer| offer.cluster == cluster).choose(random).map(|offer| offer.columns)
    }

    /// By the distances of its offers.
    pub fn score(&self) -> f64 {
        let Instance { job, costs, radius, .. } = self.instance;
        let open = self.open_clusters();
        let credited: f64 = self.trajectories.iter().map(|trajectory| trajectory.saving).sum();
        let bonus: f64 = open.iter().map(|&cluster| self.centres[cluster as usize].bonus).sum();
        let paid = costs.cluster * open.len() as f64 + costs.distance * radius.unwrap_or(0.0);
        job.empty_score() + paid - costs.vertex * (credited - bonus)
    }

    /// Drops the clusters that are not worth keeping.
    pub fn prune(&mut self) {
        // Dropping one cluster seldom makes another less useful, so those that pay now are kept.
        let job = self.instance.job;
        let rated = |cluster| Some((cluster, self.dropping(cluster, 0.0)?.gain));
        let mut doubtful: Vec<_> = self.open_clusters().into_par_iter().filter_map(rated).collect();
        // The least useful go first, and of equals the last to be chosen.
        doubtful.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        for (cluster, _) in doubtful.into_iter().rev().take_while(|_| !job.is_cancelled()) {
            self.dropping(cluster, 0.0).and_then(|drop| self.make_if_good(drop));
        }
    }

    /// The open clusters, but for those of SC-m that have fewer than m members.
    pub fn drafts(&self) -> Vec<Draft> {
        let alone = |centre: &Centre| Draft { centre: centre.columns, others: Vec::new() };
        let mut drafts: Vec<_> = self.centres.iter().map(alone).collect();
        for offer in self.trajectories.iter().flat_map(|trajectory| &trajectory.members) {
            let draft = &mut drafts[offer.cluster as usize];
            if offer.columns != draft.centre {
                draft.others.push(self.member(offer));
            }
        }
        let open = drafts.into_iter().zip(&self.is_open).filter(|(_, is_open)| **is_open);
        let mut drafts: Vec<_> = open.map(|(draft, _)| draft).collect();
        drafts.retain(|draft| {
            draft.others.len() + 1 >= self.instance.job.search.fewest_members() as usize
        });
        if let Some(radius) = self.instance.radius {
            stretch::stretch(self.instance.curves, radius, &mut drafts);
        }
        drafts
    }
}

/// Disjoint parts of `all`, for threads to change. `parts` must be in order.
fn split<T>(
    mut all: &mut [T],
    parts: impl Iterator<Item = std::ops::Range<usize>>,
) -> impl Iterator<Item = &mut [T]> {
    let mut passed = 0;
    parts.map(move |part| {
        let taken = all.split_off_mut(..(part.end - passed).min(all.len())).unwrap_or_default();
        let skipped = part.start - std::mem::replace(&mut passed, part.end);
        taken.get_mut(skipped..).unwrap_or_default()
    })
}
