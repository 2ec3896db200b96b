//! The clustering step of Map-construct, the map construction program that the paper compares
//! with, which stops before it builds a map. It ignores the weights, its constants are in metres,
//! and its members overlap.
//!
//! At each level ε it forms `bundles` along free-space `paths`, and follows them from level to
//! level as classes. A class that lives long yields one bundle, with a trimmed `representative`.

mod bundles;
mod paths;
mod representative;
mod track;

use crate::geometry::Dataset;
use crate::search::Cluster;
use bundles::{Bundle, Pool};
use track::Track;

const STEP: f64 = 5.0;
const LEVELS: u32 = 36;

/// A bundle followed up the levels.
struct Class {
    birth: f64,
    latest: Bundle,
    preferred: Bundle,
    preferred_level: f64,
}

impl Class {
    fn found(bundle: Bundle, level: f64) -> Self {
        Self { birth: level, preferred: bundle.clone(), latest: bundle, preferred_level: level }
    }

    /// The preferred level moves up where members suddenly lengthen, but not far and not late.
    fn inherit(mut self, bundle: Bundle, level: f64) -> Self {
        let has_settled = self.preferred_level > self.birth && level > self.preferred_level + 20.0;
        if level <= 75.0 && !has_settled && bundle.mean_length() >= self.latest.mean_length() + 50.0
        {
            (self.preferred, self.preferred_level) = (bundle.clone(), level);
        }
        Self { latest: bundle, ..self }
    }

    fn into_cluster(self, tracks: &[Track], death: f64) -> Option<Cluster> {
        let Self { birth, preferred: mut bundle, preferred_level: level, .. } = self;
        let centre = representative::trimmed(tracks, &bundle, level);
        bundle.members.retain(|member| *member != bundle.representative);
        let is_stable = death - birth >= 10.0 && death - birth > birth;
        let is_long = bundle.members.iter().all(|member| member.length() >= 3.0 * level);
        (is_stable && is_long && bundle.members.len() >= 3).then(|| Cluster {
            centre: centre.span(tracks),
            members: bundle.members.iter().map(|member| member.span(tracks)).collect(),
        })
    }
}

pub fn map_construct(data: &Dataset) -> Vec<Cluster> {
    let tracks: Vec<Track> = data.trajectories().map(Track::new).collect();
    let edges = paths::EdgeIndex::new(&tracks);
    let mut clusters = Vec::new();
    let mut classes: Vec<Option<Class>> = Vec::new();
    for level in (1..=LEVELS).map(|step| STEP * f64::from(step)) {
        let pool = Pool::new(&tracks, &edges, level);
        let by_first =
            bundles::by_first_track(&tracks, classes.iter().flatten().map(|class| &class.latest));
        let mut heirs = Vec::new();
        for bundle in pool.survivors() {
            let kin = bundle.members.iter().take(1).flat_map(|member| &by_first[member.track]);
            let parent = |slack: f64| {
                kin.clone().copied().find(|&index| {
                    let latest = classes[index].as_ref().map(|class| &class.latest);
                    latest.is_some_and(|old| {
                        old.members.len() == bundle.members.len() && bundle.absorbs(old, slack)
                    })
                })
            };
            let parent =
                parent(0.0).or_else(|| parent(2.0 * level)).and_then(|index| classes[index].take());
            heirs.push(Some(match parent {
                Some(class) => class.inherit(bundle.clone(), level),
                None => Class::found(bundle.clone(), level),
            }));
        }
        let heirless = std::mem::replace(&mut classes, heirs).into_iter().flatten();
        let merged = heirless.filter(|class| pool.absorbs(&class.latest));
        clusters.extend(merged.filter_map(|class| class.into_cluster(&tracks, level)));
    }
    let top = STEP * f64::from(LEVELS);
    clusters
        .extend(classes.into_iter().flatten().filter_map(|class| class.into_cluster(&tracks, top)));
    clusters
}
