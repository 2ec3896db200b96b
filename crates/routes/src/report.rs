//! Routes, a network or matches as the tables that every output is made of.

use super::{Matches, Network, Routes, passes};
use crate::Pass;
use crate::map::Units;
use serde::Serialize;
use serde_json::{Map, Value, json};
use std::borrow::Cow;
use subtraj_engine::geometry::{Point, Span};
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting, counted};
use subtraj_formats::{Input, Notes, Problem};

pub struct Report<'a> {
    pub input: &'a Input,
    pub(super) kind: Kind,
    /// By the names that they have in output files.
    pub settings: Map<String, Value>,
    pub trips: &'a [Span],
    pub messages: &'a Notes,
    pub entries: Vec<ReportedLine<'a>>,
    pub(super) left_out: &'a [u32],
    pub(super) caption: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Routes,
    Network,
    Matches,
}

/// A route or a segment.
pub struct ReportedLine<'a> {
    /// Its row, which begins with its number.
    pub fields: Map<String, Value>,
    /// In the file's own coordinates.
    pub line: Cow<'a, [Point]>,
    pub passes: &'a [Pass],
}

/// A pass in the terms of the user's file. It has a route or a segment.
#[derive(Serialize)]
pub struct PassRow<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segment: Option<usize>,
    pub is_centre: bool,
    pub id: Cow<'a, str>,
    pub trajectory: usize,
    pub first: usize,
    pub last: usize,
    pub first_line: Option<u32>,
    pub last_line: Option<u32>,
    pub start_time: Cow<'a, str>,
    pub end_time: Cow<'a, str>,
    pub from: f64,
    pub to: f64,
    pub reversed: bool,
    pub distance: f64,
    pub seconds: Option<f64>,
}

impl PassRow<'_> {
    /// Those after the first.
    pub const COLUMNS: &'static str = "is_centre id trajectory first last first_line last_line start_time end_time from to reversed distance seconds";
}

fn fields(object: Value) -> Map<String, Value> {
    if let Value::Object(fields) = object { fields } else { Map::new() }
}

/// Results and data are separate values, and a caller may mix them up.
fn check<'a>(input: &Input, passes: impl IntoIterator<Item = &'a Pass>) -> Result<(), Problem> {
    let is_inside = |pass: &Pass| {
        input.data().get(pass.span).is_some()
            && (0.0..=pass.to).contains(&pass.from)
            && pass.to <= (input.data().trajectory(pass.span.trajectory).len() - 1) as f64
    };
    passes.into_iter().all(is_inside).then_some(()).ok_or_else(of_other_data)
}

fn line_of(input: &Input, pass: &Pass, left_out: &[u32]) -> Vec<Point> {
    let between = if input.is_geographic() { Point::towards_in_degrees } else { Point::towards };
    pass.line(input.data(), input.original_points(), left_out, between)
}

fn of_other_data() -> Problem {
    Problem::new("the routes are not those of this data")
}

impl<'a> Report<'a> {
    pub fn of_routes(input: &'a Input, found: &'a Routes) -> Result<Self, Problem> {
        let Routes { within, min_trips, min_length, either_direction, .. } = *found;
        check(input, found.routes.iter().flat_map(|route| &route.passes))?;
        let entry = |(number, route): (usize, &'a super::Route)| {
            let own = route.passes.first().ok_or_else(of_other_data)?;
            Ok(ReportedLine {
                fields: fields(json!({
                    "route": number, "trips": route.trips, "ids": route.ids, "length": route.length,
                    "farthest": route.farthest(), "median_seconds": route.median_seconds(),
                })),
                line: line_of(input, own, &found.left_out).into(),
                passes: &route.passes,
            })
        };
        let units = Units::of(input);
        Ok(Self {
            input,
            kind: Kind::Routes,
            settings: fields(json!({
                "within": within, "min_trips": min_trips, "min_length": min_length, "either_direction": either_direction,
            })),
            trips: &found.trips,
            messages: &found.messages,
            entries: (1..).zip(&found.routes).map(entry).collect::<Result<_, Problem>>()?,
            left_out: &found.left_out,
            caption: format!(
                "at least {} within {} for {}",
                counted(min_trips, "trip"),
                units.distance(within),
                units.distance(min_length)
            ),
        })
    }

    pub fn of_network(input: &'a Input, found: &'a Network) -> Result<Self, Problem> {
        let Network { within, min_trips, either_direction, .. } = *found;
        check(input, found.segments.iter().flat_map(|segment| &segment.passes))?;
        let entry = |(number, segment): (usize, &'a super::Segment)| ReportedLine {
            fields: fields(json!({
                "segment": number, "from": segment.from, "to": segment.to, "trips": segment.trips, "ids": segment.ids,
                "length": segment.length, "median_seconds": segment.median_seconds,
            })),
            line: segment.line.as_slice().into(),
            passes: &segment.passes,
        };
        Ok(Self {
            input,
            kind: Kind::Network,
            settings: fields(
                json!({"within": within, "min_trips": min_trips, "either_direction": either_direction}),
            ),
            trips: &found.trips,
            messages: &found.messages,
            entries: (1..).zip(&found.segments).map(entry).collect(),
            left_out: &found.left_out,
            caption: format!(
                "at least {} within {}",
                counted(min_trips, "trip"),
                Units::of(input).distance(within)
            ),
        })
    }

    pub fn of_matches(input: &'a Input, found: &'a Matches) -> Result<Self, Problem> {
        check(input, found.routes.iter().flat_map(|route| &route.passes))?;
        let entry = |(number, route): (usize, &'a super::Match)| ReportedLine {
            fields: fields(json!({
                "route": number, "name": route.name, "trips": route.trips, "ids": route.ids, "length": route.length,
                "farthest": passes::farthest(&route.passes), "median_seconds": route.median_seconds,
            })),
            line: route.line.as_slice().into(),
            passes: &route.passes,
        };
        Ok(Self {
            input,
            kind: Kind::Matches,
            settings: fields(
                json!({"within": found.within, "either_direction": found.either_direction}),
            ),
            trips: &found.trips,
            messages: &found.messages,
            entries: (1..).zip(&found.routes).map(entry).collect(),
            left_out: &found.left_out,
            caption: format!("passes within {}", Units::of(input).distance(found.within)),
        })
    }

    /// If nothing was found, the settings that may help.
    pub fn advice(&self) -> Option<Message> {
        if self.entries.iter().any(|entry| !entry.passes.is_empty()) {
            return None;
        }
        let trips = self.trips.len() as u64;
        let settings = &self.settings;
        let min_trips = settings.get("min_trips").and_then(|value| value.as_u64());
        let lack = match min_trips {
            None => "no trip follows all of a line",
            Some(_) if settings.contains_key("min_length") => "no route is shared",
            Some(_) => "no stretch is shared",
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
            (has_enough && settings.contains_key("min_length"))
                .then(|| message!["a shorter ", Setting::MinLength]),
            (has_enough && settings["either_direction"] == false)
                .then(|| message![Setting::EitherDirection]),
        ];
        Some(message![lack, "; try ", Message::joined(cures.into_iter().flatten(), ", or ")])
    }

    /// What an entry is called.
    pub fn noun(&self) -> &'static str {
        if self.kind == Kind::Network { "segment" } else { "route" }
    }

    /// In the file's own coordinates.
    pub fn line_of(&self, pass: &Pass) -> Vec<Point> {
        line_of(self.input, pass, self.left_out)
    }

    /// Those of the entry at this `index`.
    pub fn pass_rows(&self, index: usize) -> impl Iterator<Item = PassRow<'a>> {
        let input = self.input;
        let kind = self.kind;
        self.entries[index].passes.iter().enumerate().map(move |(own, pass)| {
            let ends: [usize; 2] = input.data().positions(pass.span).into_inner().into();
            let [first_line, last_line] =
                ends.map(|position| Some(input.lines[position]).filter(|&line| line > 0));
            PassRow {
                route: (kind != Kind::Network).then_some(index + 1),
                segment: (kind == Kind::Network).then_some(index + 1),
                is_centre: kind == Kind::Routes && own == 0,
                id: input.id(pass.span.trajectory).into(),
                trajectory: pass.span.trajectory,
                first: pass.span.first,
                last: pass.span.last,
                first_line,
                last_line,
                start_time: input.time(ends[0]),
                end_time: input.time(ends[1]),
                from: pass.from,
                to: pass.to,
                reversed: pass.is_reversed,
                distance: pass.distance,
                seconds: pass.seconds,
            }
        })
    }
}

impl ReportedLine<'_> {
    /// The field with this name, if it is a number.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.fields.get(name)?.as_f64()
    }
}
