//! The settings of routes, networks and matches as people give them, with distances that may have a unit.

use crate::RouteOptions;
use subtraj_engine::message::Message;
use subtraj_formats::quantity::Distance;
use subtraj_formats::{Input, ReadOptions};

/// As [`RouteOptions`]. The command line and Python each fill it.
#[derive(Clone, Copy)]
pub struct RouteRequest {
    pub within: Option<Distance>,
    pub min_trips: Option<usize>,
    pub min_length: Option<Distance>,
    pub either_direction: bool,
    pub max_gap: Option<f64>,
    pub max_speed: Option<f64>,
    pub threads: usize,
}

impl RouteRequest {
    /// For data that was read with `reading`.
    pub fn options(self, reading: &ReadOptions) -> RouteOptions {
        RouteOptions {
            within: self.within.map(|given| given.value),
            min_trips: self.min_trips,
            min_length: self.min_length.map(|given| given.value),
            either_direction: self.either_direction,
            // Whoever has split the data already has chosen the gap.
            max_gap: self.max_gap.or(reading.split_gap.map(|_| f64::INFINITY)),
            max_speed: self.max_speed,
            threads: self.threads,
        }
    }

    /// A note if a distance has a unit that `input` may not have.
    pub fn note(self, input: &Input) -> Option<Message> {
        let has_unit = [self.within, self.min_length].iter().flatten().any(|given| given.has_unit);
        (has_unit && !input.is_geographic())
            .then(|| "the data is planar, so its units are taken to be metres".into())
    }
}
