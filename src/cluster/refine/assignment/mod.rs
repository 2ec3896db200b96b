//! The best disjoint members for a set of centres, kept up to date one trajectory at a time.

mod gain;
mod start;

use super::choices::{Choice, ClusterId, Tariff, Trajectory, merge};
use super::offers::Offer;
use crate::cluster::draft::{Draft, Member};
use crate::cluster::tuning::*;
use crate::geometry::{Curves, Interval};
use rayon::prelude::*;

struct Centre {
    columns: Interval,
    /// What its pinned members are credited with, besides their true savings.
    pinned_bonus: f64,
    /// Every trajectory with a member of this cluster, and perhaps some that had one.
    users: Vec<u32>,
}

/// A centre that is not open yet, with its choices by last column.
pub struct Proposal {
    pub centre: Interval,
    choices: Vec<Choice>,
    /// Each trajectory that has choices, and which they are.
    groups: Vec<(u32, std::ops::Range<usize>)>,
}

impl Proposal {
    fn choices_in(&self, trajectory: u32) -> &[Choice] {
        let group = self.groups.binary_search_by_key(&trajectory, |group| group.0);
        group.map_or(&[], |index| &self.choices[self.groups[index].1.clone()])
    }
}

pub struct Assignment<'a> {
    curves: &'a Curves,
    pub tariff: Tariff,
    /// For each column, its trajectory.
    owners: Vec<u32>,
    centres: Vec<Centre>,
    /// By cluster. Apart from `centres`, so that it stays in the cache.
    is_open: Vec<bool>,
    trajectories: Vec<Trajectory>,
    /// The most that can be saved within a trajectory before each column, and from it on.
    before: Vec<f64>,
    after: Vec<f64>,
    trial: Vec<f64>,
    pub steps: u64,
}

impl<'a> Assignment<'a> {
    #[inline]
    pub fn trajectory_at(&self, column: u32) -> usize {
        self.owners[column as usize] as usize
    }

    /// The choices of `cluster`: its offers that pay, then its centre.
    fn choices(
        &self,
        cluster: ClusterId,
        centre: Interval,
        offers: impl Iterator<Item = Offer>,
    ) -> Vec<Choice> {
        let choice = |Offer { columns, distance }| {
            let saving = (f64::from(columns.len()) - self.tariff.cost(distance)) as f32;
            let is_usable = saving > 0.0 && !columns.overlaps(centre);
            is_usable.then_some(Choice { columns, cluster, saving, distance: distance as f32 })
        };
        let saving = (f64::from(centre.len()) + self.bonus(centre)) as f32;
        offers
            .filter_map(choice)
            .chain([Choice { columns: centre, cluster, saving, distance: 0.0 }])
            .collect()
    }

    /// A centre must be a member, so it is given a saving that nothing else can outweigh.
    fn bonus(&self, centre: Interval) -> f64 {
        2.0 * f64::from(self.curves.trajectories()[self.trajectory_at(centre.first)].len())
    }

    /// `offers` are by last column. Those farther than `near` are kept only if they could soon
    /// serve. Valid until the next cluster is opened.
    pub fn propose(&self, centre: Interval, offers: Vec<Offer>, near: f64) -> Proposal {
        let mut choices = self.choices(self.centres.len() as ClusterId, centre, offers.into_iter());
        if self.tariff.radius.is_none() {
            let margin = MARGIN * self.tariff.cost(near);
            let could_serve = |choice: &Choice| {
                self.advantage(self.owners[choice.columns.first as usize], choice) > -margin
            };
            choices.retain(|choice| f64::from(choice.distance) <= near || could_serve(choice));
        }
        let place = choices[..choices.len() - 1]
            .partition_point(|choice| choice.columns.last < centre.last);
        choices[place..].rotate_right(1);
        let (mut groups, mut start) = (Vec::new(), 0);
        while let Some(choice) = choices.get(start) {
            let trajectory = self.trajectory_at(choice.columns.last);
            let last = self.curves.trajectories()[trajectory].last;
            let count =
                choices[start..].iter().take_while(|choice| choice.columns.last <= last).count();
            groups.push((trajectory as u32, start..start + count));
            start += count;
        }
        Proposal { centre, choices, groups }
    }

    /// Closes `cluster` if that lowers the score.
    pub fn try_dropping(&mut self, cluster: ClusterId) {
        if self.centre(cluster).is_some() {
            let touched = self.touched(&[], &[cluster], None);
            if self.gain(&touched, &[cluster], None, 0.0) > 0.0 {
                self.apply(&touched, &[cluster], None);
            }
        }
    }

    /// The clusters that are worth keeping.
    pub fn finish(mut self) -> Vec<Draft> {
        // Dropping one cluster seldom makes another less useful, so those that pay now are kept.
        let open = self.open_clusters();
        open.iter().for_each(|&cluster| _ = self.users(cluster));
        let is_doubtful = |trial: &mut Vec<f64>, &cluster: &ClusterId| {
            (self.gain_without(cluster, trial) > 0.0).then_some(cluster)
        };
        let doubtful: Vec<_> =
            open.par_iter().map_init(Vec::new, is_doubtful).flatten_iter().collect();
        doubtful.into_iter().rev().for_each(|cluster| self.try_dropping(cluster));
        let clusters = self.open_clusters().into_iter();
        clusters
            .filter_map(|id| Some(Draft { centre: self.centre(id)?, others: self.others(id) }))
            .collect()
    }

    pub fn open_clusters(&self) -> Vec<ClusterId> {
        (0..self.centres.len() as ClusterId).filter(|&id| self.centre(id).is_some()).collect()
    }

    /// `None` once the cluster is closed.
    pub fn centre(&self, cluster: ClusterId) -> Option<Interval> {
        self.is_open[cluster as usize].then_some(self.centres[cluster as usize].columns)
    }

    /// The members that lie in the trajectory that holds `column`, from left to right.
    pub fn members_around(&self, column: u32) -> &[Choice] {
        &self.trajectories[self.trajectory_at(column)].members
    }

    fn users(&mut self, cluster: ClusterId) -> &[u32] {
        let users = &mut self.centres[cluster as usize].users;
        users.sort_unstable();
        users.dedup();
        users.retain(|&user| {
            self.trajectories[user as usize].members.iter().any(|m| m.cluster == cluster)
        });
        self.steps += 3 * users.len() as u64;
        users
    }

    /// A cluster's members but for its centre.
    pub fn others(&mut self, cluster: ClusterId) -> Vec<Member> {
        let centre = self.centres[cluster as usize].columns;
        let member =
            |choice: &Choice| Member { columns: choice.columns, distance: choice.distance.into() };
        let users = self.users(cluster).to_vec();
        let members = users.iter().flat_map(|&user| &self.trajectories[user as usize].members);
        members
            .filter(|choice| choice.cluster == cluster && choice.columns != centre)
            .map(member)
            .collect()
    }

    /// How much more a trajectory saves with `choice` than it does now.
    fn advantage(&self, trajectory: u32, choice: &Choice) -> f64 {
        let Interval { first, last } = choice.columns;
        let whole = self.after[self.curves.trajectories()[trajectory as usize].first as usize];
        self.before[first as usize] + f64::from(choice.saving) + self.after[last as usize + 1]
            - whole
    }

    /// The trajectories that `proposal` would improve, each with its best new choice.
    pub fn takers(&mut self, proposal: &Proposal) -> Vec<(u32, Interval)> {
        self.steps += proposal.choices.len() as u64 + 8 * proposal.groups.len() as u64;
        let best = |(trajectory, range): &(u32, std::ops::Range<usize>)| {
            let choices = proposal.choices[range.clone()].iter();
            let rated = choices.map(|choice| (self.advantage(*trajectory, choice), choice.columns));
            let (advantage, columns) = rated.max_by(|a, b| a.0.total_cmp(&b.0))?;
            (advantage > 1e-4 || columns == proposal.centre).then_some((*trajectory, columns))
        };
        proposal.groups.iter().filter_map(best).collect()
    }

    /// The trajectories that a change touches: the proposal's `takers`, and users of `closed`.
    pub fn touched(
        &mut self,
        takers: &[(u32, Interval)],
        closed: &[ClusterId],
        opened: Option<&Proposal>,
    ) -> Vec<u32> {
        let mut touched: Vec<u32> = takers.iter().map(|taker| taker.0).collect();
        touched.extend(opened.map(|proposal| self.trajectory_at(proposal.centre.first) as u32));
        closed.iter().for_each(|&cluster| touched.extend(self.users(cluster)));
        touched.sort_unstable();
        touched.dedup();
        touched
    }

    fn set_open(&mut self, clusters: &[ClusterId], is_open: bool) {
        clusters.iter().for_each(|&cluster| self.is_open[cluster as usize] = is_open);
    }

    /// Makes the change that [`Self::gain`] rated.
    pub fn apply(&mut self, touched: &[u32], closed: &[ClusterId], opened: Option<&Proposal>) {
        self.set_open(closed, false);
        closed.iter().for_each(|&cluster| self.centres[cluster as usize].users = Vec::new());
        if let Some(proposal) = opened {
            self.is_open.push(true);
            self.centres.push(Centre {
                columns: proposal.centre,
                pinned_bonus: 0.0,
                users: Vec::new(),
            });
            for (index, range) in &proposal.groups {
                let choices = &mut self.trajectories[*index as usize].choices;
                merge(choices, &proposal.choices[range.clone()], &self.is_open);
                self.steps += 20 + choices.len() as u64;
            }
        }
        touched.iter().for_each(|&index| self.solve(index));
    }

    fn solve(&mut self, index: u32) {
        let columns = self.curves.trajectories()[index as usize];
        let bounds = columns.first as usize..columns.last as usize + 2;
        let (before, after) = (&mut self.before[bounds.clone()], &mut self.after[bounds]);
        self.trajectories[index as usize].solve(columns.first, &self.is_open, before, after);
        self.note_members(index);
    }

    /// Tells their clusters of a trajectory's new members.
    fn note_members(&mut self, index: u32) {
        let Trajectory { choices, members } = &self.trajectories[index as usize];
        members.iter().for_each(|member| self.centres[member.cluster as usize].users.push(index));
        self.steps +=
            20 + u64::from(self.curves.trajectories()[index as usize].len()) + choices.len() as u64;
    }
}
