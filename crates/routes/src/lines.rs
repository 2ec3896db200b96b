//! The lines that trips are matched to.

use super::{Network, Report};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};
use std::path::Path;
use subtraj_engine::Monitor;
use subtraj_engine::geometry::Point;
use subtraj_engine::message;
use subtraj_engine::message::Message;
use subtraj_formats::output::TableFormat;
use subtraj_formats::{Coordinates, FileError, Input, Problem, ReadOptions, read, read_properties};

/// Lines to look for in some data: routes, a network, or lines drawn by hand.
#[derive(Clone, Debug, PartialEq)]
pub struct Lines {
    pub(super) all: Vec<Given>,
    pub(super) made_with: MadeWith,
    pub(super) warnings: Vec<Message>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Given {
    pub number: usize,
    pub name: String,
    /// At its start and its end, if it is a network's segment.
    pub nodes: Option<[usize; 2]>,
    pub line: Vec<Point>,
}

/// The settings that our own lines record.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct MadeWith {
    pub within: Option<f64>,
    pub either_direction: bool,
}

/// The rows of a table of lines that subtraj wrote, all or some. A GIS may have changed their types.
pub struct Properties {
    rows: Vec<Map<String, Value>>,
    /// The column that numbers them.
    pub key: &'static str,
}

fn number(row: &Map<String, Value>, name: &str) -> Option<f64> {
    let value = row.get(name)?;
    value.as_f64().or(value.as_bool().map(f64::from)).or_else(|| value.as_str()?.parse().ok())
}

fn whole(row: &Map<String, Value>, name: &str) -> Option<usize> {
    number(row, name)
        .filter(|own| own.fract() == 0.0 && (0.0..1e9).contains(own))
        .map(|own| own as usize)
}

impl Properties {
    /// `None` for other people's tables, in which `route` may be anything.
    pub fn new(rows: Vec<Map<String, Value>>) -> Option<Self> {
        let is_key = |key: &&str| {
            let numbers =
                rows.iter().map(|row| whole(row, key).filter(|_| row.contains_key("trips")));
            numbers
                .collect::<Option<FxHashSet<_>>>()
                .is_some_and(|all| all.len() == rows.len().max(1))
        };
        let key = ["segment", "route"].into_iter().find(is_key)?;
        Some(Self { rows, key })
    }

    /// Gives `lines`, which are named by the [`Self::key`], all that the rows say of them.
    fn describe(&self, lines: &mut Lines) -> Result<(), &'static str> {
        // A line that was cut at the antimeridian is read in parts, of which the later have a `#`.
        let mut by_number = FxHashMap::<_, Vec<Point>>::default();
        for given in lines.all.drain(..) {
            let number = given.name.split('#').next().and_then(|own| own.parse::<f64>().ok());
            by_number.entry(number.map(|own| own as usize)).or_default().extend(given.line);
        }
        let given = |row: &Map<String, Value>| {
            let number = whole(row, self.key)?;
            Some(Given {
                number,
                name: row.get("name").and_then(Value::as_str).unwrap_or_default().to_owned(),
                nodes: whole(row, "from").zip(whole(row, "to")).map(Into::into),
                line: by_number.remove(&Some(number))?,
            })
        };
        lines.all = self.rows.iter().filter_map(given).collect();
        let settings = |row| MadeWith {
            within: number(row, "within"),
            either_direction: number(row, "either_direction") == Some(1.0),
        };
        lines.made_with = settings(&self.rows[0]);
        match self.rows.iter().all(|row| settings(row) == lines.made_with) {
            true => Ok(()),
            false => Err(
                "the lines were made with different settings; match those of each result by themselves",
            ),
        }
    }
}

impl From<&Network> for Lines {
    /// Its segments, with their numbers and its settings. Trips are then counted as it counts them.
    fn from(network: &Network) -> Self {
        let mut this = Self::new(network.segments.iter().map(|segment| segment.line.clone()));
        for (given, segment) in this.all.iter_mut().zip(&network.segments) {
            given.nodes = Some([segment.from, segment.to]);
        }
        let made_with =
            MadeWith { within: Some(network.within), either_direction: network.either_direction };
        Self { made_with, ..this }
    }
}

impl Lines {
    /// Lines in the data's own coordinates: for GPS data, x is the longitude and y the latitude.
    pub fn new<T: IntoIterator<Item = Point>>(lines: impl IntoIterator<Item = T>) -> Self {
        let given = |(number, line)| Given {
            number,
            name: String::new(),
            nodes: None,
            line: Vec::from_iter(line),
        };
        Self {
            all: (1..).zip(lines).map(given).collect(),
            made_with: MadeWith::default(),
            warnings: Vec::new(),
        }
    }

    /// Reads lines to look for in `data`, from any format that [`read`] knows.
    ///
    /// # Errors
    /// As [`read`], or if the lines are planar and the data is not.
    pub fn read(path: impl AsRef<Path>, data: &Input) -> Result<Self, FileError> {
        let path = path.as_ref();
        let properties = read_properties(path).and_then(Properties::new);
        let mut options = ReadOptions::default();
        // GeoJSON counts as degrees unless it says otherwise, but lines for planar data cannot be.
        options.coordinates = (!data.is_geographic()).then_some(Coordinates::Planar);
        options.id = properties.as_ref().map(|own| own.key.to_owned());
        let advice =
            "of what `routes` and `network` write, only .geojson and .geoparquet hold the lines";
        let lines = read(path, &options, &Monitor::default()).map_err(|error| {
            let start = std::fs::File::open(path).map(|file| std::io::Read::take(file, 60));
            let is_ours = |start: String| {
                [",is_centre,", ",trips,", "\"units\""].iter().any(|sign| start.contains(sign))
            };
            let is_result =
                properties.is_some() || start.and_then(std::io::read_to_string).is_ok_and(is_ours);
            match is_result && !TableFormat::of(path).is_some_and(TableFormat::has_geometry) {
                true => Problem::new(advice).in_file(path),
                false => error,
            }
        })?;
        Self::of(&lines, properties.as_ref(), data)
            .map_err(|cause| Problem::new(cause).in_file(path))
    }

    /// Those of an earlier result, with its settings.
    #[doc(hidden)]
    pub fn of_report(report: &Report, data: &Input) -> Result<Self, &'static str> {
        if report.input.is_geographic() != data.is_geographic() {
            return Err("of the lines and the data, one is in degrees and the other planar");
        }
        let all = report.entries.iter().map(|own| Given {
            number: own.number,
            name: own.name.to_owned(),
            nodes: own.nodes,
            line: own.line.to_vec(),
        });
        let made_with =
            MadeWith { within: Some(report.within), either_direction: report.either_direction };
        Ok(Self { all: all.collect(), made_with, warnings: Vec::new() })
    }

    /// The trajectories of `lines`. If they have `properties`, their ids are the key of those.
    #[doc(hidden)]
    pub fn of(
        lines: &Input,
        properties: Option<&Properties>,
        data: &Input,
    ) -> Result<Self, &'static str> {
        let points = match data.is_geographic() {
            true => lines.in_degrees().ok_or(
                "the lines are planar, but the data is in degrees; name the lines' columns lon and lat",
            )?,
            false => lines.original_points().to_vec(),
        };
        let mut this = Self::new(lines.data().ranges().map(|own| points[own].to_vec()));
        let warnings = lines.messages().warnings.iter();
        this.warnings =
            warnings.map(|warning| message!["in the lines: ", warning.clone()]).collect();
        // The readers count what has no id, from 0. That would only be mistaken for the line's number.
        if properties.is_some()
            || (0..this.all.len()).any(|line| lines.id(line) != line.to_string())
        {
            (0..)
                .zip(&mut this.all)
                .for_each(|(line, given)| given.name = lines.id(line).to_owned());
        }
        properties.map_or(Ok(()), |own| own.describe(&mut this)).map(|()| this)
    }
}
