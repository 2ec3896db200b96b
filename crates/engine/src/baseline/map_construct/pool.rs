//! The bundles of one level, of which each survivor removes those of other references that it absorbs.

use super::bundles::{Bundle, Signature};
use super::track::{Stretch, Track};
use std::rc::Rc;

/// Enough of a bundle to see, without following a pointer, that most others do not absorb it.
#[derive(Clone, Copy)]
struct Glimpse {
    signature: Signature,
    member: Stretch,
    position: usize,
}

/// The bundles that are listed under one track and still stand, the largest last.
#[derive(Clone, Default)]
struct Standing {
    /// Of each one's signature. Nearly all the time goes into reading these, so they lie apart.
    first_bits: Vec<u64>,
    glimpses: Vec<Glimpse>,
}

impl Standing {
    fn drop_before(&mut self, position: usize) {
        while self.glimpses.pop_if(|glimpse| glimpse.position < position).is_some() {}
        self.first_bits.truncate(self.glimpses.len());
    }

    /// Removes those that `is_removed` says, of all whose tracks `signature` may hold.
    fn remove(&mut self, signature: &Signature, mut is_removed: impl FnMut(&Glimpse) -> bool) {
        const BLOCK: usize = 16;
        let may_hold = |bits: u64| bits & !signature.first_bits() == 0;
        for start in (0..self.glimpses.len()).step_by(BLOCK).rev() {
            let block = start..(start + BLOCK).min(self.glimpses.len());
            if !self.first_bits[block.clone()].iter().fold(false, |any, &bits| any | may_hold(bits))
            {
                continue;
            }
            for at in block.rev() {
                if may_hold(self.first_bits[at])
                    && signature.may_hold(&self.glimpses[at].signature)
                    && is_removed(&self.glimpses[at])
                {
                    self.first_bits.remove(at);
                    self.glimpses.remove(at);
                }
            }
        }
    }
}

pub struct Pool {
    /// The largest first.
    bundles: Vec<Rc<Bundle>>,
    survives: Vec<bool>,
    slack: f64,
}

impl Pool {
    /// `None` unless it `goes_on` to the end.
    pub fn new(
        tracks: &[Track],
        bundles: Vec<Bundle>,
        slack: f64,
        goes_on: impl Fn() -> bool,
    ) -> Option<Self> {
        let mut bundles: Vec<_> = bundles.into_iter().map(Rc::new).collect();
        bundles.sort_by_cached_key(|bundle| {
            std::cmp::Reverse((bundle.members.len(), bundle.longest().to_bits()))
        });
        bundles.dedup_by(|a, b| a.members == b.members);

        // A bundle is listed under one of its members. The rarest track is looked at least often.
        let mut frequency = vec![0; tracks.len()];
        bundles
            .iter()
            .flat_map(|bundle| &bundle.members)
            .for_each(|m| frequency[m.track as usize] += 1);
        let mut standing = vec![Standing::default(); tracks.len()];
        for (position, bundle) in bundles.iter().enumerate().rev() {
            let rarest =
                bundle.members.iter().min_by_key(|member| frequency[member.track as usize]);
            let member = *rarest.expect("a bundle has members");
            let listed = &mut standing[member.track as usize];
            listed.first_bits.push(bundle.signature.first_bits());
            listed.glimpses.push(Glimpse { signature: bundle.signature, member, position });
        }

        let mut survives = vec![true; bundles.len()];
        // Bundles before this position are larger than the one whose turn it is.
        let mut first_as_small = 0;
        for (index, bundle) in bundles.iter().enumerate() {
            if bundle.members.len() < bundles[first_as_small].members.len() {
                first_as_small = index;
            }
            if !survives[index] {
                continue;
            }
            goes_on().then_some(())?;
            for member in &bundle.members {
                let listed = &mut standing[member.track as usize];
                listed.drop_before(first_as_small);
                listed.remove(&bundle.signature, |glimpse| {
                    let is_removed = member.absorbs(&glimpse.member, slack)
                        && removes(bundle, &bundles[glimpse.position], tracks, slack);
                    survives[glimpse.position] &= !is_removed;
                    is_removed
                });
            }
        }
        Some(Self { bundles, survives, slack })
    }

    pub fn survivors(&self) -> impl Iterator<Item = &Rc<Bundle>> {
        self.bundles
            .iter()
            .zip(&self.survives)
            .filter_map(|(bundle, &survives)| survives.then_some(bundle))
    }

    /// Whether any bundle does, survivor or not.
    pub fn absorbs(&self, other: &Bundle) -> bool {
        let large = self.bundles.partition_point(|own| own.members.len() >= other.members.len());
        self.bundles[..large].iter().rev().any(|bundle| bundle.absorbs(other, self.slack))
    }
}

/// Besides being absorbed, `other` must have both ends of its representative near lines through
/// edges of `bundle`'s.
fn removes(bundle: &Bundle, other: &Bundle, tracks: &[Track], slack: f64) -> bool {
    other.representative.track != bundle.representative.track
        && bundle.absorbs(other, slack)
        && other.representative.ends(tracks).iter().all(|end| {
            let mut edges = bundle.representative.edges(tracks);
            edges.any(|[from, to]| end.distance(from.towards(to, end.along(from, to))) <= slack)
        })
}
