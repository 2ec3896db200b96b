//! The bundles along each reference track, less those that others along it absorb.

use super::neighbours::Neighbours;
use super::paths::{Path, Paths};
use super::track::{Stretch, Track};

/// The tracks of a bundle's members, folded into a few bits, which tell most bundles apart at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature([u64; 4]);

impl Signature {
    #[inline(always)]
    fn add(&mut self, track: u32) {
        self.0[track as usize / 64 % 4] |= 1 << (track % 64);
    }

    /// Those of the first quarter of the tracks, which are enough to tell most bundles apart.
    pub fn first_bits(&self) -> u64 {
        self.0[0]
    }

    /// False only if `other` has a track that this lacks.
    #[inline(always)]
    pub fn may_hold(&self, other: &Self) -> bool {
        (0..4).fold(0, |missing, word| missing | other.0[word] & !self.0[word]) == 0
    }
}

#[derive(Clone, Debug)]
pub struct Bundle {
    pub representative: Stretch,
    /// By track, at most one each.
    pub members: Vec<Stretch>,
    pub signature: Signature,
}

impl Bundle {
    /// Leaves out those without length.
    #[inline]
    fn set_members(&mut self, members: impl Iterator<Item = Stretch>) {
        self.members.clear();
        self.members.extend(members.filter(|member| member.length() > 0.0));
        self.signature = Signature::default();
        self.members.iter().for_each(|member| self.signature.add(member.track));
    }

    pub fn mean_length(&self) -> f64 {
        self.members.iter().map(Stretch::length).sum::<f64>() / self.members.len() as f64
    }

    pub fn longest(&self) -> f64 {
        self.members.iter().map(Stretch::length).fold(0.0, f64::max)
    }

    /// Whether each of `other`'s members sticks out of ours at one end at most, by `slack` at most.
    #[inline]
    pub fn absorbs(&self, other: &Self, slack: f64) -> bool {
        let mut ours = self.members.iter();
        self.members.len() >= other.members.len()
            && self.signature.may_hold(&other.signature)
            && other.members.iter().all(|theirs| {
                ours.find(|ours| ours.track >= theirs.track)
                    .is_some_and(|ours| ours.absorbs(theirs, slack))
            })
    }
}

/// The bundles of all references, at the level of `step`. `None` unless it `goes_on` to the end.
pub fn of_level(
    tracks: &[Track],
    neighbours: &Neighbours,
    step: u8,
    goes_on: impl Fn() -> bool,
) -> Option<Vec<Bundle>> {
    let mut paths = Paths::default();
    let mut all = Vec::new();
    for (reference, track) in tracks.iter().enumerate() {
        goes_on().then(|| paths.find(tracks, neighbours, reference, step))?;
        all.extend(along(track, reference, &paths, super::STEP * f64::from(step)));
    }
    Some(all)
}

fn along(track: &Track, reference: usize, paths: &Paths, level: f64) -> Vec<Bundle> {
    let slack = 2.0 * level;
    let mut kept = Vec::<Bundle>::new();
    let representative = Stretch { track: reference as u32, from: 0.0, to: 0.0 };
    let mut new = Bundle { representative, members: Vec::new(), signature: Signature::default() };
    // The path that each track holds, by track; and for each vertex, whether one starts there.
    let mut active = Vec::<Path>::new();
    let mut is_start = vec![false; track.points.len()];
    for end in 0..track.points.len() {
        let closing = active.iter().filter(|path| path.end == end);
        if let Some(earliest) = closing.map(|path| path.start).min() {
            is_start[earliest..end].fill(false);
            active.iter().for_each(|path| is_start[path.start] = true);
            for start in (earliest..end).filter(|&start| is_start[start]) {
                new.representative.from = track.travelled[start];
                new.representative.to = track.travelled[end];
                let member = |path: &Path| Stretch {
                    track: path.track as u32,
                    from: paths.clip(path, start)[0],
                    to: paths.clip(path, end)[1],
                };
                new.set_members(active.iter().filter(|path| path.start <= start).map(member));
                if new.members.len() >= 3
                    && new.members.iter().any(|member| member.length() >= level)
                    && !kept.iter().rev().any(|old| old.absorbs(&new, slack))
                {
                    kept.retain(|old| !new.absorbs(old, slack));
                    kept.push(new.clone());
                }
            }
            active.retain(|path| path.end > end);
        }
        if !paths.by_start[end].is_empty() {
            active.extend(&paths.by_start[end]);
            active.sort_by_key(|path| path.track);
            active.dedup_by(|later, held| {
                let replaces = later.track == held.track;
                if replaces {
                    *held = *later;
                }
                replaces
            });
        }
    }
    kept
}
