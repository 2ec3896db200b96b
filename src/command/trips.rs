//! What `routes`, `network` and `match` share: their flags, and how they show what they found.

use super::data::{Data, Tiles, warn_of_planar_geojson};
use super::progress::Meter;
use super::quantity::{Distance, distance, speed_limit, time_limit};
use crate::cli::{counted, print};
use crate::draw::Units;
use crate::routes::{Report, ReportedLine, check_routes_output};
use crate::{ClusterError, Input, Monitor, ReadOptions, RouteOptions};
use anyhow::Result;
use std::path::PathBuf;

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
    /// The result does not depend on this [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
}

impl Following {
    /// With a note if a distance has a unit that the data may not have.
    pub fn options(
        &self,
        input: &Input,
        reading: &ReadOptions,
        min_trips: Option<usize>,
        min_length: Option<Distance>,
    ) -> (RouteOptions, Option<String>) {
        let has_unit = [self.within, min_length].iter().flatten().any(|given| given.has_unit);
        let note = (has_unit && !input.is_geographic())
            .then(|| "the data is planar, so its units are taken to be metres".to_owned());
        let options = RouteOptions {
            within: self.within.map(|given| given.value),
            min_trips,
            min_length: min_length.map(|given| given.value),
            either_direction: self.either_direction,
            // Whoever has split the data already has chosen the gap.
            max_gap: self.max_gap.or(reading.split_gap.map(|_| f64::INFINITY)),
            max_speed: self.max_speed,
            threads: self.threads.unwrap_or(0).into(),
        };
        (options, note)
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
    pub data: Data,
}

impl Files {
    /// Reads the data, once it is clear that the outputs can be written.
    pub fn read(&self) -> Result<Input> {
        for output in &self.output {
            check_routes_output(output)?;
            self.data.check_writable("--output", Some(output))?;
        }
        self.tiles.for_outputs(&self.output)?;
        self.data.read_aloud()
    }

    /// Writes the outputs, and prints the settings, of which all may have been `given`. Then it prints
    /// the table, or else the `advice` for when nothing was found.
    pub fn show(&self, report: &Report, are_given: bool) -> Result<()> {
        let meter = Meter::start("writing", false);
        let tiles = self.tiles.for_outputs(&self.output)?;
        self.output.iter().try_for_each(|path| report.write(path, tiles))?;
        drop(meter);
        report.notes.iter().for_each(|note| eprintln!("{note}"));
        report.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        warn_of_planar_geojson(report.input, &self.output);
        print(format!("{} {}", if are_given { "with" } else { "chose" }, flags(report)))?;
        if let Some(advice) = advice(report) {
            return print(advice);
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

/// Does `work` and shows its progress.
pub fn watched<T>(work: impl FnOnce(&Monitor) -> Result<T, ClusterError>) -> Result<T> {
    let meter = Meter::start("resampling", false);
    Ok(work(&Monitor::new(&|progress| meter.follow(progress)))?)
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

/// If nothing was found, the flags that may help.
pub fn advice(report: &Report) -> Option<String> {
    if report.entries.iter().any(|entry| !entry.passes.is_empty()) {
        return None;
    }
    let trips = report.trips.len() as u64;
    let settings = &report.settings;
    let min_trips = settings.get("min_trips").and_then(|value| value.as_u64());
    let lack = match min_trips {
        None => "no trip follows all of a line",
        Some(_) if settings.contains_key("min_length") => "no route is shared",
        Some(_) => "no stretch is shared",
    };
    if trips == 1 && min_trips.is_some() {
        return Some(format!(
            "{lack}; it takes two trips or more: add some, or cut this one with a shorter --max-gap"
        ));
    }
    let has_enough = Some(trips) >= min_trips;
    let cures = [
        has_enough.then_some("a larger --within"),
        (min_trips > Some(2)).then_some("a smaller --min-trips"),
        (has_enough && settings.contains_key("min_length")).then_some("a shorter --min-length"),
        (has_enough && settings["either_direction"] == false).then_some("--either-direction"),
    ];
    Some(format!("{lack}; try {}", Vec::from_iter(cures.into_iter().flatten()).join(", or ")))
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
