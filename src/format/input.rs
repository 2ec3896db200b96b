//! A data set together with what its file called things.

use super::strings::Strings;
use crate::geometry::{Dataset, Point};
use std::borrow::Cow;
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
    /// Each vertex's line in its file, or 0 if that is unknown.
    pub(crate) lines: Vec<u32>,
    /// The projected system that a GeoJSON file named.
    pub(super) crs: Option<serde_json::Value>,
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

    /// The data as it is best drawn and compared: as in [`Self::data`], unless that spans so much
    /// of the globe that Mercator's projection distorts it less.
    pub(crate) fn plane(&self) -> Cow<'_, Dataset> {
        let points = self
            .degrees
            .as_ref()
            .and_then(|degrees| super::projection::for_wide_data(degrees, self.data.points()));
        points.map_or(Cow::Borrowed(&self.data), |points| Cow::Owned(self.data.with_points(points)))
    }

    /// All vertices in the file's own coordinates.
    pub(crate) fn original_points(&self) -> &[Point] {
        self.degrees.as_deref().unwrap_or(self.data.points())
    }
}

#[derive(Debug, Default)]
pub struct Notes {
    said: Vec<String>,
    warnings: Vec<String>,
}

impl Notes {
    /// A folder of many odd files must not bury the result.
    const MOST: usize = 20;

    pub fn say(&mut self, note: impl Into<String>) {
        Self::add(&mut self.said, note.into());
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        Self::add(&mut self.warnings, warning.into());
    }

    fn add(list: &mut Vec<String>, entry: String) {
        if list.len() <= Self::MOST && !list.contains(&entry) {
            list.push(if list.len() < Self::MOST { entry } else { "and more".to_owned() });
        }
    }
}
