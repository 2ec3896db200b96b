//! A data set together with what its file called things.

use super::notes::Notes;
use super::projection::{Projection, ground_distance};
use super::strings::Strings;
use super::system::System;
use super::time::{Clock, Stamps};
use std::borrow::Cow;
use std::path::PathBuf;
use subtraj_engine::geometry::{Dataset, Point, Span, length};

/// Trajectories read from a file, with their own ids, times and coordinates.
#[derive(Debug)]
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
