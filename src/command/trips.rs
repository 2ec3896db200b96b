//! What `routes`, `network` and `match` share: their flags, and how they show what they found.

use super::data::{Data, Threads, Tiles, say, warn, warn_of_planar_geojson};
use super::progress::watched;
use crate::cli::{as_flag, print};
use crate::{Input, RouteOptions};
use anyhow::Result;
use std::path::PathBuf;
use subtraj_engine::message::counted;
use subtraj_formats::quantity::{Distance, distance, speed_limit, time_limit};
use subtraj_routes::map::Units;
use subtraj_routes::{Report, ReportedLine, RouteRequest, check_routes_output};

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
    /// Write .json, .csv, .geojson, or a map as .png, .svg or .html; may be given several times
    #[arg(long, short, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    #[command(flatten)]
    tiles: Tiles,
    #[command(flatten)]
    data: Data,
}

impl Files {
    /// Reads the data, once it is clear that the outputs can be written.
    pub fn read(&self, request: RouteRequest) -> Result<(Input, RouteOptions)> {
        for output in &self.output {
            check_routes_output(output)?;
            self.data.check_writable(Some(output))?;
        }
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
            self.output.iter().try_for_each(|path| report.write(path, tiles, as_flag))
        })?;
        report.messages.said.iter().for_each(say);
        report.messages.warnings.iter().for_each(warn);
        warn_of_planar_geojson(report.input, &self.output);
        print(format!("{} {}", if are_given { "with" } else { "chose" }, flags(report)))?;
        if let Some(advice) = report.advice() {
            return print(advice.spelt(as_flag));
        }
        print(table(report))?;
        if self.output.is_empty() {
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
    Vec::from_iter(report.settings.iter().filter_map(flag)).join(" ")
}

fn table(report: &Report) -> String {
    let units = Units::of(report.input);
    let heading = |name: &String| match &**name {
        "farthest" => "farthest pass".to_owned(),
        "median_seconds" => "median time".to_owned(),
        name => name.to_owned(),
    };
    let cells = |entry: &ReportedLine| {
        Vec::from_iter(entry.fields.iter().map(|(name, value)| match (&**name, value.as_f64()) {
            ("length" | "farthest", Some(distance)) => units.distance(distance),
            ("median_seconds", seconds) => {
                seconds.map_or("-".to_owned(), |seconds| units.time(seconds))
            }
            _ => {
                value.as_str().map_or_else(
                    || value.to_string(),
                    |text| text.escape_debug().take(40).collect(),
                )
            }
        }))
    };
    let mut rows = vec![Vec::from_iter(
        report.entries.iter().take(1).flat_map(|entry| entry.fields.keys()).map(heading),
    )];
    rows.extend(report.entries.iter().take(MOST_ROWS).map(cells));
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
