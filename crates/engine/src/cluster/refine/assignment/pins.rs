//! Members that a cluster must keep: its centre, and for SC-m enough others to make m.
//!
//! Such a *pin* is credited with a saving that nothing else can outweigh. A move that costs an open
//! cluster one of its pins loses that bonus, and so is not made.

use super::{Assignment, Proposal};
use crate::cluster::refine::offers::{ClusterId, Offer};
use crate::geometry::Interval;

fn is_pin(offer: &Offer) -> bool {
    offer.saving > offer.columns.len() as f32
}

impl Assignment<'_> {
    pub(super) fn bonus(&self, member: Interval) -> f64 {
        2.0 * f64::from(self.trajectories[self.trajectory_at(member.first) as usize].vertices)
    }

    /// The offer that a centre makes of itself.
    pub(super) fn own_offer(&self, centre: Interval) -> Offer {
        let offer = self.instance.offer(centre, 0.0);
        Offer { saving: offer.saving + self.bonus(centre) as f32, ..offer }
    }

    /// Any of a cluster's `offers` through the middle of its `pinned` member will do in that one's
    /// place. They overlap, so the bonus is paid only once.
    pub(super) fn favour_stand_ins(&self, pinned: Interval, offers: &mut [Offer]) {
        let middle = pinned.first.midpoint(pinned.last);
        let from = offers.partition_point(|offer| offer.columns.last < middle);
        let is_same_trajectory = |offer: &&mut Offer| {
            self.trajectory_at(offer.columns.last) == self.trajectory_at(middle)
        };
        for offer in offers[from..].iter_mut().take_while(is_same_trajectory) {
            // One member cannot stand in for two.
            if offer.columns.first <= middle && !is_pin(offer) {
                offer.saving += self.bonus(pinned) as f32;
            }
        }
    }

    /// Leaves only the centres pinned.
    pub fn unpin(&mut self) {
        self.trajectories.iter_mut().for_each(|trajectory| trajectory.merge(&[], &self.is_open));
        for offer in self.trajectories.iter_mut().flat_map(|trajectory| &mut trajectory.offers) {
            if offer.columns != self.centres[offer.cluster as usize].columns {
                offer.saving = self.instance.offer(offer.columns, offer.distance.into()).saving;
            }
        }
        for cluster in 0..self.centres.len() {
            self.centres[cluster].bonus = self.bonus(self.centres[cluster].columns);
            self.centres[cluster].users.clear();
        }
        self.solve_all();
    }

    /// `proposal` with its best offers pinned, of those that are free once `closed` are gone. `None`
    /// if they are too few.
    pub fn with_pins(&self, mut proposal: Proposal, closed: &[ClusterId]) -> Option<Proposal> {
        let needed = self.instance.job.search.fewest_members() as usize;
        if needed == 1 {
            return Some(proposal);
        }
        let mut best_first = proposal.offers.clone();
        best_first.sort_by(|a, b| b.saving.total_cmp(&a.saving));
        let mut pins = Vec::from_iter(proposal.centre);
        for Offer { columns, .. } in best_first {
            let members = self.members_around(columns.first).iter();
            let held = members.filter(|held| is_pin(held) && !closed.contains(&held.cluster));
            let mut taken = held.map(|held| held.columns).chain(pins.iter().copied());
            if !taken.any(|pin| pin.overlaps(columns)) {
                self.favour_stand_ins(columns, &mut proposal.offers);
                proposal.bonus += self.bonus(columns);
                proposal.takers.push((self.trajectory_at(columns.first), columns));
                pins.push(columns);
                if pins.len() == needed {
                    return Some(proposal);
                }
            }
        }
        None
    }
}
