//! The first assignment for a set of centres. Offers are collected, and trajectories solved, on all threads.

use super::{Assignment, Centre, Trajectory, split};
use crate::cluster::draft::Draft;
use crate::cluster::refine::allowances::Allowances;
use crate::cluster::refine::instance::Instance;
use crate::cluster::refine::offers::{ClusterId, Offer};
use crate::geometry::Interval;
use crate::monitor::Progress;
use rayon::prelude::*;

/// The offers of this many clusters are held in memory at a time.
const BATCH: usize = 64;

impl<'a> Assignment<'a> {
    /// Each cluster has its members to choose from, and its offers within `reach`. Its centre and
    /// for SC-m its nearest others must stay members, though the others may change their ends.
    /// `progress` is reported meanwhile.
    pub fn new(
        instance: Instance<'a>,
        drafts: &[Draft],
        progress: Progress,
        reach: impl Fn(&Draft) -> f64 + Sync,
    ) -> Self {
        let all = instance.curves.trajectories();
        let width = instance.curves.width();
        let mut owners = vec![0; width];
        for (index, columns) in (0..).zip(all) {
            owners[columns.first as usize..=columns.last as usize + 1].fill(index);
        }
        let empty = |columns: &Interval| Trajectory {
            first: columns.first,
            vertices: columns.len(),
            ..Trajectory::default()
        };
        let mut this = Self {
            instance,
            owners,
            centres: Vec::new(),
            is_open: Vec::new(),
            trajectories: all.iter().map(empty).collect(),
            before: vec![0.0; width],
            after: vec![0.0; width],
            moves_made: 0,
        };
        let allowances = instance.radius.is_none().then(|| Allowances::new(instance, drafts));
        let offering = Instance { allowances: allowances.as_ref(), ..instance };
        for batch in drafts.chunks(BATCH).take_while(|_| instance.job.report(progress)) {
            let first = this.centres.len();
            let open = |(index, draft): (usize, &Draft)| {
                let offers = offering.offers(draft.centre, reach(draft), &draft.others);
                this.opening((first + index) as ClusterId, draft, offers)
            };
            let (centres, offers): (Vec<_>, Vec<_>) =
                batch.par_iter().enumerate().with_max_len(1).map(open).unzip();
            this.centres.extend(centres);
            this.deal(&offers);
        }
        this.is_open = vec![true; this.centres.len()];
        this.solve_all();
        this
    }

    /// What `draft` brings to the start: its centre, and its members among its `offers`, by last column.
    fn opening(
        &self,
        cluster: ClusterId,
        draft: &Draft,
        mut offers: Vec<Offer>,
    ) -> (Centre, Vec<Offer>) {
        let mut own: Vec<_> = draft
            .others
            .iter()
            .map(|member| self.instance.offer(member.columns, member.distance))
            .collect();
        let pins = own.len().min(self.instance.job.search.fewest_members() as usize - 1);
        if pins < own.len() && pins > 0 {
            own.select_nth_unstable_by(pins, |a, b| b.saving.total_cmp(&a.saving));
        }
        let mut bonus = self.bonus(draft.centre);
        for pin in &mut own[..pins] {
            self.favour_stand_ins(pin.columns, &mut offers);
            pin.saving += self.bonus(pin.columns) as f32;
            bonus += self.bonus(pin.columns);
        }
        own.push(self.own_offer(draft.centre));
        own.sort_unstable_by_key(|offer| offer.columns.last);
        // A member that is on offer anyway would take the place of a rival.
        let mut later = &offers[..];
        own.retain(|member| {
            let earlier = later.iter().take_while(|offer| offer.columns.last < member.columns.last);
            later = &later[earlier.count()..];
            let mut alike =
                later.iter().take_while(|offer| offer.columns.last == member.columns.last);
            let is_offered = alike
                .any(|offer| offer.columns == member.columns && offer.saving > member.saving - 1.0);
            member.saving > 0.0 && !is_offered
        });
        offers.extend(own);
        offers.sort_by_key(|offer| offer.columns.last);
        offers.iter_mut().for_each(|offer| offer.cluster = cluster);
        (Centre { columns: draft.centre, bonus, users: Vec::new() }, offers)
    }

    /// Hands each trajectory its part of `lists`, which are by last column.
    fn deal(&mut self, lists: &[Vec<Offer>]) {
        let a_thread = self.trajectories.len().div_ceil(rayon::current_num_threads());
        let owner = |offer: &Offer| self.owners[offer.columns.last as usize] as usize;
        self.trajectories.par_chunks_mut(a_thread).enumerate().for_each(|(part, trajectories)| {
            let first = part * a_thread;
            for list in lists {
                let [from, to] = [first, first + a_thread]
                    .map(|trajectory| list.partition_point(|offer| owner(offer) < trajectory));
                for own in list[from..to].chunk_by(|a, b| owner(a) == owner(b)) {
                    trajectories[owner(&own[0]) - first].collect(own);
                }
            }
        });
    }

    /// No cluster may have any users yet, and no offer may be of a closed one.
    pub(super) fn solve_all(&mut self) {
        let all = self.instance.curves.trajectories();
        let positions = || all.iter().map(|all| all.first as usize..all.last as usize + 2);
        let befores: Vec<_> = split(&mut self.before, positions()).collect();
        let afters: Vec<_> = split(&mut self.after, positions()).collect();
        (&mut self.trajectories, befores, afters).into_par_iter().for_each(
            |(trajectory, before, after)| {
                trajectory.sort_out();
                trajectory.solve(before, after);
            },
        );
        let mut steps = 0;
        for (index, trajectory) in (0..).zip(&self.trajectories) {
            for member in &trajectory.members {
                let users = &mut self.centres[member.cluster as usize].users;
                if users.last() != Some(&index) {
                    users.push(index);
                }
            }
            steps += 20 + u64::from(trajectory.vertices) + trajectory.offers.len() as u64;
        }
        self.instance.job.scratch().steps += steps;
    }
}
