//! A centre has offers only as far as its own members lie. So without more, it would seem that
//! nobody could take over from a cluster that is dropped or moved.

use super::Assignment;
use crate::cluster::draft::Member;
use crate::cluster::refine::offers::{ClusterId, Offer};
use crate::cluster::tuning::*;

impl Assignment<'_> {
    /// Under k-means, the best that its neighbours would offer for `cluster`'s centre and `others`,
    /// by last column.
    pub fn fallbacks(&self, cluster: ClusterId, others: &[Member]) -> Vec<Offer> {
        let Some(centre) = self.centre(cluster).filter(|_| self.instance.radius.is_none()) else {
            return Vec::new();
        };
        let members = [others, &[Member { columns: centre, distance: 0.0 }]].concat();
        // Beyond this even the longest member would cost more than it covers.
        let longest = members.iter().map(|member| member.columns.len()).max().unwrap_or(0);
        let reach = (f64::from(longest) / self.instance.cost(1.0))
            .min(self.instance.curves.bounds().diagonal());
        let mut offers = Vec::new();
        for neighbour in self.neighbours(cluster, &members).into_iter().take(NEIGHBOURS) {
            let new =
                self.instance.offers_for(self.centres[neighbour as usize].columns, reach, &members);
            offers.extend(new.into_iter().map(|offer| Offer { cluster: neighbour, ..offer }));
        }
        offers.sort_unstable_by_key(|offer| {
            (offer.columns.last, offer.columns.first, offer.distance.to_bits())
        });
        offers.dedup_by_key(|offer| offer.columns);
        offers
    }

    /// The other open clusters that have offers for `members`, those with the most first.
    fn neighbours(&self, cluster: ClusterId, members: &[Member]) -> Vec<ClusterId> {
        let owners = members.iter().map(|member| self.trajectory_at(member.columns.first));
        self.prefetch(owners, |trajectory| &trajectory.offers);
        let mut all = Vec::new();
        for &Member { columns, .. } in members {
            let offers = &self.trajectories[self.trajectory_at(columns.first) as usize].offers;
            let later =
                &offers[offers.partition_point(|offer| offer.columns.last < columns.first)..];
            let within = later.iter().take_while(|offer| offer.columns.last <= columns.last);
            let known = all.len();
            for offer in within
                .filter(|offer| offer.cluster != cluster && self.is_open[offer.cluster as usize])
            {
                if !all[known..].contains(&offer.cluster) {
                    all.push(offer.cluster);
                }
            }
        }
        all.sort_unstable();
        let mut alike: Vec<_> = all.chunk_by(|a, b| a == b).collect();
        alike.sort_by_key(|alike| std::cmp::Reverse(alike.len()));
        alike.into_iter().map(|alike| alike[0]).collect()
    }
}
