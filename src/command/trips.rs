//! What `routes`, `network` and `match` share: their flags, and how they show what they found.

use super::data::{Data, Threads, Tiles, say, warn, warn_of_planar_geojson};
use super::progress::watched;
use crate::cli::{as_flag, print};
use crate::{Input, RouteOptions};
use anyhow::{Result, ensure};
use std::path::PathBuf;
use subtraj_engine::message::{Message, counted};
use subtraj_formats::output::{Cell, Table};
use subtraj_formats::quantity::{Distance, distance, speed_limit, time_limit};
use subtraj_routes::map::Units;
use subtraj_routes::{Part, Report, RouteRequest, check_routes_output, check_table_output};

/// The table shows this many rows, and a file has all.
const MOST_ROWS: usize = 50;

#[derive(clap::Args)]
pub struct Following {
    /// How far a trip may stray from a line [default: from the data]
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_hyphen_values = true)]
    within: Option<Distance>,
    /// Count trips that go the other way too
    #[arg(long)]
    either_direction: bool,
    /// A longer gap ends a trip: seconds, a time such as 10m, or none [default: ten times a log's
    /// usual interval, and at least 5m]
    #[arg(long, value_name = "TIME", value_parser = time_limit)]
    max_gap: Option<f64>,
    /// A faster jump ends a trip: the data's units a second, a speed such as 200km/h, or none
    /// [default: eight times the usual speed]
    #[arg(long, value_name = "SPEED", value_parser = speed_limit)]
    max_speed: Option<f64>,
    #[command(flatten)]
    threads: Threads,
}

impl Following {
    pub fn request(&self, min_trips: Option<usize>, min_length: Option<Distance>) -> RouteRequest {
        RouteRequest {
            within: self.within,
            min_trips,
            min_length,
            either_direction: self.either_direction,
            max_gap: self.max_gap,
            max_speed: self.max_speed,
            threads: self.threads.count(),
        }
    }
}

#[derive(clap::Args)]
pub struct Files {
    /// Write .json, the passes as .csv or .parquet, the lines as .geojson or .geoparquet, or a map as
    /// .png, .svg or .html; may be given several times
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Write the table of the lines: .csv, .parquet, .geojson or .geoparquet
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// Likewise for the trips that the data was cut into
    #[arg(long, value_name = "FILE")]
    trips: Option<PathBuf>,
    /// Likewise for the data's rows, each with its trip and its line
    #[arg(long, value_name = "FILE")]
    rows: Option<PathBuf>,
    #[arg(skip)]
    pub graph: GraphFiles,
    #[command(flatten)]
    tiles: Tiles,
    #[command(flatten)]
    data: Data,
}

#[derive(clap::Args, Default)]
pub struct GraphFiles {
    /// Write the network's nodes: .csv, .parquet, .geojson or .geoparquet
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// Write the turns that trips take at them: .csv or .parquet
    #[arg(long, value_name = "FILE")]
    turns: Option<PathBuf>,
}

impl Files {
    fn tables(&self) -> impl Iterator<Item = (Part, &PathBuf)> {
        let all = [
            (Part::Nodes, &self.graph.nodes),
            (Part::Turns, &self.graph.turns),
            (Part::Lines, &self.lines),
            (Part::Trips, &self.trips),
            (Part::Rows, &self.rows),
        ];
        all.into_iter().filter_map(|(part, path)| Some((part, path.as_ref()?)))
    }

    /// All that are to be written.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.tables().map(|(_, path)| path).chain(&self.output)
    }

    /// Reads the data, once it is clear that the outputs can be written.
    pub fn read(&self, request: RouteRequest) -> Result<(Input, RouteOptions)> {
        self.output.iter().try_for_each(|path| check_routes_output(path))?;
        for (index, (part, path)) in self.tables().enumerate() {
            check_table_output(path, part)?;
            let is_alone = self.paths().skip(index + 1).all(|other| other != path);
            ensure!(is_alone, "{} is named for two outputs", path.display());
        }
        self.paths().try_for_each(|path| self.data.check_writable(Some(path)))?;
        self.tiles.for_outputs(&self.output)?;
        let input = self.data.read_aloud()?;
        request.note(&input).inspect(say);
        Ok((input, request.options(&self.data.reading.options())))
    }

    /// Writes the outputs, and prints the settings, of which all may have been `given`. Then it prints
    /// the table, or else the `advice` for when nothing was found.
    pub fn show(&self, report: &Report, are_given: bool) -> Result<()> {
        let tiles = self.tiles.for_outputs(&self.output)?;
        watched("writing", |_| {
            self.tables().try_for_each(|(part, path)| report.write_table(path, part))?;
            self.output.iter().try_for_each(|path| report.write(path, tiles, as_flag))
        })?;
        report.messages.said.iter().for_each(say);
        report.messages.warnings.iter().for_each(warn);
        warn_of_planar_geojson(report.input, self.paths());
        print(format!("{} {}", if are_given { "with" } else { "chose" }, flags(report)))?;
        if let Some(advice) = report.advice() {
            return print(advice.spelt(as_flag));
        }
        print(table(report, &report.table(Part::Lines).map_err(Message::from)?))?;
        if self.paths().next().is_none() {
            eprintln!(
                "pass --output map.html to explore them, or .png, .svg, .json, .csv or .geojson"
            );
        }
        Ok(())
    }
}

/// The settings that are numbers, as they would be typed.
fn flags(report: &Report) -> String {
    let flag = |(name, value): (&String, &serde_json::Value)| {
        let text = match (value.as_f64()?, report.input.is_geographic() && !value.is_u64()) {
            (distance, true) if distance >= 1000.0 => format!("{}km", distance / 1000.0),
            (distance, true) => format!("{distance}m"),
            (number, false) => number.to_string(),
        };
        Some(format!("--{} {text}", name.replace('_', "-")))
    };
    Vec::from_iter(report.settings().iter().filter_map(flag)).join(" ")
}

fn table(report: &Report, lines: &Table) -> String {
    let units = Units::of(report.input);
    let settings = report.settings();
    let columns = || lines.columns.iter().filter(|(name, _)| !settings.contains_key(*name));
    let heading = |name: &str| match name {
        "farthest" => "farthest pass".to_owned(),
        "median_seconds" => "median time".to_owned(),
        name => name.trim_start_matches("trips_").to_owned(),
    };
    let cells = |row: usize| {
        Vec::from_iter(columns().map(|(name, values)| match values.cell(row) {
            Cell::Float(Some(seconds)) if *name == "median_seconds" => units.time(seconds),
            Cell::Float(Some(distance)) => units.distance(distance),
            Cell::Whole(Some(number)) => number.to_string(),
            Cell::Text(Some(text)) => text.escape_debug().take(40).collect(),
            _ => "-".to_owned(),
        }))
    };
    let mut rows = vec![Vec::from_iter(columns().map(|(name, _)| heading(name)))];
    rows.extend((0..lines.rows.min(MOST_ROWS)).map(cells));
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        Vec::from_iter((0..row.len()).map(|column| format!("{:>1$}", row[column], width(column))))
            .join("  ")
    };
    let more = report.entries.len().checked_sub(MOST_ROWS).filter(|&more| more > 0);
    let more = more.map(|more| {
        format!("and {}, which --output has too", counted(more, &format!("more {}", report.noun())))
    });
    Vec::from_iter(rows.iter().map(line).chain(more)).join("\n")
}
