//! A data set together with what its file called things.

use crate::geometry::{Dataset, Point};
use std::path::PathBuf;

/// Trajectories read from a file, with their own ids, times and coordinates.
#[derive(Debug)]
pub struct Input {
    pub(super) path: PathBuf,
    pub(super) data: Dataset,
    pub(super) ids: Vec<String>,
    /// What the exchange format calls each trajectory.
    pub(super) numbers: Vec<i64>,
    /// Each vertex's time as the file wrote it, or nothing.
    pub(super) times: Strings,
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
        &self.ids[trajectory]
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

    /// All vertices in the file's own coordinates.
    pub(super) fn original_points(&self) -> &[Point] {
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

    pub fn warn(&mut self, warning: impl Into<String>) {
        Self::add(&mut self.warnings, warning.into());
    }

    fn add(list: &mut Vec<String>, entry: String) {
        if list.len() <= Self::MOST && !list.contains(&entry) {
            list.push(if list.len() < Self::MOST { entry } else { "and more".to_owned() });
        }
    }
}

/// Many short strings in one allocation.
#[derive(Debug, Default)]
pub struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    pub fn push(&mut self, string: &str) {
        self.text.push_str(string);
        self.ends.push(self.text.len());
    }

    pub fn get(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }
}
