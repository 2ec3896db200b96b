//! A data set together with what its file called things.

use super::notes::Notes;
use super::projection::{Projection, ground_distance};
use super::strings::Strings;
use super::system::System;
use super::time::{self, Clock, Stamps};
use crate::DateOrder::{DayFirst, MonthFirst};
use chrono::{DateTime, FixedOffset};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::path::PathBuf;
use subtraj_engine::geometry::{Dataset, Point, Span, length};

/// Trajectories read from a file, with their own ids, times and coordinates.
#[derive(Debug, Serialize, Deserialize)]
pub struct Input {
    pub(super) path: PathBuf,
    pub(super) data: Dataset,
    pub(super) ids: Strings,
    /// What the exchange format calls each trajectory.
    pub(super) numbers: Vec<i64>,
    /// Each vertex's time as the file wrote it, or nothing.
    pub(super) times: Stamps,
    /// The same in seconds, or in the file's own unit. NaN where unknown.
    #[doc(hidden)]
    pub seconds: Vec<f64>,
    #[doc(hidden)]
    pub clock: Clock,
    /// Each vertex's line in its file, or 0 if that is unknown.
    #[doc(hidden)]
    pub lines: Vec<u32>,
    /// The projected system that the file or the user named.
    pub(super) system: Option<System>,
    /// Longitude and latitude, if `data` is projected.
    pub(super) degrees: Option<Vec<Point>>,
    #[doc(hidden)]
    pub projection: Projection,
    pub(super) notes: Notes,
    /// The same, as the library shows them.
    pub(super) note_texts: Vec<String>,
    pub(super) warning_texts: Vec<String>,
}

impl Input {
    /// The trajectories, in order of first appearance, and in metres if they were projected.
    pub fn data(&self) -> &Dataset {
        &self.data
    }

    /// The file's id for a trajectory of [`Self::data`]. Parts split at gaps share theirs.
    pub fn id(&self, trajectory: usize) -> &str {
        self.ids.get(trajectory)
    }

    /// Whether the file held longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        self.degrees.is_some()
    }

    /// How the file was read, in words.
    pub fn notes(&self) -> &[String] {
        &self.note_texts
    }

    /// What was odd about it, in words.
    pub fn warnings(&self) -> &[String] {
        &self.warning_texts
    }
}

#[doc(hidden)]
impl Input {
    /// The notes and the warnings, with the settings that they mention still to be spelt.
    pub fn messages(&self) -> &Notes {
        &self.notes
    }

    /// The time of the vertex at this position, as the file wrote it.
    pub fn time(&self, position: usize) -> Cow<'_, str> {
        self.times.text(position, self.seconds[position])
    }

    /// The line in its file of the vertex at this position, if that is known.
    pub fn line(&self, position: usize) -> Option<usize> {
        Some(self.lines[position] as usize).filter(|&line| line > 0)
    }

    /// `None` if its times are no dates. Seconds since 1970 are dates in UTC.
    pub fn dates_have_zone(&self) -> Option<bool> {
        let first = self.seconds.iter().position(|seconds| !seconds.is_nan())?;
        let text = self.time(first);
        let is_date =
            |order| time::parse(&text, Some(order)).is_some_and(|own| own.1 == time::Kind::Date);
        let has_dates = self.clock == Clock::Seconds
            && (time::OUR_ERA.contains(&self.seconds[first])
                || [DayFirst, MonthFirst].into_iter().any(is_date));
        has_dates.then(|| !time::are_local([&*text].into_iter()))
    }

    /// So many `seconds` since 1970, to the millisecond, in the zone of the vertex at this position.
    pub fn moment(&self, seconds: f64, position: usize) -> Option<DateTime<FixedOffset>> {
        let millis = (!seconds.is_nan()).then(|| (seconds * 1e3).round() as i64)?;
        let moment = DateTime::from_timestamp_millis(millis)?;
        let stated = self.time(position).parse::<DateTime<FixedOffset>>();
        Some(stated.map_or(moment.fixed_offset(), |own| moment.with_timezone(own.offset())))
    }

    /// For each vertex, the label of the first of the `spans` that has it.
    pub fn labels(
        &self,
        spans: impl DoubleEndedIterator<Item = (usize, Span)>,
    ) -> Vec<Option<u32>> {
        let mut labels = vec![None; self.data.vertex_count()];
        spans
            .rev()
            .for_each(|(label, span)| labels[self.data.positions(span)].fill(Some(label as u32)));
        labels
    }

    /// Whether a GIS would take its coordinates for degrees, though they are not.
    pub fn lacks_system(&self) -> bool {
        !self.is_geographic() && self.system.is_none()
    }

    /// For each vertex of `span` its line in its file, or 0 if that is unknown.
    pub fn lines_in(&self, span: Span) -> &[u32] {
        &self.lines[self.data.positions(span)]
    }

    /// The vertices of `span` in the file's own coordinates.
    pub fn originals_in(&self, span: Span) -> &[Point] {
        &self.original_points()[self.data.positions(span)]
    }

    /// All vertices as longitude and latitude, if they are that or their system is known.
    pub fn in_degrees(&self) -> Option<Vec<Point>> {
        let mut points = self.original_points().to_vec();
        let mut turn =
            |system: &System| system.turn_into_degrees(&mut points, &mut Notes::default());
        let is_known =
            self.is_geographic() || self.system.as_ref().is_some_and(|own| turn(own).is_ok());
        is_known.then_some(points)
    }

    /// Of a line in the file's own coordinates.
    pub fn length_of(&self, line: &[Point]) -> f64 {
        match self.is_geographic() {
            true => line.windows(2).map(|pair| ground_distance(pair[0], pair[1])).sum(),
            false => length(line),
        }
    }

    /// All vertices as longitude and latitude, or else in the file's own coordinates.
    pub fn original_points(&self) -> &[Point] {
        self.degrees.as_deref().unwrap_or(self.data.points())
    }
}
