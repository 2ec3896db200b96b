//! The routes and the network that trips share, and maps of them. These are not in the paper, but rest on
//! its search for the cluster that covers most at one Δ. docs/routes.md and docs/network.md describe them.
//! The crate `subtraj` shows the names that users can rely on.
//!
//! Start reading at [`routes`].
//! Logs are `cut` into trips, which are `resampled` so that only their shape counts. The `search`
//! takes routes greedily, with `settings` from the data where none are given. The `network` and
//! `matching` start from the same trips, and all three are written as a `report`.

mod chance;
mod cut;
mod ground;
mod grow;
mod lines;
pub mod map;
mod matching;
mod network;
mod noise;
mod pass;
mod passes;
mod report;
mod request;
mod resampled;
mod search;
mod settings;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;
mod write;

pub use lines::{Lines, Properties};
pub use matching::{Match, Matches, match_lines};
pub use network::{Network, Segment, network};
pub use pass::Pass;
pub use report::{Report, ReportedLine};
pub use request::RouteRequest;
pub use tables::Part;
pub use write::{
    check_routes_output, check_table_output, write_matches, write_network, write_routes,
};

use cut::Cut;
use resampled::{Resampled, Stretch};
use search::Found;
use serde::{Deserialize, Serialize};
use settings::{Attempt, Scale, Settings};
use subtraj_engine::Monitor;
use subtraj_engine::cluster::in_pool;
use subtraj_engine::geometry::{Point, length};
use subtraj_engine::message::{Message, Setting, as_key};
use subtraj_engine::{ClusterError, InvalidParameter, Span};
use subtraj_formats::Input;
use subtraj_formats::Notes;

/// What counts as a route. Distances are in metres for geographic data, and else in its own units.
/// Whatever is `None` is chosen from the data. A [`network`] has no use for `min_length`, and
/// [`match_lines`] none for that or for `min_trips`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RouteOptions {
    /// How far a pass may stray from its route.
    pub within: Option<f64>,
    /// The fewest different trips that follow a route, its own included.
    pub min_trips: Option<usize>,
    /// The length of the shortest route.
    pub min_length: Option<f64>,
    /// Whether a pass may run the other way.
    pub either_direction: bool,
    /// A longer gap in time, in seconds, ends a trip. With infinity none does.
    pub max_gap: Option<f64>,
    /// A faster jump, in distance a second, ends a trip. With infinity none does.
    pub max_speed: Option<f64>,
    /// Threads to use, or 0 for one a core. The result does not depend on it.
    pub threads: usize,
}

/// The routes of some data, and the settings that gave them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Routes {
    /// As given or chosen: see [`RouteOptions`].
    pub within: f64,
    /// Likewise.
    pub min_trips: usize,
    /// Likewise.
    pub min_length: f64,
    /// As given.
    pub either_direction: bool,
    /// What the trajectories were cut into.
    pub trips: Vec<Span>,
    /// How they were cut, in words.
    pub notes: Vec<String>,
    /// The one whose passes cover the greatest distance first. No stretch of a trip is in two.
    pub routes: Vec<Route>,
    /// Why the routes may mean less than they seem to, in words.
    pub warnings: Vec<String>,
    /// The sorted positions of the vertices that no line goes through.
    left_out: Vec<u32>,
    /// The notes and the warnings, with the settings that they mention still to be spelt.
    pub(crate) messages: Notes,
}

/// A stretch of one trip that others follow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    /// The number of different trips among its passes.
    pub trips: usize,
    /// The number of different ids among them.
    pub ids: usize,
    /// The distance along it.
    pub length: f64,
    /// The first is the route itself.
    pub passes: Vec<Pass>,
    /// Where its line begins and ends in that pass's trajectory. The pass leaves out more of a wait there.
    ends: [f64; 2],
}

impl Route {
    /// The stretch that its line follows.
    fn stretch(&self) -> Option<Pass> {
        Some(Pass { from: self.ends[0], to: self.ends[1], ..*self.passes.first()? })
    }

    /// The distance of the pass that strays most.
    pub fn farthest(&self) -> f64 {
        passes::farthest(&self.passes)
    }

    /// Of the passes that have times.
    pub fn median_seconds(&self) -> Option<f64> {
        passes::median_seconds(&self.passes)
    }
}

/// Finds the routes that the trips of `input` share.
pub fn routes(
    input: &Input,
    options: &RouteOptions,
    monitor: &Monitor,
) -> Result<Routes, ClusterError> {
    checked(options, || find(input, options, monitor))
}

/// Does `work` on the threads that `options` ask for, unless one of them is out of range.
fn checked<T: Send>(
    options: &RouteOptions,
    work: impl FnOnce() -> Result<T, ClusterError> + Send,
) -> Result<T, ClusterError> {
    check(options)?;
    in_pool(options.threads, work)?
}

fn find(input: &Input, options: &RouteOptions, monitor: &Monitor) -> Result<Routes, ClusterError> {
    let data = input.data();
    let cut = cut::trips(input, options);
    let attempt = |settings: Settings| -> Result<_, ClusterError> {
        let resampled = Resampled::new(data, &cut, settings.within)?;
        let searched = search::run(&resampled, settings, monitor).ok_or(ClusterError::Cancelled)?;
        let found = &searched.routes;
        let covered: usize = found.iter().map(Found::samples).sum();
        let line = |found: &Found| {
            let Stretch { trip, first, last, .. } = found.passes[0].0;
            &resampled.trip(trip as usize)[first as usize..=last as usize]
        };
        Ok(Attempt {
            settings,
            routes: found
                .iter()
                .map(|found| route(input, &cut, &resampled, found, settings.within))
                .collect(),
            warning: searched.warning(),
            covered: covered as f64 / resampled.points.len() as f64,
            are_side_by_side: settings::are_side_by_side(
                &Vec::from_iter(found.iter().map(line)),
                settings.within,
            ),
        })
    };
    let scale = Scale::of(data, &cut, input.is_geographic());
    let Attempt { settings, routes, warning, .. } = scale.first_that_serves(options, attempt)?;
    let mut warnings = Vec::from_iter(warning);
    let mut wandering = Vec::new();
    if !routes.is_empty() {
        let resampled = Resampled::new(data, &cut, settings.within)?;
        wandering = resampled.wandering(data, &cut, settings.within);
        let shared = |trips: &Resampled, min_trips, monitor: &Monitor| {
            let routes = search::run(trips, Settings { min_trips, ..settings }, monitor)?.routes;
            Some(routes.iter().map(|route| route.samples() * (route.trips() - 1)).sum())
        };
        warnings.extend(chance::warning(
            "these routes",
            &resampled,
            settings.min_trips,
            monitor,
            shared,
        ));
    }
    let Settings { within, min_trips, min_length, either_direction } = settings;
    let messages = Notes { said: cut.notes(data.trajectory_count()), warnings };
    let Cut { trips, mut left_out, .. } = cut;
    left_out.extend(wandering);
    left_out.sort();
    Ok(Routes {
        within,
        min_trips,
        min_length,
        either_direction,
        trips,
        routes,
        notes: Message::all_spelt(&messages.said, as_key),
        warnings: Message::all_spelt(&messages.warnings, as_key),
        messages,
        left_out,
    })
}

fn check(options: &RouteOptions) -> Result<(), InvalidParameter> {
    let is_positive = |value: Option<f64>| value.is_none_or(|value| value > 0.0);
    InvalidParameter::unless(
        is_positive(options.within) && options.within != Some(f64::INFINITY),
        Setting::Within,
        "a finite distance above 0",
    )?;
    InvalidParameter::check_amount(Setting::MinLength, options.min_length.unwrap_or(0.0))?;
    InvalidParameter::unless(
        options.min_trips.is_none_or(|trips| trips >= 2),
        Setting::MinTrips,
        "2 or more",
    )?;
    InvalidParameter::unless(is_positive(options.max_gap), Setting::MaxGap, "above 0")?;
    InvalidParameter::unless(is_positive(options.max_speed), Setting::MaxSpeed, "above 0")
}

/// What was found among the samples, in the terms of the user's file.
fn route(input: &Input, cut: &Cut, resampled: &Resampled, found: &Found, within: f64) -> Route {
    let pass = |&(stretch, distance): &(Stretch, f64)| {
        let trip = resampled.numbers[stretch.trip as usize];
        let pass = passes::between(input, cut, trip, resampled.places(stretch), within);
        Pass { is_reversed: stretch.is_reversed, distance, ..pass }
    };
    let mut passes: Vec<Pass> = found.passes.iter().map(pass).collect();
    passes::sort(&mut passes[1..]);
    let ids = passes::count_ids(input, &passes);
    let length = found.length * stretch_on_the_ground(input, cut, &passes[0]);
    // The line leaves out only a wait within Δ. Without a wider loop it would not have the same passes.
    let places = resampled.places(found.passes[0].0);
    let near = within / tuning::WANDERING;
    let ends = passes::under_way(input, cut.trips[passes[0].trip], places, near);
    Route { trips: found.trips(), ids, length, passes, ends }
}

/// How many times longer `pass` is on the ground than in the plane, where that is distorted.
fn stretch_on_the_ground(input: &Input, cut: &Cut, pass: &Pass) -> f64 {
    if !input.is_geographic() {
        return 1.0;
    }
    let data = input.data();
    let flat = length(&pass.line(data, data.points(), &cut.left_out, Point::towards));
    let ratio = input.length_of(&pass.in_file(input, &cut.left_out)) / flat;
    if ratio.is_finite() && (ratio - 1.0).abs() > 1e-3 { ratio } else { 1.0 }
}
