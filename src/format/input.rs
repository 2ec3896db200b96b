//! A data set together with what its file called things.

use super::notes::Notes;
use super::strings::Strings;
use super::system::System;
use super::time::Clock;
use crate::geometry::{Dataset, Point};
use std::path::PathBuf;

/// Trajectories read from a file, with their own ids, times and coordinates.
#[derive(Debug)]
pub struct Input {
    pub(super) path: PathBuf,
    pub(super) data: Dataset,
    pub(super) ids: Strings,
    /// What the exchange format calls each trajectory.
    pub(super) numbers: Vec<i64>,
    /// Each vertex's time as the file wrote it, or nothing.
    pub(super) times: Strings,
    /// The same in seconds, or in the file's own unit. NaN where unknown.
    pub(crate) seconds: Vec<f64>,
    pub(crate) clock: Clock,
    /// Each vertex's line in its file, or 0 if that is unknown.
    pub(crate) lines: Vec<u32>,
    /// The projected system that the file or the user named.
    pub(super) system: Option<System>,
    /// Longitude and latitude, if `data` is projected.
    pub(super) degrees: Option<Vec<Point>>,
    pub(super) notes: Notes,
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
        &self.notes.said
    }

    /// What was odd about it, in words.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The time of the vertex at this position, as the file wrote it.
    pub(crate) fn time(&self, position: usize) -> &str {
        self.times.get(position)
    }

    /// Whether a GIS would take its coordinates for degrees, though they are not.
    #[doc(hidden)]
    pub fn lacks_system(&self) -> bool {
        !self.is_geographic() && self.system.is_none()
    }

    /// All vertices as longitude and latitude, or else in the file's own coordinates.
    pub(crate) fn original_points(&self) -> &[Point] {
        self.degrees.as_deref().unwrap_or(self.data.points())
    }
}
