//! The first assignment for a set of centres. Offers are collected, and trajectories solved, on all threads.

use super::{Assignment, Centre};
use crate::cluster::draft::{Draft, Member};
use crate::cluster::refine::choices::{Choice, ClusterId, Tariff, Trajectory};
use crate::cluster::refine::offers::Offer;
use crate::geometry::Curves;
use rayon::prelude::*;

impl<'a> Assignment<'a> {
    /// Each cluster has its members to choose from, and what `offers` gives for it. Its centre and
    /// its nearest others, `pinned` in all, must stay members.
    pub fn new(
        curves: &'a Curves,
        tariff: Tariff,
        drafts: &[Draft],
        pinned: u32,
        offers: impl Fn(&Draft) -> Vec<Offer> + Sync,
    ) -> Self {
        /// Clusters whose offers are held at a time.
        const BATCH: usize = 64;
        let mut owners = vec![0; curves.width()];
        for (index, all) in (0..).zip(curves.trajectories()) {
            owners[all.first as usize..=all.last as usize + 1].fill(index);
        }
        let mut this = Self {
            curves,
            tariff,
            owners,
            centres: Vec::new(),
            is_open: Vec::new(),
            trajectories: curves.trajectories().iter().map(|_| Trajectory::default()).collect(),
            before: vec![0.0; curves.width()],
            after: vec![0.0; curves.width()],
            trial: Vec::new(),
            steps: 0,
        };
        for batch in drafts.chunks(BATCH) {
            let first = this.centres.len() as ClusterId;
            let open = |(index, draft): (usize, &Draft)| {
                this.opening(first + index as ClusterId, draft, pinned, offers(draft))
            };
            let (centres, choices): (Vec<_>, Vec<_>) =
                batch.par_iter().enumerate().with_max_len(1).map(open).unzip();
            this.centres.extend(centres);
            this.deal(&choices);
        }
        this.is_open = vec![true; drafts.len()];
        this.solve_all();
        this
    }

    /// What `draft` brings to the start: its centre, and its choices by last column.
    fn opening(
        &self,
        cluster: ClusterId,
        draft: &Draft,
        pinned: u32,
        offers: Vec<Offer>,
    ) -> (Centre, Vec<Choice>) {
        let own = draft.others.iter().map(|m| Offer { columns: m.columns, distance: m.distance });
        let mut choices = self.choices(cluster, draft.centre, offers.into_iter().chain(own));
        let saving =
            |member: &Member| f64::from(member.columns.len()) - self.tariff.cost(member.distance);
        let mut pins = if pinned > 1 { draft.others.clone() } else { Vec::new() };
        pins.sort_by(|a, b| saving(b).total_cmp(&saving(a)));
        pins.truncate(pinned as usize - 1);
        choices.extend(pins.iter().map(|pin| Choice {
            columns: pin.columns,
            cluster,
            saving: (saving(pin) + self.bonus(pin.columns)) as f32,
            distance: pin.distance as f32,
        }));
        choices.sort_by_key(|choice| choice.columns.last);
        let pinned_bonus = pins.iter().map(|pin| self.bonus(pin.columns)).sum();
        (Centre { columns: draft.centre, pinned_bonus, users: Vec::new() }, choices)
    }

    /// Hands each trajectory its part of `lists`, which are by last column.
    fn deal(&mut self, lists: &[Vec<Choice>]) {
        /// Few enough that their choices stay in the cache.
        const TRAJECTORIES: usize = 64;
        let owner = |choice: &Choice| self.owners[choice.columns.last as usize] as usize;
        self.trajectories
            .par_chunks_mut(TRAJECTORIES)
            .zip(self.curves.trajectories().par_chunks(TRAJECTORIES))
            .enumerate()
            .for_each(|(part, (trajectories, columns))| {
                let (first, last) = (columns[0].first, columns[columns.len() - 1].last);
                for list in lists {
                    let list = &list[list.partition_point(|choice| choice.columns.last < first)..];
                    let list = &list
                        [..list.iter().take_while(|choice| choice.columns.last <= last).count()];
                    for own in list.chunk_by(|a, b| owner(a) == owner(b)) {
                        trajectories[owner(&own[0]) - part * TRAJECTORIES].collect(own);
                    }
                }
            });
    }

    fn solve_all(&mut self) {
        let all = self.curves.trajectories();
        let [befores, afters] = [&mut self.before, &mut self.after].map(|savings| {
            let mut rest = &mut savings[all[0].first as usize..];
            all.iter()
                .filter_map(|columns| rest.split_off_mut(..columns.len() as usize + 1))
                .collect::<Vec<_>>()
        });
        (&mut self.trajectories, all, befores, afters).into_par_iter().for_each(
            |(trajectory, columns, before, after)| {
                trajectory.sort_out();
                trajectory.solve(columns.first, &self.is_open, before, after);
            },
        );
        (0..all.len() as u32).for_each(|index| self.note_members(index));
    }
}
