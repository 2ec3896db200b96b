//! The places at which enough trips leave one road for another that the graph does not lead to.

use super::Rules;
use super::graph::{Graph, Way};
use super::journey::{Navigator, Visit};
use crate::resampled::Resampled;
use crate::tuning::LONG;
use rayon::prelude::*;
use subtraj_engine::geometry::{length, quantile};

/// Some trips' change from one way to another.
#[derive(Clone, Copy)]
pub struct Change {
    pub ways: [Way; 2],
    /// Where along them the last fix before it lies, and the first after it. Of many trips, these are the
    /// fixes that come nearest to the change, but for a tenth.
    pub places: [f64; 2],
    /// How far the trips usually travel between those fixes.
    pub gap: f64,
    pub trips: usize,
}

pub fn all(graph: &Graph, trips: &Resampled, rules: Rules) -> Vec<Change> {
    let navigator = Navigator::new(graph, rules);
    let of_trip = |trip: usize| {
        let change = |[one, next]: &[Visit; 2]| {
            (!next.is_linked).then_some(())?;
            let between = &trips.trip(trip)[one.last as usize..=next.first as usize];
            let gap = length(between);
            // With several fixes far off the roads, it took one that is not in the graph.
            let is_direct = between.len() <= 3 || gap <= LONG * rules.within;
            let ways = [one.way, next.way];
            is_direct.then_some(Change { ways, places: [one.to, next.from], gap, trips: 1 })
        };
        Vec::from_iter(navigator.visits(trips, trip).array_windows().filter_map(change))
    };
    let mut single: Vec<_> =
        (0..trips.trip_count()).into_par_iter().flat_map_iter(of_trip).collect();
    single.sort_by(|a, b| a.ways.cmp(&b.ways).then(a.places[0].total_cmp(&b.places[0])));
    let alike = single
        .chunk_by(|a, b| a.ways == b.ways && b.places[0] - a.places[0] <= b.gap + rules.within);
    alike.filter(|changes| changes.len() >= rules.fewest()).map(together).collect()
}

fn together(changes: &[Change]) -> Change {
    let at = |share: f64, value: fn(&Change) -> f64| {
        quantile(changes.iter().map(|one| (value(one), 1.0)).collect(), share).unwrap_or(0.0)
    };
    Change {
        ways: changes[0].ways,
        places: [at(0.9, |one| one.places[0]), at(0.1, |one| one.places[1])],
        gap: at(0.5, |one| one.gap),
        trips: changes.len(),
    }
}
