//! The bundles of one level, less those that others absorb.

use super::paths::{EdgeIndex, Path, maximal_paths};
use super::track::{Stretch, Track};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug)]
pub struct Bundle {
    pub representative: Stretch,
    /// By track, at most one each.
    pub members: Vec<Stretch>,
}

impl Bundle {
    pub fn mean_length(&self) -> f64 {
        self.members.iter().map(Stretch::length).sum::<f64>() / self.members.len() as f64
    }

    fn longest(&self) -> f64 {
        self.members.iter().map(Stretch::length).fold(0.0, f64::max)
    }

    /// Whether each of `other`'s members sticks out of ours at one end at most, by `slack` at most.
    pub fn absorbs(&self, other: &Self, slack: f64) -> bool {
        let mut ours = self.members.iter();
        self.members.len() >= other.members.len()
            && other.members.iter().all(|theirs| {
                ours.find(|ours| ours.track >= theirs.track).is_some_and(|ours| {
                    let (before, after) = (ours.from - theirs.from, theirs.to - ours.to);
                    ours.track == theirs.track
                        && before.min(after) <= 0.0
                        && before.max(after) <= slack
                })
            })
    }

    /// Whether both ends of `other`'s representative lie near lines through edges of ours.
    fn is_in_line_with(&self, other: &Self, tracks: &[Track], slack: f64) -> bool {
        other.representative.ends(tracks).iter().all(|end| {
            let mut edges = self.representative.edges(tracks);
            edges.any(|[from, to]| end.distance(from.towards(to, end.along(from, to))) <= slack)
        })
    }
}

/// For each track, the positions of the bundles whose first member lies on it.
pub fn by_first_track<'a>(
    tracks: &[Track],
    bundles: impl Iterator<Item = &'a Bundle>,
) -> Vec<Vec<usize>> {
    let mut index = vec![Vec::new(); tracks.len()];
    bundles
        .enumerate()
        .for_each(|(position, bundle)| index[bundle.members[0].track].push(position));
    index
}

pub struct Pool {
    /// The largest first.
    bundles: Vec<Bundle>,
    survives: Vec<bool>,
    /// For each track, the bundles with a member on it.
    by_track: Vec<Vec<usize>>,
    slack: f64,
}

impl Pool {
    pub fn new(tracks: &[Track], edges: &EdgeIndex, level: f64) -> Self {
        let slack = 2.0 * level;
        let mut bundles: Vec<_> = (0..tracks.len())
            .flat_map(|reference| along(tracks, edges, reference, level))
            .collect();
        bundles.sort_by_cached_key(|bundle| {
            std::cmp::Reverse((bundle.members.len(), bundle.longest().to_bits()))
        });
        bundles.dedup_by(|a, b| a.members == b.members);

        let by_first = by_first_track(tracks, bundles.iter());
        let mut survives = vec![true; bundles.len()];
        let mut by_track = vec![Vec::new(); tracks.len()];
        for (index, bundle) in bundles.iter().enumerate() {
            bundle.members.iter().for_each(|member| by_track[member.track].push(index));
            if !survives[index] {
                continue;
            }
            for &position in bundle.members.iter().flat_map(|member| &by_first[member.track]) {
                let other = &bundles[position];
                survives[position] = survives[position]
                    && !(other.representative.track != bundle.representative.track
                        && bundle.absorbs(other, slack)
                        && bundle.is_in_line_with(other, tracks, slack));
            }
        }
        Self { bundles, survives, by_track, slack }
    }

    pub fn survivors(&self) -> impl Iterator<Item = &Bundle> {
        self.bundles
            .iter()
            .zip(&self.survives)
            .filter_map(|(bundle, &survives)| survives.then_some(bundle))
    }

    pub fn absorbs(&self, other: &Bundle) -> bool {
        self.by_track[other.members[0].track]
            .iter()
            .any(|&index| self.bundles[index].absorbs(other, self.slack))
    }
}

/// The bundles whose representative lies on `reference`.
fn along(tracks: &[Track], edges: &EdgeIndex, reference: usize, level: f64) -> Vec<Bundle> {
    let mut opening = maximal_paths(tracks, edges, reference, level);
    let mut active = BTreeMap::<usize, Path>::new();
    let mut kept: Vec<Bundle> = Vec::new();
    for end in 0..tracks[reference].points.len() {
        if let Some(earliest) =
            active.values().filter(|path| path.end() == end).map(|path| path.start).min()
        {
            let starts: BTreeSet<_> =
                active.values().map(|path| path.start).filter(|&start| start >= earliest).collect();
            for new in starts
                .into_iter()
                .filter_map(|start| bundle(tracks, &active, reference, [start, end], level))
            {
                if !kept.iter().any(|old| old.absorbs(&new, 2.0 * level)) {
                    kept.retain(|old| !new.absorbs(old, 2.0 * level));
                    kept.push(new);
                }
            }
            active.retain(|_, path| path.end() > end);
        }
        for path in opening.remove(&end).unwrap_or_default() {
            if active.get(&path.track).is_none_or(|held| path.end() > held.end()) {
                active.insert(path.track, path);
            }
        }
    }
    kept
}

fn bundle(
    tracks: &[Track],
    active: &BTreeMap<usize, Path>,
    reference: usize,
    [start, end]: [usize; 2],
    level: f64,
) -> Option<Bundle> {
    let Track { points, travelled, .. } = &tracks[reference];
    let member = |path: &Path| {
        let clip = |vertex: usize| {
            tracks[path.track].within_disc(path.edge_at(vertex), points[vertex], level)
        };
        Stretch { track: path.track, from: clip(start)[0], to: clip(end)[1] }
    };
    let members = active.values().filter(|path| path.start <= start).map(member);
    let bundle = Bundle {
        representative: Stretch { track: reference, from: travelled[start], to: travelled[end] },
        members: members.filter(|member| member.length() > 0.0).collect(),
    };
    (bundle.members.len() >= 3 && bundle.longest() >= level).then_some(bundle)
}
