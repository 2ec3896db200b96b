//! The clustering step of Map-construct, the map construction program that the paper compares
//! with, which stops before it builds a map. It ignores the weights, its constants are in metres,
//! and its members overlap.
//!
//! At each level ε it forms `bundles` along free-space `paths`, and follows them from level to
//! level as classes. A class that lives long yields one bundle, with a trimmed `representative`.

mod bundles;
mod neighbours;
mod paths;
mod pool;
mod representative;
mod track;

use crate::geometry::Dataset;
use crate::search::Cluster;
use crate::{Monitor, Progress};
use bundles::Bundle;
use neighbours::Neighbours;
use pool::Pool;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use track::{Stretch, Track};

/// Map-construct tries distances that are multiples of this, in the data's units, which it takes for
/// metres.
const STEP: f64 = 5.0;
/// It tries this many of them.
const LEVELS: u8 = 36;

/// A bundle followed up the levels.
struct Class {
    birth: f64,
    latest: Rc<Bundle>,
    preferred: Rc<Bundle>,
    preferred_level: f64,
}

impl Class {
    fn found(bundle: Rc<Bundle>, level: f64) -> Self {
        Self { birth: level, preferred: bundle.clone(), latest: bundle, preferred_level: level }
    }

    /// The preferred level moves up where members suddenly lengthen, but not far and not late.
    fn inherit(mut self, bundle: Rc<Bundle>, level: f64) -> Self {
        let has_settled = self.preferred_level > self.birth && level > self.preferred_level + 20.0;
        if level <= 75.0 && !has_settled && bundle.mean_length() >= self.latest.mean_length() + 50.0
        {
            (self.preferred, self.preferred_level) = (bundle.clone(), level);
        }
        Self { latest: bundle, ..self }
    }

    fn members(&self) -> impl Iterator<Item = &Stretch> {
        self.preferred.members.iter().filter(|&member| *member != self.preferred.representative)
    }

    /// Whether it lived long enough, and has enough long members.
    fn is_worthy(&self, death: f64) -> bool {
        death - self.birth >= 10.0
            && death - self.birth > self.birth
            && self.members().all(|member| member.length() >= 3.0 * self.preferred_level)
            && self.members().count() >= 3
    }

    fn cluster(&self, tracks: &[Track]) -> Cluster {
        let centre = representative::trimmed(tracks, &self.preferred, self.preferred_level);
        let members = self.members().map(|member| member.span(tracks)).collect();
        Cluster { centre: centre.span(tracks), members }
    }
}

/// The classes of the level before, until heirs claim them.
struct Estate {
    classes: Vec<Option<Class>>,
    /// The positions of the classes, by the tracks of their members.
    kin: FxHashMap<bundles::Signature, Vec<usize>>,
}

impl Estate {
    fn new(classes: Vec<Class>) -> Self {
        let mut kin = FxHashMap::<_, Vec<usize>>::default();
        for (position, class) in classes.iter().enumerate() {
            kin.entry(class.latest.signature).or_default().push(position);
        }
        Self { classes: classes.into_iter().map(Some).collect(), kin }
    }

    /// The first equally large class that `heir` absorbs with this `slack`.
    fn claim(&mut self, heir: &Bundle, slack: f64) -> Option<Class> {
        let fits = |class: &mut Class| {
            class.latest.members.len() == heir.members.len() && heir.absorbs(&class.latest, slack)
        };
        self.kin.get(&heir.signature)?.iter().find_map(|&at| self.classes[at].take_if(fits))
    }
}

/// `None` if it is cancelled.
pub fn map_construct(data: &Dataset, monitor: &Monitor) -> Option<Vec<Cluster>> {
    let goes_on = |step: u8| {
        monitor.report(Progress::Searching { done: f64::from(step) / f64::from(LEVELS), steps: 0 })
    };
    let tracks: Vec<Track> = data.trajectories().map(Track::new).collect();
    let neighbours = Neighbours::new(&tracks, || goes_on(0));
    let mut clusters = Vec::new();
    let mut classes = Vec::new();
    for step in 1..=LEVELS {
        let level = STEP * f64::from(step);
        let bundles = bundles::of_level(&tracks, &neighbours, step, || goes_on(step))?;
        let pool = Pool::new(&tracks, bundles, 2.0 * level, || goes_on(step))?;
        let mut estate = Estate::new(classes);
        let heir = |bundle: &Rc<Bundle>| match estate
            .claim(bundle, 0.0)
            .or_else(|| estate.claim(bundle, 2.0 * level))
        {
            Some(class) => class.inherit(bundle.clone(), level),
            None => Class::found(bundle.clone(), level),
        };
        classes = pool.survivors().map(heir).collect();
        let heirless = estate.classes.iter().flatten().take_while(|_| goes_on(step));
        let merged = heirless.filter(|class| class.is_worthy(level) && pool.absorbs(&class.latest));
        clusters.extend(merged.map(|class| class.cluster(&tracks)));
    }
    let lasting = classes.iter().filter(|class| class.is_worthy(STEP * f64::from(LEVELS)));
    clusters.extend(lasting.map(|class| class.cluster(&tracks)));
    (!monitor.is_cancelled()).then_some(clusters)
}
