//! The best disjoint members for a set of centres, kept up to date one trajectory at a time.

use super::offers::Offer;
use crate::cluster::draft::{Draft, Member, Prices};
use crate::geometry::{Curves, Interval};

pub type ClusterId = u32;

/// What members are worth.
#[derive(Clone, Copy)]
pub struct Tariff {
    pub prices: Prices,
    /// Under k-centre, the radius that is paid for. No member may lie beyond it.
    pub radius: Option<f64>,
}

impl Tariff {
    /// What a member at `distance` costs, in units of the price of a vertex.
    fn cost(self, distance: f64) -> f64 {
        match self.radius {
            None => self.prices.distance * distance / self.prices.vertex,
            Some(radius) if distance > radius => f64::INFINITY,
            Some(_) => 0.0,
        }
    }
}

/// A member that a cluster could have.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub columns: Interval,
    pub cluster: ClusterId,
    /// What it takes off the score, in units of the price of a vertex.
    saving: f32,
    distance: f32,
}

struct Centre {
    columns: Interval,
    is_open: bool,
    /// Every trajectory with a member of this cluster, and perhaps some that had one.
    users: Vec<u32>,
}

#[derive(Default)]
struct Trajectory {
    /// By last column. Those of closed clusters are removed only in passing.
    choices: Vec<Choice>,
    members: Vec<Choice>,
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
    centres: Vec<Centre>,
    trajectories: Vec<Trajectory>,
    /// The most that can be saved within a trajectory before each column, and from it on.
    before: Vec<f64>,
    after: Vec<f64>,
    trial: Vec<f64>,
    pub steps: u64,
}

impl<'a> Assignment<'a> {
    pub fn new(curves: &'a Curves, tariff: Tariff, drafts: &[Draft]) -> Self {
        let mut this = Self {
            curves,
            tariff,
            centres: Vec::new(),
            trajectories: curves.trajectories().iter().map(|_| Trajectory::default()).collect(),
            before: vec![0.0; curves.width()],
            after: vec![0.0; curves.width()],
            trial: Vec::new(),
            steps: 0,
        };
        for draft in drafts {
            let offers =
                draft.others.iter().map(|m| Offer { columns: m.columns, distance: m.distance });
            for choice in this.choices(draft.centre, offers) {
                this.trajectories[curves.trajectory_at(choice.columns.first)].choices.push(choice);
            }
            this.centres.push(Centre { columns: draft.centre, is_open: true, users: Vec::new() });
        }
        for index in 0..this.trajectories.len() {
            this.trajectories[index].choices.sort_by_key(|choice| choice.columns.last);
            this.solve(index as u32);
        }
        this
    }

    /// The choices of the next cluster to be opened: its offers that pay, then its centre.
    fn choices(&self, centre: Interval, offers: impl Iterator<Item = Offer>) -> Vec<Choice> {
        let cluster = self.centres.len() as ClusterId;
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
        2.0 * f64::from(self.curves.trajectories()[self.curves.trajectory_at(centre.first)].len())
    }

    /// `offers` are by last column. Valid until the next cluster is opened.
    pub fn propose(&self, centre: Interval, offers: Vec<Offer>) -> Proposal {
        let mut choices = self.choices(centre, offers.into_iter());
        let place = choices[..choices.len() - 1]
            .partition_point(|choice| choice.columns.last < centre.last);
        choices[place..].rotate_right(1);
        let (mut groups, mut start) = (Vec::new(), 0);
        while let Some(choice) = choices.get(start) {
            let trajectory = self.curves.trajectory_at(choice.columns.last);
            let last = self.curves.trajectories()[trajectory].last;
            let count =
                choices[start..].iter().take_while(|choice| choice.columns.last <= last).count();
            groups.push((trajectory as u32, start..start + count));
            start += count;
        }
        Proposal { centre, choices, groups }
    }

    /// The cost of finding a column's trajectory, which grows as they outgrow the caches.
    pub fn lookup_steps(&self) -> u64 {
        4 * u64::from(self.trajectories.len().ilog2().max(8) - 7)
    }

    pub fn open_clusters(&self) -> Vec<ClusterId> {
        (0..self.centres.len() as ClusterId).filter(|&id| self.centre(id).is_some()).collect()
    }

    /// `None` once the cluster is closed.
    pub fn centre(&self, cluster: ClusterId) -> Option<Interval> {
        let centre = &self.centres[cluster as usize];
        centre.is_open.then_some(centre.columns)
    }

    /// The members that lie in the trajectory that holds `column`, from left to right.
    pub fn members_around(&self, column: u32) -> &[Choice] {
        &self.trajectories[self.curves.trajectory_at(column)].members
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
        self.steps +=
            proposal.choices.len() as u64 + 2 * self.lookup_steps() * proposal.groups.len() as u64;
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
        touched
            .extend(opened.map(|proposal| self.curves.trajectory_at(proposal.centre.first) as u32));
        closed.iter().for_each(|&cluster| touched.extend(self.users(cluster)));
        touched.sort_unstable();
        touched.dedup();
        touched
    }

    /// How much the score would fall. `closed` must hold every centre that the new one overlaps.
    pub fn gain(
        &mut self,
        touched: &[u32],
        closed: &[ClusterId],
        opened: Option<&Proposal>,
    ) -> f64 {
        let prices = self.tariff.prices;
        let fixed = |centre: Interval| self.bonus(centre) + prices.cluster / prices.vertex;
        let mut gain = closed.iter().filter_map(|&id| self.centre(id)).map(fixed).sum::<f64>()
            - opened.map_or(0.0, |proposal| fixed(proposal.centre));
        self.set_open(closed, false);
        for &index in touched {
            let columns = self.curves.trajectories()[index as usize];
            let old = &self.trajectories[index as usize].choices;
            let new = opened.map_or(&[][..], |proposal| proposal.choices_in(index));
            self.trial.resize(columns.len() as usize + 1, 0.0);
            forward(&mut self.trial, columns.first, &self.centres, old, new);
            gain += self.trial[columns.len() as usize] - self.after[columns.first as usize];
            self.steps += 12 + (self.trial.len() + old.len() + new.len()) as u64 / 2;
        }
        self.set_open(closed, true);
        gain * prices.vertex
    }

    fn set_open(&mut self, clusters: &[ClusterId], is_open: bool) {
        clusters.iter().for_each(|&cluster| self.centres[cluster as usize].is_open = is_open);
    }

    /// Makes the change that [`Self::gain`] rated.
    pub fn apply(&mut self, touched: &[u32], closed: &[ClusterId], opened: Option<&Proposal>) {
        self.set_open(closed, false);
        closed.iter().for_each(|&cluster| self.centres[cluster as usize].users = Vec::new());
        if let Some(proposal) = opened {
            self.centres.push(Centre {
                columns: proposal.centre,
                is_open: true,
                users: Vec::new(),
            });
            for (index, range) in &proposal.groups {
                let choices = &mut self.trajectories[*index as usize].choices;
                choices.retain(|choice| self.centres[choice.cluster as usize].is_open);
                choices.reserve_exact(range.len());
                choices.extend(&proposal.choices[range.clone()]);
                choices.sort_by_key(|choice| choice.columns.last);
                self.steps += 20 + choices.len() as u64;
            }
        }
        touched.iter().for_each(|&index| self.solve(index));
    }

    fn solve(&mut self, index: u32) {
        let columns = self.curves.trajectories()[index as usize];
        let Trajectory { choices, members } = &mut self.trajectories[index as usize];
        choices.retain(|choice| self.centres[choice.cluster as usize].is_open);
        let bounds = columns.first as usize..columns.last as usize + 2;
        let (before, after) = (&mut self.before[bounds.clone()], &mut self.after[bounds]);
        forward(before, columns.first, &self.centres, choices, &[]);
        self.steps += 20 + (before.len() + choices.len()) as u64;

        after.fill(0.0);
        members.clear();
        let mut rest = choices.iter().rev().peekable();
        // The best path is traced backwards, and has come as far as this.
        let mut traced = after.len() - 1;
        for end in (1..after.len()).rev() {
            while let Some(choice) =
                rest.next_if(|choice| (choice.columns.last - columns.first) as usize + 1 == end)
            {
                let (start, saving) =
                    ((choice.columns.first - columns.first) as usize, f64::from(choice.saving));
                after[start] = after[start].max(after[end] + saving);
                if end <= traced && before[start] + saving == before[end] {
                    members.push(*choice);
                    self.centres[choice.cluster as usize].users.push(index);
                    traced = start;
                }
            }
            after[end - 1] = after[end - 1].max(after[end]);
        }
        members.reverse();
    }
}

/// Sets `best[i]` to the most that can be saved before column `first + i`. Both lists are by last
/// column; only the `old` may hold closed clusters.
fn forward(best: &mut [f64], first: u32, centres: &[Centre], old: &[Choice], new: &[Choice]) {
    let (mut old, mut new) = (old.iter().peekable(), new.iter().peekable());
    best[0] = 0.0;
    for end in 1..best.len() {
        let ends_here = |choice: &&Choice| choice.columns.last == first + end as u32 - 1;
        let with = |choice: &Choice| {
            best[(choice.columns.first - first) as usize] + f64::from(choice.saving)
        };
        let mut most = best[end - 1];
        while let Some(choice) = old.next_if(ends_here) {
            let saved = if centres[choice.cluster as usize].is_open { with(choice) } else { 0.0 };
            most = if saved > most { saved } else { most };
        }
        while let Some(choice) = new.next_if(ends_here) {
            most = most.max(with(choice));
        }
        best[end] = most;
    }
}
