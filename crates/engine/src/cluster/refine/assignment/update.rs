//! Brings the trajectories up to date after a move, on all threads where there are many.

use super::{Assignment, Proposal, Trajectory, split};
use crate::cluster::job::Job;
use crate::cluster::refine::offers::ClusterId;
use rayon::prelude::*;

/// A thread takes at least this many trajectories at a time. Fewer are done before another thread could
/// wake.
const A_TASK: usize = 32;

/// A trajectory has its first member of a cluster, or has lost its last.
struct Change {
    cluster: ClusterId,
    trajectory: u32,
    has_joined: bool,
}

/// Some trajectories to update, and the parts of the assignment from the first of them to the last.
struct Task<'a> {
    indices: &'a [u32],
    trajectories: &'a mut [Trajectory],
    before: &'a mut [f64],
    after: &'a mut [f64],
}

/// What all tasks of one move share.
struct Update<'a> {
    job: &'a Job<'a>,
    opened: &'a Proposal,
    touched: &'a [u32],
    is_open: &'a [bool],
}

impl Assignment<'_> {
    /// Gives the trajectories their offers of `opened`, and solves the `touched` ones again, which
    /// are in order.
    pub(super) fn update(&mut self, opened: &Proposal, touched: &[u32]) {
        let mut all: Vec<_> = opened.trajectories().chain(touched.iter().copied()).collect();
        all.sort();
        all.dedup();
        self.prefetch(all.iter().copied(), |trajectory| &trajectory.offers);
        self.prefetch(touched.iter().copied(), |trajectory| &trajectory.members);
        let Self { instance, trajectories, before, after, is_open, .. } = self;
        let columns = instance.curves.trajectories();
        let spans = || all.chunks(A_TASK).map(|own| (own[0] as usize, own[own.len() - 1] as usize));
        let positions = || {
            spans().map(|(from, to)| columns[from].first as usize..columns[to].last as usize + 2)
        };
        let tables = split(before, positions()).zip(split(after, positions()));
        let trajectories = split(trajectories, spans().map(|(from, to)| from..to + 1));
        let tasks: Vec<_> = (all.chunks(A_TASK).zip(trajectories).zip(tables))
            .map(|((indices, trajectories), (before, after))| Task {
                indices,
                trajectories,
                before,
                after,
            })
            .collect();
        let update = Update { job: instance.job, opened, touched, is_open };
        let changes: Vec<_> = tasks.into_par_iter().map(|task| update.run(task)).collect();
        for Change { cluster, trajectory, has_joined } in changes.into_iter().flatten() {
            let users = &mut self.centres[cluster as usize].users;
            match (users.binary_search(&trajectory), has_joined) {
                (Err(place), true) => users.insert(place, trajectory),
                (Ok(place), false) => drop(users.remove(place)),
                _ => {} // The cluster has closed.
            }
        }
    }
}

impl Update<'_> {
    fn run(&self, Task { indices, trajectories, before, after }: Task) -> Vec<Change> {
        let first_index = indices[0];
        let first_column = trajectories[0].first;
        let earlier = self.touched.partition_point(|&index| index < first_index);
        let mut touched = self.touched[earlier..].iter().copied().peekable();
        let mut were = Vec::new();
        let mut are = Vec::new();
        let mut changes = Vec::new();
        let mut steps = 0;
        for &index in indices {
            let trajectory = &mut trajectories[(index - first_index) as usize];
            trajectory.merge(self.opened.offers_in(index), self.is_open);
            if touched.next_if_eq(&index).is_none() {
                continue;
            }
            let first = (trajectory.first - first_column) as usize;
            let positions = first..first + trajectory.vertices as usize + 1;
            trajectory.list_clusters(&mut were);
            trajectory.solve(&mut before[positions.clone()], &mut after[positions]);
            trajectory.list_clusters(&mut are);
            steps += 40 + u64::from(trajectory.vertices) + 2 * trajectory.offers.len() as u64;
            for (these, those, has_joined) in [(&were, &are, false), (&are, &were, true)] {
                let only = these.iter().filter(|cluster| those.binary_search(cluster).is_err());
                changes.extend(only.map(|&cluster| Change {
                    cluster,
                    trajectory: index,
                    has_joined,
                }));
            }
        }
        self.job.scratch().steps += steps;
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cluster::draft::Draft;
    use crate::cluster::refine::instance::Instance;
    use crate::costs::Costs;
    use crate::monitor::Progress;
    use crate::testing::{lattice_data, seeds};
    use rand::seq::IndexedRandom;

    /// `touched` are the trajectories that the last move had to solve again.
    fn check(this: &mut Assignment, touched: &[u32]) {
        let all = this.instance.curves.trajectories();
        for cluster in this.open_clusters() {
            let uses = |index: &u32| {
                let members = &this.trajectories[*index as usize].members;
                members.iter().any(|member| member.cluster == cluster)
            };
            let users: Vec<_> = (0..all.len() as u32).filter(uses).collect();
            assert_eq!(this.centres[cluster as usize].users, users);
        }
        for ((trajectory, columns), index) in this.trajectories.iter_mut().zip(all).zip(0..) {
            assert!(trajectory.members.iter().all(|member| this.is_open[member.cluster as usize]));
            if touched.contains(&index) {
                let positions = columns.first as usize..columns.last as usize + 2;
                let [mut before, mut after] = [0; 2].map(|_| vec![0.0; positions.len()]);
                trajectory.solve(&mut before, &mut after);
                assert_eq!(this.before[positions.clone()], before);
                assert_eq!(this.after[positions], after);
            }
        }
    }

    #[test]
    fn a_move_leaves_users_members_and_tables_as_a_plain_pass_would() {
        let mut most_touched = 0;
        for mut random in seeds(12) {
            let data = lattice_data(&mut random, 6 * A_TASK, 6, 4);
            let costs = Costs { cluster: 1.0, distance: 0.3, vertex: 1.0 };
            let monitor = crate::Monitor::default();
            let job = Job::for_test(&data, costs, &monitor);
            let instance = Instance::new(&job, None);
            let all = job.curves.trajectories();
            let start = [Draft { centre: all[0], others: Vec::new() }];
            let progress = Progress::Refining { spent: 0.0 };
            let mut this = Assignment::new(instance, &start, progress, |_| 3.0);
            for &centre in all.sample(&mut random, 8) {
                let proposal = this.propose(centre, instance.offers(centre, 3.0, &[]));
                let mut closed: Vec<_> = this.in_the_way(centre).collect();
                if closed.is_empty() && centre.first.is_multiple_of(3) {
                    closed.extend(this.open_clusters().choose(&mut random));
                }
                let touched = this.touched(&proposal, &closed);
                let any = this.best_move(proposal, &closed, closed.len(), f64::NEG_INFINITY);
                assert!(this.make_if_good(any.unwrap()).is_some());
                check(&mut this, &touched);
                most_touched = most_touched.max(touched.len());
            }
        }
        assert!(most_touched > A_TASK);
    }
}
