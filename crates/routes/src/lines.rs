//! The lines that trips are matched to.

use super::Report;
use serde::Deserialize;
use std::path::Path;
use subtraj_engine::Monitor;
use subtraj_engine::geometry::Point;
use subtraj_engine::message;
use subtraj_engine::message::Message;
use subtraj_formats::{Coordinates, FileError, Input, Problem, ReadOptions, read};

/// Lines to look for in some data: routes, a network, or lines drawn by hand.
#[derive(Clone, Debug, PartialEq)]
pub struct Lines {
    pub(super) names: Vec<String>,
    pub(super) points: Vec<Vec<Point>>,
    pub(super) made_with: MadeWith,
    pub(super) warnings: Vec<Message>,
}

/// The settings that our own GeoJSON records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub(super) struct MadeWith {
    pub within: Option<f64>,
    pub either_direction: bool,
}

impl Lines {
    /// Lines in the data's own coordinates: for GPS data, x is the longitude and y the latitude.
    pub fn new<T: IntoIterator<Item = Point>>(lines: impl IntoIterator<Item = T>) -> Self {
        let points: Vec<Vec<Point>> = lines.into_iter().map(Vec::from_iter).collect();
        let names = vec![String::new(); points.len()];
        Self { names, points, made_with: MadeWith::default(), warnings: Vec::new() }
    }

    /// Reads lines to look for in `data`, from any format that [`read`] knows.
    ///
    /// # Errors
    /// As [`read`], or if the lines are planar and the data is not.
    pub fn read(path: impl AsRef<Path>, data: &Input) -> Result<Self, FileError> {
        let path = path.as_ref();
        let is_json = path
            .extension()
            .is_some_and(|end| end.to_string_lossy().to_lowercase().ends_with("json"));
        let advice = "of what `routes` and `network` write, only .geojson holds the lines";
        let lines = read(path, &Self::reading_for(data), &Monitor::default()).map_err(|error| {
            let start = std::fs::File::open(path).map(|file| std::io::Read::take(file, 60));
            match start.and_then(std::io::read_to_string) {
                Ok(start) if start.contains(",is_centre,") || start.contains("\"units\"") => {
                    Problem::new(advice).in_file(path)
                }
                _ => error,
            }
        })?;
        let made_with = is_json.then(|| serde_json::from_slice(&std::fs::read(path).ok()?).ok());
        let lines = Self::of(&lines, data).map_err(|cause| Problem::new(cause).in_file(path))?;
        Ok(Self { made_with: made_with.flatten().unwrap_or_default(), ..lines })
    }

    /// GeoJSON counts as degrees unless it says otherwise, but lines for planar data cannot be.
    fn reading_for(data: &Input) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.coordinates = (!data.is_geographic()).then_some(Coordinates::Planar);
        options
    }

    /// Those of an earlier result, with the settings that its GeoJSON records.
    #[doc(hidden)]
    pub fn of_report(report: &Report, data: &Input) -> Result<Self, &'static str> {
        if report.input.is_geographic() != data.is_geographic() {
            return Err("of the lines and the data, one is in degrees and the other planar");
        }
        Ok(Self {
            made_with: MadeWith::deserialize(&report.settings).unwrap_or_default(),
            ..Self::new(report.entries.iter().map(|entry| entry.line.to_vec()))
        })
    }

    /// The trajectories of `lines`.
    #[doc(hidden)]
    pub fn of(lines: &Input, data: &Input) -> Result<Self, &'static str> {
        let points = match data.is_geographic() {
            true => lines.in_degrees().ok_or(
                "the lines are planar, but the data is in degrees; name the lines' columns lon and lat",
            )?,
            false => lines.original_points().to_vec(),
        };
        let points = lines.data().ranges().map(|own| points[own].to_vec());
        let ids = || (0..lines.data().trajectory_count()).map(|line| lines.id(line));
        // The readers count what has no id, from 0. That would only be mistaken for the line's number.
        let are_counted = ids().enumerate().all(|(line, id)| id == line.to_string());
        Ok(Self {
            names: ids().map(|id| if are_counted { "" } else { id }.to_owned()).collect(),
            warnings: lines
                .messages()
                .warnings
                .iter()
                .map(|warning| message!["in the lines: ", warning.clone()])
                .collect(),
            ..Self::new(points)
        })
    }
}
