//! The offers that one trajectory can choose from, and the best disjoint ones.

use crate::cluster::refine::offers::{ClusterId, Offer};
use crate::cluster::tuning::RIVALS;
use crate::schedule;
use std::ops::Range;

#[derive(Default)]
pub struct Trajectory {
    /// Its first column.
    pub first: u32,
    pub vertices: u32,
    /// By last column. Those of closed clusters are removed only in passing.
    pub offers: Vec<Offer>,
    /// From left to right.
    pub members: Vec<Offer>,
    /// What the members save.
    pub saving: f64,
}

impl Trajectory {
    #[inline(always)]
    fn interval(&self, offer: &Offer) -> (Range<usize>, f64) {
        let [first, last] = [offer.columns.first, offer.columns.last].map(|at| at - self.first);
        (first as usize..last as usize + 1, offer.saving.into())
    }

    /// Adds `new` in no order. Many centres may offer the same stretch, so when space runs out
    /// the worse offers go first.
    pub fn collect(&mut self, new: &[Offer]) {
        if self.offers.len() + new.len() > self.offers.capacity() {
            if self.offers.len() > 2 * RIVALS * self.vertices as usize {
                self.sort_out();
            }
            self.offers.reserve_exact(new.len() + self.offers.len() / 2 + self.vertices as usize);
        }
        self.offers.extend(new);
    }

    /// Orders the offers by last column, and keeps only the best few of each stretch. The result
    /// is the same however often it was called on the way.
    pub fn sort_out(&mut self) {
        self.offers.sort_by_key(|offer| (offer.columns.last, offer.columns.first));
        for rivals in self.offers.chunk_by_mut(|a, b| a.columns == b.columns) {
            if rivals.len() > RIVALS {
                rivals.sort_by(|a, b| b.saving.total_cmp(&a.saving));
            }
        }
        let mut rivals = 0;
        self.offers.dedup_by(|worse, kept| {
            rivals = if worse.columns == kept.columns { rivals + 1 } else { 0 };
            rivals >= RIVALS
        });
    }

    /// Drops the offers of closed clusters, and adds `new`, which are by last column.
    pub fn merge(&mut self, new: &[Offer], is_open: &[bool]) {
        let offers = &mut self.offers;
        let mut kept = 0;
        for index in 0..offers.len() {
            offers[kept] = offers[index];
            kept += usize::from(is_open[offers[kept].cluster as usize]);
        }
        offers.truncate(kept);
        if kept + new.len() > offers.capacity() {
            offers.reserve_exact(new.len() + kept / 4);
        }
        offers.extend(new);
        for (before, offer) in new.iter().enumerate().rev() {
            while kept > 0 && offers[kept - 1].columns.last > offer.columns.last {
                offers[kept + before] = offers[kept - 1];
                kept -= 1;
            }
            offers[kept + before] = *offer;
        }
    }

    /// Picks the best members; no offer may be of a closed cluster. With `before` at an offer's first
    /// column and `after` at the one beyond its last, its saving adds up to what taking it would gain.
    pub fn solve(&mut self, before: &mut [f64], after: &mut [f64]) {
        let mut members = std::mem::take(&mut self.members);
        let intervals = || self.offers.iter().map(|offer| self.interval(offer));
        let saving = schedule::best_before(before, intervals());
        schedule::best_after(after, intervals());
        after.iter_mut().for_each(|after| *after -= saving);
        members.clear();
        members.extend(schedule::chosen(before, intervals()).map(|index| self.offers[index]));
        members.reverse();
        (self.members, self.saving) = (members, saving);
    }

    /// How much more it would save with the offers of open clusters and `new`.
    pub fn change(
        &self,
        is_open: impl Fn(ClusterId) -> bool,
        mut new: &[Offer],
        savings: &mut Vec<f64>,
    ) -> f64 {
        let mut old = &self.offers[..];
        let merged = std::iter::from_fn(|| {
            let is_earlier =
                |new: &Offer| old.first().is_none_or(|old| new.columns.last < old.columns.last);
            if new.first().is_some_and(is_earlier) {
                return new.split_off_first().map(|offer| self.interval(offer));
            }
            let offer = old.split_off_first()?;
            let (positions, saving) = self.interval(offer);
            Some((positions, saving * f64::from(u8::from(is_open(offer.cluster)))))
        });
        let positions = self.vertices as usize + 1;
        savings.resize(savings.len().max(positions), 0.0);
        schedule::best_before(&mut savings[..positions], merged) - self.saving
    }

    /// Sets `clusters` to those of its members, each once and in order.
    pub fn list_clusters(&self, clusters: &mut Vec<ClusterId>) {
        clusters.clear();
        clusters.extend(self.members.iter().map(|member| member.cluster));
        clusters.sort_unstable();
        clusters.dedup();
    }
}
