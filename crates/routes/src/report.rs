//! Routes, a network or matches in one form, from which every output is made.

use super::{Match, Matches, Network, Route, Routes, Segment};
use crate::Pass;
use crate::map::Units;
use serde_json::{Map, Value};
use std::borrow::Cow;
use subtraj_engine::geometry::{Point, Span};
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting, counted};
use subtraj_formats::{Input, Notes, Problem};

pub struct Report<'a> {
    pub input: &'a Input,
    pub(super) kind: Kind,
    pub(super) within: f64,
    pub(super) either_direction: bool,
    pub trips: &'a [Span],
    pub messages: &'a Notes,
    pub entries: Vec<ReportedLine<'a>>,
    pub(super) left_out: &'a [u32],
}

/// With the settings that only it has.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Routes { min_trips: usize, min_length: f64 },
    Network { min_trips: usize },
    Matches,
}

/// A route or a segment.
pub struct ReportedLine<'a> {
    pub number: usize,
    pub(super) name: &'a str,
    /// At its start and its end, in a network.
    pub(super) nodes: Option<[usize; 2]>,
    pub(super) trips: usize,
    pub(super) ids: usize,
    pub(super) length: f64,
    pub(super) median_seconds: Option<f64>,
    /// In the file's own coordinates.
    pub line: Cow<'a, [Point]>,
    pub passes: &'a [Pass],
}

fn of_other_data() -> Problem {
    Problem::new("the routes are not those of this data")
}

impl<'a> Report<'a> {
    pub fn of_routes(input: &'a Input, found: &'a Routes) -> Result<Self, Problem> {
        let entry = |(number, route): (usize, &'a Route)| ReportedLine {
            number,
            name: "",
            nodes: None,
            trips: route.trips,
            ids: route.ids,
            length: route.length,
            median_seconds: route.median_seconds(),
            line: Cow::default(),
            passes: &route.passes,
        };
        let mut this = Self {
            input,
            kind: Kind::Routes { min_trips: found.min_trips, min_length: found.min_length },
            within: found.within,
            either_direction: found.either_direction,
            trips: &found.trips,
            messages: &found.messages,
            entries: (1..).zip(&found.routes).map(entry).collect(),
            left_out: &found.left_out,
        }
        .checked()?;
        for (entry, route) in this.entries.iter_mut().zip(&found.routes) {
            let own = route
                .stretch()
                .filter(|own| own.is_inside(input.data()))
                .ok_or_else(of_other_data)?;
            entry.line = own.in_file(input, &found.left_out).into();
        }
        Ok(this)
    }

    pub fn of_network(input: &'a Input, found: &'a Network) -> Result<Self, Problem> {
        let entry = |(number, segment): (usize, &'a Segment)| ReportedLine {
            number,
            name: "",
            nodes: Some([segment.from, segment.to]),
            trips: segment.trips,
            ids: segment.ids,
            length: segment.length,
            median_seconds: segment.median_seconds,
            line: segment.line.as_slice().into(),
            passes: &segment.passes,
        };
        Self {
            input,
            kind: Kind::Network { min_trips: found.min_trips },
            within: found.within,
            either_direction: found.either_direction,
            trips: &found.trips,
            messages: &found.messages,
            entries: (1..).zip(&found.segments).map(entry).collect(),
            left_out: &found.left_out,
        }
        .checked()
    }

    pub fn of_matches(input: &'a Input, found: &'a Matches) -> Result<Self, Problem> {
        let entry = |route: &'a Match| ReportedLine {
            number: route.number,
            name: &route.name,
            nodes: route.nodes,
            trips: route.trips,
            ids: route.ids,
            length: route.length,
            median_seconds: route.median_seconds,
            line: route.line.as_slice().into(),
            passes: &route.passes,
        };
        Self {
            input,
            kind: Kind::Matches,
            within: found.within,
            either_direction: found.either_direction,
            trips: &found.trips,
            messages: &found.messages,
            entries: found.routes.iter().map(entry).collect(),
            left_out: &found.left_out,
        }
        .checked()
    }

    /// Results and data are separate values, and a caller may mix them up.
    fn checked(self) -> Result<Self, Problem> {
        let data = self.input.data();
        let is_inside = |pass: &Pass| pass.is_inside(data) && pass.trip < self.trips.len();
        let fits = self.entries.iter().flat_map(|entry| entry.passes).all(is_inside)
            && self.trips.iter().all(|&trip| data.get(trip).is_some());
        fits.then_some(self).ok_or_else(of_other_data)
    }

    fn min_trips(&self) -> Option<usize> {
        match self.kind {
            Kind::Routes { min_trips, .. } | Kind::Network { min_trips } => Some(min_trips),
            Kind::Matches => None,
        }
    }

    /// By the names that they have in output files.
    pub fn settings(&self) -> Map<String, Value> {
        let mut all = Map::new();
        all.insert("within".to_owned(), self.within.into());
        all.extend(self.min_trips().map(|own| ("min_trips".to_owned(), own.into())));
        if let Kind::Routes { min_length, .. } = self.kind {
            all.insert("min_length".to_owned(), min_length.into());
        }
        all.insert("either_direction".to_owned(), self.either_direction.into());
        all
    }

    /// The settings in words.
    pub(super) fn caption(&self) -> String {
        let units = Units::of(self.input);
        let within = units.distance(self.within);
        match self.kind {
            Kind::Routes { min_trips, min_length } => {
                format!(
                    "at least {} within {within} for {}",
                    counted(min_trips, "trip"),
                    units.distance(min_length)
                )
            }
            Kind::Network { min_trips } => {
                format!("at least {} within {within}", counted(min_trips, "trip"))
            }
            Kind::Matches => format!("passes within {within}"),
        }
    }

    /// Whether its lines are segments, as found or as matched.
    pub fn has_nodes(&self) -> bool {
        matches!(self.kind, Kind::Network { .. })
            || !self.entries.is_empty() && self.entries.iter().all(|own| own.nodes.is_some())
    }

    /// If nothing was found, the settings that may help.
    pub fn advice(&self) -> Option<Message> {
        if self.entries.iter().any(|entry| !entry.passes.is_empty()) {
            return None;
        }
        let trips = self.trips.len();
        let min_trips = self.min_trips();
        let lack = match self.kind {
            Kind::Matches => "no trip follows all of a line",
            Kind::Routes { .. } => "no route is shared",
            Kind::Network { .. } => "no stretch is shared",
        };
        if trips == 1 && min_trips.is_some() {
            return Some(message![
                lack,
                "; it takes two trips or more: add some, or cut this one with a shorter ",
                Setting::MaxGap
            ]);
        }
        let has_enough = Some(trips) >= min_trips;
        let cures = [
            has_enough.then(|| message!["a larger ", Setting::Within]),
            (min_trips > Some(2)).then(|| message!["a smaller ", Setting::MinTrips]),
            (has_enough && matches!(self.kind, Kind::Routes { .. }))
                .then(|| message!["a shorter ", Setting::MinLength]),
            (has_enough && !self.either_direction).then(|| message![Setting::EitherDirection]),
        ];
        Some(message![lack, "; try ", Message::joined(cures.into_iter().flatten(), ", or ")])
    }

    /// What an entry is called.
    pub fn noun(&self) -> &'static str {
        if matches!(self.kind, Kind::Network { .. }) { "segment" } else { "route" }
    }
}
