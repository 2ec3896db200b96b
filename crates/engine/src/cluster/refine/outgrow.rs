//! Lengthens all clusters, and drops those that their neighbours can grow over at a gain.
//!
//! Where trips share a trunk and then part, the trunk may be the first cluster, and each branch then needs
//! another. With the branches lengthened, the trunk needs none.

use super::instance::Instance;
use crate::cluster::draft::Draft;
use crate::cluster::lengthen::{End, lengthened};
use crate::geometry::Interval;

/// The owner of a column that is in no cluster.
const NOBODY: u32 = u32::MAX;

/// The distances of lengthened clusters are upper bounds. SC-ℓ's clusters stay as they are.
pub fn outgrown(instance: Instance, drafts: Vec<Draft>) -> Vec<Draft> {
    if instance.job.search.fixed_length().is_some() {
        return drafts;
    }
    let count = drafts.len() as u32;
    let owners = vec![NOBODY; instance.curves.width()];
    let mut layout = Layout { instance, owners, drafts: vec![None; drafts.len()] };
    for (cluster, draft) in (0..).zip(drafts) {
        layout.replace(cluster, Some(draft));
    }
    (0..count).for_each(|cluster| layout.lengthen(cluster, &mut Vec::new()));
    (0..count).for_each(|cluster| layout.try_without(cluster));
    layout.drafts.into_iter().flatten().collect()
}

struct Layout<'a> {
    instance: Instance<'a>,
    /// `None` for a cluster that was dropped.
    drafts: Vec<Option<Draft>>,
    /// For each column, its cluster.
    owners: Vec<u32>,
}

/// A change, with what it takes to undo it.
struct Replaced {
    cluster: u32,
    before: Option<Draft>,
    /// In vertices.
    gain: f64,
}

impl Layout<'_> {
    fn replace(&mut self, cluster: u32, draft: Option<Draft>) -> Replaced {
        let mut gain = 0.0;
        let before = self.drafts[cluster as usize].take();
        for (own, owner, sign) in [(&before, NOBODY, -1.0), (&draft, cluster, 1.0)] {
            let Some(own) = own else { continue };
            own.members().for_each(|member| self.owners[member.indices()].fill(owner));
            gain += sign * self.saving(own);
        }
        self.drafts[cluster as usize] = draft;
        Replaced { cluster, before, gain }
    }

    /// What a cluster takes off the score, in vertices.
    fn saving(&self, draft: &Draft) -> f64 {
        let instance = self.instance;
        let spread: f64 = draft.others.iter().map(|member| instance.cost(member.distance)).sum();
        f64::from(draft.covered()) - spread - instance.costs.cluster / instance.costs.vertex
    }

    fn lengthen(&mut self, cluster: u32, changes: &mut Vec<Replaced>) {
        let instance @ Instance { curves, .. } = self.instance;
        for end in End::BOTH {
            let is_free =
                |column| self.owners[column as usize] == NOBODY && curves.is_present(column);
            let longer = |draft| lengthened(curves, &is_free, draft, end, |own| instance.cost(own));
            if let Some(longer) = self.drafts[cluster as usize].as_ref().and_then(longer) {
                changes.push(self.replace(cluster, Some(longer)));
            }
        }
    }

    /// The other clusters whose centre touches a member of this one.
    fn neighbours(&self, cluster: u32) -> Vec<u32> {
        let members = self.drafts[cluster as usize].iter().flat_map(Draft::members);
        let beside = members.flat_map(|member| End::BOTH.map(|end| end.beyond(member)));
        let centre_at = |column: u32| {
            let owner = self.owners[column as usize];
            let centre = self.drafts.get(owner as usize)?.as_ref()?.centre;
            (owner != cluster && centre.overlaps(Interval::new(column, column))).then_some(owner)
        };
        beside.filter_map(centre_at).collect()
    }

    fn try_without(&mut self, cluster: u32) {
        let neighbours = self.neighbours(cluster);
        if neighbours.is_empty() {
            return;
        }
        let mut changes = vec![self.replace(cluster, None)];
        neighbours.into_iter().for_each(|other| self.lengthen(other, &mut changes));
        if changes.iter().map(|change| change.gain).sum::<f64>() <= 0.0 {
            for Replaced { cluster, before, .. } in changes.into_iter().rev() {
                self.replace(cluster, before);
            }
        }
    }
}
